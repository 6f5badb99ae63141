"""A user's life table: lx or qx, by age, generation or calendar year, long or as a matrix, or in XTbML."""

import re
from itertools import islice, zip_longest
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.errors import InputError
from bestimate.inputs import quantities as q
from bestimate.inputs.reading.cells import Cell, Grid, Row, as_text, is_blank, label
from bestimate.inputs.reading.files import file_bytes, file_grid, reading
from bestimate.inputs.reading.findings import Findings
from bestimate.inputs.reading.kinds import TEXT
from bestimate.inputs.reading.layout import Column
from bestimate.inputs.reading.numbers import Number
from bestimate.inputs.reading.tables import Reader, Table
from bestimate.inputs.select_tables import select_heading, select_hint
from bestimate.limits import MAX_YEARS
from bestimate.mortality.laws import by_generation, makeham_table, survivors_from_rates
from bestimate.mortality.table import LifeTable, Makeham

MAKEHAM = {"makeham_a": Number(0, 0.1), "makeham_b": Number(0, 0.1, above=True), "makeham_c": Number(1, 2, above=True)}
GENERATION, CALENDAR = "generation", "calendar-year"

_AGE = Column("age", Number(0, MAX_YEARS, whole=True), ("x", "ages"), required=True)
_FIGURE = Number(0, 1e12, units={"%": 100.0, "‰": 1000.0})
_LONG = (
    _AGE,
    Column("lx", _FIGURE, ("survivors", "survivants")),
    Column("qx", _FIGURE, ("death rate", "taux de mortalité", "taux de décès")),
    Column("generation", q.YEAR, ("birth year", "année de naissance", "cohort", "cohorte")),
    Column("year", q.YEAR, ("calendar year", "année civile", "année calendaire", "année")),
)
_AXIS_WORDS = {GENERATION: "generation|naissance|birth|cohort", CALENDAR: "calendar|calendaire|civile"}
_MOST_LEFT_ALIVE = 0.25


def life_table_file(path: Path, name: str, sheet: str | None, axis: str | None, reader: Reader) -> LifeTable:
    grid = _xtbml(path, name) if path.suffix.lower() == ".xml" else file_grid(path, name, sheet)
    return read_life_table(grid, reader, axis)


def read_life_table(grid: Grid, outer: Reader, axis: str | None = None) -> LifeTable:
    """`axis` says what a matrix's years are, if its headings do not. Raises all of the table's problems at once."""
    top = list(islice(grid.rows(), 50))
    user_chose_the_columns = label(grid.name) in outer.renamed
    if not user_chose_the_columns and (refusal := select_heading(top)):
        raise InputError(f"{grid.name}: {refusal}")
    try:
        return _read(grid, top, outer, axis)
    except InputError as error:
        if hint := select_hint(top):
            raise InputError(f"{grid.name}: it cannot be read. {hint}. Otherwise: {error}") from None
        raise


def _read(grid: Grid, top: list[Row], outer: Reader, axis: str | None) -> LifeTable:
    reader = Reader(Findings(notes=outer.findings.notes), outer.conventions, outer.renamed)
    words = {label(cell.partition("(")[0]) for row in top for cell in row if isinstance(cell, str)}
    if "makehama" in words:
        return _makeham(grid)
    header = next((at for at, row in enumerate(top[:10]) if _is_header_of_years(row)), None)
    named = words & {label(word) for column in _LONG[1:3] for word in (column.name, *column.aliases)}
    is_long = (header is None and named and max(map(_filled, top)) < 12) or label(grid.name) in reader.renamed
    if is_long:
        table, axis, lines = _long(grid, reader)
    elif header is not None:
        table, axis, lines = _matrix(grid, reader, top, header, axis)
    elif max(map(_filled, top), default=0) > 2 and sum(bool(_years_in(row[:1])) for row in top) > 1:
        turned = list(zip_longest(*(row for row in grid.rows() if _filled(row) > 2)))
        return _read(Grid.of(grid.name, turned), list(turned[:50]), outer, axis or _axis_in(top))
    else:
        table = reader.read(grid, (_AGE, Column("figure", _FIGURE, ("lx", "qx"), required=True)), positional=True)
        if heading := table.source.headings["figure"]:
            raise InputError(
                f'{grid.name}: "{heading}" is neither lx nor qx; head the column with the one that it holds'
            )
        axis, lines = None, {0: (np.arange(len(table)), "figure")}
    reader.findings.raise_problems()
    years = sorted(lines)
    if gaps := sorted(set(range(years[0], years[-1])) - set(years)):
        raise InputError(f"{grid.name}: the year {gaps[0]} is missing; a table needs every one")
    figures = np.concatenate([table[column][rows] for rows, column in lines.values()])
    are_rates = table.has("qx") or (not table.has("lx") and _are_rates(figures, table, *lines[years[-1]]))
    survivors = [_survivors(table, *lines[year], are_rates) for year in years]
    reader.findings.raise_problems()
    found = LifeTable.from_rows(grid.name, survivors, years[0] if axis else None)
    return by_generation(grid.name, found) if axis == CALENDAR else found


