"""What bonds, loans and the legs of swaps pay, and its value at a spread over the curve's annual rates."""

from dataclasses import dataclass

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.assets.floaters import floating_periods, forward_growth
from bestimate.assets.holdings import Holdings
from bestimate.assets.loans import is_amortising, outstanding
from bestimate.assets.periods import Periods, periods_until, periods_until_call
from bestimate.assets.rates import Rates

_LOWEST_SPREAD = -0.9
_MOST_STEPS = 100


@dataclass(frozen=True, eq=False, kw_only=True)
class Payments:
    """End to end, for a nominal of 1. Every array by line has an entry for each line of the holdings."""

    line_count: int
    lines: Integers
    times: Floats
    amounts: Floats
    growth: Floats
    """1 plus the annual spot rate."""
    floating: Integers
    """The payments that hold a floating coupon."""
    fixings: Floats
    """When each of those is set."""
    grown: Floats
    """The capital on which it is paid, with the forward rate's interest."""

    def _present_values(self, spreads: Floats) -> tuple[Floats, Floats]:
        growth = self.growth + spreads.take(self.lines)
        return self.amounts * growth**-self.times, growth

    def _by_line(self, amounts: Floats) -> Floats:
        return np.bincount(self.lines, amounts, self.line_count).astype(float)

    def values(self, spreads: Floats) -> Floats:
        return self._by_line(self._present_values(spreads)[0])

    def values_and_durations(self, spreads: Floats) -> tuple[Floats, Floats]:
        """The modified duration holds every coupon as it is, so a floater has that of a fixed bond."""
        present_values, growth = self._present_values(spreads)
        values = self._by_line(present_values)
        return values, self._by_line(present_values * self.times / growth) / np.where(values == 0, 1.0, values)

    def spreads_for(self, prices: Floats, guess: Floats) -> Floats:
        """By Newton's method, where a price is not NaN. A price that no spread gives has NaN."""
        is_wanted = ~np.isnan(prices)
        spreads = guess
        with np.errstate(all="ignore"):
            for _ in range(_MOST_STEPS):
                values, durations = self.values_and_durations(spreads)
                steps = np.where(is_wanted, np.log(values / prices) / durations, 0.0)
                moved = np.maximum(spreads + steps, _LOWEST_SPREAD)
                has_settled = not (np.abs(moved - spreads) > 1e-13 * (1 + np.abs(moved))).any()
                spreads = moved
                if has_settled:
                    break
        return np.where(np.abs(steps) < 1e-9, spreads, np.nan)

    def dated_values(self, spreads: Floats) -> tuple[Integers, Floats, Floats]:
        """Lines, times and present values that move with rates as the payments do.

        A floating coupon is worth its capital at its fixing, less that capital at its payment.
        """
        present_values, growth = self._present_values(spreads)
        at_fixing = self.grown * growth[self.floating] ** -self.times[self.floating]
        present_values[self.floating] -= at_fixing
        return (
            np.concatenate([self.lines, self.lines[self.floating]]),
            np.concatenate([self.times, self.fixings]),
            np.concatenate([present_values, at_fixing]),
        )


def payments_of(lines: Holdings, rows: Integers, rates: Rates, *, to_call: bool = False) -> Payments:
    """A leg that starts later is bought then. A call pays the interest that has accrued."""
    if to_call:
        periods = periods_until_call(rows, lines.call[rows], lines.maturity[rows], lines.coupons[rows])
    else:
        periods = periods_until(rows, lines.start[rows], lines.maturity[rows], lines.coupons[rows])
    owners = periods.lines
    times = periods.ends
    floating = floating_periods(lines, periods)
    fixings = periods.starts[floating]
    forward = forward_growth(lines, rates, owners[floating], fixings, times[floating])

    interest = _interest(lines, periods, floating, forward)
    capital, repaid = _capital_and_repayments(lines, periods, to_call)
    _follow_prices(lines, periods, interest, repaid)
    grown = capital[floating] * forward
    amounts = capital * interest + repaid
    del periods, interest, capital, repaid  # in a large portfolio, each has a million entries

    starting_later = rows[lines.start[rows] > 0]
    if starting_later.size:
        owners = np.concatenate([owners, starting_later])
        times = np.concatenate([times, lines.start[starting_later]])
        amounts = np.concatenate([amounts, -np.ones(starting_later.size)])
    return Payments(
        line_count=len(lines),
        lines=owners,
        times=times,
        amounts=amounts,
        growth=np.exp(-rates.log_discounts(lines.currency, owners, times) / times),
        floating=floating,
        fixings=fixings,
        grown=grown,
    )


def _interest(lines: Holdings, periods: Periods, floating: Integers, forward: Floats) -> Floats:
    """On a capital of 1. `forward` is the growth over each of the `floating` periods."""
    lengths = periods.lengths
    interest = lines.coupon.take(periods.lines) * lengths
    interest[floating] = forward - 1 + lines.margin.take(periods.lines[floating]) * lengths[floating]
    return interest


def _capital_and_repayments(lines: Holdings, periods: Periods, to_call: bool) -> tuple[Floats, Floats]:
    """What is owed during each period, and what is repaid at its end."""
    capital = np.ones(periods.lines.size)
    repaid = (periods.later == 0) * (lines.call_price[periods.lines] if to_call else 1.0)
    amortising = np.flatnonzero(is_amortising(lines).take(periods.lines))
    loans = periods.lines[amortising]
    lengths = periods.ends[amortising] - periods.starts[amortising]
    years_after = periods.later[amortising] / lines.coupons[loans]
    capital[amortising] = outstanding(lines, loans, years_after + lengths)
    repaid[amortising] = capital[amortising] - outstanding(lines, loans, years_after)
    return capital, repaid


def _follow_prices(lines: Holdings, periods: Periods, interest: Floats, repaid: Floats) -> None:
    """Indexed bonds grow at break-even inflation, and repay at least par."""
    indexed = np.flatnonzero(lines.of_kind("indexed_bond").take(periods.lines))
    bonds = periods.lines[indexed]
    index = lines.index_ratio[bonds] * (1 + lines.inflation[bonds]) ** periods.ends[indexed]
    interest[indexed] *= index
    repaid[indexed] *= np.maximum(index, 1)
