"""Standard errors of any function of several means, by leaving out one group of scenarios at a time."""

from typing import Any

import numpy as np

from bestimate.arrays import Floats
from bestimate.simulation.estimates import Estimate
from bestimate.simulation.sampling import Sampling
from bestimate.simulation.sobol_kernel import REPLICATES


def variants(sample: Floats, sampling: Sampling) -> Floats:
    """The mean, then the mean without each group. A group holds whole pairs, or is one Sobol replicate."""
    groups = np.arange(sample.size) // (2 if sampling.method == "antithetic" else 1) % REPLICATES
    mean = sample.mean()
    means: Floats = mean - np.append(0.0, np.bincount(groups, sample - mean) / (sample.size - np.bincount(groups)))
    return means


def central(figure: Any) -> float:
    return float(np.ravel(figure)[0])


def estimate_of(figure: Any) -> Estimate:
    """Of a figure that was worked out on variants, or on exact numbers."""
    value, *others = np.ravel(figure).tolist()
    return (
        Estimate(value, float(np.std(others) * (len(others) - 1) ** 0.5), len(others) - 1)
        if others
        else Estimate(value, 0.0)
    )
