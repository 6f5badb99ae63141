"""Numbers as people write them: decimal commas, grouped thousands, percentages, basis points, currency signs."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from bestimate.arrays import Flags, Floats
from bestimate.inputs.reading.cells import Cell, label, tidy
from bestimate.inputs.reading.kinds import UNSTATED, Conventions, Doubt, Kind, Parsed, Refusal, parse_each
from bestimate.inputs.reading.units import AMOUNT_UNITS, FRACTION_UNITS, TIME_UNITS

_CURRENCY = r"(?:[€$£¥]|eur(?:os?)?|usd|gbp|chf)"
_WRITTEN = re.compile(
    rf"(?P<open>\()?(?P<sign>[-+])? ?{_CURRENCY}? ?(?P<inner>-)?"
    r"(?P<digits>[0-9]{1,3}(?:[ '][0-9]{3})+(?:[.,][0-9]*)?|[0-9.,]*[0-9][0-9.,]*)(?P<exponent>e[-+]?[0-9]{1,3})?"
    rf"(?P<trailing>-)? ?{_CURRENCY}? ?(?P<unit>[%‰]|[a-zé]+)?(?(open)\))"
)
_COULD_BE_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPED = {mark: re.compile(rf"[1-9][0-9]{{0,2}}(?:[{mark}][0-9]{{3}})+") for mark in ".,"}
_OTHER_MARK = {".": ",", ",": "."}
_NEXT_TO_NOTHING = 1e-6
_NOT_PLAIN = re.compile(r"[^-+.0-9eE]")
_LOOKALIKES = str.maketrans({"\u2212": "-", "\u2013": "-", "\u2019": "'"})

FRACTIONS = {"%": 100.0, "bp": 1e4, "bps": 1e4, "pb": 1e4}
"""Units, each with how many of it make one."""
BASIS_POINTS = {unit: per_one / 1e4 for unit, per_one in FRACTIONS.items()}
YEARS = (
    dict.fromkeys(("y", "yr", "yrs", "year", "years", "a", "an", "ans", "année", "années", "annee", "annees"), 1.0)
    | dict.fromkeys(("m", "mo", "mos", "mth", "mths", "month", "months", "mois"), 12.0)
    | dict.fromkeys(("w", "wk", "wks", "week", "weeks", "semaine", "semaines"), 365 / 7)
    | dict.fromkeys(("d", "dy", "day", "days", "j", "jour", "jours"), 365.0)
)


class _Written(NamedTuple):
    negative: bool
    digits: str
    exponent: str
    unit: str | None

    @property
    def decimal_mark(self) -> str | None:
        """The mark that these digits prove, "?" if they allow both, None if they have neither."""
        marks = [letter for letter in self.digits if letter in ".,"]
        if len(marks) > 1 and len(set(marks)) == 1:
            return _OTHER_MARK[marks[0]] if _GROUPED[marks[0]].fullmatch(self.digits) else None
        return "?" if _COULD_BE_GROUPED.fullmatch(self.digits) and not self.exponent else marks[-1] if marks else None

    def value(self, mark: str, units: Mapping[str, float]) -> float:
        whole, _, decimals = re.sub("[ ']", "", self.digits).partition(mark)
        grouping = _OTHER_MARK[mark]
        if (grouping in whole and not _GROUPED[grouping].fullmatch(whole)) or (decimals and not decimals.isdigit()):
            if self.decimal_mark == grouping:
                raise Refusal(f'has "{grouping}" as its decimal mark, where the others have "{mark}"')
            raise Refusal("is not a number")
        # In decimal, so that 2.176% is the very same number as 0.02176.
        size = Decimal(f"0{whole.replace(grouping, '')}.{decimals}0{self.exponent}") / Decimal(
            units[self.unit] if self.unit else 1
        )
        return float(-size if self.negative else size)


def _split(text: str) -> _Written | None:
    plain = unicodedata.normalize("NFKC", tidy(text)).translate(_LOOKALIKES).lower().removeprefix("'")
    match = _WRITTEN.fullmatch(plain) if len(plain) < 100 else None
    if not match:
        return None
    minuses = sum(match[part] in ("(", "-") for part in ("open", "sign", "inner", "trailing"))
    return _Written(minuses == 1, match["digits"], match["exponent"] or "", match["unit"]) if minuses < 2 else None


class Usual(NamedTuple):
    """A value other than 0 that lies outside is read, with a warning."""

    low: float
    high: float
    least: float
    """The smallest size, for a range that includes 0."""


@dataclass(frozen=True, eq=False)
class Number(Kind):
    """A finite number from `low` to `high`. `above` excludes `low` itself; `words` name particular values."""

    low: float = -1e15
    high: float = 1e15
    above: bool = False
    whole: bool = False
    units: Mapping[str, float] = field(default_factory=dict)
    words: Mapping[str, float] = field(default_factory=dict)
    least: float = 0.0
    """The smallest believable size other than zero."""
    with_unit: tuple[float, float] | None = None
    """Where the limits above only catch a slip of unit: those of a value that states its unit, and so is no slip."""
    usual: Usual | None = None

    def read(self, cell: Cell, place: str, conventions: Conventions = UNSTATED) -> Any:
        if not (
            type(cell) in (float, int)
            and self.low < cell <= self.high
            and not 0 < abs(cell) < self.least
            and (not self.whole or cell % 1 == 0)
        ):
            cell = super().read(cell, place, conventions)
        return int(cell) if self.whole else float(cell)

    def accepts(self, values: Floats) -> bool:
        smallest = values.min()
        within = (smallest > self.low if self.above else smallest >= self.low) and values.max() <= self.high
        return bool(within and not (self.whole and (values % 1).any()))

    def parse(self, cells: Sequence[Cell], conventions: Conventions) -> Parsed:
        plain = _parse_plain(cells, conventions)
        parsed = plain or self._parse_written(cells, conventions)
        if conventions.heading_unit:
            bare = parsed.given if plain else np.array(list(map(self._is_bare, cells)), dtype=bool)
            self._apply_unit(parsed, bare, cells, conventions)
        values = parsed.values
        sound = (values > self.low if self.above else values >= self.low) & (values <= self.high)
        if self.whole:
            sound &= values == np.floor(values)
        if self.least:
            sound &= (values == 0) | (np.abs(values) >= self.least)
        if self.with_unit:
            self._admit_stated_units(parsed, sound, cells, conventions.heading_unit)
        unsound = np.flatnonzero(parsed.given & ~sound).tolist()
        reasons: dict[float, str] = {}
        for at, value in zip(unsound, values[unsound].tolist(), strict=True):
            if at not in parsed.faults:
                reason = reasons.get(value) or reasons.setdefault(value, self._why_not(value))
                states_its_unit = conventions.heading_unit or unit_of(cells[at])
                parsed.faults[at] = reason.partition("; for ")[0] if states_its_unit else reason
        values[unsound] = np.nan
        self._doubt_the_unusual(parsed)
        return parsed

    def _is_bare(self, cell: Cell) -> bool:
        return not isinstance(cell, str) or (unit_of(cell) is None and label(cell) not in self.words)

    def _admit_stated_units(
        self, parsed: Parsed, sound: Flags, cells: Sequence[Cell], heading_unit: str | None
    ) -> None:
        wider = self._for_stated_unit()
        heading_states_it = heading_unit in FRACTION_UNITS and self.units is not BASIS_POINTS
        for at in np.flatnonzero(parsed.given & ~sound).tolist():
            if at in parsed.faults or not (heading_states_it or unit_of(cells[at])):
                continue
            value = float(parsed.values[at])
            if wider.low <= value <= wider.high:
                sound[at] = True
            else:
                parsed.faults[at] = wider._why_not(value).partition(";")[0]

    def _for_stated_unit(self) -> "Number":
        low, high = self.with_unit or (self.low, self.high)
        return replace(self, low=low, high=high, least=0.0, with_unit=None)

    def _why_not(self, value: float) -> str:
        if not math.isfinite(value):
            return "is not a finite number"
        if 0 < abs(value) < self.least:
            return f"is too small for basis points; for {value:.2%} write {value * 1e4:g}"
        if self.whole and self.low <= value <= self.high and value % 1:
            return "is not a whole number"
        if self.units is FRACTIONS:
            cure = (
                f"; for {value:g}% write {value / 100:g} or {value:g}%"
                if self.low <= value / 100 <= self.high and abs(value) > 1
                else ""
            )
            if self.with_unit and self.with_unit[0] <= value <= min(self.with_unit[1], 1):
                # A cell that is formatted as a percentage does not pass on its unit.
                cure = f"; for {value:g}% write {value / 100:g}, and for {value * 100:g}% the text '{value * 100:g}%"
            return f"is outside {self.low * 100:g}% to {self.high * 100:g}%{cure}"
        if value > self.high:
            can_be_meant = self.units is BASIS_POINTS and self.with_unit and value <= self.with_unit[1]
            cure = f"; if it is meant, write {value:g}bp" if can_be_meant else ""
            return f"is above the limit of {self.high:,.15g}{cure}"
        if 0 < self.low < _NEXT_TO_NOTHING and value <= 0:
            return "must be above 0"
        return f"must be {'above' if self.above else 'at least'} {self.low:,.15g}"

    def takes(self, unit: str) -> bool:
        """Whether a heading's unit makes sense for such a number."""
        if unit in AMOUNT_UNITS:
            return not (self.units or self.whole)
        if unit in TIME_UNITS:
            return self.units is YEARS
        return unit in FRACTION_UNITS and "%" in self.units

    def _in_ones(self, values: Floats, unit: str) -> Floats:
        if unit in FRACTION_UNITS:
            return values / (FRACTION_UNITS[unit] / 1e4 if self.units is BASIS_POINTS else FRACTION_UNITS[unit])
        if unit in TIME_UNITS:
            return values / TIME_UNITS[unit]
        return values * (AMOUNT_UNITS.get(unit) or float(unit))

    def _apply_unit(self, parsed: Parsed, bare: Flags, cells: Sequence[Cell], conventions: Conventions) -> None:
        """Under a heading like "Rate (%)", 2.5 is 2.5%. But 0.025 could be that too, in a cell formatted as such."""
        unit = conventions.heading_unit
        bare = bare & (np.nan_to_num(parsed.values) != 0)
        if unit is None or not bare.any():
            return
        rows = np.flatnonzero(bare)
        largest = np.abs(parsed.values[bare]).max()
        is_a_fraction = unit in ("%", "bp") and self.units is not BASIS_POINTS
        if is_a_fraction and largest <= 1 and self.accepts(parsed.values[bare]):
            may_be_formatted = not conventions.formats_are_known and not isinstance(cells[rows[0]], str)
            cure = f'take "{unit}" out of the heading and use decimals'
            if may_be_formatted and not conventions.unit_is_mapped:
                parsed.faults[int(rows[0])] = f"may be a decimal or in {unit}, as the heading says; {cure}"
                return
            is_usual_as_decimal = largest <= (self.usual.high if self.usual else 1)
            if is_usual_as_decimal and (may_be_formatted or not conventions.unit_is_mapped):
                text = (
                    f"was taken in {unit}, and would be usual as a decimal. Give its unit, {unit} or 1, in the columns "
                    "table."
                )
                parsed.doubts.append(Doubt(rows, text, stops_a_formula=True))
        parsed.values[bare] = self._in_ones(parsed.values[bare], unit)

    def usually(self, low: float, high: float, least: float = 0.0) -> "Number":
        return replace(self, usual=Usual(low, high, least))

    def _doubt_the_unusual(self, parsed: Parsed) -> None:
        if self.usual is None:
            return
        values = parsed.values
        is_unusual = (values < self.usual.low) | (values > self.usual.high) | (np.abs(values) < self.usual.least)
        rows = np.flatnonzero(is_unusual & (values != 0))
        if rows.size and not parsed.doubts:
            text = f"was taken as {self.shown(values[rows[0]])}, far from the usual {self.usual_range}. Check its unit."
            parsed.doubts.append(Doubt(rows, text))

    def shown(self, value: float) -> str:
        if self.units is FRACTIONS:
            return f"{value * 100:,.6g}%"
        return f"{value:,.10g}" + (" bp" if self.units is BASIS_POINTS else " years" if self.units is YEARS else "")

    @property
    def usual_range(self) -> str:
        if self.usual is None:
            return ""
        low, high, least = self.usual
        return f"{self.shown(low)} to {self.shown(high)}" + (
            f", and {self.shown(least)} or more in size" if least else ""
        )

    def _parse_written(self, cells: Sequence[Cell], conventions: Conventions) -> Parsed:
        texts = {cell: _split(cell) for cell in set(cells) if isinstance(cell, str)}
        proofs = Counter(written.decimal_mark for written in texts.values() if written)
        proven = "," if proofs[","] > proofs["."] else "." if proofs["."] else None
        mark = proven or conventions.decimal_mark

        round_thousands = all(
            number.digits.endswith("0") for number in texts.values() if number and number.decimal_mark == "?"
        )

        def read(cell: Cell) -> float:
            if isinstance(cell, int | float | np.integer | np.floating) and not isinstance(cell, bool):
                return math.inf if isinstance(cell, int) and abs(cell) > 1e300 else float(cell)
            if isinstance(cell, str) and label(cell) in self.words:
                return self.words[label(cell)]
            written = texts.get(cell)
            if written is None or (written.unit and written.unit not in self.units):
                raise Refusal("is not a number")
            if written.decimal_mark == "?" and conventions.decimal_mark not in (None, mark):
                raise Refusal(f'is ambiguous, and its column uses "{mark}" against the setting decimal_mark')
            return written.value(mark or self._only_possible_mark(written, conventions, round_thousands), self.units)

        return parse_each(cells, read, math.nan, float)

    def _only_possible_mark(self, written: _Written, conventions: Conventions, round_thousands: bool) -> str:
        if written.decimal_mark != "?":
            return "."
        seen_mark = "." if "." in written.digits else ","
        as_decimal, as_thousands = (
            written.value(seen_mark, self.units),
            written.value(_OTHER_MARK[seen_mark], self.units),
        )
        limits = self._for_stated_unit() if written.unit and seen_mark == "," else self  # 1,200bp
        # In a file of commas a point is decimal, unless no number in the column has more to it than 12.000 has.
        if (
            seen_mark == "." and conventions.delimiter == "," and not round_thousands
        ) or not limits.low <= as_thousands <= limits.high:
            return seen_mark
        if self.whole and as_decimal % 1:
            return _OTHER_MARK[seen_mark]
        raise Refusal(f"could be {as_decimal:g} or {as_thousands:g}; set decimal_mark to point or comma")


