"""Columns of words. Each is turned into numbers once, since a valuation asks the same of 100,000 lines many times."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bestimate.arrays import Flags, Integers
from bestimate.assets.remembering import once_for_columns

Labels = NDArray[Any]


class Coded(NamedTuple):
    words: list[Any]
    """The distinct ones, in the order in which they first come."""
    codes: Integers
    """For each line, the place of its word."""


@once_for_columns
def coded(labels: Labels) -> Coded:
    listed = labels.tolist()
    places = {word: at for at, word in enumerate(dict.fromkeys(listed))}
    return Coded(list(places), np.fromiter(map(places.__getitem__, listed), np.int64, len(listed)))


def among(labels: Labels, *wanted: Any) -> Flags:
    words, codes = coded(labels)
    return np.array([word in wanted for word in words], dtype=bool).take(codes)


def groups_of(*codes: Integers) -> Integers:
    """Lines that agree in every one of these get one number, counted from 0 without a gap."""
    groups = np.zeros(codes[0].size, np.int64)
    for code in codes:
        groups = np.unique(groups * (code.max(initial=0) + 1) + code, return_inverse=True)[1]
    return groups
