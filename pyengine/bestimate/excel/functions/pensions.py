"""Pensions."""

from datetime import date
from typing import Annotated, Any

from bestimate.books.flows import DiscountedFlows
from bestimate.curves.curve import Curve
from bestimate.excel import ranges
from bestimate.excel.functions.annuities import ValuationDate, formula_settings
from bestimate.excel.functions.examples import SPOTS
from bestimate.excel.ranges import CurveArgument
from bestimate.excel.registry import worksheet_function
from bestimate.inputs.members import read_members, read_turnover
from bestimate.inputs.reading.cells import Grid
from bestimate.inputs.table_library import table_by_name
from bestimate.liabilities.annuities.values import value_annuities
from bestimate.liabilities.pensions.book import PensionBook

MembersArgument = Annotated[Grid, ranges.as_given, "A table of members with its header row, as in a case."]
PlanArgument = Annotated[
    Grid, ranges.as_given, "Rows of key and value, as in a case: the plan's rules and pension_method."
]
TurnoverArgument = Annotated[
    Grid | None, ranges.as_given, "Two columns: from which age, and the yearly rate of leaving."
]

_MEMBERS = [["id", "sex", "age", "salary", "service"], ["M1", "F", 50, 60000, 20]]
_PLAN = [["retirement_age", 65], ["full_career", 40], ["pension_low_rate", 0.15], ["salary_growth", 0.02]]
_EXAMPLE = (_MEMBERS, SPOTS, "2025-12-31", _PLAN)


def _valued(
    members: Grid, curve: Curve, day: date, settings: Grid, turnover: Grid | None
) -> tuple[PensionBook, DiscountedFlows]:
    chosen, reader = formula_settings(settings, day)
    leaving = read_turnover(turnover, reader) if turnover else None
    book = read_members(members, chosen, leaving, reader, lambda name: table_by_name(name, reader))
    reader.findings.raise_problems()
    assert book is not None
    return book, value_annuities(book.members.as_annuities(chosen.pensions.pension_method), curve)


@worksheet_function("S2_PENSION_BE", *_EXAMPLE, memoised=True)
def best_estimate(
    members: MembersArgument,
    curve: CurveArgument,
    valuation_date: ValuationDate,
    settings: PlanArgument,
    turnover: TurnoverArgument = None,
) -> float:
    """The best estimate of a defined-benefit plan, valued member by member."""
    return _valued(members, curve, valuation_date, settings, turnover)[1].best_estimate


@worksheet_function("S2_PENSION_VALUES", *_EXAMPLE, memoised=True)
def values(
    members: MembersArgument,
    curve: CurveArgument,
    valuation_date: ValuationDate,
    settings: PlanArgument,
    turnover: TurnoverArgument = None,
) -> list[list[Any]]:
    """Each member's id and best estimate."""
    book, valued = _valued(members, curve, valuation_date, settings, turnover)
    return list(map(list, zip(book.ids, valued.by_policy, strict=True)))


@worksheet_function("S2_PENSION_CASH_FLOWS", *_EXAMPLE, memoised=True)
def cash_flows(
    members: MembersArgument,
    curve: CurveArgument,
    valuation_date: ValuationDate,
    settings: PlanArgument,
    turnover: TurnoverArgument = None,
) -> list[list[Any]]:
    """For each of 150 years: the year, the expected pensions, and their present value."""
    valued = _valued(members, curve, valuation_date, settings, turnover)[1]
    return [[year, *row] for year, row in enumerate(zip(valued.benefits, valued.present_values, strict=True), 1)]
