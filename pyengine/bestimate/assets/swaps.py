"""Swaps and currency forwards. Each leg is a riskless bond or floater in its own currency, bought or issued."""

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.assets.holdings import Holdings
from bestimate.assets.payments import payments_of
from bestimate.assets.rates import Rates


def _prices(lines: Holdings, rows: Integers, rates: Rates) -> Floats:
    return payments_of(lines, rows, rates).values(np.zeros(len(lines)))[rows]


def tied(lines: Holdings, rows: Integers, rates: Rates) -> Holdings:
    """Each leg takes its own value, and the first leg what the contract's market value has over them.

    A forward's first leg comes without a nominal, and gets the one that leaves nothing over.
    """
    prices = _prices(lines, rows, rates)
    nominals = lines.nominal[rows]
    leg_values = np.nan_to_num(nominals * prices)
    is_first = ~lines.is_later_leg[rows]
    contracts = is_first.cumsum() - 1
    surplus = np.nan_to_num(np.bincount(contracts, lines.market_value[rows] - leg_values))[contracts] * is_first
    is_solved = np.isnan(nominals)
    return lines.with_rows(
        rows,
        nominal=np.where(is_solved, surplus / np.where(is_solved, prices, 1.0), nominals),
        basis=np.where(is_solved, 0.0, surplus),
        market_value=leg_values + surplus,
    )


def values(lines: Holdings, rows: Integers, rates: Rates) -> Floats:
    return lines.nominal[rows] * _prices(lines, rows, rates) + lines.basis[rows]
