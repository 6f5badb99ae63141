"""A shock changes few columns of the holdings, so what was worked out from the others is kept."""

import weakref
from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

Result = TypeVar("Result")


class Memo(Generic[Result]):
    """A result lasts as long as all its sources. Arrays among them become read-only, so that it stays true."""

    def __init__(self) -> None:
        self._kept: dict[tuple[int, ...], tuple[Result, list[Any]]] = {}

    def of(self, sources: Sequence[Any], work: Callable[[], Result]) -> Result:
        key = tuple(map(id, sources))
        if key not in self._kept:
            for source in sources:
                if isinstance(source, np.ndarray):
                    source.flags.writeable = False
            watchers = [weakref.ref(source, lambda _: self._kept.pop(key, None)) for source in sources]
            self._kept[key] = work(), watchers
        return self._kept[key][0]


def once_for_columns(work: Callable[..., Result]) -> Callable[..., Result]:
    memo: Memo[Result] = Memo()

    @wraps(work)
    def remembered(*columns: NDArray[Any]) -> Result:
        return memo.of(columns, lambda: work(*columns))

    return remembered


def once_for_block(method: Callable[..., Result]) -> Callable[..., Result]:
    """For a method on a block of scenarios, since the trials of a life shock project the same assets on kept blocks."""
    memo: Memo[dict[tuple[float, ...], Result]] = Memo()

    @wraps(method)
    def remembered(assets: object, block: object, *figures: float) -> Result:
        results = memo.of((assets, block), dict)
        if figures not in results:
            results[figures] = method(assets, block, *figures)
        return results[figures]

    return remembered


@once_for_columns
def end_to_end(*columns: NDArray[Any]) -> NDArray[Any]:
    joined = np.concatenate(columns)
    joined.flags.writeable = False
    return joined
