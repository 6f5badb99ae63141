"""Improvement scales: a column of yearly rates by age, or a matrix of ages and calendar years."""

import numpy as np

from bestimate.errors import InputError
from bestimate.inputs.life_table_columns import AGE
from bestimate.inputs.reading.cells import Grid, as_text, filled_cells
from bestimate.inputs.reading.columns import Column
from bestimate.inputs.reading.findings import Findings
from bestimate.inputs.reading.numbers import FRACTIONS, Number
from bestimate.inputs.reading.tables import Reader
from bestimate.mortality.select import ImprovementScale

IMPROVEMENT = Number(-0.2, 0.2, units=FRACTIONS)
_RATE = Column("rate", IMPROVEMENT, ("improvement", "amélioration", "taux"), required=True)


def read_improvement_scale(grid: Grid, outer: Reader) -> ImprovementScale:
    """Raises all of its problems at once."""
    reader = Reader(Findings(notes=outer.findings.notes), outer.conventions)
    rows = [list(row) for row in grid.rows()]
    header = next((row for row in rows if len(filled_cells(row)) > 1), [])
    years = [text for text in map(as_text, header) if text.isdecimal() and len(text) == 4]
    if years:
        header[list(map(as_text, header)).index(years[0]) - 1] = "age"
        table = reader.read(grid.with_rows(rows), (AGE, *(Column(year, IMPROVEMENT, required=True) for year in years)))
    else:
        table = reader.read(grid, (AGE, _RATE), positional=True)
    if table.sound.all():
        table.refuse(np.diff(table["age"], prepend=table["age"][0] - 1) != 1, "age", "does not follow the age above it")
    reader.findings.raise_problems()
    if (np.diff(list(map(int, years))) != 1).any():
        raise InputError(f"{grid.name}: its years must follow one another")
    rates = np.column_stack([table[column] for column in years or ["rate"]])
    return ImprovementScale(rates, int(table["age"][0]), int(years[0]) if years else 0)
