"""Three ways to the quantile of own funds in one year, for any model."""

from dataclasses import dataclass, field
from functools import partial
from itertools import combinations_with_replacement
from typing import Protocol

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.nested.checkpoint import Checkpoint, digest
from bestimate.rules.regimes import ONE_YEAR_RUIN_PROBABILITY
from bestimate.simulation.blocks import Runner
from bestimate.simulation.estimates import Z_95, Estimate, estimate_mean
from bestimate.simulation.risk_measures import Bounded, bounding_ranks, quantile

LEVEL = ONE_YEAR_RUIN_PROBABILITY
_BLOCK = 64
_SMALL_BLOCK = 8
_FEWEST_INNER = 64

_PILOT = 64
_ROUND = 16
_SAFE_DEVIATIONS = 3.0

_FITTED = 192
_VALIDATED = 24


class Model(Protocol):
    """Own funds in one year, discounted to today, are a known part plus the mean of inner scenarios."""

    def outer(self, count: int) -> tuple[Floats, Floats]:
        """The risk factors, with scenarios across, and the known part."""

    def inner(self, scenarios: Integers, count: int) -> Floats:
        """The draws of each of these outer scenarios, a row each. They come in antithetic pairs."""


def _means(model: Model, scenarios: Integers, count: int, start: int, stop: int) -> Floats:
    """Of all the draws, of the first half, and of the second."""
    draws = model.inner(scenarios[start:stop], count)
    half = count // 4 * 2
    return np.array([draws.mean(axis=1), draws[:, :half].mean(axis=1), draws[:, half:].mean(axis=1)])


@dataclass(frozen=True, eq=False)
class Outcomes:
    """Discounted own funds by outer scenario."""

    values: Floats
    factors: Floats
    inner_paths: int
    bias: float = 0.0
    """How much inner noise lowers the quantile, by the jackknife on two halves."""
    model_error: float = 0.0
    """How far a regression may be out near the quantile."""
    validation: dict[str, float] = field(default_factory=dict)

    def scr(self, today: Estimate) -> Bounded:
        """The interval joins the quantile's and today's errors, and is stretched by the bias and the model error."""
        found = quantile(self.values, LEVEL)
        todays_error = Z_95 * today.standard_error
        below = float(np.hypot(found.high - found.value, todays_error)) + self.model_error
        above = float(np.hypot(found.value - found.low, todays_error)) + self.model_error
        scr = today.value - found.value
        return Bounded(scr, scr - below - max(self.bias, 0.0), scr + above)


