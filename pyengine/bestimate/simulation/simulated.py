"""Figures that come from scenarios, with arithmetic that carries their sampling error."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from bestimate.arrays import Flags, Floats, Integers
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
        """Of a value for each scenario, along the last axis."""
        mean: Floats = np.asarray(sample.mean(axis=-1))
        return cls.from_groups(group_sums(sample - mean[..., None], sampling), sample.shape[-1], sampling) + mean

    @classmethod
    def from_groups(cls, sums: Floats, scenarios: int, sampling: Sampling) -> "Simulated":
        """Means over so many scenarios, from their `group_sums`."""
        sizes = group_sums(np.ones(scenarios), sampling)
        sums = sums[..., sizes > 0]
        sizes = sizes[sizes > 0]
        whole = sums.sum(axis=-1, keepdims=True)
        if sizes.size == 1:
            return cls(whole / scenarios)
        return cls(np.concatenate([whole / scenarios, (whole - sums) / (scenarios - sizes)], axis=-1))

    @property
    def value(self) -> float:
        return float(self.values.item())

    @property
    def values(self) -> Floats:
        """Of a row of figures."""
        return self.variants[..., 0]

    @property
    def standard_errors(self) -> Floats:
        """Of a row of figures."""
        others = self.variants[..., 1:]
        errors: Floats = others.std(axis=-1) * math.sqrt(others.shape[-1] - 1) if others.size else 0 * self.values
        return errors

    @property
    def standard_error(self) -> float:
        return abs(float(self.standard_errors.item()))

    @property
    def estimate(self) -> Estimate:
        groups = self.variants.size - 1
        return Estimate(self.value, self.standard_error, groups - 1) if groups else Estimate(self.value, 0.0)

    @property
    def noise(self) -> "Simulated":
        """Zero, with this figure's error."""
        return self - self.values

    def __getitem__(self, rows: "int | slice | Integers") -> "Simulated":
        return Simulated(self.variants[rows])

    def mapped(self, function: Callable[[Floats], Floats]) -> "Simulated":
        """A row of figures after a function that acts along the first axis of an array."""
        return Simulated(function(self.variants))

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


def group_sums(sample: Floats, sampling: Sampling) -> Floats:
    """Over each group of the scenarios along the last axis, which start at a multiple of 64.

    A group holds whole antithetic pairs, or is one Sobol replicate.
    """
    together = 2 if sampling.method == "antithetic" else 1
    *rows, count = sample.shape
    rounds = math.ceil(count / (together * REPLICATES))
    padded = np.zeros((*rows, rounds * together * REPLICATES))
    padded[..., :count] = sample
    sums: Floats = padded.reshape(*rows, rounds, REPLICATES, together).sum(axis=(-3, -1))
    return sums


def larger(first: Amount, second: Amount) -> Simulated:
    return Simulated(np.maximum(Simulated.of(first).variants, Simulated.of(second).variants))


def smaller(first: Amount, second: Amount) -> Simulated:
    return Simulated(np.minimum(Simulated.of(first).variants, Simulated.of(second).variants))


def either(chosen: Flags, first: Simulated, second: Simulated) -> Simulated:
    """Of two rows of figures, the first where it is chosen and otherwise the second."""
    return Simulated(np.where(chosen[:, None], first.variants, second.variants))


def total(amounts: Iterable[Amount]) -> Simulated:
    result = ZERO
    for amount in amounts:
        result = result + amount
    return result
