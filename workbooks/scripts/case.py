"""The example case."""

from typing import Any

from bestimate.inputs import quantities as q
from bestimate.inputs.case import TABLES
from bestimate.inputs.reading.kinds import Choice
from bestimate.inputs.reading.numbers import FRACTIONS, Number
from bestimate.inputs.settings import KEYS, by_topic
from bestimate.inputs.settings.case import CASE_FORMAT_VERSION
from bestimate.mortality.french import NAMES
from bestimate.reports.pages import Workbook
from bestimate.reports.styles import GENERAL, MONEY
from workbooks.scripts import (
    live,
    market,
    synthetic_annuities,
    synthetic_holdings,
    synthetic_insurer,
    synthetic_pensions,
)
from workbooks.scripts.dashboard import dashboard_page

SETTINGS = {
    "valuation_date": market.VALUATION_DATE,
    "regime": None,
    "curve_method": None,
    "instrument": "swap",
    "ufr": market.UFR,
    "cra_bp": market.CRA_BP,
    "va_bp": market.VA_BP,
    "male_table": "TGH05",
    "female_table": "TGF05",
    "hw_a": None,
    "hw_sigma": None,
    "equity_volatility": 0.17,
    "property_volatility": 0.08,
    "inflation": 0.02,
    "inflation_volatility": 0.01,
    "horizon": 50,
    "sampling": "antithetic",
    "scenarios": 5000,
    "seed": 1,
    "shock_each_point": False,
    "symmetric_adjustment": 0.05,
    "fixed_expense_share": 0.3,
    "earned_premiums": 150e6,
    "rcs_bp": 22,
    "technical_rate": 0.025,
    "equity_premium": 0.045,
    "property_premium": 0.025,
    "format_version": CASE_FORMAT_VERSION,
}
ALL_SETTINGS = SETTINGS | synthetic_insurer.FUND_SETTINGS | synthetic_pensions.PLAN | {"pension_reserve": 118e6}


def _setting(name: str, value: Any) -> live.Input:
    kind = KEYS[name].kind
    choices = list(kind.words) if isinstance(kind, Choice) else NAMES if name.endswith("_table") else ()
    is_rate = isinstance(kind, Number) and kind.units is FRACTIONS
    number_format = "0.00%" if is_rate else MONEY if kind is q.MONEY or name.startswith("expense_per") else GENERAL
    return live.Input(name, value, number_format, choices=choices, remark=KEYS[name].help_with_choices)


def _settings_sheet(book: Workbook, rows: list[live.Input | str]) -> list[live.Area]:
    page = book.page("settings", "Settings", "A blank value takes its default. The manual lists the other keys.")
    areas = live.inputs(page, ["key", "value", "meaning"], rows, freeze=True)
    page.widen(2, 0.9 * max(len(row.remark) for row in rows if isinstance(row, live.Input)))
    return areas


def settings_page(book: Workbook, settings: dict[str, Any]) -> live.Area:
    """In the order given, for formulas to refer to. The area holds the keys and values, under their header."""
    first = _settings_sheet(book, [_setting(name, value) for name, value in settings.items()])[0]
    return live.Area(first.sheet, first.row - 1, 0, [["key", "value"], *map(list, settings.items())])


def settings_page_by_topic(book: Workbook, settings: dict[str, Any]) -> None:
    rows: list[live.Input | str] = []
    for topic, names in by_topic(settings).items():
        rows += [topic, *(_setting(name, settings[name]) for name in names)]
    _settings_sheet(book, rows)


def curve_page(book: Workbook, swaps: dict[int, float] = market.SWAPS, title: str = "Swap quotes") -> live.Area:
    page = book.page("curve", title, "Maturities in years; rates before the CRA; weights for the 2027 curve.")
    weights = [market.LLFR_WEIGHTS.get(maturity) for maturity in swaps]
    columns: dict[str, Any] = {
        "maturity": list(swaps),
        "rate": list(swaps.values()),
        "llfr_weight": weights,
    }
    return live.input_table(page, columns, {"rate": "0.0000%", "llfr_weight": "0%"})


