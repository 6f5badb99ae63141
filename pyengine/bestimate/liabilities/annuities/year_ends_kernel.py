"""An annuity's payments, moved to the year ends at which a euro fund keeps its accounts."""

from bestimate.arrays import Floats, Integers
from bestimate.liabilities.annuities.schedule_kernel import Policies, payments_possible, payments_within
from bestimate.mortality.survival_kernel import SLACK
from bestimate.simulation.compiled import kernel


@kernel
def add_sizes_at_year_ends(policies: Policies, last_ages: Integers, for_life: Floats, guaranteed: Floats) -> None:
    """Policies run down and dates across. A payment is shared between the two nearest, so that its mean date stays.

    For level payments this is Woolhouse's formula, to its second term.
    """
    for at in range(policies.age.size):
        frequency = policies.frequency[at]
        size = policies.amount[at] * policies.lives[at] / frequency
        next_rise = policies.before_rise[at]
        certain = payments_within(policies, at, policies.guarantee[at])
        for payment in range(payments_possible(policies, at, last_ages)):
            if payment == next_rise:
                size *= 1.0 + policies.growth[at]
                next_rise += frequency
            time = policies.deferral[at] + (payment + policies.lag[at]) / frequency
            year = int(time + SLACK)
            later = time - year if time - year > SLACK else 0.0
            sizes = guaranteed if payment < certain else for_life
            sizes[at, year] += size * (1.0 - later)
            sizes[at, year + 1] += size * later
