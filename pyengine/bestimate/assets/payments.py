"""What bonds, loans and the legs of swaps pay, and its value at a spread over the curve's annual rates."""

from dataclasses import dataclass

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.assets.holdings import Holdings
from bestimate.assets.promises import promises_of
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
    """A floating coupon is the forward rate of its period, plus the margin."""
    promises = promises_of(lines, rows, to_call)
    floating = promises.floating
    at_payment = rates.log_discounts(lines.currency, promises.lines, promises.times)
    at_fixing = rates.log_discounts(lines.currency, promises.lines[floating], promises.fixings)
    grown = promises.floating_capital * np.exp(at_fixing - at_payment[floating])
    amounts = promises.known_amounts.copy()
    amounts[floating] += grown - promises.floating_capital
    return Payments(
        line_count=len(lines),
        lines=promises.lines,
        times=promises.times,
        amounts=amounts,
        growth=np.exp(-at_payment / promises.times),
        floating=floating,
        fixings=promises.fixings,
        grown=grown,
    )
