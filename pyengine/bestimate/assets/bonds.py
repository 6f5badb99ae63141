"""Bonds, loans, deposits, mortgages and securitisations. Each keeps, in a shock, the spread that its price implies."""

from typing import NamedTuple

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.assets.callables import Redemptions
from bestimate.assets.holdings import Holdings, once_for_terms
from bestimate.assets.rates import Rates
from bestimate.errors import InputError

_LINES_AT_ONCE = 10_000
"""So that their payments stay in the processor's cache."""


def tied(lines: Holdings, rows: Integers, rates: Rates) -> Holdings:
    """The spread from the market value, or the reverse. Without a nominal, the spread stays and the nominal follows."""
    redemptions = Redemptions.of(lines, rows, rates)
    given_spreads = np.nan_to_num(lines.spread)
    prices = np.full(len(lines), np.nan)
    is_quoted = np.abs(lines.market_value[rows] * lines.nominal[rows]) > 0
    quoted = rows[is_quoted]
    prices[quoted] = lines.market_value[quoted] / lines.nominal[quoted]
    spreads = redemptions.spreads_for(prices, given_spreads)

    is_unsolved = np.isnan(spreads)
    for at in np.flatnonzero(is_unsolved & lines.is_direct):
        raise InputError(
            f"assets, {lines.ids[at]}: no spread gives a market value of {lines.market_value[at]:,.2f}; "
            "check it against the nominal"
        )
    # A fund manager's file cannot be mended by its reader, and its market value is what counts.
    spreads = np.where(is_unsolved, 0.0, spreads)
    unit_prices = redemptions.prices(spreads)[rows]
    market_values = lines.market_value[rows]
    nominals = np.where(is_unsolved, np.nan, lines.nominal)[rows]
    return lines.with_rows(
        rows,
        spread=spreads[rows],
        market_value=np.where(np.isnan(market_values), nominals * unit_prices, market_values),
        nominal=np.where(np.isnan(nominals), market_values / unit_prices, nominals),
    )


def _in_blocks(rows: Integers) -> list[Integers]:
    return np.array_split(rows, 1 + rows.size // _LINES_AT_ONCE)


def values(lines: Holdings, rows: Integers, rates: Rates) -> Floats:
    """A line that is worth nothing stays so."""
    spreads = np.nan_to_num(lines.spread)
    prices = np.concatenate([Redemptions.of(lines, block, rates).prices(spreads)[block] for block in _in_blocks(rows)])
    return np.where(lines.market_value[rows] != 0, lines.nominal[rows] * prices, 0.0)


class Ends(NamedTuple):
    """By line, the price of a nominal of 1 and its spread duration, if the debt runs to its end and if it is called."""

    price_to_end: Floats
    duration_to_end: Floats
    price_to_call: Floats
    duration_to_call: Floats


@once_for_terms
def ends_of(lines: Holdings) -> Ends:
    """0 for what is not debt, and for the call of a line that has none."""
    spreads = np.nan_to_num(lines.spread)
    figures = np.zeros((len(Ends._fields), len(lines)))
    for block in _in_blocks(np.flatnonzero(lines.is_debt)):
        redemptions = Redemptions.of(lines, block, lines.priced_on)
        figures[:2] += redemptions.to_end.values_and_durations(spreads)
        figures[2:] += redemptions.to_call.values_and_durations(spreads)
    return Ends(*figures)


def spread_durations(lines: Holdings) -> Floats:
    """By line, to the end that the issuer would choose today; 0 for what is not debt."""
    ends = ends_of(lines)
    is_called = ~np.isnan(lines.call) & (ends.price_to_call <= ends.price_to_end)
    return np.where(is_called, ends.duration_to_call, ends.duration_to_end)
