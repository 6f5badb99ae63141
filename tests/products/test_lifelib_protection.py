"""lifelib's French term, funeral and borrower cover, month by month, for the model points with level premiums."""

from pathlib import Path

import numpy as np
import pytest

from bestimate.curves.curve import Curve
from bestimate.liabilities.protection.protection_kernel import Item
from bestimate.simulation.blocks import ALL_CORES
from tests.assets.cases import table
from tests.inputs.text_cases import load

lifelib = pytest.importorskip("lifelib")
modelx = pytest.importorskip("modelx")

SETTINGS = {"deaths_within_year": "constant-force", "decimal_mark": "point"}
FIRST_YEAR = 12


def projection(path):
    model = modelx.read_model(Path(lifelib.__file__).parent / "libraries" / "frlib" / "products" / path)
    yield model.Projection
    model.close()


@pytest.fixture(scope="module")
def term_cover():
    yield from projection("temporaire_deces/TD_FR_S")


@pytest.fixture(scope="module")
def funeral_cover():
    yield from projection("obseques/Obseques_FR_S")


@pytest.fixture(scope="module")
def cover_of_loans():
    """With no disability, which the table `protection` does not cover."""
    for model in projection("assurance_emprunteur/ADE_FR_S"):
        model.ptia_ratio = 0
        model.selection_load = -1
        yield model


def our_flows(folder, point, death_rate, **terms):
    years = range(point.proj_len() // 12)
    rates = [death_rate(12 * year) for year in years]
    closed = rates if rates[-1] == 1 else [*rates, 1]
    lives = [{"age": point.age(0) + year, "qx": rate} for year, rate in enumerate(closed)]
    lapses = [{"seniority": year, "total": point.lapse_rate(12 * year)} for year in years]
    row = {"id": "P", "sex": "M", "age": point.age(0), "table": "lives.csv", "seniority": 0, "lapse_law": "standard"}
    (book,) = load(folder, SETTINGS, protection=table(row | terms), lapses=table(*lapses), lives=table(*lives)).books
    return book.discounted(Curve.flat(0.0), ALL_CORES).by_month[:, : point.proj_len()]


def assert_agrees(ours, theirs, since=0):
    np.testing.assert_allclose(
        ours[since:], [theirs(month) for month in range(since, len(ours))], rtol=1e-9, atol=1e-12
    )


@pytest.mark.parametrize("number", [2, 3])
def test_term_cover(tmp_path, term_cover, number):
    """A total loss of autonomy counts as a death. In the first year lifelib leaves out suicides."""
    point = term_cover[number]
    terms = {"sum_assured": point.sum_assured(), "premium": point.prem_pp(0), "frequency": point.prem_instalments()}
    ours = our_flows(tmp_path, point, point.decr_rate, product="term", term=point.proj_len() / 12, **terms)
    assert_agrees(ours[Item.PREMIUMS], point.premiums)
    assert_agrees(ours[Item.LAPSES], point.pols_lapse)
    assert_agrees(ours[Item.DEATHS], lambda month: point.pols_death(month) + point.pols_ptia(month))
    assert_agrees(ours[Item.CLAIMS], point.claims, since=FIRST_YEAR)


@pytest.mark.parametrize("number", [3, 7, 8, 9])
def test_funeral_cover(tmp_path, funeral_cover, number):
    """In the first year lifelib only refunds the premiums at a death from illness."""
    point = funeral_cover[number]
    terms = {"sum_assured": point.capital_0(), "premium": point.annual_premium(), "frequency": point.prem_freq()}
    terms["premium_term"] = point.prem_term_y() or ""
    ours = our_flows(tmp_path, point, point.mort_rate, product="whole_life", **terms)
    assert_agrees(ours[Item.PREMIUMS], point.premiums)
    assert_agrees(ours[Item.LAPSES], point.pols_lapse)
    assert_agrees(ours[Item.DEATHS], point.pols_death)
    assert_agrees(ours[Item.CLAIMS], lambda month: point.claims(month, "DEATH"), since=FIRST_YEAR)


@pytest.mark.parametrize("number", [1, 3, 6, 8, 11])
def test_borrower_cover(tmp_path, cover_of_loans, number):
    """lifelib pays what is left of the loan after the instalment of the month of death, and Bestimate before it."""
    point = cover_of_loans[number]
    terms = {"sum_assured": point.capital_initial() * point.quotite(), "premium": 12 * point.prem_pp(0)}
    terms |= {"loan_rate": point.loan_rate_annual(), "term": point.proj_len() / 12}
    ours = our_flows(tmp_path, point, point.mort_rate, product="borrower", **terms)

    def claims(month):
        repaid = point.quotite() * (point.crd(month) - point.crd(month + 1))
        return point.claims(month) + repaid * point.pols_death_healthy(month)

    assert_agrees(ours[Item.PREMIUMS], point.premiums)
    assert_agrees(ours[Item.LAPSES], point.pols_lapse)
    assert_agrees(ours[Item.CLAIMS], claims)
