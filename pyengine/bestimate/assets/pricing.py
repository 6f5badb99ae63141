"""Prices holdings of any kind, today and after a move of the market. What no pricer names keeps its market value."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bestimate.arrays import Flags, Floats, Integers
from bestimate.assets import bonds, credit_swaps, equity_derivatives, rate_options, swaps
from bestimate.assets.callables import without_belied_calls
from bestimate.assets.floaters import with_current_coupons
from bestimate.assets.holdings import Holdings
from bestimate.assets.kinds import DEBT, EQUITY_DERIVATIVES, IN_LEGS, RATE_OPTIONS
from bestimate.assets.labels import among, coded
from bestimate.assets.proxies import with_terms_from_durations
from bestimate.assets.rates import Rates

_SMALL_MOVE = 1e-6


class _Pricer(NamedTuple):
    kinds: tuple[str, ...]
    tied: Callable[[Holdings, Integers, Rates], Holdings]
    """Fills in what these rows lack, so that their price is their market value."""
    values: Callable[[Holdings, Integers, Rates], Floats]


_PRICERS = (
    _Pricer(DEBT, bonds.tied, bonds.values),
    _Pricer(IN_LEGS, swaps.tied, swaps.values),
    _Pricer(RATE_OPTIONS, rate_options.tied, rate_options.values),
    _Pricer(EQUITY_DERIVATIVES, equity_derivatives.tied, equity_derivatives.values),
    _Pricer(("credit_default_swap",), credit_swaps.tied, credit_swaps.values),
)


def _by_pricer(lines: Holdings, chosen: Flags | bool = True) -> Iterator[tuple[_Pricer, Integers]]:
    for pricer in _PRICERS:
        rows = np.flatnonzero(lines.of_kind(*pricer.kinds) & chosen)
        if rows.size:
            yield pricer, rows


def _values(lines: Holdings, rates: Rates, chosen: Flags | bool = True) -> Floats:
    values = lines.market_value.copy()
    for pricer, rows in _by_pricer(lines, chosen):
        values[rows] = pricer.values(lines, rows, rates)
    return values


def priced(lines: Holdings, rates: Rates, *, keeps_every_call: bool = False) -> Holdings:
    """Tied to their market values on these curves. A book value that is missing becomes the market value."""
    lines = with_terms_from_durations(with_current_coupons(lines, rates), rates)
    if not keeps_every_call:
        lines = without_belied_calls(lines, rates)
    for pricer, rows in _by_pricer(lines):
        lines = pricer.tied(lines, rows, rates)
    of_contract = np.where(lines.is_later_leg, 0.0, lines.by_contract(lines.market_value)[lines.contracts])
    sizes = np.where(lines.is_derivative, lines.nominal, lines.market_value)
    falls = (_values(lines, rates.shifted(-_SMALL_MOVE)) - _values(lines, rates.shifted(_SMALL_MOVE))) / 2
    return replace(
        lines,
        book_value=np.where(np.isnan(lines.book_value), of_contract, lines.book_value),
        duration=falls / (_SMALL_MOVE * np.where(sizes == 0, np.inf, sizes)),
        rates=rates,
    )


def on(lines: Holdings, rates: Rates) -> Holdings:
    """Priced again on other curves, at the same spreads and volatilities."""
    before = lines.priced_on
    moved = [currency for currency in coded(lines.currency).words if rates.of(currency) is not before.of(currency)]
    return replace(lines, market_value=_values(lines, rates, among(lines.currency, *moved)), rates=rates)


def at_spreads(lines: Holdings, spreads: Floats, chosen: Flags) -> Holdings:
    """With those lines priced again at other spreads."""
    moved = replace(lines, spread=np.where(chosen, spreads, lines.spread))
    return moved.worth(_values(moved, lines.priced_on, chosen))


def widened(lines: Holdings, widening: float) -> Holdings:
    """With every credit spread wider by so much."""
    return at_spreads(lines, lines.spread + widening, lines.is_debt | lines.of_kind("credit_default_swap"))


def after_equity_fall(lines: Holdings, falls: Floats) -> Holdings:
    """`falls` are by line: the part of their price that its shares, or those under it, lose."""
    derivatives = np.flatnonzero(lines.of_kind(*EQUITY_DERIVATIVES) & (falls != 0))
    if derivatives.size:
        lines = equity_derivatives.after_fall(lines, derivatives, falls[derivatives])
    return lines.worth(lines.market_value * (1 - falls * lines.of_kind("equity")))


def equity_exposure(lines: Holdings) -> Floats:
    """By line, the value of the shares that would move as it does."""
    exposure = lines.market_value * lines.of_kind("equity")
    rows = np.flatnonzero(lines.of_kind(*EQUITY_DERIVATIVES))
    if rows.size:
        derivatives = lines.take(rows)
        before, after = (
            equity_derivatives.after_fall(derivatives, np.arange(rows.size), np.full(rows.size, fall)).market_value
            for fall in (-_SMALL_MOVE, _SMALL_MOVE)
        )
        exposure[rows] = (before - after) / (2 * _SMALL_MOVE)
    return exposure
