"""What a shock of the standard formula does to a line, beyond its price."""

import numpy as np

from bestimate.arrays import Flags
from bestimate.assets.holdings import Holdings
from bestimate.assets.kinds import STATED_SHOCKS


def recognised(before: Holdings, after: Holdings, shock: str, is_in_scope: Flags | bool = True) -> Holdings:
    """`after` is `before` priced again in that shock. A line of the kind `other` that is in scope loses as stated."""
    after = _with_short_cover_pro_rata(before, after)
    if shock not in STATED_SHOCKS:
        return after
    losses = before.stated_losses[:, STATED_SHOCKS.index(shock)]
    return after.worth(np.where(is_in_scope & ~np.isnan(losses), before.market_value - losses, after.market_value))


def _with_short_cover_pro_rata(before: Holdings, after: Holdings) -> Holdings:
    """Article 209(2) and (3): a derivative with under a year to run gains pro rata, unless it is rolled."""
    years_of_cover = np.where(before.of_kind("swaption"), before.start, before.maturity)
    is_short = before.is_derivative & ~before.is_rolled & (years_of_cover < 1)
    if not is_short.any():
        return after
    gains = after.market_value - before.market_value
    is_cut = is_short & (before.by_contract(gains)[before.contracts] > 0)
    shortest = np.minimum.reduceat(years_of_cover, np.flatnonzero(~before.is_later_leg))[before.contracts]
    return after.worth(np.where(is_cut, before.market_value + shortest * gains, after.market_value))
