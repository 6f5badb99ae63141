"""The fields of a TPT file that Bestimate reads, each found by the number that starts its heading."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cache, cached_property, lru_cache
from operator import itemgetter
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bestimate.arrays import Flags
from bestimate.errors import InputError
from bestimate.inputs.reading.cells import Cell, Grid, Row, as_text, quoted
from bestimate.inputs.reading.dates import DATE, EITHER_ORDER, order_proven_by
from bestimate.inputs.reading.findings import Findings
from bestimate.inputs.reading.kinds import TEXT, UNSTATED, Conventions, Kind, Parsed
from bestimate.inputs.reading.numbers import FRACTIONS, Number

_FIGURE = Number(units=FRACTIONS)
_RATE_UNITS = tuple(FRACTIONS)
_NUMBERED = re.compile(r"\s*0*(\d{1,4}[a-e]?)(?:$|[\s_.:-])", re.IGNORECASE)
_WORDS_FOR_NOTHING = (
    "n/a",
    "na",
    "n.a.",
    "n.a",
    "-",
    "--",
    "null",
    "none",
    "unknown",
    "not available",
    "not applicable",
)
_NOTHING = dict.fromkeys(
    [spell(word) for word in _WORDS_FOR_NOTHING for spell in (str.lower, str.upper, str.title, str.capitalize)]
    + ["NaN", "nan", "#N/A", "#N/A N/A", "#N/A Field Not Applicable"]
)
_ROWS_ABOVE_THE_HEADER = 30
_PERPETUAL = re.compile(r"9999\D?12\D?31.*|(31\D12|12\D31)\D9999|2958465")
PERPETUAL = date(9999, 12, 31)


class Field(NamedTuple):
    number: str
    title: str
    kind: Kind = TEXT
    is_advice: bool = False
    """One of the manager's own calculations. A cell of it that cannot be read counts as blank."""


FIELDS = {
    "fund_id": Field("1", "portfolio identifier"),
    "fund_name": Field("3", "portfolio name"),
    "fund_currency": Field("4", "portfolio currency"),
    "net_asset_value": Field("5", "net asset value", _FIGURE),
    "valuation_date": Field("6", "valuation date", DATE),
    "share_price": Field("8", "share price", _FIGURE, is_advice=True),
    "shares": Field("8b", "number of shares", _FIGURE, is_advice=True),
    "cic": Field("12", "CIC code"),
    "zone": Field("13", "economic zone"),
    "id": Field("14", "instrument code"),
    "contract": Field("16", "grouping code"),
    "name": Field("17", "instrument name"),
    "asset_or_liability": Field("17b", "asset or liability"),
    "quantity": Field("18", "quantity", _FIGURE, is_advice=True),
    "nominal": Field("19", "nominal amount", _FIGURE),
    "contract_size": Field("20", "contract size", _FIGURE, is_advice=True),
    "currency": Field("21", "quotation currency"),
    "quoted_value": Field("22", "market value in the quotation currency", _FIGURE),
    "value": Field("24", "market value", _FIGURE),
    "weight": Field("26", "valuation weight", _FIGURE, is_advice=True),
    "quoted_exposure": Field("27", "exposure in the quotation currency", _FIGURE),
    "exposure": Field("28", "market exposure", _FIGURE),
    "other_exposure": Field("29", "exposure in the other currency", _FIGURE, is_advice=True),
    "exposure_weight": Field("30", "exposure as a weight", _FIGURE, is_advice=True),
    "other_exposure_weight": Field("31", "other currency's exposure as a weight", _FIGURE, is_advice=True),
    "rate_type": Field("32", "interest rate type"),
    "coupon": Field("33", "coupon rate", _FIGURE),
    "index": Field("34", "interest rate reference"),
    "margin": Field("37", "interest rate margin", _FIGURE),
    "coupons": Field("38", "coupon frequency", _FIGURE, is_advice=True),
    "maturity": Field("39", "maturity date", DATE),
    "redemption": Field("40", "redemption type"),
    "option": Field("42", "callable or putable"),
    "call": Field("43", "call date", DATE),
    "call_price": Field("45", "call price", _FIGURE, is_advice=True),
    "issuer": Field("46", "issuer name"),
    "issuer_lei": Field("47", "issuer code"),
    "group": Field("49", "issuer group"),
    "group_lei": Field("50", "group code"),
    "country": Field("52", "issuer country"),
    "sector": Field("54", "economic sector"),
    "covered": Field("55", "covered"),
    "securitisation": Field("56", "securitisation"),
    "guarantee": Field("57", "state guarantee"),
    "tranche": Field("58b", "nature of the tranche"),
    "step": Field("59", "credit quality step"),
    "side": Field("60", "call, put, cap or floor"),
    "strike": Field("61", "strike price", _FIGURE),
    "start": Field("63", "effective date", DATE),
    "rolling": Field("65", "hedging rolling"),
    "underlying_cic": Field("67", "CIC code of the underlying"),
    "underlying_id": Field("68", "code of the underlying"),
    "underlying_name": Field("70", "name of the underlying"),
    "underlying_currency": Field("71", "currency of the underlying"),
    "underlying_price": Field("72", "price of the underlying", _FIGURE, is_advice=True),
    "underlying_zone": Field("74", "economic zone of the underlying"),
    "underlying_rate": Field("75", "coupon of the underlying", _FIGURE, is_advice=True),
    "underlying_maturity": Field("77", "maturity of the underlying", DATE),
    "underlying_step": Field("89", "credit quality step of the underlying"),
    "duration": Field("90", "modified duration", _FIGURE, is_advice=True),
    "delta": Field("93", "delta", _FIGURE, is_advice=True),
    "vega": Field("94b", "vega", _FIGURE, is_advice=True),
    "rating": Field("112", "credit rating"),
    "asset_category": Field("131", "underlying asset category"),
    "infrastructure": Field("132", "infrastructure"),
    "collateral": Field("139", "collateral", _FIGURE, is_advice=True),
}
MANAGERS_CHARGES = {
    "interest_up": "97",
    "interest_down": "98",
    "equity_type_1": "99",
    "equity_other": "100",
    "property": "101",
    "spread_bonds": "102",
    "spread_securitisations": "103",
    "spread_derivatives_up": "104",
    "spread_derivatives_down": "105",
}
FIELDS |= {shock: Field(number, shock, _FIGURE, is_advice=True) for shock, number in MANAGERS_CHARGES.items()}
_REQUIRED = ("fund_id", "fund_currency", "net_asset_value", "valuation_date", "currency", "value")


