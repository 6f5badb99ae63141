"""A case: its settings and its tables, read and checked."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeVar

from bestimate.arrays import Floats
from bestimate.assets.holdings import Holdings
from bestimate.curves.adjustments import CurveHistory
from bestimate.economy.calibration import VolatilityQuotes
from bestimate.errors import InputError
from bestimate.fund.model import Fund
from bestimate.inputs.annuities import ANNUITY_COLUMNS, AnnuityBook, read_annuities
from bestimate.inputs.assets import ASSET_COLUMNS, read_assets
from bestimate.inputs.cash_flows import CASH_FLOW_COLUMNS, read_cash_flows
from bestimate.inputs.curves import CURVE_COLUMNS, HISTORY_COLUMNS, RateTable, read_history, read_rates
from bestimate.inputs.eiopa import Release, open_release
from bestimate.inputs.indices import INDEX_COLUMNS, read_indices
from bestimate.inputs.links import FILE_COLUMNS, MAPPING_COLUMNS, read_files, read_mapping
from bestimate.inputs.members import MEMBER_COLUMNS, TURNOVER_COLUMNS, MemberBook, read_members, read_turnover
from bestimate.inputs.reading.cells import Cell, Grid, label
from bestimate.inputs.reading.findings import Findings
from bestimate.inputs.reading.layout import Column
from bestimate.inputs.reading.tables import Reader
from bestimate.inputs.savings import (
    FUND_COLUMNS,
    LAPSE_COLUMNS,
    SAVINGS_COLUMNS,
    assign_assets,
    read_fund_terms,
    read_lapse_laws,
    read_savings,
)
from bestimate.inputs.scenario_tables import ImportedScenarios, read_scenarios
from bestimate.inputs.settings import Settings
from bestimate.inputs.settings.reading import SETTINGS_COLUMNS, read_settings
from bestimate.inputs.sources import Source
from bestimate.inputs.table_library import LIBRARY_COLUMNS, TableLibrary
from bestimate.inputs.unit_linked import UNIT_LINKED_COLUMNS, read_unit_linked
from bestimate.inputs.volatilities import CORRELATION_COLUMNS, VOLATILITY_COLUMNS, read_correlations, read_volatilities
from bestimate.liabilities.cash_flows import CashFlows
from bestimate.liabilities.unit_linked_kernel import Contracts
from bestimate.real_world.scenarios import Indices

Content = TypeVar("Content")


@dataclass(frozen=True)
class TableFormat:
    aliases: tuple[str, ...]
    """The other names that its sheet or file may have."""
    columns: tuple[Column, ...]
    help: str


TABLES = {
    "settings": TableFormat(("paramètres", "parameters", "réglages"), SETTINGS_COLUMNS, "Keys and values."),
    "curve": TableFormat(("courbe", "courbe des taux", "quotes"), CURVE_COLUMNS, "Quotes or spot rates, in any order."),
    "annuities": TableFormat(("rentes", "rentiers", "annuitants"), ANNUITY_COLUMNS, "One row a policy."),
    "members": TableFormat(
        ("affiliés", "pensions", "salariés"), MEMBER_COLUMNS, "One row a member of the pension plan."
    ),
    "turnover": TableFormat(("rotation",), TURNOVER_COLUMNS, "How active members leave."),
    "unit_linked": TableFormat(("unités de compte", "UC"), UNIT_LINKED_COLUMNS, "One row a contract or a model point."),
    "savings": TableFormat(
        ("épargne", "model points"), SAVINGS_COLUMNS, "One row a policy or a model point of a euro fund."
    ),
    "lapses": TableFormat(("rachats",), LAPSE_COLUMNS, "Structural lapse laws."),
    "funds": TableFormat(("fonds",), FUND_COLUMNS, "What differs from one euro fund to another."),
    "assets": TableFormat(
        ("actifs", "placements", "bonds"), ASSET_COLUMNS, "One row a line, without the units of unit-linked contracts."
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
    "columns": TableFormat(("colonnes",), MAPPING_COLUMNS, "Your own headings."),
    "files": TableFormat(("fichiers",), FILE_COLUMNS, "Tables that are kept in other files."),
    "cash_flows": TableFormat(("flux",), CASH_FLOW_COLUMNS, "Other liabilities, as fixed cash flows."),
    "curve_history": TableFormat(("historique des courbes",), HISTORY_COLUMNS, "Past monthly basic curves, to smooth."),
}
_NAMES = {label(word): name for name, own in TABLES.items() for word in (name, *own.aliases)}


@dataclass(frozen=True, eq=False)
class Case:
    settings: Settings
    rates: RateTable | None = None
    release: Release | None = None
    curve_history: CurveHistory | None = None
    annuities: AnnuityBook | None = None
    pensions: MemberBook | None = None
    cash_flows: CashFlows | None = None
    unit_linked: Contracts | None = None
    funds: tuple[Fund, ...] = ()
    holdings: Holdings | None = None
    volatilities: VolatilityQuotes | None = None
    correlations: Floats | None = None
    indices: Indices | None = None
    imported_scenarios: ImportedScenarios | None = None
    row_counts: tuple[tuple[str, int], ...] = ()
    notes: tuple[str, ...] = ()
    hashes: tuple[tuple[str, str], ...] = ()
    files: tuple[Path, ...] = ()

    def with_settings(self, **changes: Any) -> "Case":
        return replace(self, settings=self.settings.changed(**changes))


def load_case(
    path: str | Path,
    overrides: Mapping[str, Cell] | None = None,
    base: Path | None = None,
) -> Case:
    """Read a workbook or a folder. `overrides` replace settings. Raises one InputError that lists every problem."""
    source, findings = Source(Path(path), base), Findings()
    settings = _settings(source, overrides or {}, findings)
    if settings.nested.checkpoint:
        settings = settings.changed(checkpoint=str(source.resolve(settings.nested.checkpoint)))
    reader = Reader(findings, settings.conventions)
    absent = {}

    def read(name: str, parse: Callable[[Grid], Content]) -> Content | None:
        try:
            grid = source.grid(name, TABLES[name].aliases)
            if grid is not None:
                return parse(grid)
            absent[name] = TABLES[name].aliases
        except InputError as error:
            findings.absorb(error)
        return None

    for name, (file, sheet) in (read("files", lambda grid: read_files(grid, reader)) or {}).items():
        source.link(_table_named(name, "files"), file, sheet)
    renamed = read("columns", lambda grid: read_mapping(grid, reader)) or {}
    reader = replace(reader, renamed={_NAMES.get(name, name).replace("_", ""): own for name, own in renamed.items()})
    library = TableLibrary(source, reader)
    read("life_tables", library.define)
    turnover = read("turnover", lambda grid: read_turnover(grid, reader))
    laws = read("lapses", lambda grid: read_lapse_laws(grid, reader)) or {}
    terms = read("funds", lambda grid: read_fund_terms(grid, reader))
    case = Case(
        settings,
        rates=read("curve", lambda grid: read_rates(grid, reader)),
        release=open_release(source.remember(source.resolve(settings.curve.eiopa_file)))
        if settings.curve.eiopa_file
        else None,
        curve_history=read("curve_history", lambda grid: read_history(grid, reader)),
        annuities=read("annuities", lambda grid: read_annuities(grid, settings, reader, library.find)),
        pensions=read("members", lambda grid: read_members(grid, settings, turnover, reader, library.find)),
        unit_linked=read("unit_linked", lambda grid: read_unit_linked(grid, settings, reader, library.find)),
        funds=read("savings", lambda grid: read_savings(grid, settings, laws, terms, reader, library.find)) or (),
        holdings=read("assets", lambda grid: read_assets(grid, settings, reader)),
        volatilities=read(
            "swaptions",
            lambda grid: read_volatilities(grid, reader, settings.economy.vol_type, settings.economy.vol_shift),
        ),
        correlations=read("correlations", lambda grid: read_correlations(grid, reader)),
        indices=read("indices", lambda grid: read_indices(grid, reader)),
        imported_scenarios=read_scenarios(source.remember(source.resolve(settings.simulation.scenario_file)), reader)
        if settings.simulation.scenario_file
        else None,
        cash_flows=read("cash_flows", lambda grid: read_cash_flows(grid, reader)),
    )
    if not findings.count:
        for name in reader.renamed.keys() - set(map(label, findings.row_counts)):
            findings.refuse("columns", None, None, f'it maps headings of "{name}", and the case has no such table')
    source.report_unread(absent, findings)
    findings.raise_problems()
    only_savings = not (case.annuities or case.pensions or case.cash_flows)
    return replace(
        case,
        holdings=assign_assets(case.holdings, case.funds, only_savings),
        row_counts=tuple(findings.row_counts.items()),
        notes=tuple(findings.notes),
        hashes=tuple(source.hashes.items()),
        files=tuple(source.files),
    )


def _table_named(name: str, place: str) -> str:
    if label(name) not in _NAMES:
        raise InputError(f'{place}: "{name}" is not a table; they are {", ".join(TABLES)}')
    return _NAMES[label(name)]


def _settings(source: Source, overrides: Mapping[str, Cell], findings: Findings) -> Settings:
    if source.is_eiopas:  # a release is a case of its own, with a curve and nothing to value
        implied = {"valuation_date": open_release(source.path).date, "eiopa_file": str(source.path.resolve())}
        return read_settings(
            None, implied | ({} if "va_bp" in overrides else {"eiopa_va": True}) | dict(overrides), findings
        )
    grid = source.grid("settings", TABLES["settings"].aliases)
    if grid is None:
        raise InputError(f"{source.path.name} has no settings table, so it is neither a case nor one of EIOPA's files")
    return read_settings(grid, overrides, findings)
