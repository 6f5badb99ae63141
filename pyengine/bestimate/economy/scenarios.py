"""What a set of scenarios gives to whatever projects on it, whether generated or imported."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.curves.curve import Curve
from bestimate.economy.scenario_options import OptionModel, YearlyOptions
from bestimate.simulation.compiled import LANES
from bestimate.simulation.sampling import Sampling

_WIDEST_BLOCK = 1024


class Block(Protocol):
    """A multiple of 64 scenarios. Dates run down and scenarios across; indices start at 1, with their payouts
    reinvested.
    """

    @property
    def deflator(self) -> Floats: ...
    @property
    def short_rate(self) -> Floats: ...
    @property
    def equity(self) -> Floats: ...
    @property
    def real_estate(self) -> Floats: ...
    @property
    def price_index(self) -> Floats: ...

    def zero_coupons(self, terms: Floats, dates: int | None = None) -> Floats:
        """Prices by date, term and scenario. Only the first `dates` need be there."""

    def affine_bonds(self, terms: Floats) -> tuple[Floats, Floats, Floats] | None:
        """Where prices are exp(offset - loading x state): the states, offsets by date and term, and loadings."""

    def index_forwards(self, terms: Floats) -> Floats:
        """The forward of the price index over its level, by date and term, and by scenario where it is random."""


class Scenarios(Protocol):
    @property
    def curve(self) -> Curve: ...
    @property
    def times(self) -> Floats: ...
    @property
    def sampling(self) -> Sampling: ...
    @property
    def inflation_volatility(self) -> float: ...
    @property
    def options(self) -> OptionModel: ...

    def block(self, first_scenario: int, width: int = LANES) -> Block: ...


def yearly_times(horizon: int, steps_a_year: int = 1) -> Floats:
    return np.arange(horizon * steps_a_year + 1) / steps_a_year


@dataclass(frozen=True, eq=False)
class ScenarioTable:
    """Scenarios from a file, which belong to `file_curve`. On any other curve they are rescaled to it.

    `series` are by name, date and scenario, and `bonds` by date, term and scenario. Between terms the log of the price
    is linear, and the last forward continues.
    """

    times: Floats
    series: dict[str, Floats]
    terms: Floats
    bonds: Floats
    file_curve: Curve
    curve: Curve
    sampling: Sampling
    inflation: float = 0.0
    inflation_volatility: float = 0.0

    @property
    def count(self) -> int:
        return int(self.bonds.shape[2])

    def gap(self, times: Floats) -> Floats:
        return self.curve.log_discount(times) - self.file_curve.log_discount(times)

    def block(self, first_scenario: int, width: int = LANES) -> Block:
        return _TableBlock(self, np.minimum(first_scenario + np.arange(width), self.count - 1))

    @property
    def options(self) -> OptionModel:
        """A table has no model, so its prices are its own means."""
        return self

    def swaption_prices(self, options: YearlyOptions) -> Floats:
        return self._mean_value(options, options.on_swaps)

    def equity_prices(self, options: YearlyOptions) -> Floats:
        return self._mean_value(options, lambda block: options.on_index(block.equity))

    def _mean_value(self, options: YearlyOptions, payments: Callable[[Block], Floats]) -> Floats:
        total = np.zeros(options.expiries.size)
        for first in range(0, self.count, _WIDEST_BLOCK):
            block = self.block(first, min(_WIDEST_BLOCK, self.count - first))
            total += (payments(block) * block.deflator[options.expiries]).sum(axis=1)
        return total / self.count


class _TableBlock:
    def __init__(self, table: ScenarioTable, chosen: Integers) -> None:
        self._table, self._chosen = table, chosen
        series = {name: values.take(chosen, axis=1) for name, values in table.series.items()}
        scale, times = np.exp(table.gap(table.times))[:, None], table.times
        self.deflator, self.equity, self.real_estate = (
            series["deflator"] * scale,
            series["equity"] / scale,
            series["property"] / scale,
        )
        self.price_index = series["inflation"]
        self.short_rate = (
            series["short_rate"]
            + (table.curve.forward_intensity(times) - table.file_curve.forward_intensity(times))[:, None]
        )

    def affine_bonds(self, terms: Floats) -> None:
        return None

    def zero_coupons(self, terms: Floats, dates: int | None = None) -> Floats:
        table = self._table
        knots, logs = np.concatenate([[0.0], table.terms]), np.log(table.bonds.take(self._chosen, axis=2))
        logs = np.concatenate([np.zeros_like(logs[:, :1]), logs], axis=1)
        left = np.minimum(knots.searchsorted(terms, side="right") - 1, knots.size - 2)
        share = ((terms - knots[left]) / (knots[left + 1] - knots[left]))[:, None]
        shift = table.gap(table.times[:, None] + terms) - table.gap(table.times)[:, None]
        return np.ascontiguousarray(np.exp((1 - share) * logs[:, left] + share * logs[:, left + 1] + shift[:, :, None]))

    def index_forwards(self, terms: Floats) -> Floats:
        return np.ones((self._table.times.size, 1, 1)) * (1 + self._table.inflation) ** terms[:, None]
