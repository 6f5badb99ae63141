"""Supranationals and regions. The exempt names are those of Articles 117(2) and 118 of Regulation 575/2013."""

import pytest

from tests.assets.cases import by_line, table, valued
from tests.assets.test_other_managers import results_with
from tests.assets.test_tpt import BOND, charges_of, warns
from tests.inputs.text_cases import RATE, holdings, warned

ZERO_COUPON = {"id": "B", "market_value": 100, "nominal": 100 * (1 + RATE) ** 4, "coupon": 0, "maturity": 4}
DURATION = 4 / (1 + RATE)
EXEMPT = (
    "European Central Bank",
    "International Bank for Reconstruction and Development",
    "International Finance Corporation",
    "Inter-American Development Bank",
    "Asian Development Bank",
    "African Development Bank",
    "Council of Europe Development Bank",
    "Nordic Investment Bank",
    "Caribbean Development Bank",
    "European Bank for Reconstruction and Development",
    "European Investment Bank",
    "European Investment Fund",
    "Multilateral Investment Guarantee Agency",
    "International Finance Facility for Immunisation",
    "Islamic Development Bank",
    "International Development Association",
    "Asian Infrastructure Investment Bank",
    "European Union",
    "European Atomic Energy Community",
    "International Monetary Fund",
    "Bank for International Settlements",
    "European Financial Stability Facility",
    "European Stability Mechanism",
    *("INTL BK RECON & DEVELOP", "EUROPEAN INVT BK", "Banque européenne d'investissement", "EIB", "Union européenne"),
    *("BANQUE EUROP INVEST", "EUR INV BANK", "COE Development Bank"),
)
NOT_EXEMPT = (
    "Inter-American Investment Corporation",
    "Black Sea Trade and Development Bank",
    "Central American Bank for Economic Integration",
    "CAF-Development Bank of Latin America",
    *("West African Development Bank", "East African Development Bank", "Eurasian Development Bank"),
    *("Banque Ouest Africaine de Développement", "International Investment Bank", "Eurofima", ""),
)


def test_only_the_listed_bodies_are_exempt(tmp_path):
    names = (*EXEMPT, *NOT_EXEMPT)
    rows = [ZERO_COUPON | {"id": at, "cic": "LU12", "issuer": name} for at, name in enumerate(names)]
    categories = holdings(tmp_path, table(*rows)).category
    assert tuple(name for name, category in zip(names, categories, strict=True) if category == "government") == EXEMPT


@pytest.mark.parametrize(
    ("row", "shock", "warnings"),
    [
        ({"issuer": "Trade and Development Bank", "rating": "BB"}, 0.045, 1),
        ({"issuer": "Eurofima", "rating": "AA"}, 0.011, 1),
        ({"issuer": "EFSF", "rating": "A"}, 0, 0),
        ({"id": "EU000A3K4DS6", "rating": "AA"}, 0, 0),
        ({"issuer": "A name of our own", "rating": "AA", "category": "government"}, 0, 0),
    ],
)
def test_any_other_supranational_is_a_corporate_and_is_warned_of(tmp_path, row, shock, warnings):
    """Article 176(3)."""
    result = valued(tmp_path, table(ZERO_COUPON | {"cic": "LU12"} | row))
    assert by_line(result)["spread_bonds"].sum() == pytest.approx(100 * shock * DURATION)
    assert warned(result.results, "row 2, cic", "supranational") == warnings


def test_so_is_one_in_a_managers_file(tmp_path):
    line = BOND | {"f12": "XL12", "f46": "Trade and Development Bank", "f59": 4}
    assert charges_of(line) == charges_of(line | {"f12": "XL21"})
    assert charges_of(line | {"f46": "European Investment Bank", "f59": 0})["spread"] == 0
    assert warned(results_with(tmp_path, line), "row 2, field 46", "supranational") == 1
    assert warns([line], "row 2, field 46", "supranational") == 1


@pytest.mark.parametrize("names", [{"f46": "EIB", "f49": "Supranational"}, {"f49": "EIB"}, {"f17": "EIB 2.5% 2032"}])
def test_any_of_a_rows_names_may_show_an_exempt_body(names):
    assert charges_of(BOND | {"f12": "XL12"} | names)["spread"] == 0


@pytest.mark.parametrize(
    ("code", "listed", "is_exempt", "warnings"),
    [
        *(("DE13", "", True, 0), ("DE13", "N", False, 1), ("IT13", "N", False, 0), ("IT13", "Y", True, 0)),
        *(("FR14", "", True, 1), ("FR14", "Y", True, 0), ("FR14", "N", False, 1)),
    ],
)
def test_field_57_says_whether_a_region_is_listed(code, listed, is_exempt, warnings):
    """So the standard defines it. One that is not has the shock of Article 180(3a)."""
    line = {"f12": code, "f52": code[:2], "f57": listed, "f24": 100, "f90": 4, "f59": 4}
    assert charges_of(line)["spread"] == pytest.approx(0 if is_exempt else 0.011 * 4)
    assert warns([line], "row 2, field 57") == warnings


@pytest.mark.parametrize("rating", ["AAA", "BB", "NR"])
def test_a_region_that_is_not_listed_bears_the_spread_shock_of_a_state_of_step_2(tmp_path, rating):
    """Article 180(3a)."""
    line = ZERO_COUPON | {"cic": "IT13", "country": "IT", "rating": rating}
    assert by_line(valued(tmp_path, table(line))).loc["B", "spread_bonds"] == pytest.approx(100 * 0.011 * DURATION)


@pytest.mark.parametrize(("category", "warnings"), [("", 1), ("government", 0), ("regional", 0)])
def test_a_french_local_authority_is_not_exempt_in_silence(tmp_path, category, warnings):
    """EIOPA's Q&A 2217."""
    line = ZERO_COUPON | {"cic": "FR14", "country": "FR", "category": category}
    assert warned(valued(tmp_path, table(line)).results, "métropole") == warnings
