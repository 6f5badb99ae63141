"""Investment funds along scenarios. Each keeps today's mix, and so grows as an index."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.assets import mixes_kernel
from bestimate.assets.holdings import Holdings, once_for_each
from bestimate.assets.kinds import FOLLOWING_EQUITY
from bestimate.assets.labels import coded
from bestimate.assets.pricing import equity_exposure
from bestimate.assets.remembering import once_for_block
from bestimate.economy.scenarios import Block

_LONGEST_DURATION = 30
_DECIMALS_OF_A_DURATION = 5
"""So that a rounding error never takes a whole duration up to the next year."""


def indices_of(lines: Holdings) -> frozenset[str]:
    """Those of the scenarios that these lines follow, beside rates and prices."""
    is_held = (lines.market_value != 0) | lines.is_derivative
    kinds = {"equity": FOLLOWING_EQUITY, "property": ("property",)}
    return frozenset(index for index, following in kinds.items() if (lines.of_kind(*following) & is_held).any())


@dataclass(frozen=True, eq=False)
class Mixes:
    """For each fund, shares of its value. What they leave is cash, which may be negative."""

    equity: Floats
    real_estate: Floats
    bonds: Floats
    """Zero-coupons that give the fund its exposure to rates."""
    terms: Integers
    """What those have left to run at a year's end."""

    @classmethod
    def of(cls, lines: Holdings, funds: Integers, count: int) -> "Mixes":
        """`funds` has for each line the number of its fund, or -1."""

        def by_fund(amounts: Floats) -> Floats:
            return np.bincount(funds + 1, amounts, count + 1)[1:].astype(float)

        values = by_fund(lines.market_value)
        divisors = np.where(values == 0, np.inf, values)
        rate_exposure = by_fund(lines.rate_exposure)
        in_debt = by_fund(lines.market_value * lines.is_debt)
        durations = np.abs(rate_exposure) / np.where(in_debt > 0, in_debt, np.inf)
        terms = np.clip(np.ceil(durations.round(_DECIMALS_OF_A_DURATION)), 1, _LONGEST_DURATION).astype(np.int64)
        return cls(
            equity=by_fund(equity_exposure(lines)) / divisors,
            real_estate=by_fund(lines.market_value * lines.of_kind("property")) / divisors,
            bonds=rate_exposure / terms / divisors,
            terms=terms,
        )

    def growth(self, block: Block, steps_a_year: int = 1) -> Floats:
        """By fund, year and scenario, over the year that ends at each date. Deflated, its mean is 1 in every model."""
        terms, places = self._distinct_terms
        prices = block.zero_coupons(np.concatenate([[1.0], terms, terms + 1]))[::steps_a_year]
        cash = 1 / prices[:-1, 0]
        when_sold = prices[1:, 1 : terms.size + 1]
        when_bought = prices[:-1, terms.size + 1 :]

        def excess(index: Floats) -> Floats:
            yearly = index[::steps_a_year]
            return yearly[1:] / yearly[:-1] - cash

        by_class = (cash, excess(block.equity), excess(block.real_estate), when_sold / when_bought - cash[:, None])
        returns = mixes_kernel.Returns(*map(np.ascontiguousarray, by_class))
        return mixes_kernel.yearly_growth(returns, places, self.bonds, self.equity, self.real_estate)

    @once_for_block
    def prices(self, block: Block, steps_a_year: int = 1) -> Floats:
        """By fund, year and scenario, from 1."""
        prices = self.growth(block, steps_a_year)
        mixes_kernel.compound(prices)
        return prices

    @cached_property
    def _distinct_terms(self) -> tuple[Integers, Integers]:
        return np.unique(self.terms, return_inverse=True)


@once_for_each
def mixes_of(lines: Holdings) -> Mixes:
    """Of each investment fund through which these lines are held, in the order in which they come."""
    names, numbers = coded(lines.held_through)
    return Mixes.of(lines, numbers, len(names))
