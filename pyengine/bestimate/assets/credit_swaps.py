"""Credit default swaps. The seller of protection holds (coupon - spread) x the annuity that lasts until default.

Default comes at the constant rate spread / (1 - recovery).
"""

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.assets.holdings import Holdings
from bestimate.assets.periods import periods_until
from bestimate.assets.rates import Rates

RECOVERY = 0.4
"""The market's convention for senior debt."""
_HIGHEST_SPREAD = 5.0
_HALVINGS = 60


class _Premiums:
    def __init__(self, lines: Holdings, rows: Integers, rates: Rates) -> None:
        periods = periods_until(np.arange(rows.size), np.zeros(rows.size), lines.maturity[rows], lines.coupons[rows])
        self._coupons = lines.coupon[rows]
        self._periods = periods
        years_of_cover = periods.ends - np.maximum(periods.starts, 0.0)
        self._values = years_of_cover * rates.discounts(lines.currency, rows[periods.lines], periods.ends)

    def prices(self, spreads: Floats) -> Floats:
        periods = self._periods
        middles = (periods.ends + np.maximum(periods.starts, 0.0)) / 2
        surviving = np.exp(-spreads[periods.lines] / (1 - RECOVERY) * middles)
        prices: Floats = (self._coupons - spreads) * np.bincount(periods.lines, self._values * surviving, spreads.size)
        return prices


def tied(lines: Holdings, rows: Integers, rates: Rates) -> Holdings:
    """A missing spread is implied by the market value, and a missing market value is the price."""
    premiums = _Premiums(lines, rows, rates)
    prices = lines.market_value[rows] / lines.nominal[rows]
    low = np.zeros(rows.size)
    high = np.full(rows.size, _HIGHEST_SPREAD)
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        is_too_low = premiums.prices(middle) > prices
        low = np.where(is_too_low, middle, low)
        high = np.where(is_too_low, high, middle)
    spreads = np.where(np.isnan(lines.spread[rows]), low, lines.spread[rows])
    return lines.with_rows(rows, spread=spreads).tied_to(rows, lines.nominal[rows] * premiums.prices(spreads))


def values(lines: Holdings, rows: Integers, rates: Rates) -> Floats:
    return lines.nominal[rows] * _Premiums(lines, rows, rates).prices(lines.spread[rows]) + lines.basis[rows]
