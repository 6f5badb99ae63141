"""An English wording with places, as an f-string has, and the ways in which a text can fill them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum


class Place(Enum):
    DATA = "{}"
    """The user's own, such as an id or the name of a column. It is never changed."""
    NAMES = "{names}"
    """The same, with the few words that link them, as in "annuities row 14 and 3 more, amount"."""
    NUMBER = "{number}"
    """It takes the language's marks."""
    WORDS = "{words}"
    """Itself a wording, or nothing."""


_PLACE = re.compile("(" + "|".join(re.escape(place.value) for place in Place) + ")")
_QUOTED = re.compile('"[^"]*"')
NUMBER = re.compile(r"[-+]?(\d+(,\d{3})*(\.\d+)?(e[-+]?\d+)?|inf|nan)%?")


@dataclass(frozen=True)
class Pattern:
    literals: tuple[str, ...]
    """What stands before, between and after the places."""
    places: tuple[Place, ...]

    @classmethod
    def of(cls, english: str) -> "Pattern":
        parts = _PLACE.split(english)
        return cls(literals=tuple(parts[::2]), places=tuple(map(Place, parts[1::2])))

    @property
    def fixed_length(self) -> int:
        return sum(map(len, self.literals))

    def fillings(self, text: str) -> Iterator[tuple[str, ...]]:
        """Each set of contents of the places that gives this text, the shortest first."""
        if text.startswith(self.literals[0]) and all(literal in text for literal in self.literals):
            yield from self._fillings_from(0, text.removeprefix(self.literals[0]))

    def _fillings_from(self, at: int, rest: str) -> Iterator[tuple[str, ...]]:
        if at == len(self.places):
            if not rest:
                yield ()
            return
        literal = self.literals[at + 1]
        is_last = at + 1 == len(self.places)
        end = rest.find(literal, max(len(rest) - len(literal), 0) if is_last else 0)
        while end >= 0:
            content = rest[:end]
            if self._takes(at, content):
                for later in self._fillings_from(at + 1, rest[end + len(literal) :]):
                    yield (content, *later)
            end = rest.find(literal, end + 1)

    def _takes(self, at: int, content: str) -> bool:
        if self.places[at] is Place.NUMBER:
            return bool(NUMBER.fullmatch(content.lstrip()))
        # What comes before a note's colon says where it applies, and is no part of its first sentence.
        opens_the_text = not re.search(r"[\w:]", "".join(self.literals[: at + 1]))
        return not (opens_the_text and ": " in _QUOTED.sub("", f"{content} "))
