"""The present value of a book of annuities when lifetimes and Hull-White rates are both drawn."""

from math import ceil

import numpy as np

from tests.twins import annuities, curve, hull_white
from tests.twins.philox import uniform_pair

LIFETIME_FACTOR = 1


def present_values(policies, maturities, spots, a, sigma, scenarios, seed, constant_force=False):
    """The book's value in each scenario: with drawn lifetimes, and with expected payments on the same rates.

    A policy stands for ceil(count) lives of equal weight, numbered from 0 through the book. A payment is discounted
    on today's curve, times the ratio of the deflator to that curve at the nearest month.
    """
    grid = np.arange(12 * annuities.HORIZON_YEARS + 1) / 12
    _, deflator = hull_white.simulate(maturities, spots, a, sigma, grid, scenarios, seed)
    deflator_to_curve = deflator / curve.discount(maturities, spots, grid)

    simulated, expected_given_rates = np.zeros(scenarios), np.zeros(scenarios)
    first_life = 0
    for policy in policies:
        times, expected = annuities.expected_payments(policy, constant_force)
        month = np.floor(12 * times + 0.5).astype(int)
        discount = curve.discount(maturities, spots, times) * deflator_to_curve[:, month]
        expected_given_rates += discount @ expected

        lives = ceil(policy.count)
        for life in range(first_life, first_life + lives):
            u1, u2 = uniform_pair(seed, np.arange(scenarios), life, LIFETIME_FACTOR)
            _, paid = annuities.payments(
                policy, _alive(policy.annuitant, u1, constant_force), _alive(policy.spouse, u2, constant_force)
            )
            simulated += policy.count / lives * (discount * paid).sum(axis=1)
        first_life += lives
    return simulated, expected_given_rates


def _alive(life, uniforms, constant_force):
    """A function of the times, with a row per scenario: 1 while survival exceeds the scenario's uniform, then 0."""
    return lambda times: (annuities.survival(life, times, constant_force) > uniforms[:, None]).astype(float)
