"""Inflation-linked bonds along scenarios."""

from dataclasses import dataclass

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.assets.holdings import Holdings
from bestimate.assets.schedules import Bullets, by_year
from bestimate.economy.option_formulas import Optionlets
from bestimate.economy.scenarios import Block


@dataclass(frozen=True, eq=False)
class IndexedPool:
    """Coupons and redemptions follow the price index, and a redemption is at least the face value."""

    terms: Integers
    faces: Floats
    coupons: Floats
    ratios: Floats
    """Each line's inflation up to the valuation date."""

    @classmethod
    def of(cls, lines: Holdings, bullets: Bullets, opening: Block, volatility: float) -> "IndexedPool":
        """Scaled, line by line, to its market value at the start of these scenarios."""
        terms = bullets.terms
        coupons = lines.coupon[bullets.lines]
        ratios = lines.index_ratio[bullets.lines]
        every_term = np.arange(terms.max() + 1.0)
        prices = opening.zero_coupons(every_term)[0, :, 0]
        forwards = opening.index_forwards(every_term)[0, :, 0]
        real_prices = prices * forwards
        annuity_factors = real_prices.cumsum()[terms] - 1
        without_floors = ratios * (coupons * annuity_factors + real_prices[terms])
        floors = prices[terms] * _floors(ratios * forwards[terms], terms.astype(float), volatility)
        faces = bullets.parts_of(lines.market_value) / (without_floors + floors)
        return cls(terms=terms, faces=faces, coupons=coupons, ratios=ratios)

    def along(self, block: Block, years_done: int, price_level: float, volatility: float) -> tuple[Floats, Floats]:
        """What the pool pays at each date of the block, and its value just after."""
        longest = int(self.terms.max())
        indexed_faces = self.faces * self.ratios
        real_flows = by_year(self.terms, yearly=indexed_faces * self.coupons, at_term=indexed_faces, years=longest + 1)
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