def annuities_page(book: Workbook, columns: dict[str, Any]) -> live.Area:
    page = book.page("annuities", "Annuities (synthetic)", "One row a policy; the amount is a year's, in euros.")
    return live.input_table(page, columns, synthetic_annuities.FORMATS, synthetic_annuities.CHOICES)


def swaptions_page(book: Workbook, multiple: float = 1.0) -> live.Area:
    page = book.page(
        "swaptions", "Swaption volatilities (synthetic)", "Normal, at the money; expiries down and tenors across."
    )
    columns: dict[str, Any] = {"expiry": [f"{expiry}Y" for expiry in market.EXPIRIES]}
    columns |= {
        f"{tenor}Y": [round(multiple * market.synthetic_volatility(expiry, tenor), 5) for expiry in market.EXPIRIES]
        for tenor in market.TENORS
    }
    return live.input_table(page, columns, dict.fromkeys(columns, "0.000%"))


def correlations_page(book: Workbook) -> live.Area:
    page = book.page("correlations", "Correlations", "Between the drivers of the scenarios; illustrative.")
    columns: dict[str, Any] = {"driver": list(market.CORRELATIONS), **market.CORRELATIONS}
    return live.input_table(page, columns, dict.fromkeys(columns, "0%"))


def members_pages(book: Workbook, columns: dict[str, Any] | None = None) -> tuple[live.Area, live.Area]:
    page = book.page("members", "Pension plan members (synthetic)", "Salaries and pensions are a year's, in euros.")
    members = live.input_table(
        page, columns or synthetic_pensions.members(), synthetic_pensions.FORMATS, synthetic_pensions.CHOICES
    )
    page = book.page("turnover", "Turnover", "The yearly rate of leaving, from each age on.")
    rates = synthetic_pensions.TURNOVER
    return members, live.input_table(page, {"age": list(rates), "rate": list(rates.values())}, {"rate": "0.0%"})


def insurer_page(book: Workbook, name: str, columns: dict[str, Any]) -> live.Area:
    title = "Unit-linked" if name == "unit_linked" else name.replace("_", " ").capitalize()
    page = book.page(name, f"{title} (synthetic)", TABLES[name].help)
    return live.input_table(page, columns, synthetic_insurer.FORMATS)


def write() -> bytes:
    book = Workbook("Example case")
    live.start_page(
        book,
        "Example case",
        "A synthetic life insurer, ready to value.",
        [
            "Replace the settings, the quotes and the policies with your own. Columns may come in any order.",
            "Press Valuation on the Bestimate tab, or type: bestimate run case.xlsx",
            "Read the report that opens. It holds values only, so it can be sent to anyone.",
        ],
        {
            "dashboard": "The last valuation, in formulas that you can build on",
            "settings": "The date, the curve's parameters, the life tables and the simulation",
            "curve": "Swap quotes by maturity",
            "swaptions, correlations": "What the scenarios are calibrated to",
            "annuities": "3,000 synthetic annuitants",
            "members, turnover": "A pension plan",
            "savings, lapses": "A euro fund of 300 model points",
            "unit_linked": "Unit-linked contracts with a floor at death",
            "assets": "The fund's assets and the others, with some of each kind",
            "components": "What the investment funds hold, those of the units too",
            "foreign_curves": "Spot rates for the lines in dollars",
            "shocked_values": "What the structured notes are worth after each shock",
        },
        f"{market.SOURCE} Every policy and asset is synthetic, and so are the volatilities and the dollar rates.",
    )
    dashboard_page(book)
    settings_page_by_topic(book, ALL_SETTINGS)
    curve_page(book)
    swaptions_page(book)
    correlations_page(book)
    annuities_page(book, synthetic_annuities.annuities(3000))
    members_pages(book)
    insurer_page(book, "savings", synthetic_insurer.savings(300))
    insurer_page(book, "lapses", synthetic_insurer.LAPSES)
    insurer_page(book, "unit_linked", synthetic_holdings.unit_linked())
    insurer_page(book, "assets", synthetic_annuities.as_columns(synthetic_holdings.assets()))
    insurer_page(book, "components", synthetic_holdings.COMPONENTS)
    insurer_page(book, "foreign_curves", synthetic_holdings.FOREIGN_CURVES)
    insurer_page(book, "shocked_values", synthetic_holdings.SHOCKED_VALUES)
    return book.finish()
