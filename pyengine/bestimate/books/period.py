"""The time from one closing to the next, in which everything goes as was expected."""

from dataclasses import dataclass

import numpy as np

from bestimate.arrays import Floats
from bestimate.curves.curve import Curve


@dataclass(frozen=True, eq=False)
class Period:
    """Yearly tables have policies down and years across. What happens in a year is spread evenly over it."""

    years: float
    curve: Curve
    """The basic curve at its start."""
    prices_are_closing: bool = False
    """The units of unit-linked contracts already have the prices of its end."""

    @property
    def growth(self) -> float:
        """What 1 becomes, at the forward rate."""
        return float(1 / self.curve.discount(self.years))

    @property
    def whole_years(self) -> int:
        return int(self.years + 1e-9)

    @property
    def _broken_year(self) -> float:
        return max(self.years - self.whole_years, 0.0)

    def _columns(self, yearly: Floats, first: int) -> Floats:
        return yearly[:, np.minimum(first + np.arange(yearly.shape[1]), yearly.shape[1] - 1)]

    def after(self, yearly: Floats) -> Floats:
        """The same table, counted from the period's end. Its last year continues."""
        earlier, later = (self._columns(yearly, self.whole_years + offset) for offset in (0, 1))
        return earlier + self._broken_year * (later - earlier)

    def total(self, yearly: Floats) -> Floats:
        """By policy, the sum of the amounts that fall within it."""
        in_broken_year = self._broken_year * self._columns(yearly, self.whole_years)[:, 0]
        amounts: Floats = yearly[:, : self.whole_years].sum(axis=1) + in_broken_year
        return amounts

    def staying(self, yearly: Floats) -> Floats:
        """By policy, the share that stays to its end, from the shares that stay through each year."""
        leaving_in_broken_year = self._broken_year * (1 - self._columns(yearly, self.whole_years)[:, 0])
        shares: Floats = yearly[:, : self.whole_years].prod(axis=1) * (1 - leaving_in_broken_year)
        return shares
