"""Where Bestimate keeps its own files."""

import os
from pathlib import Path

import platformdirs

PACKAGE = Path(__file__).resolve().parent


def user_folder(purpose: str) -> Path:
    """A per-user folder for files that can be deleted at any time. BESTIMATE_HOME moves them all."""
    home = os.environ.get("BESTIMATE_HOME") or platformdirs.user_cache_dir("Bestimate", appauthor=False, opinion=False)
    return Path(home) / purpose


def shipped(name: str) -> Path:
    """The `addin`, `docs` or `workbooks` folder: inside the package in a wheel, at the root in a checkout."""
    in_wheel = PACKAGE / "shipped" / name
    return in_wheel if in_wheel.is_dir() else PACKAGE.parents[1] / name
