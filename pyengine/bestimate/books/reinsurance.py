"""Proportional reinsurance of a book: its treaties, and what they are worth."""

from dataclasses import dataclass

from bestimate.arrays import Floats
from bestimate.books.flows import DiscountedFlows
from bestimate.curves.curve import Curve

_SHORTEST_DURATION = 1 / 12


@dataclass(frozen=True, eq=False, kw_only=True)
class Treaty:
    reinsurer: str
    """As the user wrote it."""
    single_name: str
    """In the spelling that the assets' issuers have."""
    shares: Floats
    """What is ceded of each policy."""
    commission: float
    """Paid by the reinsurer, as a share of the ceded premiums, or of the ceded annuities."""
    collateral: float
    quality: int
    solvency_ratio: float
    default_probability: float
    lost_in_default: float
    """The share of a recoverable."""


@dataclass(frozen=True, eq=False)
class Recoverable:
    treaty: Treaty
    flows: DiscountedFlows
    """What the reinsurer pays, less what it is paid."""
    expected_default: float

    @classmethod
    def of(cls, treaty: Treaty, flows: DiscountedFlows, curve: Curve) -> "Recoverable":
        """Articles 42 and 61: default takes 50% x PD / (1 - PD) x the modified duration x the value, if positive."""
        modified_duration = flows.duration / (1 + float(curve.spot(max(abs(flows.duration), _SHORTEST_DURATION))))
        odds = treaty.default_probability / (1 - treaty.default_probability)
        expected = treaty.lost_in_default * odds * modified_duration * flows.best_estimate
        return cls(treaty, flows, max(expected, 0.0) if flows.best_estimate > 0 else 0.0)

    @property
    def value(self) -> float:
        return self.flows.best_estimate - self.expected_default
