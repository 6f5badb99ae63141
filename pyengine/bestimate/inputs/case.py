"""A case: its settings and its tables, read and checked."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from bestimate.errors import InputError
from bestimate.inputs.annuities import ANNUITY_COLUMNS, AnnuityBook, read_annuities
from bestimate.inputs.curves import CURVE_COLUMNS, RateTable, read_rates
from bestimate.inputs.reading.cells import Cell, Grid
from bestimate.inputs.reading.findings import Findings
from bestimate.inputs.reading.layout import Column
from bestimate.inputs.reading.tables import Reader
from bestimate.inputs.settings import SETTINGS_COLUMNS, Settings, read_settings
from bestimate.inputs.sources import Source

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
}


@dataclass(frozen=True, eq=False)
class Case:
    settings: Settings
    rates: RateTable | None = None
    annuities: AnnuityBook | None = None
    notes: tuple[str, ...] = ()
    hashes: tuple[tuple[str, str], ...] = ()
    files: tuple[Path, ...] = ()


def load_case(
    path: str | Path,
    overrides: Mapping[str, Cell] | None = None,
    base: Path | None = None,
    findings: Findings | None = None,
) -> Case:
    """Read a workbook or a folder. `overrides` replace settings. Raises one InputError that lists every problem."""
    source, findings = Source(Path(path), base), findings or Findings()
    settings_grid = source.grid("settings", TABLES["settings"].aliases)
    if settings_grid is None:
        raise InputError(f"{source.path.name} has no settings table, so it is not a case")
    settings = read_settings(settings_grid, overrides or {}, findings)
    reader = Reader(findings, settings.conventions)
    absent = {}

    def read(name: str, parse: Callable[[Grid], Content]) -> Content | None:
        try:
            grid = source.grid(name, TABLES[name].aliases)
            if grid is not None:
                return parse(grid)
            absent[name] = TABLES[name].aliases
        except InputError as error:
            findings.refuse("", None, None, str(error))
        return None

    rates = read("curve", lambda grid: read_rates(grid, reader))
    annuities = read("annuities", lambda grid: read_annuities(grid, settings, reader))
    source.report_unread(absent, findings)
    findings.raise_problems()
    return Case(settings, rates, annuities, tuple(findings.notes), tuple(source.hashes.items()), tuple(source.files))