class Driver:
    """Values a model's outer scenarios by any of the three methods, keeping each finished block."""

    def __init__(
        self, model: Model, outer: int, inner: int, runner: Runner, checkpoint: Checkpoint | None = None
    ) -> None:
        self._model = model
        self._inner = inner
        self._runner = runner
        self._checkpoint = checkpoint or Checkpoint()
        _, self._deepest_rank = bounding_ranks(outer, LEVEL)
        self._factors, self._known = model.outer(outer)
        varying = self._factors[self._factors.std(axis=1) > 1e-12]
        self._scores = (varying - varying.mean(axis=1, keepdims=True)) / varying.std(axis=1, keepdims=True)
        self._paths = 0

    def _means_at(self, block: Integers, count: int, places: Integers) -> Floats:
        return _means(self._model, block[places], count, 0, places.size)

    def _value(self, task: str, scenarios: Integers, count: int, block_size: int = _SMALL_BLOCK) -> Floats:
        blocks = [scenarios[at : at + block_size] for at in range(0, scenarios.size, block_size)]
        keys = [digest(repr((block.tolist(), count)).encode()) for block in blocks]
        for key, block in zip(keys, blocks, strict=True):
            self._checkpoint.confirm(key, self._known[block], partial(self._means_at, block, count))
        missing = {key: block for key, block in zip(keys, blocks, strict=True) if key not in self._checkpoint.blocks}
        if missing:
            left = np.concatenate(list(missing.values()))
            results = self._runner.map(task, partial(_means, self._model, left, count), left.size, block_size)
            for key, means in zip(missing, results, strict=True):
                self._checkpoint.keep(key, means)
        self._paths += scenarios.size * count
        return np.hstack([self._checkpoint.blocks[key] for key in keys])

    def _outcomes(self, means: Floats) -> Outcomes:
        whole, *halves = np.quantile(self._known + means, LEVEL, axis=1).tolist()
        return Outcomes(self._known + means[0], self._factors, self._paths, bias=whole - sum(halves) / 2)

    def _design(self, size: int) -> Integers:
        """Half are the scenarios farthest out, where a fit is least sure, and half are ordinary."""
        farthest = np.argsort(-(self._scores**2).sum(axis=0), kind="stable")[: size // 2]
        return np.union1d(farthest, np.arange(size // 2))

    def _fit(self, scenarios: Integers, means: Floats, degree: int) -> Floats:
        """A polynomial in the risk factors, fitted on these scenarios and evaluated on all."""
        factors = range(len(self._scores))
        monomials = [term for order in range(degree + 1) for term in combinations_with_replacement(factors, order)]
        basis = np.array([self._scores[list(monomial)].prod(axis=0) for monomial in monomials])
        coefficients = np.linalg.lstsq(basis[:, scenarios].T, means)[0]
        fitted: Floats = coefficients @ basis
        return fitted

    def brute_force(self) -> Outcomes:
        everything = np.arange(self._known.size)
        return self._outcomes(self._value("Valuing each outer scenario", everything, self._inner, _BLOCK))

    def screening(self) -> Outcomes:
        """A rough fit ranks all the scenarios. The worst are valued in full, until no other can reach the interval."""
        pilot = self._design(_PILOT)
        pilot_means = self._value("Valuing roughly", pilot, max(self._inner // 32 * 4, _FEWEST_INNER))[0]
        rough = self._fit(pilot, pilot_means, degree=2)
        means = np.tile(rough, (3, 1))
        done = np.zeros(0, np.int64)
        while done.size < rough.size:
            left = np.setdiff1d(np.arange(rough.size), done)
            if done.size:
                errors = means[0, done] - rough[done]
                correction = self._fit(done, errors, degree=1)
                means[:, left] = rough[left] + correction[left] * (done.size > 2 * _ROUND)
                doubt = _SAFE_DEVIATIONS * (errors - correction[done]).std()
                edge = np.sort((self._known + means[0])[done])[self._deepest_rank]
                left = left[(self._known + means[0])[left] - doubt <= edge]
            batch = _ROUND if done.size else self._deepest_rank + 2 * _ROUND
            worst = left[np.argsort((self._known + means[0])[left], kind="stable")[:batch]]
            if not worst.size:
                break
            means[:, worst] = self._value("Valuing the worst in full", worst, self._inner)
            done = np.append(done, worst)
        return self._outcomes(means)

    def regression(self) -> Outcomes:
        """A cubic in the risk factors, then tested on fresh scenarios around the quantile."""
        chosen = self._design(_FITTED)
        means = self._value("Valuing the points of the fit", chosen, max(self._inner // 8 * 4, _FEWEST_INNER))[0]
        fitted = self._fit(chosen, means, degree=3)
        values = self._known + fitted
        unused = np.setdiff1d(np.arange(fitted.size), chosen)
        distances = np.abs(values[unused] - np.quantile(values, LEVEL))
        fresh = unused[np.argsort(distances, kind="stable")[:_VALIDATED]]
        errors = fitted[fresh] - self._value("Validating the fit", fresh, self._inner)[0]
        mean = estimate_mean(errors)
        validation = {
            "mean_error": mean.value,
            "standard_error": mean.standard_error,
            "root_mean_square": float(np.sqrt(np.mean(errors**2))),
        }
        model_error = abs(mean.value) + mean.standard_error
        return Outcomes(values, self._factors, self._paths, model_error=model_error, validation=validation)
