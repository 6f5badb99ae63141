"""An insurer's own funds after one real-world year."""

from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.balance_sheet.position import Position
from bestimate.books.one_year import Continuation, FirstYear, FixedReceipts, OneYearModel, ProjectedModel
from bestimate.curves.curve import WHOLE_YEARS, Curve
from bestimate.economy.scenarios import Block, Scenarios, yearly_times
from bestimate.nested.extrapolation import Extrapolation
from bestimate.simulation.blocks import Runner
from bestimate.simulation.compiled import LANES
from bestimate.simulation.estimates import Estimate, estimate_mean
from bestimate.simulation.sampling import Sampling

FACTORS = ("One-year rate", "Ten-year rate", "Equity", "Property", "Prices")
_WIDEST_BLOCK = 1024
_EFFECT_OUTER = 64
_EFFECT_INNER = 64


class RiskNeutralModel(Protocol):
    def scenarios_on(self, curve: Curve, times: Floats, sampling: Sampling) -> Scenarios: ...


@dataclass(frozen=True, eq=False, kw_only=True)
class InsurerModel:
    world: Scenarios
    """The real-world scenarios of the first year."""
    pricing: RiskNeutralModel
    extrapolation: Extrapolation | None
    horizon: int
    books: tuple[OneYearModel, ...]
    debts: float
    """The risk margin, deferred tax and other debts, which keep today's value."""
    settled_today: float
    """Today's own funds, without the books that need inner scenarios."""

    @classmethod
    def of(
        cls,
        position: Position,
        own_funds: float,
        *,
        world: Scenarios,
        pricing: RiskNeutralModel,
        extrapolation: Extrapolation | None,
        horizon: int,
    ) -> "InsurerModel":
        books = tuple(book.over_one_year(value, world) for book, value in position.entries)
        projected_today = sum(
            value.assets - value.best_estimate.value
            for book, value in zip(books, position.values, strict=True)
            if isinstance(book, ProjectedModel)
        )
        ceded = tuple(FixedReceipts.recovering(recoverable) for recoverable in position.recoverables)
        return cls(
            world=world,
            pricing=pricing,
            extrapolation=extrapolation,
            horizon=horizon,
            books=books + ceded,
            debts=position.surplus.value - own_funds,
            settled_today=own_funds - projected_today,
        )

    @property
    def notes(self) -> list[str]:
        return list(dict.fromkeys(note for book in self.books for note in book.notes))

    @property
    def _projected(self) -> list[ProjectedModel]:
        return [book for book in self.books if isinstance(book, ProjectedModel)]

    def _first_year(self, block: Block) -> FirstYear:
        prices = block.zero_coupons(WHOLE_YEARS)[1]
        return FirstYear(block, self.world.curve, self.extrapolation(prices) if self.extrapolation else prices)

    def today(self, count: int, runner: Runner) -> Estimate:
        """Own funds, with the projected books valued again as the inner scenarios value them."""
        sampling = Sampling(self.world.sampling.seed, "antithetic")
        scenarios = self.pricing.scenarios_on(self.world.curve, yearly_times(self.horizon), sampling)
        projected = sum((book.today(scenarios, count, runner) for book in self._projected), np.zeros(count))
        found = sampling.estimate(projected)
        return replace(found, value=found.value + self.settled_today)

    def outer(self, count: int) -> tuple[Floats, Floats]:
        factors = []
        known = []
        for first in range(0, count, _WIDEST_BLOCK):
            year = self._first_year(self.world.block(first, _WIDEST_BLOCK))
            factors.append(_risk_factors(year))
            known.append(np.sum([book.known_part(year) for book in self.books], axis=0) - self.debts)
        return np.hstack(factors)[:, :count], np.concatenate(known)[:count]

    def inner(self, scenarios: Integers, count: int) -> Floats:
        draws = np.zeros((scenarios.size, count))
        if not self._projected:
            return draws
        block_starts = scenarios // LANES * LANES
        for first in np.unique(block_starts).tolist():
            year = self._first_year(self.world.block(first))
            continuations = [book.continuation(year.block) for book in self._projected]
            for row in np.flatnonzero(block_starts == first):
                draws[row] = self._draws(int(scenarios[row]), year, continuations, count)
        return draws

    def _draws(self, scenario: int, year: FirstYear, continuations: list[Continuation], count: int) -> Floats:
        """Each outer scenario has inner random numbers of its own, so that their errors do not add up."""
        lane = scenario % LANES
        seed = (self.world.sampling.seed + (scenario + 1) * 2**32) % 2**53
        curve = Curve(WHOLE_YEARS, year.prices[:, lane] ** (-1 / WHOLE_YEARS) - 1)
        inner = self.pricing.scenarios_on(curve, yearly_times(self.horizon - 1), Sampling(seed, "antithetic"))
        width = -(-count // LANES) * LANES
        draws = np.zeros(width)
        for start in range(0, width, _WIDEST_BLOCK):
            block = inner.block(start, min(_WIDEST_BLOCK, width - start))
            for continuation in continuations:
                draws[start : start + _WIDEST_BLOCK] += year.block.deflator[1, lane] * continuation(lane, block)
        return draws[:count]

    def extrapolation_effect(self) -> Estimate | None:
        """What rebuilding the curve adds to the mean of own funds in one year."""
        if self.extrapolation is None:
            return None
        return estimate_mean(self._rough_values() - replace(self, extrapolation=None)._rough_values())

    def _rough_values(self) -> Floats:
        _, known = self.outer(_EFFECT_OUTER)
        values: Floats = known + self.inner(np.arange(_EFFECT_OUTER), _EFFECT_INNER).mean(axis=1)
        return values


def _risk_factors(year: FirstYear) -> Floats:
    """In the order of FACTORS, all continuously compounded."""
    rates = [-np.log(year.prices[term - 1]) / term for term in (1, 10)]
    returns = [np.log(index[1]) for index in (year.block.equity, year.block.real_estate, year.block.price_index)]
    return np.array([*rates, *returns])
