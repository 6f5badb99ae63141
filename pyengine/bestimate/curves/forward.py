"""A curve seen from another date."""

import numpy as np

from bestimate.curves.curve import Curve

_AN_INSTANT = 1e-7


def forward(curve: Curve, years: float) -> Curve:
    """The curve that today's forward rates give for so many years from now."""
    kinks = curve.maturities - years
    rows = np.union1d(kinks[kinks > _AN_INSTANT].round(12), curve.maturities)
    return Curve.from_log_discounts(rows, curve.log_discount(rows + years) - curve.log_discount(years))


def delayed(curve: Curve, years: float) -> Curve:
    """No interest for so many years, and then that curve. It values flows that are timed from an earlier date."""
    rows = np.append(0.0, curve.maturities)
    return Curve.from_log_discounts(years + rows, curve.log_discount(rows))


def halved_after(curve: Curve, years: float) -> Curve:
    """The same discount factors up to that time, and half of them from an instant later."""
    later = curve.maturities[curve.maturities > years + 1e-3]
    after = np.concatenate([[years + _AN_INSTANT], later, [max(years, curve.maturities[-1]) + 1]])
    before = np.append(curve.maturities[curve.maturities < years - _AN_INSTANT], years)
    logs = np.concatenate([curve.log_discount(before), curve.log_discount(after) - np.log(2)])
    return Curve.from_log_discounts(np.concatenate([before, after]), logs)
