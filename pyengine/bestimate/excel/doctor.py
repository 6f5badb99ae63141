"""Checks each link from the spreadsheet to the kernels, and names the cure for one that is broken."""

import importlib
import platform
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import xlsxwriter

from bestimate import __version__
from bestimate.catalogue import TEMPLATES
from bestimate.excel.calling import call
from bestimate.excel.diagnosis import Diagnosis
from bestimate.excel.libreoffice import profile
from bestimate.excel.libreoffice.recalc import recalculate
from bestimate.folders import user_folder
from bestimate.log import log_file
from bestimate.simulation.compiled import CACHE_FOLDER

_REINSTALL = "install Bestimate again"
_LIBRARIES = ("numpy", "scipy.optimize", "numba", "python_calamine", "xlsxwriter")
_PUBLISHED_RATE = 51.04  # SPAC Actuaires: a year per 1,000, for a man of 65 born in 1960, on TGH05 at 1.75%
_LEAST_FREE_BYTES = 200e6


def examine(through_hosts: bool = True) -> Iterator[Diagnosis]:
    """`through_hosts` also starts the COM server and LibreOffice."""
    yield Diagnosis("ok", "Python", f"Bestimate {__version__} on Python {platform.python_version()}, {sys.executable}")
    yield _tried("Libraries", _libraries, _REINSTALL + "; if that fails too, ask IT whether AppLocker blocks its DLLs")
    yield _tried("Templates", _templates, _REINSTALL)
    yield _cache()
    yield _tried("Kernels", _kernels, f"delete {user_folder('kernels')} and try again")
    yield _tried("Disk", _disk, "free some space; a run needs room for a copy of its workbook")
    if sys.platform == "win32":
        from bestimate.excel.windows.diagnosis import examine_excel

        yield from examine_excel(through_hosts)
    if through_hosts:
        yield from _libreoffice()
    yield Diagnosis("ok", "Log", str(log_file()))


def _tried(link: str, check: Callable[[], str], cure: str) -> Diagnosis:
    try:
        return Diagnosis("ok", link, check())
    except Exception as error:
        return Diagnosis("FAILED", link, str(error), cure)


def _libraries() -> str:
    for name in _LIBRARIES:
        importlib.import_module(name)
    return ", ".join(_LIBRARIES)


def _templates() -> str:
    return f"{sum(bool(template.path.read_bytes()) for template in TEMPLATES.values())} workbooks"


def _cache() -> Diagnosis:
    if CACHE_FOLDER.is_relative_to(user_folder("kernels")):
        return Diagnosis("ok", "Cache", str(CACHE_FOLDER))
    detail = f"{user_folder('kernels')} cannot be written, so the kernels compile again at each start"
    return Diagnosis("warning", "Cache", detail, "set BESTIMATE_HOME to a folder of your own")


def _kernels() -> str:
    rate = round(1000 / call("S2_ANNUITY", "TGH05", 65, 0.0175, 1960), 2)
    if rate != _PUBLISHED_RATE:
        raise ArithmeticError(f"an annuity rate comes out as {rate}, and {_PUBLISHED_RATE} is published")
    return "a published annuity rate is reproduced"


def _disk() -> str:
    free = shutil.disk_usage(tempfile.gettempdir()).free
    if free < _LEAST_FREE_BYTES:
        raise OSError(f"only {free / 1e6:.0f} MB are free in {tempfile.gettempdir()}")
    return f"{free / 1e9:.1f} GB free for temporary files"


def _libreoffice() -> Iterator[Diagnosis]:
    if profile.find_soffice() is None:
        if sys.platform != "win32":
            yield Diagnosis(
                "warning", "LibreOffice", "not found, so only the command line works", "install LibreOffice Calc"
            )
        return
    yield _tried("LibreOffice", _formula_in_libreoffice, "install LibreOffice's Python scripting")
    if profile.is_current(profile.default_profile()):
        yield Diagnosis("ok", "LibreOffice profile", str(profile.default_profile()))
    else:
        cure = "bestimate addin install --host libreoffice"
        yield Diagnosis("warning", "LibreOffice profile", "it lacks the formulas, or has older ones", cure)


def _formula_in_libreoffice() -> str:
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "doctor.xlsx"
        with xlsxwriter.Workbook(path) as book:
            book.add_worksheet().write_formula("A1", "=ROUND(S2_PV(0.25,1,100),9)")
        (formula,) = recalculate(path).formulas
    if formula.values != [[80]]:
        raise ArithmeticError(f"a formula gave {formula.error or formula.values}, not 80")
    return "a formula reaches the engine"
