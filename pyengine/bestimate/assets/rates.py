"""The basic curves on which assets are priced."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.assets import payments_kernel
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
        if not times.size:
            return np.zeros(0)
        words, codes = coded(currencies)
        starts, logs, forwards = zip(*(self.of(word).segments for word in words), strict=True)
        segments = payments_kernel.Segments(
            bounds=np.cumsum([0, *map(len, starts)]),
            starts=np.concatenate(starts),
            logs=np.concatenate(logs),
            forwards=np.concatenate(forwards),
        )
        return payments_kernel.log_discounts(segments, codes, lines, times)

    def discounts(self, currencies: Labels, lines: Integers, times: Floats) -> Floats:
        return np.exp(self.log_discounts(currencies, lines, times))

    def shifted(self, rise: float) -> "Rates":
        def moved(curve: Curve) -> Curve:
            return Curve(curve.maturities, curve.spots + rise)

        return Rates(moved(self.home), {currency: moved(curve) for currency, curve in self.foreign.items()})
