"""A term structure. It supplies discount factors, and every rate derives from them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from bestimate.arrays import Floats
from bestimate.errors import InputError
from bestimate.limits import MAX_YEARS

WHOLE_YEARS: Floats = np.arange(1.0, MAX_YEARS + 1)
WHOLE_YEARS.flags.writeable = False

PUBLISHED_DECIMALS = 5


@dataclass(frozen=True, eq=False)
class Curve:
    """Annually compounded spot rates at increasing maturities, in years.

    The log of the discount factor is linear from 0 to the first row and between rows. The last forward continues.
    """

    maturities: Floats
    spots: Floats

    def __post_init__(self) -> None:
        maturities, spots = np.array(self.maturities, dtype=float), np.array(self.spots, dtype=float)
        if maturities.ndim != 1 or maturities.shape != spots.shape or not maturities.size:
            raise InputError("a curve needs one spot rate for each maturity, and at least one")
        if not (maturities[0] > 0 and maturities[-1] < np.inf and (maturities[1:] > maturities[:-1]).all()):
            raise InputError("the maturities of a curve must be positive and increasing")
        if not (spots.min() > -1 and spots.max() < np.inf):
            at = np.flatnonzero(~(np.isfinite(spots) & (spots > -1)))[0]
            raise InputError(f"the spot rate at {maturities[at]:g} years is {spots[at]:g}; it must be above -100%")
        object.__setattr__(self, "maturities", maturities)
        object.__setattr__(self, "spots", spots)

    @classmethod
    def flat(cls, rate: float) -> "Curve":
        return cls(np.array([1.0]), np.array([rate]))

    @classmethod
    def from_log_discounts(cls, maturities: Floats, log_discounts: Floats) -> "Curve":
        return cls(maturities, np.expm1(-log_discounts / maturities))

    def has_rates_of(self, other: "Curve") -> bool:
        return np.array_equal(self.maturities, other.maturities) and np.array_equal(self.spots, other.spots)

    @cached_property
    def segments(self) -> tuple[Floats, Floats, Floats]:
        """For each stretch of constant forward: its start, the log discount factor there, and the forward intensity."""
        times = np.concatenate(([0.0], self.maturities))
        logs = np.concatenate(([0.0], -self.maturities * np.log1p(self.spots)))
        return times[:-1], logs[:-1], (logs[:-1] - logs[1:]) / (times[1:] - times[:-1])

    def log_discount(self, times: ArrayLike) -> Floats:
        starts, logs, forwards = self.segments
        at = np.asarray(times, dtype=float)
        segment = starts[1:].searchsorted(at, side="right")
        result: Floats = logs[segment] - forwards[segment] * (at - starts[segment])
        return result

    def discount(self, times: ArrayLike) -> Floats:
        return np.exp(self.log_discount(times))

    def forward_intensity(self, times: ArrayLike) -> Floats:
        """The instantaneous forward rate; at a row, the one that starts there."""
        starts, _, forwards = self.segments
        return forwards[starts[1:].searchsorted(np.asarray(times, dtype=float), side="right")]

    def spot(self, times: ArrayLike) -> Floats:
        """Annually compounded spot rates at positive times."""
        spots: Floats = np.expm1(-self.log_discount(times) / np.asarray(times, dtype=float))
        return spots

    def at(self, maturities: Floats) -> "Curve":
        """The same curve given by other rows."""
        return self if np.array_equal(maturities, self.maturities) else Curve(maturities, self.spot(maturities))

    def present_value(self, times: Floats, amounts: Floats) -> float:
        return float((self.discount(times) * amounts).sum())

    def rounded(self) -> "Curve":
        """To five decimals, as EIOPA publishes."""
        return Curve(self.maturities, self.spots.round(PUBLISHED_DECIMALS))
