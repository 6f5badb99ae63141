"""Swaptions, caps and floors, by Bachelier's formula. Each keeps, in a shock, the volatility that its price implies."""

from dataclasses import dataclass

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.assets.holdings import Holdings
from bestimate.assets.periods import Periods, periods_until
from bestimate.assets.rates import Rates, YearsMove
from bestimate.economy.option_formulas import Optionlets

_USUAL_VOLATILITY = 0.007
HIGHEST_VOLATILITY = 0.05
_STILL_TO_FIX = 1e-6


@dataclass(frozen=True, eq=False)
class _Swaps:
    """The swap under each option: one for a swaption, and one of a single period for each caplet still to fix."""

    owners: Integers
    """For each swap, the place of its line among the rows."""
    expiries: Floats
    ends: Floats
    periods: Periods
    """Their `lines` are the swaps."""
    at_expiry: Floats
    at_end: Floats
    by_period: Floats
    """Discount factors."""

    @classmethod
    def of(cls, lines: Holdings, rows: Integers, rates: Rates) -> "_Swaps":
        is_swaption = lines.of_kind("swaption")[rows]
        caps = np.flatnonzero(~is_swaption)
        caplets = periods_until(caps, lines.start[rows[caps]], lines.maturity[rows[caps]], lines.coupons[rows[caps]])
        is_open = caplets.starts > _STILL_TO_FIX
        owners = np.concatenate([np.flatnonzero(is_swaption), caplets.lines[is_open]])
        expiries = np.concatenate([lines.start[rows[is_swaption]], caplets.starts[is_open]])
        ends = np.concatenate([lines.maturity[rows[is_swaption]], caplets.ends[is_open]])
        periods = periods_until(np.arange(owners.size), expiries, ends, lines.coupons[rows[owners]])
        return cls(
            owners=owners,
            expiries=expiries,
            ends=ends,
            periods=periods,
            at_expiry=rates.discounts(lines.currency, rows[owners], expiries),
            at_end=rates.discounts(lines.currency, rows[owners], ends),
            by_period=rates.discounts(lines.currency, rows[owners[periods.lines]], periods.ends),
        )

    def annuities(self) -> Floats:
        return np.bincount(self.periods.lines, self.periods.lengths * self.by_period).astype(float)

    def options(self, lines: Holdings, rows: Integers) -> Optionlets:
        annuities = self.annuities()
        return Optionlets(
            forwards=(self.at_expiry - self.at_end) / annuities,
            strikes=lines.strike[rows[self.owners]],
            expiries=self.expiries,
            annuities=annuities,
            signs=lines.sign[rows[self.owners]],
            owners=self.owners,
        )


def _padded(by_line: Floats, rows: Integers) -> Floats:
    """A cap in its last period has no option left."""
    return np.pad(by_line, (0, rows.size - by_line.size))


def _prices(lines: Holdings, rows: Integers, rates: Rates) -> Floats:
    swaps = _Swaps.of(lines, rows, rates)
    if not swaps.owners.size:
        return np.zeros(rows.size)
    return _padded(swaps.options(lines, rows).prices_and_vegas(lines.volatility[rows])[0], rows)


def tied(lines: Holdings, rows: Integers, rates: Rates) -> Holdings:
    """A missing volatility is implied by the market value, and a missing market value is the price."""
    unknown = rows[np.isnan(lines.volatility[rows])]
    swaps = _Swaps.of(lines, unknown, rates)
    implied = np.zeros(unknown.size)
    if swaps.owners.size:
        prices = np.maximum(lines.market_value[unknown] / lines.nominal[unknown], 0.0)[: swaps.owners.max() + 1]
        implied = _padded(
            swaps.options(lines, unknown).implied(prices, np.full(prices.size, _USUAL_VOLATILITY)), unknown
        )
    lines = lines.with_rows(unknown, volatility=np.minimum(implied, HIGHEST_VOLATILITY))
    return lines.tied_to(rows, lines.nominal[rows] * _prices(lines, rows, rates))


def values(lines: Holdings, rows: Integers, rates: Rates) -> Floats:
    return lines.nominal[rows] * _prices(lines, rows, rates) + lines.basis[rows]


def after_a_year(lines: Holdings, move: YearsMove) -> Floats:
    """By scenario, what these options are worth in a year, in today's money.

    One that expires sooner meets only its own part of the year's move, and a caplet paid sooner keeps its value.
    """
    rows = np.arange(len(lines))
    swaps = _Swaps.of(lines, rows, lines.priced_on)
    if not swaps.owners.size:
        return np.full(move(np.zeros(1)).shape[1], lines.basis.sum())
    today = swaps.options(lines, rows)
    first_periods = np.flatnonzero(np.diff(swaps.periods.lines, prepend=-1))
    by_period = (swaps.periods.lengths * swaps.by_period)[:, None] * move(swaps.periods.ends)
    annuities = np.add.reduceat(by_period, first_periods)
    floating = swaps.at_expiry[:, None] * move(swaps.expiries) - swaps.at_end[:, None] * move(swaps.ends)
    share_of_move = np.sqrt(np.minimum(swaps.expiries, 1.0))[:, None]
    forwards = today.forwards[:, None] + share_of_move * (floating / annuities - today.forwards[:, None])
    years_left = np.where(swaps.ends <= 1, swaps.expiries, np.maximum(swaps.expiries - 1, 0.0))

    scenarios = forwards.shape[1]
    later = Optionlets(
        forwards=forwards.ravel(),
        strikes=today.strikes.repeat(scenarios),
        expiries=years_left.repeat(scenarios),
        annuities=(annuities * lines.nominal[swaps.owners, None]).ravel(),
        signs=today.signs.repeat(scenarios),
        owners=np.arange(forwards.size),
    )
    prices, _ = later.prices_and_vegas(lines.volatility[swaps.owners].repeat(scenarios))
    total: Floats = prices.reshape(forwards.shape).sum(axis=0) + lines.basis.sum()
    return total
