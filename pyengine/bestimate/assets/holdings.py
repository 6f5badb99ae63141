"""The insurer's assets, line by line."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bestimate.arrays import Flags, Floats, Integers
from bestimate.curves.curve import Curve
from bestimate.errors import InputError

UNRATED = 7
"""The credit quality step after the six of the regulation."""

_ROUNDING_OF_A_TERM = 1e-9

Labels = NDArray[Any]


@dataclass(frozen=True, eq=False)
class Holdings:
    """Amounts are in the case's currency. A bond's market value includes accrued interest.

    A market value that is NaN comes from the spread, and a book value that is NaN from the market value, once `priced`.
    """

    ids: Labels
    kind: Labels
    category: Labels
    fund: Labels
    holding: Labels
    """For equity: strategic, long_term, or nothing."""
    issuer: Labels
    """The single name, in one spelling."""
    counterparty: Labels
    """Who owes the cash, the recoverable or the bond: bank, state, insurer or other."""
    solvency_ratio: Floats
    """Of an insurer that is the counterparty; NaN if it is not known."""
    currency: Labels
    quality: Integers
    market_value: Floats
    book_value: Floats
    nominal: Floats
    coupon: Floats
    coupons: Floats
    maturity: Floats
    index_ratio: Floats
    inflation: Floats
    spread: Floats

    def take(self, chosen: Flags | Integers) -> "Holdings":
        return Holdings(**{column.name: getattr(self, column.name)[chosen] for column in fields(self)})

    @classmethod
    def joined(cls, parts: Sequence["Holdings"]) -> "Holdings":
        dtypes: dict[Any, Any] = {Floats: float, Integers: np.int64, Labels: object}
        columns = {}
        for column in fields(cls):
            empty = np.zeros(0, dtypes[column.type])
            columns[column.name] = np.concatenate([empty, *(getattr(part, column.name) for part in parts)])
        return cls(**columns)

    @cached_property
    def is_bond(self) -> Flags:
        bonds: Flags = (self.kind == "bond") | (self.kind == "indexed_bond")
        return bonds

    def total(self, kind: str, book: bool = False) -> float:
        return float((self.book_value if book else self.market_value)[self.kind == kind].sum())

    @cached_property
    def _flows(self) -> tuple[Integers, Floats, Floats]:
        """Every bond's payments, end to end: whose each is, when, and how much at break-even inflation."""
        counts = np.where(self.is_bond, np.ceil(np.nan_to_num(self.maturity * self.coupons) - 1e-9), 0).astype(np.int64)
        lines = np.arange(counts.size).repeat(counts)
        before_last = np.arange(lines.size) - (counts.cumsum() - counts)[lines]
        times = self.maturity[lines] - before_last / self.coupons[lines]
        index = self.index_ratio[lines] * (1 + self.inflation[lines]) ** times
        per_unit = (self.coupon / self.coupons)[lines] * index + (before_last == 0) * np.maximum(index, 1)
        return lines, times, self.nominal[lines] * per_unit

    def _values_and_slopes(self, curve: Curve, spreads: Floats) -> tuple[Floats, Floats]:
        lines, times, amounts = self._flows
        growth = 1 + curve.spot(times) + spreads[lines]
        values = amounts * growth**-times
        value = np.bincount(lines, values, spreads.size).astype(float)
        slope = np.bincount(lines, values * times / growth, spreads.size).astype(float)
        return value, slope

    def priced(self, curve: Curve) -> "Holdings":
        """With each bond's spread over the curve's annual rates, found from its market value, or the reverse."""
        from_spread = np.isnan(self.market_value)
        spreads = np.nan_to_num(self.spread)
        market = np.where(from_spread, self._values_and_slopes(curve, spreads)[0], self.market_value)
        solved = self.is_bond & ~from_spread & (market > 0)
        with np.errstate(all="ignore"):
            for _ in range(100):
                values, slopes = self._values_and_slopes(curve, spreads)
                moves = np.where(solved, np.log(values / market) * values / slopes, 0.0)
                spreads = np.maximum(spreads + moves, -0.9)
                if not (np.abs(moves) > 1e-13 * (1 + np.abs(spreads))).any():
                    break
        for at in np.flatnonzero(solved & ~(np.abs(moves) < 1e-9)):
            raise InputError(
                f"assets, {self.ids[at]}: no spread gives a market value of {market[at]:,.2f}; "
                "check it against the nominal"
            )
        return replace(
            self,
            market_value=market,
            book_value=np.where(np.isnan(self.book_value), market, self.book_value),
            spread=spreads,
        )

    def dated_values(self, curve: Curve) -> tuple[Floats, Floats]:
        """The time of each payment of the bonds, and its part of their market value."""
        lines, times, amounts = self._flows
        values = amounts * (1 + curve.spot(times) + self.spread[lines]) ** -times
        return times, values * self.market_value[lines] / np.bincount(lines, values)[lines]

    def at_whole_terms(self) -> "Holdings":
        """Each bond as two, of the whole terms on either side of its own, which keeps its value and its duration."""
        nearest_whole = self.maturity.round()
        terms = np.where(np.abs(self.maturity - nearest_whole) < _ROUNDING_OF_A_TERM, nearest_whole, self.maturity)
        broken = terms % 1

        def part(shares: Floats, whole_terms: Floats) -> Holdings:
            return replace(
                self.scaled(shares),
                book_value=self.book_value * shares,
                nominal=self.nominal * shares,
                maturity=whole_terms,
            )

        return Holdings.joined([part(1 - broken, np.floor(terms)), part(broken, np.ceil(terms)).take(broken > 0)])

    def modified_durations(self, curve: Curve) -> Floats:
        values, slopes = self._values_and_slopes(curve, self.spread)
        return slopes / np.maximum(values, 1e-300)

    def on(self, curve: Curve, widening: Floats | float = 0.0) -> "Holdings":
        """Bonds repriced on another curve, at the same spreads or wider ones."""
        spreads = self.spread + widening
        values = self._values_and_slopes(curve, spreads)[0]
        return replace(
            self,
            market_value=np.where(self.is_bond & (self.market_value > 0), values, self.market_value),
            spread=spreads,
        )

    def scaled(self, factors: Floats) -> "Holdings":
        return replace(self, market_value=self.market_value * factors)


NO_HOLDINGS = Holdings.joined([])
