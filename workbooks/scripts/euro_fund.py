"""Two euro funds: live formulas on tables that also make a case."""

from typing import Any

from bestimate.reports.charts import chart
from bestimate.reports.pages import Workbook
from bestimate.reports.styles import MONEY, RATE, WHOLE
from workbooks.scripts import case, live, market
from workbooks.scripts import synthetic_insurer as insurer
from workbooks.scripts.live import Call
from workbooks.scripts.synthetic_annuities import as_columns

_MODEL: dict[str, Any] = {key: case.SETTINGS[key] for key in ("valuation_date", "ufr", "cra_bp", "va_bp")} | {
    "hw_a": 0.03,
    "hw_sigma": 0.008,
    "sampling": "antithetic",
    "scenarios": 2000,
}


def _write(
    title: str, purpose: str, data: str, settings: dict[str, Any], savings: dict[str, Any], assets: dict[str, Any]
) -> bytes:
    book = Workbook(title)
    live.start_page(
        book,
        title,
        purpose,
        [
            "Change a setting, a model point or an asset, and read Results and Accounts.",
            "Try the three crediting policies, and watch the time value of options.",
            "This workbook is also a case: Valuation adds fans, convergence, a trace and the charges.",
        ],
        {
            "Results": "The best estimate and its parts, the profits, and the leak",
            "Accounts": "The mean accounts, year by year",
            "settings, curve": "Assumptions, management rules, and swap quotes",
            "savings, assets": "Model points, and the assets line by line",
        },
        f"{market.SOURCE} {data}",
    )
    results = book.page("Results", "Results", "Present values, from one live formula.")
    accounts = book.page("Accounts", "Accounts", "Means over the risk-neutral scenarios.")
    keys = case.settings_page(book, _MODEL | settings)
    today, ufr, cra, va = (keys.part(slice(at, at + 1), slice(1, 2)) for at in range(1, 5))
    quotes = case.curve_page(book).part(slice(1, 1 + len(market.LIQUID_SWAPS)), slice(0, 2))
    tables = [case.insurer_page(book, name, rows) for name, rows in (("savings", savings), ("assets", assets))]
    laws = [case.insurer_page(book, "lapses", insurer.LAPSES)] if "lapse_law" in savings else []
    given = (*tables, Call("S2_SMITH_WILSON", quotes, ufr, "swap", cra, va), today, keys, *laws)

    live.spills(results, (("Figure", "Value", "Standard error"), Call("S2_FUND_BE", *given), ("General", MONEY, MONEY)))
    titles = ("Year", "Reserves", "PPE", "Benefits", "Profit", "Credited rate")
    (yearly,) = live.spills(
        accounts, (titles, Call("S2_FUND_ACCOUNTS", *given), (WHOLE, *[MONEY] * 4, RATE)), freeze=True
    )
    year = yearly.series(0, "Year")
    for page in (results, accounts):
        chart(page, "lines", "Reserves and benefits", year, [yearly.series(at, titles[at], MONEY) for at in (1, 3)])
    chart(accounts, "lines", "Credited rate", year.rows(0, 25), [yearly.series(5, titles[5], "0.0%").rows(0, 25)])
    return book.finish()


def write() -> bytes:
    keys = ("male_table", "female_table", "equity_volatility", "property_volatility", "inflation", "horizon")
    return _write(
        "Euro fund",
        "A synthetic with-profits fund under French accounts.",
        "Every model point and asset is synthetic.",
        {key: case.SETTINGS[key] for key in keys} | insurer.FUND_SETTINGS,
        insurer.savings(60),
        as_columns(insurer.fund_assets(60)),
    )


def write_small() -> bytes:
    """Book value 3,420 and market value 4,275: 65% bonds, 15% property, 10% equity and 10% cash."""
    cohorts = [
        {"id": f"C{years}", "reserve": 100, "seniority": years, "death_rate": 0.003, "profit_share": 0.9, "fee": 0.005}
        | {"lapse_law": "standard"}
        for years in range(30)
    ]
    blank = dict.fromkeys(
        ("id", "kind", "category", "rating", "market_value", "book_value", "nominal", "coupon", "maturity")
    )
    rows = [
        blank
        | {
            "id": f"{category} {term}",
            "kind": "bond",
            "category": category,
            "rating": "A",
            "coupon": coupon,
            "maturity": term,
        }
        | {"market_value": 2778.75 * share / 8, "book_value": 2223 * share / 8, "nominal": 2778.75 * share / 8}
        for category, coupon, share in (("government", 0.02, 0.6), ("corporate", 0.04, 0.4))
        for term in range(1, 9)
    ]
    rows += [
        blank | {"id": kind, "kind": kind, "market_value": value, "book_value": book} | more
        for kind, value, book, more in (
            ("property", 641.25, 461.7, {}),
            ("equity", 427.5, 307.8, {"category": "type1"}),
            ("cash", 427.5, 427.5, {"rating": "A"}),
        )
    ]
    settings = {"equity_volatility": 0.1, "property_volatility": 0.1, "horizon": 30, "crediting": "market"}
    return _write(
        "A small euro fund",
        "Reserves of 3,000 in 30 cohorts, with no guarantee above zero.",
        "The fund follows the example of an actuarial dissertation. Its lapse law, "
        "fee and book values by class are synthetic.",
        settings | {"ppe": 270, "capitalisation_reserve": 150},
        as_columns(cohorts),
        as_columns(rows),
    )
