"""Equity options in closed form: Black-Scholes on Hull-White rates, and Heston with jumps."""

import math

import numpy as np

from bestimate.arrays import Floats
from bestimate.economy.heston_kernel import Heston
from bestimate.economy.hull_white import HullWhite, decayed_time
from bestimate.economy.option_formulas import option_price, single


def rate_covariance(model: HullWhite, times: Floats) -> Floats:
    """Of the integral of the short rate with the Brownian motion that drives it: sigma times the integral of B."""
    small = np.abs(model.a * times) < 1e-3
    series = times**2 * (1 / 2 - model.a * times * (1 / 6 - model.a * times / 24))
    return model.sigma * np.where(small, series, (times - decayed_time(model.a, times)) / (model.a or 1.0))


def equity_variance(model: HullWhite, volatility: float, correlation: float, expiry: float) -> float:
    """Of the log of the index at the expiry."""
    mixed = 2 * correlation * volatility * rate_covariance(model, np.array(expiry))
    return max(float(volatility**2 * expiry + mixed + model.integral_variance(expiry)), 0.0)


def black_scholes_hull_white(
    model: HullWhite,
    spot: float,
    strike: float,
    expiry: float,
    volatility: float,
    correlation: float,
    sign: float = 1.0,
) -> float:
    """`spot` is net of the payouts until the expiry."""
    discount, variance = float(model.curve.discount(expiry)), equity_variance(model, volatility, correlation, expiry)
    return discount * option_price(single(spot / discount, strike, 1.0, sign, "black"), math.sqrt(variance))


def heston_call(model: Heston, forward: float, strike: float, expiry: float, rate_variance: float = 0.0) -> float:
    """Undiscounted, by Lewis's integral. `rate_variance` is that of the integral of an independent short rate."""
    from scipy.integrate import quad  # slow to import

    eta, moneyness = model.volatility, math.log(forward / strike)
    jump_drift = math.log1p(model.jump_mean) - 0.5 * model.jump_deviation**2

    def integrand(u: float) -> float:
        power, square = 1j * u + 0.5, u * u + 0.25
        drift = model.speed - model.correlation * eta * power
        root = np.sqrt(drift**2 + eta**2 * square)
        gap, decay = -(eta**2) * square / (drift + root), np.exp(-root * expiry)
        ratio = gap / (drift + root)
        level = model.speed * model.long_variance * (gap * expiry - 2 * np.log1p(ratio * (1 - decay) / (1 - ratio)))
        exponent = (level + model.variance * gap * (1 - decay) / (1 - ratio * decay)) / eta**2
        jump = np.exp(power * jump_drift + 0.5 * (power * model.jump_deviation) ** 2) - 1 - power * model.jump_mean
        exponent += model.jump_intensity * expiry * jump - 0.5 * rate_variance * square
        return float(np.exp(exponent + 1j * u * moneyness).real) / square

    integral = quad(integrand, 0, np.inf, epsabs=1e-12, epsrel=1e-12, limit=1000, full_output=True)[0]
    return max(forward - math.sqrt(forward * strike) * float(integral) / math.pi, forward - strike, 0.0)
