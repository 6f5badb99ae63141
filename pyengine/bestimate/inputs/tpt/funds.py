"""The funds of a TPT file, each reconciled with its net asset value and turned into lines."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import NamedTuple

import numpy as np

from bestimate.arrays import Floats
from bestimate.assets.holdings import Holdings
from bestimate.assets.labels import Labels
from bestimate.errors import InputError
from bestimate.inputs.issuers import issuer_groups
from bestimate.inputs.reading.cells import Grid, as_text, label
from bestimate.inputs.reading.files import WORKBOOK_SUFFIXES, WorkbookFile, file_bytes, file_grid
from bestimate.inputs.reading.findings import Findings
from bestimate.inputs.reading.tables import Reader
from bestimate.inputs.tpt.caveats import COUPON_UNIT, UNREADABLE_STEP, Caveat, Caveats
from bestimate.inputs.tpt.codes import is_unreadable
from bestimate.inputs.tpt.contracts import contracts, is_derivative
from bestimate.inputs.tpt.cover import net_those_that_are_no_hedge
from bestimate.inputs.tpt.derivatives import lines_of_contract
from bestimate.inputs.tpt.exposures import is_future_without_amounts, with_exposure
from bestimate.inputs.tpt.fields import MANAGERS_CHARGES, Positions, Sheet, place_of, positions_of, sheet_of
from bestimate.inputs.tpt.leis import leis_and_names
from bestimate.inputs.tpt.nominals import is_sided_by_nominal, scale_of_amounts
from bestimate.inputs.tpt.rate_units import RateUnits
from bestimate.inputs.tpt.reconciliation import reconciled_values
from bestimate.inputs.tpt.rows import Row, currency_of, rows_of
from bestimate.inputs.tpt.securities import AS_TYPE_2, TREATMENTS, Line, lines_of_security

_MOST_LISTED = 10


class DoubtfulRows(NamedTuple):
    first: str
    """Its file and its number."""
    how_many: int


@dataclass(frozen=True, eq=False, kw_only=True)
class TptFund:
    id: str
    name: str
    currency: str
    valuation_date: date
    net_asset_value: float
    market_value: float
    """That of all its rows."""
    lines: Holdings
    """Those of a fund that is worth 1. Their times count from its own valuation date."""
    rows: dict[str, int]
    """By treatment, the number of the file's rows."""
    shares: dict[str, float]
    """By treatment, their share of the market value."""
    exposures: dict[str, float]
    """The same, with each derivative at its exposure, and every amount counted as positive."""
    sided_by_nominal: float
    """The exposure, as such a share, of the swaps of which only the nominal tells the side."""
    scale_of_amounts: float
    """Its exposures or market values over its nominals, if they are not of one scale; and otherwise 1."""
    coupon_unit: str
    margin_unit: str
    caveats: dict[Caveat, DoubtfulRows]
    leis: Labels
    """Each LEI beside each single name that bears it."""
    managers_charges: dict[str, float]
    """Those that the file gives, as shares of the fund's value."""

    @property
    def gap(self) -> float:
        return self.market_value / self.net_asset_value - 1


class TptFile:
    """A fund is read, and its problems join the findings, only when it is asked for."""

    def __init__(self, name: str, grids: Iterable[Grid], reader: Reader, inflation: float = 0.0) -> None:
        self.name = name
        self._reader = reader
        self._inflation = inflation
        self._places: dict[str, tuple[Sheet, list[int]]] = {}
        self._names: dict[str, str] = {}
        self._funds: dict[str, TptFund | None] = {}
        for sheet in filter(None, map(sheet_of, grids)):
            self._add(sheet)
        self.fund_ids = list(self._places)
        if not self.fund_ids:
            raise InputError(
                f"{name} is not a TPT file: no rows were found under headings that start with the fields' "
                f"numbers, such as 1_Portfolio_identifying_data"
            )

    @classmethod
    def at(cls, path: Path, reader: Reader, inflation: float = 0.0) -> "TptFile":
        return cls(path.name, _grids(path), reader, inflation)

    def _add(self, sheet: Sheet) -> None:
        """A row without an identifier stays with the fund above it, whose reading then refuses it."""
        fund = ""
        ids = list(map(as_text, sheet.cells.get("fund_id", ())))
        for at, written in enumerate(ids):
            fund = written or fund or next(filter(None, ids), "")
            owner, rows = self._places.setdefault(fund, (sheet, []))
            if owner is not sheet:
                raise InputError(f'{sheet.grid.at_row(sheet.rows[at])}: the fund "{fund}" is on another sheet too')
            if not rows:
                self._names[label(fund)] = fund
                self._names.setdefault(
                    label(as_text(sheet.cells["fund_name"][at])) if "fund_name" in sheet.cells else "", fund
                )
            rows.append(at)

    def find(self, wanted: str) -> str | None:
        """By its identifier or its name."""
        return self._names.get(label(wanted)) if wanted else None

    def choose(self, wanted: str, otherwise: str = "") -> str:
        funds = self.fund_ids
        if found := self.find(wanted) if wanted else funds[0] if len(funds) == 1 else self.find(otherwise):
            return found
        listed = ", ".join(funds[:_MOST_LISTED]) + (", ..." if funds[_MOST_LISTED:] else "")
        fault = f'has no fund "{wanted}"' if wanted else "holds several funds, so name one"
        raise InputError(f"{self.name} {fault}; its funds are {listed}")

    def fund(self, fund_id: str) -> TptFund | None:
        """None if it has problems."""
        if fund_id not in self._funds:
            sheet, chosen = self._places.pop(fund_id)  # the cells take more memory than the lines
            findings = self._reader.findings
            positions = positions_of(sheet, chosen, self._reader.conventions_of(sheet.grid), findings)
            values = reconciled_values(positions, self._reader) if positions.is_sound else None
            self._funds[fund_id] = None if values is None else _fund(positions, values, self._inflation, findings)
        return self._funds[fund_id]


