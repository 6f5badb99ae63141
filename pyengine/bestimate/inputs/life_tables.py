"""A user's life table: lx or qx, by age, generation or calendar year, long or as a matrix, or in XTbML."""

import re
from dataclasses import replace
from itertools import islice, zip_longest
from pathlib import Path

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.errors import InputError
from bestimate.inputs.life_table_columns import (
    AGE,
    FIGURE,
    LONG_COLUMNS,
    OPEN_AGE,
    VOCABULARY,
    rates_disagree,
    with_person_years_named,
)
from bestimate.inputs.reading.cells import Cell, Grid, Row, as_text, filled_cells, is_blank, label, quoted
from bestimate.inputs.reading.columns import Column
from bestimate.inputs.reading.files import file_grid
from bestimate.inputs.reading.findings import Findings
from bestimate.inputs.reading.mapping import UserMapping
from bestimate.inputs.reading.numbers import Number
from bestimate.inputs.reading.tables import Reader, Table
from bestimate.inputs.select_layouts import select_figures
from bestimate.inputs.select_tables import select_heading, select_hint
from bestimate.inputs.xtbml import xtbml_grid
from bestimate.limits import MAX_YEARS
from bestimate.mortality.laws import by_generation, makeham_table, survivors_from_rates
from bestimate.mortality.select import select_table
from bestimate.mortality.table import LifeTable, Makeham

MAKEHAM = {"makeham_a": Number(0, 0.1), "makeham_b": Number(0, 0.1, above=True), "makeham_c": Number(1, 2, above=True)}
GENERATION, CALENDAR = "generation", "calendar-year"

_AXIS_WORDS = {GENERATION: "generation|naissance|birth|cohort", CALENDAR: "calendar|calendaire|civile"}
_MOST_LEFT_ALIVE = 0.25
_FEW_ALIVE = 0.05
_MOST_COLUMNS_OF_A_LIST = 12


def life_table_grid(path: Path, name: str, sheet: str | None) -> Grid:
    return xtbml_grid(path, name) if path.suffix.lower() == ".xml" else file_grid(path, name, sheet)


def read_life_table(grid: Grid, outer: Reader, axis: str | None = None) -> LifeTable:
    """`axis` says what a matrix's years are, if its headings do not. Raises all of the table's problems at once."""
    grid = with_person_years_named(grid)
    top = list(islice(grid.rows(), 50))
    user_chose_the_columns = bool(outer.mapping.columns_of(grid))
    if not user_chose_the_columns and (figures := select_figures(grid, outer, axis)):
        ultimate = figures.ultimate_grid(f"{grid.name}, ultimate rates")
        found = _read(ultimate, list(ultimate.rows()), replace(outer, mapping=UserMapping()), None)
        return select_table(replace(found, name=grid.name), figures.select_rates(grid.name))
    if axis not in (None, GENERATION, CALENDAR):
        raise InputError(f"{grid.name}: its axis is {axis}, and it is not a select table")
    if not user_chose_the_columns and (refusal := select_heading([*top, *zip_longest(*top)])):
        raise InputError(f"{grid.name}: {refusal}")
    try:
        return _read(grid, top, outer, axis)
    except InputError as error:
        if hint := select_hint(top):
            raise InputError(f"{grid.name}: it cannot be read. {hint}. Otherwise: {error}") from None
        raise


def _read(grid: Grid, top: list[Row], outer: Reader, axis: str | None) -> LifeTable:
    reader = replace(outer, findings=Findings(notes=outer.findings.notes))
    texts = [cell for row in top for cell in row if isinstance(cell, str)]
    if "makehama" in map(label, texts):
        return _makeham(grid)
    header = next((at for at, row in enumerate(top[:10]) if _is_header_of_years(row)), None)
    names = {VOCABULARY.meaning_of(form) for text in texts for form in (text, text.partition("(")[0])}
    is_narrow = max(map(_filled, top), default=0) < _MOST_COLUMNS_OF_A_LIST
    is_long = header is None and names & {"lx", "qx", "value"} and (is_narrow or "age" in names)
    if is_long or outer.mapping.columns_of(grid) - {"age"} or (header is None and outer.mapping.columns_of(grid)):
        table, axis, lines = _long(grid, reader, outer.findings)
    elif header is not None:
        table, axis, lines = _matrix(grid, reader, top, header, axis)
    elif max(map(_filled, top), default=0) > 2 and sum(bool(_years_in(row[:1])) for row in top) > 1:
        turned = list(zip_longest(*(row for row in grid.rows() if _filled(row) > 2)))
        return _read(Grid.of(grid.name, turned), list(turned[:50]), outer, axis or _axis_in(top))
    else:
        table = _by_position(grid, reader, top)
        axis, lines = None, {0: (np.arange(len(table)), "figure")}
    reader.findings.raise_problems()
    years = sorted(lines)
    if gaps := sorted(set(range(years[0], years[-1])) - set(years)):
        raise InputError(f"{grid.name}: the year {gaps[0]} is missing; a table needs every one")
    figures = np.concatenate([table[column][rows] for rows, column in lines.values()])
    rows, column = lines[years[-1]]
    are_rates = column == "qx" or (column != "lx" and _are_rates(figures, table, rows, column))
    if column == "value":
        _say_what_values_are(table, figures, are_rates)
    survivors = [_survivors(table, *lines[year], are_rates) for year in years]
    reader.findings.raise_problems()
    _warn_of_open_age(table, lines[years[-1]][0], *survivors[-1])
    if axis == CALENDAR and len(years) == 1:  # a period table that names its year
        axis = None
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


