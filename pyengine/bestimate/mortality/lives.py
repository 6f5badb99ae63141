"""People, and the tables by which they die."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bestimate.arrays import Flags, Floats, Integers
from bestimate.mortality import survival_kernel
from bestimate.mortality.survival_kernel import FineTable
from bestimate.mortality.table import AGES, LifeTable

_ROUNDING_OF_AN_AGE = 1e-3


@dataclass(frozen=True, eq=False)
class Lives:
    """For each person: an index into `Mortality.tables`, the exact age today, and the birth year."""

    table: Integers
    age: Floats
    birth_year: Integers
    selected_at: Integers | None = None
    """For a select table, the whole age at selection. Ultimate rates hold where it is negative, or None."""

    def take(self, chosen: Integers | Flags) -> "Lives":
        selected_at = None if self.selected_at is None else self.selected_at[chosen]
        return Lives(self.table[chosen], self.age[chosen], self.birth_year[chosen], selected_at)


def selection_ages(ages: Floats, seniorities: Floats) -> Integers:
    """The age at the last birthday before selection; negative where the seniority is NaN."""
    return np.floor(np.nan_to_num(ages - seniorities, nan=-1.0) + _ROUNDING_OF_AN_AGE).astype(np.int64)


def death_probabilities(alive: Floats) -> Floats:
    """From one date to the next. It is 1 once nobody is left."""
    probabilities: Floats = 1 - np.divide(alive[1:], alive[:-1], out=np.zeros(alive.size - 1), where=alive[:-1] > 0)
    return probabilities


@dataclass(frozen=True, eq=False)
class Mortality:
    """Life tables, with deaths uniform within each year of age, or at a constant force."""

    tables: tuple[LifeTable, ...]
    constant_force: bool = False

    def scaled(self, multiplier: float) -> "Mortality":
        return replace(self, tables=tuple(table.scaled(multiplier) for table in self.tables))

    def scaled_for(self, multiplier: float, chosen: Flags | None, *people: Lives) -> tuple["Mortality", list[Lives]]:
        """With the death rates multiplied in the chosen rows alone, or in all. Those rows move to new tables."""
        if chosen is None or chosen.all():
            return self.scaled(multiplier), list(people)
        both = replace(self, tables=self.tables + self.scaled(multiplier).tables)
        return both, [replace(lives, table=lives.table + len(self.tables) * chosen) for lives in people]

    def fine_table(self, frequency: int, *rows: Integers) -> FineTable:
        """Those rows, at so many ages a year."""
        used = np.zeros(len(self.survivors), dtype=bool)
        for wanted in rows:
            used[wanted] = True
        lines = survival_kernel.tabulate(self.survivors[used], frequency, self.constant_force)
        if self.follows_a_law:
            lines = self.survivors_at(np.flatnonzero(used)[:, None], np.arange(lines.shape[1]) / frequency)
        return FineTable(lines, used.cumsum() - 1, self.last_ages, frequency, self.constant_force)

    def survival_at_dates(self, life: Lives, frequency: int, first_time: float, dates: int) -> Floats:
        """For one person, exactly as the kernels have it."""
        rows = self.rows(life)
        alive: Floats = survival_kernel.survival_at_dates(
            self.fine_table(frequency, rows), rows[0], life.age[0], first_time, dates
        )
        return alive

    @cached_property
    def survivors(self) -> Floats:
        """The rows of all the tables, one under the other."""
        return np.vstack([table.survivors for table in self.tables])

    @cached_property
    def last_ages(self) -> Integers:
        return np.concatenate([table.last_ages for table in self.tables])

    @property
    def _first_rows(self) -> Integers:
        return np.cumsum([0, *(len(table.survivors) for table in self.tables[:-1])])

    @property
    def follows_a_law(self) -> bool:
        return not self.constant_force and any(table.law for table in self.tables)

    def without_laws(self) -> "Mortality":
        return replace(self, tables=tuple(replace(table, law=None) for table in self.tables))

    def rows(self, lives: Lives) -> Integers:
        """Each person's row of `survivors`."""
        generations = np.array([table.generations for table in self.tables])
        first_generations = np.array([table.first_generation or 0 for table in self.tables])
        rows: Integers = np.clip(lives.birth_year - first_generations[lives.table], 0, generations[lives.table] - 1)
        if any(table.selection_ages for table in self.tables):
            rows = rows * np.array([table.rows_per_generation for table in self.tables])[lives.table]
            rows += self._select_rows(lives)
        rows += self._first_rows[lives.table]
        return rows

    def _select_rows(self, lives: Lives) -> Integers:
        """Counted from the ultimate row, which serves for an age at selection that the table lacks."""
        if lives.selected_at is None:
            return np.zeros(lives.age.size, np.int64)
        first = np.array([table.selection_ages.start for table in self.tables])[lives.table]
        stop = np.array([table.selection_ages.stop for table in self.tables])[lives.table]
        return np.where((lives.selected_at >= first) & (lives.selected_at < stop), 1 + lives.selected_at - first, 0)

    def uncovered(self, lives: Lives) -> dict[int, str]:
        """Why the tables cannot value some of these people, by their position."""
        rows = self.rows(lives)
        first_generations = np.array([table.first_generation or -np.inf for table in self.tables])
        first_ages, last_ages = np.concatenate([table.first_ages for table in self.tables])[rows], self.last_ages[rows]
        too_early = lives.birth_year < first_generations[lives.table]
        too_old = lives.age > last_ages if self.constant_force else lives.age >= last_ages + 1
        reasons = {}
        for at in np.flatnonzero(too_early | too_old | ~(lives.age >= first_ages)).tolist():
            table, born = self.tables[lives.table[at]], lives.birth_year[at]
            whose = "" if table.first_generation is None else f" for those born in {born}"
            reasons[at] = (
                f"the birth year {born} is before table {table.name}, which starts with {table.first_generation}"
                if too_early[at]
                else f"age {lives.age[at]:.6g} is beyond table {table.name}, "
                f"which covers ages {first_ages[at]} to {last_ages[at]}{whose}"
            )
        return reasons

    def after_last_generation(self, lives: Lives) -> Flags:
        """Who is valued on a table's last generation for want of their own."""
        last_generations = np.array([table.last_generation or np.inf for table in self.tables])
        late: Flags = lives.birth_year > last_generations[lives.table]
        return late

    def survivors_at(self, rows: Integers, ages: Floats) -> Floats:
        """Survivors at exact ages. The arguments broadcast."""
        ages = np.minimum(ages, AGES - 1.0)
        whole = np.minimum((ages + 1e-9).astype(np.int64), AGES - 2)  # a birthday missed by rounding is a birthday
        part = np.where(ages - whole < 1e-9, 0.0, ages - whole)
        before, after = self.survivors[rows, whole], self.survivors[rows, whole + 1]
        if self.constant_force:
            geometric: Floats = before ** (1 - part) * after**part
            return geometric
        for table, row in zip(self.tables, self._first_rows.tolist(), strict=True):
            if table.law:
                part = np.where(rows == row, table.law.share_of_deaths(whole.astype(float), part), part)
        linear: Floats = before + part * (after - before)
        return linear

    def survival(self, lives: Lives, years: Floats) -> Floats:
        """The probability of living so many more years: people down, years across."""
        rows, ages = self.rows(lives)[:, None], lives.age[:, None]
        return self.survivors_at(rows, ages + years) / self.survivors_at(rows, ages)
