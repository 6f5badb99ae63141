"""The real-world models, fitted to history or to prices."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from bestimate.arrays import Floats
from bestimate.curves.curve import Curve
from bestimate.economy.equity_options import heston_call
from bestimate.economy.heston_kernel import Heston
from bestimate.errors import InputError
from bestimate.real_world.black_karasinski import long_run_dispersion
from bestimate.real_world.gaussian import TwoFactorVasicek, Vasicek
from bestimate.real_world.rate_grid import Factors
from bestimate.real_world.scenarios import MonthlyInflation

_FEWEST, _FEWEST_FOR_GARCH = 24, 120


def _require(count: int, fewest: int, what: str = "history") -> None:
    if count < fewest:
        raise InputError(f"the {what} is too short: it gives {count} values, and this fit needs {fewest}")


def autoregression(series: Floats) -> tuple[float, float, float]:
    """The mean, the persistence and the deviation of the errors, by conditional maximum likelihood."""
    _require(series.size, _FEWEST)
    before, after = series[:-1] - series[:-1].mean(), series[1:] - series[1:].mean()
    if before.std() <= 1e-12 * np.abs(series).max():
        raise InputError("the history does not vary, so nothing can be fitted to it")
    slope = float(before @ after / (before @ before))
    if abs(slope) >= 1:
        raise InputError(
            f"the history does not revert to a mean: its persistence is {slope:.4f}, so the model would explode"
        )
    return (
        float(series[1:].mean() - slope * series[:-1].mean()) / (1 - slope),
        slope,
        float((after - slope * before).std()),
    )


def vasicek_of_history(rates: Floats, a_year: int) -> Vasicek:
    mean, slope, deviation = autoregression(rates)
    if slope <= 0:
        raise InputError("the history has no persistence from one date to the next, so it has no speed of reversion")
    speed = -a_year * math.log(slope)
    return Vasicek(float(rates[-1]), speed, mean, deviation * math.sqrt(2 * speed / (1 - slope**2)))


def wilkie(index: Floats) -> MonthlyInflation:
    return MonthlyInflation(*autoregression(np.diff(np.log(index))))


def garch(index: Floats) -> MonthlyInflation:
    """By maximum likelihood, with alpha + beta at most 1. The first variance is that of the plain AR(1)."""
    from scipy.optimize import minimize  # slow to import
    from scipy.signal import lfilter

    _require(index.size - 1, _FEWEST_FOR_GARCH)
    start = wilkie(index)
    changes = np.diff(np.log(index)) / start.deviation

    def squares_and_variances(guess: Floats) -> tuple[Floats, Floats]:
        mean, persistence, floor, total, share = guess
        squares = (changes[1:] - mean - persistence * (changes[:-1] - mean)) ** 2
        beta = total * (1 - share)
        return squares, lfilter([1], [1, -beta], floor + total * share * np.append(1.0, squares), zi=[beta])[0]

    def cost(guess: Floats) -> float:
        squares, variances = squares_and_variances(guess)
        return float(np.mean(np.log(variances[:-1]) + squares / variances[:-1]))

    bounds = [(None, None), (-0.999, 0.999), (1e-8, 10), (0, 1), (0, 1)]
    guesses = ([start.mean / start.deviation, start.persistence, 1 - total, total, 0.1] for total in (0.3, 0.95))
    best = min((minimize(cost, guess, bounds=bounds, tol=1e-13) for guess in guesses), key=lambda found: found.fun).x
    (mean, persistence, floor, total, share), scale = best.tolist(), start.deviation
    deviation = scale * math.sqrt(squares_and_variances(best)[1][-1])
    return MonthlyInflation(mean * scale, persistence, deviation, total * share, total * (1 - share), floor * scale**2)


def lognormal(levels: Floats, a_year: int) -> tuple[Floats, Floats, Floats]:
    """With dates down and indices across: the expected yearly returns, the volatilities and the correlations."""
    _require(len(levels) - 1, _FEWEST)
    returns = np.diff(np.log(levels), axis=0)
    covariance = a_year * np.atleast_2d(np.cov(returns.T))
    volatilities = np.sqrt(np.diag(covariance))
    if volatilities.min() < 1e-9:
        raise InputError("an index of the history does not vary, so nothing can be fitted to it")
    return (
        np.expm1(a_year * returns.mean(axis=0) + volatilities**2 / 2),
        volatilities,
        covariance / np.outer(volatilities, volatilities),
    )


def _least_squares(
    errors: Callable[[Floats], Floats], starts: Sequence[Sequence[float]], low: Sequence[float], high: Sequence[float]
) -> tuple[list[float], float]:
    """The parameters, and the root mean square of the errors."""
    from scipy.optimize import least_squares  # slow to import

    fits = (
        least_squares(errors, start, bounds=(low, high), x_scale=np.subtract(high, low), gtol=1e-14, max_nfev=80)
        for start in starts
    )
    best = min(fits, key=lambda found: round(found.cost, 10))  # among exact fits, the first, on any processor
    return best.x.tolist(), float(np.sqrt(np.mean(best.fun**2)))


def vasicek_of_curve(curve: Curve) -> tuple[Vasicek, float]:
    _require(curve.maturities.size, 4, "curve")
    starts = [[0.02, speed, 0.04, 0.01] for speed in (0.05, 0.2, 0.8)]
    found, error = _least_squares(
        lambda parameters: 1e4 * (Vasicek(*parameters).spots(curve.maturities) - curve.spots),
        starts,
        [-0.1, 0.01, -0.1, 0],
        [0.9, 5, 0.9, 0.1],
    )
    return Vasicek(*found), error


def real_rates_of_curve(curve: Curve, *dynamics: float) -> tuple[TwoFactorVasicek, float]:
    """Today's rate and level, and the mean, for given speeds and volatilities. Log prices are linear in those three."""
    terms = np.arange(1.0, curve.maturities[-1] + 1e-9)
    _require(min(terms.size, curve.maturities.size), 3, "curve")
    offsets, loadings = TwoFactorVasicek(0, 0, 0, *dynamics).bond_terms(terms)
    design, yields = (
        np.column_stack([loadings, terms - loadings.sum(axis=1)]) / terms[:, None],
        (offsets - curve.log_discount(terms)) / terms,
    )
    found = np.linalg.lstsq(design, yields)[0]
    return TwoFactorVasicek(*found.tolist(), *dynamics), 1e4 * float(np.sqrt(np.mean((design @ found - yields) ** 2)))


