"""The fund's projection. It is handed scenarios and a state, and does not care where either comes from.

`_project_scenarios` is the fund's year, in the order and with the step numbers of docs/euro-fund.md.
"""

import math
from typing import NamedTuple

from bestimate.arrays import Floats
from bestimate.fund.assets_kernel import (
    TEN_YEARS,
    collect_bond_flows,
    collect_cash_income,
    fix_interest_on_cash,
    read_indices,
    read_prices,
    read_rates,
    rebalance,
    reschedule_bonds,
    settle_derivatives,
    value_bonds,
)
from bestimate.fund.following_kernel import Followed, follow, start_following
from bestimate.fund.policies_kernel import pay_leavers, set_dynamic_lapses
from bestimate.fund.sharing_kernel import (
    age_profit_sharing_reserve,
    budget_for_contracts,
    close_accounts,
    credit_policies,
    realise_gains,
    set_aims,
    set_policyholders_part,
    set_provisions,
    share_profits,
    wind_up,
)
from bestimate.fund.state_kernel import (
    FLOWS,
    Crediting,
    FundRules,
    GroupedPoints,
    Record,
    ScenarioPaths,
    State,
    inlined_step,
)
from bestimate.simulation.compiled import LANES, aligned_zeros, kernel, step


class Timeline(NamedTuple):
    """Where a run stands in the fund's life. Years count from the valuation date, and dates from the run's start."""

    years_done: int
    """Date 0 of the paths is the end of this year."""
    last_bond_year: int
    """When the opening bonds have all matured."""
    winds_up: bool
    """Whether everything is sold at the last date."""
    indexed_runoff: Floats
    """By how much the book value of the opening indexed and floating bonds falls, by year."""
    derivatives_book: Floats
    """The book value of the derivatives at the end of each year."""


class Outputs(NamedTuple):
    """Scenarios run across."""

    present_values: Floats
    """A row for each of `FLOWS`."""
    accounts: Floats
    """By year, a row for each of `ACCOUNTS`; or no rows, if they are not wanted."""
    closing: Floats
    """The last state; or no rows, if it is not wanted."""
    followed: Followed


@step
def _copy(source: Floats, target: Floats) -> None:
    for i in range(LANES):
        target[i] = source[i]


@step
def _load_opening_state(state: State, opening: Floats) -> None:
    """Every scenario starts from the same balance sheet."""
    for row in range(opening.size):
        field = state.rows[row]
        amount = opening[row]
        for i in range(LANES):
            field[i] = amount


@step
def _set_first_rates(state: State, points: GroupedPoints, rules: FundRules) -> None:
    """The rates that a new projection inherits. If last year's is unknown, it is taken to have met expectations."""
    fund = state.fund[0]
    is_known = not math.isnan(rules.last_credited_rate)
    for i in range(LANES):
        fund.target_rate[i] = rules.last_credited_rate if is_known else fund.ten_year_rate[i]
    for number, group in enumerate(state.groups):
        known_rate = max(rules.last_credited_rate, points.guarantee[number])
        for i in range(LANES):
            group.last_credited_rate[i] = known_rate if is_known else fund.expected_rate[i]


@inlined_step
def open_accounts(fund: Record, rules: FundRules) -> None:
    """Notes the opening reserve and assets, on which the year's rates and yields are measured."""
    for i in range(LANES):
        fund.opening_reserve[i] = fund.reserve[i]
        fund.opening_reserve_inverse[i] = 1.0 / max(fund.reserve[i], rules.smallest_divisor)
        fund.opening_assets_inverse[i] = 1.0 / max(fund.book_assets[i], rules.smallest_divisor)


@step
def _record_year(state: State, deflator: Floats, date: int, start: int, outputs: Outputs) -> None:
    """Adds the year's flows to their present values, and keeps its accounts if they are wanted."""
    for item in range(len(FLOWS)):
        present_value = outputs.present_values[item][start:]
        flow = state.rows[item]
        for i in range(LANES):
            present_value[i] += deflator[i] * flow[i]
    for item in range(outputs.accounts.shape[1]):
        _copy(state.rows[item], outputs.accounts[date - 1, item][start:])


@step
def _project_scenarios(
    state: State,
    points: GroupedPoints,
    rules: FundRules,
    timeline: Timeline,
    paths: ScenarioPaths,
    start: int,
    prices: Floats,
    outputs: Outputs,
) -> None:
    """The 64 scenarios from `start` on, year by year."""
    fund = state.fund[0]
    last_date = len(paths.deflator) - 1
    longest_rate_term = max(TEN_YEARS, rules.new_bond_term, rules.expected_rate_term)
    read_prices(paths, 0, start, longest_rate_term, prices)
    read_rates(fund, rules, prices)
    fix_interest_on_cash(fund, prices)
    if timeline.years_done == 0:
        _set_first_rates(state, points, rules)

    for date in range(1, last_date + 1):
        year = timeline.years_done + date
        longest_bond_term = max(rules.new_bond_term, timeline.last_bond_year - year)
        open_accounts(fund, rules)
        set_dynamic_lapses(state, rules)  # before the rates move: policyholders react to last year's

        # 1. Income
        read_prices(paths, date, start, max(longest_rate_term, longest_bond_term), prices)
        read_rates(fund, rules, prices)
        read_indices(fund, rules, paths, date, start)
        value_bonds(state, paths.indexed_value[date][start:], year, longest_bond_term, prices)
        collect_cash_income(fund, rules, paths.investment_fund_growth[date][start:])
        collect_bond_flows(state, paths.indexed_flow[date][start:], timeline.indexed_runoff[year], year)
        settle_derivatives(fund, paths.derivative_flow[date][start:], timeline.derivatives_book[year])
        fix_interest_on_cash(fund, prices)

        # 2. Policies
        pay_leavers(state, points, rules, year)

        # 3. Rebalancing
        rebalance(fund, rules)
        reschedule_bonds(state, rules.new_bond_term, year, longest_bond_term, prices)

        # 4. Provisions
        set_provisions(fund, rules)

        # 5. Profit sharing
        set_policyholders_part(fund)
        set_aims(state, points, rules, year)
        if rules.crediting == Crediting.CONTRACTUAL:
            budget_for_contracts(fund)
        else:
            realise_gains(fund, rules)
        share_profits(state, rules)
        age_profit_sharing_reserve(state)
        credit_policies(state, points, rules)

        # 6. Result
        close_accounts(fund, rules)
        if timeline.winds_up and date == last_date:
            wind_up(fund, rules, paths.derivative_value[start:])
        _record_year(state, paths.deflator[date][start:], date, start, outputs)
        if outputs.followed.weights.size:
            follow(state, points, paths.deflator[date][start:], start, date, date == last_date, outputs.followed)


@kernel
def project(
    state: State,
    opening: Floats,
    points: GroupedPoints,
    rules: FundRules,
    timeline: Timeline,
    paths: ScenarioPaths,
    outputs: Outputs,
) -> None:
    """Every scenario of the paths, 64 at a time, from the same opening column. `state` is scratch space."""
    prices = aligned_zeros(max(paths.bond_prices.shape[1], paths.bond_loadings.size), LANES)
    for start in range(0, paths.deflator.shape[1], LANES):
        _load_opening_state(state, opening)
        start_following(state, outputs.followed)
        _project_scenarios(state, points, rules, timeline, paths, start, prices, outputs)
        for row in range(len(outputs.closing)):
            _copy(state.rows[row], outputs.closing[row][start:])
