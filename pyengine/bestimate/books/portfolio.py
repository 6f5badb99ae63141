"""Lines of the assets table, as a book."""

from dataclasses import dataclass

import numpy as np

from bestimate.arrays import Floats
from bestimate.assets.holdings import Holdings
from bestimate.assets.schedules import IndexedPool
from bestimate.books.book import Book
from bestimate.books.one_year import FirstYear, FixedReceipts, OneYearModel
from bestimate.books.stresses import (
    LIFE_STRESSES,
    AssetFall,
    RateMove,
    Repricing,
    SpreadWidening,
    Stress,
    UnknownStressError,
)
from bestimate.books.values import NOTHING_AT_DEATH, BookValue, Profile, RunOff
from bestimate.economy.market import Market
from bestimate.economy.scenarios import Scenarios
from bestimate.simulation.blocks import Runner


@dataclass(frozen=True, eq=False)
class Portfolio(Book):
    """As read, some of its values and spreads are missing. It is valued once a `Repricing` has filled them in."""

    lines: Holdings

    name = "assets"
    line = None
    invests_in_lines = True
    indices = frozenset()

    @property
    def holdings(self) -> Holdings:
        return self.lines

    def value(self, market: Market, runner: Runner, *, in_full: bool = False) -> BookValue:
        profile = Profile(
            run_off=RunOff(), death_strains=NOTHING_AT_DEATH, book_assets=float(self.lines.book_value.sum())
        )
        return BookValue(assets=float(self.lines.market_value.sum()), profile=profile)

    def after(self, stress: Stress) -> "Portfolio":
        match stress:
            case Repricing():
                return Portfolio(self.lines.priced(stress.basic))
            case RateMove():
                return Portfolio(self.lines.on(stress.after))
            case SpreadWidening():
                return Portfolio(self.lines.on(stress.basic, stress.widening))
            case AssetFall():
                falls = np.array([stress.by_line.get(line, 0.0) for line in self.lines.ids])
                return Portfolio(self.lines.scaled(1 - falls)) if (falls * self.lines.market_value).any() else self
        if isinstance(stress, LIFE_STRESSES):
            return self
        raise UnknownStressError(self, stress)

    def over_one_year(self, base: BookValue, world: Scenarios) -> OneYearModel:
        lines = self.lines
        fixed = FixedReceipts.at(*lines.take(lines.kind == "bond").dated_values(world.curve))
        indexed = lines.take(lines.kind == "indexed_bond").at_whole_terms()
        due_now = indexed.take(indexed.maturity == 0)
        indexed = indexed.take(indexed.maturity > 0)
        earns_cash = ~lines.is_bond & ~np.isin(lines.kind, ("equity", "property"))
        cash = FixedReceipts.cash(lines.market_value[earns_cash].sum() + due_now.market_value.sum())
        return HeldAssets(
            fixed=FixedReceipts(fixed.by_year + cash.by_year),
            equity=lines.total("equity"),
            real_estate=lines.total("property"),
            indexed=IndexedPool.of(indexed, world.block(0), world.inflation_volatility) if indexed.ids.size else None,
            inflation_volatility=world.inflation_volatility,
        )

    @property
    def warnings(self) -> tuple[str, ...]:
        if not (recoverable := self.lines.total("reinsurance")):
            return ()
        return (
            f"assets: warning: the reinsurance recoverable of {recoverable:,.0f} is a fixed amount that no shock "
            "moves, so the life charges are gross of reinsurance, and the interest charge misses its duration. "
            "For a quota share, enter the retained share of the policies in its place.",
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class HeldAssets(OneYearModel):
    """Held through the year without a trade."""

    fixed: FixedReceipts
    equity: float
    real_estate: float
    indexed: IndexedPool | None
    inflation_volatility: float

    def known_part(self, year: FirstYear) -> Floats:
        at_year_end: Floats = self.equity * year.block.equity[1] + self.real_estate * year.block.real_estate[1]
        if self.indexed:
            paid, left = self.indexed.along(year.block, 0, 1.0, self.inflation_volatility)
            at_year_end += paid[1] + left[1]
        return self.fixed.known_part(year) + year.discount * at_year_end
