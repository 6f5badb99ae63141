"""Quantiles of scenarios, year by year."""

import numpy as np

from bestimate.arrays import Floats
from bestimate.economy.scenarios import Scenarios
from bestimate.simulation.compiled import LANES

FAN_LEVELS = (0.05, 0.25, 0.5, 0.75, 0.95)
_MOST_SCENARIOS = 10_000
_TITLES = ("Short rate", "Ten-year rate", "Equity", "Property", "Price index")


def fans(scenarios: Scenarios, count: int) -> dict[str, Floats]:
    """Each has quantiles down, and whole years across."""
    count = min(count, _MOST_SCENARIOS)
    yearly = slice(None, None, round(1 / scenarios.times[1]))
    parts = []
    for block in map(scenarios.block, range(0, count, LANES)):
        ten_year_rate = block.zero_coupons(np.array([10.0]))[:, 0] ** -0.1 - 1
        series = (block.short_rate, ten_year_rate, block.equity, block.real_estate, block.price_index)
        parts.append(np.array([paths[yearly] for paths in series]))
    quantiles = np.quantile(np.concatenate(parts, axis=2)[:, :, :count], FAN_LEVELS, axis=2)
    return dict(zip(_TITLES, quantiles.swapaxes(0, 1), strict=True))
