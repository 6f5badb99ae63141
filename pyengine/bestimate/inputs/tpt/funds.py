"""The funds of a TPT file, each reconciled with its net asset value and turned into lines."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

import numpy as np

from bestimate.arrays import Floats
from bestimate.assets.holdings import Holdings
from bestimate.errors import InputError
from bestimate.inputs.issuers import issuer_groups
from bestimate.inputs.reading.cells import Grid, as_text, label
from bestimate.inputs.reading.files import WORKBOOK_SUFFIXES, WorkbookFile, file_bytes, file_grid
from bestimate.inputs.reading.tables import Reader
from bestimate.inputs.tpt.contracts import contracts, is_derivative
from bestimate.inputs.tpt.derivatives import lines_of_contract
from bestimate.inputs.tpt.fields import MANAGERS_CHARGES, Positions, Sheet, place_of, positions_of, sheet_of
from bestimate.inputs.tpt.nominals import is_sided_by_nominal, scale_of_amounts
from bestimate.inputs.tpt.rows import UNITS, coupon_unit, currency_of, margin_unit, rows_of
from bestimate.inputs.tpt.securities import AS_TYPE_2, TREATMENTS, Line, lines_of_security

LARGEST_GAP = 0.02
"""Between the lines and the net asset value. Fees and trades that are still to settle explain a smaller one."""
_MOST_LISTED = 10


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
            positions = positions_of(sheet, chosen, self._reader.conventions_of(sheet.grid), self._reader.findings)
            values = _reconciled_values(positions, self._reader) if positions.is_sound else None
            self._funds[fund_id] = None if values is None else _fund(positions, values, self._inflation)
        return self._funds[fund_id]


def _grids(path: Path) -> Iterator[Grid]:
    if path.suffix.lower() not in WORKBOOK_SUFFIXES:
        yield file_grid(path, path.name)
        return
    book = WorkbookFile(file_bytes(path), path.name)
    for sheet in book.sheet_names:
        yield book.grid(sheet, f"{path.name}, sheet {sheet}" if book.sheet_names[1:] else path.name)


def _reconciled_values(positions: Positions, reader: Reader) -> Floats | None:
    """The rows' market values, signed. None if they are not the whole of one fund on one day."""
    findings = reader.findings
    locate = positions.grid.locate
    problems_so_far = findings.count
    for name in ("fund_currency", "net_asset_value", "valuation_date"):
        column = np.array(list(map(currency_of, positions[name]))) if name == "fund_currency" else positions[name]
        for at in np.flatnonzero(column != column[0])[:1]:
            text = f"it is {positions[name][at]}, and {positions[name][0]} in row {positions.rows[0]} of the same fund"
            findings.refuse(*locate(positions.rows[at]), place_of(name), text)
    for name in ("fund_currency", "currency"):
        for code in set(positions[name]):
            if not (len(code) == 3 and code.isalpha()):
                row = positions.rows[list(positions[name]).index(code)]
                findings.refuse(*locate(row), place_of(name), f'"{code}" is not a currency code such as EUR')
    net_asset_value = float(positions["net_asset_value"][0])
    is_owed = np.array([text.upper() == "L" for text in positions["asset_or_liability"]])
    readings = (positions["value"], np.where(is_owed, -np.abs(positions["value"]), positions["value"]))
    values: Floats = min(readings, key=lambda reading: abs(reading.sum() - net_asset_value))
    if findings.count == problems_so_far and not abs(values.sum() - net_asset_value) < LARGEST_GAP * net_asset_value:
        findings.refuse(
            *locate(positions.rows[0]),
            place_of("net_asset_value"),
            f"it is {net_asset_value:,.2f}, and the fund's {len(positions):,} rows add up to {values.sum():,.2f} in "
            f"{place_of('value')}. Rows are missing, or in another unit; ask the manager for the whole file",
        )
    if findings.count == problems_so_far:
        _warn_of_contradictions(positions, values, net_asset_value, reader)
    return values if findings.count == problems_so_far else None


def _warn_of_contradictions(positions: Positions, values: Floats, net_asset_value: float, reader: Reader) -> None:
    """In fields that are not used, and that cast doubt on those that are."""
    of_shares = positions["share_price"][0] * positions["shares"][0]
    if of_shares > 0 and abs(of_shares / net_asset_value - 1) > LARGEST_GAP:
        reader.findings.warn(
            f"{positions.grid.at_row(positions.rows[0])}, {place_of('net_asset_value')}",
            f"it is {net_asset_value:,.2f}, but {place_of('share_price')} times {place_of('shares')} is "
            f"{of_shares:,.2f}. Ask the manager which is right.",
            doubtful=True,
        )
    weights = positions["weight"] / (100 if np.nansum(positions["weight"]) > 50 else 1)
    gaps = np.nan_to_num(np.abs(np.abs(weights) - np.abs(values) / net_asset_value))
    if gaps.sum() > LARGEST_GAP:
        at = int(gaps.argmax())
        reader.findings.warn(
            f"{positions.grid.at_row(positions.rows[at])}, {place_of('weight')}",
            f"it is {weights[at]:.2%}, but {place_of('value')} is {values[at] / net_asset_value:.2%} of the net asset "
            f"value, and the weights add up to {np.nansum(weights):.2%}. Ask the manager which is right.",
            doubtful=True,
        )


def _fund(positions: Positions, values: Floats, inflation: float) -> TptFund:
    currency = currency_of(positions["fund_currency"][0])
    of_coupons = coupon_unit(positions)
    of_margins = margin_unit(positions, positions["coupon"] * UNITS[of_coupons])
    total = float(values.sum())
    lines: list[Line] = []
    counts = dict.fromkeys(TREATMENTS, 0)
    shares = dict.fromkeys(TREATMENTS, 0.0)
    exposures = dict.fromkeys(TREATMENTS, 0.0)
    sided_by_nominal = 0.0
    all_rows = rows_of(positions, values, of_coupons, of_margins)
    for rows in contracts(all_rows, currency):
        is_contract = is_derivative(rows[0])
        found = lines_of_contract(rows, currency) if is_contract else lines_of_security(rows[0], inflation)
        lines += found
        treatment = max((line["treatment"] for line in found), key=TREATMENTS.index)
        counts[treatment] += len(rows)
        shares[treatment] += found[0]["market_value"] / total
        exposure = abs(found[-1]["nominal"] if is_contract else rows[0].value) / total
        exposures[treatment] += exposure
        if treatment != AS_TYPE_2 and is_sided_by_nominal(rows):
            sided_by_nominal += exposure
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
        coupon_unit=of_coupons,
        margin_unit=of_margins,
        managers_charges={
            shock: float(np.nansum(positions[shock]))
            for shock in MANAGERS_CHARGES
            if not np.isnan(positions[shock]).all()
        },
    )
