"""A pension plan as a book."""

from dataclasses import dataclass, replace

import numpy as np

from bestimate.assets.labels import Labels
from bestimate.books.flows import DiscountedFlows
from bestimate.books.reinsurance import Treaty
from bestimate.books.stresses import ExpenseRise, MortalityFall, Revision, Stress, UnknownStressError
from bestimate.books.trace import Trace
from bestimate.books.values import BookValue
from bestimate.curves.curve import Curve
from bestimate.economy.market import Market
from bestimate.liabilities.annuities.book import HARMLESS_TO_ANNUITIES, PaidOnSurvival
from bestimate.liabilities.annuities.contracts import NO_EXPENSES, Annuities
from bestimate.liabilities.annuities.trace import trace_annuity
from bestimate.liabilities.annuities.values import value_annuities
from bestimate.liabilities.pensions.members import Attribution, Members
from bestimate.simulation.blocks import Runner


@dataclass(frozen=True, eq=False, kw_only=True)
class PensionBook(PaidOnSurvival):
    """It has no expenses, and its pensions are not revised."""

    members: Members
    attribution: Attribution
    ids: Labels
    statuses: Labels
    book_reserve: float | None = None
    anniversary_in: float = 0.0
    """The years to the date that the pensions in payment follow."""

    name = "pensions"

    @property
    def _annuities(self) -> Annuities:
        annuities = self.members.as_annuities(self.attribution)
        return annuities.with_anniversary_in(self.anniversary_in, annuities.off_schedule_after(self.anniversary_in))

    def discounted(self, curve: Curve, runner: Runner) -> DiscountedFlows:
        return value_annuities(self._annuities, curve, runner=runner)

    def paid_as_from(self, years: float) -> "PensionBook":
        return replace(self, anniversary_in=years) if self._annuities.off_schedule_after(years).any() else self

    @property
    def pays_in_advance(self) -> bool:
        return True

    def statutory_reserve(self, flows: DiscountedFlows, runner: Runner) -> float:
        return flows.best_estimate if self.book_reserve is None else self.book_reserve

    def ceded(self, treaty: Treaty) -> "PensionBook":
        share = float(treaty.shares[0])
        reserve = None if self.book_reserve is None else share * self.book_reserve
        return replace(
            self, members=replace(self.members, count=share * self.members.count), book_reserve=reserve, treaties=()
        )

    def trace(self, policy: str, base: BookValue, market: Market, runner: Runner) -> Trace | None:
        rows = np.flatnonzero(self.ids == policy)
        if not rows.size or base.flows is None:
            return None
        note = "For an active member, the yearly amount is the pension at retirement times the chance of staying."
        trace = Trace(f"The pension of {policy}", float(base.flows.by_policy[rows[0]]), note)
        pension = self._annuities.take(rows)
        return trace_annuity(trace, pension, NO_EXPENSES, market.fixed_flow_curve)

    def after(self, stress: Stress) -> "PensionBook":
        if isinstance(stress, MortalityFall):
            return replace(self, members=replace(self.members, mortality=self.members.mortality.scaled(stress.factor)))
        if isinstance(stress, (*HARMLESS_TO_ANNUITIES, ExpenseRise, Revision)):
            return self
        raise UnknownStressError(self, stress)
