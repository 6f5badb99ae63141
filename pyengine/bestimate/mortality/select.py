"""Select and ultimate tables, and improvement scales."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from bestimate.arrays import Floats
from bestimate.errors import InputError
from bestimate.mortality.table import AGES, LifeTable

_YOUNGEST_AHEAD = 50
"""Generations are made up to so many years after the base year. Later ones use the last."""


def select_table(ultimate: LifeTable, select_rates: Mapping[tuple[int, int], float]) -> LifeTable:
    """`select_rates` are by age at selection and whole years since. Where one is missing, the ultimate rate holds."""
    selected = sorted({age for age, _ in select_rates})
    ages = range(selected[0], selected[-1] + 1)
    rates = np.tile(ultimate.death_rates, (len(ages) + 1, 1))
    is_known = np.tile(np.arange(AGES - 1) >= ultimate.first_ages[0], (len(ages) + 1, 1))
    for (age, years), rate in select_rates.items():
        if age + years < AGES - 1:
            rates[1 + age - ages.start, age + years] = rate
            is_known[1 + age - ages.start, age + years] = True
    last_unknown = np.where(is_known, -1, np.arange(AGES - 1)).max(axis=1)
    rows = replace(
        ultimate,
        survivors=np.tile(ultimate.survivors, (len(ages) + 1, 1)),
        first_ages=last_unknown + 1,
        selection_ages=ages,
    )
    return rows.with_death_rates(rates, ultimate.last_ages.repeat(len(ages) + 1))


@dataclass(frozen=True, eq=False)
class ImprovementScale:
    """The yearly fall in death rates, by age (rows) and calendar year. The nearest age and year stand for others."""

    rates: Floats
    first_age: int = 0
    first_year: int = 0

    def factors(self, base_year: int, last_year: int) -> Floats:
        """By age, and by year from the base year: what is left of that year's death rate."""
        ages = np.clip(np.arange(AGES - 1) - self.first_age, 0, len(self.rates) - 1)
        years = np.clip(np.arange(base_year + 1, last_year + 1) - self.first_year, 0, self.rates.shape[1] - 1)
        return np.insert((1 - self.rates[np.ix_(ages, years)]).cumprod(axis=1), 0, 1.0, axis=1)


def improved(table: LifeTable, scale: ImprovementScale, base_year: int) -> LifeTable:
    """By generation: q(age, year) = q(age) x the product of 1 - rate, from after the base year up to that year.

    A generation is of that age in the year of its birthday. Years before the base year have its rates.
    """
    if table.first_generation is not None:
        raise InputError(f"table {table.name} is by generation, so it already has its improvement")
    ages = np.arange(AGES - 1)
    generations = np.arange(base_year - int(table.last_ages.max()), base_year + _YOUNGEST_AHEAD + 1)
    years_since_base = np.maximum(generations[:, None] + ages - base_year, 0)
    factors = scale.factors(base_year, base_year + int(years_since_base.max()))[ages, years_since_base]
    rows = replace(
        table,
        survivors=np.tile(table.survivors, (generations.size, 1)),
        first_ages=np.tile(table.first_ages, generations.size),
        first_generation=int(generations[0]),
        law=None,
    )
    rates = (factors[:, None, :] * table.death_rates).reshape(-1, ages.size)
    return rows.with_death_rates(rates, np.tile(table.last_ages, generations.size))
