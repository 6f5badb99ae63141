"""The products that have pages of their own in a valuation. A book needs none to be valued and reported."""

from dataclasses import dataclass
from typing import Generic, TypeVar

from bestimate.analyses.annuities import AnnuityStudy, PensionStudy, study_annuities, study_pensions
from bestimate.analyses.fund import FundStudy, study_fund
from bestimate.analyses.policy_trace import trace_check, traced_policy
from bestimate.assembly.situation import Situation
from bestimate.balance_sheet.position import Position
from bestimate.books.book import Book
from bestimate.books.trace import Trace
from bestimate.books.values import BookValue
from bestimate.fund.book import FundBook, ValuedFund
from bestimate.fund.by_policy import Attribution
from bestimate.liabilities.annuities.book import AnnuityBook
from bestimate.liabilities.pensions.book import PensionBook
from bestimate.liabilities.protection.book import ProtectionBook
from bestimate.liabilities.unit_linked.book import UnitLinkedBook
from bestimate.simulation.blocks import Runner
from bestimate.simulation.checks import Check
from bestimate.simulation.simulated import Simulated

Product = TypeVar("Product", bound=Book)


@dataclass(frozen=True, eq=False)
class ValuedBook(Generic[Product]):
    book: Product
    value: BookValue

    @property
    def by_policy(self) -> Simulated:
        assert self.value.by_policy is not None
        return self.value.by_policy


@dataclass(frozen=True, eq=False, kw_only=True)
class ProductStudies:
    funds: tuple[FundStudy, ...]
    annuities: AnnuityStudy | None
    pensions: PensionStudy | None
    protection: ValuedBook[ProtectionBook] | None
    units: ValuedBook[UnitLinkedBook] | None
    fund_policies: tuple[tuple[FundBook, Attribution], ...]
    trace: Trace | None

    @property
    def checks(self) -> tuple[Check, ...]:
        of_annuities = self.annuities.checks if self.annuities else ()
        return (*of_annuities, trace_check(self.trace)) if self.trace else of_annuities

    @property
    def notes(self) -> list[str]:
        return [note for study in (*self.funds, self.annuities) if study for note in study.notes]


def study_products(situation: Situation, position: Position, runner: Runner) -> ProductStudies:
    funds = []
    annuities = None
    pensions = None
    protection = None
    units = None
    fund_policies = []
    for entry in position.entries:
        book, value = entry
        if isinstance(book, FundBook) and isinstance(value, ValuedFund):
            funds.append(study_fund(book, value.projected, position.market, situation.case.settings, runner))
            fund_policies.append((book, Attribution.of(book.fund, value.projected, value.best_estimate.value)))
        if isinstance(book, ProtectionBook):
            protection = ValuedBook(book, value)
        if isinstance(book, UnitLinkedBook):
            units = ValuedBook(book, value)
        if isinstance(book, AnnuityBook) and value.flows:
            annuities = study_annuities(book, value.flows, entry.profile.statutory_reserve, situation, runner)
        if isinstance(book, PensionBook) and value.flows:
            pensions = study_pensions(book, value.flows, position.market, runner)
    return ProductStudies(
        funds=tuple(funds),
        annuities=annuities,
        pensions=pensions,
        protection=protection,
        units=units,
        fund_policies=tuple(fund_policies),
        trace=traced_policy(situation.case.settings.value_of("trace_policy") or "", position, runner),
    )
