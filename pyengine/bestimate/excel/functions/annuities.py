"""Annuities."""

from datetime import date
from typing import Annotated

import numpy as np

from bestimate.errors import InputError
from bestimate.excel import ranges
from bestimate.excel.functions.examples import POLICIES, SPOTS
from bestimate.excel.ranges import CurveArgument
from bestimate.excel.registry import worksheet_function
from bestimate.inputs import quantities as q
from bestimate.inputs.annuities import AnnuityBook, read_annuities
from bestimate.inputs.reading.cells import Grid
from bestimate.inputs.reading.dates import DATE
from bestimate.inputs.reading.findings import Findings
from bestimate.inputs.reading.tables import Reader
from bestimate.inputs.settings import Settings, read_settings
from bestimate.liabilities.annuities import Annuities
from bestimate.liabilities.annuity_values import value_annuities
from bestimate.mortality.lives import Lives, Mortality
from bestimate.mortality.table import LifeTable

TableArgument = Annotated[LifeTable, ranges.life_table, "The name of a built-in table, such as TGH05."]
Age = Annotated[float, q.TIME, "Exact age today."]
BirthYear = Annotated[int | None, q.YEAR, "Year of birth. Needed for a table by generation."]
PoliciesArgument = Annotated[Grid, ranges.as_given, "A table of annuities with its header row, as in a case."]
ValuationDate = Annotated[date, DATE, "The date at which ages are taken."]
SettingsArgument = Annotated[Grid | None, ranges.as_given, "Rows of key and value, as in a case: tables, expenses."]


def one_life(table: LifeTable, index: int, age: float, birth_year: int | None, prefix: str = "") -> Lives:
    if birth_year is None and table.first_generation is not None:
        raise InputError(f"{prefix}birth_year is needed, since table {table.name} is by generation")
    return Lives(np.array([index]), np.array([age]), np.array([birth_year or 0]))


def read_book(policies: Grid, valuation_date: date, settings: Grid | None) -> tuple[AnnuityBook, Settings]:
    findings = Findings()
    chosen = read_settings(settings, {"valuation_date": valuation_date}, findings)
    book = read_annuities(policies, chosen, Reader(findings, chosen.conventions))
    findings.raise_problems()
    assert book is not None
    return book, chosen


@worksheet_function("S2_ANNUITY", "TGH05", 65, 0.0175, 1960)
def annuity(
    table: TableArgument,
    age: Age,
    curve: CurveArgument,
    birth_year: BirthYear = None,
    frequency: Annotated[int, q.FREQUENCY, "Payments a year. Default 1."] = 1,
    timing: Annotated[str, q.TIMING, "arrears (default) or advance."] = "arrears",
    deferral: Annotated[float, q.TIME, "Years before the annuity starts. Default 0."] = 0.0,
    term: Annotated[float, q.MATURITY, "Years of payment after the deferral. Default: for life."] = np.inf,
    growth: Annotated[float, q.GROWTH, "Growth of each year's payments after the first. Default 0."] = 0.0,
    reversion: Annotated[float, q.SHARE, "The share paid to the surviving spouse. Default 0."] = 0.0,
    spouse_table: Annotated[LifeTable | None, ranges.life_table, "The spouse's table, for a reversion."] = None,
    spouse_age: Annotated[float | None, q.TIME, "The spouse's exact age today."] = None,
    spouse_birth_year: Annotated[int | None, q.YEAR, "The spouse's year of birth, for a table by generation."] = None,
    guarantee_years: Annotated[float, q.TIME, "Years paid in any case, once the annuity has started. Default 0."] = 0.0,
) -> float:
    """The value of a life annuity of 1 a year."""
    tables, spouse = [table], None
    if reversion:
        if spouse_table is None or spouse_age is None:
            raise InputError("a reversion needs spouse_table and spouse_age")
        tables, spouse = [table, spouse_table], one_life(spouse_table, 1, spouse_age, spouse_birth_year, "spouse_")
    book = Annuities.of(
        Mortality(tuple(tables)),
        one_life(table, 0, age, birth_year),
        spouse,
        frequency=frequency,
        in_advance=timing == "advance",
        deferral=deferral,
        term=term,
        guarantee=guarantee_years,
        growth=growth,
        reversion=reversion,
    )
    return value_annuities(book, curve).best_estimate


@worksheet_function("S2_ANNUITY_BE", POLICIES, SPOTS, "2025-12-31", memoised=True)
def annuity_best_estimate(
    policies: PoliciesArgument, curve: CurveArgument, valuation_date: ValuationDate, settings: SettingsArgument = None
) -> float:
    """The best estimate of a table of annuities, valued policy by policy."""
    book, chosen = read_book(policies, valuation_date, settings)
    return value_annuities(book.contracts, curve, chosen.expenses).best_estimate
