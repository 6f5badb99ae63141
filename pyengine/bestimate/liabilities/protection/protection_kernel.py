"""The months of protection policies. Months are the vector lanes: month m runs from m / 12 to (m + 1) / 12 years."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.limits import MAX_YEARS
from bestimate.mortality.survival_kernel import FineTable, fill_survival
from bestimate.simulation.compiled import aligned_zeros, kernel, lane, step, summing_step
from bestimate.simulation.vector_math import exp, log

MONTHS = 12 * MAX_YEARS
FLAT_RATE = -1
_RATE_KEPT = 13


class Item(IntEnum):
    """The rows of a book's totals by month."""

    IN_FORCE = 0
    """At the start of the month."""
    DEATHS = 1
    LAPSES = 2
    PREMIUMS = 3
    COMMISSIONS = 4
    EXPENSES = 5
    """Before inflation."""
    CLAIMS = 6
    SURRENDERS = 7
    MATURITIES = 8


ITEMS = len(Item)


class Policies(NamedTuple):
    """Money is for one policy, and rates are yearly."""

    age: Floats
    policies: Floats
    months: Integers
    """Of cover, up to the term or the contract boundary."""
    seniority: Integers
    """In months. It sets the anniversaries, and so the dates of the premiums."""
    death_sum: Floats
    maturity_sum: Floats
    loan_months: Integers
    """For borrower cover, the instalments that are left; otherwise 0."""
    loan_rate: Floats
    premium: Floats
    premium_months: Integers
    premium_period: Integers
    """Months from one premium to the next."""
    commission: Floats
    expense: Floats
    surrender_value: Floats
    surrender_rise: Floats
    """What that value gains each month."""
    lapse_law: Integers
    """Or FLAT_RATE."""
    lapse_rate: Floats
    lapse_factor: Floats
    """It is 1 except under a lapse shock."""
    extra_deaths: Floats
    """Added to the first year's death rate by the catastrophe."""


class Basis(NamedTuple):
    """What all the policies share. The last four give, by month, the present value of 1 that arises in it."""

    lapse_laws: Floats
    """By law, whole age and whole years of seniority."""
    largest_lapse_fall: float
    premium_dates: Floats
    """By premium period and month since an anniversary: the share of the yearly premium that is due."""
    premium_values: Floats
    expense_values: Floats
    claim_values: Floats
    end_values: Floats


@step
def _add_catastrophe(extra_deaths: float, alive: Floats) -> None:
    """The first year's extra deaths come at an even rate. `alive` has at least that year."""
    monthly = log(max(1.0 - extra_deaths / max(alive[12], 1e-300), 1e-300)) / 12.0
    for month in range(alive.size):
        alive[month] *= exp(monthly * min(month, 12))


