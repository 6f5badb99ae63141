"""Life tables."""

from typing import Annotated, Any

import numpy as np

from bestimate.arrays import Floats
from bestimate.errors import InputError
from bestimate.excel import ranges
from bestimate.excel.annuity_factors import lives_on
from bestimate.excel.registry import worksheet_function
from bestimate.inputs import quantities as q
from bestimate.inputs.life_tables import MAKEHAM
from bestimate.inputs.reading.cells import Grid, filled_cells
from bestimate.inputs.reading.columns import Column
from bestimate.inputs.reading.kinds import Choice
from bestimate.inputs.reading.numbers import FRACTIONS, Number
from bestimate.inputs.reading.tables import Table
from bestimate.inputs.table_library import AGE_SHIFT
from bestimate.mortality.laws import experience_table, fit_logits
from bestimate.mortality.lives import Lives, Mortality
from bestimate.mortality.table import AGES, LifeTable, blend

TableArgument = Annotated[
    LifeTable,
    ranges.life_table,
    "A built-in table such as TGH05, a range of lx or qx, or a file as path or path#sheet. On a select table, "
    "selection is today.",
]
Age = Annotated[float, q.TIME, "Exact age today."]
BirthYear = Annotated[int | None, q.YEAR, "Year of birth. Needed for a table by generation."]
Deaths = Annotated[str, q.DEATHS, "Within a year of age: uniform (default) or constant-force."]
Observations = Annotated[Grid, ranges.as_given, "Columns age and observed qx; optionally weight, then birth_year."]

_OBSERVED = (
    Column("age", Number(0, AGES - 2, whole=True), required=True),
    Column("qx", Number(0, 0.999, above=True, units=FRACTIONS), required=True),
    Column("weight", q.MONEY, ("poids", "exposure"), default=1.0),
    Column("birth_year", q.YEAR, ("generation",)),
)
_OBSERVATIONS = [[60, 0.008], [70, 0.02], [80, 0.06]]


def covered(table: LifeTable, ages: Any, birth_year: int | None, deaths: str = "uniform") -> tuple[Mortality, Lives]:
    mortality, lives = Mortality((table,), deaths == "constant-force"), lives_on(table, 0, ages, birth_year)
    for reason in mortality.uncovered(lives).values():
        raise InputError(reason)
    return mortality, lives


def _as_range(table: LifeTable) -> list[list[Any]]:
    """In a layout that any table argument reads back."""
    table.refuse_if_select("written as a range")
    header = (
        ["age", "lx"]
        if table.first_generation is None
        else ["generation", *range(table.first_generation, (table.last_generation or 0) + 1)]
    )
    ages = range(int(table.first_ages.min()), min(int(table.last_ages.max()) + 2, AGES - 1))
    return [header, *([age, *np.where(age >= table.first_ages, table.survivors[:, age], 0.0)] for age in ages)]


@worksheet_function("S2_SURVIVAL", "TGF05", 65, 20, 1960, one_result_for_each="years")
def survival(
    table: TableArgument,
    age: Age,
    years: Annotated[Floats, ranges.Vector(q.TIME), "Years ahead: one, or a row or column of them."],
    birth_year: BirthYear = None,
    deaths: Deaths = "uniform",
) -> Floats:
    """The probability of living so many more years, as a column."""
    mortality, lives = covered(table, age, birth_year, deaths)
    return mortality.survival(lives, years).ravel()


@worksheet_function("S2_DEATH_RATE", "TH00-02", 65, one_result_for_each="ages")
def death_rate(
    table: TableArgument,
    ages: Annotated[Floats, ranges.Vector(q.TIME), "Exact ages: one, or a row or column of them."],
    birth_year: BirthYear = None,
    deaths: Deaths = "uniform",
) -> Floats:
    """The probability of dying within a year, as a column."""
    mortality, lives = covered(table, ages, birth_year, deaths)
    return 1 - mortality.survival(lives, np.ones(1)).ravel()


