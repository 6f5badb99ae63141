"""Compile small Windows binaries, and read their import and export tables, with mingw-w64."""

import re
import subprocess
import tempfile
from collections.abc import Iterable
from pathlib import Path

COMPILER = "x86_64-w64-mingw32-gcc"
OBJDUMP = "x86_64-w64-mingw32-objdump"


def compile_to(output: Path, sources: dict[str, str], *options: str) -> None:
    """Compile and link source texts, given by file name."""
    with tempfile.TemporaryDirectory() as scratch:
        for name, text in sources.items():
            Path(scratch, name).write_text(text, encoding="ascii")
        command = [COMPILER, "-O2", "-s", "-Wl,--no-insert-timestamp", "-o", output.resolve(), *sources, *options]
        subprocess.run(command, cwd=scratch, check=True)


def link_dll(output: Path, entries: Iterable[str], source: str = "") -> None:
    """Link a DLL from the lines of an EXPORTS section; `name = other.name` forwards to `other.dll`."""
    definition = "\n".join(["EXPORTS", *entries, ""])
    compile_to(output, {"exports.def": definition, "source.c": source}, "-shared", "-static-libgcc")


def exports(binary: Path) -> list[str]:
    """The names that a DLL exports."""
    table = _headers(binary).partition("[Ordinal/Name Pointer] Table")[2].partition("\n\n")[0]
    return re.findall(r"^\t\[.* (\S+)$", table, re.MULTILINE)


def imports(binary: Path) -> dict[str, set[str]]:
    """The names that a binary imports, by DLL name in lower case."""
    found: dict[str, set[str]] = {}
    for dll, table in re.findall(r"DLL Name: (\S+)\n.*\n((?:\t.+\n)*)", _headers(binary)):
        found.setdefault(dll.lower(), set()).update(re.findall(r"\s([A-Za-z_]\w*)$", table, re.MULTILINE))
    return found


def _headers(binary: Path) -> str:
    return subprocess.run([OBJDUMP, "-p", binary], capture_output=True, text=True, check=True).stdout
