"""Expected payments and present values of annuities, policy by policy.

Payments are the vector lanes.
"""

from typing import NamedTuple

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.liabilities.annuities.schedule_kernel import (
    MONTHS,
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
from bestimate.mortality.survival_kernel import SLACK, FineTable, fill_survival, locate, survivors_at
from bestimate.simulation.compiled import aligned_zeros, kernel, lane, step, summing_step


class Totals(NamedTuple):
    """Sums over policies. Entry 0 of a yearly array is the first year."""

    cash_flows: Floats
    present_values: Floats
    present_values_by_month: Floats
    time_weighted_value: Floats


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
    fill_survival(table, row, age, first, paid)
    fill_survival(table, row, age, policies.deferral[at], spare[:1])
    vested = spare[0]
    guaranteed = min(payments_within(policies, at, policies.guarantee[at]), paid.size)
    for payment in range(guaranteed):
        paid[payment] = vested
    if policies.reversion[at] > 0.0:
        fill_survival(table, policies.spouse_row[at], policies.spouse_age[at], first, spare[: paid.size])
        _add_reversion(policies.reversion[at], 1.0 if policies.reverts_in_deferral[at] else vested, spare, paid)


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
                line, part = locate(table, row, age + schedule.times[0])
                scale = amount / survivors_at(table, row, age)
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
