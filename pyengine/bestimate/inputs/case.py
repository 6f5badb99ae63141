"""A case: its settings and its tables, read and checked."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from bestimate.arrays import Floats
from bestimate.books.book import Book
from bestimate.capital.inputs import CapitalItem
from bestimate.curves.adjustments import CurveHistory
from bestimate.curves.foreign import ForeignCurve
from bestimate.economy.calibration import VolatilityQuotes
from bestimate.errors import InputError
from bestimate.inputs.capital_items import CAPITAL_ITEM_COLUMNS, read_capital_items
from bestimate.inputs.case_tables import CaseTables, Line, TableFormat
from bestimate.inputs.curve_history import HISTORY_COLUMNS, read_history
from bestimate.inputs.curves import CURVE_COLUMNS, read_rates
from bestimate.inputs.eiopa import Release, open_release
from bestimate.inputs.indices import INDEX_COLUMNS, read_indices
from bestimate.inputs.lines import LINES
from bestimate.inputs.links import FILE_COLUMNS, MAPPING_COLUMNS, VALUE_COLUMNS, read_codes, read_files, read_headings
from bestimate.inputs.policy_data import POLICY_TABLES, PolicyData
from bestimate.inputs.portfolio.columns import ASSET_COLUMNS, COMPONENT_COLUMNS
from bestimate.inputs.portfolio.foreign_curves import FOREIGN_CURVE_COLUMNS
from bestimate.inputs.portfolio.shocked_values import SHOCKED_VALUE_COLUMNS
from bestimate.inputs.rate_table import RateTable
from bestimate.inputs.reading.cells import Cell, label
from bestimate.inputs.reading.columns import Column
from bestimate.inputs.reading.findings import Findings, InputProblems
from bestimate.inputs.reading.kept import KeptTable
from bestimate.inputs.reading.mapping import UserMapping
from bestimate.inputs.reading.tables import Reader, Table
from bestimate.inputs.savings import with_assets
from bestimate.inputs.scenario_tables import ImportedScenarios, read_scenarios
from bestimate.inputs.settings import Settings
from bestimate.inputs.settings.closing import EXAMPLE_WORDS
from bestimate.inputs.settings.reading import SETTINGS_COLUMNS, read_settings
from bestimate.inputs.sources import HeldTables, Source
from bestimate.inputs.table_library import LIBRARY_COLUMNS
from bestimate.inputs.tpt.funds import TptFund
from bestimate.inputs.treaties import TREATY_COLUMNS, with_treaties
from bestimate.inputs.two_parts import with_shared_contracts
from bestimate.inputs.volatilities import CORRELATION_COLUMNS, VOLATILITY_COLUMNS, read_correlations, read_volatilities
from bestimate.real_world.scenarios import Indices

SomeBook = TypeVar("SomeBook", bound=Book)

_REQUIRED_TABLES = {
    "settings": TableFormat(("paramètres", "parameters", "réglages"), SETTINGS_COLUMNS, "Keys and values."),
    "curve": TableFormat(("courbe", "courbe des taux", "quotes"), CURVE_COLUMNS, "Quotes or spot rates, in any order."),
}
_OTHER_TABLES = {
    "assets": TableFormat(
        ("actifs", "placements", "bonds"),
        ASSET_COLUMNS,
        "One row a line, without the units of unit-linked contracts. It may also be S.06.02, by its column codes.",
    ),
    "components": TableFormat(
        (),
        COMPONENT_COLUMNS,
        "What investment funds hold. After name and weight, it has the columns of assets.",
        other_names=("components", "composants", "transparisation"),
    ),
    "foreign_curves": TableFormat(
        ("courbes en devises",),
        FOREIGN_CURVE_COLUMNS,
        "The curves of other currencies, where eiopa_file does not give them.",
    ),
    "shocked_values": TableFormat(
        ("valeurs choquées",), SHOCKED_VALUE_COLUMNS, "Your own values, after each shock, of lines of the kind other."
    ),
    "treaties": TableFormat(
        (), TREATY_COLUMNS, "Quota share and surplus reinsurance.", other_names=("treaties", "traités")
    ),
    "capital_items": TableFormat(
        ("éléments de fonds propres",), CAPITAL_ITEM_COLUMNS, "Subordinated debt and ancillary own funds."
    ),
    "swaptions": TableFormat(
        ("volatilities", "volatilités", "caps"),
        VOLATILITY_COLUMNS,
        "A list, or a matrix with expiries down and tenors across.",
    ),
    "correlations": TableFormat(("correlation",), CORRELATION_COLUMNS, "A matrix of the scenarios' drivers."),
    "indices": TableFormat(("equity indices",), INDEX_COLUMNS, "Several equity indices, for the real-world scenarios."),
    "life_tables": TableFormat(
        ("tables de mortalité",), LIBRARY_COLUMNS, "Life tables of your own, or made from others."
    ),
    "files": TableFormat(("fichiers",), FILE_COLUMNS, "Tables that are kept in other files."),
    "columns": TableFormat(("colonnes",), MAPPING_COLUMNS, "Your own headings and units."),
    "values": TableFormat((), VALUE_COLUMNS, "Your own codes.", other_names=("values", "valeurs", "codes")),
    "curve_history": TableFormat(("historique des courbes",), HISTORY_COLUMNS, "Past monthly basic curves, to smooth."),
}


def _formats(lines: Sequence[Line]) -> dict[str, TableFormat]:
    return _REQUIRED_TABLES | {name: table for line in lines for name, table in line.tables.items()} | _OTHER_TABLES


TABLES = _formats(LINES)


@dataclass(frozen=True, eq=False)
class Case:
    settings: Settings
    books: tuple[Book, ...] = ()
    capital_items: tuple[CapitalItem, ...] = ()
    rates: RateTable | None = None
    release: Release | None = None
    foreign_curves: Mapping[str, ForeignCurve] = field(default_factory=dict)
    """Those that its assets need."""
    tpt_funds: Mapping[str, TptFund] = field(default_factory=dict)
    curve_history: CurveHistory | None = None
    volatilities: VolatilityQuotes | None = None
    correlations: Floats | None = None
    indices: Indices | None = None
    imported_scenarios: ImportedScenarios | None = None
    row_counts: tuple[tuple[str, int], ...] = ()
    notes: tuple[str, ...] = ()
    hashes: tuple[tuple[str, str], ...] = ()
    files: tuple[Path, ...] = ()
    absent: frozenset[str] = frozenset()
    """The tables that it does not have."""
    policy_data: PolicyData | None = None
    """Kept only for an analysis of change."""

    def with_settings(self, **changes: Any) -> "Case":
        """For settings that are applied after reading. Those of a book went into it when it was read."""
        return replace(self, settings=self.settings.changed(**changes))

    def books_of(self, kind: type[SomeBook]) -> list[SomeBook]:
        return [book for book in self.books if isinstance(book, kind)]


class CaseProblems(InputProblems):
    """`case` has what could be read, so that Check inputs can say which settings that part lacks."""

    case: Case


def load_case(
    path: str | Path | HeldTables,
    overrides: Mapping[str, Cell] | None = None,
    base: Path | None = None,
    lines: Sequence[Line] = LINES,
    is_opening: bool = False,
) -> Case:
    """Read a workbook, a folder or tables. `overrides` replace settings. One InputError lists every problem."""
    source = Source(Path(path) if isinstance(path, str) else path, base)
    findings = Findings()
    settings = _settings(source, overrides or {}, findings)
    if settings.nested.checkpoint:
        settings = settings.changed(checkpoint=str(source.resolve(settings.nested.checkpoint)))
    if (opening := settings.change.opening_case) and label(opening) not in EXAMPLE_WORDS:
        settings = settings.changed(opening_case=str(source.resolve(opening)))
    kept: dict[str, KeptTable] = {}
    keeps_tables = is_opening or bool(opening)
    reader = Reader(findings, settings.conventions, keep=partial(_keep, kept) if keeps_tables else None)
    tables = CaseTables(source, _formats(lines), settings, reader)
    _follow_links(tables)
    tables.read("life_tables", lambda grid, _: tables.life_tables.define(grid))

    scenario_file = settings.simulation.scenario_file
    economy = settings.economy
    rates = tables.read("curve", read_rates)
    release = tables.release
    curve_history = tables.read("curve_history", read_history)
    liabilities = [book for line in lines for book in line.read(tables) if book]
    if not findings.count:  # otherwise a book that a treaty names may be missing for its own faults
        liabilities = with_shared_contracts(liabilities, findings)
        liabilities = (
            tables.read("treaties", partial(with_treaties, books=liabilities, rules=settings.rules)) or liabilities
        )
    assets = tables.assets
    holdings = tables.read("assets", lambda grid, _: assets.read(grid))
    units = [book.units for book in liabilities]
    foreign_curves = assets.finish(units if holdings is None else [holdings, *units])
    capital_items = tables.read("capital_items", read_capital_items) or ()
    volatilities = tables.read(
        "swaptions", lambda grid, reader: read_volatilities(grid, reader, economy.vol_type, economy.vol_shift)
    )
    correlations = tables.read("correlations", read_correlations)
    indices = tables.read("indices", read_indices)
    imported_scenarios = read_scenarios(tables.linked_file(scenario_file), tables.reader) if scenario_file else None

    if not findings.count:
        _refuse_unused_mapping(tables)
    books = tuple(liabilities)
    try:
        if holdings is not None or "assets" in tables.absent:
            books = with_assets(liabilities, holdings)
    except InputError as error:
        if not findings.count:  # otherwise it may follow from those
            findings.absorb(error)
    names = {name: table.aliases for name, table in tables.formats.items() if name not in table.other_names}
    source.report_unread(names, tables.absent, findings)
    case = Case(
        settings=settings,
        books=books,
        capital_items=capital_items,
        rates=rates,
        release=release,
        foreign_curves=foreign_curves,
        tpt_funds=assets.funds.tpt_funds,
        curve_history=curve_history,
        volatilities=volatilities,
        correlations=correlations,
        indices=indices,
        imported_scenarios=imported_scenarios,
        row_counts=tuple(findings.row_counts.items()),
        notes=tuple(findings.notes),
        hashes=tuple(source.hashes.items()),
        files=tuple(source.files),
        absent=frozenset(tables.absent),
    )
    if keeps_tables:
        data = PolicyData(tables=kept, life_tables=tables.life_tables, assets=assets, absent=case.absent)
        case = replace(case, policy_data=data)
    try:
        findings.raise_problems()
    except InputProblems as error:
        problems = CaseProblems(str(error), error.problems, error.count)
        problems.case = case
        raise problems from None
    return case


def _keep(kept: dict[str, KeptTable], table: Table, columns: Sequence[Column]) -> None:
    if table.name in POLICY_TABLES:
        kept[table.name] = KeptTable.of(table, columns)


def _follow_links(tables: CaseTables) -> None:
    """The tables `files`, `columns` and `values` say where the others are, and how to read them."""
    names = {
        label(word): name
        for name, table in tables.formats.items()
        for word in (name, *table.aliases, *table.other_names)
    }
    findings = tables.reader.findings
    problems_so_far = findings.count
    tables.source.link(tables.read("files", partial(read_files, table_names=names)) or (), findings)
    headings = tables.read("columns", partial(read_headings, table_names=names))
    codes = tables.read("values", partial(read_codes, table_names=names))
    if findings.count > problems_so_far:  # with half a mapping, every table would seem to be at fault
        findings.raise_problems()
    tables.reader = replace(tables.reader, mapping=UserMapping(headings or (), codes or ()))


def _refuse_unused_mapping(tables: CaseTables) -> None:
    findings = tables.reader.findings
    read = {label(name) for name in (*findings.row_counts, *tables.life_tables.read_from_files)}
    mapping = tables.reader.mapping
    first_rows = {("columns", rule.table): rule.row for rule in reversed(mapping.headings)}
    first_rows |= {("values", rule.table): rule.row for rule in reversed(mapping.codes)}
    for (name, table), row in first_rows.items():
        if label(table) not in read:
            findings.refuse(name, row, "table", f'"{table}" is mapped, and the case has no such table')


def _settings(source: Source, overrides: Mapping[str, Cell], findings: Findings) -> Settings:
    if source.is_eiopas and source.path:  # a release is a case of its own, with a curve and nothing to value
        implied = {"valuation_date": open_release(source.path).date, "eiopa_file": str(source.path.resolve())}
        return read_settings(
            None, implied | ({} if "va_bp" in overrides else {"eiopa_va": True}) | dict(overrides), findings
        )
    grid = source.grid("settings", TABLES["settings"].aliases)
    if grid is None and source.path:
        raise InputError(f"{source.name} has no settings table, so it is neither a case nor one of EIOPA's files")
    return read_settings(grid, overrides, findings)
