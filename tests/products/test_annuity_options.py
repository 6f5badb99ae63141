"""The further terms of an annuity, each against its sum written out."""

import numpy as np
import pytest

from bestimate import InputError
from tests.products.cases import valued

FLAT = "maturity,rate\n1,0.03\n150,0.03"
FIVE_PERCENT = "age,qx\n" + "".join(f"{age},0.05\n" for age in range(120)) + "120,1"
LEVEL = {"male_table": "level.csv", "female_table": "level.csv", "deaths_within_year": "constant-force"}
MONTHS = np.arange(120)
DYING = 0.95 ** (MONTHS / 12) * (1 - 0.95 ** (1 / 12)) * 1.03 ** -((MONTHS + 1) / 12)
"""By month of death, its probability times the discount factor of the month's end."""


def results(folder, **terms):
    row = {"id": "A", "sex": "M", "age": 60, "amount": 1200, "term": 10} | terms
    return valued(folder, LEVEL, annuities=[row], level=FIVE_PERCENT, curve=FLAT).results


def value(folder, **terms):
    return results(folder, **terms)["best_estimate"]["total"]


def paid_on_survival(times):
    return (0.95 / 1.03) ** np.asarray(times, dtype=float)


def test_a_reversion_that_survives_death_in_the_deferral(tmp_path):
    times = np.arange(6, 16)
    spouse = {"start_age": 65, "reversion": 0.6, "spouse_sex": "F", "spouse_age": 58}
    expected = 1200 * paid_on_survival(times) @ (1 + 0.6 * (1 - 0.95**times))
    assert value(tmp_path, reverts_in_deferral=True, **spouse) == pytest.approx(expected, rel=1e-12)


def test_the_accrued_part_of_a_quarters_payment(tmp_path):
    accrued = 100 * (MONTHS % 3 + 0.5)
    more = value(tmp_path, frequency=4, pays_accrued=True) - value(tmp_path, frequency=4)
    assert more == pytest.approx(accrued @ DYING, rel=1e-10)


def test_a_refund_of_what_the_payments_leave_of_the_capital(tmp_path):
    left = np.maximum(5000 - 1200 * (MONTHS // 12), 0)
    assert value(tmp_path, refund=5000) - value(tmp_path) == pytest.approx(left @ DYING, rel=1e-10)


def test_a_refund_above_the_annuitys_value_bears_the_shocks_of_death(tmp_path):
    found = results(tmp_path, refund=30_000)
    life = found["scr"]["life"]
    assert life["catastrophe"] == pytest.approx(0.0015 * (30_000 - found["best_estimate"]["total"]), rel=1e-10)
    assert life["mortality"] > 0 == life["longevity"]


def test_a_charge_on_payments(tmp_path):
    assert value(tmp_path, payment_charge=0.03) == pytest.approx(0.97 * 1200 * paid_on_survival(range(1, 11)).sum())


def test_in_advance_payments_and_rises_follow_the_anniversary(tmp_path):
    """The anniversary is four months off. One quarter's payment comes before it, at the present amount."""
    times = 1 / 12 + np.arange(40) / 4
    sizes = 300 * 1.02 ** ((np.arange(40) + 3) // 4)
    found = value(tmp_path, frequency=4, timing="advance", growth=0.02, anniversary="2011-04-30")
    assert found == pytest.approx(sizes @ paid_on_survival(times), rel=1e-12)


def test_in_arrears_the_payment_on_the_anniversary_closes_the_old_year(tmp_path):
    found = value(tmp_path, growth=0.02, anniversary="2011-04-30")
    assert found == pytest.approx(1200 * 1.02 ** np.arange(10) @ paid_on_survival(1 / 3 + np.arange(10)), rel=1e-12)


@pytest.mark.parametrize(
    ("terms", "column"),
    [
        ({"pays_accrued": True, "timing": "advance"}, "pays_accrued"),
        ({"pays_accrued": "maybe"}, "pays_accrued"),
        ({"refund": 100, "guarantee_years": 5}, "refund"),
        ({"payment_charge": 3}, "payment_charge"),
    ],
)
def test_terms_that_do_not_fit_are_refused_by_row_and_column(tmp_path, terms, column):
    with pytest.raises(InputError, match=f"row 2, {column}:"):
        value(tmp_path, **terms)
