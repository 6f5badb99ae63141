"""Floating coupons: the forward rate of their period on the currency's curve, plus the margin."""

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.assets.holdings import Holdings
from bestimate.assets.periods import Periods
from bestimate.assets.rates import Rates

AFTER_TODAY = 1e-6
"""A floater's `fixed_until`: the coupon of a period that starts today is already set."""


def floating_periods(lines: Holdings, periods: Periods) -> Integers:
    return np.flatnonzero(periods.starts > (lines.fixed_until - AFTER_TODAY / 2).take(periods.lines))


def forward_growth(lines: Holdings, rates: Rates, owners: Integers, starts: Floats, ends: Floats) -> Floats:
    """What 1 at each start is worth at each end."""
    currencies = lines.currency
    return np.exp(rates.log_discounts(currencies, owners, starts) - rates.log_discounts(currencies, owners, ends))


def with_current_coupons(lines: Holdings, rates: Rates) -> Holdings:
    """A floater whose running coupon is not given is taken to have fixed it on today's curve."""
    rows = np.flatnonzero(np.isnan(lines.coupon) & np.isfinite(lines.fixed_until))
    if not rows.size:
        return lines
    lengths = 1 / lines.coupons[rows]
    rate = (forward_growth(lines, rates, rows, np.zeros(rows.size), lengths) - 1) / lengths
    return lines.with_rows(rows, coupon=rate + lines.margin[rows])
