"""Bonds, loans, deposits, mortgages and securitisations. Each keeps, in a shock, the spread that its price implies."""

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.assets.callables import Redemptions
from bestimate.assets.holdings import Holdings
from bestimate.assets.rates import Rates
from bestimate.errors import InputError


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


def values(lines: Holdings, rows: Integers, rates: Rates) -> Floats:
    """A line that is worth nothing stays so."""
    prices = Redemptions.of(lines, rows, rates).prices(np.nan_to_num(lines.spread))
    return np.where(lines.market_value[rows] != 0, (lines.nominal * prices)[rows], 0.0)


def spread_durations(lines: Holdings) -> Floats:
    """By line, to the end that the issuer would choose today; 0 for what is not debt."""
    redemptions = Redemptions.of(lines, np.flatnonzero(lines.is_debt), lines.priced_on)
    spreads = np.nan_to_num(lines.spread)
    at_end, to_end = redemptions.to_end.values_and_durations(spreads)
    at_call, to_call = redemptions.to_call.values_and_durations(spreads)
    return np.where(redemptions.is_callable & (at_call <= at_end), to_call, to_end)
