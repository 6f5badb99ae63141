"""The coupon periods of many lines, end to end."""

from typing import NamedTuple

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.assets.payments_kernel import coupon_periods

_ROUNDING = 1e-9


class Periods(NamedTuple):
    lines: Integers
    """The line to which each belongs."""
    later: Integers
    """How many of that line's periods follow it."""
    starts: Floats
    """That of the running period is in the past."""
    ends: Floats

    @property
    def lengths(self) -> Floats:
        return self.ends - self.starts


def periods_until(rows: Integers, starts: Floats, ends: Floats, coupons: Floats) -> Periods:
    """Counted back from each line's end. A line that has yet to start may have a short first period.

    All arguments have an entry for each of `rows`.
    """
    counts = np.maximum(np.ceil((ends - starts) * coupons - _ROUNDING), 0).astype(np.int64)
    return Periods(rows.repeat(counts), *coupon_periods(counts, starts, ends, coupons))


def periods_until_call(rows: Integers, calls: Floats, maturities: Floats, coupons: Floats) -> Periods:
    """Counted back from the maturity. A call between two coupon dates cuts its period short."""
    periods_after = np.floor((maturities - calls) * coupons + _ROUNDING)
    next_coupons = maturities - periods_after / coupons
    periods = periods_until(rows, np.zeros(rows.size), next_coupons, coupons)
    is_last = periods.later == 0
    has_periods = next_coupons * coupons > _ROUNDING
    periods.ends[is_last] = calls[has_periods]
    return periods
