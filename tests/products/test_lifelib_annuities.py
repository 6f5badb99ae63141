"""The benefits of lifelib's British and French annuities, each model point on its own life table and at 3%.

Where the contracts differ, the difference is valued from lifelib's own cells, and the rest must agree.
"""

from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest

from tests.products.cases import valued

lifelib = pytest.importorskip("lifelib")
modelx = pytest.importorskip("modelx")

RATE = 0.03
BRITISH_TOLERANCE = 1e-9
FRENCH_TOLERANCE = 1e-7  # lifelib pays nothing to those who reach the last age of its table


def on_life_tables(path):
    """Some model points die on a set date. Here they all follow their table."""
    model = modelx.read_model(Path(lifelib.__file__).parent / "libraries" / path)
    model.Data.model_point_table()["mort_basis"] = "table"
    yield model.Projection
    model.close()


@pytest.fixture(scope="module")
def british():
    yield from on_life_tables("uklib/products/pension_annuity/PA_UK_S")


@pytest.fixture(scope="module")
def french():
    yield from on_life_tables("frlib/products/rente_viagere/Rente_FR_S")


def life_table(point, life):
    years = range(point.omega_age - point.age_at_entry(life) + 1)
    return "age,qx\n" + "\n".join(f"{point.age(12 * year, life)},{point.mort_rate(12 * year, life)}" for year in years)


def our_value(folder, point, reversion, terms, **settings):
    row = {"id": "A", "sex": "M", "age": point.age_at_entry(1), "table": "first.csv"}
    row |= {"frequency": point.payment_freq(), "timing": point.payment_timing()}
    tables = {"first": life_table(point, 1), "curve": f"maturity,rate\n1,{RATE}\n150,{RATE}"}
    if reversion:
        row |= {"reversion": reversion, "spouse_sex": "F", "spouse_age": point.age_at_entry(2)}
        row["spouse_table"] = "second.csv"
        tables["second"] = life_table(point, 2)
    settings |= {"deaths_within_year": "constant-force", "ufr": RATE}
    return valued(folder, settings, annuities=[row | terms], **tables).results["best_estimate"]["total"]


def present_value(point, flow, in_advance=False):
    months = range(point.proj_len())
    ends = np.array(months) + (not in_advance)
    return np.array([flow(month) for month in months]) @ (1 + RATE) ** (-ends / 12)


def their_value(point):
    in_advance = point.payment_timing() == "advance"
    return present_value(point, point.annuity_payments, in_advance) + present_value(point, point.claims)


def british_differences(point):
    """What lifelib pays more: to a spouse during the guarantee, by a refund that waits for the second death, and by one
    that the accrued payment does not lower. It makes no payment in advance at the last age of its table.
    """

    def in_month(month):
        overlap = point.certain_floor(month) * point.annuity_pp(month) * point.dependant_factor(month)
        left = max(0, point.vp_pct() * point.purchase_price() - point.cum_annuity_pp(month, "ANNUITANT"))
        later_refund = point.claims(month, "VP") - point.lives_death(month, 1) * left
        paid_twice = min(point.claims(month, "PROP"), point.claims(month, "VP"))
        return overlap + later_refund * (point.vp_basis() == "last_survivor") + paid_twice

    end = point.proj_len()
    at_last_age = point.annuity_pp(end) * point.lives_if(end, 1) * (1 + RATE) ** (-end / 12)
    return present_value(point, in_month) - at_last_age


@pytest.mark.parametrize("number", range(1, 11))
def test_british_annuities(tmp_path, british, number):
    point = british[number]
    terms = {
        "amount": point.annual_income(1),
        "growth": point.annual_income(2) / point.annual_income(1) - 1,
        "guarantee_years": point.guarantee_mths() / 12,
        "pays_accrued": point.proportion(),
        "refund": point.vp_pct() * point.purchase_price(),
    }
    ours = our_value(tmp_path, point, point.dependant_pct(), terms)
    theirs, differences = their_value(point), british_differences(point)
    assert (ours == pytest.approx(theirs, rel=1e-4)) == (number not in (4, 9, 10))
    assert ours == pytest.approx(theirs - differences, rel=BRITISH_TOLERANCE)


def french_differences(point):
    """What lifelib pays more. The month of death accrues in full, a spouse's death accrues a payment too, and a
    reversion starts only in the month after the death.
    """

    def in_month(month):
        dying = point.lives_death(month, 1)
        accrues = (point.payment_timing() == "arrears") * (1 - point.certain_floor(month))
        half_month = accrues * dying * point.annual_income(month) / 24
        spouse = point.reversion_pct() * (1 - point.lives_if(month, 1)) * point.lives_death(month, 2)
        late_reversion = point.reversion_pct() * dying * point.lives_if(month + 1, 2) * point.annuity_pp(month)
        return half_month + spouse * point.prorata_pp(month) - late_reversion

    return present_value(point, in_month)


def french_layers(point):
    """Amounts by term, which add up to an annuity with steps and with a first rise that is for part of a year."""
    first_rise = 13 - point.effective_month()

    def level(month):
        grown = (1 + point.revalo_rate) ** point.cal_year_index(month)
        return point.annual_income(month) / grown

    ends = sorted({first_rise, 12 * point.palier_step_years(), 24 * point.palier_step_years()} - {0})
    falls = {end / 12: level(end - 1) - level(end) for end in ends}
    return {term: amount for term, amount in falls.items() if abs(amount) > 1e-6} | {"": level(ends[-1])}


@pytest.mark.parametrize("number", range(1, 12))
def test_french_annuities(tmp_path, french, number):
    point = french[number]
    today = date(point.effective_year(), point.effective_month(), 1) - timedelta(days=1)
    ours = 0
    for term, amount in french_layers(point).items():
        terms = {
            "amount": abs(amount),
            "term": term,
            "growth": point.revalo_rate,
            "anniversary": "2020-12-31",
            "guarantee_years": min(point.guarantee_mths() / 12, term or np.inf),
            "pays_accrued": point.payment_timing() == "arrears",
            "payment_charge": point.arrerage_charge_rate(),
        }
        ours += np.sign(amount) * our_value(tmp_path, point, point.reversion_pct(), terms, valuation_date=today)
    paid = 1 - point.arrerage_charge_rate()
    theirs, differences = paid * their_value(point), paid * french_differences(point)
    assert ours == pytest.approx(theirs, rel=0.0017)
    assert ours == pytest.approx(theirs - differences, rel=FRENCH_TOLERANCE)
