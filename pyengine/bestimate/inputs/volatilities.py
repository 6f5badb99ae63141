"""Swaption and cap volatilities, as a matrix or a list, and the correlations of the generator."""

import re
from collections.abc import Sequence
from itertools import islice

import numpy as np

from bestimate.arrays import Floats
from bestimate.economy.calibration import VolatilityQuotes
from bestimate.economy.option_formulas import VolatilityType
from bestimate.economy.risk_neutral import DRIVERS, cholesky
from bestimate.errors import InputError
from bestimate.inputs import quantities as q
from bestimate.inputs.reading.cells import Cell, Grid, Row, as_text, is_blank, label, quoted
from bestimate.inputs.reading.kinds import Choice, Conventions, Kind, Parsed
from bestimate.inputs.reading.layout import Column, without_unit
from bestimate.inputs.reading.numbers import FRACTIONS, Number, unit_of
from bestimate.inputs.reading.tables import Reader

_VOLATILITY = Number(0, 1e4, above=True, units=FRACTIONS)
_BELIEVABLE = {"normal": (1e-5, 0.05), "black": (0.02, 10.0)}
# With its unit, a normal volatility can only be a slip for a Black one, and those are never quoted in basis points.
_BELIEVABLE_NORMAL_BY_UNIT = {"%": (0.0, 0.1)} | dict.fromkeys(("bp", "bps", "pb"), (0.0, 1.0))
_DRIVER = Choice(
    {
        "rates": ("taux", "taux sans risque", "rate"),
        "equity": ("actions",),
        "property": ("immobilier",),
        "inflation": (),
    }
)

VOLATILITY_COLUMNS = (
    Column(
        "expiry",
        q.TIME,
        ("échéance", "start", "expiry or start"),
        required=True,
        help="Years to the expiry, or to a cap's start",
    ),
    Column("tenor", q.MATURITY, ("durée",), required=True, help="Years that the swap or the cap then runs"),
    Column(
        "volatility",
        _VOLATILITY,
        ("vol", "volatilité", "value", "black vol", "normal vol"),
        required=True,
        help="As a decimal, or with % or bp",
    ),
    Column("weight", q.MONEY, ("poids",), default=1.0, help="Weight of its squared error"),
    Column("strike", q.RATE, help="Blank for at the money"),
    Column("instrument", Choice({"swaption": (), "cap": ("floor",)}), default="swaption", help="swaption or cap"),
    Column("coupons", q.COUPONS, help="Payments a year; 1 for a swaption and 2 for a cap by default"),
)
CORRELATION_COLUMNS = (
    Column(
        "driver",
        _DRIVER,
        required=True,
        help="rates, equity, property or inflation, down and across; half the matrix is enough",
    ),
)


class _Units(Kind):
    """Reads only the unit that each cell states."""

    def parse(self, cells: Sequence[Cell], conventions: Conventions) -> Parsed:
        return Parsed(np.array([unit_of(cell) for cell in cells], dtype=object), np.ones(len(cells), dtype=bool))


