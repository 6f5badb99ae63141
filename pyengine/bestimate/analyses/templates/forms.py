"""A template as data: its tables, their rows and their cells."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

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
        for part in self.parts:
            for line in part.rows:
                for column in sorted(line.cells):
                    yield (self.code, line.number, column), line.cells[column]


def row_code(number: int) -> str:
    return f"R{number:04}"


def column_code(number: int) -> str:
    return f"C{number:04}"
