"""Where the tables of a case are: the sheets of a workbook, or the files of a folder."""

import hashlib
import os
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from bestimate.errors import InputError
from bestimate.inputs.eiopa import is_release
from bestimate.inputs.reading.cells import Grid, label, nearest
from bestimate.inputs.reading.files import (
    TEXT_SUFFIXES,
    WORKBOOK_SUFFIXES,
    WorkbookFile,
    file_bytes,
    file_grid,
    reading,
)
from bestimate.inputs.reading.findings import Findings

_PROSE = ("start", "results", "readme", "lisezmoi", "notes")


class Source:
    """Finds tables by name, and remembers the SHA-256 of every file that it reads."""

    def __init__(self, path: Path, base: Path | None = None) -> None:
        self.path = path
        self.base = base or (path if path.is_dir() else path.parent)
        """Relative paths in the case start here."""
        self.hashes: dict[str, str] = {}
        self.files: list[Path] = []
        self._unread: dict[str, Callable[[str], Grid]] = {}
        self.is_eiopas = path.suffix.lower() == ".zip"
        if self.is_eiopas:
            pass
        elif path.is_dir():
            for file in sorted(path.iterdir()):
                if file.suffix.lower() in TEXT_SUFFIXES + WORKBOOK_SUFFIXES and not file.name.startswith((".", "~$")):
                    self._unread[file.name] = partial(self.file, file)
        elif path.suffix.lower() in WORKBOOK_SUFFIXES:
            book = WorkbookFile(file_bytes(self.remember(path)), path.name)
            self.is_eiopas = is_release(book)
            self._unread = {} if self.is_eiopas else {sheet: partial(book.grid, sheet) for sheet in book.sheet_names}
        elif path.exists():
            raise InputError(
                f"{path} is not a case; give a workbook ({', '.join(WORKBOOK_SUFFIXES)}) or a folder of CSV files"
            )
        else:
            raise InputError(f"{path} does not exist")
        self._all = dict(self._unread)

    def remember(self, path: Path) -> Path:
        with reading(path.name), path.open("rb") as file:
            self.hashes[path.name] = hashlib.file_digest(file, "sha256").hexdigest()
        self.files.append(path)
        self._unread.pop(path.name, None)
        return path

    def file(self, path: Path, name: str, sheet: str | None = None) -> Grid:
        return file_grid(self.remember(path), name, sheet)

    def resolve(self, written: str) -> Path:
        """A path from the case, which may have been typed on another system."""
        return self.base / Path(written.strip('"').replace("\\", os.sep)).expanduser()

    def link(self, table: str, written: str, sheet: str | None) -> None:
        """Make a file elsewhere one of the case's tables."""
        if any(label(self._stem(entry)) == label(table) for entry in self._all):
            raise InputError(f"files: the case has a {table} table of its own as well; keep one")
        self._all[f"{table}.linked" if self.path.is_dir() else table] = partial(
            self.file, self.resolve(written), sheet=sheet
        )

    def _stem(self, entry: str) -> str:
        return Path(entry).stem if self.path.is_dir() else entry

    def grid(self, name: str, aliases: tuple[str, ...] = ()) -> Grid | None:
        wanted = {label(word) for word in (name, *aliases)}
        found = [entry for entry in self._all if label(self._stem(entry)) in wanted]
        if len(found) > 1:
            raise InputError(f"{' and '.join(found)} could each be the {name} table; keep one")
        if not found:
            return None
        self._unread.pop(found[0], None)
        return self._all[found[0]](name)

    def report_unread(self, absent: Mapping[str, tuple[str, ...]], findings: Findings) -> None:
        """Names what was left out. A near miss of an absent table is a problem, since a whole book could be lost."""
        words = {word: name for name, aliases in absent.items() for word in (name, *aliases)}
        unread = [entry for entry in self._unread if label(self._stem(entry)) not in _PROSE]
        for entry in unread:
            if near := nearest(self._stem(entry), words, cutoff=0.85):
                findings.refuse(
                    entry,
                    None,
                    None,
                    f"it looks like the {words[near]} table; give it that name, or a very different one",
                )
        if unread:
            findings.note(f"Not read, as they are not tables of a case: {', '.join(unread)}.")
