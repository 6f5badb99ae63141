"""Market quotes, and the cash flows of the instruments behind them."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from bestimate.arrays import Floats
from bestimate.curves.curve import Curve
from bestimate.errors import InputError

Instrument = Literal["swap", "bond", "zero"]

BASIS_POINT = 1e-4
MAX_COUPONS = 13  # Mexico's swaps pay every 28 days
_PERIOD_TOLERANCE = 1e-3  # lets 0.0833 stand for a month


def whole_periods(years: Floats, coupons: int, what: str) -> Floats:
    """The number of coupon periods in each length of time."""
    periods: Floats = np.rint(years * coupons)
    broken = (np.abs(years * coupons - periods) > _PERIOD_TOLERANCE) | (periods < 1)
    if broken.any():
        raise InputError(
            f"{what} {years[broken][0]:g} is not a whole number of coupon periods at {coupons} a year; "
            "change it, or change coupons"
        )
    return periods


@dataclass(frozen=True, eq=False)
class Quotes:
    """Par rates of swaps or bonds that pay `coupons` times a year, or annually compounded zero rates."""

    maturities: Floats
    rates: Floats
    instrument: Instrument = "swap"
    coupons: int = 1

    def __post_init__(self) -> None:
        checked = Curve(self.maturities, self.rates)
        if not 1 <= self.coupons <= MAX_COUPONS:
            raise InputError(f"coupons is {self.coupons}; it must be from 1 to {MAX_COUPONS} a year")
        object.__setattr__(self, "maturities", checked.maturities)
        object.__setattr__(self, "rates", checked.spots)

    @property
    def last_liquid_point(self) -> float:
        return float(self.maturities[-1])

    def shifted(self, basis_points: float) -> "Quotes":
        """Every quote moved by the same amount, with no floor. The credit risk adjustment is a negative shift."""
        return replace(self, rates=self.rates + basis_points * BASIS_POINT) if basis_points else self

    def up_to(self, maturity: float) -> "Quotes":
        kept = self.maturities <= maturity
        if not kept.any():
            raise InputError(f"no quote matures within {maturity:g} years")
        return replace(self, maturities=self.maturities[kept], rates=self.rates[kept])

    def cash_flows(self) -> tuple[Floats, Floats]:
        """The payment dates, and a row of flows for each instrument, scaled so that its price is 1."""
        if self.instrument == "zero":
            return self.maturities, np.diag((1 + self.rates) ** self.maturities)
        last = whole_periods(self.maturities, self.coupons, "the quoted maturity")[:, None]
        period = np.arange(1, last[-1, 0] + 1)
        return period / self.coupons, (period <= last) * (self.rates / self.coupons)[:, None] + (period == last)
