"""An insurer's own funds after one real-world year."""

from dataclasses import dataclass, replace

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.assets.holdings import Holdings
from bestimate.curves.curve import WHOLE_YEARS, Curve
from bestimate.economy.risk_neutral import Economy, RiskNeutral
from bestimate.economy.scenarios import yearly_times
from bestimate.fund.bonds import IndexedPool, fixed_schedules
from bestimate.fund.projection import Projection
from bestimate.fund.state_kernel import FLOWS
from bestimate.nested.extrapolation import Extrapolation
from bestimate.real_world.scenarios import RealBlock, RealWorld
from bestimate.simulation.compiled import LANES
from bestimate.simulation.sampling import Sampling

FACTORS = ("One-year rate", "Ten-year rate", "Equity", "Property", "Prices")
_SHAREHOLDERS, _WIDEST = [FLOWS.index("tax"), FLOWS.index("profit")], 1024


@dataclass(frozen=True, eq=False)
class HeldStill:
    """All that lies outside the funds, which needs no inner scenario. `by_year` is today's value of the net fixed
    flows.
    """

    by_year: Floats
    equity: float
    real_estate: float
    indexed: IndexedPool | None

    @classmethod
    def of(cls, assets: Holdings, owed_by_month: Floats, rest: float, world: RealWorld) -> "HeldStill":
        """`rest` is what only earns cash. A monthly flow is shared between the two nearest year ends."""
        years, dates = WHOLE_YEARS.size + 1, np.arange(owed_by_month.size) / 12
        prices, indexed = world.curve.discount(np.arange(float(years))), assets.take(assets.kind == "indexed_bond")
        by_year = fixed_schedules(assets.take(assets.kind == "bond"), prices, years)[0] * prices
        for whole, share in ((np.floor(dates), 1 - dates % 1), (np.ceil(dates), dates % 1)):
            by_year -= np.bincount(np.minimum(whole, years - 1).astype(int), owed_by_month * share, years)
        by_year[0] += rest + assets.market_value[~assets.is_bond & ~np.isin(assets.kind, ("equity", "property"))].sum()
        pool = IndexedPool.of(indexed, world.block(0), world.inflation_volatility) if indexed.ids.size else None
        return cls(by_year, assets.total("equity"), assets.total("property"), pool)


@dataclass(frozen=True, eq=False)
class InsurerModel:
    """A fund is worth what it will pay to the shareholder and in tax, the first year's result included."""

    world: RealWorld
    economy: Economy
    extrapolation: Extrapolation | None
    funds: tuple[Projection, ...]
    outside: HeldStill
    years: int

    def _prices(self, block: RealBlock) -> Floats:
        prices = block.zero_coupons(WHOLE_YEARS)[1]
        return self.extrapolation(prices) if self.extrapolation else prices

    def outer(self, count: int) -> tuple[Floats, Floats]:
        parts = [self._first_year(self.world.block(first, _WIDEST)) for first in range(0, count, _WIDEST)]
        return np.hstack([own[0] for own in parts])[:, :count], np.concatenate([own[1] for own in parts])[:count]

    def _first_year(self, block: RealBlock) -> tuple[Floats, Floats]:
        prices, held, today = self._prices(block), self.outside, self.world.curve.discount(WHOLE_YEARS)
        later = (
            np.einsum("m,ms->s", held.by_year[2:] / today[1:], prices[:-1])
            + held.equity * block.equity[1]
            + held.real_estate * block.real_estate[1]
        )
        if held.indexed:
            later += np.sum(held.indexed.along(block, 0, 1.0, self.world.inflation_volatility), axis=0)[1]
        known = held.by_year[:2].sum() + today[0] * later
        for fund in self.funds:
            known += fund.run(fund.market(block), closing=True).present_values[_SHAREHOLDERS].sum(axis=0)
        rates = [-np.log(prices[term - 1]) / term for term in (1, 10)]
        return np.array(
            [*rates, *(np.log(own[1]) for own in (block.equity, block.real_estate, block.price_index))]
        ), known

    def inner(self, scenarios: Integers, count: int) -> Floats:
        """Each outer scenario has inner random numbers of its own, so that their errors do not add up."""
        draws, width = np.zeros((scenarios.size, count)), -(-count // LANES) * LANES
        for first in np.unique(scenarios // LANES * LANES).tolist() if self.funds else ():
            block = self.world.block(first)
            states, prices = (
                [fund.run(fund.market(block), closing=True).closing for fund in self.funds],
                self._prices(block),
            )
            for row in np.flatnonzero(scenarios // LANES * LANES == first):
                lane, seed = (
                    int(scenarios[row]) - first,
                    (self.world.sampling.seed + (int(scenarios[row]) + 1) * 2**32) % 2**53,
                )
                rates = replace(self.economy.rates, curve=Curve(WHOLE_YEARS, prices[:, lane] ** (-1 / WHOLE_YEARS) - 1))
                source = RiskNeutral(
                    replace(self.economy, rates=rates), yearly_times(self.years - 1), Sampling(seed, "antithetic")
                )
                for start in range(0, width, _WIDEST):
                    inner = source.block(start, min(_WIDEST, width - start))
                    for fund, state in zip(self.funds, states, strict=True):
                        resumed = fund.resumed(state[:, lane], 1)
                        values = resumed.run(resumed.market(inner)).present_values[_SHAREHOLDERS].sum(axis=0)
                        draws[row, start : start + _WIDEST] += block.deflator[1, lane] * values[: count - start]
        return draws
