"""A table of quotes or of spot rates, once read, and what its rows mean for each instrument."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from bestimate.arrays import Floats
from bestimate.curves.bootstrap import bootstrap
from bestimate.curves.curve import Curve
from bestimate.curves.quotes import Instrument, Quotes, Terms
from bestimate.errors import InputError

_ROUNDING_OF_A_PRICE = 0.005
_CRA_AND_DAY_COUNT = 0.0015
"""How far they can put a discount factor's rate from its quote's."""


@dataclass(frozen=True)
class RowTerms:
    """What a row says of its own instrument. None is a blank, and prices are for a nominal of 1."""

    instrument: Instrument | None = None
    coupons: int | None = None
    price: float | None = None
    price_is_dirty: bool = False


@dataclass(frozen=True, eq=False)
class RateTable:
    """In order of maturity. `as_quotes` and `spot_curve` take account of every column."""

    maturities: Floats
    rates: Floats
    llfr_weights: Floats
    row_terms: tuple[RowTerms, ...] = ()
    """One for each row, or none if the table has only rates and weights."""
    prices_lack_heading: bool = False
    prices_repeat_rates: bool = False
    """Near par, a price is about a coupon of 1% in percent, so only the instrument tells which it is."""
    rates_are_coupons: bool = False
    """Their heading says so, and the prices are then those of bonds."""
    describes_every_row: bool = False
    """No cell of its column of instruments is blank."""
    name: str = "curve"

    def as_quotes(self, instrument: Instrument, coupons: int) -> Quotes:
        """The arguments hold for the rows that do not say otherwise."""
        plain = Quotes(self.maturities, self.rates, instrument, coupons)
        rows = self._rows_for(instrument)
        if not rows:
            return plain
        if self.prices_lack_heading and instrument == "swap":
            raise InputError(
                f"{self.name}: its third column has no heading. If it holds prices, head it price or make the "
                "instrument bond; if it holds the LLFR's weights, they must sum to 1"
            )
        rates = self.rates.copy()
        terms = []
        for at, row in enumerate(rows):
            kind = _instrument_of(row, instrument)
            if kind == "zero":
                rates[at] = self._zero_rate(at, row.price)
                terms.append(Terms("zero"))
            else:
                terms.append(self._priced(at, row, Terms(kind, row.coupons or coupons)))
        if set(terms) == {Terms("zero")}:
            return Quotes(self.maturities, rates, "zero")
        return replace(plain, rates=rates, terms=tuple(terms))

    def spot_curve(self) -> Curve:
        """The rates as annually compounded spot rates. Refused if the other columns say that they are not."""
        if not self.row_terms:
            return Curve(self.maturities, self.rates)
        quotes = self.as_quotes("zero", coupons=1)
        if not quotes.are_zero_rates:
            raise InputError(
                f"{self.name}: its instrument column shows quotes, where spot rates are needed; "
                "build a curve from them first, by Smith-Wilson for instance"
            )
        return Curve(quotes.maturities, quotes.rates)

    def warnings(self, instrument: Instrument) -> Iterator[str]:
        """On how `as_quotes` reads what could mean two things."""
        if self._names_sources(instrument):
            yield (
                f"{self.name}: warning: every rate is taken as a zero rate, and its instrument as where that came "
                "from. If they are quotes on those instruments, fit a curve to them with the setting instrument swap."
            )
        is_priced_swap = (row.price is not None and not row.instrument for row in self.row_terms)
        if instrument == "swap" and self._ignores_prices(instrument):
            yield (
                f"{self.name}: warning: the prices only repeat the rates, and are not used. If they are bonds' prices, "
                "set instrument to bond; if not, head that column note."
            )
        elif instrument == "swap" and any(is_priced_swap):
            yield (
                f"{self.name}: warning: the rows with a price are taken as bonds, though the instrument is swap. If "
                "they are bonds, set instrument to bond; if not, head that column note."
            )
        elif instrument == "bond" and self._prices_follow_from_rates():
            yield (
                f"{self.name}: warning: the prices are taken as bonds' prices, though they look like the rates again, "
                "or their discount factors. If they are bonds' prices, head the rates coupon; if not, head them note."
            )

    def _rows_for(self, instrument: Instrument) -> tuple[RowTerms, ...]:
        """Without what only describes the rates. There are none if nothing else is left."""
        rows = self.row_terms
        if self._ignores_prices(instrument):
            rows = tuple(replace(row, price=None) for row in rows)
        if self._names_sources(instrument):
            rows = tuple(replace(row, instrument=None) for row in rows)
        return rows if any(row != RowTerms() for row in rows) else ()

    def _names_sources(self, instrument: Instrument) -> bool:
        """Beside zero rates, a full column that never says zero tells which quotes they came from."""
        names_quotes = any(row.instrument == "zero" or _is_priced_bond(row) for row in self.row_terms)
        return instrument == "zero" and self.describes_every_row and not names_quotes

    def _ignores_prices(self, instrument: Instrument) -> bool:
        has_bonds = instrument == "bond" or any(map(_is_priced_bond, self.row_terms))
        return not has_bonds and self._prices_follow_from_rates()

    def _prices_follow_from_rates(self) -> bool:
        """Whether every row's price is its rate again, or the discount factor of its rate as a zero or a par rate."""
        rows = self.row_terms
        if self.rates_are_coupons or not rows or any(row.price is None or row.price_is_dirty for row in rows):
            return False
        if self.prices_repeat_rates:
            return True
        if not self.rates.any():
            return False
        yields = np.array([row.price for row in rows]) ** (-1 / self.maturities) - 1
        zero_rates = [self.rates, np.expm1(self.rates)]
        with suppress(InputError):
            zero_rates.append(bootstrap(Quotes(self.maturities, self.rates, "swap")).spot(self.maturities))
        return any((np.abs(yields - rates) < _CRA_AND_DAY_COUNT).all() for rates in zero_rates)

    def _priced(self, at: int, row: RowTerms, terms: Terms) -> Terms:
        if row.price is None:
            return terms
        accrued = self.rates[at] * terms.accrued_years(self.maturities[at]) if row.price_is_dirty else 0.0
        return replace(terms, price=float(row.price - accrued))

    def _zero_rate(self, at: int, price: float | None) -> float:
        """A price stands in for a rate of 0, as a zero-coupon bond's. Beside any other rate it must agree with it."""
        maturity = float(self.maturities[at])
        rate = float(self.rates[at])
        if price is None:
            return rate
        if rate == 0:
            return float(np.expm1(-np.log(price) / maturity))
        if abs(price - np.exp(-maturity * np.log1p(rate))) > _ROUNDING_OF_A_PRICE:
            raise InputError(
                f"{self.name}: the price at {maturity:g} years is not that of a zero rate of {rate:.3%}. If the rates "
                "are coupons, build a curve from them as quotes on the instrument bond; if not, remove the prices"
            )
        return rate


def _is_priced_bond(row: RowTerms) -> bool:
    return row.instrument == "bond" and row.price is not None


def _instrument_of(row: RowTerms, default: Instrument) -> Instrument:
    if row.instrument:
        return row.instrument
    return "bond" if row.price is not None and default == "swap" else default
