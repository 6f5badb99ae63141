"""Protection, against published figures, lifelib and closed forms."""

import numpy as np
import pytest

from bestimate import InputError
from bestimate.curves.curve import Curve
from bestimate.excel import call
from bestimate.liabilities.protection.protection_kernel import Item
from bestimate.simulation.blocks import ALL_CORES
from tests.inputs.text_cases import load, warned
from tests.products.cases import PROTECTION, valued

SULT = call("S2_MAKEHAM", 0.00022, 2.7e-6, 1.124)
FLAT = "maturity,rate\n1,0.03\n150,0.03"
ONE_PERCENT = "age,qx\n" + "".join(f"{age},0.01\n" for age in range(120)) + "120,1"
LEVEL = {"male_table": "level.csv", "deaths_within_year": "constant-force"}


def test_the_assurances_of_the_standard_ultimate_life_table(data):
    rows = np.loadtxt(data / "reference" / "sult_single.csv", delimiter=",", skiprows=1, usecols=(0, 4, 5, 7))
    assert len(rows) > 50
    for age, *published in rows.tolist():
        ours = [
            call("S2_ASSURANCE", SULT, age, 0.05),
            call("S2_ASSURANCE", SULT, age, 1.05**2 - 1),
            call("S2_ASSURANCE", SULT, age, 0.05, None, 10, "endowment"),
        ]
        assert ours == pytest.approx(published, abs=5.01e-6), age


@pytest.mark.filterwarnings("ignore")
def test_lifelibs_basic_term_month_by_month(tmp_path):
    pytest.importorskip("lifelib")
    from tests.products import basic_term

    model = basic_term.projection()
    points = model.model_point_table
    model.model_point_table = points[points["duration_mth"].between(1, 12 * points["policy_term"] - 1)]
    case = load(
        tmp_path,
        basic_term.SETTINGS,
        protection=basic_term.policies(model).to_csv(index=False, float_format="%.17g"),
        lapses=basic_term.LAPSES,
        select=basic_term.select_table(model),
    )
    (book,) = case.books
    assert book.ids.size > 8000
    ours = book.discounted(Curve.flat(0.0), ALL_CORES).by_month
    theirs = {
        Item.IN_FORCE: lambda month: model.pols_if_at(month, "BEF_DECR"),
        Item.DEATHS: model.pols_death,
        Item.LAPSES: model.pols_lapse,
        Item.PREMIUMS: model.premiums,
        Item.CLAIMS: model.claims,
        Item.EXPENSES: model.expenses,
    }
    for item, by_policy in theirs.items():
        np.testing.assert_allclose(ours[item, :240], [by_policy(month).sum() for month in range(240)], rtol=1e-9)


def level(folder, given=None, **terms):
    """At a constant force of mortality and of interest, so that every value is a geometric sum."""
    row = {"id": "P", "sex": "M", "age": 40, "sum_assured": 1000, "premium": 0, "term": 10, "lapse_rate": 0} | terms
    return valued(folder, LEVEL | (given or {}), protection=[row], level=ONE_PERCENT, curve=FLAT).results


MONTHS = np.arange(120)
DISCOUNT, LIVING, STAYING = (yearly ** (1 / 12) for yearly in (1 / 1.03, 0.99, 0.9))


def test_a_borrowers_cover_follows_the_loans_schedule(tmp_path):
    instalment, owed, balances = 1000 * 0.005 / (1 - 1.005**-120), 1000.0, []
    for _ in MONTHS:
        balances.append(owed)
        owed = owed * 1.005 - instalment
    expected = balances @ ((DISCOUNT * LIVING) ** MONTHS) * (1 - LIVING) * DISCOUNT
    assert level(tmp_path, product="borrower", loan_rate=0.06)["best_estimate"]["total"] == pytest.approx(
        expected, rel=1e-11
    )


def test_an_endowment_with_quarterly_premiums_and_surrenders(tmp_path):
    terms = {"premium": 90, "frequency": 4, "premium_term": 6, "commission": 0.1, "lapse_rate": 0.1, "expense": 6}
    results = level(tmp_path, product="endowment", surrender_value=400, final_surrender_value=1000, **terms)
    in_force = (DISCOUNT * LIVING * STAYING) ** np.arange(121)
    leaving = 1000 * (1 - LIVING) + (400 + 5 * (MONTHS + 1)) * LIVING * (1 - STAYING)
    expected = in_force[:120] @ (DISCOUNT * leaving + 0.5) + 1000 * in_force[120] - 0.9 * 22.5 * in_force[:72:3].sum()
    assert results["best_estimate"]["total"] == pytest.approx(expected, rel=1e-11)
    assert results["scr"]["life"]["lapse_mass"] == pytest.approx(0.4 * max(400 - expected, 0), rel=1e-10)


def test_nothing_counts_past_the_contract_boundary(tmp_path):
    bounded = level(tmp_path, product="term", premium=30, contract_boundary=4)
    assert bounded["best_estimate"] == level(tmp_path, product="term", premium=30, term=4)["best_estimate"]
    assert bounded["best_estimate"]["total"] < 0


def test_the_shocks_of_a_one_year_cover(tmp_path):
    life = level(tmp_path, {"claim_timing": "year-end"}, product="term", term=1)["scr"]["life"]
    assert life["mortality"] == pytest.approx(1000 * 0.15 * 0.01 / 1.03, rel=1e-10)
    assert life["catastrophe"] == pytest.approx(1000 * 0.0015 / 1.03, rel=1e-10)
    assert life["longevity"] == 0


def test_a_gain_on_one_policy_offsets_no_loss_on_another(tmp_path):
    together = valued(tmp_path, protection=PROTECTION).results["scr"]["life"]
    alone = [valued(tmp_path, protection=[row]).results["scr"]["life"] for row in PROTECTION]
    for shock in ("mortality", "longevity", "catastrophe", "lapse_up", "lapse_down", "lapse_mass"):
        assert together[shock] == pytest.approx(sum(life[shock] for life in alone), rel=1e-9)


def test_an_annuitants_table_is_warned_of(tmp_path):
    assert warned(valued(tmp_path, protection=PROTECTION).results, "protection", "annuit") == 1


@pytest.mark.parametrize(
    ("change", "column"),
    [
        ({"product": "income"}, "product"),
        ({"term": ""}, "term"),
        ({"product": "borrower"}, "loan_rate"),
        ({"frequency": 5}, "frequency"),
        ({"premium_term": 30}, "premium_term"),
        ({"sum_assured": -1}, "sum_assured"),
        ({"premium": "n/a?"}, "premium"),
        ({"lapse_rate": "", "lapse_law": "none such"}, "lapse_law"),
        ({"id": "endowment"}, "id"),
        ({"age": 140}, "age"),
    ],
)
def test_a_bad_policy_is_refused_by_row_and_column(tmp_path, change, column):
    with pytest.raises(InputError, match=f"protection.* row 3, {column}:"):
        valued(tmp_path, protection=[PROTECTION[1], PROTECTION[0] | change])
