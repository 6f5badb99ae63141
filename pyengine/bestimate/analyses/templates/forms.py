"""A template as data: its tables, their rows and their cells."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from bestimate.simulation.simulated import Amount, Simulated

Cell = tuple[str, int, int]
"""A template's code, a row and a column."""


@dataclass(frozen=True)
class Row:
    number: int
    label: str
    cells: Mapping[int, float]
    """By column. A cell that is left out is blank: it is closed in the template, or the case cannot tell."""
    depth: int = 0
    is_total: bool = False
    is_ratio: bool = False
    is_users_label: bool = False
    unfiled: frozenset[int] = frozenset()
    """The columns whose cells are closed in the template. Only the sheet shows them, as release 1.0's did."""

    def also_showing(self, cells: Mapping[int, float]) -> "Row":
        return replace(self, cells={**self.cells, **cells}, unfiled=frozenset(cells))


def row(
    number: int,
    label: str,
    cells: "Mapping[int, Amount | None]",
    depth: int = 0,
    total: bool = False,
    ratio: bool = False,
) -> Row:
    values = {column: Simulated.of(amount).value + 0.0 for column, amount in cells.items() if amount is not None}
    return Row(number, label, values, depth=depth, is_total=total, is_ratio=ratio)


@dataclass(frozen=True)
class Part:
    columns: Mapping[int, str]
    """Those that release 1.0 showed come first, so that a look-up into its sheets finds the same column."""
    rows: Sequence[Row]
    heading: str = "Item"
    shares: tuple[int, ...] = ()
    """The columns that hold shares, and not money."""


@dataclass(frozen=True)
class Template:
    code: str
    title: str
    parts: Sequence[Part]
    remark: str = ""

    def cells(self) -> Iterator[tuple[Cell, float]]:
        """Those that are filed."""
        for part in self.parts:
            for line in part.rows:
                for column in sorted(line.cells.keys() - line.unfiled):
                    yield (self.code, line.number, column), line.cells[column]


def row_code(number: int) -> str:
    return f"R{number:04}"


def column_code(number: int) -> str:
    return f"C{number:04}"
