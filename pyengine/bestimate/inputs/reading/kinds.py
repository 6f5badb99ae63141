"""The kinds of value that a column holds. A kind reads a whole column, since conventions show only across rows."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from bestimate.arrays import Flags, Integers
from bestimate.errors import InputError
from bestimate.inputs.reading.cells import Cell, as_text, error_reason, is_blank, label, quoted


@dataclass(frozen=True)
class Conventions:
    """What the user, or the source, has said about how values are written."""

    decimal_mark: Literal[".", ","] | None = None
    date_order: Literal["day-first", "month-first"] | None = None
    date_system: int | None = None
    delimiter: str | None = None
    currency: str | None = None
    heading_unit: str | None = None
    unit_is_mapped: bool = False
    """The columns table gives that unit, so the user has said that it holds."""
    formats_are_known: bool = False
    """No bare number is a percentage in disguise."""


UNSTATED = Conventions()


class Refusal(Exception):
    """Why one cell cannot be read, worded to follow the quoted value."""


class Doubt(NamedTuple):
    """Cells that were read, and may not be what the user meant."""

    rows: Integers
    text: str
    """Worded to follow the first one's quoted value."""
    stops_a_formula: bool = False


@dataclass
class Parsed:
    values: NDArray[Any]
    given: Flags
    """False for a blank. A refused cell counts as given."""
    faults: dict[int, str] = field(default_factory=dict)
    doubts: list[Doubt] = field(default_factory=list)


class Kind:
    blank_is_zero = False
    """In an argument that a formula cannot leave out."""

    def parse(self, cells: Sequence[Cell], conventions: Conventions) -> Parsed:
        raise NotImplementedError

    def read(self, cell: Cell, place: str, conventions: Conventions = UNSTATED) -> Any:
        """One cell on its own, as a plain Python value."""
        parsed = self.parse([cell], conventions)
        if parsed.faults or not parsed.given[0]:
            raise InputError(f"{place}: {quoted(cell)} {parsed.faults.get(0, 'is blank, and a value is needed')}")
        return parsed.values.tolist()[0]


def parse_each(cells: Sequence[Cell], read: Callable[[Cell], Any], blank: Any, dtype: DTypeLike) -> Parsed:
    """Apply `read` once to each distinct cell that is neither blank nor an error."""
    keys: Sequence[Any] = cells
    typed = bool in set(map(type, cells))  # True equals 1 as a key
    if typed:
        keys = [(cell, type(cell)) for cell in cells]
    codes = dict.fromkeys(keys, 0)
    values, given, reasons = [], [], {}
    for code, key in enumerate(codes):
        codes[key], cell, value = code, key[0] if typed else key, blank
        given.append(not is_blank(cell))
        try:
            if reason := error_reason(cell):
                raise Refusal(reason)
            if given[-1]:
                value = read(cell)
        except Refusal as refusal:
            reasons[code] = str(refusal)
        values.append(value)
    picked = np.fromiter(map(codes.__getitem__, keys), np.intp, len(keys))
    refused = np.flatnonzero(np.isin(picked, list(reasons))).tolist() if reasons else []
    faults = {at: reasons[picked[at]] for at in refused}
    return Parsed(np.array(values, dtype=dtype)[picked], np.array(given, dtype=bool)[picked], faults)


class Text(Kind):
    """Anything, kept as the user wrote it."""

    def parse(self, cells: Sequence[Cell], conventions: Conventions) -> Parsed:
        if set(map(type, cells)) == {str} and (joined := "".join(cells)).isascii() and "#" not in joined:
            values = np.array(list(map(str.strip, cells)), dtype=object)
            return Parsed(values, values.astype(bool))
        return parse_each(cells, as_text, "", object)


@dataclass(frozen=True, eq=False)
class Written(Kind):
    """Text of a certain form. `checked` gives it back, or raises a Refusal."""

    checked: Callable[[Cell], str]

    def parse(self, cells: Sequence[Cell], conventions: Conventions) -> Parsed:
        return parse_each(cells, self.checked, "", object)


@dataclass(frozen=True, eq=False)
class Choice(Kind):
    """One of a few values, each with the other words that mean it."""

    words: Mapping[Any, Sequence[str]]

    @cached_property
    def _by_label(self) -> dict[str, Any]:
        return {_word(word): value for value, words in self.words.items() for word in (as_text(value), *words)}

    def _choose(self, cell: Cell) -> Any:
        try:
            return self._by_label[_word(as_text(cell))]
        except KeyError:
            raise Refusal(f"is not one of {', '.join(map(as_text, self.words))}") from None

    def parse(self, cells: Sequence[Cell], conventions: Conventions) -> Parsed:
        return parse_each(cells, self._choose, None, object)

    def read(self, cell: Cell, place: str, conventions: Conventions = UNSTATED) -> Any:
        return cell if isinstance(cell, str) and cell in self.words else super().read(cell, place, conventions)


def _word(text: str) -> str:
    """Signs and points count in a number, so that -1 is not 1; 1.0 is."""
    try:
        return as_text(float(text.replace(",", ".")))
    except ValueError:
        return label(text) or text


TEXT = Text()
TRUTH = Choice({True: ("vrai", "yes", "oui", "y", "o", "1", "wahr"), False: ("faux", "no", "non", "n", "0", "falsch")})
