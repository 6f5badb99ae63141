"""Curves that are fitted to quotes by least squares: Nelson-Siegel, Svensson, and a penalised spline of forwards."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from bestimate.arrays import Floats
from bestimate.curves.bootstrap import bootstrap
from bestimate.curves.curve import WHOLE_YEARS, Curve
from bestimate.curves.quotes import BASIS_POINT, Quotes
from bestimate.errors import InputError

_TIME_SCALES = np.geomspace(0.3, 30, 12)
_SCALE_BOUNDS = (0.05, 100.0)
_STARTS_REFINED = 6


def _quote_errors(quotes: Quotes) -> tuple[Floats, Callable[[Floats], Floats]]:
    """Payment dates, and a function from the log discount factors at those dates to each quote's error."""
    dates, _ = quotes.cash_flows()
    if quotes.instrument == "zero":
        return dates, lambda logs: np.expm1(-logs / dates) - quotes.rates
    last = np.rint(quotes.maturities * quotes.coupons).astype(int) - 1
    return dates, lambda logs: -quotes.coupons * np.expm1(logs[last]) / np.exp(logs).cumsum()[last] - quotes.rates


def _loadings(times: Floats, scales: Floats) -> Floats:
    scaled = times[:, None] / scales
    slopes = -np.expm1(-scaled) / scaled
    return np.column_stack([np.ones(times.size), slopes[:, 0], slopes - np.exp(-scaled)])


@dataclass(frozen=True, eq=False)
class Svensson:
    """The continuous zero rate is b0 + b1 S(t/tau1) + b2 H(t/tau1) + b3 H(t/tau2).

    S(x) = (1 - exp(-x)) / x and H(x) = S(x) - exp(-x). With one time scale and three betas it is Nelson-Siegel.
    """

    betas: Floats
    scales: Floats
    error_bp: float = 0.0
    """The root mean square of the errors on the quotes."""

    def curve(self, maturities: Floats = WHOLE_YEARS) -> Curve:
        return Curve(maturities, np.expm1(_loadings(maturities, self.scales) @ self.betas))


def fit_svensson(quotes: Quotes, humps: int) -> Svensson:
    """The error has several minima in the time scales, so the best few of a grid of them are each refined."""
    from scipy.optimize import least_squares  # slow to import

    if quotes.rates.size < 2 + 2 * humps:
        raise InputError(
            f"this fit has {2 + 2 * humps} parameters, and needs as many quotes; there are {quotes.rates.size}"
        )
    (dates, errors), zeros = _quote_errors(quotes), bootstrap(quotes)

    def residuals(point: Floats) -> Floats:
        return errors(-dates * (_loadings(dates, np.exp(point[-humps:])) @ point[:-humps])) / BASIS_POINT

    def start_at(scales: tuple[float, ...]) -> Floats:
        betas = np.linalg.lstsq(_loadings(zeros.maturities, np.array(scales)), np.log1p(zeros.spots))[0]
        return np.concatenate([betas, np.log(scales)])

    starts = sorted(map(start_at, permutations(_TIME_SCALES, humps)), key=lambda point: (residuals(point) ** 2).sum())
    bounds = np.array([(-np.inf, np.inf)] * (2 + humps) + [np.log(_SCALE_BOUNDS)] * humps).T
    fits = (
        least_squares(residuals, start, bounds=bounds, x_scale="jac", max_nfev=300)
        for start in starts[:_STARTS_REFINED]
    )
    best = min(fits, key=lambda fit: fit.cost)
    return Svensson(best.x[:-humps], np.exp(best.x[-humps:]), math.sqrt(np.mean(best.fun**2)))


def forward_spline(
    quotes: Quotes, ufr: float, speed: float, penalties: tuple[float, float], penalised_from: float, maturities: Floats
) -> Curve:
    """A natural cubic spline f of forward intensities, with a knot at each tenor, that minimises the squared quote
    errors plus the two penalties times the integrals of f'^2 and f''^2.

    Past the last tenor f(T + h) = w + (b + c h) exp(-speed h), with b and c set so that f and f' are continuous.
    """
    from scipy.interpolate import CubicSpline
    from scipy.optimize import least_squares

    (dates, errors), knots = _quote_errors(quotes), np.concatenate([[0.0], quotes.maturities])
    basis, last = CubicSpline(knots, np.eye(knots.size), bc_type="natural"), knots[-1]
    edges = np.clip(knots, min(penalised_from, last), None)
    nodes, weights = np.polynomial.legendre.leggauss(3)  # exact for the square of a quadratic
    half = np.diff(edges)[:, None] / 2
    points, sizes = (edges[:-1, None] + half * (1 + nodes)).ravel(), (half * weights).ravel()
    roughness = np.vstack(
        [np.sqrt(penalty * sizes)[:, None] * basis(points, order) for order, penalty in enumerate(penalties, 1)]
    )
    integrals = basis.antiderivative()

    def residuals(forwards: Floats) -> Floats:
        return np.concatenate([errors(-integrals(dates) @ forwards), roughness @ forwards]) / BASIS_POINT

    forwards = least_squares(residuals, bootstrap(quotes).forward_intensity(knots), method="lm").x
    ultimate, beyond = math.log1p(ufr), np.maximum(maturities - last, 0)
    level = forwards[-1] - ultimate
    slope, decay = basis(last, 1) @ forwards + speed * level, np.exp(-speed * beyond)
    tail = ultimate * beyond + (level + slope / speed) * (1 - decay) / speed - slope * beyond * decay / speed
    return Curve.from_log_discounts(maturities, -integrals(np.minimum(maturities, last)) @ forwards - tail)
