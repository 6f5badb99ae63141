"""With-profits annuities as pools of a euro fund, as in docs/euro-fund.md."""

from collections import defaultdict
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from tests.twins import annuities
from tests.twins.standard_formula.fixed_books import annuity_policy, expense_inflation
from tests.twins.standard_formula.policies import NO_SHOCK, YEARS

DATES = np.arange(YEARS + 1.0)


class Pool(NamedTuple):
    """With no bonus and by date from 0: the payments, the reserve just after them, and the costs per policy.

    No shock moves today's reserve, nor the part of it that is paid today.
    """

    technical_rate: float
    fee: float
    profit_share: float
    opening_reserve: float
    opening_payment: float
    payments: np.ndarray
    reserves: np.ndarray
    costs: np.ndarray


def sizes_at_year_ends(policy):
    """Each payment's size is shared between the dates on either side of it."""
    times, amounts = annuities.payments(replace(policy, spouse=None), np.ones_like, None)
    before = np.floor(times).astype(int)
    later_part = times - before
    earlier = np.bincount(before, amounts * (1 - later_part), len(DATES))
    return policy.count * (earlier + np.bincount(before + 1, amounts * later_part, len(DATES)))


def expected_at_year_ends(policy, survival=annuities.survival):
    """Each part goes to those who are alive at its date."""
    sizes = sizes_at_year_ends(policy)
    guaranteed = sizes_at_year_ends(replace(policy, term=min(policy.term, policy.guarantee)))
    vested, alive = survival(policy.annuitant, policy.deferral), survival(policy.annuitant, DATES)
    widowed = (vested - alive) * survival(policy.spouse, DATES) if policy.spouse else 0
    return guaranteed * vested + (sizes - guaranteed) * (alive + policy.reversion * widowed)


def reserve_after(row, shock, date):
    """People die under the shock up to `date`, and by the reserve's table from then on."""
    policy, shocked = annuity_policy(row, NO_SHOCK), annuity_policy(row, shock)
    under_shock = {policy.annuitant: shocked.annuitant, policy.spouse: shocked.spouse}

    def survival(life, times):
        earlier = np.minimum(times, date)
        by_table = annuities.survival(life, earlier)
        later = annuities.survival(life, times) / np.where(by_table > 0, by_table, 1)
        return annuities.survival(under_shock[life], earlier) * later

    to_come = expected_at_year_ends(policy, survival)[date + 1 :]
    return to_come @ (1 + row.technical_rate) ** -DATES[1 : len(to_come) + 1]


def opening_payment(row):
    return expected_at_year_ends(annuity_policy(row, NO_SHOCK))[0]


@cache
def opening_reserve(row):
    return opening_payment(row) + reserve_after(row, NO_SHOCK, 0)


def costs_per_policy(policy, shock, settings):
    growth = expense_inflation(settings) + shock.extra_inflation
    yearly = settings.expense_per_policy + policy.frequency * settings.expense_per_payment
    paying = replace(
        policy, amount=yearly * (1 + growth) ** policy.deferral, growth=growth, reversion=float(policy.reversion > 0)
    )
    waiting = (policy.deferral > DATES) * annuities.survival(policy.annuitant, DATES) * (1 + growth) ** DATES
    return shock.expense_factor * (expected_at_year_ends(paying) + policy.count * settings.expense_per_policy * waiting)


@cache
def schedules(row, shock, settings):
    dates = settings.horizon + 1
    policy = annuity_policy(row, shock)
    revised = 1 + shock.revision * settings.revisable_share
    payments = revised * expected_at_year_ends(policy)[:dates]
    reserves = revised * np.array([reserve_after(row, shock, date) for date in range(dates)])
    return np.array([payments, reserves, costs_per_policy(policy, shock, settings)[:dates]])


def annuity_pools(fund, shock, insurer):
    alike = defaultdict(list)
    for row in (row for row in insurer.annuities if row.fund == fund.fund):
        alike[row.technical_rate, row.fee, row.profit_share].append(row)
    return [
        Pool(
            *terms,
            sum(map(opening_reserve, rows)),
            sum(map(opening_payment, rows)),
            *sum(schedules(row, shock, insurer.settings) for row in rows),
        )
        for terms, rows in alike.items()
    ]
