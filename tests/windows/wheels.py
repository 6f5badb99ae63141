"""Windows wheels, fetched with pip once and kept in the user's cache."""

import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from platformdirs import user_cache_path

CACHE = user_cache_path("bestimate-tests")
FOR_WINDOWS = ("--platform", "win_amd64", "--python-version", "3.11", "--only-binary", ":all:")


def download(arguments: Sequence[str]) -> Path:
    """The folder of wheels, completed with whatever these pip arguments need."""
    folder = CACHE / "wheels"
    folder.mkdir(parents=True, exist_ok=True)
    pip("download", "--dest", str(folder), *arguments)
    return folder


def wheel(name: str, version: str) -> Path:
    """One wheel, without its dependencies."""
    pattern = f"{name}-{version}-*.whl"
    return next((CACHE / "wheels").glob(pattern), None) or next(
        download(["--no-deps", f"{name}=={version}"]).glob(pattern)
    )


def pip(command: str, *arguments: str) -> None:
    """Run a pip command on behalf of 64-bit Windows."""
    line = [sys.executable, "-m", "pip", command, "--quiet", "--disable-pip-version-check", *FOR_WINDOWS, *arguments]
    done = subprocess.run(line, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"pip {command} failed:\n{done.stderr}")
