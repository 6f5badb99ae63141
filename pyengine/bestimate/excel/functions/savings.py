"""Savings."""

from datetime import date
from typing import Annotated, Any

from bestimate.curves.curve import Curve
from bestimate.errors import InputError
from bestimate.excel import ranges
from bestimate.excel.functions.annuities import ValuationDate, formula_settings
from bestimate.excel.functions.examples import SPOTS
from bestimate.excel.ranges import CurveArgument
from bestimate.excel.registry import worksheet_function
from bestimate.fund.valuation import value_fund
from bestimate.inputs.assets import read_assets
from bestimate.inputs.case import Case
from bestimate.inputs.reading.cells import Grid
from bestimate.inputs.savings import assign_assets, read_lapse_laws, read_savings
from bestimate.inputs.table_library import table_by_name
from bestimate.inputs.unit_linked import read_unit_linked
from bestimate.liabilities.unit_linked import value_unit_linked
from bestimate.limits import check_quick_enough
from bestimate.simulation.blocks import ALL_CORES
from bestimate.studies.economy import CaseEconomy
from bestimate.studies.savings import FundStudy, priced_holdings, require_volatilities, study_fund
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
    check_quick_enough(chosen.simulation.scenarios * chosen.simulation.horizon * (1 + book.value.size / 50))
    economy = CaseEconomy(Case(chosen), Curves(curve, curve))
    economy.require_volatilities(bool(book.equity_share.any()), False)
    values = value_unit_linked(book, economy.scenarios(curve), economy.count)
    estimates = {
        name: economy.sampling.estimate(own)
        for name, own in ({"best_estimate": values.best_estimate} | values.outputs).items()
    }
    return [[name, own.value, own.standard_error] for name, own in estimates.items()]


_SAVINGS = [
    ["id", "reserve", "death_rate", "guaranteed_rate", "fee", "lapse_rate"],
    ["S1", 1000, 0.01, 0.01, 0.006, 0.08],
]
_ASSETS = [
    ["id", "kind", "market_value", "nominal", "coupon", "maturity"],
    ["B", "bond", 900, 900, 0.03, 8],
    ["E", "equity", 150, "", "", ""],
]

SavingsArgument = Annotated[Grid, ranges.as_given, "A table of model points with its header row, as in a case."]
AssetsArgument = Annotated[Grid, ranges.as_given, "The fund's assets with their header row, as in a case."]
LapsesArgument = Annotated[Grid | None, ranges.as_given, "A table of lapse laws, as in a case."]


def _studied(savings: Grid, assets: Grid, curve: Curve, day: date, settings: Grid, lapses: Grid | None) -> FundStudy:
    chosen, reader = formula_settings(settings, day)
    funds = read_savings(
        savings,
        chosen,
        read_lapse_laws(lapses, reader) if lapses else {},
        None,
        reader,
        lambda name: table_by_name(name, reader),
    )
    holdings = read_assets(assets, chosen, reader)
    reader.findings.raise_problems()
    if len(funds) > 1:
        raise InputError("savings: a formula values one fund at a time")
    check_quick_enough(
        chosen.simulation.scenarios * chosen.simulation.horizon * (1 + funds[0].points.reserve.size / 200)
    )
    case = Case(chosen, funds=funds, holdings=assign_assets(holdings, funds, only_savings=True))
    economy, holdings = CaseEconomy(case, Curves(curve, curve)), priced_holdings(case, curve)
    assert holdings is not None
    require_volatilities(economy, holdings)
    values = value_fund(funds[0], holdings, economy.scenarios(curve), economy.count, yearly=True)
    return study_fund(case, funds[0], holdings, economy.scenarios(curve), values, ALL_CORES)


@worksheet_function("S2_FUND_BE", _SAVINGS, _ASSETS, SPOTS, "2025-12-31", _MODEL, memoised=True)
def fund(
    savings: SavingsArgument,
    assets: AssetsArgument,
    curve: CurveArgument,
    valuation_date: ValuationDate,
    settings: ModelSettings,
    lapses: LapsesArgument = None,
) -> list[list[Any]]:
    """The best estimate of a euro fund, its parts, its profits and its leak, as rows of label, value and standard
    error.
    """
    figures = _studied(savings, assets, curve, valuation_date, settings, lapses).figures
    return [[name, own.value, own.standard_error] for name, own in figures.items()]


@worksheet_function("S2_FUND_ACCOUNTS", _SAVINGS, _ASSETS, SPOTS, "2025-12-31", _MODEL, memoised=True)
def fund_accounts(
    savings: SavingsArgument,
    assets: AssetsArgument,
    curve: CurveArgument,
    valuation_date: ValuationDate,
    settings: ModelSettings,
    lapses: LapsesArgument = None,
) -> list[list[Any]]:
    """A euro fund's mean accounts, as rows of year, reserves, PPE, benefits, profit and credited rate."""
    accounts, names = (
        _studied(savings, assets, curve, valuation_date, settings, lapses).values.mean_accounts,
        ("reserve", "ppe", "benefits", "profit", "credited_rate"),
    )
    return [[year, *own] for year, own in enumerate(zip(*(accounts[name] for name in names), strict=True), 1)]
