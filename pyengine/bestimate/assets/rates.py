"""The basic curves on which assets are priced."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.assets.labels import Labels, coded
from bestimate.curves.curve import Curve

YearsMove = Callable[[Floats], Floats]
"""From times, the factor by which a year's move of rates changes the value of a payment then; scenarios run across."""


@dataclass(frozen=True, eq=False)
class Rates:
    """A currency that has no curve here is priced on `home`."""

    home: Curve
    foreign: Mapping[str, Curve] = field(default_factory=dict)

    def of(self, currency: str) -> Curve:
        return self.foreign.get(currency, self.home)

    def log_discounts(self, currencies: Labels, lines: Integers, times: Floats) -> Floats:
        """Each time is that of a payment of the line beside it, in that line's currency."""
        logs = self.home.log_discount(times)
        words, codes = coded(currencies)
        foreign = [(code, self.foreign[word]) for code, word in enumerate(words) if word in self.foreign]
        by_payment = codes[lines] if foreign else codes[:0]
        for code, curve in foreign:
            chosen = np.flatnonzero(by_payment == code)
            logs[chosen] = curve.log_discount(times[chosen])
        return logs

    def discounts(self, currencies: Labels, lines: Integers, times: Floats) -> Floats:
        return np.exp(self.log_discounts(currencies, lines, times))

    def shifted(self, rise: float) -> "Rates":
        def moved(curve: Curve) -> Curve:
            return Curve(curve.maturities, curve.spots + rise)

        return Rates(moved(self.home), {currency: moved(curve) for currency, curve in self.foreign.items()})
