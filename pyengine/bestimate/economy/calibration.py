"""Hull-White fitted to the volatilities of swaptions or caps."""

import math
from dataclasses import dataclass

import numpy as np

from bestimate.arrays import Flags, Floats
from bestimate.curves.curve import Curve
from bestimate.curves.quotes import BASIS_POINT, whole_periods
from bestimate.economy.bond_option_kernel import option_prices
from bestimate.economy.caps import Cap
from bestimate.economy.hull_white import HullWhite, decayed_time
from bestimate.economy.option_formulas import Optionlets, VolatilityType
from bestimate.errors import InputError

A_BOUNDS, SIGMA_BOUNDS = (-0.2, 3.0), (1e-6, 0.2)
_FIRST_A = 0.03


@dataclass(frozen=True, eq=False)
class VolatilityQuotes:
    """A NaN strike is at the money. A cap runs `tenor` years from `expiry`."""

    expiries: Floats
    tenors: Floats
    volatilities: Floats
    strikes: Floats
    weights: Floats
    coupons: Floats
    is_cap: Flags
    kind: VolatilityType = "normal"
    shift: float = 0.0


@dataclass(frozen=True, eq=False)
class Calibration:
    model: HullWhite
    quotes: VolatilityQuotes
    model_volatilities: Floats
    on_bound: tuple[str, ...]

    @property
    def errors_bp(self) -> Floats:
        return (self.model_volatilities - self.quotes.volatilities) / BASIS_POINT

    @property
    def error_bp(self) -> float:
        """The weighted root mean square."""
        return math.sqrt(np.average(self.errors_bp**2, weights=self.quotes.weights))


class _Basket:
    """Every instrument as options on bonds, laid end to end so that one kernel call prices them all."""

    def __init__(self, curve: Curve, quotes: VolatilityQuotes) -> None:
        rows = np.column_stack(
            [quotes.expiries, quotes.tenors, quotes.strikes, quotes.coupons, np.arange(quotes.tenors.size)]
        )
        caplets = [
            (caplet.expiry, caplet.tenor, caplet.fixed_rate(curve), coupons, owner)
            for start, tenor, strike, coupons, owner in rows[quotes.is_cap]
            for caplet in Cap(
                start, start + tenor, None if math.isnan(strike) else strike, coupons=int(coupons)
            ).caplets(curve)
        ]
        self.expiries, tenors, strikes, coupons, owners = np.vstack([rows[~quotes.is_cap], *caplets]).T
        self.sizes = whole_periods(tenors * coupons, 1, "a tenor, in coupons,").astype(np.int64) + 1
        self.bounds = np.concatenate([[0], self.sizes.cumsum()])
        first, last = self.bounds[:-1], self.bounds[1:] - 1
        self.terms = (np.arange(self.bounds[-1]) - first.repeat(self.sizes)) / coupons.repeat(self.sizes)
        discounts = curve.discount(self.expiries.repeat(self.sizes) + self.terms)
        annuities = (np.add.reduceat(discounts, first) - discounts[first]) / coupons
        forwards = (discounts[first] - discounts[last]) / annuities
        self.is_linear = quotes.kind == "normal" and not quotes.is_cap.any() and bool(np.isnan(strikes).all())
        strikes = np.where(np.isnan(strikes), forwards, strikes)
        self.flows = (strikes / coupons).repeat(self.sizes) * discounts
        self.flows[first] = -discounts[first]
        self.flows[last] += discounts[last]
        calls = np.where(strikes >= forwards, 1.0, -1.0)  # the side out of the money tells the volatility best
        self.market = Optionlets(
            forwards, strikes, self.expiries, annuities, calls, owners.astype(np.int64), quotes.kind, quotes.shift
        )
        self.quoted, self.vegas = quotes.volatilities, self.market.prices_and_vegas(quotes.volatilities)[1]

    def volatilities(self, a: float, sigma: float) -> Floats:
        deviations = decayed_time(a, self.terms) * (sigma * np.sqrt(decayed_time(2 * a, self.expiries))).repeat(
            self.sizes
        )
        prices = self.market.by_owner(option_prices(self.flows, deviations, self.bounds, -self.market.signs))
        return prices / self.vegas if self.is_linear else self.market.implied(prices, self.quoted)


def calibrate(curve: Curve, quotes: VolatilityQuotes, a: float | None = None) -> Calibration:
    """Minimise the weighted squares of model less market volatility, over a and sigma or over sigma alone."""
    from scipy.optimize import leastsq  # slow to import

    if a is None and np.count_nonzero(quotes.weights) < 2:
        raise InputError("one volatility cannot give both a and sigma; give a, or more volatilities")
    basket, scale = _Basket(curve, quotes), np.sqrt(quotes.weights) / BASIS_POINT
    level = 1.0 if quotes.kind == "normal" else float(np.median(basket.market.forwards)) + quotes.shift
    first_sigma = math.log(min(float(np.median(quotes.volatilities)) * level, SIGMA_BOUNDS[1] / 2))

    def parameters(point: Floats) -> tuple[float, float]:
        speed = min(max(point[1], A_BOUNDS[0]), A_BOUNDS[1]) if a is None else a
        return float(speed), min(max(math.exp(min(point[0], 0)), SIGMA_BOUNDS[0]), SIGMA_BOUNDS[1])

    def residuals(point: Floats) -> Floats:
        return scale * (basket.volatilities(*parameters(point)) - quotes.volatilities)

    start = [first_sigma, _FIRST_A] if a is None else [first_sigma]
    speed, sigma = parameters(
        leastsq(residuals, start, full_output=True, ftol=1e-11, xtol=1e-10, epsfcn=1e-13, factor=0.1)[0]
    )
    if a is None and speed in A_BOUNDS:  # beyond a bound the error is flat, so sigma is fitted again on it
        sigma = calibrate(curve, quotes, speed).model.sigma
    on_bound = ("a",) * (a is None and speed in A_BOUNDS) + ("sigma",) * (sigma in SIGMA_BOUNDS)
    return Calibration(HullWhite(curve, speed, sigma), quotes, basket.volatilities(speed, sigma), on_bound)
