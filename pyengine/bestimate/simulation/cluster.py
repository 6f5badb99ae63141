"""Blocks of work on a Dask cluster."""

import pickle
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from bestimate import __version__
from bestimate.errors import HostError, InputError

_SECONDS_TO_ANSWER, _SECONDS_WITHOUT_WORKERS = 4, 60


def _checked(version: str, work: Callable[[int, int], Any], start: int, stop: int) -> Any:
    if version != __version__:  # a worker may join after the first check
        raise InputError(f"scheduler: a worker has Bestimate {__version__}, and this computer has {version}")
    return work(start, stop)


@dataclass(frozen=True)
class Cluster:
    client: Any

    def results(self, work: Callable[[int, int], Any], bounds: list[tuple[int, int]]) -> Iterator[Any]:
        """In order. The work travels as a task and not as scattered data, so a lost worker loses nothing."""
        import cloudpickle

        shared = self.client.submit(pickle.loads, cloudpickle.dumps(work), pure=False)
        ahead, pending = 4 * max(sum(self.client.nthreads().values()), 1), deque[Any]()
        for block in bounds:
            pending.append(self.client.submit(_checked, __version__, shared, *block, pure=False))
            if len(pending) > ahead:
                yield self._result(pending.popleft())
        while pending:
            yield self._result(pending.popleft())

    def _result(self, future: Any) -> Any:
        from concurrent.futures import CancelledError

        from distributed import KilledWorker

        seen = time.monotonic()
        while time.monotonic() - seen < _SECONDS_WITHOUT_WORKERS:
            try:
                try:
                    return future.result(timeout=_SECONDS_TO_ANSWER)
                except TimeoutError:
                    seen = time.monotonic() if self.client.nthreads() else seen
            except (CancelledError, KilledWorker, OSError):
                break
        raise HostError("the cluster lost its scheduler or its workers; restart it, and run the study again")


@contextmanager
def connected(address: str) -> Iterator[Cluster]:
    """TLS, for a tls:// address, takes its certificates from Dask's own configuration."""
    import importlib.metadata  # slow to import

    try:
        from distributed import Client
    except ImportError:
        raise InputError('a scheduler needs Dask: pip install "bestimate[cluster]"') from None
    try:
        client = Client(address, timeout=_SECONDS_TO_ANSWER, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            f"scheduler: cannot reach {address}; check the address, and that it is running ({error})"
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_SECONDS_TO_ANSWER)
        except TimeoutError:
            raise InputError(f"scheduler: {address} has no worker; start one with dask worker") from None
        for worker, version in client.run(importlib.metadata.version, "bestimate", on_error="return").items():
            if version != __version__:
                found = f"Bestimate {version}" if isinstance(version, str) else "no Bestimate"
                raise InputError(f"scheduler: the worker {worker} has {found}, and this computer has {__version__}")
        yield Cluster(client)
