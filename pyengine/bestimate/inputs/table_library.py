"""The life tables that a case can name: built in, on a sheet, in a file, or made from others."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from bestimate.errors import InputError
from bestimate.inputs import quantities as q
from bestimate.inputs.improvement_scales import IMPROVEMENT, read_improvement_scale
from bestimate.inputs.life_table_columns import picked
from bestimate.inputs.life_tables import CALENDAR, GENERATION, MAKEHAM, life_table_grid, read_life_table
from bestimate.inputs.links import STATUS_COLUMN, WHERE_COLUMN, warn_of_guesses
from bestimate.inputs.reading.cells import Grid
from bestimate.inputs.reading.columns import Column
from bestimate.inputs.reading.files import file_grid
from bestimate.inputs.reading.filters import filtered
from bestimate.inputs.reading.kinds import TEXT, Choice
from bestimate.inputs.reading.numbers import Number, is_number
from bestimate.inputs.reading.tables import Reader, Table
from bestimate.inputs.select_layouts import AT_SELECTION, ATTAINED
from bestimate.inputs.sources import Source
from bestimate.inputs.xtbml import xtbml_grid
from bestimate.mortality.french import built_in_table, is_built_in
from bestimate.mortality.laws import experience_table, makeham_table
from bestimate.mortality.select import ImprovementScale, improved
from bestimate.mortality.table import LifeTable, Makeham, blend

AGE_SHIFT = Number(-40, 40, whole=True)
AXIS = Choice(
    {
        GENERATION: ("birth year",),
        CALENDAR: ("calendar", "année civile"),
        ATTAINED: ("âge atteint",),
        AT_SELECTION: ("issue age", "entry age"),
    }
)
LIBRARY_COLUMNS = (
    Column("name", TEXT, ("nom",), required=True, help="What settings and the table column call it"),
    Column(
        "base",
        TEXT,
        ("source",),
        help="A built-in table, a sheet of the case, an earlier row, or a file as path or path#sheet",
    ),
    WHERE_COLUMN,
    Column("pick", TEXT, help="The heading of the figures, in a base that has several, such as one for each sex"),
    Column(
        "axis",
        AXIS,
        help="For a matrix that does not say: generation or calendar-year; for a select table, attained-age or "
        "age-at-selection",
    ),
    *(
        Column(name, kind, help="In place of a base: the force of mortality is a + b c^age")
        for name, kind in MAKEHAM.items()
    ),
    Column("blend_with", TEXT, help="A second table"),
    Column("blend_share", q.SHARE, help="The share of that second table's survivors"),
    Column(
        "logit_slope", Number(0, 10, above=True), default=1.0, help="Of an experience table, from S2_EXPERIENCE_FIT"
    ),
    Column("logit_intercept", Number(-20, 20), default=0.0, help="The same"),
    Column("age_shift", AGE_SHIFT, ("décalage",), default=0, help="Years added to each age"),
    Column(
        "improvement",
        TEXT,
        ("amélioration",),
        help="The yearly fall in death rates: one rate, or a sheet or a file with a scale by age, or by age and year",
    ),
    Column("base_year", q.YEAR, help="With an improvement, the year of which the base has the death rates"),
    Column("multiplier", q.MULTIPLIER, ("coefficient",), default=1.0, help="Multiplies each death rate, last of all"),
    STATUS_COLUMN,
)


def _grid_of(name: str, source: Source | None) -> Grid | None:
    """None for a built-in table. A case's own sheet wins over one of the same name."""
    if source and (grid := source.grid(name)):
        return grid
    written, _, sheet = name.partition("#")
    if is_built_in(name) or not Path(written).suffix[1:].isalpha():
        return None
    path = source.remember(source.resolve(written)) if source else Path(written)
    return life_table_grid(path, Path(written).name + f"#{sheet}" * bool(sheet), sheet or None)


def table_by_name(name: str, reader: Reader) -> LifeTable:
    """For a formula: a built-in table, or a file."""
    grid = _grid_of(name, None)
    return read_life_table(grid, reader) if grid else built_in_table(name)


