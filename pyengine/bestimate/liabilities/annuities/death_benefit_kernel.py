"""What an annuity pays when its annuitant dies: the part of a payment that has accrued, and a refund of capital.

Deaths fall in the middle of their month, and are paid at its end.
"""

import math

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.liabilities.annuities.schedule_kernel import MONTHS, Policies, payments_within
from bestimate.mortality.survival_kernel import FineTable, fill_survival
from bestimate.simulation.compiled import kernel, step


@step
def fill_benefits(policies: Policies, at: int, refund: float, pays_accrued: bool, benefits: Floats) -> None:
    """By month of death, for one policy. Nothing accrues in a deferral, nor while the payments are guaranteed."""
    frequency = policies.frequency[at]
    first_time = policies.deferral[at] + policies.lag[at] / frequency
    payments = payments_within(policies, at, policies.term[at])
    guaranteed = payments_within(policies, at, policies.guarantee[at])
    size = policies.amount[at] / frequency
    before_rise = policies.before_rise[at]
    if before_rise == 0:
        size *= 1.0 + policies.growth[at]
        before_rise = frequency
    made = 0
    paid = 0.0
    for month in range(benefits.size):
        periods = ((month + 0.5) / 12.0 - first_time) * frequency
        while made < payments and made < periods:
            paid += size
            made += 1
            before_rise -= 1
            if before_rise == 0:
                size *= 1.0 + policies.growth[at]
                before_rise = frequency
        is_accruing = pays_accrued and guaranteed <= made < payments and periods > -1.0
        accrued = size * (periods - math.floor(periods)) if is_accruing else 0.0
        benefits[month] = accrued + (max(refund - paid - accrued, 0.0) if made < payments else 0.0)


@kernel
def benefits_of(policies: Policies, at: int, refund: float, pays_accrued: bool, months: int) -> Floats:
    benefits = np.zeros(months)
    fill_benefits(policies, at, refund, pays_accrued, benefits)
    return benefits


@kernel
def value_death_benefits(
    policies: Policies,
    chosen: Integers,
    refunds: Floats,
    pays_accrued: Floats,
    table: FineTable,
    discounts: Floats,
    values: Floats,
) -> Floats:
    """Writes the present value of the chosen policies, and returns their payments by month of death."""
    by_month = np.zeros(MONTHS - 1)
    alive = np.zeros(MONTHS)
    benefits = np.zeros(MONTHS - 1)
    for at in chosen:
        row = policies.row[at]
        months = min(math.ceil(12.0 * (table.last_ages[row] + 1.0 - policies.age[at])), MONTHS - 1)
        fill_survival(table, row, policies.age[at], 0.0, alive[: months + 1])
        fill_benefits(policies, at, refunds[at], pays_accrued[at] > 0.0, benefits[:months])
        for month in range(months):
            paid = policies.lives[at] * (alive[month] - alive[month + 1]) * benefits[month]
            by_month[month] += paid
            values[at] += paid * discounts[month]
    return by_month
