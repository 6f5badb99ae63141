"""A fund's policies at the end of a period in which they earn last year's rate, and leave at the structural rates."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.books.period import Period
from bestimate.books.pooled_annuities import PooledAnnuities, YearlyFlows
from bestimate.books.stresses import Stress
from bestimate.fund.model import Fund


def _with_interest(fund: Fund, period: Period) -> Floats:
    """If last year's rate is not known, the forward rate stands for it."""
    known_rate = fund.rules.last_credited_rate
    rate = float(period.curve.spot(period.years)) if np.isnan(known_rate) else known_rate
    reserves: Floats = fund.points.reserve * (1 + np.maximum(rate, fund.points.guarantee)) ** period.years
    return reserves


def _shares_staying(fund: Fund, period: Period) -> tuple[Floats, Floats]:
    """Of the policies, and of the reserves."""
    points = fund.points
    of_policies = period.staying((1 - points.deaths) * (1 - points.lapses) * (1 - points.matures))
    return of_policies, of_policies * period.staying(1 - points.partial_lapses)


def aged(fund: Fund, period: Period) -> Fund:
    points = fund.points
    of_policies, of_reserves = _shares_staying(fund, period)
    count = points.count * of_policies
    net_premiums = count * points.premium * (1 - points.loading) * period.years
    later = fund.with_points(
        reserve=_with_interest(fund, period) * of_reserves + net_premiums,
        count=count,
        deaths=period.after(points.deaths),
        lapses=period.after(points.lapses),
        partial_lapses=period.after(points.partial_lapses),
        matures=period.after(points.matures),
    )
    return replace(later, ungrouped=None, annuities=fund.annuities and _AgedAnnuities.of(fund.annuities, period))


def paid_over(fund: Fund, period: Period) -> float:
    """Benefits and expenses, less premiums."""
    points = fund.points
    of_policies, of_reserves = _shares_staying(fund, period)
    benefits = _with_interest(fund, period) @ (1 - of_reserves)
    yearly_expenses = points.count @ points.expense + points.commission @ points.reserve
    yearly_premiums = (points.count * of_policies) @ points.premium
    paid = float(benefits + (yearly_expenses - yearly_premiums) * period.years)
    if annuities := fund.annuities:
        flows = annuities.by_pool
        outgo = flows.payments * (1 + annuities.cost_share) + flows.costs
        paid += annuities.paid_today + float(period.total(outgo[:, 1:]).sum())
    return paid


@dataclass(frozen=True, eq=False, kw_only=True)
class _AgedAnnuities(PooledAnnuities):
    """They get no bonus within the period."""

    at_start: PooledAnnuities
    period: Period

    @classmethod
    def of(cls, annuities: PooledAnnuities, period: Period) -> "_AgedAnnuities":
        return cls(ids=annuities.ids, pool=annuities.pool, terms=annuities.terms, at_start=annuities, period=period)

    def _later(self, flows: YearlyFlows) -> YearlyFlows:
        payments, reserves, costs = map(self.period.after, flows)
        payments[:, 0] = costs[:, 0] = 0.0
        return YearlyFlows(payments, reserves, costs)

    @cached_property
    def by_pool(self) -> YearlyFlows:
        return self._later(self.at_start.by_pool)

    def by_policy(self, rows: Integers) -> YearlyFlows:
        return self._later(self.at_start.by_policy(rows))

    @property
    def opening(self) -> YearlyFlows:
        return self._later(self.at_start.opening)

    @property
    def cost_share(self) -> float:
        return self.at_start.cost_share

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.at_start.warnings

    def after(self, stress: Stress) -> "_AgedAnnuities":
        shocked = self.at_start.after(stress)
        return self if shocked is self.at_start else replace(self, at_start=shocked)
