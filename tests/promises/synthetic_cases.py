"""The small cases that the recorder stores. Every quote, person, contract and asset is synthetic."""

import csv
from datetime import date

import xlsxwriter

NOTES = [["Every quote, person, contract and asset of this case is synthetic."]]
CURVE = [["maturity", "rate"], [1, 0.021], [2, 0.022], [5, 0.025], [10, 0.029], [15, 0.031], [20, 0.032]]
DATED = {"valuation_date": date(2025, 12, 31)}
MARKET = DATED | {
    "ufr": 0.033,
    "cra_bp": 10,
    "va_bp": 14,
    "hw_a": 0.05,
    "hw_sigma": 0.008,
    "equity_volatility": 0.17,
    "property_volatility": 0.08,
    "inflation": 0.02,
    "inflation_volatility": 0.01,
    "horizon": 10,
    "scenarios": 256,
    "tax_rate": 0.25,
}
PENSION_PLAN = {
    "retirement_age": 65,
    "full_career": 40,
    "pension_low_rate": 0.15,
    "pension_high_rate": 0.5,
    "pension_ceiling": 130_000,
    "salary_growth": 0.03,
}
ANNUITIES = [
    ["id", "sex", "birth_date", "amount", "frequency", "growth", "reversion", "spouse_sex", "spouse_birth_date"],
    ["A1", "M", date(1958, 2, 17), 12000.5, 12, 0, 0.6, "F", date(1961, 7, 23)],
    ["A2", "F", date(1949, 11, 30), 8000, 4, 0.01, None, None, None],
    ["A3", "F", date(1960, 12, 31), 1500.25, 1, 0, None, None, None],
]
SAVINGS = [
    ["id", "fund", "reserve", "count", "sex", "birth_date", "seniority", "guaranteed_rate", "fee", "lapse_law"],
    ["S1", "euro", 600_000, 12, "M", date(1966, 3, 1), 3, 0, 0.006, "standard"],
    ["S2", "euro", 400_000, 8, "F", date(1955, 9, 15), 20, 0.02, 0.008, "standard"],
]
LAPSES = [["law", "seniority", "total", "partial"], ["standard", 0, 0.02, 0.01], ["standard", 8, 0.06, 0.02]]
FUND_ASSETS = [
    ["id", "kind", "fund", "market_value", "book_value", "nominal", "coupon", "maturity", "rating", "category"],
    ["B1", "bond", "euro", 500_000, 505_000, 500_000, 0.028, 8, "AA", "government"],
    ["B2", "bond", "euro", 300_000, 300_000, 300_000, 0.035, 5, "BBB", "corporate"],
    ["E1", "equity", "euro", 150_000, 120_000, None, None, None, None, "type1"],
    ["P1", "property", "euro", 90_000, 80_000, None, None, None, None, None],
    ["C1", "cash", "euro", 70_000, 70_000, None, None, None, "A", None],
]


def _settings(values):
    return [["key", "value"], *map(list, values.items())]


BARE = {"notes": NOTES, "settings": _settings(DATED), "curve": CURVE}
ANNUITANTS = BARE | {"settings": _settings(MARKET | {"technical_rate": 0.02}), "annuities": ANNUITIES}
NESTED = BARE | {
    "settings": _settings(MARKET | {"outer_scenarios": 768, "inner_scenarios": 8, "nested_method": "brute-force"}),
    "savings": SAVINGS,
    "lapses": LAPSES,
    "assets": FUND_ASSETS,
}
LINKED = {"other_flows": [["time", "amount"], [1, 5000], [2.5, 7000], [30, 20_000]]}
"""Kept beside the insurer's case, whose files table points to it."""
INSURER = BARE | {
    "settings": _settings(
        MARKET | PENSION_PLAN | {"rcs_bp": 22, "technical_rate": 0.02, "female_table": "women", "smoothing_months": 2}
    ),
    "annuities": [[{"amount": "Arrérages annuels"}.get(name, name) for name in ANNUITIES[0]], *ANNUITIES[1:]],
    "columns": [["table", "heading", "column"], ["annuities", "Arrérages annuels", "amount"]],
    "files": [["table", "file"], ["cash_flows", "../linked/other_flows.csv"]],
    "life_tables": [["name", "base", "multiplier"], ["women", "TGF05", 0.95]],
    "members": [
        ["id", "sex", "birth_date", "status", "salary", "service", "pension"],
        ["M1", "M", date(1980, 5, 4), "active", 60_000, 15, None],
        ["M2", "F", date(1970, 1, 20), "deferred", None, None, 3000],
        ["M3", "F", date(1952, 8, 9), "retired", None, None, 6000],
    ],
    "turnover": [["age", "rate"], [0, 0.05], [50, 0.01]],
    "unit_linked": [
        ["id", "value", "count", "sex", "birth_date", "term", "equity_share", "fee", "lapse_rate", "death_floor"],
        ["U1", 200_000, 5, "M", date(1963, 6, 30), 8, 0.6, 0.008, 0.05, 190_000],
    ],
    "savings": [*SAVINGS, ["S3", "retirement", 100_000, 4, "M", date(1975, 4, 2), 6, 0.01, 0.007, "standard"]],
    "lapses": LAPSES,
    "funds": [
        ["fund", "crediting", "ppe", "capitalisation_reserve"],
        ["euro", "market", 30_000, 10_000],
        ["retirement", "target", 2000, 0],
    ],
    "assets": [
        *FUND_ASSETS,
        ["B3", "bond", "retirement", 110_000, 108_000, 110_000, 0.03, 9, "AA", "government"],
        ["B4", "bond", None, 700_000, 700_000, 700_000, 0.032, 18, "AA", "government"],
        ["I1", "indexed_bond", None, 100_000, 100_000, 100_000, 0.01, 9, "AA", "government"],
        ["E2", "equity", None, 60_000, 50_000, None, None, None, None, "type2"],
        ["C2", "cash", None, 150_000, 150_000, None, None, None, "AA", None],
    ],
    "swaptions": [["expiry", "5Y", "10Y"], ["1Y", 0.0070, 0.0064], ["5Y", 0.0066, 0.0060], ["10Y", 0.0060, 0.0054]],
    "correlations": [["driver", "rates", "equity"], ["rates", 1, 0.1], ["equity", 0.1, 1]],
    "indices": [["name", "weight", "premium", "volatility"], ["home", 0.7, 0.04, 0], ["abroad", 0.3, 0.05, 0.08]],
    "curve_history": [
        ["date", 1, 10, 20, 60],
        [date(2025, 10, 31), 0.019, 0.026, 0.029, 0.031],
        [date(2025, 11, 30), 0.020, 0.027, 0.030, 0.031],
    ],
}


def write_folder(folder, tables):
    folder.mkdir(parents=True)
    for name, rows in tables.items():
        with (folder / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(rows)


def write_workbook(path, tables):
    path.parent.mkdir(parents=True)
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd"}) as book:
        for name, rows in tables.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