def black_karasinski(
    terms: Floats, deviations: Floats, correlation: float, mean_rate: float, displacement: float
) -> tuple[Factors, float]:
    _require(np.unique(terms).size, 3, "list of terms")
    if mean_rate + displacement <= 0:
        raise InputError("the mean rate must be above minus the displacement")

    def errors(guess: Floats) -> Floats:
        found, linked = long_run_dispersion(
            Factors(guess[0], guess[1], guess[2], guess[3], displacement), mean_rate, terms
        )
        return np.append(found / deviations - 1, linked - correlation)

    found, error = _least_squares(errors, [[0.3, 0.05, 0.15, 0.1]], [0.12, 0.025, 0.03, 0.03], [1.0, 0.12, 0.4, 0.22])
    return Factors(found[0], found[1], found[2], found[3], displacement), error


def heston(expiries: Floats, strikes: Floats, prices: Floats, *jumps: float) -> tuple[Heston, float]:
    """Strikes and undiscounted call prices are over the forward. The jumps are given."""
    _require(prices.size, 5, "list of options")

    def errors(guess: Floats) -> Floats:
        model = Heston(*guess.tolist(), *jumps)
        calls = [heston_call(model, 1.0, strike, expiry) for expiry, strike in zip(expiries, strikes, strict=True)]
        return np.array(calls, dtype=np.float64) - prices

    found, error = _least_squares(
        errors, [[0.04, 1.0, 0.04, 0.4, -0.5]], [1e-3, 0.05, 1e-3, 0.05, -0.95], [1, 10, 1, 2, 0.95]
    )
    return Heston(*found, *jumps), error
