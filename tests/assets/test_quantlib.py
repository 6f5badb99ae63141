"""Each line's value, and its loss when rates move, against QuantLib's instruments.

Both sides count 30/360 on a calendar without holidays, so that a term of whole months is the same number of years.
"""

from functools import partial

import numpy as np
import pytest

from bestimate.excel import call
from tests.assets.cases import by_line, table, valued
from tests.twins.standard_formula.rates import Curve, lowered_2016, raised_2016

ql = pytest.importorskip("QuantLib")

TODAY = ql.Date(15, 1, 2026)
DAYS = ql.Thirty360(ql.Thirty360.BondBasis)
CALENDAR = ql.NullCalendar()
NOMINAL = 1000
TOLERANCE = 1e-8
YEARS = np.arange(1.0, 151)
EURO_CURVES = {
    "rising": Curve(YEARS, 0.036 - 0.018 * np.exp(-YEARS / 7)),
    "negative at first": Curve(YEARS, 0.015 - 0.024 * np.exp(-YEARS / 9)),
}
DOLLAR_CURVE = Curve(YEARS, 0.037 + 0.014 * np.exp(-YEARS / 4))
SHOCKS = {"interest_up": raised_2016, "interest_down": lowered_2016}


def date(years):
    return TODAY + ql.Period(round(12 * years), ql.Months)


def term_structure(curve):
    """With a constant forward between whole years."""
    return ql.DiscountCurve([TODAY, *map(date, YEARS)], [1, *(1 + curve.spots) ** -YEARS], DAYS)


def rows_of(curve):
    return np.column_stack([curve.maturities, curve.spots]).tolist()


def quote(value):
    return ql.QuoteHandle(ql.SimpleQuote(value))


