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
_NEAR_DISCOUNT_FACTORS = 0.006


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
    rates_are_coupons: bool = False
    """Their heading says so, and the prices are then those of bonds."""
    describes_every_row: bool = False
    """No cell of its column of instruments is blank."""
    unusable_instruments: tuple[str, ...] = ()
    """A message for each row that no curve can be fitted to. As the source of a zero rate, such a row does no harm."""
    name: str = "curve"

    def as_quotes(self, instrument: Instrument, coupons: int) -> Quotes:
        """The arguments hold for the rows that do not say otherwise."""
        plain = Quotes(self.maturities, self.rates, instrument, coupons)
        if self.unusable_instruments and not self._names_sources(instrument):
            raise InputError("\n".join(self.unusable_instruments))
        rows = self._rows_for(instrument, coupons)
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

    def as_spot_rates(self) -> "RateTable":
        """No curve is fitted to them, so an instrument is a source even where other rows name none."""
        names_any = self.unusable_instruments or any(row.instrument for row in self.row_terms)
        return replace(self, describes_every_row=bool(names_any))

    def spot_curve(self) -> Curve:
        """The rates as annually compounded spot rates. Refused if the other columns say that they are not."""
        if not self.row_terms:
            return Curve(self.maturities, self.rates)
        quotes = self.as_spot_rates().as_quotes("zero", coupons=1)
        if not quotes.are_zero_rates:
            raise InputError(
                f"{self.name}: its instrument column shows quotes, where spot rates are needed; "
                "build a curve from them first, by Smith-Wilson for instance"
            )
        return Curve(quotes.maturities, quotes.rates)

    def warnings(self, instrument: Instrument, coupons: int) -> Iterator[str]:
        """On how `as_quotes` reads what could mean two things."""
        if self._names_sources(instrument):
            yield (
                f"{self.name}: warning: every rate is taken as a zero rate, and its instrument as where that came "
                "from. If they are quotes on those instruments, fit a curve to them with the setting instrument swap."
            )
        used = [row for row in self._rows_for(instrument, coupons) if row.price is not None]
        if instrument != "zero" and len(used) < sum(row.price is not None for row in self.row_terms):
            yield (
                f"{self.name}: warning: the prices of swaps and deposits are not used. If they are bonds' prices, make "
                "their instrument bond; if not, head that column note."
            )
        if instrument == "swap" and any(not row.instrument for row in used):
            yield (
                f"{self.name}: warning: the rows with a price are taken as bonds, though the instrument is swap. If "
                "they are bonds, set instrument to bond; if not, head that column note."
            )
        if instrument == "bond" and self._gap_to_discount_factors(coupons) < _CRA_AND_DAY_COUNT:
            yield (
                f"{self.name}: warning: the prices are taken as bonds' prices, though they look like the rates' "
                "discount factors. If they are bonds' prices, head the rates coupon; if not, head them note."
            )

    def _rows_for(self, instrument: Instrument, coupons: int) -> tuple[RowTerms, ...]:
        """Without what only describes the rates. There are none if nothing else is left."""
        rows = self.row_terms
        if self._names_sources(instrument):
            rows = tuple(replace(row, instrument=None) for row in rows)
        if self._prices_are_discount_factors(instrument, coupons):
            rows = tuple(replace(row, price=None) for row in rows)
        rows = tuple(replace(row, price=None) if row.instrument in ("swap", "deposit") else row for row in rows)
        return rows if any(row != RowTerms() for row in rows) else ()

    def _names_sources(self, instrument: Instrument) -> bool:
        """Beside zero rates, a full column that never says zero tells which quotes they came from."""
        is_a_mix = any(row.instrument == "zero" or _is_priced_bond(row) for row in self.row_terms)
        return instrument == "zero" and self.describes_every_row and not is_a_mix

    def _prices_are_discount_factors(self, instrument: Instrument, coupons: int) -> bool:
        """Refuses prices beside swaps that could as well be those of bonds with low coupons."""
        if instrument == "bond" or any(map(_is_priced_bond, self.row_terms)):
            return False
        gap = self._gap_to_discount_factors(coupons)
        is_every_row_priced = all(row.price is not None for row in self.row_terms)
        if gap < _CRA_AND_DAY_COUNT and (is_every_row_priced or instrument == "zero"):
            return True
        is_unmarked = any(row.price is not None and not row.instrument for row in self.row_terms)
        if gap < _NEAR_DISCOUNT_FACTORS and instrument != "zero" and is_unmarked and not self.prices_lack_heading:
            raise InputError(
                f"{self.name}: its prices could be bonds' prices, or the discount factors of its rates. For bonds, "
                "make their instrument bond; otherwise head that column note"
            )
        return False

    def _gap_to_discount_factors(self, coupons: int) -> float:
        """In yield, at the farthest price, with the rates read as zero rates or as par rates, whichever is nearer."""
        priced = [at for at, row in enumerate(self.row_terms) if row.price is not None]
        are_bonds = self.rates_are_coupons or any(row.price_is_dirty for row in self.row_terms)
        if are_bonds or not self.rates[priced].any():
            return np.inf
        yields = np.array([self.row_terms[at].price for at in priced]) ** (-1 / self.maturities[priced]) - 1
        zero_rates = [self.rates, np.expm1(self.rates)]
        with suppress(InputError):
            zero_rates.append(bootstrap(Quotes(self.maturities, self.rates, "swap", coupons)).spot(self.maturities))
        return min(float(np.abs(yields - rates[priced]).max()) for rates in zero_rates)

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
