"""A synthetic book of French annuitants. No row describes a real person."""

import math
import random
from datetime import date, timedelta
from statistics import NormalDist
from typing import Any

from workbooks.scripts.market import VALUATION_DATE

FORMATS = {"amount": "#,##0", "growth": "0.0%", "reversion": "0%"}
CHOICES: dict[str, Any] = {
    "sex": "MF",
    "spouse_sex": "MF",
    "frequency": (1, 2, 4, 12),
    "timing": ("arrears", "advance"),
}


class Draws:
    """Built on random() alone, the one method whose sequence Python keeps from version to version."""

    def __init__(self, seed: int) -> None:
        self.uniform = random.Random(seed).random

    def normal(self, mean: float, deviation: float, low: float = -math.inf, high: float = math.inf) -> float:
        law = NormalDist(mean, deviation)
        return law.inv_cdf(law.cdf(low) + self.uniform() * (law.cdf(high) - law.cdf(low)))

    def pick(self, shares: dict[Any, float]) -> Any:
        left = self.uniform() * sum(shares.values())
        return next(value for value, share in shares.items() if (left := left - share) <= 0)


def born(age: float, on: date = VALUATION_DATE) -> date:
    return on - timedelta(days=round(age * 365.25))


def as_columns(rows: list[dict[str, Any]]) -> dict[str, Any]:
    """A row is blank in the columns that only others have."""
    names = dict.fromkeys(name for row in rows for name in row)
    return {name: [row.get(name) for row in rows] for name in names}


def annuities(count: int) -> dict[str, Any]:
    draws = Draws(2025)
    return as_columns([_annuity(number, draws) for number in range(1, count + 1)])


def _annuity(number: int, draws: Draws) -> dict[str, Any]:
    deferred, sex = draws.uniform() < 0.1, draws.pick({"M": 0.55, "F": 0.45})
    age = draws.normal(57, 5, 45, 63.9) if deferred else draws.normal(71, 9, 62, 99)
    reversion = draws.pick({None: 0.6, 0.6: 0.3, 1.0: 0.1})
    spouse_age = age + draws.normal(-2 if sex == "M" else 2, 3, -10, 8)
    return {
        "id": f"SYN-{number:04}",
        "sex": sex,
        "birth_date": born(age),
        "amount": 12 * round(math.exp(draws.normal(8.4, 0.7)) / 12),
        "frequency": draws.pick({12: 0.5, 4: 0.4, 1: 0.1}),
        "timing": draws.pick({"arrears": 0.85, "advance": 0.15}),
        "start_age": 64 if deferred else None,
        "guarantee_years": draws.pick({None: 0.85, 5: 0.1, 10: 0.05}) if age < 72 else None,
        "growth": draws.pick({None: 0.7, 0.01: 0.2, 0.02: 0.1}),
        "reversion": reversion,
        "spouse_sex": ("F" if sex == "M" else "M") if reversion else None,
        "spouse_birth_date": born(spouse_age) if reversion else None,
    }
