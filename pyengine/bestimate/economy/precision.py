"""What the older ways of simulating a deflator cost: their bias in closed form, and the schemes themselves."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from bestimate.arrays import Floats
from bestimate.economy.hull_white import HullWhite, decayed_time
from bestimate.economy.paths import exact_transitions
from bestimate.economy.paths_kernel import Transitions
from bestimate.simulation.estimates import Z_95

Scheme = Literal["exact", "rectangle", "euler"]
SCHEMES: tuple[Scheme, ...] = ("exact", "rectangle", "euler")


def discretised(model: HullWhite, times: Floats, scheme: Scheme) -> tuple[Transitions, Floats]:
    """The moves of x and its integral, and the offsets of the log deflator.

    `rectangle` draws the short rate exactly and `euler` by Euler's step; both then sum it at the end of each step.
    """
    exact, steps = exact_transitions(model, times), np.diff(times)
    if scheme == "exact":
        return exact, model.log_deflator_offset(times)
    # At a row of the curve the forward jumps, so the mean of its two sides is taken.
    forwards = sum(model.curve.forward_intensity(np.maximum(times + side, 0)) for side in (-1e-9, 1e-9)) / np.float64(2)
    decay, noise, convexity = exact.decay, exact.state_noise, model.state_integral_covariance(times)
    if scheme == "euler":
        decay, noise = 1 - model.a * steps, model.sigma * np.sqrt(steps)
        for at, push in enumerate(model.state_variance(times[:-1]) * steps):
            convexity[at + 1] = decay[at] * convexity[at] + push
    offsets = np.concatenate([[0.0], -np.cumsum(steps * (forwards + convexity)[1:])])
    return Transitions(decay, noise, steps * decay, steps * noise, 0 * steps), offsets


@dataclass(frozen=True)
class Precision:
    """Of a zero-coupon price by the rectangle scheme, as shares of the true price."""

    bias: float
    deviation: float
    """Of one path."""

    def interval(self, scenarios: int) -> float:
        """Half the width, at 95%."""
        return Z_95 * self.deviation / math.sqrt(scenarios)

    def total_error(self, scenarios: int) -> float:
        return abs(self.bias) + self.interval(scenarios)

    def scenarios_needed(self, interval: float) -> int:
        return math.ceil((Z_95 * self.deviation / interval) ** 2)


def rectangle_precision(model: HullWhite, steps: int, length: float) -> Precision:
    """The sum of the rates is normal, so the deflator is lognormal."""
    offset = discretised(model, np.linspace(0, steps * length, steps + 1), "rectangle")[1][-1]
    weights = length * decayed_time(model.a, np.arange(1, steps + 1) * length) / decayed_time(model.a, length)
    variance = float(model.state_variance(length) * (weights**2).sum())
    mean = np.exp(offset + variance / 2 - model.curve.log_discount(steps * length))
    return Precision(float(mean - 1), float(np.sqrt(np.expm1(variance))))
