"""Monte Carlo figures, each with its error."""

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from bestimate.arrays import Floats

Z_95 = NormalDist().inv_cdf(0.975)


def critical_value(level: float, degrees_of_freedom: int) -> float:
    """Student's t, two-sided. Few replicates give a rough standard error, and so a wider interval."""
    from scipy.special import stdtrit  # slow to import

    return float(stdtrit(degrees_of_freedom, 1 - level / 2))


@dataclass(frozen=True)
class Estimate:
    value: float
    standard_error: float
    degrees_of_freedom: int = 10**9

    @property
    def interval(self) -> tuple[float, float]:
        """The 95% confidence interval."""
        half = critical_value(0.05, self.degrees_of_freedom) * self.standard_error
        return self.value - half, self.value + half


def estimate_mean(sample: Floats) -> Estimate:
    """The mean of independent draws."""
    return Estimate(float(sample.mean()), float(sample.std(ddof=1)) / math.sqrt(sample.size))


def estimate_quantile(sample: Floats, level: float) -> Estimate:
    """A quantile of independent draws. Its error comes from the order statistics that bound it at 95%."""
    spread = math.sqrt(level * (1 - level) / sample.size)
    below, above = max(0.0, level - Z_95 * spread), min(1.0, level + Z_95 * spread)
    low, value, high = np.quantile(sample, [below, level, above])
    return Estimate(float(value), float(high - low) / (above - below) * spread)


def estimate_deviation(sample: Floats) -> Estimate:
    """The standard deviation of independent draws, with its error by the delta method."""
    deviation = float(sample.std(ddof=1))
    variance = estimate_mean((sample - sample.mean()) ** 2)
    return Estimate(deviation, variance.standard_error / (2 * deviation) if deviation else 0.0)


def estimate_ratio(top: Floats, bottom: Floats) -> Estimate:
    """The ratio of two means over the same draws, with its error by the delta method."""
    scale = float(bottom.mean())
    ratio = float(top.mean()) / scale
    return Estimate(ratio, estimate_mean(top - ratio * bottom).standard_error / abs(scale))
