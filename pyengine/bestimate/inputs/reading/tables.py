"""A table whose columns have been read, and which can still say where each value came from."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bestimate.arrays import Flags
from bestimate.errors import InputError
from bestimate.inputs.reading.cells import Cell, Grid, as_text, label, quoted
from bestimate.inputs.reading.columns import Column
from bestimate.inputs.reading.findings import Findings
from bestimate.inputs.reading.kinds import UNSTATED, Conventions, Doubt, Parsed
from bestimate.inputs.reading.layout import missing_heading
from bestimate.inputs.reading.leftovers import TOTAL
from bestimate.inputs.reading.mapping import UserMapping, names_file
from bestimate.inputs.reading.numbers import is_number
from bestimate.inputs.reading.parts import Part, blank_column, read_part
from bestimate.inputs.reading.resemblance import could_hold
from bestimate.limits import MAX_ROWS

_MOST_NAMED = 5


@dataclass(frozen=True)
class Reader:
    """What all the tables of one case or formula share."""

    findings: Findings = field(default_factory=Findings)
    conventions: Conventions = UNSTATED
    mapping: UserMapping = field(default_factory=UserMapping)
    keep: Callable[["Table", Sequence[Column]], None] | None = None
    """Is handed each table that is read."""

    def conventions_of(self, grid: Grid) -> Conventions:
        return replace(
            self.conventions,
            delimiter=grid.delimiter,
            date_system=self.conventions.date_system or grid.date_system,
            formats_are_known=grid.percent_cells is not None,
        )

    def read(
        self, grid: Grid, columns: Sequence[Column], positional: bool = False, may_be_empty: bool = False
    ) -> "Table":
        mapping = self.mapping.of_table(grid)
        grids = (replace(grid, stacked=()), *grid.stacked)
        _check_mapping(mapping, grids, columns)
        parts = [
            read_part(each, columns, mapping.of_file(each), self.conventions_of(each), self.findings, positional)
            for each in grids
        ]
        for rule in mapping.headings:
            if rule.column and not any(rule in part.applied for part in parts):
                raise missing_heading(rule, grid.name) if rule.heading else _no_column(rule.row, grid, rule.column)
        table = Table(grid.name, parts, columns, self.findings)
        self.findings.row_counts[grid.name] = len(table)
        if len(table) > MAX_ROWS:
            raise InputError(f"{grid.name} has more rows than the limit of {MAX_ROWS:,} a table")
        if not len(table) and not may_be_empty:
            raise InputError(f"{grid.name}: the table has no rows")
        for part in parts:
            if len(table) and not part.rows.size:
                self.findings.warn(part.grid.place, "it has no rows. Check that it is the right file.")
        if self.keep:
            self.keep(table, columns)
        return table


def _no_column(row: int, grid: Grid, column: str) -> InputError:
    return InputError(f"columns row {row}: it gives the unit of {column}, and {grid.name} has no such heading")


def _check_mapping(mapping: UserMapping, grids: Sequence[Grid], columns: Sequence[Column]) -> None:
    name = grids[0].name
    names = [column.name for column in columns]
    for rule in mapping.headings:
        if rule.column and rule.column not in names:
            raise InputError(
                f'columns row {rule.row}: {name} has no column "{rule.column}" to map to; its columns are '
                f"{', '.join(names)}"
            )
    mapped = (heading for rule in mapping.headings for heading in rule.heading.replace("*", "+").split("+"))
    known = set(map(label, chain(names, mapped)))
    for code in mapping.codes:
        if label(code.column) not in known:
            raise InputError(
                f'values row {code.row}: {name} has no column "{code.column}"; its columns are {", ".join(names)}'
            )
    for table, rules in (("columns", mapping.headings), ("values", mapping.codes)):
        for row, file in ((rule.row, rule.file) for rule in rules if rule.file):
            if not any(names_file(file, grid) for grid in grids):
                raise InputError(f'{table} row {row}, file: "{file}" is not among those of {name} in the files table')


class Table:
    """The rows of its parts, end to end. Problems go to the findings, and a row is `sound` until it has one."""

    def __init__(self, name: str, parts: Sequence[Part], columns: Sequence[Column], findings: Findings) -> None:
        self.name = name
        self.findings = findings
        self._parts = parts
        self._starts = np.cumsum([0, *(part.rows.size for part in parts)])
        self.sound: Flags = np.ones(self._starts[-1], dtype=bool)
        self._columns: dict[str, Parsed] = {}
        self._set_apart: set[int] = set()
        self._taken_as_blank: dict[str, dict[int, str]] = {}
        for column in columns:
            self._add(column)

    def __len__(self) -> int:
        return self.sound.size

    def __getitem__(self, column: str) -> NDArray[Any]:
        return self._columns[column].values

    def given(self, column: str) -> Flags:
        return self._columns[column].given

    def has(self, column: str) -> bool:
        return any(column in part.cells for part in self._parts)

    def with_column(self, column: str) -> Flags:
        """The rows whose own file has it."""
        return np.repeat([column in part.cells for part in self._parts], np.diff(self._starts))

    def heading(self, column: str) -> str:
        """As the user wrote it. It is empty where the column is absent, or was taken by its position."""
        return next((part.headings[column] for part in self._parts if column in part.cells), "")

    def cells(self, column: str) -> list[Cell]:
        """As the user wrote them."""
        return list(chain.from_iterable(part.cells.get(column) or [None] * part.rows.size for part in self._parts))

    def units(self, column: str) -> list[str | None]:
        """For each row, the unit that its heading or the mapping states."""
        return [part.units.get(column) for part in self._parts for _ in part.rows]

    def unread_figures(self) -> list[str]:
        """The quoted headings of the ignored columns that hold only numbers."""
        return [
            heading for part in self._parts for heading, cells in part.unknown.items() if all(map(is_number, cells))
        ]

    def _add(self, column: Column) -> None:
        pieces = [part.parsed.get(column.name) or blank_column(column.kind, part.rows.size) for part in self._parts]
        parsed = self._columns[column.name] = self._joined(pieces)
        if parsed.faults and (column.is_lenient or any(map(self.has, column.lenient_beside))):
            self._take_as_blank(column, parsed)
        else:
            for at, reason in parsed.faults.items():
                self.refuse_row(at, column.name, reason)
        for doubt in parsed.doubts:
            cell = quoted(self._cell(int(doubt.rows[0]), column.name))
            self._warn(doubt.rows.tolist(), column.name, f"{cell} {doubt.text}", doubtful=doubt.stops_a_formula)
        if column.default is not None:
            parsed.values[~parsed.given] = column.default
        elif column.required:
            for at in np.flatnonzero(~parsed.given).tolist():
                self.refuse_row(at, column.name, "is blank, and a value is needed")

    def _joined(self, pieces: Sequence[Parsed]) -> Parsed:
        if len(pieces) == 1:
            return pieces[0]
        placed = list(zip(self._starts.tolist(), pieces, strict=False))
        return Parsed(
            np.concatenate([piece.values for piece in pieces]),
            np.concatenate([piece.given for piece in pieces]),
            {start + at: reason for start, piece in placed for at, reason in piece.faults.items()},
            [Doubt(start + doubt.rows, *doubt[1:]) for start, piece in placed for doubt in piece.doubts],
        )

    def _take_as_blank(self, column: Column, parsed: Parsed) -> None:
        unfit = np.zeros(len(self), dtype=bool)
        unfit[list(parsed.faults)] = True
        parsed.values[unfit] = blank_column(column.kind, 1).values[0]
        parsed.given[unfit] = False
        self._taken_as_blank[column.name] = parsed.faults
        first = min(parsed.faults)
        cell = quoted(self._cell(first, column.name))
        self.warn(unfit, column.name, f"{cell} {parsed.faults[first]}, so it counts as blank. Correct it, or clear it.")

    def warn(self, doubtful: Flags, column: str, text: str) -> None:
        """One warning for all those rows."""
        self._warn(np.flatnonzero(doubtful).tolist(), column, text)

    def _warn(self, rows: list[int], column: str, text: str, doubtful: bool = False) -> None:
        if rows:
            more = f" and {len(rows) - 1:,} more" if rows[1:] else ""
            self.findings.warn(f"{self.place(rows[0])}{more}, {self._column_place(rows[0], column)}", text, doubtful)

    def warn_of_default(self, column: str, assumed: str, matters: Flags | None = None) -> None:
        """Where a file lacks a column that matters in these rows, and has one that was ignored and could be it."""
        for part, start, stop in zip(self._parts, self._starts, self._starts[1:], strict=False):
            if column in part.cells or (matters is not None and not matters[start:stop].any()):
                continue
            if headings := could_hold(column, part.unknown):
                named = ", ".join(headings[:_MOST_NAMED]) + (" and others" if headings[_MOST_NAMED:] else "")
                self.findings.warn(
                    part.grid.place,
                    f"there is no column {column}, so {assumed}, while {named} went unread. In the columns table, map "
                    f"a heading to {column}, or give it a constant.",
                )

    def refuse(self, where: Flags, column: str, reason: str | Callable[[int], str]) -> None:
        """Refuse those rows that were sound so far. The reason follows the quoted value of the column."""
        for at in np.flatnonzero(where & self.sound).tolist():
            self.refuse_row(at, column, reason if isinstance(reason, str) else reason(at))

    def refuse_row(self, at: int, column: str, reason: str, quoting: bool = True) -> None:
        is_first_problem = self.sound[at]
        self.sound[at] = False
        if not self.findings.room:
            self.findings.count += 1
            return
        part, inner = self._find(at)
        table, row = part.grid.locate(int(part.rows[inner]))
        if is_first_problem and (nature := _other_than_data(part, inner)):
            self._set_apart.add(at)
            self.findings.refuse(table, row, None, nature)
        elif at not in self._set_apart:
            if reason.startswith("is blank"):
                reason = self._taken_as_blank.get(column, {}).get(at, reason)
            text = f"{quoted(self._cell(at, column))} {reason}" if quoting else reason
            self.findings.refuse(table, row, self._column_place(at, column), text)

    def refuse_duplicates(self, column: str) -> None:
        """Also refuses a key that marks a total."""
        values = self[column]
        if values.dtype == object:
            keys = np.fromiter(map(hash, values), np.int64, len(self))
            if TOTAL.search("\n".join(values)):
                self.refuse(np.array([bool(TOTAL.match(text)) for text in values]), column, "marks a total row")
        else:
            keys = values
        ordered = np.sort(keys)
        first_seen: dict[Any, int] = {}
        for at in np.flatnonzero(np.isin(keys, ordered[1:][ordered[1:] == ordered[:-1]]) & self.given(column)).tolist():
            if (first := first_seen.setdefault(values[at], at)) != at:
                self.refuse_duplicate(at, column, first)

    def refuse_duplicate(self, at: int, column: str, first: int) -> None:
        other = self.place(first).removeprefix(f"{self._find(at)[0].grid.place} ")
        self.refuse_row(at, column, f"is a duplicate of {other}")

    def row(self, at: int) -> int:
        """The number that the user sees."""
        part, inner = self._find(at)
        return int(part.rows[inner])

    def place(self, at: int) -> str:
        """The table, its file if it has several, and the row."""
        return self._find(at)[0].grid.at_row(self.row(at))

    def _find(self, at: int) -> tuple[Part, int]:
        index = int(self._starts.searchsorted(at, side="right")) - 1 if len(self._parts) > 1 else 0
        return self._parts[index], at - int(self._starts[index])

    def _cell(self, at: int, column: str) -> Cell:
        part, inner = self._find(at)
        return part.cells[column][inner] if column in part.cells else None

    def _column_place(self, at: int, column: str) -> str:
        heading = self._find(at)[0].headings.get(column) or column
        return column if label(heading) == label(column) else f"{heading} ({column})"


def _other_than_data(part: Part, at: int) -> str | None:
    texts = {name: as_text(cells[at]) for name, cells in part.cells.items() if isinstance(cells[at], str)}
    if word := next(filter(TOTAL.match, texts.values()), None):
        return f'"{word}" marks a total row; delete it, or leave it out with where in the files table'
    if sum(text == part.headings[name] != "" for name, text in texts.items()) > 1:
        return "it repeats the header, as a second table would; give that table a sheet or a file of its own"
    return None
