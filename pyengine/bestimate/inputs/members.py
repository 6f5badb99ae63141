"""The members of a pension plan, and their turnover."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bestimate.inputs import quantities as q
from bestimate.inputs.people import ID_WORDS, PERSON_COLUMNS, TABLE_COLUMN, Census
from bestimate.inputs.reading.cells import Grid
from bestimate.inputs.reading.kinds import TEXT, Choice
from bestimate.inputs.reading.layout import Column
from bestimate.inputs.reading.tables import Reader
from bestimate.inputs.settings import Settings
from bestimate.liabilities.pensions import NO_TURNOVER, Members, Plan, Turnover
from bestimate.mortality.table import LifeTable

_STATUS = Choice(
    {
        "active": ("actif", "actifs"),
        "deferred": ("différé", "différée", "sorti", "dormant"),
        "retired": ("retraité", "retraitée", "pensioner"),
    }
)
_YOUNGEST_AT_WORK = 14
_LATEST_RETIREMENT = 10

MEMBER_COLUMNS = (
    Column("id", TEXT, ID_WORDS, required=True, help="Any text, different in each row"),
    *PERSON_COLUMNS,
    Column("status", _STATUS, ("statut", "situation"), default="active", help="active, deferred or retired"),
    Column("salary", q.MONEY, ("salaire", "salaire annuel"), help="Yearly, today; for an active member"),
    Column("service", q.TIME, ("ancienneté",), help="Years so far; for an active member"),
    Column("pension", q.MONEY, ("rente", "retraite"), help="Yearly; today if retired, at retirement if deferred"),
    Column("count", q.COUNT, ("nombre", "effectif"), default=1.0, help="How many such members"),
    TABLE_COLUMN,
)
TURNOVER_COLUMNS = (
    Column(
        "age",
        q.TIME,
        ("from age",),
        required=True,
        help="The rate holds from this age to the next row's; it is 0 below the first",
    ),
    Column("rate", q.SHARE, ("taux",), required=True, help="Yearly probability of leaving"),
)


@dataclass(frozen=True, eq=False)
class MemberBook:
    members: Members
    ids: NDArray[Any]
    statuses: NDArray[Any]


def read_turnover(grid: Grid, reader: Reader) -> Turnover:
    table = reader.read(grid, TURNOVER_COLUMNS, positional=True)
    table.refuse_duplicates("age")
    order = np.argsort(table["age"])
    return Turnover(table["age"][order], table["rate"][order])


def read_members(
    grid: Grid,
    settings: Settings,
    turnover: Turnover | None,
    reader: Reader,
    find_life_table: Callable[[str], LifeTable],
) -> MemberBook | None:
    """None if the table has problems, which are then among the reader's findings."""
    table = reader.read(grid, MEMBER_COLUMNS)
    table.refuse_duplicates("id")
    census, active, retired = (
        Census(table, settings, find_life_table),
        table["status"] == "active",
        table["status"] == "retired",
    )
    lives = census.lives()
    for column, needed in (("salary", active), ("service", active), ("pension", ~active)):
        table.refuse(
            needed & ~table.given(column),
            column,
            lambda at: f"is blank, and a member who is {table['status'][at]} needs it",
        )
    table.refuse(active & (table["pension"] > 0), "pension", "is given for an active member; is the status wrong?")
    table.refuse(
        active & (table["service"] > lives.age - _YOUNGEST_AT_WORK), "service", "is too long for the member's age"
    )
    if settings.pensions.retirement_age:
        late = active & (lives.age > settings.pensions.retirement_age + _LATEST_RETIREMENT)
        table.refuse(late, "status", "makes the member active, long after the retirement age")
    plan = _plan(settings, bool(active.any()), bool((~retired).any()))
    if turnover is None and active.any():
        reader.findings.note("members: there is no turnover table, so no active member leaves before retirement.")
    if not table.sound.all():
        return None
    amounts = (np.nan_to_num(table[column]) for column in ("salary", "service", "pension", "count"))
    return MemberBook(
        Members(plan, turnover or NO_TURNOVER, census.mortality, lives, active, retired, *amounts),
        table["id"],
        table["status"],
    )


def _plan(settings: Settings, has_actives: bool, has_future_pensioners: bool) -> Plan:
    needed = ["retirement_age"] * has_future_pensioners + [
        "full_career",
        "pension_low_rate",
        "salary_growth",
    ] * has_actives
    needed += ["pension_high_rate"] * (has_actives and settings.pensions.pension_ceiling is not None)
    needed += ["pension_ceiling"] * (has_actives and settings.pensions.pension_high_rate is not None)
    settings.need("the members table", *needed)
    growth = settings.pensions.salary_growth or 0.0
    return Plan(
        settings.pensions.retirement_age or 0.0,
        settings.pensions.full_career or 1.0,
        np.inf if settings.pensions.pension_ceiling is None else settings.pensions.pension_ceiling,
        settings.pensions.ceiling_growth,
        settings.pensions.pension_low_rate or 0.0,
        settings.pensions.pension_high_rate or 0.0,
        growth,
        settings.pensions.late_career_age,
        growth if settings.pensions.late_salary_growth is None else settings.pensions.late_salary_growth,
        settings.pensions.pension_growth,
        settings.pensions.pension_frequency,
    )
