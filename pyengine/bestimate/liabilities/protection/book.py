"""Protection as a book."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from bestimate.arrays import Floats
from bestimate.assets.labels import Labels
from bestimate.books.disclosure import Disclosure
from bestimate.books.fixed_flows import FixedFlowBook
from bestimate.books.flows import DiscountedFlows, still_to_come
from bestimate.books.reinsurance import Treaty
from bestimate.books.stresses import (
    MARKET_STRESSES,
    Catastrophe,
    Disability,
    ExpenseRise,
    LapseRateChange,
    MassLapse,
    MassPaidUp,
    MortalityFall,
    MortalityRise,
    Revision,
    Stress,
    UnknownStressError,
)
from bestimate.books.trace import Trace
from bestimate.books.values import BookValue, Profile, RunOff
from bestimate.curves.curve import Curve
from bestimate.economy.market import Market
from bestimate.liabilities.protection.projection import Protection, ProtectionFlows, by_year, value_protection
from bestimate.liabilities.protection.protection_kernel import Item
from bestimate.liabilities.protection.trace import trace_protection
from bestimate.simulation.blocks import Runner
from bestimate.simulation.simulated import Simulated


@dataclass(frozen=True, eq=False, kw_only=True)
class ProtectionBook(FixedFlowBook):
    """Its best estimate is negative where the premiums to come are worth more than the cover."""

    contracts: Protection
    ids: Labels
    products: Labels
    sums_assured: Floats
    """As written, also where the sum falls past the contract boundary."""
    reserves: Floats
    """In the statutory accounts, by row; NaN where they are not given."""
    paid_at_once: Floats | float = 0.0
    """By row, the surrender values of a mass lapse."""

    name = "protection"
    can_be_matched = False  # its premiums, lapses and mortality risk rule out matching (Article 77b of the Directive)

    def discounted(self, curve: Curve, runner: Runner) -> ProtectionFlows:
        return value_protection(self.contracts, curve, runner).with_paid_today(self.paid_at_once)

    def profile(self, flows: DiscountedFlows, market: Market, runner: Runner) -> Profile:
        """The risks of death and lapse run off with the claims and premiums to come. A reserve is never negative."""
        assert isinstance(flows, ProtectionFlows)
        policies = self.contracts.policies

        def to_come(*items: Item) -> Floats:
            return still_to_come(by_year(flows.values_by_month[list(items)].sum(axis=0)))

        return Profile(
            run_off=RunOff(
                in_force=to_come(Item.CLAIMS, Item.PREMIUMS, Item.SURRENDERS),
                annuities=to_come(Item.MATURITIES),
                expenses=to_come(Item.EXPENSES, Item.COMMISSIONS),
            ),
            death_strains=Simulated.of(
                (policies.months > 0) * policies.policies * policies.death_sum - flows.by_policy
            ),
            statutory_reserve=float(np.where(np.isnan(self.reserves), flows.by_policy.clip(0), self.reserves).sum()),
            premiums=float((policies.premium * (policies.premium_months > 0)) @ policies.policies),
            has_costs_per_policy=bool(policies.expense.any()),
        )

    def disclosure(self, base: BookValue, market: Market, runner: Runner) -> Disclosure:
        flows = base.flows
        assert isinstance(flows, ProtectionFlows)
        policies = self.contracts.policies
        can_surrender = (policies.surrender_value > 0) | (policies.surrender_rise > 0)
        premiums = by_year(flows.by_month[Item.PREMIUMS])
        return Disclosure(
            benefits=flows.benefits + premiums,
            expenses=flows.expenses,
            premiums=premiums,
            value_of_expenses=float(flows.values_by_month[[Item.EXPENSES, Item.COMMISSIONS]].sum()),
            value_of_premiums=float(flows.values_by_month[Item.PREMIUMS].sum()),
            has_options=can_surrender,
            value_with_surrender=float(flows.by_policy[can_surrender].sum()),
            surrender_value=float(policies.surrender_value @ policies.policies),
        )

    def value_up_to(self, years: float, curve: Curve, runner: Runner) -> float:
        """Of all that arises in the months until then."""
        by_item = self.discounted(curve, runner).values_by_month[:, : round(12 * years)].sum(axis=1)
        return float(by_item.sum() - 2 * by_item[Item.PREMIUMS])

    @property
    def sums_insured(self) -> Floats:
        return self.sums_assured

    def ceded(self, treaty: Treaty) -> "ProtectionBook":
        """On the original terms: the reinsurer takes its share of the premiums, and pays back its commission."""
        policies = self.contracts.policies
        nothing = np.zeros(treaty.shares.size)
        ceded = self._with(
            policies=policies.policies * treaty.shares, expense=nothing, commission=nothing + treaty.commission
        )
        return replace(
            ceded, reserves=self.reserves * treaty.shares, paid_at_once=self.paid_at_once * treaty.shares, treaties=()
        )

    def after(self, stress: Stress) -> "ProtectionBook":
        contracts = self.contracts
        policies = contracts.policies
        for_all = np.ones(policies.age.size)
        match stress:
            case MortalityRise() | MortalityFall():
                mortality, (lives,) = contracts.mortality.scaled_for(stress.factor, stress.policies, contracts.lives)
                return replace(self, contracts=replace(contracts, mortality=mortality, lives=lives))
            case Catastrophe():
                return self._with(extra_deaths=stress.select(stress.first_year_rise * for_all, policies.extra_deaths))
            case LapseRateChange():
                shocked = self._with(lapse_factor=stress.select(stress.factor * for_all, policies.lapse_factor))
                return replace(shocked, contracts=replace(shocked.contracts, largest_lapse_fall=stress.largest_fall))
            case MassLapse():
                leaving = stress.leaving(policies.age.size)
                staying = self._with(
                    policies=policies.policies * (1 - leaving),
                    expense=policies.expense * stress.expense_factors(leaving),
                )
                return replace(staying, paid_at_once=leaving * policies.policies * policies.surrender_value)
            case ExpenseRise():
                shocked = self._with(
                    expense=stress.factor * policies.expense, commission=stress.factor * policies.commission
                )
                inflation = contracts.expense_inflation + stress.extra_inflation
                return replace(shocked, contracts=replace(shocked.contracts, expense_inflation=inflation))
            case MassPaidUp() | Revision() | Disability():  # a policy that stops paying lapses
                return self
        if isinstance(stress, MARKET_STRESSES):
            return self
        raise UnknownStressError(self, stress)

    def _with(self, **changes: Any) -> "ProtectionBook":
        return replace(self, contracts=replace(self.contracts, policies=self.contracts.policies._replace(**changes)))

    def trace(self, policy: str, base: BookValue, market: Market, runner: Runner) -> Trace | None:
        for at in np.flatnonzero(self.ids == policy).tolist():
            assert base.flows is not None
            trace = Trace(f"The {self.products[at].replace('_', ' ')} policy {policy}", float(base.flows.by_policy[at]))
            return trace_protection(trace, self.contracts, at, self.curve_in(market))
        return None
