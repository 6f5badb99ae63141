"""A bounded cache of slow formulas' results."""

import threading
from collections import OrderedDict
from typing import Any

_MOST_CELLS_REMEMBERED = 2_000_000
_CELLS_PER_ENTRY = 100  # charged on top of each result's own, which bounds the number of entries too


class Memory:
    """The latest results, by the digest of their arguments, up to a number of cells."""

    def __init__(self) -> None:
        self._results: OrderedDict[bytes, Any] = OrderedDict()
        self._cells, self._lock = 0, threading.Lock()

    @staticmethod
    def _size(result: Any) -> int:
        return _CELLS_PER_ENTRY + (len(result) * len(result[0]) if isinstance(result, list) else 0)

    def recall(self, key: bytes) -> Any:
        with self._lock:
            if key in self._results:
                self._results.move_to_end(key)
            return self._results.get(key)

    def keep(self, key: bytes, result: Any) -> None:
        with self._lock:
            if key not in self._results:
                self._results[key] = result
                self._cells += self._size(result)
            while self._cells > _MOST_CELLS_REMEMBERED:
                self._cells -= self._size(self._results.popitem(last=False)[1])
