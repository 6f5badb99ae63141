"""Unit-linked contracts along scenarios, which are the vector lanes: `i` is the scenario."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.simulation.compiled import LANES, kernel, step


class UnitFlow(IntEnum):
    """The rows of the present values."""

    UNITS = 0
    """What policyholders get from their units."""
    FLOORS = 1
    """What the insurer adds to reach a floor."""
    EXPENSES = 2
    FEES = 3


OUTPUTS = tuple(flow.name.lower() for flow in UnitFlow)


PLAIN = -1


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
    commission: Floats
    """Paid each year by the insurer, as a share of the units before the fee. It counts among the expenses."""
    content: Integers
    """The number of the investment fund that the units are, or PLAIN if `equity_share` describes them."""


class UnitPaths(NamedTuple):
    """Years down and 64 scenarios across."""

    deflator: Floats
    equity: Floats
    bond_prices: Floats
    """By year, term and scenario."""
    price_index: Floats
    fund_prices: Floats
    """By investment fund, year and scenario, from 1. Plain units read the last, and hold none of it."""


@step
def _project_contract(contracts: Contracts, at: int, paths: UnitPaths, in_force: Floats, values: Floats) -> None:
    """Adds one contract's flows to `values`. Its units are bought and held.

    They are an investment fund, or else equity and a zero-coupon bond to the term.

    Each year the fee is taken first. Then deaths, and lapses among the survivors, are paid the units. At the term all
    the survivors leave.
    """
    term = contracts.term[at]
    fee = contracts.fee[at]
    commission = contracts.commission[at]
    threshold = contracts.threshold[at]
    death_floor = contracts.death_floor[at]
    content = contracts.content[at]
    plain = contracts.value[at] if content == PLAIN else 0.0
    fund_held = contracts.value[at] - plain
    equity_held = plain * contracts.equity_share[at]
    bonds_held = plain * (1.0 - contracts.equity_share[at]) / paths.bond_prices[0, term, 0]
    units = values[UnitFlow.UNITS]
    floors = values[UnitFlow.FLOORS]
    expenses = values[UnitFlow.EXPENSES]
    fees = values[UnitFlow.FEES]
    for i in range(LANES):
        in_force[i] = contracts.policies[at]

    for year in range(1, term + 1):
        is_last = year == term
        dying = contracts.deaths[at, year - 1]
        expense = contracts.expenses[at, year - 1]
        usual_lapse = 1.0 if is_last else contracts.lapses[at, year - 1]
        stressed_lapse = 1.0 if is_last else contracts.stressed_lapses[at, year - 1]
        term_floor = contracts.term_floor[at] if is_last else 0.0
        deflator = paths.deflator[year]
        equity_price = paths.equity[year]
        bond_price = paths.bond_prices[year, term - year]
        price_index = paths.price_index[year]
        fund_price = paths.fund_prices[content, year]
        for i in range(LANES):
            before_fee = equity_held * equity_price[i] + bonds_held * bond_price[i] + fund_held * fund_price[i]
            value = before_fee * (1.0 - fee)
            leaving = (1.0 - dying) * (stressed_lapse if value < threshold else usual_lapse)
            floor_cost = dying * max(death_floor - value, 0.0) + leaving * max(term_floor - value, 0.0)
            deflated_policies = in_force[i] * deflator[i]
            units[i] += deflated_policies * (dying + leaving) * value
            floors[i] += deflated_policies * floor_cost
            expenses[i] += deflated_policies * (expense * price_index[i] + commission * before_fee)
            fees[i] += deflated_policies * before_fee * fee
            in_force[i] *= 1.0 - dying - leaving
        equity_held *= 1.0 - fee
        bonds_held *= 1.0 - fee
        fund_held *= 1.0 - fee


@kernel
def present_values(contracts: Contracts, paths: UnitPaths) -> tuple[Floats, Floats]:
    """The book's flows by scenario, and each contract's strain by scenario: its floors and expenses less its fees."""
    totals = np.zeros((len(OUTPUTS), LANES))
    strains = np.zeros((contracts.value.size, LANES))
    values = np.zeros((len(OUTPUTS), LANES))
    in_force = np.zeros(LANES)
    for at in range(contracts.value.size):
        _project_contract(contracts, at, paths, in_force, values)
        for i in range(LANES):
            strains[at, i] = values[UnitFlow.FLOORS, i] + values[UnitFlow.EXPENSES, i] - values[UnitFlow.FEES, i]
            for flow in range(len(OUTPUTS)):
                totals[flow, i] += values[flow, i]
                values[flow, i] = 0.0
    return totals, strains
