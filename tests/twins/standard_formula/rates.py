"""Curves, and their shocks under the rules of 2016."""

from dataclasses import dataclass, field

import numpy as np
from scipy.optimize import brentq

from tests.twins import curve as interpolation

BASIS_POINT = 1e-4
PUBLISHED_DECIMALS = 5
SHOCK_YEARS = (*range(1, 21), 90)
RISE_PERCENT = (70, 70, 64, 59, 55, 52, 49, 47, 44, 42, 39, 37, 35, 34, 33, 31, 30, 29, 27, 26, 20)
FALL_PERCENT = (75, 65, 56, 50, 46, 42, 39, 36, 33, 31, 30, 29, 28, 28, 27, 28, 28, 28, 29, 29, 20)


@dataclass(frozen=True, eq=False)
class Curve:
    maturities: np.ndarray
    spots: np.ndarray

    def discount(self, times):
        return interpolation.discount(self.maturities, self.spots, times)

    def spot(self, times):
        return self.discount(times) ** (-1 / times) - 1

    def plus(self, addition):
        return Curve(self.maturities, self.spots + addition)


@dataclass(frozen=True)
class Rates:
    """One state of interest rates. `foreign` has the basic curves of other currencies."""

    basic: Curve
    with_va: Curve
    foreign: dict = field(default_factory=dict)

    def of(self, currency):
        return self.basic if currency == "EUR" else self.foreign[currency]


@dataclass(frozen=True)
class Curves:
    base: Rates
    up: Rates
    down: Rates


def raised_2016(curve):
    """Article 166: a relative rise, of one point at least."""
    rise = np.interp(curve.maturities, SHOCK_YEARS, np.array(RISE_PERCENT) / 100)
    return curve.plus(np.maximum(0.01, rise * np.abs(curve.spots)))


def lowered_2016(curve):
    """Article 167: a relative fall, which leaves a negative rate as it is."""
    fall = np.interp(curve.maturities, SHOCK_YEARS, np.array(FALL_PERCENT) / 100)
    return Curve(curve.maturities, np.where(curve.spots > 0, curve.spots * (1 - fall), curve.spots))


def with_shocks_of_2016(base, rounded):
    """The shocks move the basic curve, and the gap up to the curve with VA stays."""

    def published(curve):
        return Curve(curve.maturities, curve.spots.round(PUBLISHED_DECIMALS)) if rounded else curve

    def shocked(move):
        basic = move(base.basic)
        with_va = basic.plus(base.with_va.spots - base.basic.spots)
        foreign = {currency: published(move(curve)) for currency, curve in base.foreign.items()}
        return Rates(published(basic), published(with_va), foreign)

    return Curves(base, up=shocked(raised_2016), down=shocked(lowered_2016))


def solve_rate(value_at, value):
    """The rate at which `value_at` gives `value`."""
    return brentq(lambda rate: value_at(rate) - value, -0.5, 2, xtol=1e-15)
