"""Unit-linked contracts along scenarios, which are the vector lanes: `i` is the scenario."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.simulation.compiled import LANES, kernel, lane, step


class UnitFlow(IntEnum):
    """The rows of the present values."""

    UNITS = 0
    """What policyholders get from their units, less their premiums."""
    FLOORS = 1
    """What the insurer adds to reach a floor."""
    EXPENSES = 2
    FEES = 3
    """With the loadings on premiums."""


OUTPUTS = tuple(flow.name.lower() for flow in UnitFlow)
TRACED = (*OUTPUTS, "held", "premiums", "staying")
"""A trace also has the units before the fee, the premiums, and the units of those who stay."""
_HELD, _PREMIUMS, _STAYING = range(len(OUTPUTS), len(TRACED))


PLAIN = -1
_LOWEST_PRICE = 1e-100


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
    premium: Floats
    """Paid at each year end before the term, by those who stay. It buys more of the same units."""
    loading: Floats


class UnitPaths(NamedTuple):
    """Years down and 64 scenarios across."""

    deflator: Floats
    equity: Floats
    bond_prices: Floats
    """By year, term and scenario, up to the longest term of plain units."""
    price_index: Floats
    fund_prices: Floats
    """By investment fund, year and scenario, from 1. Plain units read the last, and hold none of it."""


@lane
def _project_year(
    contracts: Contracts, at: int, year: int, paths: UnitPaths, state: Floats, values: Floats, traced: bool
) -> None:
    """Adds one contract's flows of the year to `values`. `state` holds its policies, and the units of each of them.

    A unit is worth 1 today. It is a share of an investment fund, or else equity and a zero-coupon bond to the term.

    The fee is taken first. Then deaths, and lapses among the survivors, are paid the units. At the term all the
    survivors leave.
    """
    term = contracts.term[at]
    is_last = year == term
    fee = contracts.fee[at]
    commission = contracts.commission[at]
    threshold = contracts.threshold[at]
    death_floor = contracts.death_floor[at]
    content = contracts.content[at]
    plain = 1.0 if content == PLAIN else 0.0
    in_equity = plain * contracts.equity_share[at]
    bond_term = term if content == PLAIN else 0
    in_bonds = (plain - in_equity) / paths.bond_prices[0, bond_term, 0]
    dying = contracts.deaths[at, year - 1]
    expense = contracts.expenses[at, year - 1]
    usual_lapse = 1.0 if is_last else contracts.lapses[at, year - 1]
    stressed_lapse = 1.0 if is_last else contracts.stressed_lapses[at, year - 1]
    term_floor = contracts.term_floor[at] if is_last else 0.0
    deflator = paths.deflator[year]
    equity_price = paths.equity[year]
    bond_price = paths.bond_prices[year, max(bond_term - year, 0)]
    price_index = paths.price_index[year]
    fund_price = paths.fund_prices[content, year]
    in_force = state[0]
    held = state[1]
    prices = state[2]
    units = values[UnitFlow.UNITS]
    floors = values[UnitFlow.FLOORS]
    expenses = values[UnitFlow.EXPENSES]
    fees = values[UnitFlow.FEES]
    for i in range(LANES):
        prices[i] = in_equity * equity_price[i] + in_bonds * bond_price[i] + (1.0 - plain) * fund_price[i]
    if traced:
        for i in range(LANES):
            values[_HELD, i] += in_force[i] * deflator[i] * held[i] * prices[i]
    for i in range(LANES):
        before_fee = held[i] * prices[i]
        value = before_fee * (1.0 - fee)
        leaving = (1.0 - dying) * (stressed_lapse if value < threshold else usual_lapse)
        floor_cost = dying * max(death_floor - value, 0.0) + leaving * max(term_floor - value, 0.0)
        deflated_policies = in_force[i] * deflator[i]
        units[i] += deflated_policies * (dying + leaving) * value
        floors[i] += deflated_policies * floor_cost
        expenses[i] += deflated_policies * (expense * price_index[i] + commission * before_fee)
        fees[i] += deflated_policies * before_fee * fee
        in_force[i] *= 1.0 - dying - leaving
        held[i] *= 1.0 - fee
    premium = 0.0 if is_last else contracts.premium[at]
    if traced:
        for i in range(LANES):
            values[_STAYING, i] += in_force[i] * deflator[i] * held[i] * prices[i]
            values[_PREMIUMS, i] += in_force[i] * deflator[i] * premium
    if premium != 0.0:
        loading = premium * contracts.loading[at]
        for i in range(LANES):
            units[i] -= in_force[i] * deflator[i] * premium
            fees[i] += in_force[i] * deflator[i] * loading
            held[i] += (premium - loading) / max(prices[i], _LOWEST_PRICE)


@lane
def _open(contracts: Contracts, at: int, state: Floats) -> None:
    for i in range(LANES):
        state[0, i] = contracts.policies[at]
        state[1, i] = contracts.value[at]


@step
def _project_contract(contracts: Contracts, at: int, paths: UnitPaths, state: Floats, values: Floats) -> None:
    _open(contracts, at, state)
    for year in range(1, contracts.term[at] + 1):
        _project_year(contracts, at, year, paths, state, values, False)


@kernel
def traced_values(contracts: Contracts, paths: UnitPaths) -> Floats:
    """The deflated amounts of all the contracts together, by year, row of TRACED and scenario."""
    values = np.zeros((contracts.term.max(), len(TRACED), LANES))
    state = np.zeros((3, LANES))
    for at in range(contracts.term.size):
        _open(contracts, at, state)
        for year in range(1, contracts.term[at] + 1):
            _project_year(contracts, at, year, paths, state, values[year - 1], True)
    return values


@kernel
def present_values(contracts: Contracts, paths: UnitPaths) -> tuple[Floats, Floats]:
    """The book's flows by scenario, and each contract's strain by scenario: its floors and expenses less its fees."""
    totals = np.zeros((len(OUTPUTS), LANES))
    strains = np.zeros((contracts.value.size, LANES))
    values = np.zeros((len(OUTPUTS), LANES))
    state = np.zeros((3, LANES))
    for at in range(contracts.value.size):
        _project_contract(contracts, at, paths, state, values)
        for i in range(LANES):
            strains[at, i] = values[UnitFlow.FLOORS, i] + values[UnitFlow.EXPENSES, i] - values[UnitFlow.FEES, i]
            for flow in range(len(OUTPUTS)):
                totals[flow, i] += values[flow, i]
                values[flow, i] = 0.0
    return totals, strains
