"""The market on which books are valued. It hides the model behind its scenarios."""

from dataclasses import dataclass, replace
from typing import Protocol

from bestimate.curves.adjustments import blended, shifted
from bestimate.curves.curve import Curve
from bestimate.economy.scenarios import Scenarios
from bestimate.simulation.sampling import Sampling


@dataclass(frozen=True, eq=False)
class Curves:
    """Liabilities are discounted on `with_va`, which is the basic curve when there is no VA."""

    basic: Curve
    with_va: Curve


@dataclass(frozen=True)
class Measures:
    """The matching adjustment or the transitional rate, which only books of fixed cash flows can claim."""

    matching_adjustment_bp: float = 0.0
    technical_rate: float = 0.0
    transitional_weight: float = 0.0

    def applied_to(self, curve: Curve) -> Curve:
        if self.matching_adjustment_bp:
            return shifted(curve, self.matching_adjustment_bp)
        if self.transitional_weight:
            return blended(curve, self.technical_rate, self.transitional_weight)
        return curve


class ScenarioSource(Protocol):
    """A model, or a user's table. It gives risk-neutral scenarios on any curve, from the same random numbers."""

    @property
    def sampling(self) -> Sampling: ...

    def scenarios(self, curve: Curve) -> Scenarios: ...


@dataclass(frozen=True, eq=False)
class Market:
    curves: Curves
    measures: Measures
    source: ScenarioSource
    scenario_count: int

    @property
    def fixed_flow_curve(self) -> Curve:
        return self.measures.applied_to(self.curves.with_va)

    @property
    def scenarios(self) -> Scenarios:
        return self.source.scenarios(self.curves.with_va)

    @property
    def sampling(self) -> Sampling:
        return self.source.sampling

    def on(self, curves: Curves) -> "Market":
        return replace(self, curves=curves)
