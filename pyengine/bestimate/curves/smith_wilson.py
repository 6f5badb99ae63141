"""The Smith-Wilson curve of the 2016 regime, after EIOPA's technical documentation (BoS-25/599)."""

import math
from dataclasses import dataclass

import numpy as np

from bestimate.arrays import Floats
from bestimate.curves import smith_wilson_kernel
from bestimate.curves.curve import WHOLE_YEARS, Curve
from bestimate.curves.quotes import BASIS_POINT, Quotes
from bestimate.errors import InputError
from bestimate.rules.figures import STATUTORY, Rules

_NEGLIGIBLE_WEIGHT = 1e-7


@dataclass(frozen=True, eq=False)
class SmithWilson:
    """P(t) = exp(-w t) (1 + sum_j H(t, u_j) Qb_j), with w = ln(1 + UFR) and u_j the payment dates.

    Tested against every year-end curve that EIOPA published from 2014 to 2025.
    """

    ufr: float
    alpha: float
    dates: Floats
    calibration_vector: Floats

    def log_discount(self, times: Floats) -> Floats:
        times = np.array(times, dtype=float)
        correction = smith_wilson_kernel.correction(times, self.dates, self.calibration_vector, self.alpha)
        if not correction.min() > -1:
            raise InputError(
                f"the Smith-Wilson discount factor at {times[~(correction > -1)][0]:g} years is not positive; "
                f"check the quotes against the UFR of {self.ufr:.2%}, or raise alpha from {self.alpha:g}"
            )
        return np.log1p(correction) - math.log1p(self.ufr) * times

    def forward_intensity(self, times: Floats) -> Floats:
        t, u, alpha = times[:, None], self.dates, self.alpha
        near, far = np.exp(-alpha * np.abs(t - u)), np.exp(-alpha * (t + u))
        slopes = alpha * np.where(t < u, 1 - (near + far) / 2, (near - far) / 2)
        level = np.exp(self.log_discount(times)) * (1 + self.ufr) ** times
        intensities: Floats = math.log1p(self.ufr) - slopes @ self.calibration_vector / level
        return intensities

    def curve(self, maturities: Floats = WHOLE_YEARS) -> Curve:
        return Curve.from_log_discounts(maturities, self.log_discount(maturities))


def default_convergence_point(last_liquid_point: float, rules: Rules = STATUTORY) -> float:
    return max(last_liquid_point + rules.figure("convergence_period"), rules.figure("earliest_convergence_point"))


def fit_smith_wilson(
    quotes: Quotes,
    ufr: float,
    cra_bp: float = 0.0,
    va_bp: float = 0.0,
    convergence_point: float | None = None,
    alpha: float | None = None,
    rules: Rules = STATUTORY,
) -> SmithWilson:
    """Fit the quotes less the CRA. A VA is added to the spots at each whole year up to the LLP, which are refitted.

    Unless it is given, alpha is searched for each of the two fits.
    """
    last_liquid_point = quotes.last_liquid_point
    point = default_convergence_point(last_liquid_point, rules) if convergence_point is None else convergence_point
    basic = _fit(quotes.shifted(-cra_bp), ufr, point, alpha, rules)
    if not va_bp:
        return basic
    years = np.append(np.arange(1.0, last_liquid_point - 1e-9), last_liquid_point)
    return _fit(Quotes(years, basic.curve(years).spots, "zero").shifted(va_bp), ufr, point, alpha, rules)


def implied_quotes(fit: SmithWilson, coupons: int) -> Quotes:
    """The instruments to which a curve was fitted, net of the CRA. No coupons means zero rates.

    Qb is a weighted sum of their discounted flows. From the last date back, whatever the later instruments' coupons do
    not explain is the redemption of one that ends there.
    """
    weights, logs = fit.calibration_vector * (1 + fit.ufr) ** fit.dates, fit.log_discount(fit.dates)
    negligible = _NEGLIGIBLE_WEIGHT * np.abs(weights).max()
    if not coupons:
        liquid = np.abs(weights) > negligible
        return Quotes(fit.dates[liquid], np.expm1(-logs / fit.dates)[liquid], "zero")
    coupon = -np.expm1(logs) / np.exp(logs).cumsum()
    liquid, explained = np.zeros(weights.size, dtype=bool), 0.0
    for at in reversed(range(weights.size)):
        liquid[at] = abs(weights[at] - explained) > negligible
        explained += liquid[at] * (weights[at] - explained) * coupon[at] / (1 + coupon[at])
    return Quotes(np.rint(fit.dates[liquid] * coupons) / coupons, coupons * coupon[liquid], "swap", coupons)


def search_alpha(quotes: Quotes, ufr: float, convergence_point: float, tolerance_bp: float, floor: float) -> float:
    """The smallest alpha, to six decimals, that brings the forward intensity within the tolerance of the UFR's."""
    return _search(*_flows_discounted_at_ufr(quotes, ufr), convergence_point, tolerance_bp, floor)


def _search(dates: Floats, flows: Floats, point: float, tolerance_bp: float, floor: float) -> float:
    if point <= dates[-1]:
        raise InputError(
            f"convergence_point is {point:g}; it is a maturity, "
            f"and must lie beyond the last quote at {dates[-1]:g} years"
        )
    alpha = smith_wilson_kernel.smallest_alpha(dates, flows, float(point), tolerance_bp * BASIS_POINT, float(floor))
    if math.isnan(alpha):
        raise InputError(
            f"no alpha up to {smith_wilson_kernel.MAX_ALPHA:g} gives a positive discount factor and a forward within "
            f"{tolerance_bp:g} bp of the UFR at {point:g} years; check the quotes and convergence_point"
        )
    return alpha


def _fit(quotes: Quotes, ufr: float, point: float, alpha: float | None, rules: Rules) -> SmithWilson:
    dates, flows = _flows_discounted_at_ufr(quotes, ufr)
    if alpha is None:
        alpha = _search(dates, flows, point, rules.figure("convergence_tolerance_bp"), rules.figure("alpha_floor"))
    return SmithWilson(ufr, alpha, dates, smith_wilson_kernel.calibration_vector(dates, flows, float(alpha)))


def _flows_discounted_at_ufr(quotes: Quotes, ufr: float) -> tuple[Floats, Floats]:
    dates, flows = quotes.cash_flows()
    return dates, flows * (1 + ufr) ** -dates
