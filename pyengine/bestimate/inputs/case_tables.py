"""The tables of one case, as the reader of a line of business sees them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TypeVar

from bestimate.books.book import Book
from bestimate.books.pooled_annuities import PooledAnnuities
from bestimate.errors import InputError
from bestimate.inputs.eiopa import Release, open_release
from bestimate.inputs.lapses import LapseLaws, read_lapse_laws
from bestimate.inputs.portfolio.components import read_components
from bestimate.inputs.portfolio.foreign_curves import CurveLibrary, read_foreign_curves
from bestimate.inputs.portfolio.look_through import FundLibrary
from bestimate.inputs.portfolio.reading import AssetReader
from bestimate.inputs.portfolio.shocked_values import ShockedValues, read_shocked_values
from bestimate.inputs.reading.cells import Grid
from bestimate.inputs.reading.columns import Column, Vocabulary
from bestimate.inputs.reading.headers import find_header
from bestimate.inputs.reading.layout import top_rows
from bestimate.inputs.reading.tables import Reader
from bestimate.inputs.settings import Settings
from bestimate.inputs.sources import Source
from bestimate.inputs.table_library import TableLibrary
from bestimate.inputs.tpt.funds import TptFile

Content = TypeVar("Content")


@dataclass(frozen=True)
class TableFormat:
    aliases: tuple[str, ...]
    """The other names that its sheet or file may have."""
    columns: tuple[Column, ...]
    help: str
    other_names: tuple[str, ...] = ()
    """Names that a sheet of release 1.0 may have had for other ends. They count only over this table's headings."""

    def heads(self, grid: Grid) -> bool:
        vocabulary = Vocabulary(self.columns)
        header = find_header(top_rows(grid.rows()), vocabulary)
        return len(set(filter(None, map(vocabulary.meaning_of, header.headings)))) > 2


@dataclass
class CaseTables:
    source: Source
    formats: Mapping[str, TableFormat]
    settings: Settings
    reader: Reader
    absent: list[str] = field(default_factory=list)
    """The tables that were looked for and not found."""
    fund_annuities: dict[str, PooledAnnuities] = field(default_factory=dict)
    """By euro fund, the with-profits annuities that the annuities table leaves for the savings to take."""

    @cached_property
    def life_tables(self) -> TableLibrary:
        return TableLibrary(self.source, self.reader)

    @cached_property
    def lapse_laws(self) -> LapseLaws:
        return self.read("lapses", read_lapse_laws) or {}

    @cached_property
    def release(self) -> Release | None:
        eiopa_file = self.settings.curve.eiopa_file
        return open_release(self.linked_file(eiopa_file)) if eiopa_file else None

    @cached_property
    def assets(self) -> AssetReader:
        """With the tables that go with the assets, which the units of unit-linked contracts use too."""
        settings = self.settings
        stated_curves = self.read("foreign_curves", read_foreign_curves) or {}
        curves = CurveLibrary(settings.currency.upper(), stated_curves, self.release)
        shocked = self.read("shocked_values", read_shocked_values) or ShockedValues()
        components = self.read(
            "components", lambda grid, reader: read_components(grid, settings, reader, curves, shocked)
        )
        funds = FundLibrary(self.reader.findings, self._tpt_file, components or {}, self._tpt_files_in_folder())
        return AssetReader(settings=settings, reader=self.reader, curves=curves, shocked_values=shocked, funds=funds)

    def has(self, name: str) -> bool:
        return self.source.grid(name, self.formats[name].aliases) is not None

    def linked_file(self, written: str) -> Path:
        return self.source.remember(self.source.resolve(written))

    def _tpt_file(self, written: str) -> TptFile:
        return TptFile.at(self.linked_file(written), self.reader, self.settings.expected_inflation)

    def _tpt_files_in_folder(self) -> list[TptFile]:
        folder = self.settings.reading.tpt_folder
        try:
            return [self._tpt_file(str(path.absolute())) for path in self.source.files_in(folder)] if folder else []
        except InputError as error:
            self.reader.findings.refuse("settings", None, "tpt_folder", str(error))
            return []

    def read(self, name: str, parse: Callable[[Grid, Reader], Content]) -> Content | None:
        """None if the table is absent, or if it has problems, which then join the reader's findings."""
        table = self.formats[name]
        try:
            grid = None if name in table.other_names else self.source.grid(name, table.aliases)
            grid = grid or self.source.grid_if(name, table.other_names, table.heads)
            if grid is not None:
                return parse(grid, self.reader)
            self.absent.append(name)
        except InputError as error:
            self.reader.findings.absorb(error)
        return None


@dataclass(frozen=True)
class Line:
    """A line of business: its tables, the main one first, and how they become books."""

    tables: Mapping[str, TableFormat]
    read: Callable[[CaseTables], Sequence[Book | None]]
