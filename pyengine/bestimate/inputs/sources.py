"""Where the tables of a case are: the sheets of a workbook, the files of a folder, or tables held in memory."""

import hashlib
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from bestimate.errors import InputError
from bestimate.inputs.eiopa import is_release
from bestimate.inputs.links import Link
from bestimate.inputs.reading.cells import Grid, Row, label, nearest
from bestimate.inputs.reading.files import (
    TEXT_SUFFIXES,
    WORKBOOK_SUFFIXES,
    WorkbookFile,
    file_bytes,
    file_grid,
    reading,
)
from bestimate.inputs.reading.filters import filtered
from bestimate.inputs.reading.findings import Findings

_PROSE = ("start", "dashboard", "results", "readme", "lisezmoi", "notes")

HeldTables = Mapping[str, Sequence[Row] | Path]
"""By name, the rows of each table or its file."""
Opener = Callable[[str], Grid]
"""Takes the name that the grid is to have."""


class Source:
    """Finds tables by name, and remembers the SHA-256 of every file that it reads."""

    def __init__(self, case: Path | HeldTables, base: Path | None = None) -> None:
        self.path = case if isinstance(case, Path) else None
        self.name = self.path.name if self.path else "the case"
        self._is_folder = bool(self.path and self.path.is_dir())
        self.base = base or (Path() if self.path is None else self.path if self._is_folder else self.path.parent)
        """Relative paths in the case start here."""
        self.hashes: dict[str, str] = {}
        self.files: list[Path] = []
        self._first_by_name: dict[str, Path] = {}
        self.is_eiopas = False
        self._unread: dict[str, Opener] = {}
        self._links: dict[str, Opener] = {}
        self._own = self._entries_of(case) if isinstance(case, Path) else self._held(case)
        self._unread = dict(self._own)

    def _entries_of(self, path: Path) -> dict[str, Opener]:
        if path.suffix.lower() == ".zip":
            self.is_eiopas = True
            return {}
        if path.is_dir():
            return {file.name: partial(self.file, file) for file in _table_files(path)}
        if path.suffix.lower() in WORKBOOK_SUFFIXES:
            book = WorkbookFile(file_bytes(self.remember(path)), path.name)
            self.is_eiopas = is_release(book)
            return {} if self.is_eiopas else {sheet: partial(book.grid, sheet) for sheet in book.sheet_names}
        if path.exists():
            raise InputError(
                f"{path} is not a case; give a workbook ({', '.join(WORKBOOK_SUFFIXES)}) or a folder of CSV files"
            )
        raise InputError(f"{path} does not exist")

    def _held(self, tables: HeldTables) -> dict[str, Opener]:
        def opened(key: str, name: str) -> Grid:
            table = tables[key]
            if isinstance(table, Path):
                return self.file(table, name)
            digest = hashlib.sha256()
            for row in table:
                digest.update(repr(tuple(row)).encode())
            self.hashes[key] = digest.hexdigest()
            return replace(Grid.of(name, table), percent_cells=frozenset)

        return {key: partial(opened, key) for key in tables}

    def remember(self, path: Path) -> Path:
        is_namesake = self._first_by_name.setdefault(path.name, path) != path
        with reading(path.name), path.open("rb") as file:
            self.hashes[str(path) if is_namesake else path.name] = hashlib.file_digest(file, "sha256").hexdigest()
        self.files.append(path)
        if self._is_in_folder(path):
            self._unread.pop(path.name, None)
        return path

    def _is_in_folder(self, path: Path) -> bool:
        return self._is_folder and self.path is not None and path.resolve().parent == self.path.resolve()

    def files_in(self, folder: str) -> list[Path]:
        """Those of the folder that could hold a table."""
        path = self.resolve(folder)
        if not path.is_dir():
            raise InputError(f'"{folder}" is not a folder')
        return _table_files(path)

    def file(self, path: Path, name: str, sheet: str | None = None) -> Grid:
        return file_grid(self.remember(path), name, sheet)

    def resolve(self, written: str) -> Path:
        """A path from the case, which may have been typed on another system."""
        return self.base / Path(written.strip('"').replace("\\", os.sep)).expanduser()

    def link(self, links: Sequence[Link], findings: Findings) -> None:
        """Make those files tables of the case. A sheet or a file of its own that is among them is read only so."""
        openers = [self._opener(link) for link in links]
        for entry in list(map(self._entry_of, links)):
            self._own.pop(entry, None)
            self._unread.pop(entry, None)
        for table in dict.fromkeys(link.table for link in links):
            if self._named(table):
                raise InputError(f"files: the case has a {table} table of its own as well; list it too, or keep one")
            to_stack = [(link, opener) for link, opener in zip(links, openers, strict=True) if link.table == table]
            self._links[table] = partial(_stacked, to_stack, findings)

    def _opener(self, link: Link) -> Opener:
        if link.file:
            return partial(self.file, self.resolve(link.file), sheet=link.sheet)
        if entry := self._entry_of(link):
            return self._own[entry]
        raise InputError(f'files: the case has no sheet "{link.sheet}"')

    def _entry_of(self, link: Link) -> str:
        """The case's own sheet or file that the link names, or nothing."""
        if not link.file:
            return next(iter(self._named(link.sheet or "")), "")
        path = self.resolve(link.file)
        return path.name if self._is_in_folder(path) else ""

    def _stem(self, entry: str) -> str:
        return Path(entry).stem if self._is_folder else entry

    def grid(self, name: str, aliases: tuple[str, ...] = ()) -> Grid | None:
        found = self._named(name, *aliases)
        if len(found) + (name in self._links) > 1:
            rivals = [*found, *["the files table's row"] * (name in self._links)]
            raise InputError(f"{' and '.join(rivals)} could each be the {name} table; keep one")
        if name in self._links:
            return self._links[name](name)
        if not found:
            return None
        self._unread.pop(found[0], None)
        return self._own[found[0]](name)

    def grid_if(self, name: str, words: tuple[str, ...], is_that_table: Callable[[Grid], bool]) -> Grid | None:
        """For a sheet whose name a user may have given to something else."""
        if name in self._links:
            return self._links[name](name)
        for entry in self._named(*words):
            try:
                grid = self._own[entry](name)
                is_found = is_that_table(grid)
            except InputError:
                is_found = False
            if is_found:
                self._unread.pop(entry, None)
                return grid
            self._unread[entry] = self._own[entry]
        return None

    def _named(self, *names: str) -> list[str]:
        wanted = set(map(label, names))
        return [entry for entry in self._own if label(self._stem(entry)) in wanted]

    def report_unread(self, names: Mapping[str, tuple[str, ...]], absent: Sequence[str], findings: Findings) -> None:
        """Names what was left out. A near miss of an absent table is a problem, since a whole book could be lost."""
        words = {word: name for name, aliases in names.items() for word in (name, *aliases)}
        missed = {word: name for word, name in words.items() if name in absent}
        others = []
        for entry in (entry for entry in self._unread if label(self._stem(entry)) not in _PROSE):
            stem = self._stem(entry)
            named = [name for word, name in words.items() if len(word) > 4 and label(word) in label(stem)]
            if near := nearest(stem, missed, cutoff=0.85):
                text = f"it looks like the {missed[near]} table; give it that name, or a very different one"
                findings.refuse(entry, None, None, text)
            elif named:
                findings.warn(
                    entry,
                    f"it was not read, though its name is like {named[0]}. If it is part of that table, list "
                    "it in the files table; if not, give it another name.",
                )
            elif self.path is None:
                findings.warn(entry, f"it was not read, as it is none of the tables {', '.join(names)}.")
            else:
                others.append(entry)
        if others:
            findings.note(f"Not read, as they are not tables of a case: {', '.join(sorted(others))}.")


def _table_files(folder: Path) -> list[Path]:
    files = (file for file in sorted(folder.iterdir()) if not file.name.startswith((".", "~$")))
    return [file for file in files if file.suffix.lower() in TEXT_SUFFIXES + WORKBOOK_SUFFIXES]


def _stacked(links: Sequence[tuple[Link, Opener]], findings: Findings, name: str) -> Grid:
    grids = []
    for link, opener in links:
        file = "#".join(filter(None, (link.file, link.sheet)))
        grid = replace(opener(name), file=file, shown_as=f"{name} ({file})" if len(links) > 1 else "")
        grids.append(filtered(grid, link.where, findings))
    _warn_of_shared_rows(links, findings, name)
    return replace(grids[0], stacked=tuple(grids[1:]))


def _warn_of_shared_rows(links: Sequence[tuple[Link, Opener]], findings: Findings, name: str) -> None:
    whole = {(link.file, link.sheet) for link, _ in links if not link.where}
    for file, sheet in whole & {(link.file, link.sheet) for link, _ in links if link.where}:
        findings.warn(
            "files", f"{file or sheet} is in {name} both whole and with a where, so some rows count twice. Keep one."
        )
