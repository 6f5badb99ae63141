"""Bermudan swaptions in Hull-White."""

import numpy as np

from bestimate.economy.bermudan_kernel import bermudan_price
from bestimate.economy.hull_white import HullWhite, decayed_time
from bestimate.economy.swaptions import Swaption
from bestimate.errors import InputError

_WIDEST_SPACING = 0.06
_NODES_PER_DEVIATION = 3.0
_LARGEST_EXPOSURE = 12.0
_FINEST_SPACING = 0.001


def bermudan_swaption_price(model: HullWhite, swaption: Swaption) -> float:
    """The right to enter what is left of the swap, at the expiry or on any later coupon date."""
    dates, discounts = swaption.dates, model.curve.discount(swaption.dates)
    exercises = dates[:-1, None]
    present_values = swaption.receiver_flows(model.curve) * discounts
    flows = swaption.sign * np.where(dates > exercises, present_values, -discounts * (dates == exercises))
    at_once = max(float(flows[0].sum()), 0.0) if dates[0] == 0 else 0.0
    if dates[0] == 0:
        flows, exercises, dates = flows[1:, 1:], exercises[1:], dates[1:]
    if model.sigma == 0 or not len(flows):
        return max(at_once, float(flows.sum(axis=1).max(initial=0.0)))

    deviations = np.sqrt(decayed_time(2 * model.a, dates))
    exposures = decayed_time(model.a, dates[-1] - dates) * np.exp(-model.a * np.maximum(dates - exercises, 0))
    exposures *= model.sigma * deviations[:-1, None]
    correlations = np.exp(-model.a * np.diff(dates)) * deviations[:-1] / deviations[1:]
    spacing = min(_WIDEST_SPACING, float(np.sqrt(1 - correlations.max() ** 2)) / _NODES_PER_DEVIATION)
    if not (exposures.max() <= _LARGEST_EXPOSURE and spacing >= _FINEST_SPACING):
        raise InputError(f"with a = {model.a:g} and sigma = {model.sigma:g}, rates explode over {dates[-1]:g} years")
    return max(at_once, bermudan_price(np.ascontiguousarray(flows), exposures, correlations, spacing))
