"""Tells a change in the price of an asset from a trade. A position is a row of the assets table, matched by its id."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from bestimate.analyses.change.sameness import differ
from bestimate.analyses.change.steps import Difference, Step
from bestimate.arrays import Flags, Floats, Integers
from bestimate.assets.holdings import Holdings
from bestimate.assets.kinds import AT_FACE_VALUE, DERIVATIVES
from bestimate.assets.labels import Labels, among

_SET_BY_MARKETS = (
    *("spread", "quality", "underlying_quality", "solvency_ratio", "volatility"),
    *("index_ratio", "inflation", "property_value", "stated_losses"),
)
_OF_CREDIT = ("quality", "solvency_ratio")
_TIMES = ("maturity", "call", "start", "fixed_until")
_COLUMNS = tuple(field.name for field in fields(Holdings) if field.name not in ("number", "rates"))
_UNMATCHED = -1


def _positions_of(lines: Holdings) -> Labels:
    names: Labels = np.where(lines.is_direct, lines.ids, lines.held_through)
    return names


def _line_keys(lines: Holdings) -> Iterator[tuple[str, int]]:
    """The legs of a derivative share an id, and so may the lines of a fund."""
    seen = Counter[str]()
    for name in lines.ids:
        seen[name] += 1
        yield name, seen[name]


@dataclass(frozen=True, eq=False)
class Positions:
    """The holdings are as they were read. Arrays by position cover those of both cases."""

    opening: Holdings
    closing: Holdings
    currency: str
    time_has_passed: bool

    @cached_property
    def _numbers(self) -> dict[str, int]:
        names = dict.fromkeys((*_positions_of(self.opening), *_positions_of(self.closing)))
        return {name: number for number, name in enumerate(names)}

    def of_lines(self, lines: Holdings) -> Integers:
        return np.array([self._numbers[name] for name in _positions_of(lines)], dtype=np.int64)

    def _sums(self, lines: Holdings, amounts: Floats | Flags) -> Floats:
        return np.bincount(self.of_lines(lines), amounts, len(self._numbers)).astype(float)

    def _holds(self, lines: Holdings, chosen: Flags | bool = True) -> Flags:
        """By position, whether it has such a line."""
        return self._sums(lines, np.broadcast_to(chosen, len(lines))) > 0

    @cached_property
    def _is_in_both(self) -> Flags:
        return self._holds(self.opening) & self._holds(self.closing)

    @cached_property
    def _has_a_price(self) -> Flags:
        lines = self.opening
        return self._is_in_both & ~self._holds(lines, lines.is_direct & lines.of_kind(*AT_FACE_VALUE))

    def _nominals(self, lines: Holdings) -> Floats:
        """That of the last leg, since a forward's first has none."""
        nominals = np.full(len(self._numbers), np.nan)
        nominals[self.of_lines(lines)] = np.where(lines.is_direct, lines.nominal, np.nan)
        return nominals

    @cached_property
    def _has_a_book_value(self) -> Flags:
        """One that is the market value in both cases says nothing more."""
        books, values = (
            [self._sums(lines, getattr(lines, column)) for lines in (self.opening, self.closing)]
            for column in ("book_value", "market_value")
        )
        return (np.abs(books[0] * books[1]) > 0) & (differ(books[0], values[0]) | differ(books[1], values[1]))

    @cached_property
    def _is_foreign(self) -> Flags:
        return self._holds(self.closing, ~among(self.closing.currency, self.currency))

    def _opening_over_closing(self, held: Holdings) -> Floats:
        """The size of each position in `held`, as a multiple of its size at the closing.

        It goes by the nominal, or else by the book value. A foreign nominal moves with the exchange rate, so there the
        book value comes first.
        """
        with np.errstate(all="ignore"):
            by_nominal = self._nominals(held) / self._nominals(self.closing)
            by_book = self._sums(held, held.book_value) / self._sums(self.closing, self.closing.book_value)
        goes_by_book = self._has_a_book_value & (self._is_foreign | ~np.isfinite(by_nominal))
        ratios = np.where(goes_by_book, by_book, by_nominal)
        return np.where(np.isfinite(ratios) & (ratios > 0), ratios, 1.0)

    @cached_property
    def _closing_rows(self) -> Integers:
        rows = {key: at for at, key in enumerate(_line_keys(self.closing))}
        return np.array([rows.get(key, _UNMATCHED) for key in _line_keys(self.opening)], dtype=np.int64)

    def _differing(self, closing: Holdings, columns: Sequence[str]) -> Flags:
        """By position, whether a line differs in one of these columns, or is in only one case."""
        is_matched = self._closing_rows != _UNMATCHED
        rows = self._closing_rows[is_matched]
        differs = ~is_matched
        for column in columns:
            differs[is_matched] |= differ(getattr(self.opening, column)[is_matched], getattr(closing, column)[rows])
        is_new = np.ones(len(closing), dtype=bool)
        is_new[rows] = False
        return self._holds(self.opening, differs) | self._holds(closing, is_new)

    @cached_property
    def _is_changed(self) -> Flags:
        """In more than its rating. Times that come from dates shorten of themselves."""
        left_out = (*_OF_CREDIT, *_TIMES) if self.time_has_passed else _OF_CREDIT
        return self._differing(self.closing, [name for name in _COLUMNS if name not in left_out])

    @cached_property
    def _ratios(self) -> Floats:
        """A position that has kept its market value has kept its price, whatever else has changed."""
        before, after = (self._sums(lines, lines.market_value) for lines in (self.opening, self.closing))
        has_kept_its_value = np.isfinite(before) & ~differ(before, after)
        return np.where(has_kept_its_value, 1.0, self._opening_over_closing(self.opening))

    @cached_property
    def _is_repriced(self) -> Flags:
        at_opening_size = self.closing.times(self._ratios[self.of_lines(self.closing)])
        of_investment_funds = self._holds(self.opening, ~self.opening.is_direct)
        content = [name for name in _COLUMNS if name not in ("book_value", "fund")]
        by_terms = of_investment_funds & self._differing(at_opening_size, content)
        return self._has_a_price & (by_terms | self._differing(at_opening_size, ("market_value", *_SET_BY_MARKETS)))

    @cached_property
    def _is_rerated(self) -> Flags:
        """Cash has no price, but its bank has a rating."""
        return self._is_in_both & ~self._has_a_price & self._differing(self.closing, _OF_CREDIT)

    @property
    def foreign_of_unknown_size(self) -> int:
        """How many positions have changed, by a trade or by their exchange rate."""
        is_direct = ~self._holds(self.closing, ~self.closing.is_direct)
        is_a_derivative = self._holds(self.closing, self.closing.of_kind(*DERIVATIVES))
        is_resized = differ(self._opening_over_closing(self.opening), np.ones(len(self._numbers)))
        has_another_amount = ~self._has_a_price & self._differing(self.closing, ["market_value"])
        is_unknown = has_another_amount | (is_resized & ~self._has_a_book_value & ~is_a_derivative)
        return int((self._is_in_both & self._is_foreign & is_direct & is_unknown).sum())

    @cached_property
    def differences(self) -> list[Difference]:
        is_resized = differ(self._opening_over_closing(self.opening), np.ones(len(self._numbers)))
        before, after = (self._sums(lines, lines.book_value) for lines in (self.opening, self.closing))
        is_rebooked = (self._has_a_book_value & differ(before, after)) | self._differing(self.closing, ["fund"])
        is_traded = self._is_in_both & self._is_changed & (is_resized | is_rebooked | ~self._is_repriced)
        found = {
            (Step.MARKET_VALUES, "changed"): self._is_repriced | self._is_rerated,
            (Step.ASSET_TRADES, "changed"): is_traded,
            (Step.ASSET_TRADES, "new"): ~self._holds(self.opening),
            (Step.ASSET_TRADES, "gone"): ~self._holds(self.closing),
        }
        return [Difference(step, "assets", how, int(rows.sum())) for (step, how), rows in found.items() if rows.any()]

    def at_closing_prices(self, held: Holdings, opening: Holdings, closing: Holdings) -> Holdings:
        """`held` has the opening's positions as the earlier steps leave them. All three are on the closing's curves.

        A position that has been sold by the closing stays as it is in `held`.
        """
        if self.time_has_passed:
            is_repriced = self._has_a_price & self._holds(held)
            ratios = self._opening_over_closing(self._with_sizes_of(held))
            others = [held.take(~is_repriced[self.of_lines(held)])]
        else:
            is_repriced = self._is_repriced
            ratios = self._ratios
            is_unmoved = self._is_in_both & ~is_repriced
            others = [
                held.take(~self._is_in_both[self.of_lines(held)]),
                opening.take(is_unmoved[self.of_lines(opening)]),
            ]
        repriced = closing.take(is_repriced[self.of_lines(closing)])
        repriced = repriced.times(ratios[self.of_lines(repriced)])
        return self._rerated(Holdings.joined([*others, self._booked_as(repriced, held)]))

    def _rerated(self, lines: Holdings) -> Holdings:
        closing_rows = np.zeros(len(self._numbers), dtype=np.int64)
        closing_rows[self.of_lines(self.closing)] = np.arange(len(self.closing))
        positions = self.of_lines(lines)
        rows = np.flatnonzero(self._is_rerated[positions])
        ratings = {name: getattr(self.closing, name)[closing_rows[positions[rows]]] for name in _OF_CREDIT}
        return lines.with_rows(rows, **ratings)

    def _with_sizes_of(self, held: Holdings) -> Holdings:
        """A nominal that the user did not give says nothing of a position's size."""
        is_given = np.isfinite(self._nominals(self.opening))[self.of_lines(held)]
        return replace(held, nominal=np.where(is_given, held.nominal, np.nan))

    def _booked_as(self, lines: Holdings, held: Holdings) -> Holdings:
        """In the fund, and at the book value, that their positions have in `held`."""
        positions = self.of_lines(lines)
        funds = np.full(len(self._numbers), "", dtype=object)
        funds[self.of_lines(held)] = held.fund
        books = self._sums(lines, lines.book_value)
        can_scale = self._has_a_book_value & (books != 0)
        factors = np.divide(self._sums(held, held.book_value), books, out=np.ones(books.size), where=can_scale)
        return replace(lines, fund=funds[positions], book_value=lines.book_value * factors[positions])
