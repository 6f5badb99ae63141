"""The growth of investment funds along scenarios, which are the vector lanes: `i` is the scenario."""

from typing import NamedTuple

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.simulation.compiled import kernel, step


class Returns(NamedTuple):
    """By year and scenario: the growth of cash, and what each other class earns over it."""

    cash: Floats
    equity: Floats
    real_estate: Floats
    bonds: Floats
    """With the term between the year and the scenario."""


@step
def _grow(returns: Returns, term: int, in_bonds: float, in_equity: float, in_property: float, growth: Floats) -> None:
    for year in range(len(returns.cash)):
        cash = returns.cash[year]
        bonds = returns.bonds[year, term]
        equity = returns.equity[year]
        real_estate = returns.real_estate[year]
        grown = growth[year + 1]
        for i in range(grown.size):
            grown[i] = cash[i] + in_bonds * bonds[i] + in_equity * equity[i] + in_property * real_estate[i]


@kernel
def yearly_growth(returns: Returns, terms: Integers, bonds: Floats, equity: Floats, real_estate: Floats) -> Floats:
    """By fund, date and scenario. `terms` are places among those of `returns.bonds`, and the rest are shares."""
    years, scenarios = returns.cash.shape
    growth = np.ones((terms.size, years + 1, scenarios))
    for fund in range(terms.size):
        _grow(returns, terms[fund], bonds[fund], equity[fund], real_estate[fund], growth[fund])
    return growth


@kernel
def compound(growth: Floats) -> None:
    """Turns each year's growth into the growth so far. NumPy's cumprod is ten times slower on this axis."""
    for fund in range(len(growth)):
        for date in range(1, growth.shape[1]):
            before = growth[fund, date - 1]
            after = growth[fund, date]
            for i in range(after.size):
                after[i] *= before[i]
