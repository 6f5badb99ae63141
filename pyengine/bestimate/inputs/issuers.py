"""Which lines of the assets belong to one single name."""

import unicodedata

import numpy as np

from bestimate.assets.holdings import Labels

_MARKS = "-.,'\N{RIGHT SINGLE QUOTATION MARK}"


def _one_spelling(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name.casefold())
    return "".join(
        letter for letter in letters if not (unicodedata.combining(letter) or letter.isspace() or letter in _MARKS)
    )


def single_names(issuers: Labels, ids: Labels) -> Labels:
    """Case, accents, spaces and punctuation do not count. A line with no issuer stands alone, unless its id is one."""
    stated = {_one_spelling(issuer) for issuer in issuers if issuer}
    names = []
    for issuer, line in zip(issuers, ids, strict=True):
        name = _one_spelling(issuer or line)
        names.append(name if name in stated else f"line {line}")
    return np.array(names, dtype=object)
