"""What the synthetic insurer holds beyond plain bonds, shares and buildings. No row describes a real security."""

from typing import Any

from workbooks.scripts import synthetic_insurer
from workbooks.scripts.synthetic_annuities import as_columns

Row = dict[str, Any]

DOLLAR_SPOTS = {1: 0.034, 2: 0.0335, 3: 0.034, 5: 0.035, 7: 0.0365, 10: 0.038, 15: 0.04, 20: 0.0415, 30: 0.041}
FOREIGN_CURVES = as_columns(
    [{"currency": "USD", "maturity": term, "rate": rate} for term, rate in DOLLAR_SPOTS.items()]
)

_SHOCKED_PRICES = {
    "interest_up": 0.96,
    "interest_down": 1.03,
    "equity_type_1": 0.88,
    "equity_other": 1.0,
    "property": 1.0,
    "spread": 0.94,
}
_NOTES = {"Fund's structured note": ("euro", 10e6), "Structured note": (None, 3e6)}
SHOCKED_VALUES = as_columns(
    [
        {"id": note, "stress": stress, "value": round(value * price)}
        for note, (_, value) in _NOTES.items()
        for stress, price in _SHOCKED_PRICES.items()
    ]
)

_COMPONENT = ("weight", "kind", "category", "rating", "currency", "duration")
_MIXES: dict[str, list[tuple[Any, ...]]] = {
    "Euro credit": [
        (0.15, "bond", "government", "AA", None, 6),
        (0.40, "bond", "corporate", "A", None, 5),
        (0.35, "bond", "corporate", "BBB", None, 4),
        (0.10, "bond", "corporate", "BB", None, 3),
    ],
    "World shares": [
        (0.55, "equity", "type1", None, None, None),
        (0.35, "equity", "type1", None, "USD", None),
        (0.10, "equity", "type2", None, None, None),
    ],
    "Balanced": [
        (0.40, "equity", "type1", None, None, None),
        (0.30, "bond", "government", "AA", None, 7),
        (0.20, "bond", "corporate", "BBB", None, 4),
        (0.10, "property", None, None, None, None),
    ],
}
COMPONENTS = as_columns(
    [{"name": name} | dict(zip(_COMPONENT, row, strict=True)) for name, rows in _MIXES.items() for row in rows]
)


def _debt(kind: str, issuer: str, rating: str | None, nominal: float, maturity: float | None, **terms: Any) -> Row:
    line = {"kind": kind, "issuer": issuer, "rating": rating, "nominal": nominal, "book_value": nominal}
    return line | {"category": None if kind == "mortgage" else "corporate", "maturity": maturity} | terms


def _debts(size: float, group: str) -> dict[str, Row]:
    """`size` is the nominal of a usual line."""
    quarterly = {"coupons": 4, "margin": 0.007, "coupon": 0.0275, "spread": 0.007}
    in_dollars = {"currency": "USD", "coupons": 2, "coupon": 0.045, "spread": 0.008}
    return {
        "floater": _debt("floating_rate_note", f"{group} lender", "A", 2 * size, 4.5, **quarterly),
        "callable bond": _debt("bond", f"{group} utility", "BBB", size, 12, coupon=0.0425, spread=0.014, call=7),
        "perpetual": _debt("perpetual bond", f"{group} carrier", "BBB", size / 2, None, coupon=0.05, spread=0.022)
        | {"call": 6, "margin": 0.025},
        "dollar bond": _debt("bond", f"{group} US issuer", "A", 2 * size, 8, **in_dollars),
        "loan": _debt("loan", f"{group} borrower", "BBB", size, 7, coupon=0.0425, spread=0.017, repayment="linear"),
        "deposit": _debt("term_deposit", f"{group} deposit bank", "A", size, 1.5, coupon=0.025, spread=0.003),
        "mortgages": _debt("mortgage", f"{group} households", None, size, 15, coupon=0.035, spread=0.008)
        | {"coupons": 12, "repayment": "annuity", "property_value": 1.2 * size},
        "securitisation": _debt("securitisation", f"{group} vehicle", "AAA", size, 4, **quarterly)
        | {"category": "sts_senior"},
    }


def _derivatives(size: float) -> dict[str, Row]:
    margined = {"issuer": "Dealer 1", "rating": "A", "margining": "margined"}
    cleared = {"issuer": "Clearing house", "rating": "AA", "margining": "cleared"}
    on_shares = {"category": "type1"} | cleared
    renewed = {"market_value": 0, "maturity": 0.25, "rolled": True}
    return {
        "swap": {"kind": "interest_swap", "side": "receiver", "nominal": 2 * size, "coupon": 0.031, "maturity": 20}
        | cleared,
        "swaption": {"kind": "swaption", "side": "receiver", "nominal": 3 * size, "strike": 0.02, "volatility": 0.007}
        | {"start": 5, "maturity": 15}
        | margined,
        "cap": {"kind": "cap", "nominal": 5 * size, "strike": 0.04, "volatility": 0.007, "coupons": 2, "maturity": 7}
        | margined,
        "dollar hedge": {"kind": "currency_forward", "currency": "USD", "nominal": -2 * size} | renewed | margined,
        "equity put": {"kind": "equity_option", "side": "put", "nominal": 2 * size, "strike": 0.9, "volatility": 0.19}
        | {"maturity": 2}
        | on_shares,
        "equity future": {"kind": "equity_future", "nominal": size / 2} | renewed | on_shares,
        "credit protection": {"kind": "credit_default_swap", "side": "buyer", "nominal": size, "coupon": 0.01}
        | {"spread": 0.009, "maturity": 5, "underlying_rating": "BBB"}
        | cleared,
    }


def _investment_funds(size: float) -> dict[str, Row]:
    return {
        name: {"kind": "investment_fund", "look_through": content, "market_value": value, "book_value": value / gain}
        for name, content, value, gain in (
            ("credit fund", "Euro credit", 4 * size, 1.0),
            ("share fund", "World shares", size, 1.25),
        )
    }


def _of_each_kind(fund: str | None, size: float) -> list[Row]:
    lines = _debts(size, "Fund's" if fund else "Other") | _derivatives(size) | _investment_funds(size)
    rows = [{"id": f"Fund's {name}" if fund else name.capitalize(), "fund": fund} | row for name, row in lines.items()]
    return rows + [
        {"id": note, "kind": "other", "fund": fund, "issuer": "Dealer 2", "rating": "A", "market_value": value}
        for note, (held_in, value) in _NOTES.items()
        if held_in == fund
    ]


def assets() -> list[Row]:
    """Those of the example case: in the euro fund, then outside it."""
    return [
        *synthetic_insurer.fund_assets(300, in_bonds=1.625e9),
        *_of_each_kind("euro", 10e6),
        *synthetic_insurer.other_assets(),
        *_of_each_kind(None, 3e6),
    ]


def unit_linked() -> dict[str, Any]:
    """One row in three holds an investment fund."""
    columns = synthetic_insurer.unit_linked()
    rows = [dict(zip(columns, cells, strict=True)) for cells in zip(*columns.values(), strict=True)]
    for row in rows[2::3]:
        content = "World shares" if row["equity_share"] > 0.6 else "Balanced"
        row |= {"equity_share": None, "plain_units": None, "look_through": content}
    return as_columns(rows)
