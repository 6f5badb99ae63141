"""Three ways to the quantile of own funds in one year, for any model."""

from dataclasses import dataclass, field
from functools import partial
from itertools import combinations_with_replacement
from typing import Protocol

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.nested.checkpoint import Checkpoint, digest
from bestimate.simulation.blocks import Runner
from bestimate.simulation.estimates import Z_95, Estimate, estimate_mean
from bestimate.simulation.risk_measures import Bounded, bounding_ranks, quantile

LEVEL = 0.005
_BLOCK, _SMALL_BLOCK, _ROUND = 64, 8, 16
_PILOT, _FITTED, _VALIDATED, _FEWEST_INNER, _SAFE_DEVIATIONS = 64, 192, 24, 64, 3.0


class Model(Protocol):
    """Own funds in one year, discounted to today, are a known part plus the mean of inner scenarios."""

    def outer(self, count: int) -> tuple[Floats, Floats]:
        """The risk factors, with scenarios across, and the known part."""

    def inner(self, scenarios: Integers, count: int) -> Floats:
        """The draws of each of these outer scenarios, a row each. They come in antithetic pairs."""


def _means(model: Model, scenarios: Integers, count: int, start: int, stop: int) -> Floats:
    """Of all the draws, of the first half, and of the second."""
    draws, half = model.inner(scenarios[start:stop], count), count // 4 * 2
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
        found, own = quantile(self.values, LEVEL), Z_95 * today.standard_error
        below, above = (
            float(np.hypot(gap, own)) + self.model_error for gap in (found.high - found.value, found.value - found.low)
        )
        scr = today.value - found.value
        return Bounded(scr, scr - below - max(self.bias, 0.0), scr + above)


class Driver:
    def __init__(
        self, model: Model, outer: int, inner: int, runner: Runner, checkpoint: Checkpoint | None = None
    ) -> None:
        self._deepest = bounding_ranks(outer, LEVEL)[1]
        self._model, self._inner, self._runner, self._checkpoint = model, inner, runner, checkpoint or Checkpoint()
        self._factors, self._known = model.outer(outer)
        varying = self._factors[self._factors.std(axis=1) > 1e-12]
        self._scores = (varying - varying.mean(axis=1, keepdims=True)) / varying.std(axis=1, keepdims=True)
        self._paths = 0

    def _value(self, task: str, scenarios: Integers, count: int, block: int = _SMALL_BLOCK) -> Floats:
        blocks = [scenarios[at : at + block] for at in range(0, scenarios.size, block)]
        keys = [digest(repr((own.tolist(), count)).encode()) for own in blocks]
        missing = [at for at, key in enumerate(keys) if key not in self._checkpoint.blocks]
        if missing:
            left = np.concatenate([blocks[at] for at in missing])
            for at, means in zip(
                missing,
                self._runner.map(task, partial(_means, self._model, left, count), left.size, block),
                strict=True,
            ):
                self._checkpoint.keep(keys[at], means)
        self._paths += scenarios.size * count
        return np.hstack([self._checkpoint.blocks[key] for key in keys])

    def _outcomes(self, means: Floats) -> Outcomes:
        whole, *halves = np.quantile(self._known + means, LEVEL, axis=1).tolist()
        return Outcomes(self._known + means[0], self._factors, self._paths, whole - sum(halves) / 2)

    def _design(self, size: int) -> Integers:
        """Half are the scenarios farthest out, where a fit is least sure, and half are ordinary."""
        farthest = np.argsort(-(self._scores**2).sum(axis=0), kind="stable")[: size // 2]
        return np.union1d(farthest, np.arange(size // 2))

    def _fit(self, scenarios: Integers, means: Floats, degree: int) -> Floats:
        terms = [
            own for order in range(degree + 1) for own in combinations_with_replacement(range(len(self._scores)), order)
        ]
        basis = np.array([self._scores[list(own)].prod(axis=0) for own in terms])
        fitted: Floats = np.linalg.lstsq(basis[:, scenarios].T, means)[0] @ basis
        return fitted

    def brute_force(self) -> Outcomes:
        return self._outcomes(
            self._value("Valuing each outer scenario", np.arange(self._known.size), self._inner, _BLOCK)
        )

    def screening(self) -> Outcomes:
        """A rough fit ranks all the scenarios. The worst are valued in full, until no other can reach the interval."""
        pilot = self._design(_PILOT)
        rough = self._fit(pilot, self._value("Valuing roughly", pilot, max(self._inner // 32 * 4, _FEWEST_INNER))[0], 2)
        means, done = np.tile(rough, (3, 1)), np.zeros(0, np.int64)
        while done.size < rough.size:
            left = np.setdiff1d(np.arange(rough.size), done)
            if done.size:
                errors = means[0, done] - rough[done]
                means[:, left] = rough[left] + self._fit(done, errors, 1)[left] * (done.size > 2 * _ROUND)
                doubt = _SAFE_DEVIATIONS * (errors - self._fit(done, errors, 1)[done]).std()
                edge = np.sort((self._known + means[0])[done])[self._deepest]
                left = left[(self._known + means[0])[left] - doubt <= edge]
            worst = left[np.argsort((self._known + means[0])[left], kind="stable")][
                : _ROUND if done.size else self._deepest + 2 * _ROUND
            ]
            if not worst.size:
                break
            means[:, worst] = self._value("Valuing the worst in full", worst, self._inner)
            done = np.append(done, worst)
        return self._outcomes(means)

    def regression(self) -> Outcomes:
        """A cubic in the risk factors, then tested on fresh scenarios around the quantile."""
        chosen = self._design(_FITTED)
        fitted = self._fit(
            chosen, self._value("Valuing the points of the fit", chosen, max(self._inner // 8 * 4, _FEWEST_INNER))[0], 3
        )
        fresh, values = np.setdiff1d(np.arange(fitted.size), chosen), self._known + fitted
        fresh = fresh[np.argsort(np.abs(values[fresh] - np.quantile(values, LEVEL)), kind="stable")[:_VALIDATED]]
        errors = fitted[fresh] - self._value("Validating the fit", fresh, self._inner)[0]
        mean = estimate_mean(errors)
        validation = {
            "mean_error": mean.value,
            "standard_error": mean.standard_error,
            "root_mean_square": float(np.sqrt(np.mean(errors**2))),
        }
        return Outcomes(values, self._factors, self._paths, 0.0, abs(mean.value) + mean.standard_error, validation)