def place_of(name: str) -> str:
    return f"field {FIELDS[name].number} ({FIELDS[name].title})"


@dataclass(frozen=True, eq=False)
class Sheet:
    """The cells under a header, by field."""

    grid: Grid
    rows: list[int]
    cells: dict[str, Sequence[Cell]]

    @cached_property
    def date_order(self) -> Literal["day-first", "month-first"] | None:
        """The one that its columns of dates prove together."""
        columns = [column for name, column in self.cells.items() if FIELDS[name].kind is DATE]
        return order_proven_by(cell for column in columns for cell in column)


@lru_cache(maxsize=1024, typed=True)
def _number(heading: Cell) -> str:
    return found[1].lower() if (found := _NUMBERED.match(as_text(heading))) else ""


def _numbers(row: Row) -> list[str]:
    return list(map(_number, row))


def sheet_of(grid: Grid) -> Sheet | None:
    """None if it has no header of a TPT file."""
    numbered = enumerate(grid.rows(), 1)
    for header_row, header in numbered:
        numbers = _numbers(header)
        if len({"1", "4", "5", "12", "14", "21", "24"}.intersection(numbers)) >= 5:
            break
        if header_row > _ROWS_ABOVE_THE_HEADER:
            return None
    else:
        return None
    for name in _REQUIRED:
        if FIELDS[name].number not in numbers:
            raise InputError(f"{grid.at_row(header_row)}: there is no {place_of(name)}, which a TPT file needs")
    for name, field in FIELDS.items():
        if numbers.count(field.number) > 1:
            raise InputError(f"{grid.at_row(header_row)}: {place_of(name)} heads two columns; keep one")
    width = len(header)
    body = [(number, row) for number, row in numbered if any(row) and _numbers(row[:2]) != numbers[:2]]
    if body and not any(re.search(r"\d", as_text(cell)[:1]) for cell in body[0][1]):  # names, under the numbers
        del body[0]
    for number, row in body:
        if grid.delimiter and any(row[width:]):
            raise InputError(f"{grid.at_row(number)}: it has more cells than the header; a name may hold the delimiter")
    places = {name: numbers.index(field.number) for name, field in FIELDS.items() if body and field.number in numbers}
    whole_rows = [row if len(row) >= width else [*row, *[None] * (width - len(row))] for _, row in body]
    columns = zip(*map(itemgetter(*places.values()), whole_rows), strict=True) if places else ()
    cells: dict[str, Sequence[Cell]] = dict(zip(places, columns, strict=True))
    return Sheet(grid, [number for number, _ in body], cells)


