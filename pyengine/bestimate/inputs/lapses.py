"""The lapses table: laws by seniority, by age, or by both."""

from dataclasses import dataclass

import numpy as np

from bestimate.arrays import Floats
from bestimate.assets.labels import Labels
from bestimate.errors import InputError
from bestimate.inputs import quantities as q
from bestimate.inputs.reading.cells import Grid
from bestimate.inputs.reading.columns import Column
from bestimate.inputs.reading.kinds import TEXT
from bestimate.inputs.reading.numbers import YEARS, Number
from bestimate.inputs.reading.tables import Reader, Table
from bestimate.limits import MAX_YEARS

LAPSE_COLUMNS = (
    Column("law", TEXT, ("loi",), default="standard", help="The law's name"),
    Column("seniority", q.TIME, ("ancienneté",), help="The rates hold from here to the next row's; the first is 0"),
    Column(
        "policy_year",
        Number(1, MAX_YEARS, whole=True, units=YEARS),
        help="In place of seniority, for a law that counts from 1",
        lenient_beside=("seniority",),
    ),
    Column(
        "age",
        q.TIME,
        help="For a law by age: the rates hold from here to the next age. The youngest also holds below it",
        is_lenient=True,
    ),
    Column("total", q.LAPSE_RATE, ("rate", "rachat total"), required=True, help="Yearly rate of total lapse"),
    Column("partial", q.LAPSE_RATE, ("rachat partiel",), default=0.0, help="Share of the reserve withdrawn each year"),
)
POLICY_LAPSE_COLUMNS = (
    Column("lapse_law", TEXT, ("loi de rachat",), help="A law of the lapses table"),
    Column("lapse_rate", q.LAPSE_RATE, ("taux de rachat",), help="A flat yearly rate, in place of a law"),
)


@dataclass(frozen=True, eq=False)
class LapseLaw:
    """Its rates have the bands of age down and those of seniority across."""

    from_age: Floats
    from_seniority: Floats
    total: Floats
    partial: Floats

    @property
    def is_by_age(self) -> bool:
        return self.from_age.size > 1

    def rates(self, ages: Floats, seniorities: Floats) -> tuple[Floats, Floats]:
        """Total and partial. The arguments broadcast."""
        bands = (
            np.maximum(self.from_age.searchsorted(ages, side="right") - 1, 0),
            self.from_seniority.searchsorted(seniorities, side="right") - 1,
        )
        return self.total[bands], self.partial[bands]


LapseLaws = dict[str, LapseLaw]


def read_lapse_laws(grid: Grid, reader: Reader) -> LapseLaws:
    table = reader.read(grid, LAPSE_COLUMNS)
    if not any(map(table.has, ("seniority", "policy_year", "age"))):
        raise InputError(
            f"{grid.place}: there is no column seniority, policy_year or age; add one, or map your own heading to it "
            f"in the columns table"
        )
    column = "policy_year" if table.has("policy_year") and not table.has("seniority") else "seniority"
    seniority = np.where(table.given("seniority"), table["seniority"], table["policy_year"] - 1)
    table.refuse(np.isnan(seniority) & ~table.given("age"), column, "is blank, and a value is needed")
    laws = {}
    for name in dict.fromkeys(table["law"]):
        rows = np.flatnonzero((table["law"] == name) & table.sound)
        if rows.size:
            laws[name] = _law(table, name, rows, np.nan_to_num(seniority[rows]), column)
    return laws


def _law(table: Table, name: str, rows: np.ndarray, seniority: Floats, column: str) -> LapseLaw:
    """Each band of age has bands of seniority of its own, which start at 0."""
    is_aged = table.given("age")[rows]
    for at in rows[~is_aged] if is_aged.any() else ():
        table.refuse_row(at, "age", f"is blank, though other rows of the law {name} have one")
    ages = np.nan_to_num(table["age"][rows])
    from_age, from_seniority = np.unique(ages), np.unique(seniority)
    chosen = np.zeros((from_age.size, from_seniority.size), np.int64)
    for band, age in enumerate(from_age):
        order = np.flatnonzero(ages == age)[np.argsort(seniority[ages == age], kind="stable")]
        if seniority[order[0]] > 0:
            first = 1 if column == "policy_year" else "0; for a law that counts from 1, head it policy_year"
            table.refuse_row(rows[order[0]], column, f"starts the law {name}, which must start at {first}")
        for at in rows[order[1:][np.diff(seniority[order]) == 0]]:
            table.refuse_row(at, column if table.has(column) else "age", f"is there twice in the law {name}")
        chosen[band] = rows[order[seniority[order].searchsorted(from_seniority, side="right") - 1]]
    return LapseLaw(from_age, from_seniority, table["total"][chosen], table["partial"][chosen])


def laws_named(table: Table, laws: LapseLaws, may_have_none: bool = False) -> Labels:
    """Each row's law, or nothing for a flat rate. Where a law is needed and there is only one, it need not be named."""
    is_flat = table.given("lapse_rate")
    table.refuse(is_flat & table.given("lapse_law"), "lapse_rate", "is given beside a lapse law; keep one")
    is_implied = ~table.given("lapse_law") & ~is_flat & (len(laws) == 1) & (not may_have_none)
    named: Labels = np.where(is_implied, next(iter(laws), ""), table["lapse_law"])
    known = (
        f"the lapses table has {', '.join(laws)}" if laws else "there is no lapses table; add one, or give lapse_rate"
    )
    needs_a_law = table.given("lapse_law") if may_have_none else ~is_flat
    if needs_a_law.any():
        table.refuse(needs_a_law & ~np.isin(named, list(laws)), "lapse_law", f"names no lapse law; {known}")
    return named
