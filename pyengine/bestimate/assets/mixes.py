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

    def growth(self, block: Block) -> Floats:
        """By fund, year and scenario, over the year that ends at each date. Deflated, its mean is 1 in every model."""
        return mixes_kernel.growth(self._year_ends(block, len(block.equity) - 1, 1), self._shares, False)

    @once_for_block
    def prices(self, block: Block, years: int, steps_a_year: int) -> Floats:
        """By fund, year and scenario, from 1."""
        return mixes_kernel.growth(self._year_ends(block, years, steps_a_year), self._shares, True)

    def _year_ends(self, block: Block, years: int, steps_a_year: int) -> mixes_kernel.YearEnds:
        dates = years * steps_a_year + 1
        paths = (block.equity, block.real_estate, block.zero_coupons(self._terms_to_price, dates))
        return mixes_kernel.YearEnds(*(np.ascontiguousarray(path[:dates:steps_a_year]) for path in paths))

    @cached_property
    def _terms_to_price(self) -> Floats:
        terms = np.unique(self.terms)
        return np.concatenate([[1.0], terms, terms + 1])

    @cached_property
    def _shares(self) -> mixes_kernel.Shares:
        places = np.unique(self.terms, return_inverse=True)[1]
        return mixes_kernel.Shares(equity=self.equity, real_estate=self.real_estate, bonds=self.bonds, terms=places)


@once_for_each
def mixes_of(lines: Holdings) -> Mixes:
    """Of each investment fund through which these lines are held, in the order in which they come."""
    names, numbers = coded(lines.held_through)
    return Mixes.of(lines, numbers, len(names))
