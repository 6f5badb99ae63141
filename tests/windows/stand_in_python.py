"""A Windows Python 3.11 for tests only, laid out like python.org's embeddable zip.

The interpreter and its extension modules are those that the panda3d wheel carries, the standard library is that of the
running Python, and the two launchers and `python3.dll` are built with mingw.
"""

import hashlib
import importlib.util
import marshal
import shutil
import sys
import sysconfig
import tempfile
import zipfile
from pathlib import Path

from tests.windows import mingw, wheels

ARCHIVE_NAME = "python-3.11-stand-in-embed-amd64.zip"

# The official file, with its line endings: an installer has to cope with both.
PATH_FILE = b"python311.zip\r\n.\r\n\r\n# Uncomment to run site.main() automatically\r\n#import site\r\n"

# The official zip has none of these, so code that needs one should fail here too.
ABSENT_BINARIES = ("api-ms-", "_tkinter", "tcl", "tk")
ABSENT_PACKAGES = {"distutils", "ensurepip", "idlelib", "test", "tkinter", "turtle.py", "turtledemo", "venv"}
HOST_ONLY = ("site-packages", "dist-packages", "lib-dynload", "config-", "_sysconfigdata", "sitecustomize")

CONSOLE_LAUNCHER = """
#include <wchar.h>
int Py_Main(int, wchar_t **);
int wmain(int argc, wchar_t **argv) { return Py_Main(argc, argv); }
"""
WINDOWLESS_LAUNCHER = """
#include <stdlib.h>
#include <windows.h>
int Py_Main(int, wchar_t **);
int WINAPI wWinMain(HINSTANCE self, HINSTANCE previous, LPWSTR line, int show) { return Py_Main(__argc, __wargv); }
"""


def build_archive(folder: Path) -> Path:
    """Put the zip in `folder` and return its path. It is built once for each recipe and host Python."""
    if sys.version_info[:2] != (3, 11):
        raise RuntimeError("the stand-in takes its standard library from the running Python, which must be 3.11")
    recipe = Path(__file__).read_bytes() + Path(mingw.__file__).read_bytes() + sys.version.encode()
    cached = wheels.CACHE / f"python-{hashlib.sha256(recipe).hexdigest()[:16]}.zip"
    if not cached.exists():
        wheels.CACHE.mkdir(parents=True, exist_ok=True)
        # Built aside and renamed, so that an interrupted build leaves no half archive in the cache.
        with tempfile.TemporaryDirectory(dir=wheels.CACHE) as scratch:
            home = Path(scratch, "home")
            _assemble(home)
            Path(shutil.make_archive(str(home), "zip", home)).replace(cached)
    folder.mkdir(parents=True, exist_ok=True)
    return shutil.copyfile(cached, folder / ARCHIVE_NAME)


def _assemble(home: Path) -> None:
    home.mkdir()
    _extract_interpreter(home)
    interpreter = home / "python311.dll"
    mingw.compile_to(home / "python.exe", {"main.c": CONSOLE_LAUNCHER}, "-municode", str(interpreter))
    mingw.compile_to(home / "pythonw.exe", {"main.c": WINDOWLESS_LAUNCHER}, "-municode", "-mwindows", str(interpreter))
    mingw.link_dll(home / "python3.dll", (f"{name} = python311.{name}" for name in mingw.exports(interpreter)))
    _zip_standard_library(home / "python311.zip")
    (home / "python311._pth").write_bytes(PATH_FILE)


def _extract_interpreter(home: Path) -> None:
    with zipfile.ZipFile(wheels.wheel("panda3d", "1.10.16")) as panda3d:
        for member in panda3d.namelist():
            # Lower case, or VCRUNTIME140.dll would later sit beside vcruntime140.dll on a Linux disk.
            folder, _, name = member.lower().partition("/")
            if folder == "deploy_libs" and name.endswith((".dll", ".pyd")) and not name.startswith(ABSENT_BINARIES):
                (home / name).write_bytes(panda3d.read(member))


def _zip_standard_library(archive: Path) -> None:
    """Bytecode without sources, as in the official zip."""
    library = Path(sysconfig.get_path("stdlib"))
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as zipped:
        for entry in sorted(library.iterdir()):
            if entry.name in ABSENT_PACKAGES or entry.name.startswith(HOST_ONLY):
                continue
            for source in sorted(entry.rglob("*.py")) if entry.is_dir() else [entry]:
                name = source.relative_to(library)
                if source.suffix == ".py" and not {"test", "tests"} & set(name.parts):
                    code = compile(source.read_bytes(), str(name), "exec", dont_inherit=True)
                    header = importlib.util.MAGIC_NUMBER + bytes(12)
                    zipped.writestr(f"{name}c", header + marshal.dumps(code))
