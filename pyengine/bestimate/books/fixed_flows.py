"""Books whose expected cash flows do not depend on markets, and so are valued exactly on a curve."""

from abc import abstractmethod
from dataclasses import dataclass, field, replace
from typing import ClassVar

import numpy as np

from bestimate.arrays import Flags, Floats
from bestimate.books.book import Book, LineOfBusiness
from bestimate.books.flows import DiscountedFlows
from bestimate.books.period import Period
from bestimate.books.reinsurance import Recoverable, Treaty
from bestimate.books.values import BookValue, Profile
from bestimate.curves.curve import Curve
from bestimate.curves.forward import halved_after
from bestimate.economy.market import Market
from bestimate.simulation.blocks import Runner
from bestimate.simulation.simulated import Simulated

_SECONDS = 1e-6
"""In years. It takes in the rounding of a payment's time."""


@dataclass(frozen=True, eq=False)
class FixedFlowBook(Book):
    """Such a book is in the impact study."""

    treaties: tuple[Treaty, ...] = field(default=(), kw_only=True)

    line = LineOfBusiness.OTHER_LIFE
    indices = frozenset()
    can_be_matched: ClassVar[bool] = True
    """Whether it takes the matching adjustment. Every such book takes the transitional rate."""

    @abstractmethod
    def discounted(self, curve: Curve, runner: Runner) -> DiscountedFlows: ...

    @abstractmethod
    def profile(self, flows: DiscountedFlows, market: Market, runner: Runner) -> Profile: ...

    @property
    def sums_insured(self) -> Floats | None:
        """For one policy of each row, the amount to which a retention applies. None if the book has no such thing."""
        return None

    def ceded(self, treaty: Treaty) -> "FixedFlowBook":
        """The reinsurer's part, as a book with the same rows. The insurer keeps its expenses."""
        raise NotImplementedError(f"{type(self).__name__} does not say what a treaty cedes of it")

    @property
    def statutory_rate(self) -> float:
        """The rate that its statutory reserve earns, where that is not its best estimate."""
        return 0.0

    @property
    def pays_in_advance(self) -> Flags | bool:
        """By policy, whether a payment that falls on a valuation date is still to come."""
        return False

    def paid_as_from(self, years: float) -> "FixedFlowBook":
        """With the payment dates that a valuation so many years from now will assume, if those are not today's."""
        return self

    def value_up_to(self, years: float, curve: Curve, runner: Runner) -> float:
        """Of the flows that a valuation so many years from now would no longer count.

        With later discount factors halved, a value is that of the earlier flows and half of the rest.
        """

        def up_to(time: float) -> Floats:
            return 2 * self.discounted(halved_after(curve, time), runner).by_policy - whole

        whole = self.discounted(curve, runner).by_policy
        values = up_to(years + _SECONDS)
        if np.any(self.pays_in_advance):
            values = np.where(self.pays_in_advance, up_to(years - _SECONDS), values)
        return float(values.sum())

    def paid_over(self, period: Period, runner: Runner) -> float:
        gross = self.value_up_to(period.years, period.curve, runner)
        ceded = sum(self.ceded(treaty).value_up_to(period.years, period.curve, runner) for treaty in self.treaties)
        return (gross - ceded) * period.growth

    def curve_in(self, market: Market) -> Curve:
        is_left_out = market.addition_is_matching and not self.can_be_matched
        return market.curves.with_va if is_left_out else market.fixed_flow_curve

    def value(self, market: Market, runner: Runner, *, in_full: bool = False) -> BookValue:
        curve = self.curve_in(market)
        flows = self.discounted(curve, runner)
        ceded = [self.ceded(treaty) for treaty in self.treaties]
        recoverables = [
            Recoverable.of(treaty, part.discounted(curve, runner), curve)
            for treaty, part in zip(self.treaties, ceded, strict=True)
        ]
        profile = self.profile(flows, market, runner) if in_full else None
        for part, recoverable in zip(ceded, recoverables, strict=True):
            profile = profile and _net_of(profile, part.profile(recoverable.flows, market, runner))
        return BookValue(
            best_estimate=Simulated.of(flows.best_estimate),
            by_policy=Simulated.of(flows.by_policy),
            flows=flows,
            recoverables=tuple(recoverables),
            profile=profile,
        )


def _net_of(gross: Profile, ceded: Profile) -> Profile:
    """The capital at risk is net of reinsurance (Article 251), and the accounts hold the reinsurer's reserve."""
    return replace(
        gross,
        death_strains=gross.death_strains - ceded.death_strains,
        book_assets=gross.book_assets + ceded.statutory_reserve,
    )