def is_number(cell: Cell) -> bool:
    """However it is written, and whatever its size."""
    if isinstance(cell, str):
        written = _split(cell)
        return bool(written and written.unit in (None, *FRACTIONS, *YEARS) and written.digits.count(".") != 2)
    return isinstance(cell, int | float) and not isinstance(cell, bool)


def unit_of(cell: Cell) -> str | None:
    """The unit that a cell writes after its number."""
    written = _split(cell) if isinstance(cell, str) else None
    return written.unit if written else None


def _parse_plain(cells: Sequence[Cell], conventions: Conventions) -> Parsed | None:
    """The common case, at C speed: true numbers, or text that holds only digits and a decimal point."""
    types = set(map(type, cells))
    try:
        if types <= {float, int}:
            return Parsed(np.array(cells, dtype=float), np.ones(len(cells), dtype=bool))
        if types != {str} or _NOT_PLAIN.search(joined := "".join(cells)):
            return None
        dotted = (cell for cell in cells if "." in cell)
        if "." in joined and (conventions.decimal_mark == "," or all(map(_COULD_BE_GROUPED.fullmatch, dotted))):
            return None
        given = np.fromiter(map(bool, cells), bool, len(cells))
        values = np.full(len(cells), np.nan)
        values[given] = np.fromiter(map(float, filter(None, cells)), float)
    except (ValueError, OverflowError):
        return None
    return Parsed(values, given)
