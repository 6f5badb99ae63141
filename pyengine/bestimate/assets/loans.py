"""How a loan is repaid: at its end, in equal parts, or by level payments of interest and capital."""

import numpy as np

from bestimate.arrays import Flags, Floats, Integers
from bestimate.assets.holdings import Holdings
from bestimate.assets.labels import among

_NO_INTEREST = 1e-9


def is_amortising(lines: Holdings) -> Flags:
    return ~among(lines.repayment, "bullet")


def outstanding(lines: Holdings, rows: Integers, years_left: Floats) -> Floats:
    """The share of today's capital that each of these amortising lines owes while so many years are left."""
    coupons = lines.coupons[rows]
    payments_today = np.ceil(lines.maturity[rows] * coupons - 1e-9)
    payments_left = np.clip(np.ceil(years_left * coupons - 1e-9), 0, payments_today)
    rate = np.where(among(lines.repayment, "annuity")[rows], lines.coupon[rows] / coupons, 0.0)
    is_linear = np.abs(rate) < _NO_INTEREST
    intensity = np.log1p(np.where(is_linear, 1.0, rate))
    of_annuity = np.expm1(-intensity * payments_left) / np.expm1(-intensity * payments_today)
    shares: Floats = np.where(is_linear, payments_left / payments_today, of_annuity)
    return shares
