"""A euro fund as the user describes it."""

from dataclasses import dataclass, fields, replace

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.fund.state_kernel import Rules


@dataclass(frozen=True, eq=False)
class ModelPoints:
    """`premium` and `expense` are for one policy. Yearly tables have model points down and years across."""

    reserve: Floats
    count: Floats
    guarantee: Floats
    fee: Floats
    share: Floats
    premium: Floats
    loading: Floats
    commission: Floats
    expense: Floats
    lapse_factor: Floats
    deaths: Floats
    lapses: Floats
    partial_lapses: Floats
    matures: Floats

    def grouped(self, likeness: Floats) -> "ModelPoints":
        """One point for each distinct row of `likeness` and terms. Rates are weighted by reserve, and unit amounts by
        count.
        """
        keys = np.column_stack([likeness, self.guarantee, self.fee, self.share, self.loading, self.matures.sum(axis=1)])
        groups: Integers = np.unique(keys, axis=0, return_inverse=True)[1].ravel()

        def total(values: Floats) -> Floats:
            sums = np.zeros((groups.max() + 1, *values.shape[1:]))
            np.add.at(sums, groups, values)
            return sums

        def merged(name: str) -> Floats:
            values, weights = (
                getattr(self, name),
                self.count if name in ("premium", "expense") else self.reserve + 1e-300,
            )
            if name in ("reserve", "count"):
                return total(values)
            if name in ("guarantee", "fee", "share", "loading", "matures"):
                first: Floats = values[np.unique(groups, return_index=True)[1]]
                return first
            return (total((values.T * weights).T).T / total(weights)).T

        return ModelPoints(**{own.name: merged(own.name) for own in fields(self)})


@dataclass(frozen=True, eq=False)
class Provisions:
    ppe: Floats
    """By vintage, the newest first."""
    capitalisation: float = 0.0
    pdd: float = 0.0
    pre: float = 0.0
    paf: float = 0.0

    @property
    def total(self) -> float:
        return float(self.ppe.sum()) + self.capitalisation + self.pdd + self.pre + self.paf


@dataclass(frozen=True, eq=False)
class Fund:
    """Its assets are the holdings that bear its name. A target share that is NaN stays as it opens."""

    name: str
    points: ModelPoints
    provisions: Provisions
    rules: Rules
    paid_at_once: float = 0.0
    """Surrenders on the valuation date, which have left the reserves and the cash."""
    ungrouped: ModelPoints | None = None
    is_group_pension: bool = False

    def with_points(self, **changes: Floats) -> "Fund":
        return replace(self, points=replace(self.points, **changes))

    def after_surrenders(self, shares: Floats) -> "Fund":
        paid = float(self.points.reserve @ shares)
        kept = self.with_points(reserve=self.points.reserve * (1 - shares), count=self.points.count * (1 - shares))
        return replace(kept, paid_at_once=self.paid_at_once + paid)
