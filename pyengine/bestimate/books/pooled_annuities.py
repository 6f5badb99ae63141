"""With-profits annuities as a euro fund sees them: yearly flows at their technical rate, which its bonuses raise."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

from bestimate.arrays import Floats, Integers
from bestimate.assets.labels import Labels
from bestimate.books.stresses import Stress


class YearlyFlows(NamedTuple):
    """Expected amounts, with no bonus. Policies or pools run down; today, and each year end to the horizon, across."""

    payments: Floats
    reserves: Floats
    """Just after that date's payment."""
    costs: Floats
    """Those that do not depend on the size of a payment."""


@dataclass(frozen=True, eq=False, kw_only=True)
class PooledAnnuities(ABC):
    """Policies with the same technical rate, fee and share are one pool, since they get the same bonuses."""

    ids: Labels
    pool: Integers
    """Each policy's."""
    terms: Floats
    """By pool: its technical rate, its fee and its share."""

    @property
    @abstractmethod
    def by_pool(self) -> YearlyFlows: ...

    @abstractmethod
    def by_policy(self, rows: Integers) -> YearlyFlows: ...

    @property
    @abstractmethod
    def opening(self) -> YearlyFlows:
        """By pool, before any shock. The accounts of today do not change with one."""

    @property
    @abstractmethod
    def cost_share(self) -> float:
        """The costs on each payment, as a share of it."""

    @property
    @abstractmethod
    def warnings(self) -> tuple[str, ...]: ...

    @abstractmethod
    def after(self, stress: Stress) -> "PooledAnnuities": ...

    @property
    def reserve(self) -> float:
        """In the statutory accounts, with the payments that fall today."""
        return float(self.opening.reserves[:, 0].sum() + self.opening.payments[:, 0].sum())

    @property
    def paid_today(self) -> float:
        return float(self.by_pool.payments[:, 0].sum() * (1 + self.cost_share) + self.by_pool.costs[:, 0].sum())
