"""A penalised spline of forwards, fitted to quotes by least squares."""

import math

import numpy as np

from bestimate.arrays import Floats
from bestimate.curves.bootstrap import bootstrap
from bestimate.curves.curve import Curve
from bestimate.curves.quotes import BASIS_POINT, Quotes


def forward_spline(
    quotes: Quotes, ufr: float, speed: float, penalties: tuple[float, float], penalised_from: float, maturities: Floats
) -> Curve:
    """A natural cubic spline f of forward intensities, with a knot at each tenor, that minimises the squared quote
    errors plus the two penalties times the integrals of f'^2 and f''^2.

    Past the last tenor f(T + h) = w + (b + c h) exp(-speed h), with b and c set so that f and f' are continuous.
    """
    from scipy.interpolate import CubicSpline
    from scipy.optimize import least_squares

    schedule = quotes.schedule()
    knots = np.concatenate([[0.0], quotes.maturities])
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
        errors = schedule.fair_rates(-integrals(schedule.dates) @ forwards) - quotes.rates
        return np.concatenate([errors, roughness @ forwards]) / BASIS_POINT

    forwards = least_squares(residuals, bootstrap(quotes).forward_intensity(knots), method="lm").x
    ultimate, beyond = math.log1p(ufr), np.maximum(maturities - last, 0)
    level = forwards[-1] - ultimate
    slope, decay = basis(last, 1) @ forwards + speed * level, np.exp(-speed * beyond)
    tail = ultimate * beyond + (level + slope / speed) * (1 - decay) / speed - slope * beyond * decay / speed
    return Curve.from_log_discounts(maturities, -integrals(np.minimum(maturities, last)) @ forwards - tail)
