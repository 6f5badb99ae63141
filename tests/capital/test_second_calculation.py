"""The standard formula, charge by charge, against the second calculation in `tests/twins/standard_formula`."""

from dataclasses import replace
from functools import cache
from itertools import product

import pytest

from bestimate.fund import exposure
from tests.capital.random_insurers import random_insurer, with_a_large_fund
from tests.capital.random_portfolios import with_a_real_portfolio
from tests.capital.random_products import ADDITIONS, with_more_products
from tests.capital.second_calculation import curves_of, disagreements, flattened, product_results
from tests.twins.standard_formula.debt import DEBT
from tests.twins.standard_formula.derivatives import DERIVATIVES
from tests.twins.standard_formula.figures import REGIMES
from tests.twins.standard_formula.insurer import Asset
from tests.twins.standard_formula.requirements import MCR_FLOOR
from tests.twins.standard_formula.solvency import solvency

INSURERS_OF_EACH_KIND = 30
PORTFOLIOS_OF_EACH_KIND = 6
INSURERS_WITH_ADDITIONS = dict.fromkeys(ADDITIONS, 3) | {"simulated treaties": 6}
SAMPLE = list(product(("exact", "simulated"), range(INSURERS_OF_EACH_KIND), REGIMES))
SAMPLE += product(("exact portfolio", "simulated portfolio"), range(PORTFOLIOS_OF_EACH_KIND), REGIMES)
SAMPLE += [drawn for kind, count in INSURERS_WITH_ADDITIONS.items() for drawn in product([kind], range(count), REGIMES)]
NOT_CHARGES = ("scr.standard_error", "scr.contributions")


@cache
def second_calculation(kind, seed, regime):
    insurer = random_insurer(seed, simulated=kind.startswith("simulated"))
    if kind.endswith("portfolio"):
        insurer = with_a_real_portfolio(insurer, f"{kind} {seed}")
    if kind in ADDITIONS:
        insurer = with_more_products(insurer, kind, seed)
    return insurer, solvency(insurer, curves_of(insurer, regime, insurer.settings.va_bp), REGIMES[regime])


@pytest.fixture(params=REGIMES)
def outcomes(request):
    """The second calculation of every insurer, under one regime."""
    return [second_calculation(kind, seed, regime)[1] for kind, seed, regime in SAMPLE if regime == request.param]


@pytest.mark.parametrize(("kind", "seed", "regime"), SAMPLE)
def test_every_figure_equals_the_second_calculation(kind, seed, regime):
    insurer, outcome = second_calculation(kind, seed, regime)
    expected = flattened(outcome.figures)
    found = flattened(product_results("run", insurer, regime=regime))
    assert disagreements(found, expected, insurer) == {}
    charges = {name for name in found if name.startswith("scr.") and not name.startswith(NOT_CHARGES)}
    assert charges <= expected.keys()


def with_rare_lines(insurer):
    """Odd calls, regions, and contracts that partly close each other. Those that can be are in a euro fund."""
    size = 0.05 * sum(line.market_value or 0 for line in insurer.assets)
    fund = next((line.fund for line in insurer.assets if line.fund), None)
    bond = {"kind": "bond", "fund": fund, "nominal": size, "market_value": size, "coupon": 0.05, "maturity": 9.4}
    forward = {"kind": "currency_forward", "currency": "USD", "market_value": 0, "maturity": 0.4, "rating": 2}
    future = {"kind": "equity_future", "category": "type1", "market_value": 0, "maturity": 0.3, "rating": 2}
    rows = [
        *(future | {"nominal": share * size, "underlying": "Index"} for share in (-3, 1)),
        *(future | {"nominal": share * size} for share in (-1, 2)),
        bond | {"call": 3.1, "coupons": 2, "rating": 3},
        bond | {"call": 0.1, "market_value": 1.1 * size, "rating": 3},
        bond | {"call": 1.4, "market_value": 1.2 * size, "margin": 0.03, "rating": 2},
        bond | {"kind": "loan", "call": 2.3, "margin": 0.02, "coupons": 4, "rating": 4},
        bond | {"category": "regional", "rating": 3, "issuer": "Region"},
        bond | {"category": "corporate", "rating": 4, "issuer": "Region"},
        *(forward | {"nominal": share * size} for share in (-3, -1, 2)),
    ]
    return replace(insurer, assets=(*insurer.assets, *(Asset(id=f"rare {at}", **row) for at, row in enumerate(rows))))


