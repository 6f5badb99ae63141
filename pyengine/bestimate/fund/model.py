"""A euro fund as the user describes it."""

from dataclasses import dataclass, fields, replace

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.books.pooled_annuities import PooledAnnuities
from bestimate.errors import InputError
from bestimate.fund.state_kernel import VINTAGES, FundRules
from bestimate.rules.figures import Rules


@dataclass(frozen=True, eq=False)
class ModelPoints:
    """`premium` and `expense` are for one policy. Yearly tables have model points down and years across."""

    reserve: Floats
    count: Floats
    guarantee: Floats
    """The guaranteed rate, net of fees."""
    fee: Floats
    """Yearly, on the reserve."""
    share: Floats
    """The contractual share of the financial result."""
    premium: Floats
    loading: Floats
    """On premiums."""
    commission: Floats
    """Yearly, on the reserve."""
    expense: Floats
    lapse_factor: Floats
    """Multiplies the total lapse rate, dynamic lapses included. It is 1 except under a lapse shock."""
    deaths: Floats
    lapses: Floats
    partial_lapses: Floats
    matures: Floats
    """1 from the year of the term on, and 0 before."""

    @classmethod
    def nobody(cls, horizon: int) -> "ModelPoints":
        """One empty point, for a fund that has only annuities."""
        yearly = ("deaths", "lapses", "partial_lapses", "matures")
        empty = {field.name: np.zeros((1, horizon) if field.name in yearly else 1) for field in fields(cls)}
        return cls(**empty | {"lapse_factor": np.ones(1)})

    def groups(self, likeness: Floats) -> Integers:
        """By row: one number for each distinct row of `likeness` and terms."""
        keys = np.column_stack([likeness, self.guarantee, self.fee, self.share, self.loading, self.matures.sum(axis=1)])
        groups: Integers = np.unique(keys, axis=0, return_inverse=True)[1].ravel()
        return groups

    def grouped(self, likeness: Floats) -> "ModelPoints":
        """One point for each group. Rates are weighted by reserve, and unit amounts by count."""
        groups = self.groups(likeness)
        first_of_group = np.unique(groups, return_index=True)[1]
        by_reserve = self.reserve + 1e-300  # so that a group with no reserve still has a mean

        def total(values: Floats) -> Floats:
            sums = np.zeros((groups.max() + 1, *values.shape[1:]))
            np.add.at(sums, groups, values)
            return sums

        def mean(values: Floats, weights: Floats) -> Floats:
            weighted_total = total((values.T * weights).T)
            return (weighted_total.T / total(weights)).T

        return ModelPoints(
            reserve=total(self.reserve),
            count=total(self.count),
            guarantee=self.guarantee[first_of_group],
            fee=self.fee[first_of_group],
            share=self.share[first_of_group],
            premium=mean(self.premium, self.count),
            loading=self.loading[first_of_group],
            commission=mean(self.commission, by_reserve),
            expense=mean(self.expense, self.count),
            lapse_factor=mean(self.lapse_factor, by_reserve),
            deaths=mean(self.deaths, by_reserve),
            lapses=mean(self.lapses, by_reserve),
            partial_lapses=mean(self.partial_lapses, by_reserve),
            matures=self.matures[first_of_group],
        )


@dataclass(frozen=True, eq=False)
class Provisions:
    """What the statutory accounts hold beside the mathematical reserve."""

    ppe: Floats
    """The profit-sharing reserve by vintage, the newest first."""
    capitalisation: float = 0.0
    """The capitalisation reserve."""
    pdd: float = 0.0
    """For lasting impairment."""
    pre: float = 0.0
    """For an overall unrealised loss."""
    paf: float = 0.0
    """For a yield below the guarantees."""
    debit_balance: float = 0.0
    """Of the legal profit-sharing account. It is no provision, and is only carried forward."""

    @property
    def total(self) -> float:
        return float(self.ppe.sum()) + self.capitalisation + self.pdd + self.pre + self.paf


@dataclass(frozen=True, eq=False)
class Fund:
    """A target share that is NaN stays as it opens."""

    name: str
    points: ModelPoints
    provisions: Provisions
    rules: FundRules
    paid_at_once: float = 0.0
    """Surrenders on the valuation date, which have left the reserves and the cash."""
    ungrouped: ModelPoints | None = None
    is_group_pension: bool = False
    annuities: PooledAnnuities | None = None

    @property
    def reserve(self) -> float:
        """The mathematical reserve of its savings and its annuities."""
        return float(self.points.reserve.sum()) + (self.annuities.reserve if self.annuities else 0.0)

    @property
    def paid_today(self) -> float:
        return self.paid_at_once + (self.annuities.paid_today if self.annuities else 0.0)

    def with_points(self, **changes: Floats) -> "Fund":
        return replace(self, points=replace(self.points, **changes))

    def after_surrenders(self, shares: Floats) -> "Fund":
        """The fund once that share of each model point has been paid its reserve, on the valuation date."""
        paid = float(self.points.reserve @ shares)
        kept = self.with_points(reserve=self.points.reserve * (1 - shares), count=self.points.count * (1 - shares))
        return replace(kept, paid_at_once=self.paid_at_once + paid)


def check_statutory_years(rules: Rules) -> None:
    """Refuses a change to the PPE's or the PRE's years that the projection would not follow."""
    if (years := rules.figure("ppe_years")) != VINTAGES:
        raise InputError(
            f"settings, rule.ppe_years: it is {years:g}, but the PPE has {VINTAGES} vintages; leave it out"
        )
    if (years := rules.figure("pre_years")) < 1:
        raise InputError(f"settings, rule.pre_years: it is {years:g}; give 1 or more")
