"""Options on whole years: what they pay along scenarios, and what the scenarios' own model charges for them."""

from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from bestimate.arrays import Flags, Floats, Integers


class _Prices(Protocol):
    def zero_coupons(self, terms: Floats, dates: int | None = None) -> Floats: ...


@dataclass(frozen=True, eq=False)
class YearlyOptions:
    """On a swap with yearly coupons, or on the equity index, which starts at 1. Each is on a nominal of 1."""

    expiries: Integers
    tenors: Integers
    strikes: Floats
    signs: Floats
    """1 for a payer or a call, -1 for a receiver or a put, and 0 for a future on the index."""

    def take(self, chosen: Flags | Integers) -> "YearlyOptions":
        return YearlyOptions(self.expiries[chosen], self.tenors[chosen], self.strikes[chosen], self.signs[chosen])

    def after(self, years: int) -> "YearlyOptions":
        return replace(self, expiries=self.expiries - years)

    def on_swaps(self, block: _Prices) -> Floats:
        """By option and scenario, what each is worth when it expires."""
        terms = np.arange(1.0, self.tenors.max(initial=1) + 1)
        prices = block.zero_coupons(terms, int(self.expiries.max(initial=0)) + 1)
        at_end = (self.expiries, self.tenors - 1)
        for_payer = 1 - prices[at_end] - self.strikes[:, None] * prices.cumsum(axis=1)[at_end]
        worth: Floats = np.maximum(self.signs[:, None] * for_payer, 0.0)
        return worth

    def on_index(self, index: Floats) -> Floats:
        """The same, from the index by year and scenario."""
        gains = index[self.expiries] - self.strikes[:, None]
        return np.where(self.signs[:, None] == 0, gains, np.maximum(self.signs[:, None] * gains, 0.0))


class OptionModel(Protocol):
    """Each price is the mean, over the model's scenarios, of the deflated payment."""

    def swaption_prices(self, options: YearlyOptions) -> Floats: ...

    def equity_prices(self, options: YearlyOptions) -> Floats: ...
