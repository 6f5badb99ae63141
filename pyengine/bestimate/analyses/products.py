"""The products that have pages of their own in a valuation. A book needs none to be valued and reported."""

from dataclasses import dataclass

from bestimate.analyses.annuities import AnnuityStudy, PensionStudy, study_annuities, study_pensions
from bestimate.analyses.fund import FundStudy, study_fund
from bestimate.assembly.situation import Situation
from bestimate.balance_sheet.position import Position
from bestimate.fund.book import FundBook, ValuedFund
from bestimate.liabilities.annuities.book import AnnuityBook
from bestimate.liabilities.pensions.book import PensionBook
from bestimate.simulation.blocks import Runner
from bestimate.simulation.checks import Check


@dataclass(frozen=True, eq=False, kw_only=True)
class ProductStudies:
    funds: tuple[FundStudy, ...]
    annuities: AnnuityStudy | None
    pensions: PensionStudy | None

    @property
    def checks(self) -> tuple[Check, ...]:
        return self.annuities.checks if self.annuities else ()

    @property
    def notes(self) -> list[str]:
        return [note for study in (*self.funds, self.annuities) if study for note in study.notes]


def study_products(situation: Situation, position: Position, runner: Runner) -> ProductStudies:
    funds = []
    annuities = None
    pensions = None
    for entry in position.entries:
        book, value = entry
        if isinstance(book, FundBook) and isinstance(value, ValuedFund):
            funds.append(study_fund(book, value.projected, position.market, situation.case.settings, runner))
        if isinstance(book, AnnuityBook) and value.flows:
            annuities = study_annuities(book, value.flows, entry.profile.statutory_reserve, situation, runner)
        if isinstance(book, PensionBook) and value.flows:
            pensions = study_pensions(book, value.flows, position.market, runner)
    return ProductStudies(funds=tuple(funds), annuities=annuities, pensions=pensions)
