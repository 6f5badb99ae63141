"""Give an unpacked embeddable Python its packages, as the installer does."""

import importlib.metadata
import shutil
import tempfile
from collections.abc import Iterable
from pathlib import Path

from tests.windows import wheels

# pip judges environment markers by the host, so it never asks for these on Linux.
WINDOWS_ONLY = ("pywin32", "colorama", "msvc-runtime")


def stage(home: Path, requirements: Iterable[str]) -> None:
    """Install xlwings and the requirements (names, or paths of wheels) under `home`, and let Python find them."""
    site_packages = home / "Lib" / "site-packages"
    with tempfile.TemporaryDirectory() as scratch:
        constraints = Path(scratch, "constraints.txt")
        constraints.write_text(_host_versions(), encoding="utf-8")
        wheels.install(site_packages, ["--constraint", str(constraints), "xlwings", *WINDOWS_ONLY, *requirements])
    _move_dlls(site_packages, home)
    shutil.rmtree(site_packages / "xlwings" / "pro")
    _enable_site(home / "python311._pth")


def _host_versions() -> str:
    """Pin every package to the version that the other tests run with, so that results can be compared."""
    versions = {package.name: package.version for package in importlib.metadata.distributions()}
    return "".join(f"{name}=={version}\n" for name, version in versions.items() if name != "bestimate")


def _move_dlls(site_packages: Path, home: Path) -> None:
    """Wheel data meant for the Python home lands in pip's target instead; vcruntime140.dll is under Scripts only."""
    for dll in [*site_packages.glob("*.dll"), *site_packages.glob("Scripts/*.dll")]:
        dll.replace(home / dll.name)


def _enable_site(path_file: Path) -> None:
    """pywin32 finds its modules and DLLs through a .pth file, which only `site` reads."""
    path_file.write_bytes(path_file.read_bytes().replace(b"#import site", b"Lib\\site-packages\r\nimport site"))
