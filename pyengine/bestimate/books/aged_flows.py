"""A book of fixed flows at the end of a period: the same expected flows, less those that have been paid."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from bestimate.arrays import Floats
from bestimate.books.book import LineOfBusiness
from bestimate.books.fixed_flows import FixedFlowBook
from bestimate.books.flows import DiscountedFlows
from bestimate.books.period import Period
from bestimate.books.reinsurance import Treaty
from bestimate.books.stresses import PolicyStress, Stress
from bestimate.books.values import BookValue, PolicyEffects, Profile, RunOff
from bestimate.curves.curve import Curve
from bestimate.curves.forward import delayed
from bestimate.economy.market import Curves, Market
from bestimate.simulation.blocks import Runner
from bestimate.simulation.simulated import Amount, Simulated

_NO_INTEREST = Curve.flat(0.0)


@dataclass(frozen=True, eq=False)
class _FlowsLeft(DiscountedFlows):
    whole: DiscountedFlows
    """With those of the period, which bear no interest."""


@dataclass(frozen=True, eq=False, kw_only=True)
class AgedFlows(FixedFlowBook):
    """A life shock also changes the flows of the period, and that difference counts as due at once.

    So its life charges are those of the policies at the period's start.
    """

    book: FixedFlowBook
    period: Period
    paid: float
    recovered: Mapping[Treaty, float]
    """The part of what was paid that each treaty took."""

    @classmethod
    def of(cls, book: FixedFlowBook, period: Period, runner: Runner) -> "AgedFlows":
        def paid_by(part: FixedFlowBook) -> float:
            return part.value_up_to(period.years, _NO_INTEREST, runner)

        recovered = {treaty: paid_by(book.ceded(treaty)) for treaty in book.treaties}
        return cls(book=book, period=period, paid=paid_by(book), recovered=recovered, treaties=book.treaties)

    @property
    def name(self) -> str:  # type: ignore[override]
        return self.book.name

    @property
    def line(self) -> LineOfBusiness:  # type: ignore[override]
        return self.book.line

    def curve_in(self, market: Market) -> Curve:
        return self.book.curve_in(market)

    def _from_the_start(self, market: Market) -> Market:
        curve = delayed(self.curve_in(market), self.period.years)
        return Market(Curves(curve, curve), market.source, market.scenario_count)

    def discounted(self, curve: Curve, runner: Runner) -> DiscountedFlows:
        """Only the total of its values by policy has a meaning, and their changes in a shock."""
        years = self.period.years
        whole = self.book.discounted(delayed(curve, years), runner)
        by_month = whole.present_values_by_month[round(12 * years) :]
        left = whole.best_estimate - self.paid
        time_weighted = float(by_month @ np.arange(by_month.size)) / 12
        return _FlowsLeft(
            by_policy=whole.by_policy - self.paid / whole.by_policy.size,
            benefits=self._later(whole.benefits),
            expenses=self._later(whole.expenses),
            present_values=self._later(whole.present_values),
            present_values_by_month=by_month,
            duration=time_weighted / left if left else 0.0,
            whole=whole,
        )

    def _later(self, yearly: Floats) -> Floats:
        """Years run down here."""
        across = yearly.reshape(len(yearly), -1).T
        return self.period.after(across).T.reshape(yearly.shape)

    def profile(self, flows: DiscountedFlows, market: Market, runner: Runner) -> Profile:
        assert isinstance(flows, _FlowsLeft)
        whole = self.book.profile(flows.whole, self._from_the_start(market), runner)

        def later(amounts: Amount) -> Simulated:
            return Simulated.of(amounts).mapped(self._later)

        with_interest = whole.statutory_reserve * (1 + self.book.statutory_rate) ** self.period.years
        run_off = RunOff(**{name: later(amounts) for name, amounts in vars(whole.run_off).items()})
        return replace(whole, run_off=run_off, statutory_reserve=with_interest - self.paid)

    def ceded(self, treaty: Treaty) -> "AgedFlows":
        return replace(self, book=self.book.ceded(treaty), paid=self.recovered[treaty], treaties=())

    def after(self, stress: Stress) -> "AgedFlows":
        shocked = self.book.after(stress)
        assert isinstance(shocked, FixedFlowBook)
        return self if shocked is self.book else replace(self, book=shocked)

    def effects_by_policy(
        self, shocks: Mapping[str, PolicyStress], base: BookValue, market: Market, runner: Runner
    ) -> dict[str, PolicyEffects]:
        assert isinstance(base.flows, _FlowsLeft)
        whole = base.flows.whole
        of_whole = BookValue(
            best_estimate=Simulated.of(whole.best_estimate), by_policy=Simulated.of(whole.by_policy), flows=whole
        )
        return self.book.effects_by_policy(shocks, of_whole, self._from_the_start(market), runner)
