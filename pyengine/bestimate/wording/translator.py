"""Words an English text in the language of a report."""

import re
from typing import Literal

from bestimate.notes import is_warning, without_mark
from bestimate.wording.patterns import NUMBER, Pattern, Place
from bestimate.wording.phrasebook import AMONG_NAMES, EVERYWHERE, french_phrasebook
from bestimate.wording.verbatim import Verbatim

Language = Literal["en", "fr"]

_NO_BREAK_SPACE = "\u00a0"
_FRENCH_MARKS = str.maketrans({",": _NO_BREAK_SPACE, ".": ",", "%": f"{_NO_BREAK_SPACE}%"})
_CODE = re.compile(r"[A-Z][A-Z\d.-]+")
"""Such as SCR, S.02.01 or R0010."""
_BETWEEN_SENTENCES = re.compile(r"(?<=[.?]) ")


class Translator:
    def __init__(self, language: Language) -> None:
        self.language = language
        self.unworded: dict[str, str] = {}
        """The texts that stayed in English, since the catalogue lacks them, each with the first sheet that has it."""
        self._known: dict[str, str | None] = {}

    def word(self, text: str, sheet: str = "") -> str:
        """Wording a text twice does no harm."""
        if self.language == "en" or isinstance(text, Verbatim):
            return text
        if text.startswith("  "):
            label = text.lstrip()
            return Verbatim(text.removesuffix(label) + self.word(label, sheet))
        french = french_phrasebook().phrases.get((f"sheet {sheet}", text)) or self._french(text)
        if french is None:
            self.unworded.setdefault(text, sheet)
        return Verbatim(text if french is None else french)

    def _french(self, text: str) -> str | None:
        if text not in self._known:
            self._known[text] = None  # so that a pattern of places alone cannot come back to this text for ever
            self._known[text] = self._look_up(text)
        return self._known[text]

    def _look_up(self, text: str) -> str | None:
        if phrase := french_phrasebook().phrases.get((EVERYWHERE, text)):
            return phrase
        if NUMBER.fullmatch(text.strip()):
            return text.translate(_FRENCH_MARKS)
        if _CODE.fullmatch(text) or not any(map(str.isalpha, text)):
            return text
        if is_warning(text):
            return self._french(f"Warning: {without_mark(text)}")
        return self._by_sentence(text) or self._by_pattern(text) or self._within_spaces(text)

    def _by_sentence(self, text: str) -> str | None:
        for gap in _BETWEEN_SENTENCES.finditer(text):
            if (first := self._french(text[: gap.start()])) and (rest := self._french(text[gap.end() :])):
                return f"{first} {rest}"
        return None

    def _by_pattern(self, text: str, heading: str = EVERYWHERE) -> str | None:
        for pattern, french in french_phrasebook().patterns[heading]:
            for contents in pattern.fillings(text):
                if (worded := self._filled(pattern, contents)) is not None:
                    return french.format(*worded)
        return None

    def _filled(self, pattern: Pattern, contents: tuple[str, ...]) -> list[str] | None:
        worded = []
        for place, content in zip(pattern.places, contents, strict=True):
            french = self._in_place(place, content)
            if french is None:
                return None
            worded.append(french)
        return worded

    def _in_place(self, place: Place, content: str) -> str | None:
        if place is Place.DATA:
            return content
        if place is Place.NAMES:
            return self._by_pattern(content, AMONG_NAMES) or content
        return self._french(content)

    def _within_spaces(self, text: str) -> str | None:
        """A text keeps the spaces around it."""
        french = self._french(text.strip())
        return None if french is None else text.replace(text.strip(), french)
