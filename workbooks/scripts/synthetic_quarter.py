"""What a synthetic first quarter of 2026 does to the example insurer. No figure is that of a real market or firm."""

import math
from datetime import date
from typing import Any

from workbooks.scripts import market, synthetic_annuities, synthetic_holdings, synthetic_insurer, synthetic_pensions
from workbooks.scripts.synthetic_annuities import Draws, as_columns

Row = dict[str, Any]

DATE = date(2026, 3, 31)
QUARTER = 0.25
SWAPS = {maturity: round(rate + 0.002 * min(1, 8 / maturity) ** 0.5, 6) for maturity, rate in market.SWAPS.items()}
RISE_IN_VOLATILITIES = 1.06
DIVIDEND = 20e6
NEW_DEBT = 50e6
CAPITAL_ITEMS = {"id": ["Subordinated notes 2036"], "tier": ["2"], "value": [NEW_DEBT]}
SETTINGS = {
    "valuation_date": DATE,
    "opening_case": "example",
    "dividends_paid": DIVIDEND,
    "va_bp": 17,
    "symmetric_adjustment": 0.02,
    "equity_volatility": 0.19,
    "mortality_multiplier": 0.98,
    "earned_premiums": 156e6,
    "corridor": 0.02,
    "pension_reserve": 119e6,
}
LAPSES = synthetic_insurer.LAPSES | {"total": [0.025, 0.035, 0.075, 0.04]}

_PRICE_MOVES = {"equity": 0.94, "property": 1.005, "World shares": 0.94, "Balanced": 0.972, "Euro credit": 0.995}
_YIELDS = {"equity": 0.025, "property": 0.03}
_WIDENING = {"government": 0.0003, "covered": 0.0004}
_WIDENING_OF_CREDIT = 0.001
_EXPENSE = 47
_LEAVING = 0.021
_DYING = 0.004
_PRICE_OF_AN_ANNUITY = 20
_NEW_ANNUITIES = 15
_NEW_MODEL_POINTS = 5
_INVESTED = 45e6


def _rows(columns: dict[str, Any]) -> list[Row]:
    return [dict(zip(columns, cells, strict=True)) for cells in zip(*columns.values(), strict=True)]


def _less_a_quarter(years: float | None) -> float | None:
    return years and round(years - QUARTER, 2)


def annuities() -> list[Row]:
    """A few have died, and a few are new."""
    draws = Draws(2026)
    rows = _rows(synthetic_annuities.annuities(3000 + _NEW_ANNUITIES))
    survivors = [row for row in rows[:3000] if row["reversion"] or row["guarantee_years"] or draws.uniform() > _DYING]
    return [row | {"guarantee_years": _less_a_quarter(row["guarantee_years"])} for row in survivors] + rows[3000:]


def members() -> list[Row]:
    return [row | {"service": row["service"] + QUARTER} for row in _rows(synthetic_pensions.members())]


def savings() -> list[Row]:
    draws = Draws(2027)
    opening = _rows(synthetic_insurer.savings(300))
    rows = []
    for row in opening:
        staying = 1 - _LEAVING * draws.normal(1, 0.2)
        older = {name: row[name] + QUARTER for name in ("age", "seniority")}
        left = {"reserve": round(_with_interest(row) * staying), "count": round(row["count"] * staying)}
        rows.append(row | older | left | {"expense": _EXPENSE})
    young = {"age": 48, "seniority": 0, "guaranteed_rate": 0.0, "reserve": 6e6, "count": 150, "expense": _EXPENSE}
    return rows + [opening[at] | young | {"id": f"S{301 + at}"} for at in range(_NEW_MODEL_POINTS)]


def _with_interest(row: Row) -> float:
    rate = max(synthetic_insurer.FUND_SETTINGS["last_credited_rate"], row["guaranteed_rate"])
    return float(row["reserve"] * (1 + rate) ** QUARTER)


