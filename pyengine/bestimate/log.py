"""A small rotating log. It records what ran and where it failed, and never a message or a value from the input."""

import logging
import traceback
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path

from bestimate.errors import HostError, InputError
from bestimate.folders import user_folder

_LARGEST_BYTES = 500_000
_OLDER_FILES = 3


def log_file() -> Path:
    return user_folder("log") / "bestimate.log"


def record(event: str) -> None:
    """The file is opened for each line, since several processes share it and Windows cannot rotate an open file."""
    with suppress(OSError):
        log_file().parent.mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(log_file(), maxBytes=_LARGEST_BYTES, backupCount=_OLDER_FILES, encoding="utf-8")
        handler.setFormatter(logging.Formatter("%(asctime)s %(process)d %(message)s"))
        handler.handleError = lambda record: None  # type: ignore[method-assign]
        handler.emit(logging.makeLogRecord({"msg": event}))
        handler.close()


def explain(error: BaseException, task: str) -> str:
    """The message for the user. A fault of ours is logged by its kind and place, as its text could quote a policy."""
    if isinstance(error, InputError | HostError):
        return str(error)
    if isinstance(error, MemoryError):
        return "there is not enough memory; close other programs, or use fewer scenarios or rows"
    places = (
        f"{Path(frame.filename).name}:{frame.lineno} {frame.name}"
        for frame in traceback.extract_tb(error.__traceback__)
    )
    record(f"{task} failed with {type(error).__name__} at {' > '.join(places)}")
    return (
        f"Bestimate failed through no fault of the input ({type(error).__name__}: {error}). "
        f"The details are in {log_file()}."
    )