def _by_position(grid: Grid, reader: Reader, top: list[Row]) -> Table:
    header = next((row for row in top if "age" in map(VOCABULARY.meaning_of, row)), ())
    if _filled(header) > 2:
        others = ", ".join(quoted(cell) for cell in filled_cells(header) if not VOCABULARY.meaning_of(cell))
        raise InputError(f"{grid.name}: none of {others} is lx or qx; choose one with pick, in the life_tables table")
    rows = [row for row in top if _filled(row) > 1]
    if len(rows) == 2 and _filled(rows[0]) > 2:
        grid = grid.turned()
    table = reader.read(grid, (AGE, Column("figure", FIGURE, ("lx", "qx"), required=True)), positional=True)
    if heading := table.heading("figure"):
        raise InputError(
            f'{grid.name}: "{heading}" is neither lx nor qx; head the column with the one that it holds, or name it '
            "under pick in the life_tables table"
        )
    return table


def _long(grid: Grid, reader: Reader, outer: Findings) -> tuple[Table, str | None, Lines]:
    table = reader.read(grid, LONG_COLUMNS)
    figures = next(filter(table.has, ("lx", "qx", "value")), None)
    if figures is None:
        raise InputError(f"{grid.name}: it needs a column lx or qx; or choose one with pick, in the life_tables table")
    years = next(filter(table.has, ("generation", "year")), None)
    if years is None:
        groups = {0: np.arange(len(table))}
    else:
        table.refuse(~table.given(years), years, "is blank, and a value is needed")
        groups = {int(year): np.flatnonzero(table[years] == year) for year in np.unique(table[years][table.sound])}
    for rows in groups.values():
        _refuse_several_tables(table, rows)
    if table.has("lx") and table.sound.all():
        figures = _survivors_or_rates(table, list(groups.values()), outer)
    axis = None if years is None else GENERATION if years == "generation" else CALENDAR
    return table, axis, {year: (rows, figures) for year, rows in groups.items()}


def _refuse_several_tables(table: Table, rows: Integers) -> None:
    ages = table["age"][rows]
    if rows.size > 3 and 2 * np.unique(ages).size <= rows.size and table.sound.all():
        raise InputError(
            f"{table.name}: each age is there twice or more, as in a table of both sexes; keep one with where, such "
            "as sex=M, in the life_tables table"
        )


def _survivors_or_rates(table: Table, groups: list[Integers], outer: Findings) -> str:
    """Survivors are used where there are both, unless they are headed Lx and prove to be person-years."""
    may_be_person_years = re.sub(r"[\W_]", "", table.heading("lx")) == "Lx"
    by_age = [rows[np.argsort(table["age"][rows], kind="stable")] for rows in groups]
    if not table.has("qx"):
        first = table["lx"][by_age[0]][:1]
        if may_be_person_years and first.size and first[0] > 0 and np.log10(first[0]) % 1:
            outer.warn(
                table.name,
                "Lx was taken as survivors, though it starts like person-years. Head it lx if it is survivors; if not, "
                "give lx or qx in its place.",
            )
        return "lx"
    gaps = [(rows, rates_disagree(table["lx"][rows], table["qx"][rows])) for rows in by_age]
    rows, excess = max(gaps, key=lambda pair: pair[1].max(initial=0))
    if not excess.any():
        outer.note(f"{table.name}: it has both lx and qx, which agree, and lx is used.")
    elif may_be_person_years:
        outer.note(f"{table.name}: Lx does not follow from qx as survivors would, so it is person-years; qx is used.")
        return "qx"
    else:
        at = int(np.flatnonzero(excess)[0])
        implied = 1 - table["lx"][rows[at + 1]] / table["lx"][rows[at]]
        outer.warn(
            table.place(int(rows[at])),
            f"lx and qx disagree at {np.count_nonzero(excess)} of the ages: at {table['age'][rows[at]]:g}, lx gives a "
            f"death rate of {implied:.6g} and qx is {table['qx'][rows[at]]:.6g}. lx is used; to use qx, leave lx out "
            "or pick qx in the life_tables table.",
            doubtful=True,
        )
    return "lx"


def _say_what_values_are(table: Table, figures: Floats, are_rates: bool) -> None:
    largest = np.nanmax(figures)
    if not are_rates and largest <= MAX_YEARS and largest not in (1, 100):
        raise InputError(
            f"{table.name}: its figures reach {largest:g}, like life expectancies or rates in percent. It needs "
            "survivors or death rates; give any unit in the columns table"
        )
    table.findings.note(f"{table.name}: its figures were taken as {'death rates' if are_rates else 'survivors'}.")


def _warn_of_open_age(table: Table, rows: Integers, first_age: int, survivors: Floats) -> None:
    last = int(rows[np.argmax(table["age"][rows])])
    at = int(table["age"][last]) - first_age
    written = as_text(table.cells("age")[last])
    if OPEN_AGE.fullmatch(written.lower()) and at < survivors.size and survivors[at] > _FEW_ALIVE * survivors[0]:
        table.findings.warn(
            table.place(last),
            f'"{written}" ends the table with {survivors[at] / survivors[0]:.0%} alive, who are taken to die within '
            "two years. For annuities, extend the table to older ages.",
        )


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
    table = replace(reader, mapping=UserMapping()).read(
        Grid(grid.name, lambda: iter(blanked + rows[header:]), grid.delimiter),
        (AGE, *(Column(year, FIGURE) for year in years)),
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
    first = (
        np.flatnonzero(table.given(column)[rows])[0]
        if are_rates and column in ("qx", "figure", "value")
        else defined[0]
    )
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