class Market:
    """The curves that QuantLib's instruments watch, and the cases that have the same ones."""

    def __init__(self, euro_curve, folder):
        self.folder = folder
        self.curves = {"EUR": euro_curve, "USD": DOLLAR_CURVE}
        self.handles = {currency: ql.RelinkableYieldTermStructureHandle() for currency in self.curves}
        self.euro = self.handles["EUR"]
        self.indices = 0
        self.move(lambda curve: curve)

    def move(self, shock):
        for currency, curve in self.curves.items():
            self.handles[currency].linkTo(term_structure(shock(curve)))

    def after(self, shock, price):
        self.move(shock)
        value = price()
        self.move(lambda curve: curve)
        return value

    def index(self, coupons, dates, currency="EUR", fixing=None):
        """A period that has begun is fixed: by default at today's rate for one period."""
        self.indices += 1
        handle = self.handles[currency]
        tenor = ql.Period(12 // coupons, ql.Months)
        index = ql.IborIndex(
            f"Rate{self.indices}", tenor, 0, ql.EURCurrency(), CALENDAR, ql.Unadjusted, False, DAYS, handle
        )
        if dates[0] <= TODAY:
            index.addFixing(dates[0], coupons * (1 / handle.discount(1 / coupons) - 1) if fixing is None else fixing)
        return index

    def lines(self, rows):
        given = {"regime": 2016, "round_curve": False}
        euros = table(*({"maturity": year, "rate": rate} for year, rate in rows_of(self.curves["EUR"])))
        dollars = table(*({"currency": "USD", "maturity": year, "rate": rate} for year, rate in rows_of(DOLLAR_CURVE)))
        assets = table(*({"id": f"L{at}", "nominal": NOMINAL} | row for at, row in enumerate(rows)))
        return by_line(valued(self.folder, assets, given, curve=euros, foreign_curves=dollars))

    def check(self, priced):
        """Each pair is a row of assets and QuantLib's price of it. The lines come back, for further checks."""
        lines = self.lines([row for row, _ in priced])
        for at, (row, price) in enumerate(priced):
            expected = {"market_value": price()}
            expected |= {name: price() - self.after(shock, price) for name, shock in SHOCKS.items()}
            found = lines.loc[f"L{at}", list(expected)].to_dict()
            assert found == pytest.approx(expected, rel=0, abs=TOLERANCE * NOMINAL), row
        return lines


@pytest.fixture(params=EURO_CURVES)
def market(request, tmp_path):
    with ql.SavedSettings():
        ql.Settings.instance().evaluationDate = TODAY
        yield Market(EURO_CURVES[request.param], tmp_path)
        ql.IndexManager.instance().clearHistories()


def schedule(maturity, coupons, start=0):
    """Counted back from the maturity. A running period is whole, and the first one after a later start may be short."""
    first = start or maturity - np.ceil(maturity * coupons - 1e-9) / coupons
    tenor = ql.Period(12 // coupons, ql.Months)
    return ql.Schedule(
        date(first), date(maturity), tenor, CALENDAR, ql.Unadjusted, ql.Unadjusted, ql.DateGeneration.Backward, False
    )


def at_spread(bond, handle, spread):
    curve = ql.ZeroSpreadedTermStructure(handle, quote(spread), ql.Compounded, ql.Annual)
    bond.setPricingEngine(ql.DiscountingBondEngine(ql.YieldTermStructureHandle(curve)))
    return bond.NPV()


def fixed_bond(maturity, coupon, coupons):
    return ql.FixedRateBond(0, NOMINAL, schedule(maturity, coupons), [coupon], DAYS)


def floater(market, maturity, coupon, coupons, margin, currency="EUR"):
    dates = schedule(maturity, coupons)
    index = market.index(coupons, dates, currency, None if coupon == "" else coupon - margin)
    return ql.FloatingRateBond(0, NOMINAL, dates, index, DAYS, ql.Unadjusted, 0, spreads=[margin])


def swap(market, side, maturity, rate, coupons, start=0, margin=0):
    resets = max(2, coupons)
    fixed, floating = schedule(maturity, coupons, start), schedule(maturity, resets, start)
    way = ql.Swap.Payer if side == "payer" else ql.Swap.Receiver
    contract = ql.VanillaSwap(way, NOMINAL, fixed, rate, DAYS, floating, market.index(resets, floating), margin, DAYS)
    contract.setPricingEngine(ql.DiscountingSwapEngine(market.euro))
    return contract


def slope(price, step=1e-4):
    """The modified duration, by central differences of the fourth order."""
    return (8 * (price(-step) - price(step)) - (price(-2 * step) - price(2 * step))) / (12 * step * price(0))


def given_either_way(row, price, **model):
    """The row with its spread or volatility, and the same with its market value instead."""
    return [(row | model, price), (row | {"market_value": price()}, price)]


BONDS = [(10, 0.03, 1), (7.25, 0.045, 2), (5 / 12, 0.02, 1), (28 + 7 / 12, 0.01, 4)]
FLOATERS = [(5, 0.035, 4, 0.005), (6 + 5 / 12, 0.028, 2, 0.012), (1 / 12, 0.03, 4, 0.002), (11.75, "", 1, -0.001)]


@pytest.mark.parametrize("currency", ["EUR", "USD"])
def test_fixed_bonds_move_with_the_curve_of_their_currency(market, currency):
    priced, durations = [], []
    for maturity, coupon, coupons in BONDS:
        row = {"kind": "bond", "currency": currency, "maturity": maturity, "coupon": coupon, "coupons": coupons}
        price = partial(at_spread, fixed_bond(maturity, coupon, coupons), market.handles[currency])
        priced += given_either_way(row, partial(price, 0.011), spread=0.011)
        durations += 2 * [slope(lambda shift, price=price: price(0.011 + shift))]
    assert market.check(priced)["spread_duration"].tolist() == pytest.approx(durations, abs=TOLERANCE)


@pytest.mark.parametrize("currency", ["EUR", "USD"])
def test_floaters_are_projected_again_on_each_curve(market, currency):
    priced, durations = [], []
    for maturity, coupon, coupons, margin in FLOATERS:
        row = {"kind": "floating_rate_note", "currency": currency, "maturity": maturity}
        row |= {"coupon": coupon, "coupons": coupons, "margin": margin}
        note = floater(market, maturity, coupon, coupons, margin, currency)
        price = partial(at_spread, note, market.handles[currency])
        priced += given_either_way(row, partial(price, 0.008), spread=0.008)
        durations += 2 * [slope(lambda shift, price=price: price(0.008 + shift))]
    assert market.check(priced)["spread_duration"].tolist() == pytest.approx(durations, abs=TOLERANCE)


@pytest.mark.parametrize(
    ("start", "maturity"),
    [(0, 10), (0, 7.25), (0, 1 + 1 / 12), (2, 12), (1.75, 6.75), (5 / 12, 8 + 5 / 12), (1.25, 9), (3 + 1 / 12, 9.5)],
)
def test_swaps(market, start, maturity):
    priced = []
    for side, coupons, margin in [("payer", 1, 0), ("receiver", 2, 0.003), ("payer", 4, -0.001)]:
        row = {"kind": "interest_swap", "side": side, "start": start or "", "maturity": maturity}
        row |= {"coupon": 0.027, "coupons": coupons, "margin": margin or ""}
        priced.append((row, swap(market, side, maturity, 0.027, coupons, start, margin).NPV))
    market.check(priced)


def test_currency_forwards(market):
    """Amounts are in euros, so today's exchange rate is 1."""
    priced = []
    for maturity, nominal, strike in [(0.25, -NOMINAL, 1.01), (2, NOMINAL, 0.95), (4 + 5 / 12, -NOMINAL, 0.9)]:
        dollars, euros = ql.USDCurrency(), ql.EURCurrency()
        forward = ql.FxForward(NOMINAL, dollars, strike * NOMINAL, euros, date(maturity), nominal < 0, 0, CALENDAR)
        forward.setPricingEngine(ql.DiscountingFxForwardEngine(market.handles["USD"], market.euro, quote(1)))
        row = {"kind": "currency_forward", "currency": "USD", "nominal": nominal, "maturity": maturity, "rolled": True}
        priced.append((row | {"market_value": forward.NPV()}, forward.NPV))
    market.check(priced)


@pytest.mark.parametrize(("expiry", "maturity"), [(5, 15), (0.5, 5.5), (2 + 5 / 12, 22 + 5 / 12), (1.25, 9)])
def test_swaptions_follow_bachelier(market, expiry, maturity):
    priced = []
    for side, coupons, moneyness, sign in [("payer", 1, 0.004, 1), ("receiver", 2, -0.01, 1), ("receiver", 1, 0, -1)]:
        strike = swap(market, side, maturity, 0, coupons, expiry).fairRate() + moneyness
        option = ql.Swaption(swap(market, side, maturity, strike, coupons, expiry), ql.EuropeanExercise(date(expiry)))
        option.setPricingEngine(ql.BachelierSwaptionEngine(market.euro, quote(0.0075), DAYS))
        row = {"kind": "swaption", "side": side, "start": expiry, "maturity": maturity, "strike": strike}
        row |= {"coupons": coupons, "nominal": sign * NOMINAL, "rolled": True}
        priced += given_either_way(row, lambda option=option, sign=sign: sign * option.NPV(), volatility=0.0075)
    market.check(priced)


@pytest.mark.parametrize(("start", "maturity"), [(0, 10), (0, 6 + 5 / 12), (2, 7), (1.25, 9)])
def test_caps_and_floors_follow_bachelier_without_the_caplet_that_has_fixed(market, start, maturity):
    volatility = ql.ConstantOptionletVolatility(TODAY, CALENDAR, ql.Unadjusted, 0.008, DAYS, ql.Normal)
    engine = ql.BachelierCapFloorEngine(market.euro, ql.OptionletVolatilityStructureHandle(volatility))
    priced = []
    for kind, coupons, strike in [("cap", 1, 0.03), ("cap", 4, 0.015), ("floor", 2, 0.01), ("floor", 1, 0.025)]:
        dates = schedule(maturity, coupons, start)
        leg = ql.IborLeg([NOMINAL], dates, market.index(coupons, dates), DAYS)
        option = (ql.Cap if kind == "cap" else ql.Floor)(leg if start else leg[1:], [strike])
        option.setPricingEngine(engine)
        row = {"kind": kind, "start": start or "", "maturity": maturity, "strike": strike, "coupons": coupons}
        priced += given_either_way(row, option.NPV, volatility=0.008)
    market.check(priced)


@pytest.mark.parametrize(
    ("side", "maturity", "strike", "nominal"),
    [
        ("put", 2, 0.9, NOMINAL),
        ("call", 5 / 12, 1.05, -NOMINAL),
        ("put", 7.25, 1.2, NOMINAL),
        ("call", 3, 0.8, NOMINAL),
    ],
)
def test_equity_options_follow_black_and_scholes(market, side, maturity, strike, nominal):
    shares = ql.SimpleQuote(1)
    volatility = ql.BlackVolTermStructureHandle(ql.BlackConstantVol(TODAY, CALENDAR, 0.21, DAYS))
    payoff = ql.PlainVanillaPayoff(ql.Option.Call if side == "call" else ql.Option.Put, strike)
    option = ql.VanillaOption(payoff, ql.EuropeanExercise(date(maturity)))
    process = ql.BlackScholesProcess(ql.QuoteHandle(shares), market.euro, volatility)
    option.setPricingEngine(ql.AnalyticEuropeanEngine(process))
    row = {"kind": "equity_option", "category": "type1", "side": side, "maturity": maturity, "strike": strike}
    row |= {"nominal": nominal, "rolled": True}
    lines = market.check(given_either_way(row, lambda: nominal * option.NPV(), volatility=0.21))
    before = option.NPV()
    shares.setValue(1 - 0.39)
    loss = nominal * (before - option.NPV())
    assert lines["equity_type_1"].tolist() == pytest.approx([loss, loss], rel=0, abs=TOLERANCE * NOMINAL)


def check_bond_formulas(market, bonds, maturity, coupon, *terms):
    """`bonds` has one of QuantLib's for each date at which the issuer may repay."""
    curve = rows_of(market.curves["EUR"])
    terms = (*terms, None, None)[:3]

    def price(shift=0):
        return min(at_spread(bond, market.euro, 0.009 + shift) for bond in bonds) / NOMINAL

    to_rates = slope(lambda shift: market.after(lambda curve: curve.plus(shift), price))
    found = {
        "price": call("S2_BOND_PRICE", curve, maturity, coupon, 0.009, *terms),
        "spread": call("S2_BOND_SPREAD", curve, maturity, coupon, price(), *terms),
        "to spread": call("S2_BOND_DURATION", curve, maturity, coupon, price(), *terms),
        "to rates": call("S2_BOND_DURATION", curve, maturity, coupon, price(), *terms, "rate"),
    }
    expected = {"price": price(), "spread": 0.009, "to spread": slope(price), "to rates": to_rates}
    assert found == pytest.approx(expected, rel=0, abs=TOLERANCE)


@pytest.mark.parametrize("terms", BONDS)
def test_the_formulas_of_a_fixed_bond(market, terms):
    check_bond_formulas(market, [fixed_bond(*terms)], *terms)


@pytest.mark.parametrize("terms", FLOATERS[:3])
def test_the_formulas_of_a_floater(market, terms):
    check_bond_formulas(market, [floater(market, *terms)], *terms)


@pytest.mark.parametrize("coupon", [0.005, 0.07])
def test_the_formulas_of_a_callable_bond_are_to_worst(market, coupon):
    bonds = [fixed_bond(term, coupon, 2) for term in (4.25, 12.25)]
    check_bond_formulas(market, bonds, 12.25, coupon, 2, None, 4.25)


@pytest.mark.usefixtures("market")
@pytest.mark.parametrize("price", [0.96, 1.08])
def test_yields_are_compounded_once_a_year_and_to_worst(price):
    def yield_to(*terms):
        dirty = ql.BondPrice(100 * price, ql.BondPrice.Dirty)
        return fixed_bond(*terms).bondYield(dirty, DAYS, ql.Compounded, ql.Annual, TODAY, 1e-13)

    for maturity, coupon, coupons in BONDS:
        expected = yield_to(maturity, coupon, coupons)
        assert call("S2_BOND_YIELD", maturity, coupon, price, coupons) == pytest.approx(expected, abs=TOLERANCE)
    to_worst = min(yield_to(term, 0.04, 2) for term in (4.25, 12.25))
    assert call("S2_BOND_YIELD", 12.25, 0.04, price, 2, 4.25) == pytest.approx(to_worst, abs=TOLERANCE)
