"""Nelson-Siegel and Svensson curves, and the search for the one that fits the quotes best.

The error has several minima in the time scales, along valleys too narrow for any grid. But the zero rates are linear in
the betas, and the quotes nearly so in the zero rates. So for given scales the betas are a linear regression, and the
scales alone can descend from every point of a grid at once (variable projection, after Golub and Pereyra).

Tested on random curves of the same family, whose quotes it must give back.
"""

import math
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from bestimate.arrays import Floats
from bestimate.curves.bootstrap import bootstrap
from bestimate.curves.curve import WHOLE_YEARS, Curve
from bestimate.curves.quotes import BASIS_POINT, Quotes, QuoteSchedule
from bestimate.errors import InputError

_LOG_SCALE_BOUNDS = (math.log(0.05), math.log(100.0))
_STARTING_SCALES = np.geomspace(0.15, 60, 18)
_DESCENT_STEPS = 30
_LONGEST_STEP = 0.5  # in the log of a scale
_SAME_MINIMUM = 0.01  # likewise
_MINIMA_REFINED = 5
_SAME_ERROR_BP = 1e-7
_HANDICAPS_BP = {1.0: 0.25, 4.0: 1000.0}
"""By the zero rate that a fit exceeds. At 400%, a discount factor at 150 years is near the limit of a float."""
_CHECKED_MATURITIES = np.geomspace(0.01, WHOLE_YEARS[-1], 40)


@dataclass(frozen=True, eq=False)
class Svensson:
    """The continuous zero rate is b0 + b1 S(t/tau1) + b2 H(t/tau1) + b3 H(t/tau2).

    S(x) = (1 - exp(-x)) / x and H(x) = S(x) - exp(-x). With one time scale and three betas it is Nelson-Siegel.
    """

    betas: Floats
    scales: Floats
    error_bp: float = 0.0
    """The root mean square of the errors on the quotes."""

    def zero_rates(self, times: Floats) -> Floats:
        return _loadings(times, self.scales) @ self.betas

    def curve(self, maturities: Floats = WHOLE_YEARS) -> Curve:
        return Curve(maturities, np.expm1(self.zero_rates(maturities)))


def _loadings(times: Floats, scales: Floats) -> Floats:
    """By time and beta. Several sets of scales may be stacked in front."""
    scaled = times[:, None] / scales[..., None, :]
    slopes = -np.expm1(-scaled) / scaled
    first_slope = slopes[..., :1]
    return np.concatenate([np.ones_like(first_slope), first_slope, slopes - np.exp(-scaled)], axis=-1)


@dataclass(frozen=True, eq=False)
class _Regression:
    """Near some curve, the errors on the quotes in basis points are `slopes` times the zero rates, less `targets`."""

    dates: Floats
    slopes: Floats
    targets: Floats

    @classmethod
    def near(cls, zero_rates: Floats, schedule: QuoteSchedule, rates: Floats) -> "_Regression":
        logs = -schedule.dates * zero_rates
        slopes = -schedule.dates * schedule.slopes_of_fair_rates(logs) / BASIS_POINT
        errors = (schedule.fair_rates(logs) - rates) / BASIS_POINT
        return cls(schedule.dates, slopes, slopes @ zero_rates - errors)

    def solve(self, log_scales: Floats) -> tuple[Floats, Floats]:
        """The best betas for each set of scales, and the errors that they leave."""
        design = self.slopes @ _loadings(self.dates, np.exp(log_scales))
        betas = np.linalg.pinv(design, rcond=1e-10) @ self.targets
        return betas, (design @ betas[..., None])[..., 0] - self.targets

    def descend(self, log_scales: Floats) -> Floats:
        """Levenberg and Marquardt's method, from each row at once. The rows come back with the best fit first."""
        units = np.eye(log_scales.shape[1])
        nudge = 1e-6
        damping = np.full((len(log_scales), 1, 1), 1e-3)
        _, errors = self.solve(log_scales)
        for _ in range(_DESCENT_STEPS):
            jacobian = np.stack([self.solve(log_scales + nudge * unit)[1] - errors for unit in units], axis=1) / nudge
            curvature = jacobian @ jacobian.mT
            size = np.trace(curvature, axis1=1, axis2=2)[:, None, None] + 1e-100
            steps = -np.linalg.solve(curvature + damping * size * units, jacobian @ errors[..., None])[..., 0]
            steps /= np.maximum(np.abs(steps).max(axis=1, keepdims=True) / _LONGEST_STEP, 1)
            trials = np.clip(log_scales + steps, *_LOG_SCALE_BOUNDS)
            _, trial_errors = self.solve(trials)
            is_better = (_mean_square(trial_errors) < _mean_square(errors))[:, None]
            log_scales = np.where(is_better, trials, log_scales)
            errors = np.where(is_better, trial_errors, errors)
            damping = np.maximum(damping * np.where(is_better, 0.1, 10)[..., None], 1e-14)
            distinct = _distinct(log_scales, errors)
            log_scales, errors, damping = log_scales[distinct], errors[distinct], damping[distinct]
        return log_scales


