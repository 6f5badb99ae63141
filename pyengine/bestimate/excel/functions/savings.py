"""Savings."""

from datetime import date
from functools import partial
from typing import Annotated, Any

from bestimate.analyses.fund import FundStudy, study_fund
from bestimate.assembly.economy import CaseEconomy
from bestimate.books.book import Book
from bestimate.books.stresses import Repricing
from bestimate.curves.curve import Curve
from bestimate.economy.market import Curves, Market
from bestimate.errors import InputError
from bestimate.excel import ranges
from bestimate.excel.functions.annuities import ValuationDate, formula_settings
from bestimate.excel.functions.examples import SPOTS
from bestimate.excel.ranges import CurveArgument
from bestimate.excel.registry import worksheet_function
from bestimate.fund.book import FundBook
from bestimate.inputs.annuities import read_with_profits
from bestimate.inputs.case import Case
from bestimate.inputs.lapses import read_lapse_laws
from bestimate.inputs.portfolio.reading import AssetReader
from bestimate.inputs.reading.cells import Grid
from bestimate.inputs.savings import NO_FUND_TERMS, read_savings, with_annuities, with_assets
from bestimate.inputs.settings import Settings
from bestimate.inputs.table_library import table_by_name
from bestimate.inputs.unit_linked import read_unit_linked
from bestimate.liabilities.unit_linked.values import value_unit_linked
from bestimate.limits import check_quick_enough
from bestimate.simulation.blocks import ALL_CORES
from bestimate.simulation.simulated import Simulated

ModelSettings = Annotated[
    Grid, ranges.as_given, "Rows of key and value, as in a case: hw_a, hw_sigma, volatilities, scenarios."
]

_MODEL = [["hw_a", 0.05], ["hw_sigma", 0.008], ["equity_volatility", 0.16], ["horizon", 10], ["scenarios", 500]]
_UNITS = [["id", "value", "death_rate", "equity_share", "fee", "term_floor"], ["U1", 100, 0, 0.5, 0.01, 100]]


def _market_for(book: Book, curve: Curve, settings: Settings) -> Market:
    curves = Curves(basic=curve, with_va=curve)
    economy = CaseEconomy(Case(settings), curves)
    economy.require_volatilities(book.indices)
    return Market(curves, economy, economy.count)


@worksheet_function("S2_UNIT_LINKED_BE", _UNITS, SPOTS, "2025-12-31", _MODEL, memoised=True)
def unit_linked(
    contracts: Annotated[Grid, ranges.as_given, "A table of unit-linked contracts with its header row, as in a case."],
    curve: CurveArgument,
    valuation_date: ValuationDate,
    settings: ModelSettings,
) -> list[list[Any]]:
    """The best estimate of unit-linked contracts and its parts, as rows of label, value and standard error."""
    chosen, reader = formula_settings(settings, valuation_date)
    funds = AssetReader.of_a_formula(chosen, reader).funds
    book = read_unit_linked(contracts, chosen, reader, lambda name: table_by_name(name, reader), funds)
    reader.findings.raise_problems()
    assert book is not None
    check_quick_enough(chosen.simulation.scenarios * chosen.simulation.horizon * (1 + book.contracts.value.size / 50))
    market = _market_for(book, curve, chosen)
    values = value_unit_linked(book.contracts, market.scenarios, market.scenario_count)
    samples = {"best_estimate": values.best_estimate} | values.outputs
    figures = {name: Simulated.mean(sample, market.sampling) for name, sample in samples.items()}
    return [[name, figure.value, figure.standard_error] for name, figure in figures.items()]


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
AnnuitiesArgument = Annotated[Grid | None, ranges.as_given, "The fund's with-profits annuities, as in a case."]


def _studied(
    savings: Grid, assets: Grid, curve: Curve, day: date, settings: Grid, lapses: Grid | None, annuities: Grid | None
) -> FundStudy:
    chosen, reader = formula_settings(settings, day)
    laws = read_lapse_laws(lapses, reader) if lapses else {}
    find = partial(table_by_name, reader=reader)
    funds = read_savings(savings, chosen, laws, NO_FUND_TERMS, reader, find)
    pooled = read_with_profits(annuities, chosen, reader, find, funds[0].fund.name) if annuities and funds else {}
    asset_reader = AssetReader.of_a_formula(chosen, reader)
    holdings = asset_reader.read(assets)
    asset_reader.finish([])
    reader.findings.raise_problems()
    if len({book.fund.name for book in funds} | pooled.keys()) > 1:
        raise InputError("savings: a formula values one fund at a time")
    funds = with_annuities(funds, pooled, chosen, NO_FUND_TERMS)
    simulation = chosen.simulation
    check_quick_enough(simulation.scenarios * simulation.horizon * (1 + funds[0].fund.points.reserve.size / 200))
    book, _ = (book.after(Repricing(curve)) for book in with_assets(funds, holdings))
    assert isinstance(book, FundBook)
    market = _market_for(book, curve, chosen)
    return study_fund(book, book.value(market, ALL_CORES, in_full=True).projected, market, chosen, ALL_CORES)


@worksheet_function("S2_FUND_BE", _SAVINGS, _ASSETS, SPOTS, "2025-12-31", _MODEL, memoised=True)
def fund(
    savings: SavingsArgument,
    assets: AssetsArgument,
    curve: CurveArgument,
    valuation_date: ValuationDate,
    settings: ModelSettings,
    lapses: LapsesArgument = None,
    annuities: AnnuitiesArgument = None,
) -> list[list[Any]]:
    """The best estimate of a euro fund, its parts, its profits and its leak, as rows of label, value and standard
    error.
    """
    figures = _studied(savings, assets, curve, valuation_date, settings, lapses, annuities).figures
    return [[name, figure.value, figure.standard_error] for name, figure in figures.items()]


@worksheet_function("S2_FUND_ACCOUNTS", _SAVINGS, _ASSETS, SPOTS, "2025-12-31", _MODEL, memoised=True)
def fund_accounts(
    savings: SavingsArgument,
    assets: AssetsArgument,
    curve: CurveArgument,
    valuation_date: ValuationDate,
    settings: ModelSettings,
    lapses: LapsesArgument = None,
    annuities: AnnuitiesArgument = None,
) -> list[list[Any]]:
    """A euro fund's mean accounts, as rows of year, reserves, PPE, benefits, profit and credited rate."""
    accounts = _studied(savings, assets, curve, valuation_date, settings, lapses, annuities).values.mean_accounts
    columns = [accounts[name] for name in ("reserve", "ppe", "benefits", "profit", "credited_rate")]
    return [[year, *row] for year, row in enumerate(zip(*columns, strict=True), 1)]
