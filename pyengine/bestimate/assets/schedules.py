"""A fund's bonds, pooled into yearly schedules so that the projection's cost does not grow with the lines."""

from dataclasses import dataclass

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.assets.holdings import Holdings
from bestimate.economy.option_formulas import Optionlets
from bestimate.economy.scenarios import Block


def whole_terms(bonds: Holdings) -> Integers:
    """The year in which each line matures, once `at_whole_terms`. What is due today earns the first year's rate."""
    return np.maximum(bonds.maturity, 1).astype(np.int64)


def _by_year(terms: Integers, yearly: Floats, at_term: Floats, years: int) -> Floats:
    """The total by year of lines that each give `yearly` up to their term, and `at_term` then. Year 0 has nothing."""
    from_running_lines = np.bincount(terms, yearly, years)[::-1].cumsum()[::-1]
    schedule: Floats = from_running_lines + np.bincount(terms, at_term, years)
    schedule[0] = 0.0
    return schedule.astype(float)


def book_runoff(bonds: Holdings, faces: Floats, years: int) -> Floats:
    """The fall in book value by year. It moves in a straight line to the face value, which goes at maturity."""
    terms = whole_terms(bonds)
    return _by_year(terms, yearly=(bonds.book_value - faces) / terms, at_term=faces, years=years)


def fixed_schedules(bonds: Holdings, discounts: Floats, years: int) -> tuple[Floats, Floats]:
    """Flows, and falls in book value. `discounts` are today's prices for 0, 1, 2, ... years.

    Each line's face value is scaled so that its flows are worth its market value.
    """
    terms = whole_terms(bonds)
    annuity_factors = discounts.cumsum()[terms] - 1
    faces = bonds.market_value / (bonds.coupon * annuity_factors + discounts[terms])
    flows = _by_year(terms, yearly=bonds.coupon * faces, at_term=faces, years=years)
    return flows, book_runoff(bonds, faces, years)


@dataclass(frozen=True, eq=False)
class IndexedPool:
    """Coupons and redemptions follow the price index, and a redemption is at least the face value."""

    terms: Integers
    faces: Floats
    coupons: Floats
    ratios: Floats
    """Each line's inflation up to the valuation date."""

    @classmethod
    def of(cls, bonds: Holdings, opening: Block, volatility: float) -> "IndexedPool":
        """Scaled, line by line, to its market value at the start of these scenarios."""
        terms = whole_terms(bonds)
        every_term = np.arange(terms.max() + 1.0)
        prices = opening.zero_coupons(every_term)[0, :, 0]
        forwards = opening.index_forwards(every_term)[0, :, 0]
        real_prices = prices * forwards
        annuity_factors = real_prices.cumsum()[terms] - 1
        without_floors = bonds.index_ratio * (bonds.coupon * annuity_factors + real_prices[terms])
        floors = prices[terms] * _floors(bonds.index_ratio * forwards[terms], terms.astype(float), volatility)
        faces = bonds.market_value / (without_floors + floors)
        return cls(terms=terms, faces=faces, coupons=bonds.coupon, ratios=bonds.index_ratio)

    def along(self, block: Block, years_done: int, price_level: float, volatility: float) -> tuple[Floats, Floats]:
        """What the pool pays at each date of the block, and its value just after."""
        longest = int(self.terms.max())
        indexed_faces = self.faces * self.ratios
        real_flows = _by_year(self.terms, yearly=indexed_faces * self.coupons, at_term=indexed_faces, years=longest + 1)
        every_term = np.arange(longest + 1.0)
        prices = block.zero_coupons(every_term, longest - years_done)
        forwards = block.index_forwards(every_term)
        index = price_level * block.price_index
        flows = np.zeros_like(index)
        values = np.zeros_like(index)
        for date in range(min(len(index), longest - years_done + 1)):
            year = years_done + date
            years_left = self.terms - year
            maturing = years_left == 0
            below_par = np.maximum(1 - np.outer(self.ratios[maturing], index[date]), 0)
            flows[date] = real_flows[year] * index[date] + self.faces[maturing] @ below_par

            running = years_left > 0
            if running.any():
                later_flows = real_flows[year + 1 :]
                forward_index = forwards[date] * index[date]
                real_prices = (prices[date] * forward_index)[1 : later_flows.size + 1]
                values[date] = np.einsum("m,ms->s", later_flows, real_prices)

                terms = years_left[running]
                forward_ratios = self.ratios[running, None] * forward_index[terms]
                floors = _floors(forward_ratios, terms[:, None] + np.zeros_like(forward_ratios), volatility)
                values[date] += np.einsum("l,ls->s", self.faces[running], prices[date, terms] * floors)
        return flows, values


def _floors(forwards: Floats, expiries: Floats, volatility: float) -> Floats:
    """Undiscounted puts at par on the index ratio."""
    ones = np.ones(forwards.size)
    puts = Optionlets(
        forwards=forwards.ravel(),
        strikes=ones,
        expiries=expiries.ravel(),
        annuities=ones,
        signs=-ones,
        owners=np.arange(forwards.size),
        kind="black",
    )
    prices, _ = puts.prices_and_vegas(volatility * ones)
    return prices.reshape(forwards.shape)
