"""A pension plan as a book."""

from dataclasses import dataclass, replace

from bestimate.assets.labels import Labels
from bestimate.books.flows import DiscountedFlows
from bestimate.books.stresses import ExpenseRise, MortalityFall, Revision, Stress, UnknownStressError
from bestimate.curves.curve import Curve
from bestimate.liabilities.annuities.book import HARMLESS_TO_ANNUITIES, PaidOnSurvival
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

    name = "pensions"

    def discounted(self, curve: Curve, runner: Runner) -> DiscountedFlows:
        return value_annuities(self.members.as_annuities(self.attribution), curve, runner=runner)

    def statutory_reserve(self, flows: DiscountedFlows, runner: Runner) -> float:
        return flows.best_estimate if self.book_reserve is None else self.book_reserve

    def after(self, stress: Stress) -> "PensionBook":
        if isinstance(stress, MortalityFall):
            return replace(self, members=replace(self.members, mortality=self.members.mortality.scaled(stress.factor)))
        if isinstance(stress, (*HARMLESS_TO_ANNUITIES, ExpenseRise, Revision)):
            return self
        raise UnknownStressError(self, stress)
