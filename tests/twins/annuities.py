"""Life annuities, payment by payment."""

from dataclasses import dataclass
from math import inf

import numpy as np

from tests.twins import curve

HORIZON_YEARS = 150
TOLERANCE_YEARS = 1e-9


@dataclass(frozen=True, eq=False)
class Life:
    """A person of an exact `age`. `lx` holds the survivors by whole age from 0, and is zero past its end."""

    lx: np.ndarray
    age: float


@dataclass(frozen=True)
class Policy:
    """`count` annuities of `amount` a year, paid in `frequency` parts.

    `term` and `guarantee` are years from the end of the deferral. `reversion` is the spouse's share.
    """

    annuitant: Life
    amount: float = 1
    count: float = 1
    frequency: int = 1
    in_advance: bool = False
    deferral: float = 0
    term: float = inf
    guarantee: float = 0
    growth: float = 0
    reversion: float = 0
    spouse: Life | None = None


def survival(life, times, constant_force=False):
    """The probability of being alive at each time. Deaths are uniform within a year of age unless `constant_force`."""
    today = _survivors(life.lx, life.age, constant_force)
    if not today > 0:
        raise ValueError(f"the table has no survivor at age {life.age}")
    return _survivors(life.lx, life.age + np.asarray(times, dtype=float), constant_force) / today


def expected_payments(policy, constant_force=False):
    """The payment times, and the expected amounts for all `count` annuities."""
    times, amounts = payments(
        policy,
        annuitant_alive=lambda times: survival(policy.annuitant, times, constant_force),
        spouse_alive=lambda times: survival(policy.spouse, times, constant_force),
    )
    return times, policy.count * amounts


def value(policy, maturities, spots, constant_force=False):
    """The present value of the expected payments."""
    times, amounts = expected_payments(policy, constant_force)
    return float(amounts @ curve.discount(maturities, spots, times))


def payments(policy, annuitant_alive, spouse_alive):
    """The times and amounts of one annuity, within its term and the horizon.

    The two functions give, for an array of times, the probability of being alive, or 1 and 0 for a drawn lifetime.
    The lives are independent, so one formula serves for both.
    """
    k = np.arange(HORIZON_YEARS * policy.frequency + 1)
    elapsed = (k if policy.in_advance else k + 1) / policy.frequency
    times = policy.deferral + elapsed
    due = _covered(policy, elapsed, policy.term) & (times <= HORIZON_YEARS + TOLERANCE_YEARS)
    k, elapsed, times = k[due], elapsed[due], times[due]

    outlived_deferral, alive = annuitant_alive(policy.deferral), annuitant_alive(times)
    widowed = 0 if policy.spouse is None else (outlived_deferral - alive) * spouse_alive(times)
    guaranteed = _covered(policy, elapsed, policy.guarantee)
    share = np.where(guaranteed, outlived_deferral, alive + policy.reversion * widowed)
    return times, share * policy.amount / policy.frequency * (1.0 + policy.growth) ** (k // policy.frequency)


def _covered(policy, elapsed, years):
    """Whether a payment made `elapsed` years after the deferral belongs to the first `years` of the annuity."""
    return elapsed < years - TOLERANCE_YEARS if policy.in_advance else elapsed <= years + TOLERANCE_YEARS


def _survivors(lx, ages, constant_force):
    """l(n + f), for a whole age n and a fraction f."""
    lx = np.append(lx, [0.0, 0.0])
    whole = np.floor(ages)
    fraction = ages - whole
    row = np.minimum(whole, len(lx) - 2).astype(int)
    start, end = lx[row], lx[row + 1]
    if constant_force:
        return start * (end / np.where(start > 0, start, 1)) ** fraction
    return start + fraction * (end - start)
