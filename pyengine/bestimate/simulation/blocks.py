"""Running blocks of work on threads, with progress, and results in block order."""

import os
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import cache
from typing import TypeVar

from bestimate.simulation.cluster import Cluster

Result = TypeVar("Result")

Progress = Callable[[str, float], None]
"""Hears a task's name and the share of it that is done. It cancels the run by raising."""


def _stay_silent(task: str, share: float) -> None:
    pass


def available_threads() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@cache
def _pool(threads: int) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(threads, thread_name_prefix="bestimate")


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_pool.cache_clear)  # a forked child inherits the pool but not its threads


@dataclass(frozen=True)
class Runner:
    """Where blocks run. The cut into blocks never depends on the threads, so neither does any bit of a result."""

    threads: int | None = None
    progress: Progress = _stay_silent
    cluster: Cluster | None = None

    @property
    def silent(self) -> "Runner":
        """For the parts of a task whose progress is reported as a whole."""
        return replace(self, progress=_stay_silent)

    @property
    def local(self) -> "Runner":
        """For work that writes into the caller's memory."""
        return replace(self, cluster=None)

    def map(self, task: str, work: Callable[[int, int], Result], size: int, block: int) -> Iterator[Result]:
        """`work(start, stop)` for each block of `range(size)`, in order, with only a few results held at a time."""
        starts = range(0, size, block)
        self.progress(task, 0.0)
        for done, result in enumerate(self._results(work, [(at, min(at + block, size)) for at in starts]), 1):
            self.progress(task, done / len(starts))
            yield result

    def run(self, task: str, work: Callable[[int, int], object], size: int, block: int) -> None:
        """The same, for work that writes into arrays of the caller's."""
        for _ in self.local.map(task, work, size, block):
            pass

    def _results(self, work: Callable[[int, int], Result], bounds: list[tuple[int, int]]) -> Iterator[Result]:
        if self.cluster and len(bounds) > 1:
            yield from self.cluster.results(work, bounds)
            return
        threads = self.threads or available_threads()
        if threads == 1 or len(bounds) == 1:
            yield from (work(*block) for block in bounds)
            return
        pending: deque[Future[Result]] = deque()
        try:
            for block in bounds:
                pending.append(_pool(threads).submit(work, *block))
                if len(pending) > 4 * threads:
                    yield pending.popleft().result()
            while pending:
                yield pending.popleft().result()
        finally:
            for future in pending:
                future.cancel()


ALL_CORES = Runner()
