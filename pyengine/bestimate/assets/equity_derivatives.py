"""Futures and European options on shares, by Black's formula. The shares' payouts are taken to be reinvested."""

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.assets.holdings import Holdings
from bestimate.assets.rates import Rates, YearsMove
from bestimate.economy.option_formulas import Optionlets

_USUAL_VOLATILITY = 0.2
HIGHEST_VOLATILITY = 3.0
_LEAST_PRICE = 1e-12
"""Of shares that have lost everything, so that their logarithm exists."""


def _options(shares: Floats, strikes: Floats, expiries: Floats, signs: Floats) -> Optionlets:
    """`strikes` are discounted, so that no other rate is needed."""
    return Optionlets(shares, strikes, expiries, np.ones(shares.size), signs, np.arange(shares.size), kind="black")


def _prices(shares: Floats, strikes: Floats, expiries: Floats, signs: Floats, volatilities: Floats) -> Floats:
    """A future has the sign 0."""
    prices = shares - strikes
    options = np.flatnonzero(signs)
    if options.size:
        priced = _options(shares[options], strikes[options], expiries[options], signs[options])
        prices[options] = priced.prices_and_vegas(volatilities[options])[0]
    return prices


def _discounts(lines: Holdings, rows: Integers, rates: Rates) -> Floats:
    return rates.discounts(lines.currency, rows, lines.maturity[rows])


def _model_values(lines: Holdings, rows: Integers, rates: Rates) -> Floats:
    strikes = lines.strike[rows] * _discounts(lines, rows, rates)
    prices = _prices(np.ones(rows.size), strikes, lines.maturity[rows], lines.sign[rows], lines.volatility[rows])
    return lines.nominal[rows] * prices


def tied(lines: Holdings, rows: Integers, rates: Rates) -> Holdings:
    """The market value gives a future its strike, and an option its volatility, where those are missing."""
    prices = lines.market_value / np.where(lines.nominal == 0, np.inf, lines.nominal)
    futures = rows[np.isnan(lines.strike[rows])]
    lines = lines.with_rows(futures, strike=(1 - prices[futures]) / _discounts(lines, futures, rates))

    options = rows[(lines.sign[rows] != 0) & np.isnan(lines.volatility[rows])]
    if options.size:
        strikes = lines.strike[options] * _discounts(lines, options, rates)
        unknown = _options(np.ones(options.size), strikes, lines.maturity[options], lines.sign[options])
        implied = unknown.implied(np.maximum(prices[options], 0.0), np.full(options.size, _USUAL_VOLATILITY))
        lines = lines.with_rows(options, volatility=np.minimum(implied, HIGHEST_VOLATILITY))
    return lines.tied_to(rows, _model_values(lines, rows, rates))


def values(lines: Holdings, rows: Integers, rates: Rates) -> Floats:
    return _model_values(lines, rows, rates) + lines.basis[rows]


def after_fall(lines: Holdings, rows: Integers, falls: Floats) -> Holdings:
    """Once the shares under these rows have lost that part of their price."""
    left = np.maximum(1 - falls, _LEAST_PRICE)
    moved = lines.with_rows(rows, nominal=lines.nominal[rows] * left, strike=lines.strike[rows] / left)
    return moved.with_rows(rows, market_value=values(moved, rows, lines.priced_on))


def after_a_year(lines: Holdings, index: Floats, move: YearsMove) -> Floats:
    """By scenario, what these lines are worth in a year, in today's money. `index` is the shares' value likewise.

    One that expires sooner meets only its own part of the year's move, unless it is a future that is rolled.
    """
    rows = np.arange(len(lines))
    lasts_the_year = lines.is_rolled & (lines.sign == 0)
    share_of_move = np.where(lasts_the_year, 1.0, np.sqrt(np.minimum(lines.maturity, 1.0)))
    shares = np.maximum(1 + share_of_move[:, None] * (index - 1), _LEAST_PRICE)
    strikes = (lines.strike * _discounts(lines, rows, lines.priced_on))[:, None] * move(lines.maturity)
    by_line = (np.maximum(lines.maturity - 1, 0.0), lines.sign, lines.volatility)
    prices = _prices(shares.ravel(), strikes.ravel(), *(column.repeat(index.size) for column in by_line))
    total: Floats = np.einsum("l,ls->s", lines.nominal, prices.reshape(shares.shape)) + lines.basis.sum()
    return total
