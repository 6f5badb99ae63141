"""Reads the catalogue of wordings: the TOML files of the folder `french`, each line an English wording and its French.

Lines under a heading such as `["Names"]` hold on that sheet alone, for an English word that has two meanings.
"""

import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from bestimate.wording.patterns import Pattern

FOLDER = Path(__file__).parent / "french"
ANY_SHEET = ""


@dataclass(frozen=True)
class Entry:
    english: str
    french: str
    """With `{}` for each place in turn, or `{0}`, `{1}` and so on to change their order."""
    sheet: str = ANY_SHEET


@dataclass(frozen=True)
class Phrasebook:
    phrases: dict[tuple[str, str], str]
    """By sheet and English."""
    patterns: list[tuple[Pattern, str]]
    """Those that fix most of a text come first."""


def entries() -> Iterator[Entry]:
    for path in sorted(FOLDER.glob("*.toml")):
        for key, value in tomllib.loads(path.read_text(encoding="utf-8")).items():
            if isinstance(value, str):
                yield Entry(key, value)
            else:
                yield from (Entry(english, french, sheet=key) for english, french in value.items())


@cache
def french_phrasebook() -> Phrasebook:
    phrases = {}
    patterns = []
    for entry in entries():
        pattern = Pattern.of(entry.english)
        if pattern.places:
            patterns.append((pattern, entry.french))
        else:
            phrases[entry.sheet, entry.english] = entry.french
    patterns.sort(key=lambda pair: -pair[0].fixed_length)
    return Phrasebook(phrases, patterns)
