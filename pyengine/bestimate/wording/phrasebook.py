"""Reads the catalogue of wordings: the TOML files of the folder `french`, each line an English wording and its French.

Lines under a heading such as `["sheet Names"]` hold on that sheet alone, for an English word that has two meanings.
Those under `["{names}"]` hold within a place of that kind.
"""

import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from bestimate.wording.patterns import Pattern, Place

FOLDER = Path(__file__).parent / "french"
EVERYWHERE = ""
AMONG_NAMES = Place.NAMES.value


@dataclass(frozen=True)
class Entry:
    english: str
    french: str
    """With `{}` for each place in turn, or `{0}`, `{1}` and so on to change their order."""
    heading: str = EVERYWHERE


@dataclass(frozen=True)
class Phrasebook:
    phrases: dict[tuple[str, str], str]
    """By heading and English."""
    patterns: dict[str, list[tuple[Pattern, str]]]
    """By heading. Those that fix most of a text come first."""


def entries() -> Iterator[Entry]:
    for path in sorted(FOLDER.glob("*.toml")):
        for key, value in tomllib.loads(path.read_text(encoding="utf-8")).items():
            if isinstance(value, str):
                yield Entry(key, value)
            else:
                yield from (Entry(english, french, heading=key) for english, french in value.items())


@cache
def french_phrasebook() -> Phrasebook:
    phrases = {}
    patterns: dict[str, list[tuple[Pattern, str]]] = {EVERYWHERE: [], AMONG_NAMES: []}
    for entry in entries():
        pattern = Pattern.of(entry.english)
        if pattern.places:
            patterns[entry.heading].append((pattern, entry.french))
        else:
            phrases[entry.heading, entry.english] = entry.french
    for pairs in patterns.values():
        pairs.sort(key=lambda pair: (-pair[0].fixed_length, pair[0].places.count(Place.DATA)))
    return Phrasebook(phrases, patterns)
