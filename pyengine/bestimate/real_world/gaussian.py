"""Rates that are linear in normal factors, simulated exactly in steps of a year."""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from bestimate.arrays import Floats
from bestimate.curves.curve import WHOLE_YEARS, Curve
from bestimate.economy.hull_white import HullWhite, decayed_time, integral_variance
from bestimate.economy.indices_kernel import affine_prices
from bestimate.real_world.paths_kernel import linear_paths


class Rates(Protocol):
    """States are by factor, year and scenario. The first factor is the one that other drivers are correlated with."""

    @property
    def curve(self) -> Curve: ...
    def states(self, normals: Floats) -> Floats: ...
    def short_rate(self, states: Floats) -> Floats: ...
    def zero_coupons(self, states: Floats, terms: Floats) -> Floats: ...


def yearly_law(drift: Floats, volatilities: Floats) -> tuple[Floats, Floats]:
    """The decay and the covariance over a year of dx = drift x dt + volatilities dW, by Van Loan's exponential."""
    from scipy.linalg import expm  # slow to import

    size = len(drift)
    whole = expm(np.block([[-drift, np.diag(volatilities**2)], [0 * drift, drift.T]]))
    decay = whole[size:, size:].T.copy()
    return decay, decay @ whole[:size, size:]


def root_of(covariance: Floats) -> Floats:
    """Cholesky's factor, also where a volatility is zero."""
    return np.linalg.cholesky(
        covariance + 1e-30 * np.eye(len(covariance)) + 1e-14 * np.diag(np.diag(covariance))
    ).astype(float)


def reverting_paths(means: Floats, speed: float, volatility: float, normals: Floats) -> Floats:
    noise = volatility * np.sqrt(decayed_time(2 * speed, [[1.0]]))
    return linear_paths(means[None], np.exp([[-speed]]), noise, normals[:1])


@dataclass(frozen=True, eq=False)
class HullWhiteWithPremium:
    """The short rate drifts by `premium` x sigma a year more than if every bond earned the same as cash."""

    model: HullWhite
    premium: float

    @property
    def curve(self) -> Curve:
        return self.model.curve

    def states(self, normals: Floats) -> Floats:
        a, sigma, years = self.model.a, self.model.sigma, np.arange(normals.shape[1] + 1.0)
        # Cash is rolled yearly and not continuously, which is worth a drift of its own.
        means = sigma * decayed_time(a, years) * (self.premium - sigma * decayed_time(a, 1.0) / 2)
        return reverting_paths(means, self.model.a, self.model.sigma, normals)

    def short_rate(self, states: Floats) -> Floats:
        rates: Floats = states[0] + self.model.mean_short_rate(np.arange(states.shape[1]))[:, None]
        return rates

    def zero_coupons(self, states: Floats, terms: Floats) -> Floats:
        offsets, loadings = self.model.bond_terms(np.arange(states.shape[1])[:, None], terms)
        return affine_prices(offsets, loadings[0].copy(), states[0])


@dataclass(frozen=True)
class Vasicek:
    """dr = speed (mean - r) dt + volatility dW from `rate`, in both worlds. It has a curve of its own."""

    rate: float
    speed: float
    mean: float
    volatility: float

    def bond_terms(self, terms: Floats) -> tuple[Floats, Floats]:
        loadings = decayed_time(self.speed, terms)
        return self.mean * (loadings - terms) + self.volatility**2 * integral_variance(self.speed, terms) / 2, loadings

    def spots(self, terms: Floats) -> Floats:
        offsets, loadings = self.bond_terms(terms)
        return np.expm1((loadings * self.rate - offsets) / terms)

    @cached_property
    def curve(self) -> Curve:
        return Curve(WHOLE_YEARS, self.spots(WHOLE_YEARS))

    def states(self, normals: Floats) -> Floats:
        means = self.mean + (self.rate - self.mean) * np.exp(-self.speed * np.arange(normals.shape[1] + 1.0))
        return reverting_paths(means, self.speed, self.volatility, normals)

    def short_rate(self, states: Floats) -> Floats:
        rates: Floats = states[0]
        return rates

    def zero_coupons(self, states: Floats, terms: Floats) -> Floats:
        offsets, loadings = self.bond_terms(terms)
        return affine_prices(np.tile(offsets, (states.shape[1], 1)), loadings, states[0])


@dataclass(frozen=True)
class TwoFactorVasicek:
    """The rate reverts to a level, which reverts to `mean`. Their noises are independent."""

    rate: float
    level: float
    mean: float
    speed: float
    level_speed: float
    volatility: float
    level_volatility: float

    @cached_property
    def _law(self) -> tuple[Floats, Floats]:
        """Of the rate, the level and the rate's integral, each less what the mean alone would give."""
        drift = np.array([[-self.speed, self.speed, 0], [0, -self.level_speed, 0], [1, 0, 0]])
        return yearly_law(drift, np.array([self.volatility, self.level_volatility, 0.0]))

    def bond_terms(self, terms: Floats) -> tuple[Floats, Floats]:
        """For whole terms: ln P = offset - loadings x (the rate and the level, less the mean)."""
        decay, yearly = self._law
        power, covariance, rows = np.eye(3), np.zeros((3, 3)), []
        for term in range(int(terms.max()) + 1):
            rows.append([covariance[2, 2] / 2 - self.mean * term, *power[2, :2]])
            power, covariance = decay @ power, decay @ covariance @ decay.T + yearly
        chosen = np.array(rows)[terms.astype(int)]
        return chosen[:, 0], chosen[:, 1:]

    def states(self, normals: Floats) -> Floats:
        decay, covariance = (matrix[:2, :2].copy() for matrix in self._law)
        gaps = [np.array([self.rate, self.level]) - self.mean]
        for _ in range(normals.shape[1]):
            gaps.append(decay @ gaps[-1])
        return linear_paths(self.mean + np.array(gaps).T.copy(), decay, root_of(covariance), normals)

    def zero_coupons(self, states: Floats, terms: Floats) -> Floats:
        offsets, loadings = self.bond_terms(terms)
        prices: Floats = np.exp(offsets[:, None] - np.einsum("mf,fds->dms", loadings, states - self.mean))
        return prices
