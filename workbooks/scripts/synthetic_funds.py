"""The TPT table of a synthetic mixed fund. No row describes a real security."""

from datetime import timedelta
from typing import Any

from workbooks.scripts.market import VALUATION_DATE
from workbooks.scripts.synthetic_annuities import Draws

Row = dict[str, Any]

HEADINGS = {
    "id": "14_Code",
    "name": "17_Name",
    "cic": "12_CIC",
    "currency": "21_Currency",
    "value": "24_Market_value",
    "quoted_value": "22_Quoted_value",
    "nominal": "19_Nominal",
    "exposure": "28_Exposure",
    "quoted_exposure": "27_Quoted_exposure",
    "rate_type": "32_Rate_type",
    "coupon": "33_Coupon",
    "margin": "37_Margin",
    "coupons": "38_Frequency",
    "maturity": "39_Maturity",
    "option": "42_Callable",
    "call": "43_Call_date",
    "issuer": "46_Issuer",
    "country": "52_Country",
    "step": "59_Credit_step",
    "zone": "13_Zone",
    "contract": "16_Contract",
    "rolling": "65_Rolled",
    "fund_id": "1_Fund",
    "fund_name": "3_Fund_name",
    "fund_currency": "4_Fund_currency",
    "net_asset_value": "5_Net_asset_value",
    "valuation_date": "6_Valuation_date",
}
FORMATS = {
    HEADINGS[name]: "#,##0"
    for name in ("value", "quoted_value", "nominal", "exposure", "quoted_exposure", "net_asset_value")
} | {HEADINGS["coupon"]: "0.000", HEADINGS["margin"]: "0.000"}
_UNITS_FOR_A_EURO = {"EUR": 1.0, "USD": 1.2, "GBP": 0.9, "CHF": 0.95, "JPY": 180.0}
_COUNTRIES = {"EUR": "FR", "USD": "US", "GBP": "GB", "CHF": "CH", "JPY": "JP"}
_USUAL_LINE = 1e6


def _in_years(years: float) -> Any:
    return VALUATION_DATE + timedelta(days=round(365.25 * years))


def _amounts(currency: str, value: float, nominal: float | None = None, exposure: float | None = None) -> Row:
    """From amounts in euros."""
    rate = _UNITS_FOR_A_EURO[currency]
    exposure = value if exposure is None else exposure
    return {
        "currency": currency,
        "value": round(value),
        "quoted_value": round(value * rate),
        "nominal": None if nominal is None else round(nominal * rate),
        "exposure": round(exposure),
        "quoted_exposure": round(exposure * rate),
    }


def _bond(draws: Draws, style: str, currency: str, issuers: int) -> Row:
    nominal, term = round(_USUAL_LINE * draws.normal(1, 0.3, 0.3, 1.7), -4), draws.normal(7, 4, 1.5, 25)
    number = int(issuers * draws.uniform()) + 1
    row = _amounts(currency, nominal * draws.normal(1, 0.015), nominal)
    row |= {"cic": f"{_COUNTRIES[currency]}21", "country": _COUNTRIES[currency], "maturity": _in_years(term)}
    row |= {"issuer": f"Company {number}", "step": (1, 2, 2, 3, 3, 4)[number % 6]}
    row |= {"rate_type": "Fixed", "coupon": round(8 * draws.normal(3.8, 0.5, 1, 7)) / 8, "coupons": 1}
    terms: dict[str, Row] = {
        "State bond": {"cic": "FR11", "issuer": "State", "step": 1, "coupon": row["coupon"] - 0.75},
        "Floater": {"rate_type": "Floating", "coupon": 2.9, "margin": 0.85, "coupons": 4},
        "Callable bond": {"option": "Cal", "call": _in_years(term / 2)},
    }
    return row | terms.get(style, {}) | {"name": style}


def _share(draws: Draws, currency: str, issuers: int) -> Row:
    country = _COUNTRIES[currency]
    row = {"name": "Share", "cic": f"{country}31", "country": country, "zone": 1 if currency == "EUR" else 2}
    row |= {"issuer": f"Company {int(issuers * draws.uniform()) + 1}"}
    return row | _amounts(currency, round(_USUAL_LINE * draws.normal(0.7, 0.2, 0.2), -3))


def _forward(contract: str, currency: str, sold: float) -> list[Row]:
    terms = {"name": f"{currency} hedge", "cic": "XTE2", "contract": contract, "issuer": "Dealer", "step": 2}
    terms |= {"maturity": _in_years(0.25), "rolling": "Y"}
    return [terms | _amounts("EUR", 0, sold, sold), terms | _amounts(currency, 0, -sold, -sold)]


def _swap(contract: str, years: float) -> list[Row]:
    terms = {"name": "Payer swap", "cic": "XTD1", "contract": contract, "issuer": "Clearing house", "step": 1}
    terms |= {"maturity": _in_years(years)}
    size = 2 * _USUAL_LINE
    return [
        terms | _amounts("EUR", 0, -size, -size) | {"rate_type": "Fixed", "coupon": 2.7, "coupons": 1},
        terms | _amounts("EUR", 0, size, size) | {"rate_type": "Floating", "coupon": 2.1, "coupons": 2},
    ]


def tpt_table(
    fund_id: str, count: int, seed: int, foreign: tuple[str, ...] = ("USD",), issuers: int = 60
) -> dict[str, Any]:
    """Of `count` rows. Each foreign currency is partly hedged, and there is a swap for every 40 rows."""
    draws = Draws(seed)
    others = [{"name": "Cash", "cic": "XT72", "issuer": "Bank", "step": 2} | _amounts("EUR", count * _USUAL_LINE / 40)]
    for currency in foreign:
        others += _forward(f"Forward {currency}", currency, round(count * _USUAL_LINE / 8 / len(foreign), -5))
    for number in range(1, count // 40 + 1):
        others += _swap(f"Swap {number}", draws.normal(7, 2, 2, 15))
    rows = []
    for _ in range(count - len(others)):
        style = draws.pick({"State bond": 3, "Bond": 6, "Floater": 3, "Callable bond": 2, "Share": 6})
        currency = draws.pick({"EUR": 2 * len(foreign)} | dict.fromkeys(foreign, 1))
        if style == "Share":
            rows.append(_share(draws, currency, issuers))
        else:
            rows.append(_bond(draws, style, currency if style == "Bond" else "EUR", issuers))
    rows = sorted(rows, key=lambda row: row["name"]) + others
    fund: Row = {"fund_id": fund_id, "fund_name": "Synthetic mixed fund", "fund_currency": "EUR"}
    fund |= {"net_asset_value": sum(row["value"] for row in rows), "valuation_date": VALUATION_DATE}
    rows = [row | fund | {"id": f"L{number:03}"} for number, row in enumerate(rows, 1)]
    return {heading: [row.get(name) for row in rows] for name, heading in HEADINGS.items()}
