"""Bonds, floaters, loans and securitisations: their payments, prices and durations, as in docs/assets.md."""

from dataclasses import replace
from math import ceil, floor

import numpy as np

from tests.twins.standard_formula.rates import solve_rate

DEBT = ("bond", "floating_rate_note", "loan", "term_deposit", "mortgage", "securitisation")
PERPETUAL_YEARS = 150
ROUNDING = 1e-9


def payment_times(maturity, coupons, start=0):
    """Counted back from the maturity, and given in the order in which they fall."""
    periods = np.arange(ceil((maturity - start) * coupons - ROUNDING))
    return maturity - periods[::-1] / coupons


def forward_rates(curve, starts, ends):
    return (curve.discount(starts) / curve.discount(ends) - 1) / (ends - starts)


def capital_owed(line, periods):
    """The share of the nominal that is owed during each period."""
    left = np.arange(periods, 0, -1)
    if line.repayment == "bullet":
        return np.ones(periods)
    if line.repayment == "linear" or not line.coupon:
        return left / periods
    annuities = 1 - (1 + line.coupon / line.coupons) ** -left
    return annuities / annuities[0]


def floats_now(line):
    """A margin makes a callable fixed bond float only after its call."""
    return line.kind == "floating_rate_note" or (line.margin is not None and not floats_later(line))


def floats_later(line):
    return line.kind == "bond" and line.margin is not None and line.call is not None


def endings(line):
    """Whether the line is called, for each choice that its issuer has."""
    return (False,) if line.call is None or line.call_is_set_aside else (False, True)


def last_date(line, called):
    if called:
        return line.call
    if line.maturity is None:
        in_step_with = line.call or 0
        return in_step_with + floor((PERPETUAL_YEARS - in_step_with) * line.coupons) / line.coupons
    return line.maturity


def payments(line, curve, called=False):
    """Times and amounts. A call ends the period in which it falls, and pays what has accrued."""
    times = payment_times(last_date(line, called=False), line.coupons)
    starts = times - 1 / line.coupons
    if called:
        starts = starts[starts < line.call - ROUNDING]
        times = np.append(times[: len(starts) - 1], line.call)
    rates = np.full(len(times), float(line.coupon))
    if line.margin is not None:
        floating = starts > (ROUNDING if floats_now(line) else line.call - ROUNDING)
        rates[floating] = forward_rates(curve, starts[floating], times[floating]) + line.margin
    owed = capital_owed(line, len(times))
    repaid = (owed - np.append(owed[1:], 0)) * (line.call_price if called else 1)
    return times, line.nominal * (owed * rates * (times - starts) + repaid)


def value_to(line, curve, spread, called):
    times, amounts = payments(line, curve, called)
    return amounts @ (1 + curve.spot(times) + spread) ** -times


def duration_to(line, curve, spread, called):
    """The relative fall in value for each unit of spread."""
    times, amounts = payments(line, curve, called)
    growth = 1 + curve.spot(times) + spread
    return (times * amounts) @ growth ** -(times + 1) / value_to(line, curve, spread, called)


def values_by_ending(line, curve, spread):
    return {called: value_to(line, curve, spread, called) for called in endings(line)}


def price(line, curve, spread):
    """To worst."""
    return min(values_by_ending(line, curve, spread).values())


def as_zero_coupon(line, curve):
    """A bond that has only a modified duration, and so no spread."""
    maturity = line.duration
    for _ in range(50):
        maturity = line.duration * (1 + curve.spot(maturity))
    return replace(line, maturity=maturity, coupon=0, nominal=line.market_value / curve.discount(maturity))


def tied_to_market(line, curve):
    """With its running coupon, and with both a market value and the spread that gives it."""
    if line.nominal is None:
        line = as_zero_coupon(line, curve)
    if line.coupon is None:
        line = replace(line, coupon=forward_rates(curve, 0, 1 / line.coupons) + line.margin)
    if line.market_value is None:
        return replace(line, market_value=price(line, curve, line.spread))
    if line.call is not None:
        to_end = solve_rate(lambda spread: value_to(line, curve, spread, called=False), line.market_value)
        most = value_to(line, curve, min(0, to_end - 0.01), called=True)
        line = replace(line, call_is_set_aside=line.market_value > most)
    return replace(line, spread=solve_rate(lambda spread: price(line, curve, spread), line.market_value))
