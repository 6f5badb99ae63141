"""Hull-White paths with no step bias.

The state follows dx = -a x dt + sigma dW from 0, and I is its integral. With B(t) = (1 - exp(-a t)) / a,

    short rate = f(0, t) + x + sigma^2 B(t)^2 / 2
    deflator   = P(0, t) exp(-I - Var I / 2),  where Var I is sigma^2 times the integral of B^2 from 0 to t.
"""

import numpy as np
from scipy.integrate import quad
from scipy.special import exprel

from tests.twins import curve
from tests.twins.philox import normal_pair

RATE_FACTORS = (0, 2)


def simulate(maturities, spots, a, sigma, times, scenarios, seed):
    """The short rate and the deflator, a row per scenario and a column per time. `times` rises from 0."""
    times = np.asarray(times, dtype=float)
    x = np.zeros((scenarios, len(times)))
    integral = np.zeros_like(x)
    for i, step in enumerate(np.diff(times)):
        z1, z2 = (normal_pair(seed, np.arange(scenarios), i // 2, factor)[i % 2] for factor in RATE_FACTORS)
        # Factorised at unit volatility, because the matrix is singular at sigma = 0.
        root = sigma * np.linalg.cholesky(_step_covariance(a, step))
        x[:, i + 1] = x[:, i] * np.exp(-a * step) + root[0, 0] * z1
        integral[:, i + 1] = integral[:, i] + x[:, i] * _b(a, step) + root[1, 0] * z1 + root[1, 1] * z2

    variance = sigma**2 * np.array([_integral_of_b_squared(a, time) for time in times])
    short_rate = curve.forward(maturities, spots, times) + x + (sigma * _b(a, times)) ** 2 / 2
    deflator = curve.discount(maturities, spots, times) * np.exp(-integral - variance / 2)
    return short_rate, deflator


def _step_covariance(a, step):
    """The covariance matrix of x and I over one step, for sigma = 1."""
    covariance = _b(a, step) ** 2 / 2
    return np.array([[_b(2 * a, step), covariance], [covariance, _integral_of_b_squared(a, step)]])


def _b(a, time):
    return time * exprel(-a * time)


def _integral_of_b_squared(a, time):
    """By quadrature: the closed form loses its digits as a t nears 0."""
    return quad(lambda s: _b(a, s) ** 2, 0, time, epsabs=0, epsrel=1e-13)[0]
