"""Lines of the assets table, as a book."""

from dataclasses import dataclass

import numpy as np

from bestimate.arrays import Floats
from bestimate.assets import pricing
from bestimate.assets.holdings import Holdings
from bestimate.assets.labels import among
from bestimate.assets.one_year import HeldLines
from bestimate.assets.rates import Rates
from bestimate.assets.recognition import recognised
from bestimate.books.book import Book
from bestimate.books.one_year import FirstYear, FixedReceipts, OneYearModel
from bestimate.books.stresses import (
    LIFE_STRESSES,
    AssetFall,
    CreditSwapMove,
    CurrencyFall,
    DefaultLoss,
    EquityFall,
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

_OTHERS_HELD_CONSTANT = (
    "assets: warning: lines of the kind other keep today's value, with interest, so the nested SCR leaves out their "
    "market risk. The standard formula beside it includes that risk."
)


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
        lines = self.lines
        match stress:
            case Repricing():
                return Portfolio(pricing.priced(lines, Rates(stress.basic, stress.foreign)))
            case RateMove():
                return self._after_rates_move(stress)
            case SpreadWidening():
                return Portfolio(pricing.widened(lines, stress.widening))
            case AssetFall():
                falls = stress.by_line[lines.number]
                moved = _fallen(lines, falls, stress) if falls.any() else lines
                is_in_scope = falls != 0 if isinstance(stress, CurrencyFall) else True
                moved = recognised(lines.until_expiry(), moved, stress.shock, is_in_scope) if stress.shock else moved
                return self._unless_unchanged(moved)
        if isinstance(stress, LIFE_STRESSES):
            return self
        raise UnknownStressError(self, stress)

    def _after_rates_move(self, move: RateMove) -> "Portfolio":
        lines = self.lines
        if not len(lines) or (not move.moves_home and not among(lines.currency, move.currency, *move.foreign).any()):
            return self
        rates = lines.priced_on
        moved = pricing.on(
            lines, Rates(move.after if move.moves_home else rates.home, {**rates.foreign, **move.foreign})
        )
        is_in_scope = among(lines.currency, move.currency)
        return Portfolio(recognised(lines.until_expiry(), moved, move.shock, is_in_scope) if move.shock else moved)

    def _unless_unchanged(self, lines: Holdings) -> "Portfolio":
        return self if np.array_equal(lines.market_value, self.lines.market_value) else Portfolio(lines)

    def over_one_year(self, base: BookValue, world: Scenarios) -> OneYearModel:
        if not len(self.lines):
            return FixedReceipts.cash(0.0)
        return HeldAssets(HeldLines.of(self.lines, world), self.notes_on_one_year)

    @property
    def notes_on_one_year(self) -> tuple[str, ...]:
        return (_OTHERS_HELD_CONSTANT,) if self.lines.of_kind("other").any() else ()

    @property
    def warnings(self) -> tuple[str, ...]:
        if not (recoverable := self.lines.total("reinsurance")):
            return ()
        return (
            f"assets: warning: the reinsurance recoverable of {recoverable:,.0f} is a fixed amount that no shock "
            "moves, so the life charges are gross of reinsurance, and the interest charge misses its duration. "
            "Describe the treaty in the treaties table in its place.",
        )


def _fallen(lines: Holdings, falls: Floats, stress: AssetFall) -> Holdings:
    match stress:
        case EquityFall():
            return pricing.after_equity_fall(lines, falls)
        case CurrencyFall():
            return lines.converted(1 - falls)
        case CreditSwapMove():
            return pricing.at_spreads(lines, lines.spread - falls, falls != 0)
        case DefaultLoss():
            return lines.worth(lines.market_value - falls)
    return lines.worth(lines.market_value * (1 - falls))


@dataclass(frozen=True, eq=False)
class HeldAssets(OneYearModel):
    lines: HeldLines
    simplifications: tuple[str, ...]

    def known_part(self, year: FirstYear) -> Floats:
        fixed = FixedReceipts(self.lines.by_year_end).known_part(year)
        return fixed + self.lines.beyond_fixed_flows(year.block, year.discount, year.move)

    @property
    def notes(self) -> tuple[str, ...]:
        return self.simplifications
