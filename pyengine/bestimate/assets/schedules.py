"""A fund's bonds, pooled into yearly schedules so that the projection's cost does not grow with the lines."""

from dataclasses import dataclass

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.assets.holdings import Holdings
from bestimate.economy.option_formulas import Optionlets
from bestimate.economy.scenarios import Block


def whole_terms(bonds: Holdings) -> Integers:
    return np.ceil(bonds.maturity - 1e-9).astype(np.int64)


def _by_year(terms: Integers, yearly: Floats, at_term: Floats, years: int) -> Floats:
    schedule: Floats = np.bincount(terms, yearly, years)[::-1].cumsum()[::-1] + np.bincount(terms, at_term, years)
    schedule[0] = 0.0
    return schedule.astype(float)


def book_runoff(bonds: Holdings, faces: Floats, years: int) -> Floats:
    terms = whole_terms(bonds)
    return _by_year(terms, (bonds.book_value - faces) / terms, faces, years)


def fixed_schedules(bonds: Holdings, discounts: Floats, years: int) -> tuple[Floats, Floats]:
    """Flows, and falls in book value. `discounts` are today's prices for 0, 1, 2, ... years."""
    terms = whole_terms(bonds)
    faces = bonds.market_value / (bonds.coupon * (discounts.cumsum()[terms] - 1) + discounts[terms])
    return _by_year(terms, bonds.coupon * faces, faces, years), book_runoff(bonds, faces, years)


@dataclass(frozen=True, eq=False)
class IndexedPool:
    """Coupons and redemptions follow the price index, and a redemption is at least the face value."""

    terms: Integers
    faces: Floats
    coupons: Floats
    ratios: Floats

    @classmethod
    def of(cls, bonds: Holdings, opening: Block, volatility: float) -> "IndexedPool":
        """Scaled, line by line, to its market value at the start of these scenarios."""
        terms = whole_terms(bonds)
        span = np.arange(terms.max() + 1.0)
        prices, forwards = opening.zero_coupons(span)[0, :, 0], opening.index_forwards(span)[0, :, 0]
        real = bonds.index_ratio * (
            bonds.coupon * ((prices * forwards).cumsum()[terms] - 1) + (prices * forwards)[terms]
        )
        floors = prices[terms] * _floors(bonds.index_ratio * forwards[terms], terms.astype(float), volatility)
        return cls(terms, bonds.market_value / (real + floors), bonds.coupon, bonds.index_ratio)

    def along(self, block: Block, years_done: int, price_level: float, volatility: float) -> tuple[Floats, Floats]:
        """What the pool pays at each date of the block, and its value just after."""
        longest, index = int(self.terms.max()), price_level * block.price_index
        real = _by_year(self.terms, self.faces * self.ratios * self.coupons, self.faces * self.ratios, longest + 1)
        flows, values, span = np.zeros_like(index), np.zeros_like(index), np.arange(longest + 1.0)
        prices, forwards = block.zero_coupons(span, longest - years_done), block.index_forwards(span)
        for date in range(min(len(index), longest - years_done + 1)):
            left = self.terms - years_done - date
            ending, running = left == 0, left > 0
            flows[date] = real[years_done + date] * index[date] + self.faces[ending] @ np.maximum(
                1 - np.outer(self.ratios[ending], index[date]), 0
            )
            if running.any():
                later = real[years_done + date + 1 :]
                indexed = forwards[date] * index[date]
                floors = _floors(
                    self.ratios[running, None] * indexed[left[running]],
                    left[running, None] + 0 * index[date],
                    volatility,
                )
                values[date] = np.einsum("m,ms->s", later, (prices[date] * indexed)[1 : later.size + 1])
                values[date] += np.einsum("l,ls->s", self.faces[running], prices[date, left[running]] * floors)
        return flows, values


def _floors(forwards: Floats, expiries: Floats, volatility: float) -> Floats:
    """Undiscounted puts at par on the index ratio."""
    ones, owners = np.ones(forwards.size), np.arange(forwards.size)
    puts = Optionlets(forwards.ravel(), ones, expiries.ravel(), ones, -ones, owners, "black")
    return puts.prices_and_vegas(volatility * ones)[0].reshape(forwards.shape)
