"""Which rules apply on which date."""

from datetime import date
from typing import Literal

Regime = Literal["2016", "2027", "opinion-2020"]
REGIMES: tuple[Regime, ...] = ("2016", "2027", "opinion-2020")

START_OF_2027_REGIME = date(2027, 1, 30)  # Directive (EU) 2025/2
ONE_YEAR_RUIN_PROBABILITY = 0.005  # Directive 2009/138/EC, Article 101(3)


def regime_in_force(valuation_date: date) -> Regime:
    return "2027" if valuation_date >= START_OF_2027_REGIME else "2016"
