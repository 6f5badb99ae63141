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
