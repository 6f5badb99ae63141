"""Tail measures of independent draws, each with its 95% interval."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from bestimate.arrays import Floats
from bestimate.errors import InputError
from bestimate.simulation.estimates import Z_95, Estimate, estimate_mean


@dataclass(frozen=True)
class Bounded:
    value: float
    low: float
    high: float


def fewest_for(level: float) -> int:
    """Draws without which the 95% interval of a quantile would reach past the sample."""
    return math.ceil(math.log(0.025) / math.log(max(level, 1 - level)))


@lru_cache
def bounding_ranks(count: int, level: float) -> tuple[int, int]:
    """The order statistics, from 0, that hold the quantile with at least 95% probability, whatever the law."""
    from scipy.special import bdtr  # slow to import

    if count < fewest_for(level):
        raise InputError(
            f"{count:,} scenarios are too few for a {level * 100:g}% quantile; "
            f"at least {fewest_for(level):,} are needed"
        )
    below = bdtr(np.arange(count + 1), count, level)
    return max(int(below.searchsorted(0.025, "right")) - 1, 0), min(int(below.searchsorted(0.975)), count - 1)


def quantile(sample: Floats, level: float) -> Bounded:
    low, high = np.sort(sample)[list(bounding_ranks(sample.size, level))].tolist()
    return Bounded(float(np.quantile(sample, level)), low, high)


def tail_mean(losses: Floats, level: float) -> Bounded:
    """TVaR: the mean of the worst share 1 - level of the losses. The draw on the edge of that share counts in part.

    It is the least value of t + E[max(loss - t, 0)] / (1 - level), which t reaches at the quantile (Rockafellar and
    Uryasev). The interval is that of this mean. It reaches no lower than the quantile's, nor above the largest loss.
    """

    def mean_with_threshold(threshold: float) -> Estimate:
        return estimate_mean(threshold + np.maximum(losses - threshold, 0) / (1 - level))

    lowest_quantile = quantile(losses, level).low
    largest = float(losses.max())
    found = mean_with_threshold(float(np.quantile(losses, level, method="inverted_cdf")))
    low, high = found.interval
    # The quantile may lie lower than it seems. This keeps a tail of equal losses from looking certain.
    low = min(low, mean_with_threshold(lowest_quantile).interval[0])
    return Bounded(value=min(found.value, largest), low=max(low, lowest_quantile), high=min(high, largest))


def probability(happened: int, count: int) -> Bounded:
    """With Wilson's interval, which stays within 0 and 1."""
    middle = (happened + Z_95**2 / 2) / (count + Z_95**2)
    half = Z_95 * math.sqrt(happened * (1 - happened / count) + Z_95**2 / 4) / (count + Z_95**2)
    return Bounded(happened / count, max(middle - half, 0.0), min(middle + half, 1.0))


def moments(sample: Floats) -> dict[str, float]:
    """The kurtosis of a normal law is 3. Neither it nor the skewness is told for a sample that does not vary."""
    centred, deviation = sample - sample.mean(), float(sample.std())
    shape = {
        name: float(np.mean((centred / deviation) ** power))
        for name, power in (("skewness", 3), ("kurtosis", 4))
        if deviation > 1e-12 * np.abs(sample).max()
    }
    return {"mean": float(sample.mean()), "deviation": deviation, **shape}
