"""Options on coupon bonds in Hull-White, by Jamshidian's decomposition. A swaption is such an option."""

import math

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.simulation.compiled import kernel, lane, step


@lane
def normal_cdf(z: float) -> float:
    return 0.5 * math.erfc(-z / math.sqrt(2.0))


@step
def _log_sum(flows: Floats, deviations: Floats, sign: float, z: float) -> tuple[float, float]:
    """The log of the value at z of the flows of one sign, and its slope in z."""
    largest = -math.inf
    for index in range(flows.size):
        if sign * flows[index] > 0.0:
            largest = max(largest, -deviations[index] * (z + 0.5 * deviations[index]))
    total = slope = 0.0
    for index in range(flows.size):
        if sign * flows[index] > 0.0:
            term = sign * flows[index] * math.exp(-deviations[index] * (z + 0.5 * deviations[index]) - largest)
            total += term
            slope -= deviations[index] * term
    return largest + math.log(total), slope / total


@step
def _exercise_boundary(flows: Floats, deviations: Floats) -> float:
    """The normal draw at which the flows are worth nothing at expiry.

    They change sign once, also at a negative strike, so there is one root. The log of the ratio of their two sides is
    monotone and either convex or concave, so Newton's method reaches it from anywhere.
    """
    z = 0.0
    for _ in range(100):
        received, received_slope = _log_sum(flows, deviations, 1.0, z)
        paid, paid_slope = _log_sum(flows, deviations, -1.0, z)
        move = (received - paid) / (received_slope - paid_slope)
        z -= move
        if not abs(move) > 1e-11 * (1.0 + abs(z)):
            break
    return z


@kernel
def option_prices(flows: Floats, deviations: Floats, bounds: Integers, signs: Floats) -> Floats:
    """The value of the right to receive (sign 1) or to pay (sign -1) each run of flows between two bounds.

    `flows` are present values, the strike first and negative. `deviations` are those of the log of each flow's
    zero-coupon price at expiry.
    """
    prices = np.zeros(signs.size)
    for option in range(signs.size):
        option_flows, spread = (
            flows[bounds[option] : bounds[option + 1]],
            deviations[bounds[option] : bounds[option + 1]],
        )
        z = (
            _exercise_boundary(option_flows, spread)
            if spread[-1] > 1e-14 and option_flows[0] * option_flows[-1] < 0.0
            else math.nan
        )
        total = 0.0
        for index in range(option_flows.size):
            exercised = normal_cdf(signs[option] * (z + spread[index])) if math.isfinite(z) else 1.0
            total += signs[option] * option_flows[index] * exercised
        prices[option] = 0.0 if total < 0.0 else total
    return prices


@kernel
def normal_cdfs(values: Floats) -> Floats:
    out = np.empty(values.size)
    for index in range(values.size):
        out[index] = normal_cdf(values[index])
    return out
