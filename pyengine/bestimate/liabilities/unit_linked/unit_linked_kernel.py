"""Unit-linked contracts along scenarios, which are the vector lanes."""

from typing import NamedTuple

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.simulation.compiled import LANES, kernel, step

OUTPUTS = ("units", "floors", "expenses", "fees")
"""Present values: of what policyholders get from their units, of the floors' cost, of expenses, and of fees."""


class Contracts(NamedTuple):
    """Money is for one policy. `deaths` and `lapses` are yearly rates, with contracts down and years across."""

    value: Floats
    policies: Floats
    term: Integers
    equity_share: Floats
    fee: Floats
    deaths: Floats
    lapses: Floats
    stressed_lapses: Floats
    threshold: Floats
    """The stressed rate applies while a policy is worth less than this."""
    death_floor: Floats
    term_floor: Floats
    expenses: Floats


@step
def _project(
    own: Contracts, at: int, deflator: Floats, equity: Floats, bonds: Floats, prices: Floats, alive: Floats, out: Floats
) -> None:
    """The units are bought and held: equity, and a zero-coupon bond that matures at the term."""
    term, fee, threshold, death_floor = own.term[at], own.fee[at], own.threshold[at], own.death_floor[at]
    in_equity, in_bonds = (
        own.value[at] * own.equity_share[at],
        own.value[at] * (1.0 - own.equity_share[at]) / bonds[0, term, 0],
    )
    units, floors, expenses, fees = out[0], out[1], out[2], out[3]
    for index in range(LANES):
        alive[index] = own.policies[at]
    for year in range(1, term + 1):
        death, expense, last = own.deaths[at, year - 1], own.expenses[at, year - 1], year == term
        usual, stressed = (1.0, 1.0) if last else (own.lapses[at, year - 1], own.stressed_lapses[at, year - 1])
        term_floor, discount, shares, bond, price = (
            own.term_floor[at] * last,
            deflator[year],
            equity[year],
            bonds[year, term - year],
            prices[year],
        )
        for index in range(LANES):
            before_fee, weight = in_equity * shares[index] + in_bonds * bond[index], alive[index] * discount[index]
            value = before_fee * (1.0 - fee)
            leaving = (1.0 - death) * (stressed if value < threshold else usual)
            units[index] += weight * (death + leaving) * value
            floors[index] += weight * (death * max(death_floor - value, 0.0) + leaving * max(term_floor - value, 0.0))
            expenses[index] += weight * expense * price[index]
            fees[index] += weight * before_fee * fee
            alive[index] *= 1.0 - death - leaving
        in_equity, in_bonds = in_equity * (1.0 - fee), in_bonds * (1.0 - fee)


@kernel
def present_values(
    contracts: Contracts, deflator: Floats, equity: Floats, bonds: Floats, prices: Floats
) -> tuple[Floats, Floats]:
    """The outputs by scenario, and each contract's floors and expenses less its fees, by scenario."""
    totals, own, alive = np.zeros((len(OUTPUTS), LANES)), np.zeros((len(OUTPUTS), LANES)), np.zeros(LANES)
    strains = np.zeros((contracts.value.size, LANES))
    for at in range(contracts.value.size):
        _project(contracts, at, deflator, equity, bonds, prices, alive, own)
        for index in range(LANES):
            strains[at, index] = own[1, index] + own[2, index] - own[3, index]
            for output in range(len(OUTPUTS)):
                totals[output, index] += own[output, index]
                own[output, index] = 0.0
    return totals, strains
