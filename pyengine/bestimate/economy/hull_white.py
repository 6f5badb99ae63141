"""The Hull-White model, fitted to a curve."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from bestimate.arrays import Floats
from bestimate.curves.curve import Curve

_INTEGRAL_SERIES = [(2.0 ** (n + 2) - 2) / math.factorial(n + 3) for n in range(19, -1, -1)]


def decayed_time(speed: float, times: ArrayLike) -> Floats:
    """B(t) = (1 - exp(-speed t)) / speed, which is t when the speed is zero."""
    times = np.asarray(times, dtype=float)
    return times if abs(speed) < 1e-100 else -np.expm1(-speed * times) / speed


def integral_variance(speed: float, times: ArrayLike) -> Floats:
    """The integral of B(s)^2 from 0 to t. The closed form cancels for small speed x t, where a series takes over."""
    times = np.asarray(times, dtype=float)
    small = np.abs(speed * times) < 0.5
    series: Floats = times**3 * np.polyval(_INTEGRAL_SERIES, np.where(small, -speed * times, 0.0))
    if small.all():
        return series
    closed = (times - 2 * decayed_time(speed, times) + decayed_time(2 * speed, times)) / speed**2
    return np.where(small, series, closed)


@dataclass(frozen=True)
class HullWhite:
    """dr = (theta(t) - a r) dt + sigma dW, written as r = x + phi(t) with dx = -a x dt + sigma dW and x(0) = 0.

    Everything follows from x and the curve's discount factors, so the curve needs no derivative.
    See Brigo and Mercurio, Interest Rate Models, 3.3. Tested against QuantLib and against its limits at a = 0.
    """

    curve: Curve
    a: float
    sigma: float

    def state_variance(self, times: ArrayLike) -> Floats:
        return self.sigma**2 * decayed_time(2 * self.a, times)

    def integral_variance(self, times: ArrayLike) -> Floats:
        """The variance of the integral of x."""
        return self.sigma**2 * integral_variance(self.a, times)

    def state_integral_covariance(self, times: ArrayLike) -> Floats:
        return 0.5 * (self.sigma * decayed_time(self.a, times)) ** 2

    def mean_short_rate(self, times: ArrayLike) -> Floats:
        """phi(t)."""
        return self.curve.forward_intensity(times) + self.state_integral_covariance(times)

    def log_deflator_offset(self, times: ArrayLike) -> Floats:
        """The deflator is exp(offset - the integral of x)."""
        return self.curve.log_discount(times) - 0.5 * self.integral_variance(times)

    def bond_terms(self, times: ArrayLike, terms: ArrayLike) -> tuple[Floats, Floats]:
        """A and B in ln P(t, t + term) = A - B x(t). The arguments broadcast."""
        times, terms = np.asarray(times, dtype=float), np.asarray(terms, dtype=float)
        loading = decayed_time(self.a, terms)
        forward = self.curve.log_discount(times + terms) - self.curve.log_discount(times)
        convexity = loading * (self.state_integral_covariance(times) + 0.5 * loading * self.state_variance(times))
        return forward - convexity, loading + np.zeros_like(times)