@pytest.mark.parametrize(("kind", "regime"), list(product(("exact portfolio", "simulated portfolio"), REGIMES)))
def test_rare_lines_equal_the_second_calculation(kind, regime):
    insurer = with_rare_lines(second_calculation(kind, 0, regime)[0])
    outcome = solvency(insurer, curves_of(insurer, regime, insurer.settings.va_bp), REGIMES[regime])
    found = flattened(product_results("run", insurer, regime=regime))
    assert disagreements(found, flattened(outcome.figures), insurer) == {}


def has_one_sizeable_fund(seed):
    insurer = random_insurer(seed, simulated=True)
    return len(insurer.funds) == 1 and sum(row.reserve for row in insurer.savings) >= 5e7


@pytest.mark.parametrize("seed", list(filter(has_one_sizeable_fund, range(INSURERS_OF_EACH_KIND))))
def test_estimating_the_exposed_points_of_a_large_fund_comes_near_one_at_a_time(seed, monkeypatch):
    """The twin is too slow for a large fund, so the estimate is forced on 20 rows, where each matters more."""
    monkeypatch.setattr(exposure, "MOST_POINTS_TRIED_ONE_BY_ONE", 0)
    insurer = with_a_large_fund(seed, rows=20)
    curves = curves_of(insurer, "2016", insurer.settings.va_bp)
    expected = flattened(solvency(insurer, curves, REGIMES["2016"]).figures)
    found = flattened(product_results("run", insurer, regime="2016"))
    assert found["scr.total"] == pytest.approx(expected["scr.total"], rel=0.015)
    assert found["risk_margin"] == pytest.approx(expected["risk_margin"], rel=0.04)
    for name in (name for name in expected if name.startswith("scr.net.life")):
        assert found[name] == pytest.approx(expected[name], abs=0.01 * expected["scr.total"]), name


def test_every_figure_is_material_for_some_insurer(outcomes):
    figures = [flattened(outcome.figures) for outcome in outcomes]
    amounts = {name for insurer in figures for name in insurer if not name.endswith("ratio")}
    material = {name for insurer in figures for name in insurer if insurer[name] > 1e-5 * insurer["assets"]}
    assert amounts - material == set()


def test_each_kind_of_asset_is_held_in_a_euro_fund_outside_one_and_through_an_investment_fund():
    insurers = [second_calculation(*drawn)[0] for drawn in SAMPLE if drawn[0].endswith("portfolio")]
    lines = [line for insurer in insurers for line in insurer.assets]
    kinds = {*DEBT, *DERIVATIVES, "perpetual bond", "other", "investment_fund"}
    assert kinds <= {line.kind for line in lines if line.fund}
    assert kinds <= {line.kind for line in lines if not line.fund}
    assert kinds <= {line.kind for insurer in insurers for line in insurer.components}


def test_each_direction_of_rates_binds_for_some_insurer(outcomes):
    binding = {outcome.interest_direction for outcome in outcomes if outcome.figures["scr"]["market"]["interest"] > 0}
    assert binding == {"interest_up", "interest_down"}


def test_each_kind_of_lapse_binds_for_some_insurer(outcomes):
    binding = {outcome.lapse_kind for outcome in outcomes if outcome.figures["scr"]["life"]["lapse"] > 0}
    assert binding == {"lapse_up", "lapse_down", "lapse_mass"}


def test_each_selective_shock_hits_only_part_of_some_fund(outcomes):
    splitting = set().union(*(outcome.shocks_that_split_a_fund for outcome in outcomes))
    assert splitting == {"mortality", "longevity", "catastrophe", "lapse_up", "lapse_down", "lapse_mass"}


def test_a_binding_mass_lapse_makes_some_row_paid_up_and_surrenders_another_that_pays_premiums(outcomes):
    binding = [outcome for outcome in outcomes if outcome.lapse_kind == "lapse_mass"]
    shocks = [shock for outcome in binding for shock in outcome.mass_lapse_of_payers if shock.mass_lapse]
    assert {shock.made_paid_up for shock in shocks} == {True, False}


def test_profit_sharing_absorbs_part_of_some_default(outcomes):
    assert any(
        outcome.figures["scr"]["net"]["default"] < 0.9 * outcome.figures["scr"]["default"] for outcome in outcomes
    )


def test_the_mcr_is_set_by_its_formula_its_corridor_and_its_floor(outcomes):
    above_floor = [outcome.figures for outcome in outcomes if outcome.figures["mcr"] > MCR_FLOOR]
    shares = {round(figures["mcr"] / figures["scr"]["total"], 9) for figures in above_floor}
    assert len(above_floor) < len(outcomes)
    assert shares > {0.25, 0.45}
