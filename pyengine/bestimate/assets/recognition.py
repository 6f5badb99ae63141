"""What a shock of the standard formula does to a line, beyond its price."""

import numpy as np

from bestimate.arrays import Flags, Floats, Integers
from bestimate.assets.holdings import Holdings
from bestimate.assets.kinds import ON_A_NAME, STATED_SHOCKS
from bestimate.assets.labels import among, coded, groups_of


def recognised(before: Holdings, after: Holdings, shock: str, is_in_scope: Flags | bool = True) -> Holdings:
    """`after` is `before` priced again in that shock. A line of the kind `other` that is in scope loses as stated."""
    after = _with_short_cover_pro_rata(before, after)
    if shock not in STATED_SHOCKS:
        return after
    losses = before.stated_losses[:, STATED_SHOCKS.index(shock)]
    return after.worth(np.where(is_in_scope & ~np.isnan(losses), before.market_value - losses, after.market_value))


def _with_short_cover_pro_rata(before: Holdings, after: Holdings) -> Holdings:
    """Article 209(2) and (3): a derivative with under a year to run gains pro rata, unless it is rolled.

    What it gains against the losses of like contracts counts in full, since they end together.
    """
    years_of_cover = np.where(before.of_kind("swaption"), before.start, before.maturity)
    is_short = before.is_derivative & ~before.is_rolled & (years_of_cover < 1)
    if not is_short.any():
        return after
    first_legs = np.flatnonzero(~before.is_later_leg)
    short = np.unique(before.contracts[is_short])
    years = np.minimum.reduceat(years_of_cover, first_legs)[short]
    groups = _like_contracts(before, first_legs, short, years)

    moves = after.market_value - before.market_value
    by_contract = before.by_contract(moves)[short]
    gains = np.bincount(groups, np.maximum(by_contract, 0.0))[groups]
    losses = np.bincount(groups, np.maximum(-by_contract, 0.0))[groups]
    is_cut = (by_contract > 0) & (gains > losses)
    counted = losses + years * (gains - losses)
    shares = np.ones(first_legs.size)
    shares[short[is_cut]] = counted[is_cut] / gains[is_cut]

    by_line = shares[before.contracts]
    return after.worth(np.where(is_short & (by_line < 1), before.market_value + by_line * moves, after.market_value))


def _like_contracts(lines: Holdings, first_legs: Integers, chosen: Integers, years: Floats) -> Integers:
    """The chosen contracts share a number if they have one kind, category, underlying, holder, currencies and end.

    One on shares, a bond or a credit that does not name its underlying is like no other.
    """
    rows = first_legs[chosen]
    columns = (lines.kind, lines.category, lines.underlying, lines.fund, lines.held_through)
    words = [coded(column).codes[rows] for column in columns]
    stands_alone = (lines.of_kind(*ON_A_NAME) & among(lines.underlying, ""))[rows]
    currencies = coded(lines.currency).codes
    pair = [extreme.reduceat(currencies, first_legs)[chosen] for extreme in (np.minimum, np.maximum)]
    ends = np.unique(years, return_inverse=True)[1]
    return groups_of(*words, *pair, ends, np.where(stands_alone, chosen + 1, 0))
