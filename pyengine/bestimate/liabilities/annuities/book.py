"""Annuities as a book."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from bestimate.arrays import Flags, Floats
from bestimate.assets.labels import Labels
from bestimate.books.book import Book
from bestimate.books.fixed_flows import FixedFlowBook
from bestimate.books.flows import DiscountedFlows, still_to_come
from bestimate.books.one_year import FixedReceipts, OneYearModel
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
    PolicyStress,
    Revision,
    Stress,
    UnknownStressError,
)
from bestimate.books.trace import Trace
from bestimate.books.values import NOTHING_AT_DEATH, BookValue, PolicyEffects, Profile, RunOff
from bestimate.curves.curve import WHOLE_YEARS, Curve
from bestimate.economy.market import Market
from bestimate.economy.scenarios import Scenarios
from bestimate.liabilities.annuities.contracts import Annuities, Expenses
from bestimate.liabilities.annuities.profile import solvency_1_reserve
from bestimate.liabilities.annuities.trace import trace_annuity
from bestimate.liabilities.annuities.values import value_annuities
from bestimate.simulation.blocks import Runner
from bestimate.simulation.simulated import Simulated

HARMLESS_TO_ANNUITIES = (
    *MARKET_STRESSES,
    MortalityRise,
    Catastrophe,
    LapseRateChange,
    MassLapse,
    MassPaidUp,
    Disability,
)
"""An annuity cannot be surrendered. Without a payment at death more deaths never raise it, as no reversion exceeds it.
"""


class PaidOnSurvival(FixedFlowBook):
    def statutory_reserve(self, flows: DiscountedFlows, runner: Runner) -> float:
        return flows.best_estimate

    def profile(self, flows: DiscountedFlows, market: Market, runner: Runner) -> Profile:
        expenses = flows.expenses * market.curves.with_va.discount(WHOLE_YEARS)
        return Profile(
            run_off=RunOff(annuities=still_to_come(flows.present_values), expenses=still_to_come(expenses)),
            death_strains=NOTHING_AT_DEATH,
            statutory_reserve=self.statutory_reserve(flows, runner),
        )

    def effects_by_policy(
        self, shocks: Mapping[str, PolicyStress], base: BookValue, market: Market, runner: Runner
    ) -> dict[str, PolicyEffects]:
        """There is no choice to make: fewer deaths lower no policy's value, and more deaths raise none."""
        return {}


