"""The reported standard errors are the spread of the figures over seeds."""

from operator import attrgetter

import numpy as np
import pytest

from bestimate.assembly.opening import open_case
from bestimate.capital.life import mass_lapse_shock
from bestimate.inputs.case import load_case
from bestimate.simulation.blocks import Runner
from tests.capital.small_cases import FLAT_CURVE, MODEL, SETTINGS, run
from tests.cases import write_case

ONE_THREAD = Runner(1)
# The costs are such that each of the first three rows makes about nothing for the shareholder.
AT_THE_EDGE = [
    ["id", "reserve", "count", "death_rate", "guaranteed_rate", "fee", "lapse_rate", "expense"],
    ["a", 1000, 100, 0.01, 0.0, 0.008, 0.04, 0.116],
    ["b", 1000, 100, 0.02, 0.01, 0.008, 0.06, 0.082],
    ["c", 1000, 100, 0.01, 0.015, 0.009, 0.03, 0.0267],
    ["d", 300, 30, 0.01, 0.0, 0.009, 0.05, 0],
]
ASSETS = [
    ["id", "kind", "category", "market_value", "nominal", "coupon", "maturity", "fund"],
    ["G", "bond", "government", 3300, 3300, 0.03, 7, "euro"],
    ["E", "equity", "type1", 100, None, None, None, "euro"],
    ["S", "bond", "government", 200, 200, 0.03, 2],
]
TABLES = {"curve": FLAT_CURVE, "annuities": None, "savings": AT_THE_EDGE, "assets": ASSETS}
EDGE_SETTINGS = SETTINGS | MODEL | {"horizon": 15, "scenarios": 256, "va_bp": 20, "tax_rate": 0.25}


@pytest.fixture(scope="module")
def by_seed(tmp_path_factory):
    case = load_case(write_case(tmp_path_factory.mktemp("edge"), EDGE_SETTINGS, **TABLES))
    return [open_case(case.with_settings(seed=seed), ONE_THREAD).solvency(ONE_THREAD) for seed in range(100)]


def test_the_book_is_at_the_edge_of_exposure(by_seed):
    chosen = []
    for solvency in by_seed:
        book, value = solvency.position.entries[0]
        shocks = {"mass": mass_lapse_shock(solvency.inputs.rules, 0.0)}
        effects = book.effects_by_policy(shocks, value, solvency.position.market, ONE_THREAD)
        chosen.append(effects["mass"].provisions.values[:3] > 0)
    assert np.mean(chosen, axis=0) == pytest.approx(0.5, abs=0.35)


def spread_over_error(figures):
    return np.std([figure.value for figure in figures], ddof=1) / np.mean([figure.standard_error for figure in figures])


@pytest.mark.parametrize("name", ["scr", "ratio", "own_funds"])
def test_the_spread_over_a_hundred_seeds_is_within_a_quarter_of_the_reported_error(by_seed, name):
    assert spread_over_error([getattr(solvency, name) for solvency in by_seed]) == pytest.approx(1, abs=0.25)


@pytest.mark.parametrize("name", ["risk_margin", "net.modules", "gross.modules"])
def test_the_errors_of_the_parts_that_jump_with_the_choice_are_right_within_a_half(by_seed, name):
    """One run cannot tell how near the edge a policy truly is, so these are rougher than the SCR's."""
    figures = map(attrgetter(name), by_seed)
    figures = [figure["life"] if isinstance(figure, dict) else figure for figure in figures]
    assert 1 / 1.5 < spread_over_error(figures) < 1.5


def test_a_figure_has_one_error_wherever_it_is_shown(tmp_path):
    found = run(tmp_path, EDGE_SETTINGS | {"control_variate": False}, **TABLES)
    fund = found["funds"]["euro"]
    shown = [
        found["standard_errors"]["best_estimate"],
        fund["best_estimate"]["standard_error"],
        fund["best_estimate_as_simulated"]["standard_error"],
    ]
    assert shown == pytest.approx([found["best_estimate"]["standard_error"]] * 3, rel=1e-12)
    assert found["standard_errors"]["scr"] == found["scr"]["standard_error"]
