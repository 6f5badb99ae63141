"""S.12.01, the life technical provisions, and S.13.01, their cash flows."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from bestimate.analyses.templates.by_line import Provisions, provisions_by_line
from bestimate.analyses.templates.forms import Part, Row, Template, row
from bestimate.analyses.without_measures import WithoutMeasures
from bestimate.arrays import Flags, Floats
from bestimate.books.book import Book, LineOfBusiness
from bestimate.books.disclosure import Disclosure
from bestimate.books.fixed_flows import FixedFlowBook
from bestimate.books.values import BookValue
from bestimate.capital.margin_by_line import ByLine
from bestimate.limits import MAX_YEARS

_WITH_PROFITS = LineOfBusiness.WITH_PROFITS
_LINKED = LineOfBusiness.UNIT_LINKED
_OTHER = LineOfBusiness.OTHER_LIFE
_TOTAL = 150
_COLUMNS = {
    20: "With profits",
    30: "Unit-linked",
    60: "Other life",
    _TOTAL: "Total",
    40: "Unit-linked without options",
    50: "Unit-linked with options",
    70: "Other life without options",
    80: "Other life with options",
}
_OF_LINE = {_WITH_PROFITS: 20, _LINKED: 30, _OTHER: 60}
_WITHOUT_OPTIONS = {_WITH_PROFITS: 20, _LINKED: 40, _OTHER: 70}
_WITH_OPTIONS = {_WITH_PROFITS: 20, _LINKED: 50, _OTHER: 80}

Cells = dict[int, float]


class DisclosedBook(NamedTuple):
    line: LineOfBusiness
    book: Book
    value: BookValue
    disclosure: Disclosure

    def best_estimate_where(self, chosen: Flags | bool) -> float:
        if isinstance(chosen, bool):
            return chosen * self.value.best_estimate.value
        assert self.value.by_policy is not None
        return float(self.value.by_policy.values[chosen].sum())

    def recoverables_where(self, chosen: Flags | bool) -> Floats:
        """Before the expected default, and after it. That default goes by each policy's size."""
        amounts = np.zeros(2)
        for recoverable in self.value.recoverables:
            by_policy = recoverable.flows.by_policy
            before = (by_policy * chosen).sum()
            share = (np.abs(by_policy) * chosen).sum() / (np.abs(by_policy).sum() or 1.0)
            amounts += before, before - share * recoverable.expected_default
        return amounts


def _by_line(amounts: Mapping[LineOfBusiness, float]) -> Cells:
    return {_OF_LINE[line]: amount for line, amount in amounts.items()}


def _by_options(books: Sequence[DisclosedBook], amount_where: Callable[[DisclosedBook, Flags | bool], float]) -> Cells:
    cells = dict.fromkeys((*_WITHOUT_OPTIONS.values(), *_WITH_OPTIONS.values()), 0.0)
    for book in books:
        with_options = amount_where(book, book.disclosure.has_options)
        cells[_WITH_OPTIONS[book.line]] += with_options
        cells[_WITHOUT_OPTIONS[book.line]] += amount_where(book, True) - with_options
    return cells


def _summed(books: Sequence[DisclosedBook], amount: Callable[[DisclosedBook], float]) -> ByLine:
    return {line: sum(amount(book) for book in books if book.line is line) for line in _OF_LINE}


def _row(number: int, label: str, cells: Cells, depth: int = 0, total: bool = False) -> Row:
    """Where the template splits a line by options, the sheet also shows the whole line."""
    of_whole_lines = {
        whole: cells[_WITHOUT_OPTIONS[line]] + cells.get(_WITH_OPTIONS[line], 0.0)
        for line, whole in _OF_LINE.items()
        if whole not in cells
    }
    return row(number, label, cells | {_TOTAL: sum(cells.values())}, depth, total).also_showing(of_whole_lines)


def life_provisions(books: Sequence[DisclosedBook], provisions: Provisions, without: WithoutMeasures) -> Template:
    rows = [
        *_amounts(books, provisions),
        *_content(books, without.with_all.position.discretionary.value),
        *_measures(books, without),
    ]
    remark = (
        "Each line bears the risk margin in proportion to that of its own SCR. A line that is split is filed split."
    )
    return Template("S.12.01", "life technical provisions", [Part(_COLUMNS, rows)], remark)


def _amounts(books: Sequence[DisclosedBook], provisions: Provisions) -> Iterator[Row]:
    estimates = _by_options(books, DisclosedBook.best_estimate_where)
    before_default = _by_options(books, lambda book, chosen: book.recoverables_where(chosen)[0])
    after_default = _by_options(books, lambda book, chosen: book.recoverables_where(chosen)[1])
    for line, of_line in provisions.items():
        before_default[_WITHOUT_OPTIONS[line]] += of_line.among_assets
        after_default[_WITHOUT_OPTIONS[line]] += of_line.among_assets
    nothing_by_line = dict.fromkeys(_OF_LINE.values(), 0.0)
    nothing = dict.fromkeys(estimates, 0.0)
    lines = provisions.items()

    yield _row(10, "Technical provisions calculated as a whole", nothing_by_line)
    yield _row(20, "Recoverables on those", nothing_by_line)
    yield _row(30, "Gross best estimate", estimates)
    yield _row(40, "Recoverables, before expected default", before_default)
    yield _row(50, "From reinsurers", before_default, depth=1)
    yield _row(60, "From special purpose vehicles", nothing, depth=1)
    yield _row(70, "From finite reinsurance", nothing, depth=1)
    yield _row(80, "Recoverables, after expected default", after_default)
    yield _row(90, "Best estimate less recoverables", {at: estimates[at] - after_default[at] for at in estimates})
    yield _row(100, "Risk margin", _by_line({line: its.risk_margin for line, its in lines}))
    yield _row(110, "Transitional on provisions calculated as a whole", nothing_by_line)
    yield _row(
        120,
        "Transitional on the best estimate",
        {_WITHOUT_OPTIONS[line]: -its.off_best_estimate for line, its in lines},
    )
    yield _row(130, "Transitional on the risk margin", _by_line({line: -its.off_risk_margin for line, its in lines}))
    yield _row(200, "Technical provisions", _by_line({line: its.total for line, its in lines}), total=True)
    net = {line: its.total - its.recoverable for line, its in lines}
    yield _row(210, "Technical provisions less recoverables", _by_line(net))


