"""What the simulated ruin of a book of annuities gives, over asset mixes and own funds."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from bestimate.arrays import Floats
from bestimate.simulation.risk_measures import Bounded, probability, quantile

BOND_SHARES = np.arange(700, 1001, 25) / 1000
OWN_FUNDS = np.arange(0, 21, 2) / 100
FLAT_RATES = np.arange(0, 7) / 100
EQUITY_FALLS = np.arange(0, 5) / 10
AT_THE_END = 0
AT_ANY_DATE = 1
CASES_MIX = -1
"""The case's own mix comes after those of the grid."""


class BondKind(IntEnum):
    FIXED = 0
    INDEXED = 1


@dataclass(frozen=True, eq=False, kw_only=True)
class Ruin:
    """Own funds are shares of the reserves."""

    reserves: float
    needed: Floats
    """By kind of bonds, kind of ruin, mix and scenario."""
    bond_kind: BondKind
    """The one that the case holds."""
    own_funds: float
    level: float
    reserves_by_rate: dict[float, float]
    indexation: float | None
    deterministic: Floats
    """The margin, by flat rate and fall in equity."""
    notes: tuple[str, ...]

    @property
    def margins(self) -> Floats:
        margins: Floats = self.reserves * (1 + self.own_funds) - self.needed[self.bond_kind, AT_THE_END, CASES_MIX]
        return margins

    def chance(self, mix: int, own_funds: float, when: int = AT_THE_END, bonds: BondKind | None = None) -> Bounded:
        needed = self.needed[self.bond_kind if bonds is None else bonds, when, mix]
        return probability(int((needed > self.reserves * (1 + own_funds + 1e-12)).sum()), needed.size)

    def own_funds_needed(self, mix: int, bonds: BondKind | None = None) -> Bounded:
        return quantile(
            self.needed[self.bond_kind if bonds is None else bonds, AT_THE_END, mix] / self.reserves - 1, 1 - self.level
        )

    @property
    def best_mix(self) -> int:
        """The least ruin at the case's own funds; among equals, the one that needs the least of them."""
        return min(
            range(BOND_SHARES.size),
            key=lambda mix: (self.chance(mix, self.own_funds).value, self.own_funds_needed(mix).value),
        )


def affordable_indexation(discounted: Floats, assets: float, level: float) -> float | None:
    """The further yearly growth of all payments at which ruin has that probability, if within 20% either way."""
    from scipy.optimize import brentq  # slow to import

    def margin(growth: float) -> float:
        return assets - float(np.quantile((1 + growth) ** np.arange(1, len(discounted) + 1) @ discounted, 1 - level))

    return float(brentq(margin, -0.2, 0.2)) if margin(-0.2) > 0 > margin(0.2) else None
