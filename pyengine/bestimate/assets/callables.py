"""Callable and perpetual bonds. The issuer repays at the call or at the end, whichever costs it less.

That follows guideline 2 of EIOPA's guidelines on market risk. The option has no time value of its own: today's is in
the spread.
"""

from dataclasses import dataclass

import numpy as np

from bestimate.arrays import Flags, Floats, Integers
from bestimate.assets.holdings import Holdings
from bestimate.assets.payments import Payments, payments_of
from bestimate.assets.rates import Rates
from bestimate.limits import MAX_YEARS

WIDE_GAP = 0.01
"""Between a bond's spreads to its end and to its call. Within it, either gives much the same charges."""


def end_of_perpetual(call: Floats, coupons: Floats) -> Floats:
    """The last coupon date within the longest projection, in step with the call if there is one."""
    anchor = np.nan_to_num(call)
    end: Floats = anchor + np.floor((MAX_YEARS - anchor) * coupons) / coupons
    return end


@dataclass(frozen=True, eq=False)
class Redemptions:
    """The two ways in which debt can end. A line without a call has no payments in `to_call`."""

    to_end: Payments
    to_call: Payments
    is_callable: Flags

    @classmethod
    def of(cls, lines: Holdings, rows: Integers, rates: Rates) -> "Redemptions":
        callable_rows = rows[~np.isnan(lines.call[rows])]
        is_callable = np.zeros(len(lines), dtype=bool)
        is_callable[callable_rows] = True
        return cls(payments_of(lines, rows, rates), payments_of(lines, callable_rows, rates, to_call=True), is_callable)

    def cheaper(self, at_end: Floats, at_call: Floats) -> Floats:
        return np.where(self.is_callable, np.minimum(at_end, at_call), at_end)

    def prices(self, spreads: Floats) -> Floats:
        return self.cheaper(self.to_end.values(spreads), self.to_call.values(spreads))

    def is_called(self, spreads: Floats) -> Flags:
        return self.is_callable & (self.to_call.values(spreads) <= self.to_end.values(spreads))

    def spreads_for(self, prices: Floats, guess: Floats) -> Floats:
        """The spread to worst. One end may be out of any spread's reach, as a call next week is."""
        to_end = self.to_end.spreads_for(prices, guess)
        to_call = self.to_call.spreads_for(np.where(self.is_callable, prices, np.nan), guess)
        return np.where(self.is_callable, np.fmin(to_end, to_call), to_end)


def spreads_to_end(lines: Holdings, rows: Integers, rates: Rates) -> Floats:
    """By line, the spread that these rows' market values would imply without their calls."""
    prices = np.full(len(lines), np.nan)
    prices[rows] = lines.market_value[rows] / lines.nominal[rows]
    return payments_of(lines, rows, rates).spreads_for(prices, np.zeros(len(lines)))


def without_belied_calls(lines: Holdings, rates: Rates) -> Holdings:
    """Nobody pays more for a bond than its call is worth without risk, so such a call is make-whole or misstated.

    Its spread to the call is negative and far below that to the end. At that spread no shock would extend the bond.
    """
    is_quoted = lines.market_value * lines.nominal > 0
    rows = np.flatnonzero(lines.is_debt & is_quoted & ~np.isnan(lines.call))
    if not rows.size:
        return lines
    lowest_spreads = np.minimum(spreads_to_end(lines, rows, rates) - WIDE_GAP, 0.0)
    highest_prices = payments_of(lines, rows, rates, to_call=True).values(lowest_spreads)[rows]
    prices = lines.market_value[rows] / lines.nominal[rows]
    return lines.with_rows(rows[prices > highest_prices], call=np.nan)
