"""What a run left in its folder, read back. Every release has written `results.json` in this format."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from bestimate.errors import InputError, NoResultError

_LATEST_FORMAT = 1
_STUDY_OF_KEY = {
    "nested": "nested",
    "allocation": "allocate",
    "ruin": "ruin",
    "impact": "impact",
    "scenarios": "scenarios",
    "change": "change",
    "best_estimate": "run",
    "curve": "curve",
    "rows": "check",
}
"""The first of these keys that the results have names their study."""


@lru_cache(maxsize=8)
def _parsed(path: Path, stamp: tuple[int, ...]) -> Any:
    return json.loads(path.read_bytes())


def read_document(path: Path) -> dict[str, Any]:
    try:
        status = path.stat()
        document = _parsed(path, (status.st_mtime_ns, status.st_size, status.st_ino))
    except (FileNotFoundError, NotADirectoryError):
        raise NoResultError(f"there is no {path.name} in {path.parent}; run the study first") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}") from None
    except (ValueError, RecursionError):
        document = None
    if not (isinstance(document, dict) and isinstance(document.get("format_version"), int)):
        raise _damaged(path)
    if document["format_version"] > _LATEST_FORMAT:
        raise InputError(f"{path} needs a later version of Bestimate")
    return document


def _damaged(path: Path) -> InputError:
    return InputError(f"{path} is damaged, or is not Bestimate's; run the study again")


@dataclass(frozen=True, eq=False, kw_only=True)
class PastRun:
    path: Path
    """Of its results.json."""
    study: str
    version: str
    run_at: str
    results: Mapping[str, Any]
    settings: Mapping[str, Any]
    """With the rules that it overrode."""
    hashes: Mapping[str, Any]
    """Of each input file, by its name."""


def read_past_run(place: Path) -> PastRun:
    """From its folder, its report, or its results.json under any name."""
    path = _results_file(place)
    results = read_document(path)
    audit = results.get("audit")
    if not (isinstance(audit, dict) and all(_is_flat(audit.get(part)) for part in ("settings", "inputs"))):
        raise _damaged(path)
    return PastRun(
        path=path,
        study=next((study for key, study in _STUDY_OF_KEY.items() if key in results), "unknown"),
        version=str(audit.get("version", "")),
        run_at=str(audit.get("run_at", "")),
        results=results,
        settings=audit["settings"],
        hashes=audit["inputs"] | _opening_hashes(results),
    )


def _opening_hashes(results: Mapping[str, Any]) -> dict[str, Any]:
    """An analysis of change also read its opening case."""
    change = results.get("change")
    hashes = change.get("opening_inputs") if isinstance(change, dict) else None
    return {f"opening_case: {name}": digest for name, digest in hashes.items()} if isinstance(hashes, dict) else {}


def _is_flat(part: Any) -> bool:
    return isinstance(part, dict) and not any(isinstance(value, dict | list) for value in part.values())


def _results_file(place: Path) -> Path:
    try:
        if not place.exists():
            raise NoResultError(f"there is no {place}; give the folder that a run wrote")
        if place.is_file() and place.suffix.lower() == ".json":
            return place
        folder = place.parent if place.name == "report.xlsx" else place
        if (folder / "results.json").is_file():
            return folder / "results.json"
    except OSError as error:
        raise InputError(f"{place} cannot be read: {error.strerror}") from None
    raise NoResultError(
        f"{place} is not a folder of results, since it has no results.json. If it is a case, run it first, and give "
        "the folder that the run writes"
    )