class TableLibrary:
    def __init__(self, source: Source, reader: Reader) -> None:
        self._source = source
        self._reader = reader
        self._found: dict[str, LifeTable] = {}
        self.read_from_files: set[str] = set()
        """The names by which the mapping may know them."""

    @property
    def in_use(self) -> Mapping[str, LifeTable]:
        return self._found

    def backed_by(self, other: "TableLibrary") -> "TableLibrary":
        """With the other's tables too, where their names are not taken."""
        both = TableLibrary(self._source, self._reader)
        both._found = other._found | self._found
        return both

    def find(self, name: str) -> LifeTable:
        if name.casefold() not in self._found:
            self._found[name.casefold()] = self._read(name, name)
        return self._found[name.casefold()]

    def _read(self, base: str, name: str, axis: str | None = None, where: str = "", pick: str = "") -> LifeTable:
        grid = _grid_of(base, self._source)
        if grid is None:
            if where or pick:
                raise InputError(f'where and pick apply to a sheet or a file, and "{base}" is neither')
            return built_in_table(base)
        self.read_from_files |= {grid.name, name}
        grid = filtered(replace(grid, other_name=name), where, self._reader.findings)
        return read_life_table(picked(grid, pick) if pick else grid, self._reader, axis)

    def define(self, grid: Grid) -> None:
        table = self._reader.read(grid, LIBRARY_COLUMNS, may_be_empty=True)
        folded = [name.casefold() for name in table["name"]]
        table.refuse(
            np.array([name in folded[:at] for at, name in enumerate(folded)], dtype=bool), "name", "is there twice"
        )
        by_law = np.sum([table.given(key) for key in MAKEHAM], axis=0)
        table.refuse(
            by_law != np.where(table.given("base"), 0, 3),
            "name",
            "needs either a base or all three of Makeham's parameters",
        )
        table.refuse(
            table.given("blend_with") != table.given("blend_share"),
            "name",
            "needs both blend_with and blend_share, or neither",
        )
        table.refuse(
            table.given("improvement") & ~table.given("base_year"), "base_year", "is blank, and an improvement needs it"
        )
        warn_of_guesses(table, table.sound)
        for at in np.flatnonzero(table.sound).tolist():
            name = table["name"][at]
            try:
                self._found[name.casefold()] = replace(self._made(table, at), name=name)
            except InputError as error:
                table.refuse_row(at, "base", str(error), quoting=False)
                # The run is refused already. This lets the other tables be checked, without a second complaint.
                self._found[name.casefold()] = makeham_table(Makeham(0.001, 1e-9, 1.01))

    def _made(self, table: Table, at: int) -> LifeTable:
        row = {column.name: table[column.name][at] for column in LIBRARY_COLUMNS}
        if row["base"]:
            earlier = None if row["where"] or row["pick"] else self._found.get(row["base"].casefold())
            made = earlier or self._read(row["base"], row["name"], row["axis"], row["where"], row["pick"])
        else:
            made = makeham_table(Makeham(*(row[key] for key in MAKEHAM)))
        if row["blend_with"]:
            made = blend(made, self.find(row["blend_with"]), 1 - row["blend_share"])
        if (row["logit_slope"], row["logit_intercept"]) != (1, 0):
            made = experience_table(made, row["logit_slope"], row["logit_intercept"])
        if row["age_shift"]:
            made = made.shifted(int(row["age_shift"]))
        if row["improvement"]:
            made = improved(made, self._scale(row["improvement"]), int(row["base_year"]))
        return made.scaled(row["multiplier"])

    def _scale(self, written: str) -> ImprovementScale:
        if is_number(written) or written.endswith("%"):
            return ImprovementScale(np.array([[IMPROVEMENT.read(written, "improvement", self._reader.conventions)]]))
        grid = self._source.grid(written)
        if grid is None:
            file, _, sheet = written.partition("#")
            path = self._source.remember(self._source.resolve(file))
            is_xtbml = path.suffix.lower() == ".xml"
            grid = (
                xtbml_grid(path, path.name, "an improvement scale")
                if is_xtbml
                else file_grid(path, path.name, sheet or None)
            )
        return read_improvement_scale(grid, self._reader)
