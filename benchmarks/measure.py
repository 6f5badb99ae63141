"""Timing, memory, and the row that each workload reports."""

import os
import resource
import statistics
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from bestimate.catalogue import STUDIES, run_study
from bestimate.inputs.case import load_case
from bestimate.simulation.blocks import Runner

REFERENCE_DATA = Path(os.environ.get("BESTIMATE_REFERENCE_DATA") or Path(__file__).parents[2] / "shared" / "data")
TWO_THREADS, ONE_THREAD = Runner(2), Runner(1)


@dataclass(frozen=True)
class Row:
    """`ratio` must reach `target`, or stay under it if `at_most`."""

    workload: str
    ratio: float
    target: float
    detail: str
    at_most: bool = False

    @property
    def met(self) -> bool:
        return self.ratio <= self.target if self.at_most else self.ratio >= self.target


def once(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def seconds(*works: Callable[[], object], budget: float = 3.0, rounds: int = 5) -> list[float]:
    """The median time of each, warm. They take turns, so that a busy moment of the machine falls on all alike."""
    first = [once(work) for work in works]
    samples: list[list[float]] = [[] for _ in works]
    for _ in range(rounds):
        for work, estimate, timings in zip(works, first, samples, strict=True):
            repeats = int(min(200, budget / rounds / len(works) / estimate)) or 1
            timings.extend(once(work) for _ in range(repeats))
    return [statistics.median(timings) for timings in samples]


def shown(duration: float) -> str:
    return f"{duration:.2f} s" if duration >= 1 else f"{duration * 1000:.3g} ms"


def faster(
    workload: str, ours: Callable[[], object], peer: Callable[[], object], target: float, rounds: int = 5
) -> Row:
    our_time, other = seconds(ours, peer, rounds=rounds)
    return Row(workload, other / our_time, target, f"{shown(our_time)} against {shown(other)}")


def second_thread(workload: str, work: Callable[[Runner], object], rounds: int = 5) -> Row:
    return faster(
        f"{workload}: two threads against one", lambda: work(TWO_THREADS), lambda: work(ONE_THREAD), 1.7, rounds
    )


def peak_megabytes() -> float:
    """Of this process so far. Each workload has a process of its own."""
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)


def within_memory(workload: str, megabytes: float, detail: str = "") -> Row:
    peak = peak_megabytes()
    return Row(
        f"{workload}: share of {megabytes:,.0f} MB", peak / megabytes, 1.0, f"{peak:.0f} MB{detail}", at_most=True
    )


def same_answer(ours: Any, peer: Any, rtol: float = 0.0, atol: float = 0.0) -> None:
    np.testing.assert_allclose(ours, peer, rtol=rtol, atol=atol, err_msg="the two sides disagree, so no ratio is given")


def run_case(case: Path, out: Path, study: str = "run", **settings: object) -> None:
    run_study(STUDIES[study], load_case(case, settings), out, TWO_THREADS)
