"""A euro fund's own derivatives along scenarios, on yearly dates. They are held to their end, and never sold."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bestimate.arrays import Flags, Floats, Integers
from bestimate.assets.holdings import Holdings
from bestimate.assets.kinds import EQUITY_DERIVATIVES, IN_LEGS, RATE_OPTIONS
from bestimate.assets.labels import among
from bestimate.assets.schedules import Bullets, FixedCoupons, FloatingPool, book_runoff, by_year, floats_now
from bestimate.economy.scenario_options import YearlyOptions
from bestimate.economy.scenarios import Block, Scenarios


class _Pooled(NamedTuple):
    """One for each set of terms, in order of expiry."""

    options: YearlyOptions
    nominals: Floats

    def expiring(self, years_done: int, first_date: int, last_date: int) -> "_Pooled":
        options = self.options.after(years_done)
        chosen = (options.expiries >= first_date) & (options.expiries <= last_date)
        return _Pooled(options.take(chosen), self.nominals[chosen])

    def pay(self, payoffs: Floats, flows: Floats) -> None:
        """Adds each option's payoffs, which are for a nominal of 1, to the flows at its expiry."""
        dates, firsts = np.unique(self.options.expiries, return_index=True)
        flows[dates] += np.add.reduceat(self.nominals[:, None] * payoffs, firsts)


class _Held(NamedTuple):
    options: YearlyOptions
    nominals: Floats
    lines: Integers

    def pooled(self) -> _Pooled:
        options = self.options
        terms = np.column_stack([options.expiries, options.tenors, options.strikes, options.signs])
        _, firsts, groups = np.unique(terms, axis=0, return_index=True, return_inverse=True)
        return _Pooled(options.take(firsts), np.bincount(groups.ravel(), self.nominals).astype(float))


def last_years(lines: Holdings) -> Integers:
    """The year of each derivative's last payment. A swaption is settled in cash when it expires."""
    ends = np.where(lines.is_derivative, np.where(lines.of_kind("swaption"), lines.start, lines.maturity), 0.0)
    is_rounded = lines.of_kind("swaption", *EQUITY_DERIVATIVES)
    return np.maximum(np.where(is_rounded, ends.round(), np.ceil(ends - 1e-9)), 1).astype(np.int64)


def is_held_at_value(lines: Holdings, horizon: int) -> Flags:
    """Derivatives whose risk the scenarios do not hold, and which only return their value with interest."""
    is_foreign = among(lines.currency, *lines.priced_on.foreign)
    outlasts = lines.of_kind("swaption", *EQUITY_DERIVATIVES) & (last_years(lines) > horizon)
    return lines.of_kind("credit_default_swap") | (lines.of_kind(*RATE_OPTIONS) & is_foreign) | outlasts


