"""Holdings that are kept through one real-world year, without a trade. Spreads and exchange rates stay as they are."""

from dataclasses import dataclass

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.assets import equity_derivatives, rate_options
from bestimate.assets.callables import Redemptions
from bestimate.assets.holdings import Holdings
from bestimate.assets.indexed_bonds import IndexedPool
from bestimate.assets.kinds import EQUITY_DERIVATIVES, IN_LEGS, RATE_OPTIONS
from bestimate.assets.payments import Payments, payments_of
from bestimate.assets.rates import YearsMove
from bestimate.assets.schedules import bullets_of
from bestimate.economy.scenarios import Block, Scenarios
from bestimate.limits import MAX_YEARS

_YEAR_ENDS = MAX_YEARS + 1
_OPTIONS_AT_A_TIME = 64


def at_year_ends(times: Floats, present_values: Floats, owners: Integers | int = 0, count: int = 1) -> Floats:
    """By owner and year end. Each is shared between the two nearest, which keeps its value and its duration."""
    by_year = np.zeros(count * _YEAR_ENDS)
    for year_end, share in ((np.floor(times), 1 - times % 1), (np.ceil(times), times % 1)):
        places = owners * _YEAR_ENDS + np.minimum(year_end, _YEAR_ENDS - 1).astype(int)
        by_year += np.bincount(places, present_values * share, by_year.size)
    return by_year.reshape(count, _YEAR_ENDS)


@dataclass(frozen=True, eq=False, kw_only=True)
class HeldLines:
    by_year_end: Floats
    """Today's value of all that moves with rates as payments at those dates do. Cash is in the first."""
    to_end: Floats
    to_call: Floats
    """The same for each callable bond, in each of the ways in which it can end."""
    equity: float
    real_estate: float
    indexed: IndexedPool | None
    inflation_volatility: float
    on_rates: Holdings
    on_equity: Holdings

    @classmethod
    def of(cls, lines: Holdings, world: Scenarios) -> "HeldLines":
        is_indexed = lines.of_kind("indexed_bond")
        is_callable = lines.is_debt & ~is_indexed & ~np.isnan(lines.call)
        is_plain = (lines.is_debt & ~is_indexed & ~is_callable) | lines.of_kind(*IN_LEGS)
        is_optional = lines.of_kind(*RATE_OPTIONS, *EQUITY_DERIVATIVES)
        earns_cash = ~(lines.is_debt | is_plain | is_optional | lines.of_kind("equity", "property"))
        spreads = np.nan_to_num(lines.spread)
        faces = np.where(lines.market_value == 0, lines.is_derivative, 1) * lines.nominal

        def by_year_end(payments: Payments, places: Integers, count: int) -> Floats:
            owners, times, values = payments.dated_values(spreads)
            return at_year_ends(times, values * faces[owners], places[owners], count)

        together = np.zeros(len(lines), np.int64)
        fixed = by_year_end(payments_of(lines, np.flatnonzero(is_plain), lines.priced_on), together, 1)[0]
        linked = bullets_of(lines, is_indexed)
        due_now = linked.take(linked.years == 0).parts_of(lines.market_value).sum()
        fixed[0] += lines.market_value[earns_cash].sum() + lines.basis[is_plain].sum() + due_now
        linked = linked.take(linked.years > 0)
        volatility = world.inflation_volatility

        redemptions = Redemptions.of(lines, np.flatnonzero(is_callable), lines.priced_on)
        places = is_callable.cumsum() - 1
        return cls(
            by_year_end=fixed,
            to_end=by_year_end(redemptions.to_end, places, int(is_callable.sum())),
            to_call=by_year_end(redemptions.to_call, places, int(is_callable.sum())),
            equity=lines.total("equity"),
            real_estate=lines.total("property"),
            indexed=IndexedPool.of(lines, linked, world.block(0), volatility) if linked.lines.size else None,
            inflation_volatility=volatility,
            on_rates=lines.take(lines.of_kind(*RATE_OPTIONS)),
            on_equity=lines.take(lines.of_kind(*EQUITY_DERIVATIVES)),
        )

    def beyond_fixed_flows(self, block: Block, discount: float, move: YearsMove) -> Floats:
        """By scenario, the value in a year of all but `by_year_end`, discounted to today."""
        at_year_end: Floats = self.equity * block.equity[1] + self.real_estate * block.real_estate[1]
        if self.indexed:
            paid, left = self.indexed.along(block, 0, 1.0, self.inflation_volatility)
            at_year_end += paid[1] + left[1]
        value = discount * at_year_end
        if len(self.to_end):
            moves = move(np.arange(float(_YEAR_ENDS)))
            ends = (np.einsum("lm,ms->ls", by_year_end, moves) for by_year_end in (self.to_end, self.to_call))
            value += np.minimum(*ends).sum(axis=0)
        for options in _in_batches(self.on_rates):
            value += rate_options.after_a_year(options, move)
        for options in _in_batches(self.on_equity):
            value += equity_derivatives.after_a_year(options, discount * block.equity[1], move)
        return value


def _in_batches(lines: Holdings) -> list[Holdings]:
    """So that options times scenarios stay small in memory."""
    rows = np.arange(len(lines))
    return [lines.take(rows[first : first + _OPTIONS_AT_A_TIME]) for first in rows[::_OPTIONS_AT_A_TIME]]
