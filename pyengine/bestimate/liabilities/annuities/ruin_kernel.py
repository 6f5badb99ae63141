"""Yearly payments along simulated lifetimes, and the assets that they need. Scenarios are the vector lanes."""

import math

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.liabilities.annuities.lifetimes_kernel import Population, count_payments
from bestimate.liabilities.annuities.schedule_kernel import (
    Policies,
    Schedule,
    Segments,
    fill_schedule,
    shared_run,
)
from bestimate.limits import MAX_YEARS
from bestimate.mortality.survival_kernel import SLACK
from bestimate.simulation.compiled import LANES, aligned_zeros, kernel, step


@step
def _pay(schedule: Schedule, payments: int, ending: Floats, in_force: Floats, yearly: Floats) -> None:
    """Row n of `ending` is the amount that gets exactly n payments. It is left at zero."""
    in_force[:] = 0.0
    for payment in range(payments - 1, -1, -1):
        year = min(max(math.ceil(schedule.times[payment] - SLACK), 1), len(yearly))
        value = schedule.values[payment]
        last = ending[payment + 1]
        total = yearly[year - 1]
        for index in range(total.size):
            in_force[index] += last[index]
            last[index] = 0.0
            total[index] += value * in_force[index]


@kernel
def yearly_values(
    policies: Policies, order: Integers, people: Population, curve: Segments, seed: int, first: int, years: int
) -> Floats:
    """Today's value, on the curve, of what is paid in each year of each of 64 scenarios."""
    longest = MAX_YEARS * policies.frequency.max() + 1
    schedule = Schedule(np.zeros(longest), np.zeros(longest), np.zeros(longest))
    ending = aligned_zeros(longest + 1, LANES)
    work = aligned_zeros(5, LANES)
    yearly = aligned_zeros(years, LANES)
    start = 0
    while start < order.size:
        stop, payments = shared_run(policies, order, start, people.last_ages)
        fill_schedule(policies, order[start], payments, curve, schedule)
        _count_run(policies, order[start:stop], people, seed, first, work, ending)
        _pay(schedule, payments, ending, work[0], yearly)
        start = stop
    return yearly


@step
def _count_run(
    policies: Policies, run: Integers, people: Population, seed: int, first: int, work: Floats, ending: Floats
) -> None:
    for at in run:
        lives = math.ceil(policies.lives[at])
        share = policies.reversion[at]
        for life in range(lives):
            count_payments(policies, at, people, seed, first, life, work)
            amount = policies.amount[at] * policies.lives[at] / lives
            for index in range(LANES):
                ending[np.uint64(work[0, index]), index] += amount * (1.0 - share)
                ending[np.uint64(work[1, index]), index] += amount * share


@step
def _advance(
    share: float,
    bonds: Floats,
    equity: Floats,
    paid: Floats,
    reserve: Floats,
    discount: Floats,
    to_pay: Floats,
    to_cover: Floats,
) -> None:
    for index in range(discount.size):
        discount[index] /= share * bonds[index] + (1.0 - share) * equity[index]
        to_pay[index] += discount[index] * paid[index]
    for index in range(discount.size):
        to_cover[index] = max(to_cover[index], to_pay[index] + discount[index] * reserve[index])


@kernel
def assets_needed(bond_shares: Floats, bonds: Floats, equity: Floats, paid: Floats, reserves: Floats) -> Floats:
    """Today's assets that pay everything, and those that also always cover the reserves; by mix and scenario.

    `bonds` and `equity` are each year's growth. The mix is restored at every year end.
    """
    needed = np.zeros((2, bond_shares.size, paid.shape[1]))
    for mix in range(bond_shares.size):
        discount = np.ones(paid.shape[1])
        for year in range(len(paid)):
            _advance(
                bond_shares[mix],
                bonds[year],
                equity[year],
                paid[year],
                reserves[year],
                discount,
                needed[0, mix],
                needed[1, mix],
            )
    return needed
