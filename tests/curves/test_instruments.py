"""Prices, broken periods and mixed instruments. Each quote is worked out on a known curve, from its own payments."""

import numpy as np
import pytest
import QuantLib as ql

from bestimate import InputError
from bestimate.curves.bootstrap import bootstrap
from bestimate.excel import call
from bestimate.inputs.case import load_case
from tests.cases import write_case

RATE = 0.04
TODAY = ql.Date(15, 1, 2025)
TIMES = [[0.25], [1], [2.5], [7]]


def discount(time):
    return (1 + RATE) ** -time


def bond(maturity, coupon, coupons=1):
    """QuantLib's clean and dirty prices for 100, on the flat curve."""
    days = ql.Thirty360(ql.Thirty360.BondBasis)
    end = TODAY + ql.Period(round(12 * maturity), ql.Months)
    dates = ql.MakeSchedule(end - ql.Period(30, ql.Years), end, ql.Period(12 // coupons, ql.Months))
    priced = ql.FixedRateBond(0, 100, dates, [coupon], days)
    clean = ql.BondFunctions.cleanPrice(priced, RATE, days, ql.Compounded, ql.Annual, TODAY)
    return clean, clean + priced.accruedAmount(TODAY)


def swap_rate(dates):
    dates = np.array(dates)
    return (1 - discount(dates[-1])) / (np.diff(dates, prepend=0) @ discount(dates))


def deposit_rate(maturity):
    return (1 / discount(maturity) - 1) / maturity


BONDS = [(0.75, 0.01), (2, 0.0), (3.25, 0.06), (5.5, 0.02), (10, 0.03), (12.75, 0.08)]
CLEAN = [[*terms, bond(*terms)[0]] for terms in BONDS]
MIXED = [
    ["maturity", "rate", "Type", "price", "coupons"],
    ["3M", deposit_rate(0.25), "Deposit", None, None],
    ["18M", deposit_rate(1.5), "dépôt", None, None],
    [2, RATE, "zero", None, None],
    [2.25, swap_rate([0.25, 0.75, 1.25, 1.75, 2.25]), "EUR swap", None, 2],
    [4.25, 0.05, "bond", bond(4.25, 0.05, 2)[0], 2],
    [6, 0, "zero coupon bond", 100 * discount(6), None],
    [10, RATE, None, None, None],
]
TABLES = {
    "clean prices for 100": ([["maturity", "rate", "price"], *CLEAN], "bond"),
    "clean prices for 1": ([["Maturity", "Coupon", "Prix"], *([*row[:2], row[2] / 100] for row in CLEAN)], "bond"),
    "prices make them bonds": ([["maturity", "rate", "price"], *CLEAN], None),
    "no headings": (CLEAN, "bond"),
    "dirty prices": ([["maturity", "rate", "dirty price"], *([*terms, bond(*terms)[1]] for terms in BONDS)], "bond"),
    "broken swaps": ([[end, swap_rate(np.arange(end % 1, end + 0.1))] for end in (0.25, 0.5, 1.5, 2.75, 10.5)], "swap"),
    "deposits": ([[end, deposit_rate(end)] for end in (0.1, 0.5, 1, 2, 10)], "deposit"),
    "mixed": (MIXED, "swap"),
}


@pytest.mark.parametrize("name", TABLES)
def test_every_method_finds_the_curve_on_which_the_quotes_were_priced(name):
    quotes, instrument = TABLES[name]
    fsp = quotes[-1][0]
    curves = [
        call("S2_SMITH_WILSON", quotes, RATE, instrument, 0, 0, 1, None, None, TIMES),
        call("S2_FSP_CURVE", quotes, RATE, fsp, 0.11, instrument, 0, 0, 1, None, TIMES),
        call("S2_NELSON_SIEGEL", quotes, instrument, 1, TIMES),
        call("S2_FORWARD_SPLINE", quotes, RATE, 0.1, instrument, 1, 0, 0.001, 0, TIMES),
    ]
    for curve in curves:
        np.testing.assert_allclose(np.array(curve)[:, 1], RATE, atol=1e-9)


def test_smith_wilson_reprices_bonds_that_lie_on_no_smooth_curve():
    quotes = [["maturity", "rate", "dirty_price"], [0.5, 0.03, 1.02], [2.5, 0.05, 1.06], [3, 0.01, 0.93]]
    curve = call("S2_SMITH_WILSON", quotes, 0.033, "bond", 0, 0, 1, None, None, [[0.5, 1, 1.5, 2, 2.5, 3]])
    assert call("S2_PV", curve, 0.5, 1.03) == pytest.approx(1.02, rel=1e-10)
    assert call("S2_PV", curve, [[0.5, 1.5, 2.5]], [[0.05, 0.05, 1.05]]) == pytest.approx(1.06, rel=1e-10)
    assert call("S2_PV", curve, [[1, 2, 3]], [[0.01, 0.01, 1.01]]) == pytest.approx(0.93, rel=1e-10)


def test_a_cases_curve_table_keeps_each_rows_terms(tmp_path):
    quotes = load_case(write_case(tmp_path, curve=MIXED)).rates.as_quotes("swap", 1)
    np.testing.assert_allclose(bootstrap(quotes.up_to(5)).spots, [RATE] * 5, atol=1e-12)


def test_columns_that_say_nothing_new_change_nothing():
    plain = [[1, 0.02], [5, 0.03]]
    with_tickers = [["maturity", "rate", "instrument", "type"], [1, 0.02, "EUSA1", "mid"], [5, 0.03, "EUSA5", "mid"]]
    for quotes in (with_tickers, [[1, 0.02, 0], [5, 0.03, 1]], [[1, 0.02, 0.4], [5, 0.03, 0.6]]):
        assert call("S2_SMITH_WILSON", quotes, 0.033) == call("S2_SMITH_WILSON", plain, 0.033)
    spots = [["maturity", "rate", "price", "type"], [1, 0.02, 0.9804, "swap"], [5, 0.03, 0.8626, "swap"]]
    assert call("S2_DISCOUNT", spots, 5) == pytest.approx(1.03**-5, rel=1e-14)


def at_half_the_yield(maturity):
    """Its price is close to the discount factor of its coupon."""
    coupons = sum(RATE / 2 * discount(year) for year in range(1, maturity + 1))
    return [maturity, RATE / 2, coupons + discount(maturity)]


@pytest.mark.parametrize(
    "quotes",
    [
        [["maturity", "coupon", "price"], at_half_the_yield(1), at_half_the_yield(3)],
        [["maturity", "rate", "dirty_price"], at_half_the_yield(1), at_half_the_yield(3)],
        [["maturity", "rate", "price", "type"], [1, RATE], [*at_half_the_yield(3), "bond"]],
    ],
)
def test_prices_that_look_like_discount_factors_are_used_where_the_table_shows_bonds(quotes):
    assert call("S2_SMITH_WILSON", quotes, RATE)[2][1] == pytest.approx(RATE)


@pytest.mark.parametrize(
    ("heading", "bonds", "instrument"),
    [
        ("coupon", [[2, 0.025, None], [40, 0.005, 0.42]], "bond"),
        ("rate", [[2, 0.025, None], [40, 0.005, 0.5]], "bond"),
        ("rate", [[1, 0.01, 0.98], [3, 0.01, 0.95], [5, 0.01, 0.92]], "bond"),
    ],
)
def test_a_price_near_its_coupon_in_percent_is_used_as_it_is_for_a_nominal_of_100(heading, bonds, instrument):
    header = ["maturity", heading, "price"]
    for_100 = [[maturity, coupon, price and 100 * price] for maturity, coupon, price in bonds]
    found, expected = (
        np.array(call("S2_SMITH_WILSON", [header, *rows], RATE, instrument)) for rows in (bonds, for_100)
    )
    assert found == pytest.approx(expected)


def test_a_row_marked_swap_among_zero_rates_is_a_swap():
    marked, blank = (
        [["maturity", "rate", "instrument"], [1, 0.01, first], [2, 0.05, "swap"]] for first in ("zero", None)
    )
    assert call("S2_SMITH_WILSON", blank, RATE, "zero") == call("S2_SMITH_WILSON", marked, RATE, "zero")
    assert call("S2_SMITH_WILSON", blank, RATE, "zero")[1][1] == pytest.approx((1.05 / (1 - 0.05 / 1.01)) ** 0.5 - 1)


@pytest.mark.parametrize("period", ["6M", "Semi", "S/A"])
def test_coupons_may_be_given_as_their_period(period):
    quotes = [["maturity", "rate", "coupons"], [5, 0.05, period]]
    assert call("S2_SMITH_WILSON", quotes, RATE) == call("S2_SMITH_WILSON", [quotes[0], [5, 0.05, 2]], RATE)


def test_a_vendors_last_price_of_a_bond_is_used():
    bonds = [["maturity", "rate", "PX_LAST"], [1, 0.01, 0.98], [5, 0.01, 0.95]]
    assert call("S2_SMITH_WILSON", bonds, 0.033, "bond")[0][1] == pytest.approx(1.01 / 0.98 - 1)


@pytest.mark.parametrize(
    ("name", "table", "message"),
    [
        ("S2_SMITH_WILSON", CLEAN, "third column has no heading"),
        ("S2_SMITH_WILSON", [["maturity", "rate", "price"], [1, 0.02, 0.99], [2, 0.02, 98]], "others are for 100"),
        ("S2_SMITH_WILSON", [["maturity", "rate", "Ask price"], [1, 0.02, 99]], "looks like price"),
        ("S2_SMITH_WILSON", [["maturity", "rate", "type"], [1, 0.02, "depost"], [2, 0.02, "swap"]], "is not one of"),
        ("S2_SMITH_WILSON", [["maturity", "rate", "type"], [1, 0.02, "FRA"], [2, 0.02, "swap"]], "at a later date"),
        ("S2_SMITH_WILSON", [["maturity", "rate", "type"], [1, 0.02, "cap"], [2, 0.02, "swap"]], "is not one of"),
        ("S2_DISCOUNT", [["maturity", "rate", "price"], *CLEAN], "price at 0.75 years is not that of a zero rate"),
        ("S2_SMITH_WILSON", [["maturity", "rate", "coupons"], [1, 0.02, "2x"]], "is not a number"),
        ("S2_SMITH_WILSON", [["maturity", "rate", "type"], [1, 0.02, "T-bill"], [2, 0.02, "swap"]], "is not one of"),
        ("S2_SMITH_WILSON", [["maturity", "rate", "instrument"], [1, 0.02, "x"], [2, 0.02, "swap"]], "is not one of"),
        ("S2_DISCOUNT", [["maturity", "rate", "price"], [20, 0.028, 0.52]], "is not that of a zero rate"),
        ("S2_SMITH_WILSON", [["maturity", "rate", "type"], [1, 0.2, "cap"], [2, 0.2, "cap"]], "is not one of"),
        ("S2_SMITH_WILSON", [["maturity", "rate", "price"], [1, RATE, None], at_half_the_yield(3)], "could be bonds"),
        ("S2_SMITH_WILSON", [["maturity", "rate", "price"], *([t, 0.03, 1.027**-t] for t in (1, 5))], "could be bonds"),
        ("S2_DISCOUNT", MIXED, "where spot rates are needed"),
    ],
)
def test_a_column_that_cannot_be_used_is_refused(name, table, message):
    with pytest.raises(InputError, match=message):
        call(name, table, 0.033)
