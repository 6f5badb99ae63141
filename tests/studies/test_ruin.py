import numpy as np
import pytest
from scipy.stats import binom, norm

from bestimate.economy.hull_white import HullWhite
from bestimate.inputs.case import load_case
from bestimate.liabilities.annuities.contracts import NO_EXPENSES
from bestimate.liabilities.annuities.ruin import RuinModel
from bestimate.liabilities.annuities.ruin_outcomes import AT_ANY_DATE
from bestimate.real_world.gaussian import HullWhiteWithPremium
from bestimate.studies.ruin import study_ruin
from tests.cases import results, write_case
from tests.fund.books import curve_of
from tests.liabilities.books import random_book, twin_policies
from tests.real_world.test_models import world
from tests.studies.test_valuation import FLAT
from tests.twins import ruin as twin

MODEL = {"technical_rate": 0.02, "hw_a": 0.05, "hw_sigma": 0.008, "equity_volatility": 0.2, "equity_premium": 0.04}
STILL, CURVE = FLAT | MODEL | {"hw_sigma": 0, "scenarios": 40_000}, [["maturity", "rate"], [1, 0.02]]


def test_kernels_match_their_twin():
    book, curve = random_book(30, 2), curve_of(0.01, 0.03)
    scenarios = world(HullWhiteWithPremium(HullWhite(curve, 0.05, 0.01), 0.0), 110, 0.04, equity_volatility=0.2)
    model = RuinModel.of(
        book,
        NO_EXPENSES,
        technical_rate=0.02,
        scenarios=scenarios,
        inflation=0.0,
        bond_term=10,
        bond_shares=np.array([0.7, 1.0]),
        holds_indexed_bonds=False,
    )
    paid, (bonds, _, equity) = (
        twin.yearly_payments(twin_policies(book), curve.discount, 110, 64, 1),
        model.growths(scenarios.block(0)),
    )
    for mix, share in enumerate(model.bond_shares):
        expected = twin.assets_needed(share, bonds, equity, paid, model.reserves.sum(axis=0)[1:])
        np.testing.assert_allclose(model.block(0, 64)[0][0, :, mix], expected, rtol=1e-10)


def test_ruin_by_equity_alone_is_lognormal(tmp_path):
    certain = [["id", "sex", "age", "amount", "term", "guarantee_years"], ["x", "F", 60, 100, 1, 1]]
    ruin = study_ruin(load_case(write_case(tmp_path, STILL | {"ruin_bond_share": 0}, curve=CURVE, annuities=certain)))
    found, exact = ruin.chance(-1, 0.1), norm.cdf((0.02 - np.log(1.1 * 1.04)) / 0.2)
    assert abs(found.value - exact) < 3 * np.sqrt(exact * (1 - exact) / 40_000)
    assert ruin.own_funds_needed(-1).value == pytest.approx(np.exp(0.02 + 0.2 * norm.ppf(0.99)) / 1.04 - 1, abs=0.02)
    assert ruin.deterministic[2] == pytest.approx(ruin.reserves * (1.04 * (1 - np.arange(5) / 10) - 1))


def test_ruin_by_lifetimes_alone_is_binomial(tmp_path):
    women = [["id", "sex", "age", "amount", "term", "count"], ["x", "F", 107, 1, 1, 100]]
    ruin = study_ruin(load_case(write_case(tmp_path, STILL | {"ruin_bond_share": 1}, curve=CURVE, annuities=women)))
    assert ruin.indexation == pytest.approx(1.04 / (1 + ruin.own_funds_needed(-1).value) - 1, abs=0.02)
    exact = binom.sf(np.floor(1.1 * 100 * 14 / 30), 100, 14 / 30)
    assert abs(ruin.chance(-1, 0.1).value - exact) < 3 * np.sqrt(exact * (1 - exact) / 40_000)


def test_own_funds_found_hold_on_fresh_scenarios(tmp_path):
    case = load_case(write_case(tmp_path, MODEL | {"scenarios": 20_000}))
    first, fresh = study_ruin(case), study_ruin(case.with_settings(seed=2))
    needed = first.own_funds_needed(-1)
    assert fresh.chance(-1, needed.high).low <= 0.01 <= fresh.chance(-1, needed.low).high
    assert first.chance(-1, 0.1, AT_ANY_DATE).value >= first.chance(-1, 0.1).value


def test_indexed_bonds_protect_indexed_annuities(tmp_path):
    book = [["id", "sex", "age", "amount", "growth", "count"], ["x", "F", 70, 1, "inflation", 500]]
    settings = MODEL | {
        "inflation": 0.02,
        "inflation_volatility": 0.03,
        "hw_sigma": 0.001,
        "ruin_bond_share": 1,
        "scenarios": 2000,
    }
    ruin = study_ruin(load_case(write_case(tmp_path, settings, annuities=book)))
    assert ruin.own_funds_needed(-1, 1).high < ruin.own_funds_needed(-1, 0).low


def test_the_command_gives_a_grid_that_never_rises_with_own_funds(tmp_path, cli):
    case = write_case(tmp_path / "case", MODEL | {"scenarios": 1000})
    assert cli("ruin", case, "--out", tmp_path)[0] == 0
    grid = np.array([row["probability"] for row in results(tmp_path)["ruin"]["grid"]]).reshape(13, 11)
    assert (np.diff(grid) <= 0).all()
    assert (grid[:, 0] > grid[:, -1]).all()
    assert "at least 368" in cli("ruin", case, "--set", "scenarios=100")[2]


def test_the_scenarios_study_exports_real_world_scenarios(tmp_path, cli):
    settings = MODEL | {
        "world": "real",
        "rate_model": "bk",
        "horizon": 5,
        "scenarios": 100,
        "export_terms": "0.5 10 50",
    }
    indices = [["name", "weight", "premium", "volatility"], ["a", 0.6, 0.04, 0], ["b", 0.4, 0.05, 0.1]]
    assert cli("scenarios", write_case(tmp_path / "case", settings, indices=indices), "--out", tmp_path)[0] == 0
    table = np.loadtxt(tmp_path / "scenarios.csv", delimiter=",", skiprows=1)
    assert table.shape == (600, 11)
    assert table[0, 9] == pytest.approx(1.0278**-10, rel=0.01)
