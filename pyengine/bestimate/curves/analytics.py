"""Rates and sensitivities on any curve."""

import numpy as np

from bestimate.arrays import Floats
from bestimate.curves.curve import Curve
from bestimate.curves.quotes import BASIS_POINT, whole_periods
from bestimate.errors import InputError


def forward_rates(curve: Curve, starts: Floats, ends: Floats) -> Floats:
    """Annually compounded."""
    if (ends <= starts).any():
        raise InputError("a forward rate must end after it starts")
    return np.expm1((curve.log_discount(starts) - curve.log_discount(ends)) / (ends - starts))


def par_rates(curve: Curve, tenors: Floats, coupons: int = 1, start: float = 0.0) -> Floats:
    last = whole_periods(tenors, coupons, "the tenor").astype(int)
    discounts = curve.discount(start + np.arange(last.max() + 1) / coupons)
    rates: Floats = coupons * (discounts[0] - discounts[last]) / discounts[1:].cumsum()[last - 1]
    return rates


def _weights(curve: Curve, times: Floats, amounts: Floats) -> Floats:
    values = amounts * curve.discount(times)
    if not values.sum():
        raise InputError("the cash flows are worth nothing in all, so they have no duration")
    weights: Floats = values / values.sum()
    return weights


def _one_plus_spot(curve: Curve, times: Floats) -> Floats:
    return 1 + curve.spot(np.maximum(times, 1e-9))


def macaulay_duration(curve: Curve, times: Floats, amounts: Floats) -> float:
    return float(_weights(curve, times, amounts) @ times)


def modified_duration(curve: Curve, times: Floats, amounts: Floats) -> float:
    """Minus the relative change in value for a parallel move of the annual spot rates."""
    return float(_weights(curve, times, amounts) @ (times / _one_plus_spot(curve, times)))


def convexity(curve: Curve, times: Floats, amounts: Floats) -> float:
    return float(_weights(curve, times, amounts) @ (times * (times + 1) / _one_plus_spot(curve, times) ** 2))


def key_rate_sensitivities(curve: Curve, times: Floats, amounts: Floats, keys: Floats) -> Floats:
    """The change in value for 1 bp on the spot rate at each key, fading linearly to its neighbours."""
    changes = -BASIS_POINT * amounts * curve.discount(times) * times / _one_plus_spot(curve, times)
    return np.array([changes @ np.interp(times, keys, only) for only in np.eye(keys.size)])


def spread_to_price(curve: Curve, times: Floats, amounts: Floats, price: float) -> float:
    """The constant addition to the annual spot rates at which positive cash flows are worth the price."""
    from scipy.optimize import brentq  # slow to import

    growth = _one_plus_spot(curve, times)

    def excess(spread: float) -> float:
        return float(amounts @ (growth + spread) ** -times) - price

    if not excess(-0.5) > 0 > excess(5.0):
        raise InputError(f"no rate discounts these cash flows to {price:,.2f}; check their size and their times")
    return float(brentq(excess, -0.5, 5.0, xtol=1e-15))
