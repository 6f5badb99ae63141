"""A life table, for one period or by generation."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from bestimate.arrays import Floats, Integers
from bestimate.errors import InputError
from bestimate.limits import MAX_YEARS

AGES = MAX_YEARS + 2
"""Columns of a table: every age to the limit, and a last one at which nobody is left."""

# A death rate capped at 1 leaves this trace of survivors, so that someone who is already older can still be valued.
_TRACE = 1e-12
_NOBODY = 1e-200


@dataclass(frozen=True)
class Makeham:
    """The force of mortality is a + b c^age."""

    a: float
    b: float
    c: float

    def survival(self, ages: Floats, years: Floats) -> Floats:
        growth = np.log(self.c)
        survival: Floats = np.exp(-self.a * years - self.b * self.c**ages * np.expm1(growth * years) / growth)
        return survival

    def share_of_deaths(self, whole_ages: Floats, parts: Floats) -> Floats:
        """Of a year of age's deaths, the share that falls in its first part."""
        return (1 - self.survival(whole_ages, parts)) / (1 - self.survival(whole_ages, np.ones(1)))


@dataclass(frozen=True, eq=False)
class LifeTable:
    """Survivors by generation (rows) and whole age (columns). A period table has one row and no first generation.

    Before a row's first age the survivors repeat the first figure; nobody may be valued there.
    """

    name: str
    survivors: Floats
    first_ages: Integers
    first_generation: int | None = None
    law: Makeham | None = None
    """Where there is one, it spreads the deaths within each year of age."""
    selection_ages: range = range(0)
    """In a select table, each ultimate row is followed by a row for each of these ages at selection."""

    @classmethod
    def from_rows(cls, name: str, rows: list[tuple[int, Floats]], first_generation: int | None = None) -> "LifeTable":
        """From the first age and the survivors from that age on, for each generation in turn."""
        survivors = np.zeros((len(rows), AGES))
        for row, (first_age, figures) in zip(survivors, rows, strict=True):
            row[:first_age] = figures[0]
            row[first_age : first_age + len(figures)] = figures[: AGES - first_age]
        survivors[:, -1] = 0.0
        return cls(name, survivors, np.array([first_age for first_age, _ in rows]), first_generation)

    @property
    def rows_per_generation(self) -> int:
        return 1 + len(self.selection_ages)

    @property
    def generations(self) -> int:
        return len(self.survivors) // self.rows_per_generation

    @property
    def last_generation(self) -> int | None:
        return None if self.first_generation is None else self.first_generation + self.generations - 1

    def refuse_if_select(self, purpose: str) -> None:
        if self.selection_ages:
            raise InputError(f"table {self.name} is a select table, which cannot be {purpose}; give its ultimate rates")

    @cached_property
    def last_ages(self) -> Integers:
        """For each row, the last whole age that has survivors."""
        ages: Integers = (self.survivors > 0).sum(axis=1) - 1
        return ages

    @cached_property
    def death_rates(self) -> Floats:
        """qx by row and age; 1 from the last age on."""
        alive, a_year_on = self.survivors[:, :-1], self.survivors[:, 1:]
        rates: Floats = 1 - np.divide(a_year_on, alive, out=np.zeros_like(alive), where=alive > 0)
        return rates

    def rows(self, birth_years: ArrayLike) -> Integers:
        """Each birth year's ultimate row. One after the last uses the last; one before the first is negative."""
        years = np.asarray(birth_years, dtype=np.int64)
        if self.first_generation is None:
            return np.zeros_like(years)
        return np.minimum(years - self.first_generation, self.generations - 1) * self.rows_per_generation

    def with_death_rates(self, rates: Floats, last_ages: Integers) -> "LifeTable":
        """The same rows with other death rates, capped at 1, and closed at the given ages."""
        ages = np.arange(AGES - 1)
        staying = np.where(ages < self.first_ages[:, None], 1.0, np.maximum(1 - rates, _TRACE))
        shares = np.cumprod(np.where(ages < last_ages[:, None], staying, 0.0), axis=1)
        radix = self.survivors[:, :1]
        return replace(self, survivors=np.hstack([radix, radix * np.where(shares > _NOBODY, shares, 0.0)]))

    def scaled(self, multiplier: float) -> "LifeTable":
        """Every qx multiplied, capped at 1. The table still closes at its last age."""
        return self if multiplier == 1 else self.with_death_rates(self.death_rates * multiplier, self.last_ages)

    def shifted(self, years: int | Integers) -> "LifeTable":
        """The table in which age x dies at the rate of age x + years; `years` may differ by age."""
        self.refuse_if_select("shifted in age")
        source = np.arange(AGES - 1) + np.asarray(years)
        if (source[0] > self.last_ages).any():
            raise InputError(f"an age shift of {source[0]} years leaves nothing of table {self.name}")
        read_at = np.clip(source, self.first_ages[:, None], AGES - 2)
        closes = source >= self.last_ages[:, None]
        last_ages = np.where(closes.any(axis=1), closes.argmax(axis=1), MAX_YEARS)
        return self.with_death_rates(np.take_along_axis(self.death_rates, read_at, axis=1), last_ages)


def blend(first: LifeTable, second: LifeTable, share_of_first: float) -> LifeTable:
    """The weighted mean of two tables' survivors, each scaled to 100,000 at the first age that both cover."""
    for table in (first, second):
        table.refuse_if_select("blended")
    generational = [table for table in (first, second) if table.first_generation is not None]
    start = max((table.first_generation or 0 for table in generational), default=None)
    end = max((table.last_generation or 0 for table in generational), default=0)
    generations = np.arange(start or 0, end + 1)
    first_ages = np.maximum(*(table.first_ages[table.rows(generations)] for table in (first, second)))
    survivors = np.zeros((generations.size, AGES))
    for table, share in ((first, share_of_first), (second, 1 - share_of_first)):
        rows = table.survivors[table.rows(generations)]
        radix = np.take_along_axis(rows, first_ages[:, None], axis=1)
        if not radix.all():
            raise InputError(f"tables {first.name} and {second.name} have no age in common, so they cannot be blended")
        survivors += share * np.minimum(rows, radix) * (100_000 / radix)
    name = f"{share_of_first:.0%} {first.name} + {1 - share_of_first:.0%} {second.name}"
    return LifeTable(name, survivors, first_ages, start)
