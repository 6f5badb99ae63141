"""All that explains the best estimate of annuities and pensions."""

from dataclasses import dataclass, replace
from typing import get_args

from bestimate.assembly.situation import Situation
from bestimate.books.flows import DiscountedFlows
from bestimate.economy.market import Market
from bestimate.liabilities.annuities.book import AnnuityBook
from bestimate.liabilities.annuities.distribution import AnnuityDistribution, simulate_annuities
from bestimate.liabilities.annuities.profile import Headcount, headcount
from bestimate.liabilities.pensions.book import PensionBook
from bestimate.liabilities.pensions.members import Attribution
from bestimate.simulation.blocks import Runner
from bestimate.simulation.checks import Check, agreement


@dataclass(frozen=True, eq=False, kw_only=True)
class AnnuityStudy:
    book: AnnuityBook
    flows: DiscountedFlows
    headcount: Headcount
    solvency_1_reserve: float | None
    distribution: AnnuityDistribution | None

    @property
    def checks(self) -> tuple[Check, ...]:
        if self.distribution is None:
            return ()
        title = "Simulated mean of the annuities less their best estimate"
        return (agreement("annuity_simulation_gap", title, self.distribution.mean, self.flows.best_estimate),)

    @property
    def notes(self) -> tuple[str, ...]:
        if self.distribution is None:
            return ("Without hw_a and hw_sigma the book is valued deterministically, and has no distribution.",)
        return ()


def study_annuities(
    book: AnnuityBook, flows: DiscountedFlows, statutory_reserve: float, situation: Situation, runner: Runner
) -> AnnuityStudy:
    simulation = situation.case.settings.simulation
    distribution = None
    if rates := situation.economy.rates:
        model = replace(rates, curve=situation.market.fixed_flow_curve)
        distribution = simulate_annuities(
            book.contracts, model, simulation.scenarios, simulation.seed, book.expenses, runner
        )
    return AnnuityStudy(
        book=book,
        flows=flows,
        headcount=headcount(book.contracts, runner),
        solvency_1_reserve=None if book.technical_rate is None else statutory_reserve,
        distribution=distribution,
    )


@dataclass(frozen=True, eq=False, kw_only=True)
class PensionStudy:
    book: PensionBook
    flows: DiscountedFlows
    by_method: dict[str, float]


def study_pensions(book: PensionBook, flows: DiscountedFlows, market: Market, runner: Runner) -> PensionStudy:
    by_method = {
        method: replace(book, attribution=method).discounted(market.fixed_flow_curve, runner).best_estimate
        for method in get_args(Attribution)
    }
    return PensionStudy(book=book, flows=flows, by_method=by_method)
