"""How an investment fund moves in the scenarios, as in docs/investment-funds.md."""

from dataclasses import replace
from math import ceil

import numpy as np

from tests.twins.standard_formula import debt, derivatives

LONGEST_DURATION = 30
STEP = 1e-5


def shifted(rates, move):
    foreign = {currency: curve.plus(move) for currency, curve in rates.foreign.items()}
    return replace(rates, basic=rates.basic.plus(move), foreign=foreign)


def slope(value_at):
    return (value_at(STEP) - value_at(-STEP)) / (2 * STEP)


def rate_exposure(line, sheet):
    """The fall in value for a rise in all rates. A line keeps today's duration, on what a shock leaves of it."""
    today = sheet.today
    if line.kind in debt.DEBT:
        fall = -slope(lambda move: debt.price(line, today.of(line.currency).plus(move), line.spread))
        return fall * sheet.worth[line.id] / line.market_value
    if line.kind not in derivatives.DERIVATIVES:
        return 0
    fall = -slope(lambda move: derivatives.price(line, shifted(today, move), today))
    exchange = sheet.exchange_rates.get(line.currency, 1)
    if line.kind == "currency_forward":
        return fall - (exchange - 1) * slope(lambda move: derivatives.foreign_leg(line, shifted(today, move)))
    return fall * exchange * sheet.share_prices.get(line.id, 1)


def equity_exposure(line, sheet):
    if line.kind not in derivatives.ON_SHARES:
        return sheet.worth[line.id] if line.kind == "equity" else 0
    shares = sheet.share_prices.get(line.id, 1)
    delta = slope(lambda move: derivatives.price(line, sheet.rates, sheet.today, shares * (1 + move)))
    return delta * sheet.exchange_rates.get(line.currency, 1)


def mix_index(lines, sheet, market):
    """By date and scenario, from 1: a constant mix of equity, property, one zero-coupon bond, and cash."""
    value = sum(sheet.worth[line.id] for line in lines)
    to_rates = sum(rate_exposure(line, sheet) for line in lines)
    in_debt = sum(sheet.worth[line.id] for line in lines if line.kind in debt.DEBT)
    duration = abs(to_rates) / in_debt if in_debt > 0 else 0
    term = min(max(1, ceil(round(duration, 5))), LONGEST_DURATION)

    cash = 1 / market.zero_coupons[:-1, 1]
    holdings = [
        (sum(equity_exposure(line, sheet) for line in lines), market.equity[1:] / market.equity[:-1]),
        (
            sum(sheet.worth[line.id] for line in lines if line.kind == "property"),
            market.real_estate[1:] / market.real_estate[:-1],
        ),
        (to_rates / term, market.zero_coupons[1:, term] / market.zero_coupons[:-1, term + 1]),
    ]
    growth = cash + sum(amount / value * (grown - cash) for amount, grown in holdings)
    return np.vstack([np.ones_like(cash[0]), growth.cumprod(axis=0)])