Lines = dict[int, tuple[Integers, str]]
"""By generation or year: its rows of the table, and the column that holds its figures."""


def _filled(row: Row) -> int:
    return sum(not is_blank(cell) for cell in row)


def _years_in(row: Row) -> list[int]:
    return [at for at, cell in enumerate(row) if re.fullmatch(r"(1[89]|2[0-2])\d\d", as_text(cell))]


def _is_header_of_years(row: Row) -> bool:
    years = [int(as_text(row[at])) for at in _years_in(row)]
    return len(years) > 1 and len(years) >= _filled(row) - 1 and abs(years[1] - years[0]) == 1


def _axis_in(rows: list[Row]) -> str | None:
    text = label(" ".join(cell for row in rows for cell in row if isinstance(cell, str))[:2000])
    found = [axis for axis, words in _AXIS_WORDS.items() if re.search(words, text)]
    return found[0] if len(found) == 1 else None


def _long(grid: Grid, reader: Reader) -> tuple[Table, str | None, Lines]:
    table = reader.read(grid, _LONG)
    if not (table.has("lx") or table.has("qx")):
        raise InputError(f"{grid.name}: it needs a column lx or qx")
    if table.has("lx") and table.has("qx"):
        del table.source.cells["qx"]
        reader.findings.note(f"{grid.name}: it has both lx and qx, and lx is used.")
    figures, years = "lx" if table.has("lx") else "qx", next(filter(table.has, ("generation", "year")), None)
    if years is None:
        return table, None, {0: (np.arange(len(table)), figures)}
    table.refuse(~table.given(years), years, "is blank, and a value is needed")
    lines = {
        int(year): (np.flatnonzero(table[years] == year), figures) for year in np.unique(table[years][table.sound])
    }
    return table, GENERATION if years == "generation" else CALENDAR, lines


def _matrix(grid: Grid, reader: Reader, top: list[Row], header: int, axis: str | None) -> tuple[Table, str, Lines]:
    axis = axis or _axis_in(top[: header + 1])
    if axis is None:
        raise InputError(
            f"{grid.name}: its years could be of birth or of the calendar; write generation or calendar year in its "
            "corner, or give the axis in the life_tables table"
        )
    places, rows = _years_in(top[header]), [list(row) for row in grid.rows()]
    if places[0] == 0:
        raise InputError(f"{grid.name} row {header + 1}: a column of ages must come before the years")
    rows[header][places[0] - 1] = "age"
    years = [as_text(top[header][at]) for at in places]
    blanked: list[Row] = [[] for _ in range(header)]
    table = reader.read(
        Grid(grid.name, lambda: iter(blanked + rows[header:]), grid.delimiter),
        (_AGE, *(Column(year, _FIGURE) for year in years)),
    )
    return table, axis, {int(year): (np.arange(len(table)), year) for year in years}


def _are_rates(figures: Floats, table: Table, rows: Integers, column: str) -> bool:
    """Survivors exceed 1, or start from exactly 1. Death rates do neither."""
    line = table[column][rows][np.argsort(table["age"][rows])]
    line = line[line > 0]
    if np.nanmax(figures, initial=0) > 1 or (line.size > 1 and line[0] == 1):
        return False
    if line.size > 1 and line[0] > line[-1]:
        raise InputError(
            f"{table.name}: its figures fall with age, so they are not death rates; if they are survivors, head them lx"
        )
    return True


