"""Background runs, as the engine behind a spreadsheet sees them.

A job is a temporary folder: the copy of the workbook, the order, and the status that `job_process` keeps up to date.
All of it is on disk, so a run can still be followed after the engine has been restarted.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from urllib.parse import unquote, urlsplit

import platformdirs

from bestimate.catalogue import STUDIES, default_output
from bestimate.errors import HostError
from bestimate.inputs.reading.files import WORKBOOK_SUFFIXES
from bestimate.log import record

ORDER, STATUS, CANCEL = "order.json", "status.json", "cancel"
_PREFIX = "bestimate-run-"
_SILENT_SECONDS = 60
_ABANDONED_SECONDS = 86_400
_ENDED = (
    "The run ended before it had finished: its process was stopped, or the disk or the memory is full. "
    "Your workbook and the earlier results are unchanged."
)

_processes: dict[str, subprocess.Popen[bytes]] = {}


def prepare_run(workbook_name: str) -> list[str]:
    """A new job, and the path at which to save the copy of the workbook."""
    _remove_abandoned()
    name = re.sub(r'[\\/:*?"<>|\x00-\x1f]', "_", workbook_name)[-100:]
    try:
        folder = Path(tempfile.mkdtemp(prefix=_PREFIX))
        (folder / "case").mkdir()
    except OSError as error:
        raise HostError(f"The run cannot make its temporary folder: {error.strerror}. Free some disk space.") from None
    return [folder.name, str(folder / "case" / (name if name.lower().endswith(WORKBOOK_SUFFIXES) else f"{name}.xlsx"))]


def start_run(job: str, study: str, workbook: str) -> str:
    """`workbook` is the original's full name. Results go beside it, and its relative paths start there."""
    folder = _folder(job)
    try:
        copy = next((folder / "case").iterdir())
        original = local_path(workbook) or platformdirs.user_documents_path() / "Bestimate" / copy.name
        order = {"study": study, "case": copy, "base": original.parent, "out": default_output(original, STUDIES[study])}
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
    alive = _processes[job].poll() is None if job in _processes else _silence(folder) < _SILENT_SECONDS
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
    if job not in _processes and (_folder(job) / ORDER).exists():  # started by an earlier engine, so asked to stop
        (_folder(job) / CANCEL).touch()
    else:
        _discard(job)
    return "cancelled"


def local_path(workbook: str) -> Path | None:
    """The file behind a workbook's full name. On OneDrive that name is an address, which ends in the local path."""
    if not workbook.lower().startswith(("https://", "http://")):
        return Path(workbook) if Path(workbook).is_absolute() else None
    parts = [part for part in unquote(urlsplit(workbook).path).split("/") if part not in ("", "..")]
    roots = filter(None, map(os.environ.get, ("OneDriveCommercial", "OneDriveConsumer", "OneDrive")))
    candidates = (Path(root).joinpath(*parts[start:]) for root in roots for start in range(len(parts)))
    return next((path for path in candidates if path.is_file()), None)


def _folder(job: str) -> Path:
    if not re.fullmatch(rf"{_PREFIX}\w+", job):
        raise HostError(f"{job} is not a run")
    return Path(tempfile.gettempdir()) / job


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
