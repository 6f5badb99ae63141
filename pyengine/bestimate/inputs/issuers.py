"""Which lines of the assets belong to one single name."""

import unicodedata
from functools import lru_cache

import numpy as np

from bestimate.arrays import Flags
from bestimate.assets.labels import Labels

# Unicode does not part these letters from their strokes.
_PLAIN_LETTERS = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ð": "d", "æ": "ae", "œ": "oe"})
_NO_NAME = ("", "na", "none", "unknown", "inconnu")


@lru_cache(maxsize=65_536)
def _one_spelling(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name.casefold().translate(_PLAIN_LETTERS))
    return "".join(filter(str.isalnum, letters))


def is_named(issuers: Labels) -> Flags:
    """A dash or n/a names nobody."""
    return np.array([_one_spelling(issuer) not in _NO_NAME for issuer in issuers], dtype=bool)


def issuer_groups(issuers: Labels, ids: Labels) -> Labels:
    """Case, accents, spaces and punctuation do not count. A line with no issuer stands alone, unless its id is one."""
    issuers = np.where(is_named(issuers), issuers, "")
    stated = {_one_spelling(issuer) for issuer in issuers if issuer}
    names = []
    for issuer, line in zip(issuers, ids, strict=True):
        name = _one_spelling(issuer or line)
        names.append(name if name in stated else f"line {line}")
    return np.array(names, dtype=object)
