"""Legal entity identifiers, which show that two spellings are one single name (Article 182(1))."""

import re
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache

import numpy as np

from bestimate.assets.holdings import Holdings
from bestimate.assets.labels import Labels, coded
from bestimate.inputs.issuers import is_named, issuer_groups
from bestimate.inputs.tpt.fields import Positions


@lru_cache(maxsize=65_536)
def lei_of(text: str) -> str:
    """Nothing unless its check digits are right (ISO 17442), so that a filler joins no names."""
    found = re.fullmatch("(?:LEI/)?([0-9A-Z]{20})", text.upper())
    if not found:
        return ""
    digits = "".join(str(int(character, 36)) for character in found[1])
    return found[1] if int(digits) % 97 == 1 else ""


def names_of_issuers(positions: Positions) -> Labels:
    """By row: the group, or else the issuer, or else the LEI of either."""
    names: Labels = np.where(positions["group"] == "", positions["issuer"], positions["group"])
    for at in np.flatnonzero(names == "").tolist():
        names[at] = lei_of(positions["group_lei"][at]) or lei_of(positions["issuer_lei"][at])
    return names


def leis_and_names(positions: Positions) -> Labels:
    """A row for each LEI and each single name that it stands beside."""
    names = names_of_issuers(positions)
    written = {*zip(positions["group_lei"], names, strict=True), *zip(positions["issuer_lei"], names, strict=True)}
    pairs = np.array([(lei_of(lei), name) for lei, name in written if lei_of(lei)], dtype=object).reshape(-1, 2)
    pairs = pairs[is_named(pairs[:, 1])]
    pairs[:, 1] = issuer_groups(pairs[:, 1], pairs[:, 1])
    return pairs


def with_one_name_for_each_lei(lines: Holdings, of_files: Iterable[Labels]) -> Holdings:
    """Names that share an LEI in any of the files become one, in direct lines too."""
    first_names: dict[str, str] = {}
    joined: dict[str, str] = {}

    def head(name: str) -> str:
        while name in joined:
            name = joined[name]
        return name

    for pairs in of_files:
        for lei, name in pairs.tolist():
            kept, other = sorted((head(first_names.setdefault(lei, name)), head(name)))
            if kept != other:
                joined[other] = kept
    if not joined:
        return lines
    names, codes = coded(lines.issuer)
    return replace(lines, issuer=np.array([head(name) for name in names], dtype=object)[codes])