def _survivors(table: Table, rows: Integers, column: str, are_rates: bool) -> tuple[int, Floats]:
    rows = rows[np.argsort(table["age"][rows], kind="stable")]
    defined = np.flatnonzero(table[column][rows] > 0)  # blanks and zeros around the figures are ages not covered
    if not defined.size:
        raise InputError(f"{table.name}, {column}: it has no figure above zero")
    first = np.flatnonzero(table.given(column)[rows])[0] if are_rates and column in ("qx", "figure") else defined[0]
    ends_in_nobody, rows = (
        defined[-1] + 1 < rows.size and table.given(column)[rows[defined[-1] + 1]] and not are_rates,
        rows[first : defined[-1] + 1],
    )
    ages, figures = table["age"][rows].astype(int), table[column][rows]
    for at in np.flatnonzero(np.diff(ages) != 1) + 1:
        table.refuse_row(
            rows[at],
            "age",
            "is there twice" if ages[at] == ages[at - 1] else f"follows {ages[at - 1]}; every age is needed",
        )
    for at in np.flatnonzero(np.isnan(figures)):
        table.refuse_row(rows[at], column, f"is blank at age {ages[at]}, and a value is needed")
    for at in np.flatnonzero(figures > 1) if are_rates else ():
        table.refuse_row(rows[at], column, f"at age {ages[at]} is above 1; give death rates as decimals")
    for at in np.array([] if are_rates else _out_of_order(figures), dtype=int):
        around = " and ".join(
            f"{figures[near]:,.10g} at {ages[near]}" for near in (at - 1, at + 1) if 0 <= near < ages.size
        )
        table.refuse_row(int(rows[at]), column, f"at age {ages[at]} makes the survivors increase, beside {around}")
    survivors = survivors_from_rates(figures) if are_rates else figures
    if not ends_in_nobody and survivors[-1] > _MOST_LEFT_ALIVE * survivors[0] and table.sound.all():
        reason = (
            f"ends the table at age {ages[-1]} with {survivors[-1] / survivors[0]:.0%} alive; extend it, "
            "or close it with lx 0 or qx 1"
        )
        table.refuse_row(rows[-1], column, reason)
    return int(ages[0]), survivors


def _out_of_order(survivors: Floats) -> list[int]:
    """At each rise, whichever of its two figures lies further from the line between their neighbours."""
    found = []
    for at in np.flatnonzero(np.diff(survivors) > 0).tolist():
        outer = [max(at - 1, 0), min(at + 2, survivors.size - 1)]
        misfit = np.abs(survivors[at : at + 2] - np.interp([at, at + 1], outer, survivors[outer]))
        found.append(at + int(misfit[1] >= misfit[0]))
    return list(dict.fromkeys(found))


def _makeham(grid: Grid) -> LifeTable:
    given: dict[str, Cell] = {label(as_text(row[0])): row[1] for row in grid.rows() if len(row) > 1}
    return makeham_table(
        Makeham(*(kind.read(given.get(label(key)), f"{grid.name}, {key}") for key, kind in MAKEHAM.items()))
    )


def _xtbml(path: Path, name: str) -> Grid:
    """The Society of Actuaries' format. Its axes are told apart by their values, since some files swap their names."""
    with reading(path.name, "an XTbML file"):
        root = ElementTree.fromstring(file_bytes(path))
        tables = root.findall("{*}Table")
        if len(tables) != 1:
            raise InputError(f"{path.name} holds {len(tables)} tables; select and ultimate tables are not supported")
        if float(tables[0].findtext("{*}MetaData/{*}ScalingFactor") or 0):
            raise InputError(f"{path.name} has a scaling factor, which is not supported")
        axes = tables[0].findall("{*}Values/{*}Axis")
        cells = {
            (axis.get("t"), cell.get("t")): float(cell.text or 0)
            for axis in axes
            for cell in axis.findall(".//{*}Y")
            if (cell.text or "").strip()
        }
        if all(outer is None for outer, _ in cells):
            return Grid.of(name, [[float(age or ""), figure] for (_, age), figure in cells.items()])
        by_place = {
            tuple(sorted(int(coordinate or "") for coordinate in place)): figure for place, figure in cells.items()
        }
        ages, years = (sorted({place[at] for place in by_place}) for at in (0, 1))
        if years[0] <= MAX_YEARS:
            raise InputError(f"{path.name} is by age and duration; select tables are not supported")
        title = TEXT.read(root.findtext(".//{*}TableName") or "age", "")
        return Grid.of(
            name, [[title, *years], *([age, *(by_place.get((age, year)) for year in years)] for age in ages)]
        )