@dataclass(frozen=True, eq=False)
class Positions:
    """One fund's rows. A blank is empty text, NaN or NaT."""

    grid: Grid
    rows: list[int]
    columns: dict[str, Any]
    states_its_unit: dict[str, Flags]
    """For coupons and margins, the cells that are written as 8% or 50 bp."""
    is_sound: bool

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, name: str) -> Any:
        return self.columns[name]


@cache
def _blank(kind: Kind) -> NDArray[Any]:
    return kind.parse([None], UNSTATED).values


def positions_of(sheet: Sheet, chosen: Sequence[int], conventions: Conventions, findings: Findings) -> Positions:
    rows = [sheet.rows[at] for at in chosen]
    is_whole = len(chosen) == len(sheet.rows)
    cells = {name: list(column) if is_whole else [column[at] for at in chosen] for name, column in sheet.cells.items()}
    conventions = replace(conventions, decimal_mark=_decimal_mark(cells) or conventions.decimal_mark)
    problems_so_far = findings.count
    columns: dict[str, Any] = {}
    for name, field in FIELDS.items():
        distinct = set(cells.get(name, ()))
        if distinct <= {"", None}:
            columns[name] = _blank(field.kind).repeat(len(rows))
            continue
        written = cells[name] if distinct.isdisjoint(_NOTHING) else [_NOTHING.get(cell, cell) for cell in cells[name]]
        if field.kind is DATE and (endless := {cell for cell in distinct if _PERPETUAL.fullmatch(as_text(cell))}):
            written = [PERPETUAL if cell in endless else cell for cell in written]
        parsed = field.kind.parse(written, conventions)
        if EITHER_ORDER in parsed.faults.values():
            parsed = _in_the_order_of_the_sheet(written, sheet, conventions)
        for at, reason in parsed.faults.items():
            parsed.values[at] = _blank(field.kind)[0]
            if not field.is_advice:
                findings.refuse(*sheet.grid.locate(rows[at]), place_of(name), f"{quoted(written[at])} {reason}")
        columns[name] = parsed.values
        if name in _REQUIRED:
            _refuse_blanks(sheet.grid, [rows[at] for at in np.flatnonzero(~parsed.given)], name, findings)
    for name in _REQUIRED:
        if set(cells[name]) <= {"", None}:
            _refuse_blanks(sheet.grid, rows, name, findings)
    _refuse_blanks(
        sheet.grid, [rows[at] for at in np.flatnonzero((columns["id"] == "") & (columns["name"] == ""))], "id", findings
    )
    states_its_unit = {name: _state_their_unit(cells.get(name, [None] * len(rows))) for name in ("coupon", "margin")}
    return Positions(sheet.grid, rows, columns, states_its_unit, is_sound=findings.count == problems_so_far)


def _in_the_order_of_the_sheet(dates: Sequence[Cell], sheet: Sheet, conventions: Conventions) -> Parsed:
    """For a column that does not show its own. A formula has no setting date_order, so the cure is another."""
    parsed = DATE.parse(dates, replace(conventions, date_order=sheet.date_order))
    cure = "could have the day or the month first, and the file's other dates do not tell; write it year-month-day"
    return replace(parsed, faults={at: cure if why == EITHER_ORDER else why for at, why in parsed.faults.items()})


def _state_their_unit(cells: Sequence[Cell]) -> Flags:
    with_unit = {cell for cell in set(cells) if isinstance(cell, str) and cell.strip().lower().endswith(_RATE_UNITS)}
    return np.array([cell in with_unit for cell in cells]) if with_unit else np.zeros(len(cells), dtype=bool)


def _refuse_blanks(grid: Grid, rows: Sequence[int], name: str, findings: Findings) -> None:
    for row in rows:
        findings.refuse(*grid.locate(row), place_of(name), "the cell is blank, and a value is needed")


def _decimal_mark(cells: dict[str, list[Cell]]) -> Any:
    """A weight is under 1, so its mark cannot be one of thousands. It then holds for the whole file."""
    marks = {
        found[1]
        for cell in cells.get("weight", ())
        if (found := re.match(r"\s*-?0([.,])\d", str(cell))) and isinstance(cell, str)
    }
    return marks.pop() if len(marks) == 1 else None
