"""A synthetic defined-benefit plan. No row describes a real person.

Its rules, turnover and means by sex are those of a Luxembourg plan described in an actuarial dissertation. The rate
above the ceiling is illustrative.
"""

import math
from datetime import date
from statistics import fmean
from typing import Any

from workbooks.scripts.market import VALUATION_DATE
from workbooks.scripts.synthetic_annuities import Draws, as_columns, born

PLAN = {
    "retirement_age": 65,
    "full_career": 40,
    "pension_low_rate": 0.15,
    "pension_high_rate": 0.5,
    "pension_ceiling": 132_115,
    "ceiling_growth": 0.0228,
    "salary_growth": 0.035,
    "late_career_age": 50,
    "late_salary_growth": 0.02,
    "pension_growth": 0.02,
}
TURNOVER = {0: 0.106, 25: 0.112, 30: 0.096, 35: 0.041, 40: 0.033, 45: 0.013, 50: 0.005, 55: 0.002, 60: 0.0}
MEANS = {"M": (239, 48.8, 21.9, 7450.56), "F": (294, 47.8, 23.2, 6250.35)}
"""Members, and their mean age, service and monthly salary."""
FORMATS = {"salary": "#,##0", "pension": "#,##0", "service": "0.0"}
CHOICES: dict[str, Any] = {"sex": "MF", "status": ("active", "deferred", "retired")}
TEN_YEARS_ON = date(VALUATION_DATE.year + 10, 12, 31)


def _today() -> list[dict[str, Any]]:
    draws, rows = Draws(2020), list[dict[str, Any]]()
    for sex, (count, mean_age, mean_service, monthly_salary) in MEANS.items():
        ages = [draws.normal(50, 9.5, 25, 64.9) for _ in range(count)]
        ages = [65 - (65 - age) * (65 - mean_age) / (65 - fmean(ages)) for age in ages]
        careers = [(age - 18) * draws.normal(0.75, 0.12, 0.2, 0.95) for age in ages]
        pay = [math.exp(0.012 * age + draws.normal(0, 0.38)) for age in ages]
        for age, career, relative_pay in zip(ages, careers, pay, strict=True):
            salary, service = (
                round(12 * monthly_salary * relative_pay / fmean(pay)),
                round(career * mean_service / fmean(careers), 1),
            )
            person = {"id": f"SYN-M{len(rows) + 1:03}", "sex": sex, "birth_date": born(age), "status": "active"}
            rows.append(person | {"salary": salary, "service": service, "pension": None})
    return rows


def members() -> dict[str, Any]:
    return as_columns(_today())


def members_ten_years_on() -> dict[str, Any]:
    """The same closed group, with its expected growth in pay. Leavers are drawn, and nobody has died."""
    draws, rows = Draws(2030), []
    for row in _today():
        age, salary, years = (VALUATION_DATE - row["birth_date"]).days / 365.25, row["salary"], 0
        while years < 10 and age + years < PLAN["retirement_age"]:
            if draws.uniform() < TURNOVER[max(start for start in TURNOVER if start <= age + years)]:
                break
            salary *= 1 + PLAN["salary_growth" if age + years < PLAN["late_career_age"] else "late_salary_growth"]
            years += 1
        else:
            below = min(salary, PLAN["pension_ceiling"] * (1 + PLAN["ceiling_growth"]) ** years)
            full = PLAN["pension_low_rate"] * below + PLAN["pension_high_rate"] * (salary - below)
            pension = (
                min((row["service"] + years) / PLAN["full_career"], 1)
                * full
                * (1 + PLAN["pension_growth"]) ** (10 - years)
            )
            retired = {"status": "retired", "salary": None, "service": None, "pension": round(pension)}
            active = {"salary": round(salary), "service": round(row["service"] + 10, 1)}
            rows.append(row | (retired if age + 10 >= PLAN["retirement_age"] else active))
    return as_columns(rows)
