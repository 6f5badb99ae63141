"""The profits of several versions of a fund, on the same real-world scenarios."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from bestimate.arrays import Floats
from bestimate.economy.fans import FAN_LEVELS
from bestimate.economy.scenarios import Scenarios
from bestimate.fund.book import FundBook
from bestimate.fund.projection import Projection, set_up
from bestimate.fund.state_kernel import ACCOUNTS, FLOWS
from bestimate.fund.valuation import BLOCK
from bestimate.simulation.blocks import Runner
from bestimate.simulation.compiled import LANES
from bestimate.simulation.risk_measures import moments, quantile, tail_mean
from bestimate.simulation.sampling import Sampling

_MOST_IN_A_FAN = 2048


@dataclass(frozen=True, eq=False)
class Frontier:
    """For each mix: its figures, its profits by scenario, and the quantiles of its credited rate by year."""

    figures: list[dict[str, float]]
    profits: Floats
    credited: Floats


def frontier(
    mixes: list[FundBook], scenarios: Scenarios, runner: Runner, *, count: int, discounts: Floats, level: float
) -> Frontier:
    """`discounts` apply to the profits of each date, and `level` is the quantile of the VaR and the shortfall."""
    projections = [set_up(mix.fund, mix.holdings, scenarios) for mix in mixes]
    blocks = list(runner.map("Projecting each mix", partial(_block, projections, scenarios, discounts), count, BLOCK))
    profits = np.concatenate([profits for profits, _ in blocks], axis=-1)
    credited = np.concatenate([credited for _, credited in blocks], axis=-1)
    return Frontier(
        figures=[_figures(sample, level, scenarios.sampling) for sample in profits],
        profits=profits,
        credited=np.quantile(credited, FAN_LEVELS, axis=2).swapaxes(0, 1),
    )


def _figures(profits: Floats, level: float, sampling: Sampling) -> dict[str, float]:
    return moments(profits) | {
        "standard_error": sampling.estimate(profits).standard_error,
        "var": quantile(profits, level).value,
        "tvar": -tail_mean(-profits, 1 - level).value,
        "shortfall": float(profits.mean() - np.quantile(profits, level)),
    }


def _block(
    projections: list[Projection], scenarios: Scenarios, discounts: Floats, start: int, stop: int
) -> tuple[Floats, Floats]:
    """Profits and credited rates. One block of scenarios serves every mix."""
    count = stop - start
    block = scenarios.block(start, -(-count // LANES) * LANES)
    shared_paths = projections[0].market(block)
    deflator = discounts[:, None] * np.ones_like(block.deflator)
    is_in_fan = start < _MOST_IN_A_FAN
    profits = []
    credited = []
    for projection in projections:
        paths = projection.market(block) if projection.pools.has_bonds else shared_paths
        outputs = projection.run(paths._replace(deflator=deflator), accounts=is_in_fan)
        profits.append(outputs.present_values[FLOWS.index("profit"), :count])
        if is_in_fan:
            credited.append(outputs.accounts[:, ACCOUNTS.index("credited_rate"), :count].copy())
        else:
            credited.append(np.zeros((discounts.size - 1, 0)))
    return np.array(profits), np.array(credited)
