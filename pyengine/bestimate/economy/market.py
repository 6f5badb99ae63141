"""The market on which books are valued. It hides the model behind its scenarios."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Protocol

import numpy as np

from bestimate.curves.adjustments import shifted
from bestimate.curves.curve import Curve
from bestimate.economy.scenarios import Scenarios
from bestimate.simulation.sampling import Sampling


@dataclass(frozen=True, eq=False)
class Curves:
    """Liabilities are discounted on `with_va`, which is the basic curve when there is no VA."""

    basic: Curve
    with_va: Curve
    foreign: Mapping[str, Curve] = field(default_factory=dict, kw_only=True)
    """The basic curves of the other currencies in which assets are held."""

    def prices_assets_as(self, other: "Curves") -> bool:
        """Whether they differ in the VA at most."""
        if self.foreign.keys() != other.foreign.keys():
            return False
        pairs = [(self.basic, other.basic), *((self.foreign[code], other.foreign[code]) for code in self.foreign)]
        return all(curve.has_rates_of(its_match) for curve, its_match in pairs)


class ScenarioSource(Protocol):
    """A model, or a user's table. It gives risk-neutral scenarios on any curve, from the same random numbers."""

    @property
    def sampling(self) -> Sampling: ...

    def scenarios(self, curve: Curve) -> Scenarios: ...


@dataclass(frozen=True, eq=False)
class Market:
    curves: Curves
    source: ScenarioSource
    scenario_count: int
    fixed_flow_addition_bp: float = 0.0
    """The matching adjustment or the transitional one, which only books of fixed cash flows can claim."""
    addition_is_matching: bool = False

    @property
    def fixed_flow_curve(self) -> Curve:
        return shifted(self.curves.with_va, self.fixed_flow_addition_bp)

    @property
    def is_adjusted(self) -> bool:
        """Whether any book is discounted on other rates than the basic ones."""
        return bool(self.fixed_flow_addition_bp) or not np.array_equal(
            self.curves.with_va.spots, self.curves.basic.spots
        )

    def without_adjustments(self) -> "Market":
        return Market(
            Curves(self.curves.basic, self.curves.basic, foreign=self.curves.foreign), self.source, self.scenario_count
        )

    @property
    def scenarios(self) -> Scenarios:
        return self.source.scenarios(self.curves.with_va)

    @property
    def sampling(self) -> Sampling:
        return self.source.sampling

    def on(self, curves: Curves) -> "Market":
        return replace(self, curves=curves)
