"""The assets that a book of annuities needs, one life and one mix at a time."""

from math import ceil

import numpy as np

from tests.twins import annuities
from tests.twins.lifetimes import LIFETIME_FACTOR, _alive
from tests.twins.philox import uniform_pair


def yearly_payments(policies, discount, years, scenarios, seed):
    """Years down. A payment is carried to the end of its year at the curve's forward rate."""
    paid, first_life = np.zeros((years, scenarios)), 0
    for policy in policies:
        lives = ceil(policy.count)
        for life in range(first_life, first_life + lives):
            u1, u2 = uniform_pair(seed, np.arange(scenarios), life, LIFETIME_FACTOR)
            times, amounts = annuities.payments(
                policy, _alive(policy.annuitant, u1, False), _alive(policy.spouse, u2, False)
            )
            ends = np.maximum(np.ceil(times - 1e-9), 1)
            carried = (ends == np.arange(1, years + 1)[:, None]) * discount(times) / discount(ends)
            paid += policy.count / lives * carried @ amounts.T
        first_life += lives
    return paid


def assets_needed(bond_share, bonds, equity, paid, reserves):
    """Worked back from the last year: to pay everything, and also to cover the reserves at each year end."""
    to_pay = to_cover = 0.0
    for year in reversed(range(len(paid))):
        growth = bond_share * bonds[year] + (1 - bond_share) * equity[year]
        to_pay, to_cover = (to_pay + paid[year]) / growth, (np.maximum(to_cover, reserves[year]) + paid[year]) / growth
    return to_pay, to_cover
