"""Savings."""

from typing import Annotated, Any

from bestimate.excel import ranges
from bestimate.excel.functions.annuities import ValuationDate, formula_settings
from bestimate.excel.functions.examples import SPOTS
from bestimate.excel.ranges import CurveArgument
from bestimate.excel.registry import worksheet_function
from bestimate.inputs.case import Case
from bestimate.inputs.reading.cells import Grid
from bestimate.inputs.table_library import table_by_name
from bestimate.inputs.unit_linked import read_unit_linked
from bestimate.liabilities.unit_linked import value_unit_linked
from bestimate.limits import check_quick_enough
from bestimate.studies.economy import CaseEconomy
from bestimate.studies.term_structure import Curves

ModelSettings = Annotated[
    Grid, ranges.as_given, "Rows of key and value, as in a case: hw_a, hw_sigma, volatilities, scenarios."
]

_MODEL = [["hw_a", 0.05], ["hw_sigma", 0.008], ["equity_volatility", 0.16], ["horizon", 10], ["scenarios", 500]]
_UNITS = [["id", "value", "death_rate", "equity_share", "fee", "term_floor"], ["U1", 100, 0, 0.5, 0.01, 100]]


@worksheet_function("S2_UNIT_LINKED_BE", _UNITS, SPOTS, "2025-12-31", _MODEL, memoised=True)
def unit_linked(
    contracts: Annotated[Grid, ranges.as_given, "A table of unit-linked contracts with its header row, as in a case."],
    curve: CurveArgument,
    valuation_date: ValuationDate,
    settings: ModelSettings,
) -> list[list[Any]]:
    """The best estimate of unit-linked contracts and its parts, as rows of label, value and standard error."""
    chosen, reader = formula_settings(settings, valuation_date)
    book = read_unit_linked(contracts, chosen, reader, lambda name: table_by_name(name, reader))
    reader.findings.raise_problems()
    assert book is not None
    check_quick_enough(chosen.scenarios * chosen.horizon * (1 + book.value.size / 50))
    economy = CaseEconomy(Case(chosen), Curves(curve, curve))
    economy.require_volatilities(bool(book.equity_share.any()), False)
    values = value_unit_linked(book, economy.scenarios(curve), economy.count)
    estimates = {
        name: economy.sampling.estimate(own)
        for name, own in ({"best_estimate": values.best_estimate} | values.outputs).items()
    }
    return [[name, own.value, own.standard_error] for name, own in estimates.items()]
