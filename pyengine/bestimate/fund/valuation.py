"""The value of a fund on a set of scenarios."""

import math
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from bestimate.arrays import Flags, Floats
from bestimate.assets.holdings import Holdings
from bestimate.economy.scenarios import Scenarios
from bestimate.fund.following_kernel import NOT_FOLLOWED, Followed
from bestimate.fund.model import Fund
from bestimate.fund.projection import Projection, set_up
from bestimate.fund.state_kernel import ACCOUNTS, FLOWS
from bestimate.simulation.blocks import ALL_CORES, Runner
from bestimate.simulation.compiled import LANES
from bestimate.simulation.simulated import Simulated, group_sums

BLOCK = 4 * LANES
FANNED = ("credited_rate", "exit_rate", "ppe")
"""The accounts that are kept scenario by scenario, for the fans of the report."""
DEFLATED = ("reserve", "premiums", "expenses", "investment_costs", "annuity_reserve", "benefits")
"""The accounts whose present values are kept year by year, for the run-off and the templates."""
_MOST_IN_A_FAN = 10_240


@dataclass(frozen=True, eq=False)
class FundValues:
    """Present values by scenario. The yearly figures are there if they were asked for."""

    assets: float
    """Their market value today."""
    flows: dict[str, Floats]
    mean_accounts: dict[str, Floats]
    deflated_accounts: dict[str, Simulated]
    """By year, the mean of each account times the deflator."""
    paths: dict[str, Floats]
    """Years down, for the first scenarios."""
    by_point: Floats
    """Mean deflated amounts, by year, model point and part. Unless one point is followed, all years are one."""
    by_pool: Floats
    """The mean deflated revaluation of each pool of annuities, by year and pool, before and after the year's bonus."""
    discounts: Floats
    """The mean deflator of each year end."""

    @property
    def liabilities(self) -> Floats:
        """Benefits and all expenses, less premiums, as simulated."""
        return self.flows["benefits"] + self.flows["expenses"] + self.flows["investment_costs"] - self.flows["premiums"]

    @property
    def discretionary(self) -> Floats:
        """The benefits above those that the guaranteed rates alone would give."""
        return self.flows["benefits"] - self.flows["guaranteed_benefits"]

    @property
    def leak(self) -> Floats:
        """The opening assets less all that is paid out of them. Its mean is zero in a sound model."""
        return self.assets - self.liabilities - self.flows["tax"] - self.flows["profit"]


class _BlockValues(NamedTuple):
    present_values: Floats
    """By flow and scenario."""
    account_sums: Floats
    """By year and account, over the block's scenarios."""
    deflated_sums: Floats
    """By year, deflated account and group of scenarios."""
    fanned: Floats
    """By year, fanned account and scenario; empty if they are not kept."""
    followed: Followed
    deflator_sums: Floats


def _value_block(
    projection: Projection, scenarios: Scenarios, yearly: bool, point: int | None, start: int, stop: int
) -> _BlockValues:
    count = stop - start
    width = math.ceil(count / LANES) * LANES
    paths = projection.market(scenarios.block(start, width))
    followed = _followed(projection, point, np.arange(width) < count) if yearly else NOT_FOLLOWED
    outputs = projection.run(paths, accounts=yearly, followed=followed)
    accounts = outputs.accounts[:, :, :count]
    fanned = [ACCOUNTS.index(name) for name in FANNED] if yearly and start < _MOST_IN_A_FAN else []
    deflated = (
        accounts[:, [ACCOUNTS.index(name) for name in DEFLATED] if yearly else []] * paths.deflator[1:, None, :count]
    )
    return _BlockValues(
        present_values=outputs.present_values[:, :count],
        account_sums=accounts.sum(axis=2),
        deflated_sums=group_sums(deflated, scenarios.sampling),
        fanned=accounts[:, fanned],
        followed=followed._replace(opening=NOT_FOLLOWED.opening),
        deflator_sums=paths.deflator[1:, :count].sum(axis=1) if yearly else np.zeros(0),
    )


def _followed(projection: Projection, point: int | None, counts: Flags) -> Followed:
    years = len(projection.points.lapses)
    pools = np.zeros((years, projection.points.annuity_payments.shape[1], 2))
    if point is None:
        return Followed.of(counts.astype(float), range(projection.order.size), 1, pools)
    place = int(np.flatnonzero(projection.order == point)[0])
    return Followed.of(counts.astype(float), range(place, place + 1), years, pools)


def value_fund(
    fund: Fund,
    holdings: Holdings,
    scenarios: Scenarios,
    count: int,
    runner: Runner = ALL_CORES,
    yearly: bool = False,
    point: int | None = None,
) -> FundValues:
    """Projects the fund on the first `count` scenarios. With `yearly`, its accounts are kept as well.

    So are the sums of every model point, or else the years of the one `point`.
    """
    projection = set_up(fund, holdings, scenarios)
    value_block = partial(_value_block, projection, scenarios, yearly, point)
    by_point = by_pool = deflator_sums = np.zeros(1)
    present_values: list[Floats] = []
    fanned: list[Floats] = []
    account_sums: Floats = np.zeros(1)
    deflated_sums: Floats = np.zeros(1)
    for block in runner.map(f"Projecting the fund {fund.name}", value_block, count, BLOCK):
        present_values.append(block.present_values)
        account_sums = account_sums + block.account_sums
        deflated_sums = deflated_sums + block.deflated_sums
        by_point = by_point + block.followed.sums
        by_pool = by_pool + block.followed.pools
        deflator_sums = deflator_sums + block.deflator_sums
        if block.fanned.size:
            fanned.append(block.fanned)

    flows = dict(zip(FLOWS, np.hstack(present_values), strict=True))
    flows["benefits"] += fund.paid_today
    flows["guaranteed_benefits"] += fund.paid_today
    if yearly and point is None:
        by_point = by_point[:, np.argsort(projection.order)]
    accounts = ACCOUNTS if yearly else ()
    return FundValues(
        assets=float(holdings.market_value.sum()),
        flows=flows,
        mean_accounts=dict(zip(accounts, account_sums.T / count, strict=True)),
        deflated_accounts={
            name: Simulated.from_groups(deflated_sums[:, at], count, scenarios.sampling)
            for at, name in enumerate(DEFLATED if yearly else ())
        },
        paths=dict(zip(FANNED, np.concatenate(fanned, axis=2).swapaxes(0, 1), strict=True)) if fanned else {},
        by_point=by_point / count,
        by_pool=by_pool / count,
        discounts=deflator_sums / count,
    )


def trace(fund: Fund, holdings: Holdings, scenarios: Scenarios, scenario: int) -> dict[str, Floats]:
    """Every account of one scenario, counted from 0, and its market, year by year."""
    lane = scenario % LANES
    block = scenarios.block(scenario - lane)
    projection = set_up(fund, holdings, scenarios)
    accounts = projection.run(projection.market(block), accounts=True).accounts[:, :, lane]
    terms = np.array([1.0, 10.0])
    rates = block.zero_coupons(terms)[1:, :, lane] ** (-1 / terms) - 1
    one_year_rate, ten_year_rate = rates.T
    market = {
        "deflator": block.deflator[1:, lane],
        "equity_index": block.equity[1:, lane],
        "property_index": block.real_estate[1:, lane],
        "price_index": block.price_index[1:, lane],
        "one_year_rate": one_year_rate,
        "ten_year_rate": ten_year_rate,
    }
    return market | dict(zip(ACCOUNTS, accounts.T, strict=True))
