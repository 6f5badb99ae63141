"""What a euro fund's own derivatives pay in its scenarios, as in docs/euro-fund.md."""

from math import ceil
from types import SimpleNamespace

import numpy as np
from scipy.optimize import brentq

from tests.twins.fund import whole_terms
from tests.twins.standard_formula.derivatives import ON_SHARES, black, foreign_leg
from tests.twins.standard_formula.fund_bonds import DATES, exchange_rates, floating_flows, last_years_rates


def fading(a, years):
    return (1 - np.exp(-a * years)) / a


def swaption_price(expiry, tenor, strike, is_payer, sheet):
    """In Hull and White's model, as options on each of the swap's payments (Jamshidian)."""
    settings = sheet.insurer.settings
    years = np.arange(1, tenor + 1)
    amounts = strike + (years == tenor)
    to_expiry, to_payments = sheet.curve.discount(expiry), sheet.curve.discount(expiry + years)
    if expiry == 0:
        return max(0, (1 - amounts @ to_payments) * (1 if is_payer else -1))
    deviations = settings.hw_sigma * fading(settings.hw_a, years) * np.sqrt(fading(2 * settings.hw_a, expiry))

    def prices(draw):
        return to_payments / to_expiry * np.exp(-deviations * draw - deviations**2 / 2)

    at_the_money = prices(brentq(lambda draw: amounts @ prices(draw) - 1, -100, 100, xtol=1e-14))
    return amounts @ black(to_payments, at_the_money * to_expiry, deviations, "put" if is_payer else "call")


def swaption_payoff(expiry, tenor, strike, is_payer, market):
    prices = market.zero_coupons[expiry, 1 : tenor + 1]
    return np.maximum(0, (1 - prices[-1] - strike * prices.sum(axis=0)) * (1 if is_payer else -1))


def equity_deviation(years, settings):
    """Of the logarithm of the index, whose shocks are independent of those of rates."""
    a = settings.hw_a
    from_rates = (settings.hw_sigma / a) ** 2 * (years - 2 * fading(a, years) + fading(2 * a, years))
    return np.sqrt(settings.equity_volatility**2 * years + from_rates)


def last_year(line):
    if line.kind == "swaption":
        return max(1, round(line.start))
    return max(1, round(line.maturity) if line.kind in ON_SHARES else ceil(line.maturity))


class Hedges:
    """By date: `fixed` flows, repayments of `floating` capital, and by scenario what `options` pay.

    Each method adds one contract, and gives the scenarios' own price of it.
    """

    def __init__(self, sheet, market):
        self.sheet = sheet
        self.market = market
        self.horizon = sheet.insurer.settings.horizon
        self.discounts = sheet.curve.discount(np.arange(DATES))
        self.fixed, self.floating = np.zeros((2, DATES))
        self.options = np.zeros_like(market.deflator)

    def nominal(self, line):
        return line.nominal * self.sheet.exchange_rates.get(line.currency, 1)

    def pay(self, years, amounts):
        self.fixed[years] += amounts
        return np.sum(amounts * self.discounts[years])

    def bond(self, face, coupon, term, currency):
        years = np.arange(1, term + 1)
        return self.pay(years, face * (coupon + (years == term)) * exchange_rates(currency, self.sheet, years))

    def interest_swap(self, line):
        """One that starts later is a swap to its end, less a swap to its start."""
        received = self.nominal(line) * (1 if line.side == "receiver" else -1)
        parts = whole_terms(line.maturity)
        parts += [(term, -part) for term, part in whole_terms(line.start)] if line.start else []
        price = 0
        for term, part in parts:
            face = part * received
            self.floating[term] -= face
            price += self.bond(face, line.coupon, term, line.currency) - face
            price += self.pay(np.arange(1, term + 1), -face * (line.margin or 0))
        return price

    def currency_forward(self, line):
        today = self.sheet.today
        euros = (line.market_value - foreign_leg(line, today)) / today.basic.discount(line.maturity)
        legs = ((self.nominal(line), line.currency), (euros, "EUR"))
        parts = whole_terms(line.maturity)
        return sum(self.bond(part * face, 0, term, currency) for term, part in parts for face, currency in legs)

    def cap_or_floor(self, line):
        rates = last_years_rates(self.market)
        is_cap = line.kind == "cap"
        price = 0
        for year in range(1, self.horizon + 1):
            covered = line.nominal * max(0, min(line.maturity, year) - max(line.start or 0, year - 1))
            self.options[year] += covered * np.maximum(0, (rates[year] - line.strike) * (1 if is_cap else -1))
            price += covered * swaption_price(year - 1, 1, line.strike, is_cap, self.sheet)
        return price

    def swaption(self, line):
        terms = (last_year(line), max(1, round(line.maturity - line.start)), line.strike, line.side == "payer")
        self.options[last_year(line)] += line.nominal * swaption_payoff(*terms, self.market)
        return line.nominal * swaption_price(*terms, self.sheet)

    def on_shares(self, line):
        year = last_year(line)
        shares = self.sheet.share_prices.get(line.id, 1)
        index = shares * self.market.equity[year]
        if line.kind == "equity_future":
            strike = (1 - line.market_value / line.nominal) / self.sheet.today.of(line.currency).discount(line.maturity)
            payoff, price = index - strike, shares - strike * self.discounts[year]
        else:
            payoff = np.maximum(0, (index - line.strike) * (1 if line.side == "call" else -1))
            deviation = equity_deviation(year, self.sheet.insurer.settings)
            price = black(shares, line.strike * self.discounts[year], deviation, line.side)
        self.options[year] += self.nominal(line) * payoff
        return self.nominal(line) * price

    def add(self, line):
        """What the market value has over the scenarios' price is paid evenly."""
        expires_in_time = last_year(line) <= self.horizon
        price = 0
        if line.kind == "interest_swap":
            price = self.interest_swap(line)
        elif line.kind == "currency_forward":
            price = self.currency_forward(line)
        elif line.kind in ("cap", "floor") and line.currency == "EUR":
            price = self.cap_or_floor(line)
        elif line.kind == "swaption" and line.currency == "EUR" and expires_in_time:
            price = self.swaption(line)
        elif line.kind in ON_SHARES and expires_in_time:
            price = self.on_shares(line)
        years = np.arange(1, last_year(line) + 1)
        self.pay(years, (self.sheet.worth[line.id] - price) / self.discounts[years].sum())


def hedges(lines, sheet, market):
    """In the form that `tests.twins.fund` takes."""
    pool = Hedges(sheet, market)
    for line in lines:
        pool.add(line)
    dates = np.arange(pool.horizon + 1)
    paid, left = floating_flows(pool.floating, market)
    prices = market.zero_coupons[-1, 1 : DATES - pool.horizon]
    return SimpleNamespace(
        flows=pool.fixed[dates, None] + paid + pool.options,
        book=sum(line.book * np.maximum(0, 1 - dates / last_year(line)) for line in lines),
        closing_value=left[-1] + pool.fixed[len(dates) : len(dates) + len(prices)] @ prices,
    )
