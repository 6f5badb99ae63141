"""Tables from a law, from death rates, and from experience."""

from dataclasses import replace

import numpy as np

from bestimate.arrays import Floats
from bestimate.errors import InputError
from bestimate.limits import MAX_YEARS
from bestimate.mortality.table import AGES, LifeTable, Makeham

RADIX = 100_000.0
_FEWEST_SURVIVORS = 1e-25


def survivors_from_rates(rates: Floats) -> Floats:
    """One more than the rates: those who outlive the last die within the next year."""
    survivors: Floats = RADIX * np.cumprod(np.concatenate([[1.0], 1 - rates]))
    return survivors


def makeham_table(law: Makeham) -> LifeTable:
    survivors = RADIX * law.survival(np.zeros(1), np.arange(MAX_YEARS + 1.0))
    name = f"Makeham({law.a:g}, {law.b:g}, {law.c:g})"
    return replace(LifeTable.from_rows(name, [(0, survivors[survivors > _FEWEST_SURVIVORS])]), law=law)


def by_generation(name: str, by_year: LifeTable) -> LifeTable:
    """From a table whose rows are calendar years. A year after its last has the rates of the last."""
    first, last = by_year.first_generation or 0, by_year.last_generation or 0
    oldest, youngest, rows = int(by_year.last_ages[0]), int(by_year.first_ages.max()), []
    for generation in range(first - oldest, last - youngest + 1):
        ages = np.arange(max(first - generation, youngest), AGES - 1)
        rows.append((int(ages[0]), survivors_from_rates(by_year.death_rates[by_year.rows(generation + ages), ages])))
    return LifeTable.from_rows(name, rows, first - oldest)


def _logit(rates: Floats) -> Floats:
    return np.log(rates) - np.log1p(-rates)


def fit_logits(reference: Floats, observed: Floats, weights: Floats) -> tuple[float, float]:
    """Slope and intercept of logit(observed) on logit(reference), by weighted least squares (Brass's model)."""
    if np.unique(reference[weights > 0]).size < 2:
        raise InputError("an experience table needs observations at two ages or more")
    slope, intercept = np.polyfit(_logit(reference), _logit(observed), 1, w=np.sqrt(weights))
    return float(slope), float(intercept)


def experience_table(reference: LifeTable, slope: float, intercept: float) -> LifeTable:
    logits = slope * _logit(np.clip(reference.death_rates, 1e-300, 1 - 1e-16)) + intercept
    return reference.with_death_rates(np.exp(-np.logaddexp(0, -logits)), reference.last_ages)
