"""Black, shifted Black and Bachelier prices and implied volatilities, undiscounted and on arrays."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.economy.bond_option_kernel import normal_cdfs
from bestimate.errors import InputError

VolatilityType = Literal["normal", "black"]

_ROUNDING = 4 * math.ulp(1.0)
_SMALLEST_VOLATILITY = 1e-100
_LARGEST_VOLATILITY = {"normal": 1e30, "black": 1e3}


@dataclass(frozen=True, eq=False)
class Optionlets:
    """Calls (sign 1) or puts (-1) on forward rates. Those of one `owner` share a volatility, like a cap's."""

    forwards: Floats
    strikes: Floats
    expiries: Floats
    annuities: Floats
    signs: Floats
    owners: Integers
    kind: VolatilityType = "normal"
    shift: float = 0.0

    def __post_init__(self) -> None:
        lowest = min(self.forwards.min(), self.strikes.min())
        if self.kind == "black" and lowest + self.shift <= 0:
            raise InputError(
                f"a Black volatility needs positive forwards and strikes, and one is {lowest:.3%}; "
                "give a larger shift, or normal volatilities"
            )

    def prices_and_vegas(self, volatilities: Floats) -> tuple[Floats, Floats]:
        root_time = np.sqrt(self.expiries)
        deviation, sign = np.maximum(volatilities[self.owners] * root_time, 1e-150), self.signs
        forward, strike = self.forwards + self.shift, self.strikes + self.shift
        if self.kind == "normal":
            d = (forward - strike) / deviation
            density = _density(d)
            prices = sign * (forward - strike) * normal_cdfs(sign * d) + deviation * density
        else:
            d = np.log(forward / strike) / deviation + deviation / 2
            density = forward * _density(d)
            prices = sign * (forward * normal_cdfs(sign * d) - strike * normal_cdfs(sign * (d - deviation)))
        return self.by_owner(self.annuities * prices), self.by_owner(self.annuities * density * root_time)

    def by_owner(self, values: Floats) -> Floats:
        return np.bincount(self.owners, values).astype(float, copy=False)

    def implied(self, prices: Floats, guess: Floats) -> Floats:
        """Newton's method, kept within a bracket. A price that no volatility gives ends on a bound."""
        low, high, volatilities = np.zeros(prices.size), np.full(prices.size, 1e3), guess
        for _ in range(200):
            found, vegas = self.prices_and_vegas(volatilities)
            if (np.abs(found - prices) <= 1e-13 * prices).all():
                break
            low, high = np.where(found < prices, volatilities, low), np.where(found < prices, high, volatilities)
            with np.errstate(all="ignore"):
                newton = volatilities - (found - prices) / vegas
            previous = volatilities
            volatilities = np.where(
                (newton >= low) & (newton <= np.minimum(high, 4 * previous)),
                newton,
                np.minimum((low + high) / 2, 4 * previous),
            )
            if (np.abs(volatilities - previous) <= 1e-13 * previous + 1e-18).all():
                break
        return volatilities


def _density(d: Floats) -> Floats:
    density: Floats = np.exp(-0.5 * np.minimum(np.abs(d), 40.0) ** 2) / math.sqrt(2 * math.pi)
    return density


def single(
    forward: float, strike: float, expiry: float, sign: float, kind: VolatilityType, shift: float = 0.0
) -> Optionlets:
    terms = np.array([[forward], [strike], [expiry], [1.0], [sign]])
    return Optionlets(terms[0], terms[1], terms[2], terms[3], terms[4], np.zeros(1, np.int64), kind, shift)


def option_price(option: Optionlets, volatility: float) -> float:
    return float(option.prices_and_vegas(np.array([volatility]))[0][0])


def implied_volatility(option: Optionlets, price: float) -> float:
    """For a `single` option. It is 0 where the price has no time value, or none that its digits can show."""
    from scipy.optimize import brentq  # slow to import

    forward = float(option.forwards[0])
    strike = float(option.strikes[0])
    intrinsic = max(float(option.signs[0]) * (forward - strike), 0.0)
    rounding = _ROUNDING * (max(abs(forward), abs(strike)) + abs(option.shift))
    time_value = price - intrinsic

    # By parity, the time value is the price of the side that is out of the money, which no intrinsic value swamps.
    out_of_the_money = replace(option, signs=np.array([1.0 if strike >= forward else -1.0]))
    largest = _LARGEST_VOLATILITY[option.kind]
    most_time_value = option_price(out_of_the_money, largest)
    if not -max(rounding, 1e-15) <= time_value < most_time_value:
        highest = intrinsic + most_time_value
        span = f"run from {intrinsic:.6g} to {highest:.6g}" if option.kind == "black" else f"start at {intrinsic:.6g}"
        raise InputError(f"no volatility gives a price of {price:g}; prices {span}")
    least_time_value = rounding if intrinsic else option_price(out_of_the_money, _SMALLEST_VOLATILITY)
    if time_value <= least_time_value:
        return 0.0

    def excess(log_volatility: float) -> float:
        return option_price(out_of_the_money, math.exp(log_volatility)) - time_value

    bracket = math.log(_SMALLEST_VOLATILITY / 2), math.log(2 * largest)
    return math.exp(brentq(excess, *bracket, xtol=1e-15, maxiter=500))