def _mean_square(errors: Floats) -> Floats:
    mean_squares: Floats = np.mean(errors**2, axis=-1)
    return mean_squares


def _distinct(log_scales: Floats, errors: Floats) -> list[int]:
    """The best of the rows that have come together, in order of error."""
    best_in_cell: dict[tuple[int, ...], int] = {}
    cells = np.rint(log_scales / _SAME_MINIMUM).astype(int).tolist()
    for row in np.argsort(_mean_square(errors), kind="stable").tolist():
        best_in_cell.setdefault(tuple(cells[row]), row)
    return list(best_in_cell.values())


def fit_svensson(quotes: Quotes, humps: int) -> Svensson:
    """The least squares of the errors on the quotes. Of fits that are equally good, the one with the smallest betas."""
    if quotes.rates.size < 2 + 2 * humps:
        raise InputError(
            f"this fit has {2 + 2 * humps} parameters, and needs as many quotes; there are {quotes.rates.size}"
        )
    schedule = quotes.schedule()
    starts = np.log(list(permutations(_STARTING_SCALES, humps)))
    zero_rates = np.log1p(bootstrap(quotes).spot(schedule.dates))
    fits: list[Svensson] = []
    # The regression is exact only on the curve that it is taken near, so the search is repeated near the best fit.
    for _ in range(2):
        regression = _Regression.near(zero_rates, schedule, quotes.rates)
        minima = regression.descend(starts)
        found = [
            Svensson(betas, scales, math.sqrt(_mean_square(errors)))
            for scales, betas, errors in zip(np.exp(minima), *regression.solve(minima), strict=True)
        ]
        fits += [_refined(fit, schedule, quotes.rates) for fit in sorted(found, key=_score)[:_MINIMA_REFINED]]
        least = min(map(_score, fits))
        equals = [fit for fit in fits if _score(fit) <= least + _SAME_ERROR_BP]
        best = min(equals, key=lambda fit: float(np.abs(fit.betas).sum()))
        zero_rates = best.zero_rates(schedule.dates)
    return best


def _score(fit: Svensson) -> float:
    """The error, with a handicap if huge betas, which cancel at the quotes, give absurd rates away from them."""
    largest_rate = np.abs(fit.zero_rates(_CHECKED_MATURITIES)).max()
    return fit.error_bp + sum(handicap for limit, handicap in _HANDICAPS_BP.items() if largest_rate > limit)


def _refined(start: Svensson, schedule: QuoteSchedule, rates: Floats) -> Svensson:
    """The nearest minimum of the exact errors, over all the parameters."""
    from scipy.optimize import least_squares  # slow to import

    count = start.betas.size

    def errors_bp(point: Floats) -> Floats:
        zero_rates = Svensson(point[:count], np.exp(point[count:])).zero_rates(schedule.dates)
        return (schedule.fair_rates(-schedule.dates * zero_rates) - rates) / BASIS_POINT

    point = np.concatenate([start.betas, np.clip(np.log(start.scales), *_LOG_SCALE_BOUNDS)])
    if not np.isfinite(errors_bp(point)).all():
        return Svensson(start.betas, start.scales, math.inf)
    bounds = np.array([(-np.inf, np.inf)] * count + [_LOG_SCALE_BOUNDS] * start.scales.size).T
    found = least_squares(errors_bp, point, bounds=bounds, x_scale="jac", max_nfev=40)
    return Svensson(found.x[:count], np.exp(found.x[count:]), math.sqrt(_mean_square(found.fun)))