def _grids(path: Path) -> Iterator[Grid]:
    if path.suffix.lower() not in WORKBOOK_SUFFIXES:
        yield file_grid(path, path.name)
        return
    book = WorkbookFile(file_bytes(path), path.name)
    for sheet in book.sheet_names:
        yield book.grid(sheet, f"{path.name}, sheet {sheet}" if book.sheet_names[1:] else path.name)


def _checked_rows(positions: Positions, values: Floats, units: RateUnits, caveats: Caveats) -> list[Row]:
    rows = rows_of(positions, values, units)
    for row in rows:
        if is_unreadable(row.step, row.rating):
            caveats.add(UNREADABLE_STEP, row)
    if units.is_in_doubt:
        caveats.add(COUPON_UNIT, next(row for row in rows if abs(row.coupon) > 0))
    return [row if row.cic and not row.cic.is_derivative else with_exposure(row, caveats) for row in rows]


def _refuse_futures_without_amounts(held: Iterable[list[Row]], positions: Positions, findings: Findings) -> None:
    for rows in filter(is_future_without_amounts, held):
        text = "it is blank or 0 for an open future, and fields 19, 27, 30 and 72 give no size; ask the manager for it"
        findings.refuse(*positions.grid.locate(rows[0].number), place_of("exposure"), text)


def _fund(positions: Positions, values: Floats, inflation: float, findings: Findings) -> TptFund | None:
    currency = currency_of(positions["fund_currency"][0])
    units = RateUnits.of(positions)
    caveats = Caveats()
    all_rows = _checked_rows(positions, values, units, caveats)
    held = list(contracts(all_rows, currency))
    problems_so_far = findings.count
    _refuse_futures_without_amounts((rows for rows in held if rows[0].code[:1] == "A"), positions, findings)
    if findings.count > problems_so_far:
        return None
    total = float(values.sum())
    lines: list[Line] = []
    counts = dict.fromkeys(TREATMENTS, 0)
    shares = dict.fromkeys(TREATMENTS, 0.0)
    exposures = dict.fromkeys(TREATMENTS, 0.0)
    sided_by_nominal = 0.0
    marked_epm: list[Line] = []
    for rows in held:
        is_contract = is_derivative(rows[0])
        if is_contract:
            found = lines_of_contract(rows, currency, caveats)
            if any(row.rolling.upper() == "EPM" for row in rows):
                marked_epm += found
        else:
            found = lines_of_security(rows[0], inflation, caveats)
        lines += found
        treatment = max((line["treatment"] for line in found), key=TREATMENTS.index)
        counts[treatment] += len(rows)
        shares[treatment] += found[0]["market_value"] / total
        exposure = abs(found[-1]["nominal"] if is_contract else rows[0].value) / total
        exposures[treatment] += exposure
        if treatment != AS_TYPE_2 and is_sided_by_nominal(rows):
            sided_by_nominal += exposure
    net_those_that_are_no_hedge(marked_epm)
    holdings = Holdings.of_rows(lines)
    is_named = holdings.issuer_name != ""
    return TptFund(
        id=positions["fund_id"][0],
        name=positions["fund_name"][0],
        currency=currency,
        valuation_date=positions["valuation_date"][0].item(),
        net_asset_value=float(positions["net_asset_value"][0]),
        market_value=total,
        lines=replace(
            holdings.times(np.full(len(holdings), 1 / total)),
            issuer=issuer_groups(holdings.issuer_name, holdings.ids),
            issuer_name=np.where(is_named, holdings.issuer_name, holdings.ids),
            held_through=np.full(len(holdings), positions["fund_id"][0], dtype=object),
        ),
        rows=counts,
        shares=shares,
        exposures=exposures,
        sided_by_nominal=sided_by_nominal,
        scale_of_amounts=scale_of_amounts(all_rows),
        coupon_unit=units.of_coupons,
        margin_unit=units.of_margins,
        caveats={
            caveat: DoubtfulRows(positions.grid.at_row(min(numbers)), len(numbers))
            for caveat, numbers in caveats.items()
        },
        leis=leis_and_names(positions),
        managers_charges={
            shock: float(np.nansum(positions[shock]))
            for shock in MANAGERS_CHARGES
            if not np.isnan(positions[shock]).all()
        },
    )
