"""A book: any part of an insurer that can be valued on a market, and stressed."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from enum import Enum
from typing import ClassVar

from bestimate.assets.holdings import NO_HOLDINGS, Holdings
from bestimate.assets.labels import Labels
from bestimate.books.disclosure import Disclosure
from bestimate.books.one_year import FixedReceipts, OneYearModel
from bestimate.books.period import Period
from bestimate.books.stresses import PolicyStress, Stress
from bestimate.books.trace import Trace
from bestimate.books.values import BookValue, PolicyEffects
from bestimate.economy.market import Market
from bestimate.economy.scenarios import Scenarios
from bestimate.simulation.blocks import Runner
from bestimate.simulation.simulated import Simulated


class LineOfBusiness(Enum):
    """As in Annex I of Regulation 2015/35."""

    WITH_PROFITS = "with profits"
    UNIT_LINKED = "unit-linked"
    OTHER_LIFE = "other life"


class Book(ABC):
    """A book never changes. What is not abstract has a default that suits a plain one."""

    name: ClassVar[str]
    """Its key under `best_estimate` in results.json, and its line in the report. Books of one name add up."""
    line: ClassVar[LineOfBusiness | None]
    """None for a book of assets alone."""
    invests_in_lines: ClassVar[bool] = False
    """Whether it follows its indices through its holdings, so that a fall which spares those leaves it alone."""

    @abstractmethod
    def value(self, market: Market, runner: Runner, *, in_full: bool = False) -> BookValue:
        """In full, the value also has its profile."""

    @abstractmethod
    def after(self, stress: Stress) -> "Book":
        """The book under a stress, or the same object if it is untouched, which is then not valued again.

        It raises UnknownStressError for any stress that it does not name.
        """

    @property
    def holdings(self) -> Holdings:
        """The lines of the assets table that it holds."""
        return NO_HOLDINGS

    @property
    def label(self) -> str:
        """What a treaty or the user calls it, where several books have one name."""
        return self.name

    @property
    def contract_ids(self) -> Labels | None:
        """By policy, the contract that it shares with rows of other books, or nothing. None if it shares none."""
        return None

    def trace(self, policy: str, base: BookValue, market: Market, runner: Runner) -> Trace | None:
        """The projection of the policy with that id, or None if it has none."""
        return None

    def disclosure(self, base: BookValue, market: Market, runner: Runner) -> Disclosure | None:
        """For the templates. By default it comes from its expected flows, if it has them."""
        return Disclosure.of_fixed_flows(base.flows, market.fixed_flow_curve) if base.flows else None

    @property
    def units(self) -> Holdings:
        """What its policyholders' units hold. These bear market shocks, but neither concentration nor default."""
        return NO_HOLDINGS

    @property
    @abstractmethod
    def indices(self) -> frozenset[str]:
        """Which of `equity`, `property` and `inflation` its value follows along the scenarios."""

    @property
    def warnings(self) -> tuple[str, ...]:
        """What its valuation or its shocks simplify, where that matters for this book. Each names the cure."""
        return ()

    def effects_by_policy(
        self, shocks: Mapping[str, PolicyStress], base: BookValue, market: Market, runner: Runner
    ) -> dict[str, PolicyEffects]:
        """By shock, for the choice of the exposed policies. A shock that is left out hits them all.

        By default policies are independent, so one run under each shock tells.
        """
        effects = {}
        for name, shock in shocks.items():
            shocked = self.after(shock)
            if shocked is not self:
                effects[name] = PolicyEffects(_by_policy(shocked.value(market, runner)) - _by_policy(base))
        return effects

    def aged(self, period: Period) -> "Book":
        """For an analysis of change: its policies at the period's end, if all goes as expected.

        A book of fixed flows needs none, since `AgedFlows` serves them all.
        """
        raise NotImplementedError(f"{type(self).__name__} does not say what time does to it")

    def paid_over(self, period: Period, runner: Runner) -> float:
        """What it takes from the insurer's assets meanwhile, as at the period's end."""
        raise NotImplementedError(f"{type(self).__name__} does not say what it pays over a period")

    def over_one_year(self, base: BookValue, world: Scenarios) -> OneYearModel:
        """For nested runs, on these real-world scenarios. By default it pays its expected flows."""
        if base.flows is None or base.assets:
            raise NotImplementedError(f"{type(self).__name__} is more than fixed flows, so it needs over_one_year")
        return FixedReceipts.paying(base.flows)


def _by_policy(value: BookValue) -> Simulated:
    if value.by_policy is None:
        raise NotImplementedError("a book that a life shock touches needs values by policy, or effects_by_policy")
    return value.by_policy
