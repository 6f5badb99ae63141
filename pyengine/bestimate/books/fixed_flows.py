"""Books whose expected cash flows do not depend on markets, and so are valued exactly on a curve."""

from abc import abstractmethod

from bestimate.books.book import Book, LineOfBusiness
from bestimate.books.flows import DiscountedFlows, over_all_years, still_to_come
from bestimate.books.values import BookValue, Profile, RunOff
from bestimate.curves.curve import WHOLE_YEARS, Curve
from bestimate.economy.market import Market
from bestimate.simulation.blocks import Runner
from bestimate.simulation.simulated import Simulated


class FixedFlowBook(Book):
    """Such a book takes the matching adjustment and the transitional rate, and is in the impact study."""

    line = LineOfBusiness.OTHER_LIFE

    @abstractmethod
    def discounted(self, curve: Curve, runner: Runner) -> DiscountedFlows: ...

    def statutory_reserve(self, flows: DiscountedFlows, runner: Runner) -> float:
        return flows.best_estimate

    def profile(self, flows: DiscountedFlows, market: Market, runner: Runner) -> Profile:
        """By default the benefits are paid on survival, and nothing is paid at death."""
        expenses = over_all_years(flows.expenses) * market.curves.with_va.discount(WHOLE_YEARS)
        return Profile(
            run_off=RunOff(annuities=still_to_come(flows.present_values), expenses=still_to_come(expenses)),
            statutory_reserve=self.statutory_reserve(flows, runner),
        )

    def value(self, market: Market, runner: Runner, *, in_full: bool = False) -> BookValue:
        flows = self.discounted(market.fixed_flow_curve, runner)
        return BookValue(
            best_estimate=Simulated.of(flows.best_estimate),
            by_policy=Simulated.of(flows.by_policy),
            flows=flows,
            profile=self.profile(flows, market, runner) if in_full else None,
        )