@worksheet_function("S2_LIFE_EXPECTANCY", "TH00-02", 65)
def life_expectancy(
    table: TableArgument,
    age: Age,
    birth_year: BirthYear = None,
    kind: Annotated[
        str, Choice({"curtate": ("abrégée",), "complete": ()}), "curtate (default), in whole years, or complete."
    ] = "curtate",
) -> float:
    """The expected number of years still to live."""
    mortality, lives = covered(table, age, birth_year)
    if kind == "curtate":
        return float(mortality.survival(lives, np.arange(1.0, AGES)).sum())
    years = np.union1d(0.0, np.maximum(np.arange(12 * AGES) / 12 - age, 0.0))
    return float(np.trapezoid(mortality.survival(lives, years)[0], years))


@worksheet_function("S2_LIFE_TABLE", "TV88-90", 0.9)
def life_table(
    table: TableArgument,
    multiplier: Annotated[float, q.MULTIPLIER, "Multiplies each death rate. Default 1."] = 1.0,
    age_shift: Annotated[int, AGE_SHIFT, "Years added to each age; negative for lighter mortality. Default 0."] = 0,
    birth_year: Annotated[int | None, q.YEAR, "One generation only. Default: all of them, as a matrix."] = None,
) -> list[list[Any]]:
    """A table's survivors as a range, which any function then takes as a table."""
    table.refuse_if_select("written as a range")
    table = (table.shifted(age_shift) if age_shift else table).scaled(multiplier)
    if birth_year is not None:
        row = int(np.maximum(table.rows(birth_year), 0))
        covered(table, table.first_ages[row], birth_year)
        table = LifeTable(table.name, table.survivors[[row]], table.first_ages[[row]])
    return _as_range(table)


@worksheet_function("S2_BLEND_TABLES", "TH00-02", "TF00-02", 0.6)
def blend_tables(
    table: TableArgument,
    other_table: Annotated[LifeTable, ranges.life_table, "The second table."],
    share: Annotated[float, q.SHARE, "The share of the first table's survivors."],
) -> list[list[Any]]:
    """The weighted mean of two tables' survivors, as a range."""
    return _as_range(blend(table, other_table, share))


@worksheet_function("S2_MAKEHAM", 0.00022, 2.7e-6, 1.124)
def makeham(
    a: Annotated[float, MAKEHAM["makeham_a"], "The force of mortality that does not depend on age."],
    b: Annotated[float, MAKEHAM["makeham_b"], "The rest of it, at age 0."],
    c: Annotated[float, MAKEHAM["makeham_c"], "The factor by which that part grows each year."],
) -> list[list[Any]]:
    """Makeham's law, as three rows that any function takes as a table."""
    return [[name, value] for name, value in zip(MAKEHAM, (a, b, c), strict=True)]


def _fit(table: LifeTable, observations: Grid) -> tuple[float, float]:
    first, *others = (row for row in observations.rows() if filled_cells(row))
    has_ages_across = bool(others) and all(isinstance(cell, int | float) and cell >= 1 for cell in first[:2])
    if has_ages_across:  # down, the second cell would be a rate
        observations = observations.turned()
    seen: Table = ranges.checked(lambda reader: reader.read(observations, _OBSERVED, positional=True))
    if table.first_generation is not None:
        seen.refuse(~seen.given("birth_year"), "birth_year", f"is blank, and table {table.name} is by generation")
    lives = Lives(np.zeros(len(seen), np.int64), seen["age"], np.nan_to_num(seen["birth_year"]).astype(np.int64))
    seen.findings.raise_problems()
    reference = table.death_rates[Mortality((table,)).rows(lives), lives.age.astype(int)]
    seen.refuse((reference <= 0) | (reference >= 1), "age", f"has no death rate between 0 and 1 in table {table.name}")
    seen.findings.raise_problems()
    return fit_logits(reference, seen["qx"], seen["weight"])


@worksheet_function("S2_EXPERIENCE_FIT", "TH00-02", _OBSERVATIONS)
def experience_fit(table: TableArgument, observations: Observations) -> list[list[Any]]:
    """The slope and intercept of the logits of observed death rates on those of a reference table."""
    return [
        [name, value] for name, value in zip(("logit_slope", "logit_intercept"), _fit(table, observations), strict=True)
    ]


@worksheet_function("S2_EXPERIENCE_TABLE", "TH00-02", _OBSERVATIONS)
def experience(table: TableArgument, observations: Observations) -> list[list[Any]]:
    """The reference table carried through that regression, as a range."""
    return _as_range(experience_table(table, *_fit(table, observations)))
