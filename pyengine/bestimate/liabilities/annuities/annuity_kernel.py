"""Expected payments and present values of annuities, policy by policy.

Payments are the vector lanes. Survivors are tabulated at the payment frequency, so those at every payment date of a
policy are one blend of two neighbouring runs of a row, whatever the exact age.
"""

import math
from typing import NamedTuple

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.liabilities.annuities.schedule_kernel import (
    MONTHS,
    SLACK,
    Policies,
    Schedule,
    Segments,
    fill_schedule,
    nearest_month,
    payments_possible,
    payments_within,
    shared_run,
)
from bestimate.limits import MAX_YEARS
from bestimate.simulation.compiled import aligned_zeros, kernel, lane, step, summing_step
from bestimate.simulation.vector_math import exp

_LOG_OF_NOBODY = -1e300  # not minus infinity, which a weight of zero would turn into NaN


class FineTable(NamedTuple):
    """Survivors at `frequency` ages a year; their logs under a constant force. `places` finds a row's line here."""

    lines: Floats
    places: Integers
    last_ages: Integers
    frequency: int
    constant_force: bool


class Totals(NamedTuple):
    """Sums over policies. Entry 0 of a yearly array is the first year."""

    cash_flows: Floats
    present_values: Floats
    present_values_by_month: Floats
    time_weighted_value: Floats


@lane
def _locate(table: FineTable, row: int, age: float) -> tuple[Floats, float]:
    """The survivors from the tabulated age at or below `age`, and how far `age` is towards the next."""
    line = table.lines[table.places[row]]
    whole = min(int((age + SLACK) * table.frequency), line.size - 2)
    part = min(age * table.frequency - whole, 1.0)
    return line[whole:], part if part > SLACK * table.frequency else 0.0


@lane
def _survivors(table: FineTable, row: int, age: float) -> float:
    line, part = _locate(table, row, age)
    blend: float = (1.0 - part) * line[0] + part * line[1]
    return exp(blend) if table.constant_force else blend


@lane
def _fill_survival(table: FineTable, row: int, age: float, first_time: float, out: Floats) -> None:
    """The probability of being alive at each payment date."""
    today = _survivors(table, row, age)
    scale = 1.0 / today if today > 0.0 else 0.0
    line, part = _locate(table, row, age + first_time)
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


@step
def _add_reversion(share: float, vested: float, spouse_alive: Floats, paid: Floats) -> None:
    for payment in range(paid.size):
        paid[payment] += share * (vested - paid[payment]) * spouse_alive[payment]


@summing_step
def _collect(
    weight: float, other_weight: float, shares: Floats, others: Floats, values: Floats, total: Floats
) -> float:
    """Add a policy's payments, a blend of two runs of shares, to its schedule's total. Returns their present value."""
    value = 0.0
    for payment in range(shares.size):
        paid = weight * shares[payment] + other_weight * others[payment]
        total[payment] += paid
        value += paid * values[payment]
    return value


@step
def _book_schedule(schedule: Schedule, expected: Floats, in_advance: bool, totals: Totals) -> None:
    """Move a schedule's payments to the totals. On an anniversary, one in advance belongs to the year that starts."""
    for payment in range(expected.size):
        time = schedule.times[payment]
        flow = expected[payment] * schedule.sizes[payment]
        year = min(max(int(time + SLACK if in_advance else time - SLACK), 0), MAX_YEARS - 1)
        value = expected[payment] * schedule.values[payment]
        totals.cash_flows[year] += flow
        totals.present_values[year] += value
        totals.present_values_by_month[nearest_month(time)] += value
        totals.time_weighted_value[0] += time * value
        expected[payment] = 0.0


@lane
def _fill_shares_paid(policies: Policies, at: int, table: FineTable, first: float, paid: Floats, spare: Floats) -> None:
    """The expected share of each payment that is made, to the annuitant, the heirs or the spouse."""
    row = policies.row[at]
    age = policies.age[at]
    _fill_survival(table, row, age, first, paid)
    _fill_survival(table, row, age, policies.deferral[at], spare[:1])
    vested = spare[0]
    if policies.reversion[at] > 0.0:
        _fill_survival(table, policies.spouse_row[at], policies.spouse_age[at], first, spare[: paid.size])
        _add_reversion(policies.reversion[at], vested, spare, paid)
    for payment in range(min(payments_within(policies, at, policies.guarantee[at]), paid.size)):
        paid[payment] = vested


@step
def _value_in_order(
    policies: Policies, order: Integers, table: FineTable, curve: Segments, work: Floats, values: Floats, totals: Totals
) -> None:
    schedule = Schedule(work[0], work[1], work[2])
    expected = work[3]
    paid = work[4]
    spare = work[5]
    start = 0
    while start < order.size:
        stop, longest = shared_run(policies, order, start, table.last_ages)
        fill_schedule(policies, order[start], longest, curve, schedule)
        for at in order[start:stop]:
            shares = paid[: payments_possible(policies, at, table.last_ages)]
            amount = policies.amount[at] * policies.lives[at]
            row = policies.row[at]
            age = policies.age[at]
            if policies.reversion[at] > 0.0 or policies.guarantee[at] > 0.0 or table.constant_force:
                _fill_shares_paid(policies, at, table, schedule.times[0], shares, spare)
                values[at] = _collect(amount, 0.0, shares, shares, schedule.values, expected)
            else:  # a single life: its shares are the blend itself, which need not be stored
                line, part = _locate(table, row, age + schedule.times[0])
                scale = amount / _survivors(table, row, age)
                before, after = scale * (1.0 - part), scale * part
                values[at] = _collect(before, after, line[:-1][: shares.size], line[1:], schedule.values, expected)
        _book_schedule(schedule, expected[:longest], policies.in_advance[order[start]], totals)
        start = stop


@kernel
def value_policies(policies: Policies, order: Integers, table: FineTable, curve: Segments, values: Floats) -> Totals:
    """Write the present value of the policies in `order`, which all have the table's frequency, and sum their flows."""
    totals = Totals(np.zeros(MAX_YEARS), np.zeros(MAX_YEARS), np.zeros(MONTHS), np.zeros(1))
    work = aligned_zeros(6, MAX_YEARS * table.frequency + 1)
    _value_in_order(policies, order, table, curve, work, values, totals)
    return totals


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
