"""Tables of quotes and of spot rates."""

import re
from dataclasses import dataclass

import numpy as np

from bestimate.arrays import Floats
from bestimate.curves.adjustments import CurveHistory
from bestimate.errors import InputError
from bestimate.inputs.quantities import MATURITY, RATE, SHARE
from bestimate.inputs.reading.cells import Grid, as_text, label
from bestimate.inputs.reading.dates import DATE
from bestimate.inputs.reading.layout import Column
from bestimate.inputs.reading.tables import Reader

_MATURITY_WORDS = ("maturité", "tenor", "term", "échéance", "durée", "year", "years", "année")
_RATE_WORDS = (
    "taux",
    "quote",
    "spot",
    "spot rate",
    "swap rate",
    "taux swap",
    "par rate",
    "zero rate",
    "rate before cra",
)
_SAME_MATURITY = 1 / 1000

CURVE_COLUMNS = (
    Column("maturity", MATURITY, _MATURITY_WORDS, required=True, help="Years, or a tenor such as 6M or 10Y"),
    Column("rate", RATE, _RATE_WORDS, required=True, help="The quote before CRA, or an annually compounded spot rate"),
    Column(
        "llfr_weight", SHARE, ("weight", "poids", "poids llfr"), default=0.0, help="Weight in the 2027 curve's LLFR"
    ),
)


@dataclass(frozen=True, eq=False)
class RateTable:
    """In order of maturity."""

    maturities: Floats
    rates: Floats
    llfr_weights: Floats


def read_rates(grid: Grid, reader: Reader, weighted: bool = True) -> RateTable:
    table = reader.read(grid, CURVE_COLUMNS if weighted else CURVE_COLUMNS[:2], positional=True)
    maturities = table["maturity"]
    order = np.argsort(maturities, kind="stable")
    for at in np.flatnonzero(np.diff(maturities[order]) < _SAME_MATURITY).tolist():
        table.refuse_row(order[at + 1], "maturity", f"is a duplicate of row {table.row(order[at])}")
    weights = table["llfr_weight"] if weighted else np.zeros(len(table))
    return RateTable(maturities[order], table["rate"][order], weights[order])


HISTORY_COLUMNS = (
    Column(
        "date",
        DATE,
        ("mois", "month"),
        required=True,
        help="A month end; then a column for each maturity, headed 1, 2, ... or y1, y2, ...",
    ),
)


def read_history(grid: Grid, reader: Reader) -> CurveHistory:
    """Spot curves by month, a row each."""
    header = next(
        (row for row in grid.rows() if {label(as_text(cell)) for cell in row} & {"date", "mois", "month"}), ()
    )
    headings = [as_text(cell) for cell in header if re.fullmatch(r"[yY]?\d+(\.\d+)? ?[yY]?", as_text(cell))]
    if not headings:
        raise InputError(f"{grid.name}: its header needs date, then the maturities in years")
    table = reader.read(grid, (*HISTORY_COLUMNS, *(Column(heading, RATE, required=True) for heading in headings)))
    table.refuse_duplicates("date")
    maturities = np.array([MATURITY.read(heading.strip("yY "), f"{grid.name} header") for heading in headings])
    rows, columns = np.argsort(table["date"]), np.argsort(maturities)
    spots = np.column_stack([table[heading] for heading in headings])
    return CurveHistory(table["date"][rows], maturities[columns], spots[rows][:, columns])