@dataclass(frozen=True, eq=False, kw_only=True)
class DerivativePool:
    """What a market value has over the scenarios' own price is paid evenly over the line's life, so nothing leaks."""

    fixed_flows: Floats
    book_values: Floats
    """At the end of each year, from year 0."""
    floating: FloatingPool
    caplets: _Pooled
    swaptions: _Pooled
    on_equity: _Pooled

    @classmethod
    def of(cls, lines: Holdings, scenarios: Scenarios, horizon: int) -> "DerivativePool":
        terms = last_years(lines)
        years = max(int(terms.max()), horizon) + 1
        discounts = scenarios.curve.discount(np.arange(float(years)))
        annuities = discounts.cumsum() - 1
        fixed_flows, floating, model_values = _legs(lines, discounts)

        is_projected = ~is_held_at_value(lines, horizon)
        caplets = _caplets(lines, is_projected, horizon)
        swaptions = _single(lines, is_projected & lines.of_kind("swaption"))
        on_equity = _single(lines, is_projected & lines.of_kind(*EQUITY_DERIVATIVES))
        for held in (caplets, swaptions, on_equity):
            if held.lines.size:
                model = scenarios.options
                prices = (model.equity_prices if held is on_equity else model.swaption_prices)(held.options)
                model_values += np.bincount(held.lines, held.nominals * prices, len(lines))

        nothing = np.zeros(len(lines))
        fixed_flows += by_year(terms, (lines.market_value - model_values) / annuities[terms], nothing, years)
        return cls(
            fixed_flows=fixed_flows,
            book_values=lines.book_value.sum() - book_runoff(terms, lines.book_value, nothing, years).cumsum(),
            floating=floating,
            caplets=caplets.pooled(),
            swaptions=swaptions.pooled(),
            on_equity=on_equity.pooled(),
        )

    def along(self, block: Block, years_done: int, equity_level: float) -> tuple[Floats, Floats]:
        """What the pool pays at each date of the block, and what its swaps are worth after the last."""
        one_year_prices = block.zero_coupons(np.ones(1))[:, 0]
        last_date = len(one_year_prices) - 1
        flows, capital = self.floating.along(one_year_prices, years_done)
        flows[1:] += self.fixed_flows[years_done + 1 : years_done + last_date + 1, None]

        caplets = self.caplets.expiring(years_done, 0, last_date - 1)
        caplets.pay(caplets.options.on_swaps(block) / one_year_prices[caplets.options.expiries], flows[1:])
        swaptions = self.swaptions.expiring(years_done, 1, last_date)
        swaptions.pay(swaptions.options.on_swaps(block), flows)
        on_equity = self.on_equity.expiring(years_done, 1, last_date)
        on_equity.pay(on_equity.options.on_index(equity_level * block.equity), flows)

        later_flows = np.trim_zeros(self.fixed_flows[years_done + last_date + 1 :], "b")
        closing_value = capital[-1]
        if later_flows.size:
            prices = block.zero_coupons(np.arange(1.0, later_flows.size + 1))[-1]
            closing_value = closing_value + np.einsum("m,ms->s", later_flows, prices)
        return flows, closing_value


def _legs(lines: Holdings, discounts: Floats) -> tuple[Floats, FloatingPool, Floats]:
    """The fixed flows of swaps and forwards, their floating capital, and by line what both are worth today."""
    years = discounts.size
    rows = np.flatnonzero(lines.of_kind(*IN_LEGS))
    later = rows[lines.start[rows] > 0]
    bullets = Bullets.of(rows, lines.maturity[rows]).and_also(Bullets.of(later, lines.start[later]).negated())
    is_floating = floats_now(lines)[bullets.lines]

    fixed = FixedCoupons.of(lines, bullets.take(~is_floating), years)
    faces = fixed.bullets.parts_of(lines.nominal)
    values = np.bincount(fixed.bullets.lines, faces * fixed.prices(discounts), len(lines)).astype(float)

    floating = bullets.take(is_floating)
    capital = floating.parts_of(lines.nominal)
    margins = capital * lines.margin[floating.lines]
    values += np.bincount(floating.lines, capital + margins * (discounts.cumsum()[floating.terms] - 1), len(lines))
    flows = fixed.flows(faces) + by_year(floating.terms, margins, 0 * margins, years)
    return flows, FloatingPool.of(floating.terms, capital, years), values


def _caplets(lines: Holdings, is_projected: Flags, horizon: int) -> _Held:
    """One on the one-year rate for each year up to the horizon, for the part of that year that the cap covers."""
    rows = np.flatnonzero(is_projected & lines.of_kind("cap", "floor"))
    fixings = np.arange(horizon)
    covered = np.minimum(lines.maturity[rows, None], fixings + 1) - np.maximum(lines.start[rows, None], fixings)
    caps, years = np.nonzero(covered > 0)
    owners = rows[caps]
    options = YearlyOptions(years, np.ones_like(years), lines.strike[owners], lines.sign[owners])
    return _Held(options, lines.nominal[owners] * covered[caps, years], owners)


def _single(lines: Holdings, chosen: Flags) -> _Held:
    rows = np.flatnonzero(chosen)
    tenors = np.maximum((lines.maturity - lines.start)[rows].round(), 1).astype(np.int64)
    options = YearlyOptions(last_years(lines)[rows], tenors, lines.strike[rows], lines.sign[rows])
    return _Held(options, lines.nominal[rows], rows)