def unit_linked() -> list[Row]:
    rows = []
    for row in _rows(synthetic_holdings.unit_linked()):
        share = row["equity_share"]
        move = (
            _PRICE_MOVES[row["look_through"]] if share is None else share * _PRICE_MOVES["equity"] + 0.99 * (1 - share)
        )
        count = round(row["count"] * (1 - _LEAVING))
        staying = count / row["count"]
        amounts = {"value": round(row["value"] * move * staying), "death_floor": round(row["death_floor"] * staying)}
        rows.append(row | amounts | {"count": count, "age": row["age"] + QUARTER, "expense": _EXPENSE})
    return rows


def _line(row: Row) -> Row:
    """The same holding, a quarter older and at the new prices."""
    row = dict(row)
    if move := _PRICE_MOVES.get(row.get("look_through") or row["kind"]):
        row["market_value"] = round(row["market_value"] * move)
    if row.get("spread") is not None:
        row["spread"] = round(row["spread"] + _WIDENING.get(row.get("category") or "", _WIDENING_OF_CREDIT), 4)
    if not row.get("rolled"):
        row |= {name: _less_a_quarter(row[name]) for name in ("maturity", "call", "start") if name in row}
    return row


def _income(row: Row) -> float:
    """Dividends, rents, and the coupons whose dates fall in the quarter."""
    if row["kind"] in _YIELDS:
        return float(QUARTER * _YIELDS[row["kind"]] * row["market_value"])
    if row.get("spread") is None or row["kind"] == "credit_default_swap":
        return 0.0
    a_year = row.get("coupons") or 1
    end = row["maturity"] or row["call"]
    paid = math.ceil(end * a_year - 1e-9) - math.ceil((end - QUARTER) * a_year - 1e-9)
    return float(paid * row["nominal"] * row["coupon"] / a_year)


def _cash_from_policies() -> dict[str | None, float]:
    """Premiums less benefits and expenses, in the euro fund and outside it."""
    opening = _rows(synthetic_insurer.savings(300))
    net_inflow = sum(row["reserve"] for row in savings()) - sum(map(_with_interest, opening))
    costs = QUARTER * sum(row["count"] * row["expense"] + row["commission"] * row["reserve"] for row in opening)
    closing = annuities()
    single_premiums = _PRICE_OF_AN_ANNUITY * sum(row["amount"] for row in closing[-_NEW_ANNUITIES:])
    paid = QUARTER * sum(row["amount"] for row in closing if not row["start_age"])
    fees = QUARTER * sum(row["value"] * row["fee"] - row["count"] * row["expense"] for row in unit_linked())
    return {"euro": net_inflow - costs, None: single_premiums - paid + fees}


def assets() -> list[Row]:
    """The new debt has paid the dividend, and bought a state bond. A tenth of the fund's listed shares are sold."""
    opening = synthetic_holdings.assets()
    cash = _cash_from_policies()
    for row in opening:
        cash[row["fund"]] += _income(row)
    cash[None] += NEW_DEBT - DIVIDEND - _INVESTED

    rows = list(map(_line, opening))
    for row in (row for row in rows if row["id"].startswith("Listed shares")):
        cash["euro"] += row["market_value"] / 10
        row |= {name: round(0.9 * row[name]) for name in ("market_value", "book_value")}
    for fund, name in (("euro", "Fund's bank 1"), (None, "Bank 1")):
        account = next(row for row in rows if row["id"] == name)
        account["market_value"] = round(account["market_value"] + cash[fund])
    bond = {"id": "GB081", "kind": "bond", "category": "government", "rating": "AA", "issuer": "State", "maturity": 15}
    amounts = {"nominal": _INVESTED, "book_value": _INVESTED, "market_value": _INVESTED, "coupon": 0.0375}
    return [*rows, bond | amounts]


def tables() -> dict[str, dict[str, Any]]:
    by_rows = {"annuities": annuities(), "members": members(), "savings": savings(), "unit_linked": unit_linked()}
    return {name: as_columns(rows) for name, rows in (by_rows | {"assets": assets()}).items()}
