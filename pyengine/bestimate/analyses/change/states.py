"""The insurer and its market at each step between two closings."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bestimate.analyses.change import cash
from bestimate.analyses.change.elapsed import forward_curves
from bestimate.analyses.change.inputs import TwoCases
from bestimate.analyses.change.steps import Step
from bestimate.assembly.economy import CaseEconomy
from bestimate.assembly.opening import with_insurers_va
from bestimate.assembly.situation import Situation
from bestimate.assembly.term_structure import TermStructure, term_structure
from bestimate.assets import ageing, pricing
from bestimate.assets.holdings import Holdings
from bestimate.assets.labels import among
from bestimate.assets.rates import Rates
from bestimate.balance_sheet.insurer import Insurer
from bestimate.books.aged_flows import AgedFlows
from bestimate.books.book import Book
from bestimate.books.fixed_flows import FixedFlowBook
from bestimate.books.period import Period
from bestimate.books.portfolio import Portfolio
from bestimate.books.stresses import RateMove, Repricing
from bestimate.economy.market import Curves
from bestimate.fund.book import FundBook
from bestimate.simulation.blocks import Runner

_LARGE_SHARE_OF_A_BOOK = 0.01
_LEAST_COVER = 0.95
"""Of a euro fund's reserves by its assets. Estimated flows may leave a small gap, which does no harm."""


def _rates(curves: Curves) -> Rates:
    return Rates(curves.basic, curves.foreign)


