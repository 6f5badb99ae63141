"""The growth of investment funds along scenarios, which are the vector lanes: `i` is the scenario."""

from typing import NamedTuple

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.simulation.compiled import kernel, lane, step


class YearEnds(NamedTuple):
    """By year end and scenario."""

    equity: Floats
    real_estate: Floats
    zero_coupons: Floats
    """With the term in between: one year, then those at which bonds are sold, then those at which they are bought."""


class Shares(NamedTuple):
    """By fund. `terms` are places among those at which bonds are sold."""

    equity: Floats
    real_estate: Floats
    bonds: Floats
    terms: Integers


class _Returns(NamedTuple):
    """Of one year, by scenario: the growth of cash, and what each other class earns over it."""

    cash: Floats
    equity: Floats
    real_estate: Floats
    bonds: Floats
    """By term and scenario."""


@step
def _excess(before: Floats, after: Floats, cash: Floats, excess: Floats) -> None:
    for i in range(excess.size):
        excess[i] = after[i] / before[i] - cash[i]


@step
def _read_returns(market: YearEnds, year: int, returns: _Returns) -> None:
    opening_prices = market.zero_coupons[year - 1]
    closing_prices = market.zero_coupons[year]
    one_year_price = opening_prices[0]
    cash = returns.cash
    for i in range(cash.size):
        cash[i] = 1 / one_year_price[i]
    _excess(market.equity[year - 1], market.equity[year], cash, returns.equity)
    _excess(market.real_estate[year - 1], market.real_estate[year], cash, returns.real_estate)
    terms = len(returns.bonds)
    for term in range(terms):
        _excess(opening_prices[1 + terms + term], closing_prices[1 + term], cash, returns.bonds[term])


@lane
def _grow(returns: _Returns, shares: Shares, fund: int, before: Floats, after: Floats) -> None:
    cash, equity, real_estate = returns.cash, returns.equity, returns.real_estate
    bonds = returns.bonds[shares.terms[fund]]
    in_bonds, in_equity, in_property = shares.bonds[fund], shares.equity[fund], shares.real_estate[fund]
    for i in range(after.size):
        after[i] = before[i] * (cash[i] + in_bonds * bonds[i] + in_equity * equity[i] + in_property * real_estate[i])


@kernel
def growth(market: YearEnds, shares: Shares, compounded: bool) -> Floats:
    """By fund, year end and scenario: since the start if it is compounded, and otherwise over that year."""
    dates, terms, scenarios = market.zero_coupons.shape
    returns = _Returns(np.empty(scenarios), np.empty(scenarios), np.empty(scenarios), np.empty((terms // 2, scenarios)))
    grown = np.empty((shares.terms.size, dates, scenarios))
    grown[:, 0] = 1.0
    for year in range(1, dates):
        _read_returns(market, year, returns)
        for fund in range(len(grown)):
            _grow(returns, shares, fund, grown[fund, year - 1 if compounded else 0], grown[fund, year])
    return grown
