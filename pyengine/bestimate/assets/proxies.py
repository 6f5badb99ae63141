"""Terms for a bond of which only the modified duration is known, and perhaps the maturity."""

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.assets.holdings import Holdings
from bestimate.assets.payments import payments_of
from bestimate.assets.rates import Rates
from bestimate.limits import MAX_YEARS

_HIGHEST_COUPON = 0.15
_SHORTEST_TERM = 1 / 365
_STEPS = 30


def with_terms_from_durations(lines: Holdings, rates: Rates) -> Holdings:
    """The coupon that gives that duration at that maturity; failing one, a zero-coupon bond of that duration."""
    rows = np.flatnonzero(~np.isnan(lines.stated_duration))
    if not rows.size:
        return lines
    spreads = np.nan_to_num(lines.spread)
    coupons = np.full(len(lines), np.nan)
    dated = rows[(lines.maturity[rows] > 0) & lines.is_debt[rows]]
    coupons[dated] = _coupons_for(lines, dated, rates, spreads)
    has_coupon = (coupons[rows] >= 0) & (coupons[rows] <= _HIGHEST_COUPON)
    terms = np.where(has_coupon, lines.maturity[rows], _zero_coupon_terms(lines, rows, rates, spreads))
    # A derivative's nominal is as yet the value of its bond, while that of debt follows from its market value.
    nominals = np.where(lines.is_debt[rows], np.nan, lines.nominal[rows] / rates.discounts(lines.currency, rows, terms))
    return lines.with_rows(
        rows,
        coupon=np.where(has_coupon, coupons[rows], 0.0),
        maturity=terms,
        nominal=nominals,
        stated_duration=np.nan,
    )


def _coupons_for(lines: Holdings, rows: Integers, rates: Rates, spreads: Floats) -> Floats:
    """Value and value x duration are both linear in the coupon, so two bonds give it."""

    def excess(coupon: float) -> Floats:
        payments = payments_of(lines.with_rows(rows, coupon=coupon), rows, rates)
        values, durations = payments.values_and_durations(spreads)
        gaps: Floats = (values * (durations - lines.stated_duration))[rows]
        return gaps

    without_coupon = excess(0.0)
    with np.errstate(all="ignore"):
        return without_coupon / (without_coupon - excess(1.0))


def _zero_coupon_terms(lines: Holdings, rows: Integers, rates: Rates, spreads: Floats) -> Floats:
    """A zero-coupon's modified duration is its term over 1 plus its yield."""
    durations = lines.stated_duration[rows]
    terms = np.maximum(durations, _SHORTEST_TERM)
    for _ in range(_STEPS):
        growth = np.exp(-rates.log_discounts(lines.currency, rows, terms) / terms) + spreads[rows]
        terms = np.clip(durations * growth, _SHORTEST_TERM, MAX_YEARS)
    return terms
