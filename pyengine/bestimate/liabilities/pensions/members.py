"""Defined-benefit pensions. Each member's promise is turned into an annuity, which the annuity kernel then values."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from bestimate.arrays import Flags, Floats
from bestimate.liabilities.annuities.contracts import Annuities
from bestimate.mortality.lives import Lives, Mortality

Attribution = Literal["whole-benefit", "unit-credit"]


@dataclass(frozen=True, eq=False)
class Turnover:
    """The yearly probability of leaving, from each age up to the next. Below the first age nobody leaves."""

    from_ages: Floats
    rates: Floats

    def staying(self, ages: Floats, until: Floats) -> Floats:
        edges = np.append(self.from_ages, np.inf)
        years_in_band = np.diff(np.clip(edges, ages[:, None], until[:, None]), axis=1)
        staying: Floats = np.prod((1 - self.rates) ** years_in_band, axis=1)
        return staying


NO_TURNOVER = Turnover(np.zeros(1), np.zeros(1))


@dataclass(frozen=True)
class Plan:
    retirement_age: float
    full_career: float
    ceiling: float
    ceiling_growth: float
    low_rate: float
    high_rate: float
    salary_growth: float
    late_career_age: float
    late_salary_growth: float
    indexation: float
    frequency: int

    def pension(self, ages: Floats, salaries: Floats, service: Floats) -> Floats:
        """service / full career x (low rate x salary up to the ceiling + high rate x salary above), at retirement."""
        years = np.maximum(self.retirement_age - ages, 0.0)
        early = np.clip(self.late_career_age - ages, 0.0, years)
        salary = salaries * (1 + self.salary_growth) ** early * (1 + self.late_salary_growth) ** (years - early)
        below = np.minimum(salary, self.ceiling * (1 + self.ceiling_growth) ** years)
        pensions: Floats = np.minimum(service / self.full_career, 1.0) * (
            self.low_rate * below + self.high_rate * (salary - below)
        )
        return pensions


@dataclass(frozen=True, eq=False)
class Members:
    """Active members have a salary and service; deferred and retired ones a pension."""

    plan: Plan
    turnover: Turnover
    mortality: Mortality
    lives: Lives
    active: Flags
    retired: Flags
    salary: Floats
    service: Floats
    pension: Floats
    count: Floats

    def as_annuities(self, attribution: Attribution) -> Annuities:
        """An active member who leaves gets nothing. Projected unit credit counts only the service so far."""
        plan = self.plan
        ages = self.lives.age
        deferral = np.where(self.retired, 0.0, np.maximum(plan.retirement_age - ages, 0.0))
        service = self.service + (deferral if attribution == "whole-benefit" else 0.0)
        expected = plan.pension(ages, self.salary, service) * self.turnover.staying(ages, ages + deferral)
        return Annuities.of(
            self.mortality,
            self.lives,
            amount=np.where(self.active, expected, self.pension),
            count=self.count,
            frequency=plan.frequency,
            in_advance=True,
            deferral=deferral,
            growth=plan.indexation,
        )
