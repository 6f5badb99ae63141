"""The tables from which a case's books of liabilities were made, so that they can be made again with changes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

from bestimate.books.book import Book
from bestimate.inputs.case_tables import CaseTables, Content
from bestimate.inputs.lines import LINES
from bestimate.inputs.portfolio.reading import AssetReader
from bestimate.inputs.reading.cells import Grid
from bestimate.inputs.reading.columns import Column
from bestimate.inputs.reading.findings import Findings
from bestimate.inputs.reading.kept import KeptTable
from bestimate.inputs.reading.tables import Reader, Table
from bestimate.inputs.settings import Settings
from bestimate.inputs.sources import Source
from bestimate.inputs.table_library import TableLibrary
from bestimate.inputs.treaties import with_treaties
from bestimate.inputs.two_parts import with_shared_contracts

POLICY_TABLES = frozenset({"treaties", *(name for line in LINES for name in line.tables)})


@dataclass(frozen=True, eq=False, kw_only=True)
class PolicyData:
    tables: Mapping[str, KeptTable]
    life_tables: TableLibrary
    assets: AssetReader
    """For what the units of unit-linked contracts hold."""
    absent: frozenset[str]
    """The tables that the case does not have."""

    def books(self, settings: Settings) -> list[Book]:
        """A euro fund comes without its assets. A treaty on a book that is not there is left out."""
        findings = Findings()
        tables = _KeptTables(Source({}), {}, settings, _KeptReader(findings, tables=self.tables), data=self)
        liabilities = [book for line in LINES for book in line.read(tables) if book]
        findings.raise_problems()
        liabilities = with_shared_contracts(liabilities, findings)
        return tables.read("treaties", partial(with_treaties, books=liabilities, rules=settings.rules)) or liabilities


@dataclass(frozen=True)
class _KeptReader(Reader):
    tables: Mapping[str, KeptTable] = field(default_factory=dict)

    def read(
        self, grid: Grid, columns: Sequence[Column], positional: bool = False, may_be_empty: bool = False
    ) -> Table:
        return self.tables[grid.name].as_table(columns, self.findings)


@dataclass(kw_only=True)
class _KeptTables(CaseTables):
    data: PolicyData

    def __post_init__(self) -> None:
        self.life_tables = self.data.life_tables
        self.assets = self.data.assets

    def has(self, name: str) -> bool:
        return name not in self.data.absent

    def read(self, name: str, parse: Callable[[Grid, Reader], Content]) -> Content | None:
        has_rows = name in self.data.tables and len(self.data.tables[name])
        return parse(Grid.of(name, ()), self.reader) if has_rows else None
