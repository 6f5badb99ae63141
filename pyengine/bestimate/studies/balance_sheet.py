"""An insurer in some state of the world, and the value of all that it holds and owes."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from bestimate.arrays import Floats
from bestimate.assets.holdings import Holdings
from bestimate.fund.valuation import FundValues, value_fund
from bestimate.inputs.case import Case
from bestimate.liabilities.unit_linked import UnitLinkedValues, value_unit_linked
from bestimate.simulation.blocks import Runner
from bestimate.simulation.jackknife import variants
from bestimate.studies.economy import CaseEconomy
from bestimate.studies.fixed_books import FixedValues, value_fixed_books
from bestimate.studies.savings import controlled
from bestimate.studies.term_structure import Curves


@dataclass(frozen=True, eq=False)
class Insurer:
    """The case's holdings are priced. `mortality` applies to the annuities and pensions whose value it raises."""

    case: Case
    curves: Curves
    mortality: float = 1.0

    def with_books(self, **changes: Any) -> "Insurer":
        return replace(self, case=replace(self.case, **changes))

    def after_falls(
        self, shares: Floats | float = 0.0, linked_equity: float = 0.0, linked_bonds: Floats | float = 0.0
    ) -> "Insurer":
        """Each line of the assets, and each part of the units, loses that share of its value."""
        holdings, units = self.case.holdings, self.case.unit_linked
        if holdings and np.any(shares):
            holdings = holdings.scaled(1 - np.asarray(shares))
        if units and (linked_equity or np.any(linked_bonds)):
            equity, bonds = units.equity_share * (1 - linked_equity), (1 - units.equity_share) * (1 - linked_bonds)
            units = units._replace(value=units.value * (equity + bonds), equity_share=equity / (equity + bonds))
        return self.with_books(holdings=holdings, unit_linked=units)

    def on(self, curves: Curves) -> "Insurer":
        """After a move of the market's rates: bonds follow the basic curve at their own spreads."""
        holdings, units = self.case.holdings, self.case.unit_linked
        terms = units.term.astype(float) if units else np.ones(1)
        moved = self.after_falls(linked_bonds=1 - curves.basic.discount(terms) / self.curves.basic.discount(terms))
        return replace(moved.with_books(holdings=holdings and holdings.on(curves.basic)), curves=curves)

    def discounted_on(self, curves: Curves) -> "Insurer":
        """After a change of method: market values stay as they are."""
        holdings = self.case.holdings
        return replace(self.with_books(holdings=holdings and holdings.priced(curves.basic)), curves=curves)


@dataclass(frozen=True, eq=False)
class Position:
    """A simulated figure is an array of jackknife variants, of which the first is the figure itself."""

    insurer: Insurer
    economy: CaseEconomy
    fixed: FixedValues
    fixed_total: float
    linked: UnitLinkedValues | None
    funds: tuple[FundValues, ...]

    def _of_funds(self, name: str) -> Any:
        wanted = self.insurer.case.settings.simulation.control_variate
        samples = [controlled(getattr(own, name), own.leak, self.economy.sampling, wanted) for own in self.funds]
        return variants(np.sum(samples, axis=0), self.economy.sampling) if samples else 0.0

    @cached_property
    def savings(self) -> Any:
        return self._of_funds("liabilities")

    @cached_property
    def discretionary(self) -> Any:
        return self._of_funds("discretionary")

    @cached_property
    def unit_linked(self) -> Any:
        return variants(self.linked.best_estimate, self.economy.sampling) if self.linked else 0.0

    @property
    def best_estimate(self) -> Any:
        return self.fixed_total + self.savings + self.unit_linked

    @property
    def assets(self) -> float:
        holdings = self.insurer.case.holdings
        return (float(holdings.market_value.sum()) if holdings else 0.0) + (self.linked.assets if self.linked else 0.0)

    @property
    def surplus(self) -> Any:
        """Before the risk margin and tax, which the shocks leave as they are (Article 83)."""
        return self.assets - self.best_estimate


def value_position(
    insurer: Insurer, economy: CaseEconomy, count: int, runner: Runner, base: Position | None = None
) -> Position:
    """What has not changed from `base` is taken from it. The base itself also gets the funds' yearly accounts."""
    case, curve = insurer.case, insurer.curves.with_va
    old = base.insurer.case if base and base.insurer.curves.with_va is curve else None
    if base and old and insurer.mortality == 1 and case.settings is old.settings and case.annuities is old.annuities:
        fixed = base.fixed
    else:
        fixed = value_fixed_books(case, curve, runner, insurer.mortality)
    total = fixed.best_estimate
    if base and insurer.mortality != 1:
        total = sum(
            float(np.maximum(own.by_policy, base.fixed.books[name].by_policy).sum())
            for name, own in fixed.books.items()
        )

    linked = base.linked if base else None
    if case.unit_linked and not (old and case.unit_linked is old.unit_linked):
        linked = value_unit_linked(case.unit_linked, economy.scenarios(curve), count, runner)
    funds = []
    for at, fund in enumerate(case.funds):
        assert case.holdings is not None
        if base and old and fund is old.funds[at] and _same_values(case.holdings, old.holdings, fund.name):
            funds.append(base.funds[at])
        else:
            funds.append(value_fund(fund, case.holdings, economy.scenarios(curve), count, runner, yearly=base is None))
    return Position(insurer, economy, fixed, total, linked, tuple(funds))


def _same_values(holdings: Holdings, others: Holdings | None, fund: str) -> bool:
    return others is not None and bool((holdings.market_value == others.market_value)[holdings.fund == fund].all())