@dataclass(frozen=True, eq=False)
class States:
    cases: TwoCases
    closed: Situation
    """The closing case's own."""
    runner: Runner

    def at(self, step: Step) -> Situation:
        if step is Step.RULES:
            return self._start
        case = self.cases.settings.case(step)
        is_expected = step is Step.TIME and self.cases.settings.curve_differs
        if is_expected:
            return self._situation(step, self._forwards)
        return with_insurers_va(self._situation(step, term_structure(case)), self.runner)

    @cached_property
    def _start(self) -> Situation:
        """The opening under the closing's rules and methods, from which time runs."""
        curves = term_structure(self.cases.settings.case(Step.RULES))
        return with_insurers_va(self._situation(Step.RULES, curves), self.runner)

    @cached_property
    def _start_curves(self) -> Curves:
        return term_structure(self.cases.settings.case(Step.RULES))

    @cached_property
    def _forwards(self) -> TermStructure:
        return forward_curves(self._start.curves, self.cases.years)

    def _situation(self, step: Step, curves: TermStructure) -> Situation:
        case = self.cases.settings.case(step)
        books = self._liabilities(step, curves)
        if self.cases.has_assets:
            books = _holding(books, self._holdings(step, curves, books))
        # A file of scenarios stands on the curve of its own case, and is rescaled from there.
        has_old_file = case.imported_scenarios is not self.cases.closing.imported_scenarios and any(
            found.input == "scenario_file" for found in self.cases.differences
        )
        economy = CaseEconomy(case, self._start_curves if case.imported_scenarios and has_old_file else curves)
        count = economy.count if case.imported_scenarios or self.cases.closing.imported_scenarios else None
        return Situation(
            case=case,
            insurer=Insurer(tuple(books)),
            curves=curves,
            economy=economy,
            scenario_count=count or self.closed.scenario_count,
        )

    def _liabilities(self, step: Step, curves: Curves) -> list[Book]:
        """Until their experience, they are the opening's policies, read on the opening date and then aged."""
        cases = self.cases
        ages = cases.policies_age and Step.TIME <= step < Step.EXPERIENCE
        settings = cases.settings.settings(step)
        if ages:
            settings = settings.changed(valuation_date=cases.opening.settings.valuation_date)
        books = cases.policies.data(step, units_are_repriced=ages).books(settings)
        follows_rates = cases.unit_prices_differ and Step.TIME <= step < Step.MARKET_VALUES
        if ages:
            period = Period(cases.years, self._start_curves.basic, prices_are_closing=not follows_rates)
            books = [self._aged(book, period) for book in books]
        priced_on = (self._forwards if cases.years else self._start_curves) if follows_rates else curves

        def with_units_priced(book: Book) -> Book:
            priced = book.after(Repricing(priced_on.basic, priced_on.foreign))
            return (
                priced if priced_on is curves else priced.after(RateMove(priced_on.basic, curves.basic, curves.foreign))
            )

        return [book if isinstance(book, FundBook) else with_units_priced(book) for book in books]

    def _aged(self, book: Book, period: Period) -> Book:
        if isinstance(book, FixedFlowBook):
            return AgedFlows.of(book.paid_as_from(period.years), period, self.runner)
        return book.aged(period)

    @property
    def notes_on_payment_dates(self) -> Iterator[str]:
        """How much of the step Time comes from payment dates that start again at each valuation."""
        if not self.cases.policies_age:
            return
        period = Period(self.cases.years, self._start_curves.basic)
        for book in self._start.insurer.books:
            if isinstance(book, FixedFlowBook) and (moved := book.paid_as_from(period.years)) is not book:
                as_planned, as_moved = (
                    AgedFlows.of(each, period, self.runner)
                    .discounted(self._forwards.with_va, self.runner)
                    .best_estimate
                    for each in (book, moved)
                )
                note = (
                    f"payments without an anniversary start again at each valuation date. That moves their best "
                    f"estimate by {as_moved - as_planned:+,.0f}, in the step Time."
                )
                is_large = abs(as_moved - as_planned) > _LARGE_SHARE_OF_A_BOOK * abs(as_planned)
                yield f"{book.name}: warning: {note}" if is_large else f"{book.name}: {note}"

    def _holdings(self, step: Step, curves: Curves, books: list[Book]) -> Holdings:
        cases = self.cases
        positions = cases.positions
        rates = _rates(curves)
        if step >= Step.ASSET_TRADES or (step >= Step.TIME and not positions.differences):
            lines, in_cash = positions.closing, self._cash_to_come(step, books) if cases.assets_age else {}
        elif step is Step.RULES or not cases.asset_prices_differ:
            lines, in_cash = positions.opening, {}
        else:
            held, in_cash = self._after_time
            lines = pricing.on(held, rates) if step < Step.MARKET_VALUES else self._at_closing_prices
        return pricing.priced(cash.with_cash(lines, in_cash, cases.currency), rates)

    @cached_property
    def _after_time(self) -> tuple[Holdings, cash.Cash]:
        """The opening's lines, and what they have earned less what the policies have taken."""
        cases = self.cases
        lines = pricing.priced(cases.positions.opening, _rates(self._start_curves))
        if not cases.years:
            return lines, {}
        left, earned = ageing.aged(lines, cases.years, _rates(self._forwards))
        period = Period(cases.years, self._start_curves.basic)
        paying = [book for book in self._start.insurer.books if book.line] if cases.policies_age else []
        paid = ((cash.fund_of(book), -book.paid_over(period, self.runner)) for book in paying)
        return left, cash.summed([*zip(lines.fund, earned.tolist(), strict=True), *paid])

    @cached_property
    def _at_closing_prices(self) -> Holdings:
        positions = self.cases.positions
        rates = _rates(term_structure(self.cases.settings.case(Step.CURVE)))
        opening, closing = (pricing.priced(lines, rates) for lines in (positions.opening, positions.closing))
        return positions.at_closing_prices(pricing.on(self._after_time[0], rates), opening, closing)

    def _cash_to_come(self, step: Step, books: list[Book]) -> cash.Cash:
        """The closing's assets already show what later steps pay in or out, so it is taken back until then."""
        amounts = cash.for_fund_reserves(books, self.closed.insurer.books)
        if step < Step.NEW_BUSINESS:
            amounts.append(("", -self._reserves_of_new_policies))
        if step < Step.CAPITAL:
            amounts.append(("", -cash.capital_raised(self.cases.opening, self.cases.closing)))
        return cash.summed(amounts)

    @cached_property
    def _reserves_of_new_policies(self) -> float:
        cases = self.cases
        if not any(found.step is Step.NEW_BUSINESS and found.rows for found in cases.differences):
            return 0.0
        in_force = cases.policies.data(Step.EXPERIENCE).books(cases.settings.settings(Step.NEW_BUSINESS))
        with_new, without = (
            cash.statutory_reserves(books, self.closed.market, self.runner)
            for books in (self.closed.insurer.books, in_force)
        )
        return with_new - without


def _holding(liabilities: list[Book], lines: Holdings) -> list[Book]:
    """The lines of a euro fund that has no policy at this step stay outside the funds."""
    names = [book.fund.name for book in liabilities if isinstance(book, FundBook)]
    first_number = sum(len(book.units) for book in liabilities)
    lines = replace(
        lines,
        number=first_number + np.arange(len(lines)),
        fund=np.where(among(lines.fund, *names), lines.fund, "").astype(object),
    )
    portfolios = {name: Portfolio(lines.take(among(lines.fund, name))) for name in ("", *names)}
    books = (_backed(book, portfolios[book.fund.name]) if isinstance(book, FundBook) else book for book in liabilities)
    return [*books, portfolios[""]]


def _backed(book: FundBook, assets: Portfolio) -> FundBook:
    """A projection of a fund that lacks its assets gives figures without a meaning."""
    book.require_cover(assets, _LEAST_COVER)
    return book.holding(assets)
