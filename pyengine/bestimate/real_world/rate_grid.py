"""The two factors of Black-Karasinski on a grid, where bonds are priced by finite differences."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from bestimate.arrays import Floats
from bestimate.errors import InputError
from bestimate.real_world.gaussian import yearly_law

NODES = (41, 27)
_DEVIATIONS, _MOST_STEPS, _WIDEST = 6.0, 200, 8.0


@dataclass(frozen=True)
class Factors:
    """dx = speed (y - x) dt + volatility dW1 and dy = -level_speed y dt + level_volatility dW2.

    The short rate is exp(x + a shift for the year) - displacement.
    """

    speed: float
    level_speed: float
    volatility: float
    level_volatility: float
    displacement: float

    @cached_property
    def drift(self) -> Floats:
        return np.array([[-self.speed, self.speed], [0.0, -self.level_speed]])

    @cached_property
    def law(self) -> tuple[Floats, Floats]:
        return yearly_law(self.drift, np.array([self.volatility, self.level_volatility]))

    @cached_property
    def long_covariance(self) -> Floats:
        level = self.level_volatility**2 / (2 * self.level_speed)
        shared = level * self.speed / (self.speed + self.level_speed)
        return np.array([[self.volatility**2 / (2 * self.speed) + shared, shared], [shared, level]])

    @cached_property
    def axes(self) -> tuple[Floats, Floats]:
        """The first is the wider, so that the drift points inwards on every edge."""
        first, second = _DEVIATIONS * np.sqrt(np.diag(self.long_covariance))
        if max(first, second) > _WIDEST:
            raise InputError(
                "the Black-Karasinski parameters explode; lower bk_volatility and bk_level_volatility, "
                "or raise the speeds"
            )
        first = max(first, second)
        return np.linspace(-first, first, NODES[0]), np.linspace(-second, second, NODES[1])

    @cached_property
    def _transition(self) -> tuple[int, Any]:
        """The steps in a year, enough to be stable, and the expectation over one of them to third order."""
        from scipy import sparse  # slow to import

        def derivatives(axis: Floats) -> tuple[Any, Any]:
            unit, width = np.eye(axis.size), axis[1] - axis[0]
            second = np.pad(np.diff(unit, 2, axis=0), [(1, 1), (0, 0)]) / width**2
            return sparse.csr_array(np.gradient(unit, width, axis=0)), sparse.csr_array(second)

        (dx, dxx), (dy, dyy) = map(derivatives, self.axes)
        x, y = (axis.ravel() for axis in np.meshgrid(*self.axes, indexing="ij"))
        down, across = (sparse.identity(size) for size in NODES)
        generator = sparse.diags(self.speed * (y - x)) @ sparse.kron(dx, across) - sparse.diags(
            self.level_speed * y
        ) @ sparse.kron(down, dy)
        generator += self.volatility**2 / 2 * sparse.kron(dxx, across) + self.level_volatility**2 / 2 * sparse.kron(
            down, dyy
        )
        steps = max(4, math.ceil(abs(generator).sum(axis=1).max() / 2.5))
        if steps > _MOST_STEPS:
            raise InputError("the Black-Karasinski speeds are too high for its grid")
        move = generator / steps
        return steps, sparse.csr_array(sparse.identity(x.size) + move + move @ move / 2 + move @ move @ move / 6)

    def year(self, values: Floats, shift: float, forwards: bool = False) -> Floats:
        """Values a year earlier, with nodes down; or state prices a year later."""
        steps, transition = self._transition
        half = np.exp((self.displacement - np.exp(self.axes[0] + shift)) / (2 * steps)).repeat(NODES[1])[:, None]
        transition = transition.T if forwards else transition
        for _ in range(steps):
            values = half * (transition @ (half * values))
        return values

    def positions(self, states: Floats) -> tuple[Floats, Floats]:
        """In nodes. Along x the weights are linear in exp(x / 2), in which yields are nearly straight."""
        first, second = self.axes
        return np.interp(np.exp(states[0] / 2), np.exp(first / 2), np.arange(NODES[0])), np.interp(
            states[1], second, np.arange(NODES[1])
        )

    def log_prices(self, shifts: Floats, dates: int, longest: int) -> Floats:
        """By date, node, node and whole term."""
        prices, logs = np.ones((NODES[0] * NODES[1], 1)), np.zeros((dates, *NODES, longest + 1))
        for year in range(dates + longest - 2, -1, -1):
            prices = np.column_stack([np.ones(len(prices)), self.year(prices[:, :longest], shifts[year])])
            if year < dates:
                logs[year] = np.log(np.maximum(prices, 1e-100)).reshape(*NODES, -1)
        return logs
