"""The table components: what investment funds hold, line by line or as a target mix."""

from dataclasses import replace

import numpy as np

from bestimate.assets.holdings import Holdings
from bestimate.assets.labels import coded
from bestimate.inputs.portfolio.columns import COMPONENT_COLUMNS
from bestimate.inputs.portfolio.derivatives import in_legs
from bestimate.inputs.portfolio.foreign_curves import CurveLibrary
from bestimate.inputs.portfolio.lines import lines_of
from bestimate.inputs.portfolio.shocked_values import ShockedValues
from bestimate.inputs.reading.cells import Grid
from bestimate.inputs.reading.tables import Reader, Table
from bestimate.inputs.settings import Settings
from bestimate.inputs.tpt.caveats import SHORT

_ROUNDING_OF_WEIGHTS = 0.005


def read_components(
    grid: Grid, settings: Settings, reader: Reader, curves: CurveLibrary, shocked: ShockedValues
) -> dict[str, Holdings | None]:
    """By name, the lines of a fund that is worth 1. They are None if the table has a problem.

    A blank currency stays blank, to be that of the fund's own line.
    """
    table = reader.read(grid, COMPONENT_COLUMNS)
    names, funds = coded(table["name"])
    lines = lines_of(table, settings, are_components=True)
    if lines is not None:
        refuse_without_curve(table, lines, curves)
        lines = shocked.given_to(_by_weight(table, lines), table)
        totals = np.bincount(funds, lines.market_value)
        _check_totals(table, totals)
    if lines is None or not table.sound.all():
        return dict.fromkeys(names)
    lines = replace(lines, held_through=table["name"], currency=np.where(table.given("currency"), lines.currency, ""))
    _warn_of_short_positions(table, lines)
    if lines.is_group.any():
        reader.findings.note(
            f"{table.name}: {int(lines.is_group.sum()):,} of its rows have neither id nor issuer. Each counts as a "
            "well-spread group, which bears no concentration charge."
        )
    by_fund = np.argsort(funds, kind="stable")
    lines = lines.times(1 / totals[funds]).take(by_fund)
    lines, is_row = in_legs(lines, curves.local_currency)
    starts = np.append(np.flatnonzero(is_row), len(lines))[np.append(0, np.bincount(funds).cumsum())]
    return {name: lines.take(np.arange(starts[at], starts[at + 1])) for at, name in enumerate(names)}


def _warn_of_short_positions(table: Table, lines: Holdings) -> None:
    is_short = lines.is_sold_short | (lines.of_kind("investment_fund") & (lines.market_value < 0))
    table.warn(is_short & table.given("weight"), "weight", SHORT.text)
    table.warn(is_short & ~table.given("weight"), "market_value", SHORT.text)


def refuse_without_curve(table: Table, lines: Holdings, curves: CurveLibrary) -> None:
    for currency in curves.lacking(lines):
        table.refuse(
            (lines.is_debt | lines.is_derivative) & (lines.currency == currency),
            "currency",
            "is not the case's, and this line needs a curve of its own; add it to foreign_curves, or set eiopa_file",
        )
    is_local_forward = lines.of_kind("currency_forward") & (lines.currency == curves.local_currency)
    table.refuse(is_local_forward, "currency", "must be the foreign currency that the forward buys or sells")


def _by_weight(table: Table, lines: Holdings) -> Holdings:
    """A row's other amounts are in the unit of its market value or, without one, are shares of the fund too."""
    funds = coded(table["name"]).codes
    has_weight = table.given("weight")
    has_weights = np.bincount(funds, has_weight)[funds] > 0
    table.refuse(has_weights & ~has_weight, "weight", "is blank, though other rows of that name have one")
    has_both = has_weight & table.given("market_value")
    needs_scale = has_both & (lines.is_derivative | lines.of_kind("other"))
    table.refuse(
        needs_scale & (lines.market_value * table["weight"] <= 0),
        "market_value",
        "cannot scale the nominal to this weight; clear the weights of that name, and the market values will give them",
    )
    table.refuse(
        has_weight & ~has_both & lines.of_kind("other", "mortgage"),
        "market_value",
        "is blank, and is needed as the unit of this line's shocked values or property value",
    )
    is_scaled = has_both & (lines.market_value != 0)
    scales = np.where(is_scaled, table["weight"] / np.where(is_scaled, lines.market_value, 1.0), 1.0)
    scaled = lines.times(scales)
    return scaled.worth(np.where(has_weight, table["weight"], lines.market_value))


def _check_totals(table: Table, totals: np.ndarray) -> None:
    names, funds = coded(table["name"])
    for name, first, total in zip(names, np.unique(funds, return_index=True)[1].tolist(), totals, strict=True):
        if table.given("weight")[first] and abs(total - 1) > _ROUNDING_OF_WEIGHTS:
            table.refuse_row(first, "weight", f'the weights of "{name}" add up to {total:.2%}, not 100%', quoting=False)
        elif not total > 0:
            table.refuse_row(first, "market_value", f'the lines of "{name}" are worth {total:,.2f}', quoting=False)
