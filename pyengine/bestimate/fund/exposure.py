"""Which of a fund's model points a life shock makes dearer."""

from collections.abc import Mapping

import numpy as np

from bestimate.assets.holdings import Holdings
from bestimate.books.stresses import DeathRateChange, LapseRateChange, PolicyStress
from bestimate.economy.market import Market
from bestimate.fund.model import Fund
from bestimate.fund.valuation import BLOCK, FundValues, value_fund
from bestimate.simulation.blocks import Runner
from bestimate.simulation.simulated import Simulated

_MOST_BANDS = 8
_TRIAL_SURRENDERS = 0.1


def rise_by_point(
    fund: Fund, holdings: Holdings, shocks: Mapping[str, PolicyStress], base: FundValues, market: Market, runner: Runner
) -> dict[str, Simulated]:
    """Only the sign is measured. Policies share their profits, so exits are tried on a band of guarantees at a time."""
    guarantees, ranks = np.unique(fund.points.guarantee, return_inverse=True)
    bands = ranks * min(guarantees.size, _MOST_BANDS) // guarantees.size
    before = base.liabilities[:BLOCK]

    def exits_cost(band: int) -> bool:
        smaller = fund.after_surrenders(_TRIAL_SURRENDERS * (bands == band))
        after = value_fund(smaller, holdings, market.scenarios, before.size, runner).liabilities
        return bool(after.mean() > before.mean())

    signs = np.array([1.0 if exits_cost(band) else -1.0 for band in range(bands.max() + 1)])[bands]
    return {name: Simulated.of(-signs if _lowers_exits(shock) else signs) for name, shock in shocks.items()}


def _lowers_exits(shock: PolicyStress) -> bool:
    return isinstance(shock, DeathRateChange | LapseRateChange) and shock.factor < 1
