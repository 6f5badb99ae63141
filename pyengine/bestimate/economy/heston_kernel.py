"""Heston's variance with lognormal jumps, by Andersen's quadratic-exponential scheme with its martingale correction."""

import math
from typing import NamedTuple

import numpy as np

from bestimate.arrays import Floats
from bestimate.economy.bond_option_kernel import normal_cdf
from bestimate.simulation.compiled import kernel, lane

_SWITCH = 1.5


class Heston(NamedTuple):
    """dv = speed (long_variance - v) dt + volatility sqrt(v) dW. A jump multiplies the index by 1 + jump_mean on
    average.
    """

    variance: float
    speed: float
    long_variance: float
    volatility: float
    correlation: float
    jump_intensity: float = 0.0
    jump_mean: float = 0.0
    jump_deviation: float = 0.0


@lane
def _next_variance(mean: float, spread: float, z: float, exponent: float) -> tuple[float, float]:
    """A draw with this mean and variance, and the log of the expectation of exp(exponent x the draw)."""
    ratio = spread / (mean * mean)
    if ratio <= _SWITCH:
        centre = 2 / ratio - 1 + math.sqrt(2 / ratio * (2 / ratio - 1))
        scale = mean / (1 + centre)
        room = 1 - 2 * exponent * scale
        return scale * (math.sqrt(centre) + z) ** 2, exponent * centre * scale / room - 0.5 * math.log(room)
    positive = 2 / (ratio + 1)
    rate = positive / mean
    return max(0.0, math.log(positive / normal_cdf(-z)) / rate), math.log(
        1 - positive + positive * rate / (rate - exponent)
    )


@lane
def _poisson(mean: float, z: float) -> float:
    count, term, left = 0.0, math.exp(-mean), normal_cdf(z)
    while left > term and count < 100:
        left, count = left - term, count + 1
        term *= mean / count
    return count


@kernel
def martingale_logs(
    model: Heston, length: float, variances: Floats, spots: Floats, counts: Floats, sizes: Floats
) -> Floats:
    """The log of an index with no drift, at the end of each step of that length, from four arrays of normals."""
    decay, rho, eta = math.exp(-model.speed * length), model.correlation, model.volatility
    slope = 0.5 * length * (model.speed * rho / eta - 0.5) + rho / eta
    share = 0.5 * length * (1 - rho * rho)
    jump_drift = math.log1p(model.jump_mean) - 0.5 * model.jump_deviation**2
    logs = np.zeros((len(spots) + 1, spots.shape[1]))
    for index in range(spots.shape[1]):
        now = model.variance
        for at in range(len(spots)):
            mean = model.long_variance + (now - model.long_variance) * decay
            spread = eta * eta * (1 - decay) / model.speed * (now * decay + 0.5 * model.long_variance * (1 - decay))
            then, correction = _next_variance(mean, spread, variances[at, index], slope + 0.5 * share)
            move = slope * then - correction - 0.5 * share * now + math.sqrt(share * (now + then)) * spots[at, index]
            if model.jump_intensity > 0:
                jumps = _poisson(model.jump_intensity * length, counts[at, index])
                move += jumps * jump_drift + math.sqrt(jumps) * model.jump_deviation * sizes[at, index]
                move -= model.jump_intensity * model.jump_mean * length
            logs[at + 1, index], now = logs[at, index] + move, then
    return logs
