"""The displaced two-factor Black-Karasinski model, fitted to a curve and steered to a long-term rate."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bestimate.arrays import Floats
from bestimate.curves.curve import Curve
from bestimate.errors import InputError
from bestimate.real_world.gaussian import root_of
from bestimate.real_world.paths_kernel import grid_prices, linear_paths
from bestimate.real_world.rate_grid import NODES, Factors


@dataclass(frozen=True, eq=False)
class BlackKarasinski:
    """It serves `years` of scenarios. Beyond `longest` years a bond's last forward rate continues."""

    factors: Factors
    curve: Curve
    target: float
    weight: float
    years: int
    longest: int = 40

    @cached_property
    def shifts(self) -> Floats:
        """One for each year, such that the grid gives the curve's price of the next bond."""
        factors, prices = self.factors, self.curve.discount(np.arange(self.years + self.longest + 2.0))
        room = np.log(prices[:-1] / prices[1:]) + factors.displacement
        if room.min() <= 1e-4:
            raise InputError(
                f"the forward rate of year {room.argmin() + 1} is not above minus bk_displacement; "
                "raise the displacement"
            )
        state, shifts, error = np.eye(1, math.prod(NODES), math.prod(NODES) // 2).T, [], 0.0
        for year, wanted in enumerate(room):
            shift = math.log(wanted) + error
            for _ in range(50):
                after = factors.year(state, shift, forwards=True)
                move = math.log(wanted / (math.log(prices[year] / after.sum()) + factors.displacement))
                if abs(move) < 1e-8:
                    break
                shift += move
            state, error = after, shift - math.log(wanted)
            shifts.append(shift)
        return np.array(shifts)

    @cached_property
    def mean_short_rates(self) -> Floats:
        """The path from the curve's one-year forwards to the target."""
        years = np.arange(self.years + 1.0)
        forwards = self.curve.log_discount(years) - self.curve.log_discount(years + 1)
        path: Floats = self.target + self.weight**years * (forwards - self.target)
        return path

    @cached_property
    def _means(self) -> Floats:
        """Of the factors, under the one term premium on both noises that keeps the mean short rate on its path."""
        factors, (decay, yearly) = self.factors, self.factors.law
        if self.target <= -factors.displacement:
            raise InputError("rate_target must be above minus bk_displacement")
        push = np.linalg.solve(factors.drift, (decay - np.eye(2)) @ [factors.volatility, factors.level_volatility])
        means, covariance = [np.zeros(2)], np.zeros((2, 2))
        for year in range(1, self.years + 1):
            covariance = decay @ covariance @ decay.T + yearly
            wanted = (
                math.log(self.mean_short_rates[year] + factors.displacement) - self.shifts[year] - covariance[0, 0] / 2
            )
            means.append(decay @ means[-1] + push * (wanted - decay[0] @ means[-1]) / push[0])
        if (np.abs(means) > [axis[-1] / 2 for axis in factors.axes]).any():
            raise InputError("rate_target is too far from the curve for these Black-Karasinski volatilities to reach")
        return np.array(means).T.copy()

    @cached_property
    def _log_prices(self) -> Floats:
        return self.factors.log_prices(self.shifts, self.years + 1, self.longest)

    def states(self, normals: Floats) -> Floats:
        decay, covariance = self.factors.law
        return linear_paths(self._means, decay, root_of(covariance), normals)

    def short_rate(self, states: Floats) -> Floats:
        rates: Floats = np.exp(states[0] + self.shifts[: states.shape[1], None]) - self.factors.displacement
        return rates

    def zero_coupons(self, states: Floats, terms: Floats) -> Floats:
        whole = grid_prices(self._log_prices, *self.factors.positions(states))
        if terms.max() <= self.longest and not (terms % 1).any():
            return whole.take(terms.astype(int), axis=1)
        left = np.minimum(terms.astype(int), self.longest - 1)
        before = whole.take(left, axis=1)
        prices: Floats = before * (whole.take(left + 1, axis=1) / before) ** (terms - left)[:, None]
        return prices


def long_run_dispersion(factors: Factors, mean_rate: float, terms: Floats) -> tuple[Floats, float]:
    """The long-run deviations of the zero rates of whole terms, and the correlation of the outer two."""
    shift, prices, logs = (
        math.log(mean_rate + factors.displacement) - factors.long_covariance[0, 0] / 2,
        np.ones((math.prod(NODES), 1)),
        [],
    )
    for _ in range(int(terms.max())):
        prices = factors.year(prices, shift)
        logs.append(np.log(np.maximum(prices[:, 0], 1e-100)))
    nodes = np.array([axis.ravel() for axis in np.meshgrid(*factors.axes, indexing="ij")])
    density = np.exp(-0.5 * (nodes * np.linalg.solve(factors.long_covariance, nodes)).sum(axis=0))
    covariance = np.cov(np.array(logs)[terms.astype(int) - 1] / terms[:, None], aweights=density, ddof=0)
    deviations = np.sqrt(np.diag(covariance))
    return deviations, float(covariance[0, -1] / deviations[0] / deviations[-1])
