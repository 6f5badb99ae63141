"""How normals are drawn, and the standard errors that go with each way."""

import warnings
from dataclasses import dataclass
from functools import cache
from typing import Literal

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.errors import InputError
from bestimate.simulation.compiled import LANES
from bestimate.simulation.estimates import Estimate
from bestimate.simulation.random_numbers import normals
from bestimate.simulation.sobol_kernel import REPLICATES, bridged, sobol_normals

Method = Literal["plain", "antithetic", "sobol"]

_SOBOL_FACTORS, _SOBOL_POINTS = 8, 8
"""The first risk factors take so many bridge points each from Sobol; the finer detail is pseudo-random."""


@cache
def _directions() -> Integers:
    """SciPy's direction numbers. In its Gray-code order, point 2^(k+1) - 1 is direction k itself."""
    from scipy.stats import qmc  # slow to import

    sequence, rows = qmc.Sobol(_SOBOL_FACTORS * _SOBOL_POINTS, scramble=False), []
    with warnings.catch_warnings(action="ignore"):
        for bit in range(19):
            sequence.fast_forward(2 ** (bit + 1) - 1 - sequence.num_generated)
            rows.append(sequence.random(1)[0] * 2**32)
    return np.array(rows, dtype=np.int64)


@dataclass(frozen=True)
class Sampling:
    seed: int
    method: Method = "plain"

    def check(self, scenarios: int) -> None:
        if self.method == "antithetic" and (scenarios % 2 or scenarios < 4):
            raise InputError(f"scenarios is {scenarios}; antithetic sampling needs an even number, at least 4")
        if self.method == "sobol" and scenarios < REPLICATES:
            raise InputError(f"scenarios is {scenarios}; Sobol sampling needs at least {REPLICATES}")

    def normals(self, first_scenario: int, steps: int, factor: int, width: int = LANES) -> Floats:
        """One block, with steps down. Antithetic scenarios 2n and 2n + 1 are each other's opposite."""
        if self.method == "antithetic":
            half, both = normals(self.seed, first_scenario // 2, width // 2, steps, factor), np.empty((steps, width))
            both[:, ::2] = half
            np.negative(half, out=both[:, 1::2])
            return both
        drawn = normals(self.seed, first_scenario, width, steps, factor)
        if self.method == "plain" or factor >= _SOBOL_FACTORS or not steps:
            return drawn
        dimensions = np.arange(min(steps, _SOBOL_POINTS)) * _SOBOL_FACTORS + factor
        sobol_normals(_directions(), dimensions, self.seed, first_scenario, drawn)
        return bridged(drawn)

    def estimate(self, sample: Floats) -> Estimate:
        """The mean over scenarios 0, 1, 2, ..."""
        tally = Tally(self.method)
        tally.add(sample[None])
        return tally.estimates()[0]


class Tally:
    """Means of several quantities, added block by block. Their errors come from the pairs or the replicates."""

    def __init__(self, method: Method) -> None:
        self._method, self._count = method, 0

    def add(self, values: Floats) -> None:
        """Quantities down, and the next scenarios across."""
        if self._method == "antithetic":
            values = (values[:, ::2] + values[:, 1::2]) / 2
        if not self._count:
            self._origin = values.mean(axis=1, keepdims=True)  # keeps the squares from cancelling
            self._sums, self._squares = np.zeros((len(values), REPLICATES)), np.zeros(len(values))
        centred = values - self._origin
        padded = np.pad(centred, [(0, 0), (0, -values.shape[1] % REPLICATES)])
        self._sums += padded.reshape(len(values), -1, REPLICATES).sum(axis=1)
        self._squares += (centred**2).sum(axis=1)
        self._count += values.shape[1]

    def estimates(self) -> list[Estimate]:
        count, means = self._count, self._sums.sum(axis=1) / self._count
        if self._method == "sobol":
            sizes = (count + REPLICATES - 1 - np.arange(REPLICATES)) // REPLICATES
            errors, degrees = (self._sums / sizes).std(axis=1, ddof=1) / REPLICATES**0.5, REPLICATES - 1
        else:
            errors, degrees = np.sqrt(np.maximum(self._squares / count - means**2, 0) / (count - 1)), count - 1
        return [
            Estimate(*mean_and_error, degrees)
            for mean_and_error in zip((self._origin[:, 0] + means).tolist(), errors.tolist(), strict=True)
        ]
