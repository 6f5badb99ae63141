"""This code against release 1.0, each in a process of its own, on the same case."""

import io
import os
import statistics
import subprocess
import sys
import tarfile
import tempfile
from contextlib import ExitStack
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
RELEASE_1_0 = "95abae9"

_VALUES_ON_REQUEST = """
import sys, time
from bestimate.catalogue import STUDIES
from bestimate.inputs.case import load_case
from bestimate.simulation.blocks import Runner

case = load_case(sys.argv[1])
for _ in sys.stdin:
    start = time.process_time()
    STUDIES["run"].run(case, Runner(1))
    print(time.process_time() - start, flush=True)
"""


def valuation_seconds(case: Path, rounds: int = 5) -> tuple[float, float]:
    """The median CPU time on one thread, warm: of this code, and of release 1.0. They take turns."""
    with ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory())
        archive = subprocess.check_output(["git", "archive", RELEASE_1_0, "pyengine"], cwd=ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as sources:
            sources.extractall(folder, filter="data")
        ours, released = (stack.enter_context(_engine(Path(root), case)) for root in (ROOT, folder))
        _compiling, *timed = ((_time(ours), _time(released)) for _ in range(1 + rounds))
    return statistics.median(now for now, _ in timed), statistics.median(before for _, before in timed)


def _engine(root: Path, case: Path) -> "subprocess.Popen[str]":
    command = [sys.executable, "-c", _VALUES_ON_REQUEST, str(case)]
    environment = os.environ | {"PYTHONPATH": str(root / "pyengine")}
    return subprocess.Popen(command, env=environment, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def _time(engine: "subprocess.Popen[str]") -> float:
    assert engine.stdin is not None
    assert engine.stdout is not None
    print(file=engine.stdin, flush=True)
    return float(engine.stdout.readline())
