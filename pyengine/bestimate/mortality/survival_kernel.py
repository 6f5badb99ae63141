"""Survival at evenly spaced dates, which are the vector lanes.

Survivors are tabulated at that frequency, so those at every date of a policy are one blend of two neighbouring runs of
a row, whatever the exact age.
"""

import math
from typing import NamedTuple

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.simulation.compiled import kernel, lane
from bestimate.simulation.vector_math import exp

SLACK = 1e-9
"""Years by which rounding may miss a payment date or a birthday."""
_LOG_OF_NOBODY = -1e300  # not minus infinity, which a weight of zero would turn into NaN


class FineTable(NamedTuple):
    """Survivors at `frequency` ages a year; their logs under a constant force. `places` finds a row's line here."""

    lines: Floats
    places: Integers
    last_ages: Integers
    frequency: int
    constant_force: bool


@lane
def locate(table: FineTable, row: int, age: float) -> tuple[Floats, float]:
    """The survivors from the tabulated age at or below `age`, and how far `age` is towards the next."""
    line = table.lines[table.places[row]]
    whole = min(int((age + SLACK) * table.frequency), line.size - 2)
    part = min(age * table.frequency - whole, 1.0)
    return line[whole:], part if part > SLACK * table.frequency else 0.0


@lane
def survivors_at(table: FineTable, row: int, age: float) -> float:
    line, part = locate(table, row, age)
    blend: float = (1.0 - part) * line[0] + part * line[1]
    return exp(blend) if table.constant_force else blend


@lane
def fill_survival(table: FineTable, row: int, age: float, first_time: float, out: Floats) -> None:
    """The probability of being alive at each payment date."""
    today = survivors_at(table, row, age)
    scale = 1.0 / today if today > 0.0 else 0.0
    line, part = locate(table, row, age + first_time)
    following = line[1:]
    tabulated = min(out.size, line.size - 1)
    if table.constant_force:
        for payment in range(tabulated):
            out[payment] = scale * exp((1.0 - part) * line[payment] + part * following[payment])
    else:
        before, after = scale * (1.0 - part), scale * part
        for payment in range(tabulated):
            out[payment] = before * line[payment] + after * following[payment]
    beyond = out[tabulated:]
    for payment in range(beyond.size):
        beyond[payment] = 0.0


@kernel
def tabulate(survivors: Floats, frequency: int, constant_force: bool) -> Floats:
    """Rows of survivors, or of their logs, at `frequency` ages a year."""
    years = survivors.shape[1] - 1
    lines = np.empty((survivors.shape[0], years * frequency + 2))
    for row in range(survivors.shape[0]):
        line = lines[row]
        for age in range(years):
            before, after = survivors[row, age], survivors[row, age + 1]
            if constant_force:
                before = math.log(before) if before > 0.0 else _LOG_OF_NOBODY
                after = math.log(after) if after > 0.0 else _LOG_OF_NOBODY
            rise = (after - before) / frequency
            for part in range(frequency):
                line[age * frequency + part] = before + part * rise
        line[-2] = line[-1] = _LOG_OF_NOBODY if constant_force else 0.0
    return lines


@kernel
def survival_at_dates(table: FineTable, row: int, age: float, first_time: float, dates: int) -> Floats:
    """For one life, from `first_time` on, at the table's frequency."""
    alive = np.zeros(dates)
    fill_survival(table, row, age, first_time, alive)
    return alive
