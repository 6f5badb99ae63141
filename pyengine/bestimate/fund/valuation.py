"""The value of a fund on a set of scenarios."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from bestimate.arrays import Floats
from bestimate.assets.holdings import Holdings
from bestimate.economy.scenarios import Scenarios
from bestimate.fund.model import Fund
from bestimate.fund.projection import Projection, set_up
from bestimate.fund.state_kernel import ACCOUNTS, FLOWS
from bestimate.simulation.blocks import ALL_CORES, Runner
from bestimate.simulation.compiled import LANES

BLOCK = 4 * LANES
FANNED = ("credited_rate", "exit_rate", "ppe")
_MOST_IN_A_FAN = 10_240


@dataclass(frozen=True, eq=False)
class FundValues:
    """Present values by scenario. The yearly figures are there if they were asked for."""

    assets: float
    flows: dict[str, Floats]
    mean_accounts: dict[str, Floats]
    deflated_accounts: dict[str, Floats]
    paths: dict[str, Floats]
    """Years down, for the first scenarios."""

    @property
    def liabilities(self) -> Floats:
        """Benefits and all expenses, less premiums, as simulated."""
        return self.flows["benefits"] + self.flows["expenses"] + self.flows["investment_costs"] - self.flows["premiums"]

    @property
    def discretionary(self) -> Floats:
        return self.flows["benefits"] - self.flows["guaranteed_benefits"]

    @property
    def leak(self) -> Floats:
        """The opening assets less all that is paid out of them. Its mean is zero in a sound model."""
        return self.assets - self.liabilities - self.flows["tax"] - self.flows["profit"]


def _block(
    projection: Projection, scenarios: Scenarios, yearly: bool, start: int, stop: int
) -> tuple[Floats, Floats, Floats]:
    market = projection.market(scenarios.block(start, -((start - stop) // LANES) * LANES))
    out, count = projection.run(market, accounts=yearly), stop - start
    accounts = out.accounts[:, :, :count]
    sums = np.array([accounts.sum(axis=2), np.einsum("yis,ys->yi", accounts, market.deflator[1:, :count])])
    fanned = [ACCOUNTS.index(name) for name in FANNED] if yearly and start < _MOST_IN_A_FAN else []
    return out.present_values[:, :count], sums, accounts[:, fanned]


def value_fund(
    fund: Fund, holdings: Holdings, scenarios: Scenarios, count: int, runner: Runner = ALL_CORES, yearly: bool = False
) -> FundValues:
    values, paths = [], []
    sums: Floats = np.zeros(1)
    work = partial(_block, set_up(fund, holdings, scenarios), scenarios, yearly)
    for own, own_sums, own_paths in runner.map(f"Projecting the fund {fund.name}", work, count, BLOCK):
        values.append(own)
        sums = sums + own_sums
        paths += [own_paths] if own_paths.size else []
    flows = dict(zip(FLOWS, np.hstack(values), strict=True))
    for name in ("benefits", "guaranteed_benefits"):
        flows[name] += fund.paid_at_once
    means, deflated = (dict(zip(ACCOUNTS, own.T / count, strict=False)) for own in sums)
    fans = dict(zip(FANNED, np.concatenate(paths, axis=2).swapaxes(0, 1), strict=True)) if paths else {}
    return FundValues(float(holdings.market_value[holdings.fund == fund.name].sum()), flows, means, deflated, fans)


def trace(fund: Fund, holdings: Holdings, scenarios: Scenarios, scenario: int) -> dict[str, Floats]:
    """Every account of one scenario, counted from 0, and its market, year by year."""
    projection, block, lane = (
        set_up(fund, holdings, scenarios),
        scenarios.block(scenario // LANES * LANES),
        scenario % LANES,
    )
    accounts = projection.run(projection.market(block), accounts=True).accounts[:, :, lane]
    rates = block.zero_coupons(np.array([1.0, 10.0]))[1:, :, lane] ** np.array([-1, -0.1]) - 1
    market = {
        "deflator": block.deflator,
        "equity_index": block.equity,
        "property_index": block.real_estate,
        "price_index": block.price_index,
    }
    traced = {name: own[1:, lane] for name, own in market.items()} | {
        "one_year_rate": rates[:, 0],
        "ten_year_rate": rates[:, 1],
    }
    return traced | dict(zip(ACCOUNTS, accounts.T, strict=True))
