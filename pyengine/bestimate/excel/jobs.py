"""Background runs, as the engine behind a spreadsheet sees them.

A job is a temporary folder: the copy of the workbook, the order, and the status that `job_process` keeps up to date.
All of it is on disk, so a run can still be followed after the engine has been restarted.
"""

import json
import re
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

from bestimate.catalogue import STUDIES, default_output
from bestimate.errors import HostError
from bestimate.excel import job_lock, sent_values
from bestimate.excel.locations import file_name, original_path
from bestimate.inputs.reading.cells import Cell
from bestimate.inputs.reading.files import WORKBOOK_SUFFIXES
from bestimate.log import record

ORDER, STATUS, CANCEL = "order.json", "status.json", "cancel"
_PREFIX = "bestimate-run-"
_SECONDS_TO_START, _SECONDS_TO_STOP = 60, 5
_ABANDONED_SECONDS = 86_400
_ENDED = (
    "The run ended before it had finished: its process was stopped, or the disk or the memory is full. "
    "Your workbook and the earlier results are unchanged."
)

_processes: dict[str, subprocess.Popen[bytes]] = {}


def prepare_run(workbook_name: str) -> list[str]:
    """A new job, and the path at which to save the copy of the workbook."""
    _remove_abandoned()
    try:
        folder = Path(tempfile.mkdtemp(prefix=_PREFIX))
        (folder / "case").mkdir()
    except OSError as error:
        raise HostError(f"The run cannot make its temporary folder: {error.strerror}. Free some disk space.") from None
    return [folder.name, str(folder / "case" / file_name(workbook_name))]


def copy_is_encrypted(job: str) -> bool:
    return sent_values.is_encrypted(_copy(job))


def add_values(job: str, position: float, sheet: str, top: float, left: float, in_1904: bool, cells: Cell) -> str:
    """A block of a sheet, in place of an encrypted copy."""
    rows = cells if isinstance(cells, list | tuple) else [[cells]]
    try:
        sent_values.keep_block(_folder(job) / "case", int(position), sheet, int(top), int(left), in_1904, rows)
    except OSError as error:
        raise HostError(f"The run cannot keep the sheet {sheet}: {error.strerror}. Free some disk space.") from None
    return job


def start_run(job: str, study: str, workbook: str, language: str = "en") -> str:
    """`workbook` is the original's full name. Results go beside it, and its relative paths start there.

    `language` is Excel's, which the report takes unless the case states its own.
    """
    folder = _folder(job)
    if (folder / ORDER).exists():  # the VBA asks again if the engine dies before it has answered
        return job
    try:
        copy, original = _copy(job), original_path(workbook)
        order = {"study": study, "case": copy, "base": original.parent, "out": default_output(original, STUDIES[study])}
        order["language"] = language
        (folder / ORDER).write_text(json.dumps(order, default=str), encoding="utf-8")
        quiet = subprocess.DEVNULL
        command = [sys.executable, "-I", "-m", "bestimate.excel.job_process", str(folder)]
        _processes[job] = subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet)
    except OSError as error:
        _discard(job)
        raise HostError(f"The run cannot start: {error.strerror}. Free some disk space, or use Diagnose.") from None
    return job


def poll_run(job: str) -> list[str]:
    """The state (running, done or failed), a text to show, and the path of the report."""
    folder = _folder(job)
    alive = _processes[job].poll() is None if job in _processes else _orphan_is_alive(folder)
    status = ["running", "Starting", ""]
    with suppress(OSError, ValueError):
        status = json.loads((folder / STATUS).read_text(encoding="utf-8"))
    if status[0] == "running" and not alive:
        record("a background run ended without a result")
        status = ["failed", _ENDED, ""]
    if status[0] != "running":
        _discard(job)
    return status


def cancel_run(job: str) -> str:
    folder = _folder(job)
    if job not in _processes and (folder / STATUS).exists():  # started by an earlier engine, so asked to stop
        with suppress(OSError):
            (folder / CANCEL).touch()
        deadline = time.monotonic() + _SECONDS_TO_STOP
        while job_lock.is_held(folder) and time.monotonic() < deadline:
            time.sleep(0.05)
    _discard(job)
    return "cancelled"


def _folder(job: str) -> Path:
    if not re.fullmatch(rf"{_PREFIX}\w+", job):
        raise HostError(f"{job} is not a run")
    return Path(tempfile.gettempdir()) / job


def _copy(job: str) -> Path:
    for file in (_folder(job) / "case").iterdir():
        if file.suffix.lower() in WORKBOOK_SUFFIXES:
            return file
    raise HostError("Excel did not save the run's copy of the workbook. A policy on copying may forbid it.")


def _orphan_is_alive(folder: Path) -> bool:
    """For a run that an earlier engine started."""
    return job_lock.is_held(folder) if (folder / STATUS).exists() else _silence(folder) < _SECONDS_TO_START


def _silence(folder: Path) -> float:
    """Seconds since the job last wrote anything."""
    try:
        return time.time() - folder.stat().st_mtime
    except OSError:
        return float("inf")


def _discard(job: str) -> None:
    """End the process, and delete the copy of the user's data and any half-written file."""
    folder, process = _folder(job), _processes.pop(job, None)
    if process:
        process.kill()
        process.wait()
        with suppress(OSError, ValueError):
            out = Path(json.loads((folder / ORDER).read_text(encoding="utf-8"))["out"])
            for draft in out.glob(f".*.{process.pid}.part"):
                draft.unlink()
    shutil.rmtree(folder, ignore_errors=True)


def _remove_abandoned() -> None:
    for folder in Path(tempfile.gettempdir()).glob(f"{_PREFIX}*"):
        if _silence(folder) > _ABANDONED_SECONDS:
            shutil.rmtree(folder, ignore_errors=True)