@lane
def _yearly_lapse_rate(policies: Policies, at: int, basis: Basis, month: int) -> float:
    rate: float = policies.lapse_rate[at]
    if policies.lapse_law[at] != FLAT_RATE:
        age = min(int(policies.age[at] + month / 12.0 + 1e-9), MAX_YEARS)
        rate = basis.lapse_laws[policies.lapse_law[at], age, min((policies.seniority[at] + month) // 12, MAX_YEARS)]
    return min(max(rate * policies.lapse_factor[at], rate - basis.largest_lapse_fall), 1.0)


@lane
def _fill_persistency(policies: Policies, at: int, basis: Basis, kept: Floats, staying: Floats) -> None:
    """How many policies would be left at each month if nobody died. The lapse rate changes on each anniversary.

    `kept` holds the share that stays for 0 to 12 months, and then the yearly rate that it is for, which seldom changes.
    """
    left = policies.policies[at]
    start = 0
    while start < staying.size:
        months = 12 - (policies.seniority[at] + start) % 12
        rate = _yearly_lapse_rate(policies, at, basis, start)
        if rate != kept[_RATE_KEPT]:
            monthly = exp(log(1.0 - rate) / 12.0) if rate < 1.0 else 0.0
            for month in range(12):
                kept[month + 1] = kept[month] * monthly
            kept[_RATE_KEPT] = rate
        this_year = staying[start : start + months]
        for month in range(this_year.size):
            this_year[month] = left * kept[month]
        left *= kept[months]
        start += months


@lane
def _fill_death_benefits(policies: Policies, at: int, benefits: Floats) -> None:
    """A loan is what is left at the start of the month, with level monthly instalments."""
    amount = policies.death_sum[at]
    instalments = policies.loan_months[at]
    if instalments == 0:
        for month in range(benefits.size):
            benefits[month] = amount
    elif policies.loan_rate[at] == 0.0:
        for month in range(benefits.size):
            benefits[month] = amount * (instalments - month) / instalments
    else:
        intensity = log(1.0 + policies.loan_rate[at] / 12.0)
        scale = amount / (1.0 - exp(-intensity * instalments))
        for month in range(benefits.size):
            benefits[month] = scale * (1.0 - exp(intensity * (month - instalments)))


@lane
def _count_leavers(alive: Floats, staying: Floats, in_force: Floats, deaths: Floats, lapses: Floats) -> None:
    """Deaths come first, and then lapses among the survivors."""
    still_alive = alive[1:]
    still_staying = staying[1:]
    for month in range(in_force.size):
        in_force[month] = alive[month] * staying[month]
    for month in range(deaths.size):
        deaths[month] = (alive[month] - still_alive[month]) * staying[month]
    for month in range(lapses.size):
        lapses[month] = still_alive[month] * (staying[month] - still_staying[month])


@lane
def _add(counts: Floats, total: Floats) -> None:
    for month in range(counts.size):
        total[month] += counts[month]


@summing_step
def _pay(scale: float, counts: Floats, amounts: Floats, values: Floats, total: Floats) -> float:
    """Adds each month's flow to its total. Returns their present value."""
    value = 0.0
    for month in range(counts.size):
        flow = scale * counts[month] * amounts[month]
        total[month] += flow
        value += flow * values[month]
    return value


@lane
def _project_policy(
    policies: Policies, at: int, row: int, table: FineTable, basis: Basis, work: Floats, totals: Floats
) -> float:
    """Adds one row's months to the totals, and returns its best estimate."""
    months = policies.months[at]
    alive, staying = work[0][: max(months, 12) + 1], work[1][: months + 1]
    in_force, deaths, lapses, amounts = work[2][:months], work[3][:months], work[4][:months], work[5][:months]
    ones = basis.premium_dates[0]

    # Who is there
    fill_survival(table, row, policies.age[at], 0.0, alive)
    if policies.extra_deaths[at] > 0.0:
        _add_catastrophe(policies.extra_deaths[at], alive)
    _fill_persistency(policies, at, basis, work[6], staying)
    _count_leavers(alive, staying, in_force, deaths, lapses)
    _add(in_force, totals[Item.IN_FORCE.value])
    _add(deaths, totals[Item.DEATHS.value])
    _add(lapses, totals[Item.LAPSES.value])

    # What they pay, and what they cost
    paying = in_force[: policies.premium_months[at]]
    due = basis.premium_dates[policies.premium_period[at]][policies.seniority[at] % 12 :]
    value = -_pay(policies.premium[at], paying, due, basis.premium_values, totals[Item.PREMIUMS.value])
    if policies.commission[at] != 0.0:
        commission = policies.commission[at] * policies.premium[at]
        value += _pay(commission, paying, due, basis.premium_values, totals[Item.COMMISSIONS.value])
    value += _pay(policies.expense[at] / 12.0, in_force, ones, basis.expense_values, totals[Item.EXPENSES.value])

    # What they are paid
    _fill_death_benefits(policies, at, amounts)
    value += _pay(1.0, deaths, amounts, basis.claim_values, totals[Item.CLAIMS.value])
    if policies.surrender_value[at] != 0.0 or policies.surrender_rise[at] != 0.0:
        for month in range(months):
            amounts[month] = policies.surrender_value[at] + policies.surrender_rise[at] * (month + 1)
        value += _pay(1.0, lapses, amounts, basis.end_values, totals[Item.SURRENDERS.value])
    if months > 0:
        at_term = policies.maturity_sum[at] * alive[months] * staying[months]
        totals[Item.MATURITIES.value, months - 1] += at_term
        value += at_term * basis.end_values[months - 1]
    return value


@kernel
def value_policies(
    policies: Policies, rows: Integers, start: int, stop: int, table: FineTable, basis: Basis, values: Floats
) -> Floats:
    """Writes the best estimate of these policies, and returns their totals. `rows` are theirs in the life tables."""
    totals = np.zeros((ITEMS, MONTHS))
    work = aligned_zeros(7, MONTHS + 1)
    work[6, :_RATE_KEPT] = 1.0
    for at in range(start, stop):
        values[at] = _project_policy(policies, at, rows[at], table, basis, work, totals)
    return totals
