"""When an annuity pays. Policies with the same dates and growth share a schedule, which is worked out once."""

import math
from typing import NamedTuple

from bestimate.arrays import Flags, Floats, Integers
from bestimate.limits import MAX_YEARS
from bestimate.mortality.survival_kernel import SLACK
from bestimate.simulation.compiled import kernel, lane, step
from bestimate.simulation.vector_math import exp

MONTHS = 12 * MAX_YEARS + 1


class Policies(NamedTuple):
    """A book as the kernels see it. A row is one of the survivors' matrix."""

    row: Integers
    age: Floats
    spouse_row: Integers
    spouse_age: Floats
    amount: Floats
    lives: Floats
    lag: Floats
    """Periods from the end of the deferral to the first payment: 0 in advance, 1 in arrears, or between."""
    before_rise: Integers
    """How many payments there are before the first rise."""
    frequency: Integers
    in_advance: Flags
    deferral: Floats
    term: Floats
    guarantee: Floats
    growth: Floats
    reversion: Floats
    reverts_in_deferral: Flags


class Schedule(NamedTuple):
    """For each payment: its date, its size per unit of yearly amount, and the present value of that size."""

    times: Floats
    sizes: Floats
    values: Floats


Segments = tuple[Floats, Floats, Floats]


@lane
def nearest_month(time: float) -> int:
    return min(int(12.0 * time + 0.5), MONTHS - 1)


@lane
def payments_within(policies: Policies, at: int, years: float) -> int:
    """How many payments belong to the first `years` after the deferral."""
    frequency = policies.frequency[at]
    years = min(years, MAX_YEARS - policies.deferral[at])
    if policies.in_advance[at]:
        return max(0, math.ceil((years - SLACK) * frequency - policies.lag[at]))
    return max(0, int((years + SLACK) * frequency + (1.0 - policies.lag[at])))


@lane
def payments_possible(policies: Policies, at: int, last_ages: Integers) -> int:
    """How many payments fall within the term and before everyone concerned has died."""
    lifetime = last_ages[policies.row[at]] + 1.0 - policies.age[at]
    if policies.reversion[at] > 0.0:
        lifetime = max(lifetime, last_ages[policies.spouse_row[at]] + 1.0 - policies.spouse_age[at])
    years = min(max(lifetime - policies.deferral[at], policies.guarantee[at]), policies.term[at])
    return payments_within(policies, at, years)


@kernel
def payment_counts(policies: Policies, at: int, last_ages: Integers) -> tuple[int, int]:
    """How many payments a policy can have, and how many of them are guaranteed."""
    return payments_possible(policies, at, last_ages), payments_within(policies, at, policies.guarantee[at])


@step
def shared_run(policies: Policies, order: Integers, start: int, last_ages: Integers) -> tuple[int, int]:
    """Where the run of policies on the schedule of `order[start]` ends, and the most payments that one can have."""
    first = order[start]
    stop = start
    longest = 0
    while stop < order.size:
        at = order[stop]
        if stop > start and not (
            policies.frequency[at] == policies.frequency[first]
            and policies.in_advance[at] == policies.in_advance[first]
            and policies.deferral[at] == policies.deferral[first]
            and policies.lag[at] == policies.lag[first]
            and policies.before_rise[at] == policies.before_rise[first]
            and policies.growth[at] == policies.growth[first]
        ):
            break
        longest = max(longest, payments_possible(policies, at, last_ages))
        stop += 1
    return stop, longest


@step
def fill_schedule(policies: Policies, at: int, payments: int, curve: Segments, schedule: Schedule) -> None:
    frequency = policies.frequency[at]
    deferral = policies.deferral[at]
    yearly_growth = 1.0 + policies.growth[at]
    lag = policies.lag[at]
    times, sizes, values = schedule
    for payment in range(payments):
        times[payment] = deferral + (payment + lag) / frequency

    starts, logs, forwards = curve
    segment = 0
    size = 1.0 / frequency
    left_in_year = policies.before_rise[at]
    for payment in range(payments):
        while segment + 1 < starts.size and starts[segment + 1] <= times[payment]:
            segment += 1
        values[payment] = logs[segment] - forwards[segment] * (times[payment] - starts[segment])
        if left_in_year == 0:
            size = size * yearly_growth
            left_in_year = frequency
        sizes[payment] = size
        left_in_year -= 1
    for payment in range(payments):
        values[payment] = sizes[payment] * exp(values[payment])
