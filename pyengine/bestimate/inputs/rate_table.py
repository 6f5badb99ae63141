"""A table of quotes or of spot rates, once read, and what its rows mean for each instrument."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from bestimate.arrays import Floats
from bestimate.curves.curve import Curve
from bestimate.curves.quotes import Instrument, Quotes, Terms
from bestimate.errors import InputError

_ROUNDING_OF_A_PRICE = 0.005
_PAR_TO_ZERO_RATE = 0.006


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
                "from. If they are quotes, set curve_method and instrument to fit a curve to them."
            )
        is_priced_swap = (row.price is not None and not row.instrument for row in self._rows_for(instrument))
        if instrument == "swap" and any(is_priced_swap):
            yield (
                f"{self.name}: warning: the rows with a price are taken as bonds, though the instrument is swap. If "
                "they are bonds, set instrument to bond; if not, head that column note."
            )

    def _rows_for(self, instrument: Instrument) -> tuple[RowTerms, ...]:
        """Without what only describes the rates. There are none if nothing else is left."""
        rows = self.row_terms
        has_bonds = instrument == "bond" or any(map(_is_priced_bond, rows))
        if not has_bonds and (self.prices_repeat_rates or self._prices_are_discount_factors()):
            rows = tuple(replace(row, price=None, price_is_dirty=False) for row in rows)
        if self._names_sources(instrument):
            rows = tuple(row if _is_priced_bond(row) else replace(row, instrument=None) for row in rows)
        return rows if any(row != RowTerms() for row in rows) else ()

    def _names_sources(self, instrument: Instrument) -> bool:
        """Beside zero rates, a column that never says zero tells which quotes they came from."""
        named = {row.instrument for row in self.row_terms if not _is_priced_bond(row)}
        return instrument == "zero" and bool(named - {None}) and "zero" not in named

    def _prices_are_discount_factors(self) -> bool:
        """They then yield about the rates beside them. Those of bonds do not, since bonds also pay coupons."""
        priced = [(at, row) for at, row in enumerate(self.row_terms) if row.price is not None]
        if not priced:
            return False
        places = [at for at, _ in priced]
        yields = np.array([row.price for _, row in priced]) ** (-1 / self.maturities[places]) - 1
        return bool(self.rates[places].any() and (np.abs(yields - self.rates[places]) < _PAR_TO_ZERO_RATE).all())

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