@dataclass(frozen=True, eq=False, kw_only=True)
class AnnuityBook(PaidOnSurvival):
    contracts: Annuities
    expenses: Expenses
    technical_rate: float | None
    revisable_share: float
    ids: Labels
    sexes: Labels
    groups: Labels
    """Each policy's label in the column that `group_by` names."""
    has_anniversary: Flags
    extra_deaths: Floats | float = 0.0
    """By policy, the share of its lives that a catastrophe takes at once."""

    name = "annuities"

    def take(self, rows: Flags) -> "AnnuityBook":
        labels = {name: getattr(self, name)[rows] for name in ("ids", "sexes", "groups", "has_anniversary")}
        return replace(self, contracts=self.contracts.take(rows), **labels)

    def discounted(self, curve: Curve, runner: Runner) -> DiscountedFlows:
        if not np.any(self.extra_deaths):
            return value_annuities(self.contracts, curve, self.expenses, runner)
        survivors = replace(self.contracts, count=self.contracts.count * (1 - self.extra_deaths))
        at_death = self.extra_deaths * self._values_at_death(curve, runner)
        return value_annuities(survivors, curve, self.expenses, runner).with_paid_today(at_death)

    def _values_at_death(self, curve: Curve, runner: Runner) -> Floats:
        """What a death today would bring: the refund, and the spouse's annuity. It is 0 without a refund."""
        contracts = self.contracts
        reverts = (contracts.deferral == 0) | contracts.reverts_in_deferral
        spouses = replace(
            contracts.without_death_benefits(), annuitants=contracts.spouses, reversion=0 * contracts.reversion
        )
        of_spouses = value_annuities(spouses.times(contracts.reversion * reverts), curve, runner=runner).by_policy
        return np.where(contracts.refund > 0, contracts.count * contracts.refund + of_spouses, 0.0)

    def profile(self, flows: DiscountedFlows, market: Market, runner: Runner) -> Profile:
        profile = super().profile(flows, market, runner)
        if not self.contracts.refund.any():
            return profile
        strains = self._values_at_death(market.fixed_flow_curve, runner) - flows.by_policy
        return replace(profile, death_strains=Simulated.of(strains))

    def effects_by_policy(
        self, shocks: Mapping[str, PolicyStress], base: BookValue, market: Market, runner: Runner
    ) -> dict[str, PolicyEffects]:
        """A refund can make a death cost more than a life, so the policies are then tried one by one."""
        return Book.effects_by_policy(self, shocks, base, market, runner) if self.contracts.refund.any() else {}

    @property
    def statutory_rate(self) -> float:
        return self.technical_rate or 0.0

    @property
    def pays_in_advance(self) -> Flags:
        return self.contracts.in_advance

    def paid_as_from(self, years: float) -> "AnnuityBook":
        chosen = self.contracts.off_schedule_after(years) & ~self.has_anniversary
        return replace(self, contracts=self.contracts.with_anniversary_in(years, chosen)) if chosen.any() else self

    @property
    def sums_insured(self) -> Floats:
        return self.contracts.amount

    def ceded(self, treaty: Treaty) -> "AnnuityBook":
        contracts = replace(self.contracts, count=self.contracts.count * treaty.shares)
        return replace(self, contracts=contracts, expenses=Expenses(share_of_payments=treaty.commission), treaties=())

    def trace(self, policy: str, base: BookValue, market: Market, runner: Runner) -> Trace | None:
        rows = np.flatnonzero(self.ids == policy)
        if not rows.size or base.flows is None:
            return None
        trace = Trace(f"The annuity {policy}", float(base.flows.by_policy[rows[0]]))
        return trace_annuity(trace, self.contracts.take(rows), self.expenses, market.fixed_flow_curve)

    def statutory_reserve(self, flows: DiscountedFlows, runner: Runner) -> float:
        """Without a technical rate they stand at their best estimate."""
        if self.technical_rate is None:
            return flows.best_estimate
        return solvency_1_reserve(self.contracts, self.technical_rate, runner.silent)

    def after(self, stress: Stress) -> "AnnuityBook":
        match stress:
            case MortalityFall():
                return replace(self, contracts=self.contracts.with_mortality_scaled(stress.factor, stress.policies))
            case MortalityRise() if self.contracts.refund.any():
                return replace(self, contracts=self.contracts.with_mortality_scaled(stress.factor, stress.policies))
            case Catastrophe() if self.contracts.refund.any():
                nobody = np.zeros(len(self.contracts))
                return replace(self, extra_deaths=stress.select(nobody + stress.first_year_rise, nobody))
            case ExpenseRise():
                return self._with_higher_expenses(stress)
            case Revision():
                amounts = self.contracts.amount * (1 + self.revisable_share * stress.rise)
                return (
                    replace(self, contracts=replace(self.contracts, amount=amounts)) if self.revisable_share else self
                )
        if isinstance(stress, HARMLESS_TO_ANNUITIES):
            return self
        raise UnknownStressError(self, stress)

    def _with_higher_expenses(self, stress: ExpenseRise) -> "AnnuityBook":
        expenses = Expenses(
            per_policy=stress.factor * self.expenses.per_policy,
            per_payment=stress.factor * self.expenses.per_payment,
            share_of_payments=stress.factor * self.expenses.share_of_payments,
            inflation=self.expenses.inflation + stress.extra_inflation,
        )
        return replace(self, expenses=expenses)

    def over_one_year(self, base: BookValue, world: Scenarios) -> OneYearModel:
        assert base.flows is not None
        indexation = (
            "annuities: warning: those that follow inflation keep today's expected indexation, so the nested SCR "
            "leaves out their inflation risk, and counts that of any indexed bonds that match them."
        )
        is_simplified = self.contracts.indexed.any() and world.inflation_volatility
        return FixedReceipts.paying(base.flows, indexation if is_simplified else "")

    def by_group(self, values: Floats) -> dict[str, float]:
        names = sorted(set(self.groups), key=lambda name: (len(name.split()[0]) if name[0].isdigit() else 99, name))
        codes = {name: code for code, name in enumerate(names)}
        totals = np.bincount(np.fromiter(map(codes.__getitem__, self.groups), np.intp), values, len(names))
        return dict(zip(names, totals.tolist(), strict=True))
