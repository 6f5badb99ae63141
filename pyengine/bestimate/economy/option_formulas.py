"""Black, shifted Black and Bachelier prices and implied volatilities, undiscounted and on arrays."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.economy.bond_option_kernel import normal_cdfs
from bestimate.errors import InputError

VolatilityType = Literal["normal", "black"]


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
    lowest, highest = option_price(option, 0.0), option_price(option, 1e3)
    if not lowest - 1e-15 <= price < highest:
        raise InputError(f"no volatility gives a price of {price:g}; prices run from {lowest:.6g} to {highest:.6g}")
    return float(option.implied(np.array([price]), np.array([0.01 if option.kind == "normal" else 0.3]))[0])
