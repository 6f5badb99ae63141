"""What an investment fund has sold short or borrowed offsets none of its equity, property and spread charges."""

import pytest

from tests.assets.cases import market, table, valued
from tests.assets.test_tpt import BOND, CASH, charges_of, warns
from tests.inputs.text_cases import warned

SHARES = {"f12": "FR31", "f24": 100}
FUND = table({"id": "F", "kind": "investment_fund", "market_value": 1000, "look_through": "Mix"})


@pytest.mark.parametrize(("code", "risk", "shock"), [("FR31", "equity", 0.39), ("XT91", "property", 0.25)])
def test_only_the_long_positions_are_charged(code, risk, shock):
    """EIOPA's Q&A 1568."""
    rows = [{"f12": code, "f24": 100}, {"f12": code, "f24": -90}, CASH | {"f24": 90}]
    assert charges_of(*rows)[risk] == pytest.approx(shock)
    assert warns(rows, "row 3, field 24", "short position") == 1


@pytest.mark.parametrize("code", ["FR21", "FR22", "XL64", "XT74", "XT81", "XT82", "LU41"])
def test_what_a_fund_owes_gains_nothing_in_the_spread_and_equity_shocks(code):
    """Article 176(3): step 2 at a duration of 4 loses 5.6%. The bonds are 150% of the fund, and the shares 100%."""
    held = [{"f12": "FR21", "f24": 150, "f90": 4, "f59": 2}, {"f12": "HK31", "f24": 100}]
    owed = BOND | {"f12": code, "f24": -150, "f19": -150, "f93": 0.5}
    charges = charges_of(*held, owed)
    assert (charges["spread"], charges["equity"]) == pytest.approx((1.5 * 0.056, 0.49))
    assert charges["concentration"] == pytest.approx(charges_of(*held, CASH | {"f24": -150})["concentration"])
    assert warns([*held, owed], "row 4, field 24", "borrowing") == 1


def test_a_borrowing_still_follows_rates_and_its_currency():
    """Articles 166 and 188 are on assets and liabilities alike."""
    held = BOND | {"f21": "USD"}
    charges = charges_of(held, held | {"f12": "XT81", "f24": -100, "f19": -100}, CASH)
    assert (charges["interest"], charges["currency"]) == pytest.approx((0, 0), abs=1e-9)


@pytest.mark.parametrize(("rolling", "left", "warnings"), [("N", 0.4, 0), ("EPM", 1, 1)])
def test_a_future_that_its_manager_calls_no_hedge_offsets_no_shares(rolling, left, warnings):
    rows = [SHARES, {"f12": "DEA1", "f24": 0, "f28": -60, "f39": "2027-03-31", "f65": rolling}]
    assert charges_of(*rows)["equity"] == pytest.approx(0.39 * left)
    assert warns(rows, "row 3, field 65") == warnings


@pytest.mark.parametrize(("rolling", "counted"), [("", 0.25), ("EPM", 0)])
@pytest.mark.parametrize(
    ("bought", "sold", "are_alike"),
    [
        ({"f70": "DAX"}, {"f70": "Dax"}, True),
        ({"f68": "X1"}, {"f68": "X1"}, True),
        ({"f68": "X1", "f70": "DAX"}, {"f68": "X1", "f70": "DAX index"}, True),
        ({"f68": "X1", "f70": "Index"}, {"f68": "X2", "f70": "Index"}, False),
        ({"f14": "F1"}, {"f14": "F1"}, True),
        ({"f70": "DAX"}, {"f70": "CAC"}, False),
        ({}, {}, False),
    ],
)
def test_a_future_closes_only_one_on_its_own_underlying(rolling, counted, bought, sold, are_alike):
    future = {"f12": "DEA1", "f24": 0, "f38": 4, "f39": "2026-03-31", "f65": rolling}
    charges = charges_of(CASH, future | bought | {"f28": 100}, future | sold | {"f28": -100})
    assert charges["equity"] == pytest.approx(0 if are_alike else 0.39 * (1 - counted), abs=1e-9)


def test_epm_changes_nothing_for_a_derivative_that_loses_when_shares_fall():
    option = {"f12": "DEB1", "f18": 2, "f20": 10, "f72": 5, "f61": 5, "f24": 15, "f39": "2030-12-31", "f70": "DAX"}
    assert charges_of(BOND, option | {"f65": "EPM"}) == charges_of(BOND, option | {"f65": "N"})
    future = {"f12": "DEA1", "f24": 0, "f39": "2026-03-31", "f70": "DAX"}
    closed = charges_of(CASH, future | {"f28": 100, "f65": "EPM"}, future | {"f28": -100, "f65": "N"})
    assert closed["equity"] == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("column", ["weight", "market_value"])
def test_a_short_component_offsets_nothing(tmp_path, column):
    shares = {"name": "Mix", "kind": "equity", "category": "type1"}
    content = table(shares | {column: 1}, shares | {column: -0.9}, {"name": "Mix", "kind": "cash", column: 0.9})
    results = valued(tmp_path, FUND, components=content).results
    assert results["scr"]["market"]["equity"] == pytest.approx(390)
    assert warned(results, f"components row 3, {column}", "short position") == 1


def test_a_fund_that_is_sold_short_by_another_offsets_nothing(tmp_path):
    content = table(
        {"name": "Mix", "kind": "equity", "category": "type1", "weight": 1.5},
        {"name": "Mix", "kind": "investment_fund", "look_through": "Index", "weight": -0.5},
        {"name": "Index", "kind": "equity", "category": "type1", "weight": 1},
    )
    assert market(tmp_path, FUND, components=content)["equity"] == pytest.approx(1.5 * 390)
