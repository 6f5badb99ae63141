"""Books whose expected cash flows do not depend on markets, and so are valued exactly on a curve."""

from abc import abstractmethod

from bestimate.books.book import Book, LineOfBusiness
from bestimate.books.flows import DiscountedFlows
from bestimate.books.values import BookValue, Profile
from bestimate.curves.curve import Curve
from bestimate.economy.market import Market
from bestimate.simulation.blocks import Runner
from bestimate.simulation.simulated import Simulated


class FixedFlowBook(Book):
    """Such a book takes the matching adjustment and the transitional rate, and is in the impact study."""

    line = LineOfBusiness.OTHER_LIFE
    indices = frozenset()

    @abstractmethod
    def discounted(self, curve: Curve, runner: Runner) -> DiscountedFlows: ...

    @abstractmethod
    def profile(self, flows: DiscountedFlows, market: Market, runner: Runner) -> Profile: ...

    def value(self, market: Market, runner: Runner, *, in_full: bool = False) -> BookValue:
        flows = self.discounted(market.fixed_flow_curve, runner)
        return BookValue(
            best_estimate=Simulated.of(flows.best_estimate),
            by_policy=Simulated.of(flows.by_policy),
            flows=flows,
            profile=self.profile(flows, market, runner) if in_full else None,
        )
