"""Figures that come from scenarios, with arithmetic that carries their sampling error."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from bestimate.arrays import Floats, Integers
from bestimate.simulation.estimates import Estimate
from bestimate.simulation.sampling import Sampling
from bestimate.simulation.sobol_kernel import REPLICATES

Amount: TypeAlias = "Simulated | float | Floats"
"""Simulated or exact."""


@dataclass(frozen=True, eq=False)
class Simulated:
    """A figure, or a row of them, with its standard error by the jackknife.

    Each is worked out on all the scenarios, and again without each of 32 groups of them. Every operation acts on all
    those variants, so their spread at the end gives the error of any function of any number of means.
    """

    variants: Floats
    """Along the last axis: on all the scenarios, then without each group. An exact figure has only the first."""

    __array_ufunc__ = None  # so that an array on the left leaves the operation to this class

    @classmethod
    def of(cls, amount: "Simulated | ArrayLike") -> "Simulated":
        return amount if isinstance(amount, Simulated) else cls(np.asarray(amount, dtype=float)[..., None])

    @classmethod
    def mean(cls, sample: Floats, sampling: Sampling) -> "Simulated":
        """Of one value for each scenario."""
        groups = jackknife_groups(0, sample.size, sampling)
        mean = sample.mean()
        return cls.from_groups(np.bincount(groups, sample - mean).astype(float), np.bincount(groups)) + float(mean)

    @classmethod
    def from_groups(cls, sums: Floats, sizes: Integers) -> "Simulated":
        """Means, from the sum over each group of scenarios, along the last axis, and the size of each group."""
        sums = sums[..., sizes > 0]
        sizes = sizes[sizes > 0]
        whole = sums.sum(axis=-1, keepdims=True)
        if sizes.size == 1:
            return cls(whole / sizes.sum())
        return cls(np.concatenate([whole / sizes.sum(), (whole - sums) / (sizes.sum() - sizes)], axis=-1))

    @property
    def value(self) -> float:
        return float(self.values.item())

    @property
    def values(self) -> Floats:
        """Of a row of figures."""
        return self.variants[..., 0]

    @property
    def estimate(self) -> Estimate:
        others = self.variants[1:]
        if not others.size:
            return Estimate(self.value, 0.0)
        return Estimate(self.value, float(others.std()) * math.sqrt(others.size - 1), others.size - 1)

    @property
    def standard_error(self) -> float:
        return self.estimate.standard_error

    def sum(self) -> "Simulated":
        """Of a row of figures."""
        return Simulated(self.variants.sum(axis=0))

    def root(self) -> "Simulated":
        """The square root, of a figure that only rounding can take below zero."""
        return Simulated(np.sqrt(np.maximum(self.variants, 0.0)))

    def __add__(self, other: Amount) -> "Simulated":
        return Simulated(self.variants + Simulated.of(other).variants)

    def __sub__(self, other: Amount) -> "Simulated":
        return Simulated(self.variants - Simulated.of(other).variants)

    def __mul__(self, other: Amount) -> "Simulated":
        return Simulated(self.variants * Simulated.of(other).variants)

    def __truediv__(self, other: Amount) -> "Simulated":
        return Simulated(self.variants / Simulated.of(other).variants)

    def __radd__(self, other: Amount) -> "Simulated":
        return self + other

    def __rsub__(self, other: Amount) -> "Simulated":
        return Simulated.of(other) - self

    def __rmul__(self, other: Amount) -> "Simulated":
        return self * other

    def __neg__(self) -> "Simulated":
        return Simulated(-self.variants)

    def __bool__(self) -> bool:
        raise TypeError("a simulated figure is neither true nor false; test its value")


ZERO = Simulated.of(0.0)


def jackknife_groups(start: int, stop: int, sampling: Sampling) -> Integers:
    """The group of each of these scenarios. A group holds whole antithetic pairs, or is one Sobol replicate."""
    return np.arange(start, stop) // (2 if sampling.method == "antithetic" else 1) % REPLICATES


def larger(first: Amount, second: Amount) -> Simulated:
    return Simulated(np.maximum(Simulated.of(first).variants, Simulated.of(second).variants))


def smaller(first: Amount, second: Amount) -> Simulated:
    return Simulated(np.minimum(Simulated.of(first).variants, Simulated.of(second).variants))


def total(amounts: Iterable[Amount]) -> Simulated:
    result = ZERO
    for amount in amounts:
        result = result + amount
    return result
