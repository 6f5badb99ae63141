"""Whether the rows of a TPT file are the whole of one fund on one day."""

import numpy as np

from bestimate.arrays import Floats
from bestimate.inputs.reading.tables import Reader
from bestimate.inputs.tpt.fields import Positions, place_of
from bestimate.inputs.tpt.rows import currency_of, unit_of_weights

LARGEST_GAP = 0.02
"""Between the lines and the net asset value. Fees and trades that are still to settle explain a smaller one."""


def reconciled_values(positions: Positions, reader: Reader) -> Floats | None:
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
    weights = positions["weight"] * unit_of_weights(positions["weight"])
    gaps = np.nan_to_num(np.abs(np.abs(weights) - np.abs(values) / net_asset_value))
    if gaps.sum() > LARGEST_GAP:
        at = int(gaps.argmax())
        reader.findings.warn(
            f"{positions.grid.at_row(positions.rows[at])}, {place_of('weight')}",
            f"it is {weights[at]:.2%}, but {place_of('value')} is {values[at] / net_asset_value:.2%} of the net asset "
            f"value, and the weights add up to {np.nansum(weights):.2%}. Ask the manager which is right.",
            doubtful=True,
        )
