"""The prices of derivatives, as in docs/assets.md.

Each pricer takes a line, the `Rates` of a shock, today's `Rates`, and the level of shares, which is 1 today.
"""

from collections import defaultdict
from dataclasses import replace

import numpy as np
from scipy.optimize import brentq
from scipy.stats import norm

from tests.twins.standard_formula.debt import forward_rates, payment_times

LOSS_ON_DEFAULT = 0.6
HIGHEST_NORMAL_VOLATILITY = 0.05


def periods(line, coupons):
    """Starts and ends. The first period is cut short at the line's start."""
    start = line.start or 0
    ends = payment_times(line.maturity, coupons, start)
    return np.append(start, ends[:-1]), ends


def annuity(line, coupons, curve):
    """The value of a rate of 1. A period that is running is paid in full."""
    starts, ends = periods(line, coupons)
    lengths = ends - starts if line.start else np.full(len(ends), 1 / coupons)
    return lengths @ curve.discount(ends)


def interest_swap(line, rates, today, shares):
    curve = rates.of(line.currency)
    resets = max(2, line.coupons)
    if line.start:
        floater = curve.discount(line.start)
    else:
        fixing = forward_rates(today.of(line.currency), 0, 1 / resets)
        floater = (1 + fixing / resets) * curve.discount(payment_times(line.maturity, resets)[0])
    floater += (line.margin or 0) * annuity(line, resets, curve)
    bond = line.coupon * annuity(line, line.coupons, curve) + curve.discount(line.maturity)
    return line.nominal * (bond - floater) * (1 if line.side == "receiver" else -1)


def bachelier(gain, deviation):
    """The mean positive part of a normal variable."""
    return gain * norm.cdf(gain / deviation) + deviation * norm.pdf(gain / deviation)


def swaption(line, rates, today, shares):
    curve = rates.of(line.currency)
    level = annuity(line, line.coupons, curve)
    swap_rate = (curve.discount(line.start) - curve.discount(line.maturity)) / level
    gain = (swap_rate - line.strike) * (1 if line.side == "payer" else -1)
    return line.nominal * level * bachelier(gain, line.volatility * np.sqrt(line.start))


def cap_or_floor(line, rates, today, shares):
    curve = rates.of(line.currency)
    starts, ends = periods(line, line.coupons)
    starts, ends = starts[starts > 0], ends[starts > 0]
    gains = (forward_rates(curve, starts, ends) - line.strike) * (1 if line.kind == "cap" else -1)
    return line.nominal * ((ends - starts) * curve.discount(ends)) @ bachelier(gains, line.volatility * np.sqrt(starts))


def growth(line, currency, rates, today):
    """Of a zero-coupon that is due when the line is."""
    return rates.of(currency).discount(line.maturity) / today.of(currency).discount(line.maturity)


def foreign_leg(line, rates):
    return line.nominal * rates.of(line.currency).discount(line.maturity)


def currency_forward(line, rates, today, shares):
    return foreign_leg(line, rates) - (foreign_leg(line, today) - line.market_value) * growth(line, "EUR", rates, today)


def equity_future(line, rates, today, shares):
    return line.nominal * shares - (line.nominal - line.market_value) * growth(line, line.currency, rates, today)


def black(shares, strike, deviation, side):
    """`strike` is discounted."""
    sign = 1 if side == "call" else -1
    d = np.log(shares / strike) / deviation + deviation / 2
    return sign * (shares * norm.cdf(sign * d) - strike * norm.cdf(sign * (d - deviation)))


def equity_option(line, rates, today, shares):
    strike = line.strike * rates.of(line.currency).discount(line.maturity)
    return line.nominal * black(shares, strike, line.volatility * np.sqrt(line.maturity), line.side)


def credit_default_swap(line, rates, today, shares):
    starts, ends = periods(line, line.coupons)
    survival = np.exp(-line.spread / LOSS_ON_DEFAULT * (starts + ends) / 2)
    level = ((ends - starts) * survival) @ rates.of(line.currency).discount(ends)
    return line.nominal * (line.coupon - line.spread) * level * (1 if line.side == "seller" else -1)


PRICERS = {
    "interest_swap": interest_swap,
    "swaption": swaption,
    "cap": cap_or_floor,
    "floor": cap_or_floor,
    "currency_forward": currency_forward,
    "equity_future": equity_future,
    "equity_option": equity_option,
    "credit_default_swap": credit_default_swap,
}
DERIVATIVES = tuple(PRICERS)
ON_SHARES = ("equity_future", "equity_option")
ON_RATES = ("swaption", "cap", "floor")
IMPLIED = dict.fromkeys((*ON_RATES, "equity_option"), "volatility") | {"credit_default_swap": "spread"}


def price(line, rates, today, shares=1):
    return float(PRICERS[line.kind](line, rates, today, shares))


def tied_to_market(line, today):
    """With a market value, and with the volatility or the spread that gives it, unless that is stated too."""
    if line.market_value is None:
        return replace(line, market_value=price(line, today, today))
    name = IMPLIED.get(line.kind)
    if name is None or getattr(line, name) is not None:
        return line

    def excess(figure):
        return price(replace(line, **{name: figure}), today, today) - line.market_value

    implied = brentq(excess, 1e-9, 3, xtol=1e-16)
    return replace(line, **{name: min(implied, HIGHEST_NORMAL_VOLATILITY) if line.kind in ON_RATES else implied})


def recognised(lines, falls):
    """Article 209(2) and (3): what like contracts of under a year gain on balance counts pro rata, unless rolled."""
    alike = defaultdict(list)
    for line in lines:
        if line.kind in DERIVATIVES and line.id in falls and not line.rolled:
            years = min(1, line.start if line.kind == "swaption" else line.maturity)
            category = (line.category or "type2") if line.kind in ON_SHARES else None
            is_on_a_name = line.kind in ON_SHARES or line.kind == "credit_default_swap"
            underlying = (line.underlying or line.id) if is_on_a_name else None
            alike[years, line.kind, category, underlying, line.currency, line.fund, line.through].append(line.id)
    counted = dict(falls)
    for (years, *_), names in alike.items():
        net_gain = -sum(falls[name] for name in names)
        gainers = [name for name in names if falls[name] < 0]
        if net_gain > 0:
            for name in gainers:
                counted[name] += (1 - years) * net_gain * falls[name] / sum(falls[gainer] for gainer in gainers)
    return counted
