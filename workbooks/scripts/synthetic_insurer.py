"""The savings and the assets of a synthetic French insurer. No row describes a real contract or issuer."""

from typing import Any

from workbooks.scripts.synthetic_annuities import Draws, as_columns

FUND_SETTINGS: dict[str, Any] = {
    "crediting": "market",
    "last_credited_rate": 0.025,
    "ppe": 70_000_000,
    "capitalisation_reserve": 30_000_000,
    "dividend_yield": 0.025,
    "rent_yield": 0.03,
    "investment_cost": 0.0005,
    "tax_rate": 0.25,
}
LAPSES: dict[str, Any] = {
    "law": ["standard"] * 4,
    "seniority": [0, 4, 8, 9],
    "total": [0.02, 0.03, 0.07, 0.035],
    "partial": [0.01, 0.015, 0.03, 0.02],
}
FORMATS = (
    dict.fromkeys(("reserve", "count", "value", "death_floor", "market_value", "book_value", "nominal"), "#,##0")
    | dict.fromkeys(("guaranteed_rate", "fee", "commission", "coupon", "spread", "total", "partial"), "0.00%")
    | dict.fromkeys(("profit_share", "loading", "equity_share", "lapse_rate", "stressed_lapse_rate"), "0%")
    | dict.fromkeys(("margin", "strike", "volatility", "rate"), "0.00%")
    | {"property_value": "#,##0", "weight": "0%"}
)
_GUARANTEE_FROM_SENIORITY = {30: 0.035, 26: 0.025, 21: 0.015, 16: 0.01, 11: 0.005, 0: 0.0}
_SPREADS = {"AAA": 0.002, "AA": 0.005, "A": 0.008, "BBB": 0.013, "BB": 0.026}
_ASSET = dict.fromkeys(
    (
        "id",
        "kind",
        "fund",
        "category",
        "rating",
        "issuer",
        "currency",
        "market_value",
        "book_value",
        "nominal",
        "coupon",
        "maturity",
        "spread",
    )
)


def savings(count: int, total: float = 2e9) -> dict[str, Any]:
    draws, rows = Draws(7), []
    for number in range(1, count + 1):
        seniority = int(draws.normal(9, 11, 0, 35))
        reserve = round(total / count * draws.normal(1, 0.4, 0.1, 1.9), -3)
        rows.append(
            {
                "id": f"S{number:03}",
                "reserve": reserve,
                "count": round(reserve / draws.normal(45_000, 12_000, 15_000)),
                "sex": draws.pick({"M": 1, "F": 1}),
                "age": int(draws.normal(52 + 0.7 * seniority, 10, 20 + seniority, 92)),
                "seniority": seniority,
                "guaranteed_rate": next(
                    rate for years, rate in _GUARANTEE_FROM_SENIORITY.items() if seniority >= years
                ),
                "fee": draws.pick({0.006: 1, 0.008: 1}),
                "profit_share": 0.9,
                "premium": draws.pick({0: 9, 600: 1}),
                "loading": 0.02,
                "commission": 0.002,
                "expense": 45,
                "lapse_law": "standard",
            }
        )
    return as_columns(rows)


def unit_linked(count: int = 24) -> dict[str, Any]:
    draws, rows = Draws(8), []
    for number in range(1, count + 1):
        value = round(draws.normal(20e6, 6e6, 2e6), -3)
        rows.append(
            {
                "id": f"U{number:02}",
                "value": value,
                "count": round(value / 30_000),
                "sex": draws.pick({"M": 1, "F": 1}),
                "age": int(draws.normal(54, 10, 30, 75)),
                "term": int(draws.normal(18, 5, 8, 30)),
                "equity_share": draws.pick({0.3: 1, 0.6: 2, 0.9: 1}),
                "plain_units": True,
                "fee": 0.006,
                "lapse_rate": 0.06,
                "death_floor": round(0.9 * value, -3),
                "expense": 45,
            }
        )
    return as_columns(rows)


def _bonds(draws: Draws, fund: str | None, count: int, total: float, mean_term: float) -> list[dict[str, Any]]:
    rows = []
    for number in range(1, count + 1):
        category = draws.pick({"government": 50, "corporate": 42, "covered": 8})
        rating = {"government": "AA", "covered": "AAA"}.get(category) or draws.pick(
            {"AA": 2, "A": 5, "BBB": 4, "BB": 0.3}
        )
        term = draws.normal(mean_term * (1.2 if category == "government" else 0.6), mean_term / 2, 0.5, 40)
        nominal = round(total / count * draws.normal(1, 0.3, 0.3, 1.7), -4)
        issuer = "State" if category == "government" else f"{rating} issuer {int(25 * draws.uniform()) + 1}"
        rows.append(
            _ASSET
            | {"id": f"{'F' if fund else 'G'}B{number:03}", "kind": "bond", "fund": fund, "category": category}
            | {"rating": rating, "issuer": issuer, "nominal": nominal, "maturity": round(term, 2)}
            | {"book_value": round(nominal * draws.normal(1, 0.015), -2), "spread": _SPREADS[rating]}
            | {"coupon": round(draws.normal(0.025 + _SPREADS[rating], 0.011, 0.0025, 0.06) * 800) / 800}
        )
    return rows


def _lines(draws: Draws, name: str, count: int, total: float, gain: float, **columns: Any) -> list[dict[str, Any]]:
    values = [round(total / count * (draws.normal(1, 0.3, 0.4, 1.6) if count > 1 else 1), -3) for _ in range(count)]
    return [
        _ASSET
        | {"id": f"{name} {at}", "issuer": f"{name} {at}", "market_value": value}
        | columns
        | {"book_value": round(value / draws.normal(1 + gain, gain, 0.85), -3) if gain else None}
        for at, value in enumerate(values, 1)
    ]


def fund_assets(bonds: int, in_bonds: float = 1.78e9) -> list[dict[str, Any]]:
    draws, held = Draws(9), {"fund": "euro"}
    return [
        *_bonds(draws, "euro", bonds, in_bonds, 8),
        *_lines(draws, "Listed shares", 14, 170e6, 0.25, kind="equity", category="type1", **held),
        *_lines(draws, "US shares", 3, 30e6, 0.25, kind="equity", category="type1", currency="USD", **held),
        *_lines(draws, "Private equity", 3, 25e6, 0.1, kind="equity", category="type2", **held),
        *_lines(draws, "Building", 8, 150e6, 0.15, kind="property", **held),
        *_lines(draws, "Fund's bank", 2, 70e6, 0, kind="cash", rating="A", **held),
    ]


def other_assets() -> list[dict[str, Any]]:
    """Those that back the annuities and the pensions, and the shareholder's."""
    draws = Draws(10)
    return [
        *_bonds(draws, None, 80, 513e6, 14),
        *_lines(draws, "Other shares", 3, 30e6, 0.2, kind="equity", category="type1"),
        *_lines(draws, "Head office", 1, 25e6, 0.3, kind="property"),
        *_lines(draws, "Bank", 1, 25e6, 0, kind="cash", rating="AA"),
        *_lines(draws, "Receivables", 1, 6e6, 0, kind="receivable"),
    ]
