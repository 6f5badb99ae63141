"""The values of a table that has been read, which can be mixed with another's and read again."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bestimate.arrays import Flags, Integers
from bestimate.inputs.reading.cells import Grid
from bestimate.inputs.reading.columns import Column
from bestimate.inputs.reading.findings import Findings
from bestimate.inputs.reading.kinds import Parsed
from bestimate.inputs.reading.parts import Part, blank_column
from bestimate.inputs.reading.tables import Table

UNMATCHED = -1


@dataclass(frozen=True, eq=False)
class KeptTable:
    name: str
    columns: Mapping[str, Parsed]
    """Every column that such a table can have, with its defaults filled in."""
    present: frozenset[str]
    """Those that the user gave."""

    @classmethod
    def of(cls, table: Table, columns: Sequence[Column]) -> "KeptTable":
        names = [column.name for column in columns]
        parsed = {name: Parsed(table[name], table.given(name)) for name in names}
        return cls(table.name, parsed, frozenset(filter(table.has, names)))

    @classmethod
    def blank(cls, name: str, columns: Sequence[Column], rows: int) -> "KeptTable":
        return cls(name, {column.name: blank_column(column.kind, rows) for column in columns}, frozenset())

    def __len__(self) -> int:
        return next(iter(self.columns.values())).given.size

    def __getitem__(self, column: str) -> NDArray[Any]:
        return self.columns[column].values

    def given(self, column: str) -> Flags:
        return self.columns[column].given

    def take(self, rows: Flags | Integers) -> "KeptTable":
        return replace(self, columns={name: Parsed(self[name][rows], self.given(name)[rows]) for name in self.columns})

    def above(self, other: "KeptTable") -> "KeptTable":
        columns = {
            name: Parsed(np.append(self[name], other[name]), np.append(self.given(name), other.given(name)))
            for name in self.columns
        }
        return KeptTable(self.name, columns, self.present | other.present)

    def with_cells(self, column: str, rows: Flags, values: Any, given: Flags | bool = True) -> "KeptTable":
        changed = Parsed(self[column].copy(), self.given(column).copy())
        changed.values[rows] = values
        changed.given[rows] = given
        present = self.present | {column} if changed.given.any() else self.present
        return KeptTable(self.name, {**self.columns, column: changed}, present)

    def places_in(self, other: "KeptTable", key: str) -> Integers:
        """For each row, the other table's row with the same key, or UNMATCHED."""
        places = {value: at for at, value in enumerate(other[key])}
        return np.array([places.get(value, UNMATCHED) for value in self[key]], dtype=np.int64)

    def as_table(self, columns: Sequence[Column], findings: Findings) -> Table:
        part = Part(
            grid=Grid.of(self.name, ()),
            rows=np.arange(1, len(self) + 1),
            applied=set(),
            cells={name: self[name].tolist() for name in self.present},
            headings={name: name for name in self.present},
            parsed={name: Parsed(self[name].copy(), self.given(name)) for name in self.columns},
        )
        return Table(self.name, [part], columns, findings)