def _matrix(grid: Grid, reader: Reader, across: Kind, down: Kind, kind: Kind) -> tuple[Floats, Floats, Floats]:
    """Labels down, labels across, and the cells, NaN where blank. The corner may hold anything."""
    rows = [(number, row) for number, row in enumerate(grid.rows(), 1) if not all(map(is_blank, row))]
    while (
        len(rows) > 2
        and sum(not is_blank(cell) for cell in rows[0][1]) == 1 < sum(not is_blank(cell) for cell in rows[1][1]) - 1
    ):
        rows.pop(0)  # a title
    while len(rows) > 2 and all(is_blank(cell) for cell in rows[0][1][1:]):
        rows.pop(0)
    if len(rows) < 2:
        raise InputError(f"{grid.name}: a matrix needs a row of headings and a row of values")
    (top, header), body, conventions = rows[0], rows[1:], reader.conventions_of(grid)
    margin = min(next(at for at, cell in enumerate(row) if not is_blank(cell)) for _, row in body)
    columns = [
        at
        for at in range(margin + 1, max(len(row) for _, row in rows))
        if any(at < len(row) and not is_blank(row[at]) for _, row in rows)
    ]

    def cell(row: Row, at: int) -> object:
        return row[at] if at < len(row) else None

    cells = [cell(row, at) for _, row in body for at in columns]
    parsed = kind.parse(cells, conventions)
    for at, reason in parsed.faults.items():
        heading = as_text(cell(header, columns[at % len(columns)]))
        reader.findings.refuse(grid.name, body[at // len(columns)][0], heading, f"{quoted(cells[at])} {reason}")
    labels = np.array([down.read(row[margin], f"{grid.name} row {number}", conventions) for number, row in body])
    headings = np.array([across.read(cell(header, at), f"{grid.name} row {top}", conventions) for at in columns])
    for axis in (labels.tolist(), headings.tolist()):
        if len(set(axis)) < len(axis):
            raise InputError(f"{grid.name}: the label {as_text(max(axis, key=axis.count))} is there twice")
    return labels, headings, parsed.values.reshape(len(body), len(columns))


def read_volatilities(grid: Grid, reader: Reader, kind: VolatilityType, shift: float) -> VolatilityQuotes:
    """A matrix has expiries down and tenors across, and may have holes. A list has a header."""
    words = {label(word) for word in (VOLATILITY_COLUMNS[2].name, *VOLATILITY_COLUMNS[2].aliases)}
    headers = (row for row in islice(grid.rows(), 20) if not any(re.match(r"\d", as_text(cell)) for cell in row))
    if label(grid.name) in reader.renamed or any(
        label(without_unit(as_text(cell))) in words for row in headers if len(row) > 2 for cell in row[1:]
    ):
        table = reader.read(grid, VOLATILITY_COLUMNS)
        is_cap = table["instrument"] == "cap"
        coupons = np.where(table.given("coupons"), table["coupons"], 1.0 + is_cap)
        terms = table["expiry"], table["tenor"], table["volatility"], table["strike"], table["weight"]
        quotes = VolatilityQuotes(*terms, coupons, is_cap, kind, shift)
        units = [unit_of(cell) or table.source.units.get("volatility") for cell in table.source.cells["volatility"]]
    else:
        expiries, tenors, matrix = _matrix(grid, reader, q.MATURITY, q.MATURITY, _VOLATILITY)
        down, across = np.nonzero(~np.isnan(matrix))
        if down.size < matrix.size:
            reader.findings.note(f"{grid.name}: {matrix.size - down.size} blank cells of the matrix are not fitted.")
        ones = np.ones(down.size)
        quotes = VolatilityQuotes(
            expiries[down], tenors[across], matrix[down, across], np.nan * ones, ones, ones, ones == 0, kind, shift
        )
        _, _, unit_matrix = _matrix(grid, reader, q.MATURITY, q.MATURITY, _Units())
        units = unit_matrix[down, across].tolist()
    _check(grid.name, quotes, units)
    return quotes


def _check(name: str, quotes: VolatilityQuotes, units: Sequence[str | None]) -> None:
    if not quotes.weights.any():
        raise InputError(f"{name}: there is no volatility with a weight")
    if ((quotes.expiries == 0) & ~quotes.is_cap).any():
        raise InputError(f"{name}: a swaption that expires today has no volatility")
    for at, (value, unit) in enumerate(zip(quotes.volatilities.tolist(), units, strict=True)):
        is_stated_normal = quotes.kind == "normal" and unit in _BELIEVABLE_NORMAL_BY_UNIT
        low, high = _BELIEVABLE_NORMAL_BY_UNIT[unit or ""] if is_stated_normal else _BELIEVABLE[quotes.kind]
        if not (value < low or value > high):  # a refused cell is NaN, and has been reported
            continue
        if quotes.kind == "black":
            cure = f"if it is normal, set vol_type to normal; if in percent, write {value:g}%"
        elif value < 1 and value > high:
            cure = f"if it is lognormal, set vol_type to black; if it is normal, write {value * 1e4:g}bp"
            cure += "" if unit else f", or {value:g}% if it is in percent"
        else:
            cure = (
                "if it is lognormal, set vol_type to black; if in basis points or percent, "
                f"write {value:g}bp or {value:g}%"
            )
        raise InputError(
            f"{name}, {quotes.expiries[at]:g}y x {quotes.tenors[at]:g}y: "
            f"{value:g} is not a believable {quotes.kind} volatility; {cure}"
        )


def read_correlations(grid: Grid, reader: Reader) -> Floats:
    """In the order of the drivers. One that is absent is uncorrelated."""
    down, across, cells = _matrix(grid, reader, _DRIVER, _DRIVER, q.CORRELATION)
    matrix: Floats = np.full((len(DRIVERS),) * 2, np.nan)
    matrix[np.ix_(*([DRIVERS.index(name) for name in side] for side in (down, across)))] = cells
    for first, second in np.argwhere(np.abs(matrix - matrix.T) > 1e-9):
        raise InputError(
            f"{grid.name}: {DRIVERS[first]} with {DRIVERS[second]} is given as both {matrix[first, second]:g} and "
            f"{matrix[second, first]:g}"
        )
    if (np.abs(np.diag(matrix) - 1) > 1e-9).any():
        raise InputError(f"{grid.name}: the diagonal must be 1")
    matrix = np.nan_to_num(np.fmax(matrix, matrix.T))
    np.fill_diagonal(matrix, 1.0)
    try:
        cholesky(matrix)
    except InputError as error:
        raise InputError(f"{grid.name}: {error}") from None
    return matrix
