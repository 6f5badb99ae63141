"""The present value of annuities along simulated lifetimes and rates. Scenarios are the vector lanes."""

import math
from typing import NamedTuple

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.liabilities.annuities.schedule_kernel import (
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
from bestimate.mortality.survival_kernel import SLACK
from bestimate.simulation.compiled import LANES, aligned_zeros, kernel, step
from bestimate.simulation.random_numbers import LIFETIMES, fill_uniforms
from bestimate.simulation.vector_math import log


class Population(NamedTuple):
    """Survivors by row and age; and for each policy the survivors today and the number of its first life."""

    survivors: Floats
    last_ages: Integers
    constant_force: bool
    today: Floats
    spouse_today: Floats
    first_life: Integers


@step
def draw_lifetimes(people: Population, row: int, age: float, today: float, draws: Floats, work: Floats) -> None:
    """Turn each uniform into the time at which the probability of survival falls to it."""
    line = people.survivors[row]
    birthday, before, after = work[0], work[1], work[2]
    for index in range(LANES):
        draws[index] *= today
        birthday[index] = math.floor(age)
    for whole_age in range(int(age) + 1, people.last_ages[row] + 1):
        alive = line[whole_age]
        for index in range(draws.size):
            birthday[index] += 1.0 if alive > draws[index] else 0.0
    for index in range(LANES):
        last = np.uint64(birthday[index])
        before[index], after[index] = line[last], line[last + np.uint64(1)]
    if people.constant_force:
        for index in range(draws.size):
            part = log(draws[index] / before[index]) / log(after[index] / before[index])
            draws[index] = birthday[index] - age + (part if after[index] > 0.0 else SLACK)
    else:
        for index in range(draws.size):
            draws[index] = birthday[index] - age + (before[index] - draws[index]) / (before[index] - after[index])


@step
def count_payments(
    policies: Policies, at: int, people: Population, seed: int, first_scenario: int, life: int, work: Floats
) -> None:
    """For one life: in `work[0]` the number of payments made in full, in `work[1]` that with the spouse's."""
    annuitant, spouse = work[0], work[1]
    fill_uniforms(seed, first_scenario, people.first_life[at] + life, LIFETIMES, annuitant, spouse)
    draw_lifetimes(people, policies.row[at], policies.age[at], people.today[at], annuitant, work[2:])
    reverts = policies.reversion[at] > 0.0
    if reverts:
        row = policies.spouse_row[at]
        age = policies.spouse_age[at]
        draw_lifetimes(people, row, age, people.spouse_today[at], spouse, work[2:])

    deferral = policies.deferral[at]
    frequency = float(policies.frequency[at])
    lag = policies.lag[at]
    is_always_vested = policies.reverts_in_deferral[at]
    most = float(payments_possible(policies, at, people.last_ages))
    fewest = float(payments_within(policies, at, policies.guarantee[at]))
    for index in range(annuitant.size):
        vested = annuitant[index] > deferral
        lived = np.ceil((annuitant[index] - deferral) * frequency - lag)
        outlived = np.ceil((spouse[index] - deferral) * frequency - lag)
        in_full = (lived if lived > fewest else fewest) if vested else 0.0
        with_spouse = outlived if reverts & (outlived > in_full) else in_full
        annuitant[index] = in_full if in_full < most else most
        spouse[index] = (with_spouse if with_spouse < most else most) if vested | is_always_vested else 0.0


@step
def _accumulate(schedule: Schedule, payments: int, surprises: Floats, cumulative: Floats) -> None:
    """Row n of `cumulative` is the present value of the first n payments, on each scenario's deflator."""
    for payment in range(payments):
        weight = schedule.values[payment]
        surprise = surprises[min(nearest_month(schedule.times[payment]), len(surprises) - 1)]
        before, after = cumulative[payment], cumulative[payment + 1]
        for index in range(after.size):
            after[index] = before[index] + weight * surprise[index]


@step
def _simulate_in_order(
    policies: Policies,
    order: Integers,
    people: Population,
    curve: Segments,
    surprises: Floats,
    seed: int,
    first_scenario: int,
    schedule: Schedule,
    cumulative: Floats,
    work: Floats,
    total: Floats,
) -> None:
    start = 0
    while start < order.size:
        stop, longest = shared_run(policies, order, start, people.last_ages)
        fill_schedule(policies, order[start], longest, curve, schedule)
        _accumulate(schedule, longest, surprises, cumulative)
        for at in order[start:stop]:
            lives = math.ceil(policies.lives[at])
            share = policies.reversion[at]
            for life in range(lives):
                count_payments(policies, at, people, seed, first_scenario, life, work)
                amount = policies.amount[at] * policies.lives[at] / lives
                for index in range(LANES):
                    in_full = cumulative[np.uint64(work[0, index]), index]
                    total[index] += amount * (
                        in_full + share * (cumulative[np.uint64(work[1, index]), index] - in_full)
                    )
        start = stop


@kernel
def present_values(
    policies: Policies, order: Integers, people: Population, curve: Segments, surprises: Floats, seed: int, first: int
) -> Floats:
    """The book's present value in each of the scenarios from `first` on.

    `surprises` holds, month by month, each scenario's deflator over today's discount factor, for as long as any
    payment can be made.
    """
    frequency = 1
    for at in order:
        frequency = max(frequency, policies.frequency[at])
    longest = MAX_YEARS * frequency + 1
    schedule = Schedule(np.zeros(longest), np.zeros(longest), np.zeros(longest))
    cumulative = aligned_zeros(longest + 1, LANES)
    work = aligned_zeros(5, LANES)
    total = np.zeros(LANES)
    _simulate_in_order(policies, order, people, curve, surprises, seed, first, schedule, cumulative, work, total)
    return total
