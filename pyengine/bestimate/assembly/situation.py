"""A case's insurer on its market, and the same after a change to either."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from bestimate.assembly.consistency import warnings_on_assets
from bestimate.assembly.economy import CaseEconomy
from bestimate.assembly.measures import fixed_flow_addition_bp, warnings_on_measures
from bestimate.assembly.term_structure import TermStructure, term_structure
from bestimate.balance_sheet.insurer import Insurer
from bestimate.balance_sheet.position import Position
from bestimate.balance_sheet.surplus_funds import with_surplus_funds
from bestimate.books.stresses import RateMove, Repricing, Stress
from bestimate.capital.inputs import CapitalInputs
from bestimate.capital.own_funds import transitional_share
from bestimate.capital.standard_formula import Revaluations, Solvency, revalue, solvency
from bestimate.economy.market import Market
from bestimate.inputs.case import Case
from bestimate.simulation.blocks import Runner


def capital_inputs(case: Case) -> CapitalInputs:
    settings = case.settings
    given = settings.capital
    funds = settings.own_funds
    share_left = transitional_share(settings.valuation_date, settings.rules)
    return CapitalInputs(
        regime=settings.regime,
        rules=settings.rules,
        currency=settings.currency,
        symmetric_adjustment=given.symmetric_adjustment,
        fixed_expense_share=given.fixed_expense_share,
        disability_charge=given.disability_charge,
        health_charge=given.health_charge,
        nonlife_charge=given.nonlife_charge,
        earned_premiums=given.earned_premiums,
        previous_premiums=given.previous_premiums,
        tax_rate=given.tax_rate,
        deferred_tax_liability=given.deferred_tax_liability,
        justified_tax_relief=given.justified_tax_relief,
        other_liabilities=given.other_liabilities,
        capital_items=case.capital_items,
        foreseeable_dividends=funds.foreseeable_dividends,
        own_shares=funds.own_shares,
        deferred_tax_asset=funds.deferred_tax_asset,
        transitional_deduction=share_left * funds.transitional_deduction,
    )


def with_va(case: Case, va_bp: float, **changes: Any) -> Case:
    return case.with_settings(va_bp=va_bp, eiopa_va=False, **changes)


@dataclass(frozen=True, eq=False, kw_only=True)
class Situation:
    case: Case
    """For its settings and its market data. Its books are those of `insurer`, as they were read."""
    insurer: Insurer
    curves: TermStructure
    economy: CaseEconomy
    scenario_count: int

    @cached_property
    def market(self) -> Market:
        measures = self.case.settings.measures
        addition_bp = fixed_flow_addition_bp(measures, self.insurer.books, self.curves.with_va)
        return Market(
            self.curves, self.economy, self.scenario_count, addition_bp, bool(measures.matching_adjustment_bp)
        )

    @property
    def warnings(self) -> tuple[str, ...]:
        """On what its books simplify, and on the prices of its assets."""
        return (
            *self.insurer.warnings,
            *warnings_on_measures(self.case.settings.measures, self.insurer.books),
            *warnings_on_assets(Insurer(self.case.books), self.insurer, self.case.settings),
        )

    @property
    def resolved(self) -> dict[str, Any]:
        """The values that were worked out for settings that may be left blank."""
        expense_inflation = self.case.settings.annuity_expenses.inflation
        return {**self.curves.parameters, **self.economy.resolved, "expense_inflation": expense_inflation}

    def after(self, stress: Stress) -> "Situation":
        return replace(self, insurer=self.insurer.after(stress))

    def after_rates_move(self, case: Case) -> "Situation":
        """To the curve of that case. Bonds follow it."""
        curves = term_structure(case)
        return replace(self, case=case, curves=curves).after(RateMove(self.curves.basic, curves.basic, curves.foreign))

    def discounted_as(self, case: Case) -> "Situation":
        """On the curve of that case, at unchanged market values."""
        curves = term_structure(case)
        changed = replace(self, case=case, curves=curves)
        if curves.prices_assets_as(self.curves):
            return changed
        return changed.after(Repricing(curves.basic, curves.foreign))

    def recalibrated(self) -> "Situation":
        return replace(self, economy=CaseEconomy(self.case, self.curves))

    def position(self, runner: Runner) -> Position:
        books_alone = Position.of(self.insurer, self.market, runner)
        return with_surplus_funds(books_alone, self.case.settings.own_funds.surplus_funds)

    def revaluations(self, runner: Runner) -> Revaluations:
        return revalue(self.position(runner), self.curves.shocked, capital_inputs(self.case), runner)

    def solvency(self, runner: Runner) -> Solvency:
        return solvency(self.revaluations(runner), capital_inputs(self.case))
