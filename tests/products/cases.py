"""Small synthetic tables of each line of business."""

from bestimate import api
from tests.assets.cases import table
from tests.inputs.text_cases import write

SLOPED = "maturity,rate\n1,0.02\n10,0.03\n150,0.033"
PLAIN = {"decimal_mark": "point", "symmetric_adjustment": 0}
STILL = PLAIN | {"hw_a": 0.05, "hw_sigma": 0, "equity_volatility": 0, "horizon": 60, "scenarios": 2}
VOLATILE = STILL | {"hw_sigma": 0.008, "equity_volatility": 0.18, "scenarios": 300, "horizon": 30}
COSTS = {"expense_per_policy": 20, "expense_per_payment": 1, "expense_rate": 0.01, "expense_inflation": 0.02}

SPOUSE = {"reversion": 0.6, "spouse_sex": "F", "spouse_age": 61}
YEARLY_ANNUITIES = [
    {"id": "plain", "sex": "M", "age": 66.4, "amount": 1000},
    {"id": "advance", "sex": "F", "age": 72, "amount": 800, "timing": "advance", "growth": 0.01, "count": 2},
    {"id": "joint", "sex": "M", "age": 64, "amount": 1200, "guarantee_years": 10, **SPOUSE},
    {"id": "deferred", "sex": "M", "age": 60, "start_age": 65, "amount": 900, "guarantee_years": 5, **SPOUSE},
    {"id": "widow", "sex": "M", "age": 60, "start_age": 67, "amount": 900, "reverts_in_deferral": True, **SPOUSE},
    {"id": "temporary", "sex": "F", "age": 63, "amount": 500, "term": 12},
]
OTHER_ANNUITIES = [
    {
        "id": "monthly",
        "sex": "F",
        "age": 70.3,
        "amount": 1200,
        "frequency": 12,
        "growth": 0.02,
        "anniversary": "2019-04-30",
    },
    {"id": "accrued", "sex": "M", "age": 81, "amount": 700, "frequency": 4, "pays_accrued": True},
    {"id": "refunded", "sex": "M", "age": 68, "amount": 600, "refund": 9000, "payment_charge": 0.03, **SPOUSE},
]
COVER = {"sex": "M", "age": 45.5, "sum_assured": 100_000, "lapse_rate": 0.05, "expense": 30, "commission": 0.08}
PROTECTION = [
    COVER | {"id": "term", "product": "term", "premium": 520, "term": 15, "count": 10},
    COVER | {"id": "endowment", "product": "endowment", "premium": 7000, "term": 10, "surrender_value": 20_000},
    COVER | {"id": "pure", "product": "pure_endowment", "premium": 0, "term": 8.25, "sum_assured": 10_000},
    COVER
    | {
        "id": "funeral",
        "product": "whole_life",
        "premium": 150,
        "sum_assured": 5000,
        "premium_term": 20,
        "frequency": 1,
    },
    COVER
    | {"id": "loan", "product": "borrower", "premium": 300, "term": 18, "loan_rate": 0.035, "contract_boundary": 12},
]
SAVER = {"sex": "F", "age": 58, "fee": 0.006, "lapse_rate": 0.06, "expense": 15}
SAVINGS = [
    SAVER | {"id": "old", "reserve": 30_000, "guaranteed_rate": 0.025, "count": 3, "commission": 0.002},
    SAVER | {"id": "young", "reserve": 10_000, "guaranteed_rate": 0, "premium": 900, "loading": 0.02},
    SAVER | {"id": "dated", "reserve": 20_000, "guaranteed_rate": 0.01, "term": 9},
]
UNITS = [
    SAVER | {"id": "floored", "value": 8000, "equity_share": 0.7, "term": 12, "death_floor": 9000, "term_floor": 7000},
    SAVER
    | {
        "id": "regular",
        "value": 500,
        "equity_share": 0.5,
        "term": 20,
        "premium": 600,
        "loading": 0.03,
        "commission": 0.003,
    },
]


def assets(size, equity=0.1, **more):
    bond = {"id": "state", "kind": "bond", "category": "government", "coupon": 0.03, "maturity": 12}
    in_bonds = (1 - equity) * size
    shares = {"id": "shares", "kind": "equity", "category": "type1", "market_value": equity * size}
    return table(bond | {"market_value": in_bonds, "nominal": in_bonds} | more, shares | more)


def valued(folder, given=None, study="run", **tables):
    """A table may be a list of dicts."""
    tables = {name: rows if isinstance(rows, str) else table(*rows) for name, rows in tables.items()}
    return api.run_case(write(folder, PLAIN | (given or {}), **{"curve": SLOPED} | tables), study)


def each(rows, **more):
    return [row | more for row in rows]
