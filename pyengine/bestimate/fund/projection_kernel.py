"""The fund's projection. It is handed scenarios and a state, and does not care where either comes from."""

import math
from typing import NamedTuple

from bestimate.arrays import Floats
from bestimate.fund.assets_kernel import TEN_YEARS, collect_income, read_prices, rebalance, value_bonds
from bestimate.fund.policies_kernel import pay_leavers, set_dynamic_lapses
from bestimate.fund.sharing_kernel import (
    credit_policies,
    move_profit_sharing_reserve,
    pay_shareholder,
    provide,
    realise_gains,
    set_aims,
    wind_up,
)
from bestimate.fund.state_kernel import FLOWS, Market, Policies, Rules, State
from bestimate.simulation.compiled import LANES, aligned_zeros, kernel, step


class Plan(NamedTuple):
    """The market's date 0 is the end of `years_done`. `last_bond_year` is when the opening bonds have all matured."""

    years_done: int
    last_bond_year: int
    winds_up: bool
    linked_runoff: Floats


class Outputs(NamedTuple):
    """Scenarios run across. `accounts`, by year and item, and `closing`, the last state, are filled unless empty."""

    present_values: Floats
    accounts: Floats
    closing: Floats


@step
def _open(state: State, policies: Policies, rules: Rules, is_new: bool, prices: Floats) -> None:
    fund, one_year, known = state.fund[0], prices[1], not math.isnan(rules.last_credited_rate)
    for i in range(LANES):
        fund.one_year_price[i] = one_year[i]
    if is_new:
        for i in range(LANES):
            fund.target[i] = rules.last_credited_rate if known else fund.ten_year_rate[i]
        for which, group in enumerate(state.groups):
            for i in range(LANES):
                group.last_rate[i] = (
                    max(rules.last_credited_rate, policies.guarantee[which]) if known else fund.expected_rate[i]
                )


@step
def _copy(source: Floats, target: Floats) -> None:
    for i in range(LANES):
        target[i] = source[i]


@step
def _record(state: State, market: Market, date: int, first: int, out: Outputs) -> None:
    deflator = market.deflator[date][first:]
    for item in range(len(FLOWS)):
        total, flow = out.present_values[item][first:], state.rows[item]
        for i in range(LANES):
            total[i] += deflator[i] * flow[i]
    for item in range(out.accounts.shape[1]):
        _copy(state.rows[item], out.accounts[date - 1, item][first:])


@step
def _project_lanes(
    state: State,
    opening: Floats,
    policies: Policies,
    rules: Rules,
    plan: Plan,
    market: Market,
    first: int,
    prices: Floats,
    out: Outputs,
) -> None:
    fund, dates = state.fund[0], len(market.deflator)
    fewest_terms = max(TEN_YEARS, rules.new_bond_term, rules.expected_rate_term)
    for row in range(opening.size):
        lanes, value = state.rows[row], opening[row]
        for i in range(LANES):
            lanes[i] = value
    read_prices(market, 0, first, fewest_terms, rules, fund, prices)
    _open(state, policies, rules, plan.years_done == 0, prices)

    for date in range(1, dates):
        year = plan.years_done + date
        bond_terms = max(rules.new_bond_term, plan.last_bond_year - year)
        set_dynamic_lapses(state, rules)
        read_prices(market, date, first, max(fewest_terms, bond_terms), rules, fund, prices)
        value_bonds(state, market, date, first, year, bond_terms, prices)
        collect_income(state, rules, market, date, first, year, plan.linked_runoff[year], prices)
        pay_leavers(state, policies, rules, year)
        rebalance(state, rules, year, bond_terms, prices)
        provide(fund, rules)
        set_aims(state, policies, rules, year)
        realise_gains(fund, rules)
        move_profit_sharing_reserve(state, rules)
        credit_policies(state, policies, rules)
        pay_shareholder(fund, rules)
        if plan.winds_up and date == dates - 1:
            wind_up(fund, rules)
        _record(state, market, date, first, out)
    for row in range(len(out.closing)):
        _copy(state.rows[row], out.closing[row][first:])


@kernel
def project(
    state: State, opening: Floats, policies: Policies, rules: Rules, plan: Plan, market: Market, out: Outputs
) -> None:
    """Every scenario of the market, 64 at a time, from the same opening column. `state` is scratch space."""
    prices = aligned_zeros(market.loadings.size, LANES)
    for first in range(0, market.deflator.shape[1], LANES):
        _project_lanes(state, opening, policies, rules, plan, market, first, prices, out)
