"""Protection policies from their terms in years, as a user gives them."""

from typing import Any

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.assets.labels import Labels, among
from bestimate.liabilities.protection.protection_kernel import FLAT_RATE, MONTHS, Policies
from bestimate.mortality.lives import Lives, Mortality

PRODUCTS = ("term", "endowment", "pure_endowment", "whole_life", "borrower")
_PLAIN: dict[str, Any] = {
    "sum_assured": 1.0,
    "count": 1.0,
    "term": np.nan,
    "seniority": np.nan,
    "premium": 0.0,
    "premium_term": np.nan,
    "frequency": 12.0,
    "loan_rate": 0.0,
    "commission": 0.0,
    "expense": 0.0,
    "surrender_value": 0.0,
    "final_surrender_value": np.nan,
    "contract_boundary": np.nan,
    "lapse_law": FLAT_RATE,
    "lapse_rate": 0.0,
}
TERMS = tuple(_PLAIN)


def _months(years: Floats, blank: Integers | int) -> Integers:
    """To the nearest month."""
    return np.where(np.isnan(years), blank, np.rint(12 * np.nan_to_num(years))).astype(np.int64)


def policies_of(mortality: Mortality, lives: Lives, products: Labels, **given: Any) -> Policies:
    """Each of TERMS is one value or an array. NaN is a blank.

    Without a seniority, the term ends on an anniversary. Nothing counts past the contract boundary (Article 18).
    """
    terms = {name: np.full(products.size, given.pop(name, plain), type(plain)) for name, plain in _PLAIN.items()}
    if given:
        raise TypeError(f"a policy has no {', '.join(given)}")
    is_whole_life = among(products, "whole_life")
    lifetime = np.ceil(12 * (mortality.last_ages[mortality.rows(lives)] + 1 - lives.age)).astype(np.int64)
    term = np.clip(np.where(is_whole_life, lifetime, _months(terms["term"], 0)), 1, MONTHS)
    months = np.minimum(term, _months(terms["contract_boundary"], MONTHS))
    pays_at_term = among(products, "endowment", "pure_endowment") & (months == term)
    final_value = np.where(
        np.isnan(terms["final_surrender_value"]), terms["surrender_value"], terms["final_surrender_value"]
    )
    return Policies(
        age=np.ascontiguousarray(lives.age, dtype=float),
        policies=terms["count"],
        months=months,
        seniority=_months(terms["seniority"], np.where(is_whole_life, 0, -term % 12)),
        death_sum=np.where(among(products, "pure_endowment"), 0.0, terms["sum_assured"]),
        maturity_sum=np.where(pays_at_term, terms["sum_assured"], 0.0),
        loan_months=np.where(among(products, "borrower"), term, 0),
        loan_rate=np.nan_to_num(terms["loan_rate"]),
        premium=terms["premium"],
        premium_months=np.minimum(months, _months(terms["premium_term"], MONTHS)),
        premium_period=np.rint(12 / terms["frequency"]).astype(np.int64),
        commission=terms["commission"],
        expense=terms["expense"],
        surrender_value=terms["surrender_value"],
        surrender_rise=(final_value - terms["surrender_value"]) / term,
        lapse_law=terms["lapse_law"].astype(np.int64),
        lapse_rate=np.nan_to_num(terms["lapse_rate"]),
        lapse_factor=np.ones(products.size),
        extra_deaths=np.zeros(products.size),
    )
