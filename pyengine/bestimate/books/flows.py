"""Expected cash flows, discounted on a curve."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from bestimate.arrays import Floats
from bestimate.limits import MAX_YEARS


@dataclass(frozen=True, eq=False)
class DiscountedFlows:
    """Values include expenses. A yearly array has an entry for each of 150 years; a monthly one starts today."""

    by_policy: Floats
    benefits: Floats
    expenses: Floats
    present_values: Floats
    present_values_by_month: Floats
    duration: float
    """The mean date of the payments, weighted by present value."""

    @property
    def best_estimate(self) -> float:
        return float(self.by_policy.sum())

    def with_paid_today(self, by_policy: Floats | float) -> Self:
        paid = float(np.sum(by_policy))
        if not np.any(by_policy):
            return self

        def with_it(amounts: Floats) -> Floats:
            return np.append(amounts[0] + paid, amounts[1:])

        return replace(
            self,
            by_policy=self.by_policy + by_policy,
            benefits=with_it(self.benefits),
            present_values=with_it(self.present_values),
            present_values_by_month=with_it(self.present_values_by_month),
            duration=self.duration * self.best_estimate / ((self.best_estimate + paid) or np.inf),
        )


def mean_duration(parts: list[DiscountedFlows]) -> float:
    value = sum(part.best_estimate for part in parts)
    return sum(part.duration * part.best_estimate for part in parts) / value if value else 0.0


def joined(parts: list[DiscountedFlows]) -> DiscountedFlows:
    if len(parts) == 1:
        return parts[0]
    by_month = np.zeros(max(part.present_values_by_month.size for part in parts))
    for part in parts:
        by_month[: part.present_values_by_month.size] += part.present_values_by_month
    return DiscountedFlows(
        by_policy=np.concatenate([part.by_policy for part in parts]),
        benefits=np.sum([part.benefits for part in parts], axis=0),
        expenses=np.sum([part.expenses for part in parts], axis=0),
        present_values=np.sum([part.present_values for part in parts], axis=0),
        present_values_by_month=by_month,
        duration=mean_duration(parts),
    )


def over_all_years(yearly: Floats) -> Floats:
    """Cut or padded with zeros to the longest projection."""
    padded = np.zeros((MAX_YEARS, *yearly.shape[1:]))
    padded[: len(yearly)] = yearly[:MAX_YEARS]
    return padded


def still_to_come(yearly: Floats) -> Floats:
    """At 0, 1, 2, ... years, the sum of the later years' amounts."""
    return over_all_years(yearly)[::-1].cumsum(axis=0)[::-1]
