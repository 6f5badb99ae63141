"""Whether two inputs are the same, once they have been read."""

from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bestimate.arrays import Flags

_ROUNDING = 1e-12


def differ(first: NDArray[Any], second: NDArray[Any]) -> Flags:
    """Row by row. Two blanks are the same."""
    if first.dtype.kind == "f":
        unequal = ~np.isclose(first, second, rtol=_ROUNDING, atol=0.0, equal_nan=True)
    else:
        unequal = (first != second) & ~((first != first) & (second != second))
    by_row: Flags = unequal.any(axis=tuple(range(1, unequal.ndim)))
    return by_row


def same(first: Any, second: Any) -> bool:
    if first is second:
        return True
    if isinstance(first, np.ndarray) and isinstance(second, np.ndarray):
        return first.shape == second.shape and not differ(np.atleast_1d(first), np.atleast_1d(second)).any()
    if is_dataclass(first) and type(first) is type(second):
        return all(same(getattr(first, field.name), getattr(second, field.name)) for field in fields(first))
    if isinstance(first, Mapping) and isinstance(second, Mapping):
        return first.keys() == second.keys() and all(same(first[key], second[key]) for key in first)
    if isinstance(first, tuple | list) and isinstance(second, tuple | list):
        return len(first) == len(second) and all(map(same, first, second))
    if isinstance(first, np.ndarray) or isinstance(second, np.ndarray):
        return False
    return bool(first == second or (first != first and second != second))
