"""A table whose columns have been read, and which can still say where each value came from."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bestimate.arrays import Flags
from bestimate.errors import InputError
from bestimate.inputs.reading.cells import Grid, as_text, label, quoted
from bestimate.inputs.reading.findings import Findings
from bestimate.inputs.reading.kinds import UNSTATED, Conventions, Parsed
from bestimate.inputs.reading.layout import Column, Gathered, gather
from bestimate.inputs.reading.numbers import FRACTIONS, Number

_TOTAL = re.compile(
    r"^(?:(?:grand|sub|sous)[- ]?)?(?:totals?|totaux|sum|somme)(?:$|[ :])", re.IGNORECASE | re.MULTILINE
)


@dataclass(frozen=True)
class Reader:
    """What all the tables of one case or formula share. `renamed` is by table, then by the user's heading."""

    findings: Findings = field(default_factory=Findings)
    conventions: Conventions = UNSTATED
    renamed: Mapping[str, Mapping[str, str]] = field(default_factory=dict)

    def conventions_of(self, grid: Grid) -> Conventions:
        date_system = self.conventions.date_system or grid.date_system
        return replace(self.conventions, delimiter=grid.delimiter, date_system=date_system)

    def read(
        self, grid: Grid, columns: Sequence[Column], positional: bool = False, may_be_empty: bool = False
    ) -> "Table":
        renamed = self.renamed.get(label(grid.name), {})
        for name in set(renamed.values()) - {"", *(column.name for column in columns)}:
            known = ", ".join(column.name for column in columns)
            raise InputError(f'columns: {grid.name} has no column "{name}" to map to; its columns are {known}')
        products = {name: heading.split("*") for heading, name in renamed.items() if "*" in heading.strip("* ")}
        factors = {
            part.strip(): Column(part.strip(), Number(units=FRACTIONS), required=True)
            for parts in products.values()
            for part in parts
        }
        wanted = [*(column for column in columns if column.name not in products), *factors.values()]
        source = gather(
            grid,
            wanted,
            self.findings,
            {key: name for key, name in renamed.items() if name not in products},
            positional,
        )
        self.findings.row_counts[grid.name] = source.rows.size
        if not source.rows.size and not may_be_empty:
            raise InputError(f"{grid.name}: the table has no rows")
        table = Table(grid.name, source, self.findings)
        for factor in factors.values():
            table.add(factor, self.conventions_of(grid))
        for name, parts in products.items():
            source.cells[name] = np.nan_to_num(np.prod([table[part.strip()] for part in parts], axis=0)).tolist()
        for column in columns:
            table.add(column, replace(self.conventions_of(grid), heading_unit=source.units.get(column.name)))
        return table


class Table:
    """Problems go to the findings, so that one pass reports them all. A row is `sound` until it has one."""

    def __init__(self, name: str, source: Gathered, findings: Findings) -> None:
        self.name, self.source, self.findings = name, source, findings
        self.sound: Flags = np.ones(source.rows.size, dtype=bool)
        self._columns: dict[str, Parsed] = {}
        self._totals: set[int] = set()

    def __len__(self) -> int:
        return self.sound.size

    def __getitem__(self, column: str) -> NDArray[Any]:
        return self._columns[column].values

    def given(self, column: str) -> Flags:
        return self._columns[column].given

    def has(self, column: str) -> bool:
        return column in self.source.cells

    def add(self, column: Column, conventions: Conventions) -> None:
        if self.has(column.name):
            parsed = column.kind.parse(self.source.cells[column.name], conventions)
        else:
            blank = column.kind.parse([None], conventions).values
            parsed = Parsed(np.repeat(blank, len(self)), np.zeros(len(self), dtype=bool))
        self._columns[column.name] = parsed
        if column.is_lenient and parsed.faults:
            self._take_as_blank(column, parsed, conventions)
        else:
            for at, reason in parsed.faults.items():
                self.refuse_row(at, column.name, reason)
        if column.default is not None:
            parsed.values[~parsed.given] = column.default
        elif column.required:
            for at in np.flatnonzero(~parsed.given).tolist():
                self.refuse_row(at, column.name, "is blank, and a value is needed")

    def _take_as_blank(self, column: Column, parsed: Parsed, conventions: Conventions) -> None:
        unfit = np.zeros(len(self), dtype=bool)
        unfit[list(parsed.faults)] = True
        parsed.values[unfit] = column.kind.parse([None], conventions).values[0]
        parsed.given[unfit] = False
        first = min(parsed.faults)
        cell = quoted(self.source.cells[column.name][first])
        self.warn(unfit, column.name, f"{cell} {parsed.faults[first]}, so it counts as blank. Correct it, or clear it.")

    def warn(self, doubtful: Flags, column: str, text: str) -> None:
        """One warning for all those rows."""
        if not doubtful.any():
            return
        first, *others = np.flatnonzero(doubtful).tolist()
        more = f" and {len(others):,} more" if others else ""
        self.findings.note(f"{self.name} row {self.row(first)}{more}, {column}: warning: {text}")

    def refuse(self, where: Flags, column: str, reason: str | Callable[[int], str]) -> None:
        """Refuse those rows that were sound so far. The reason follows the quoted value of the column."""
        for at in np.flatnonzero(where & self.sound).tolist():
            self.refuse_row(at, column, reason if isinstance(reason, str) else reason(at))

    def refuse_row(self, at: int, column: str, reason: str, quoting: bool = True) -> None:
        first_problem, self.sound[at] = self.sound[at], False
        if not self.findings.room:
            self.findings.count += 1
        elif first_problem and (word := self._total_in(at)):
            self._totals.add(at)
            self.findings.refuse(self.name, self.row(at), None, f'"{word}" marks a total row; delete it')
        elif at not in self._totals:
            cell = self.source.cells[column][at] if self.has(column) else None
            heading = self.source.headings.get(column) or column
            place = column if label(heading) == label(column) else f"{heading} ({column})"
            self.findings.refuse(self.name, self.row(at), place, f"{quoted(cell)} {reason}" if quoting else reason)

    def refuse_duplicates(self, column: str) -> None:
        """Also refuses a key that marks a total."""
        values = self[column]
        if values.dtype == object:
            keys = np.fromiter(map(hash, values), np.int64, len(self))
            if _TOTAL.search("\n".join(values)):
                self.refuse(np.array([bool(_TOTAL.match(text)) for text in values]), column, "marks a total row")
        else:
            keys = values
        ordered = np.sort(keys)
        first_seen: dict[Any, int] = {}
        for at in np.flatnonzero(np.isin(keys, ordered[1:][ordered[1:] == ordered[:-1]]) & self.given(column)).tolist():
            if (first := first_seen.setdefault(values[at], at)) != at:
                self.refuse_row(at, column, f"is a duplicate of row {self.row(first)}")

    def row(self, at: int) -> int:
        """The number that the user sees."""
        return int(self.source.rows[at])

    def _total_in(self, at: int) -> str | None:
        texts = (as_text(cells[at]) for cells in self.source.cells.values() if isinstance(cells[at], str))
        return next(filter(_TOTAL.match, texts), None)