def _content(books: Sequence[DisclosedBook], discretionary: float) -> Iterator[Row]:
    expenses = _summed(books, lambda book: book.disclosure.value_of_expenses)
    premiums = _summed(books, lambda book: book.disclosure.value_of_premiums)
    estimates = _summed(books, lambda book: book.best_estimate_where(True))
    benefits = {line: estimates[line] - expenses[line] + premiums[line] for line in estimates}
    with_surrender = _summed(books, lambda book: book.disclosure.value_with_surrender)

    yield _row(220, "Best estimate of products that can be surrendered", _by_line(with_surrender))
    yield _row(230, "Future guaranteed and discretionary benefits", _by_line(benefits))
    yield row(240, "Future guaranteed benefits", {20: benefits[_WITH_PROFITS] - discretionary}, depth=1)
    yield row(250, "Future discretionary benefits", {20: discretionary}, depth=1)
    yield _row(260, "Future expenses and other outflows", _by_line(expenses))
    yield _row(270, "Future premiums", _by_line(premiums))
    yield _row(280, "Other inflows", dict.fromkeys(_OF_LINE.values(), 0.0))
    yield row(290, "Share of the best estimate that is approximated", {})
    yield _row(300, "Surrender value", _by_line(_summed(books, lambda book: book.disclosure.surrender_value)))


def _measures(books: Sequence[DisclosedBook], without: WithoutMeasures) -> Iterator[Row]:
    def fixed_flows(book: Book) -> bool:
        return isinstance(book, FixedFlowBook)

    def matched(book: Book) -> bool:
        return isinstance(book, FixedFlowBook) and book.can_be_matched

    def subject_to(is_used: bool, reaches: Callable[[Book], bool]) -> Cells:
        return _by_line(_summed(books, lambda book: book.best_estimate_where(is_used and reaches(book.book))))

    no_transitional, no_va, no_matching = (
        _by_line({line: its.total for line, its in provisions_by_line(solvency).items()}) for solvency in without[2:]
    )
    has_transitional_rate = without.no_transitional_rate is not without.no_deduction
    has_va = without.no_va is not without.no_transitional_rate
    has_matching = without.no_matching is not without.no_va
    yield _row(310, "Best estimate subject to the transitional rate", subject_to(has_transitional_rate, fixed_flows))
    yield _row(320, "Provisions without transitional measures", no_transitional)
    yield _row(330, "Best estimate subject to the VA", subject_to(has_va, lambda book: True))
    yield _row(340, "Provisions without the VA too", no_va)
    yield _row(350, "Best estimate subject to the matching adjustment", subject_to(has_matching, matched))
    yield _row(360, "Provisions without the matching adjustment too", no_matching)


_FLOW_COLUMNS = {
    10: "With profits: benefits",
    20: "With profits: expenses",
    30: "With profits: premiums",
    40: "With profits: other inflows",
    50: "Unit-linked: benefits",
    60: "Unit-linked: expenses",
    70: "Unit-linked: premiums",
    80: "Unit-linked: other inflows",
    90: "Other life: benefits",
    100: "Other life: expenses",
    110: "Other life: premiums",
    120: "Other life: other inflows",
    290: "Recoverable",
}
_FIRST_FLOW_COLUMN = {_WITH_PROFITS: 10, _LINKED: 50, _OTHER: 90}
_BANDS = {
    **{f"Year {year}": slice(year - 1, year) for year in range(1, 31)},
    "Years 31 to 40": slice(30, 40),
    "Years 41 to 50": slice(40, 50),
    "Year 51 and after": slice(50, MAX_YEARS),
}


def cash_flows(books: Sequence[DisclosedBook]) -> Template:
    yearly = {column: np.zeros(MAX_YEARS) for column in _FLOW_COLUMNS}
    for line, _, value, disclosure in books:
        first = _FIRST_FLOW_COLUMN[line]
        yearly[first] += disclosure.benefits
        yearly[first + 10] += disclosure.expenses
        yearly[first + 20] += disclosure.premiums
        for recoverable in value.recoverables:
            after_default = recoverable.value / (recoverable.flows.best_estimate or 1.0)
            yearly[290] += after_default * (recoverable.flows.benefits + recoverable.flows.expenses)
    rows = [
        row(10 * number, label, {column: amounts[years].sum() for column, amounts in yearly.items()})
        for number, (label, years) in enumerate(_BANDS.items(), start=1)
    ]
    remark = "Undiscounted, and before any surplus funds. Simulated flows are those that have their value on the curve."
    return Template("S.13.01", "future gross cash flows", [Part(_FLOW_COLUMNS, rows)], remark)
