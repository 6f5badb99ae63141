"""A bond's years to maturity, from its dates."""

from datetime import date
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bestimate.arrays import Floats, Integers

Dates = NDArray[Any]


def _months_before(days: Dates, months: Integers) -> Dates:
    """The same day of the month, or the last day of a shorter one."""
    month = days.astype("datetime64[M]")
    earlier = month - months
    last_day = (earlier + 1).astype("datetime64[D]") - 1
    moved: Dates = np.minimum(earlier.astype("datetime64[D]") + (days - month), last_day)
    return moved


def years_to_maturity(maturities: Dates, coupons: Floats, on: date) -> Floats:
    """Whole coupon periods, and the actual days to the next coupon over those of its period. NaN without a date.

    So the coupons that are counted are exactly those whose dates are still to come.
    """
    today = np.datetime64(on)
    is_dated = ~np.isnat(maturities)
    maturities = np.where(is_dated, maturities, today)
    period = np.where(12 % coupons == 0, 12 // coupons, 12).astype(np.int64)
    months_left = (maturities.astype("datetime64[M]") - today.astype("datetime64[M]")).astype(np.int64)
    whole_periods = months_left // period
    whole_periods -= _months_before(maturities, whole_periods * period) <= today
    next_coupon = _months_before(maturities, whole_periods * period)
    last_coupon = _months_before(maturities, (whole_periods + 1) * period)
    periods = whole_periods + (next_coupon - today) / (next_coupon - last_coupon)
    return np.where(is_dated, periods * period / 12, np.nan)
