"""The cases of the studies that run on real-world scenarios."""

from collections.abc import Callable
from typing import Any

from bestimate.reports.pages import Workbook
from workbooks.scripts import case, live, market, synthetic_annuities
from workbooks.scripts import synthetic_insurer as insurer
from workbooks.scripts.synthetic_annuities import as_columns

_COMMON = {key: value for key, value in case.SETTINGS.items() if key not in ("regime", "curve_method", "instrument")}


def _write(
    title: str, purpose: str, button: str, command: str, settings: dict[str, Any], tables: Callable[[Workbook], object]
) -> bytes:
    book = Workbook(title)
    steps = [
        "Replace the settings and the tables with your own. The study's own settings come last.",
        f"Press {button} on the Bestimate tab, or type: bestimate {command} and this file's name.",
        "Read the report that opens.",
    ]
    sheets = {
        "settings": "The study, its real-world models, and the curve",
        "curve, swaptions, correlations": "The market",
        "The others": "The insurer",
    }
    live.start_page(
        book,
        title,
        purpose,
        steps,
        sheets,
        f"{market.SOURCE} Every policy, asset and volatility is synthetic, and the premiums are illustrative.",
    )
    case.settings_page_by_topic(book, settings | {key: value for key, value in _COMMON.items() if key not in settings})
    case.curve_page(book)
    case.swaptions_page(book)
    case.correlations_page(book)
    tables(book)
    return book.finish()


def _fund_pages(book: Workbook, points: int) -> None:
    case.insurer_page(book, "savings", insurer.savings(points, 1.9e9))
    case.insurer_page(book, "lapses", insurer.LAPSES)
    case.insurer_page(book, "assets", as_columns(insurer.fund_assets(60)))


def ruin() -> bytes:
    settings: dict[str, Any] = {
        "technical_rate": 0.025,
        "ruin_bond_share": 0.85,
        "ruin_own_funds": 0.04,
        "ruin_level": 0.01,
        "ruin_bonds": "fixed",
        "ruin_bond_term": 10,
    }
    settings |= {
        "rate_model": "hull-white",
        "inflation_model": "wilkie",
        "wilkie_mean": 0.00165,
        "wilkie_persistence": 0.3,
        "wilkie_deviation": 0.002,
    }
    purpose = "How likely a synthetic book of 375 annuities is to exhaust its assets."
    return _write(
        "Ruin",
        purpose,
        "Ruin",
        "ruin",
        settings,
        lambda book: case.annuities_page(book, synthetic_annuities.annuities(375)),
    )


def allocation() -> bytes:
    settings: dict[str, Any] = {
        "first_equity_share": 0.01,
        "equity_step": 0.01,
        "mixes": 18,
        "shortfall_level": 0.1,
        "max_shortfall": None,
        "min_solvency_ratio": 1.0,
    }
    settings |= {"rate_model": "black-karasinski", "rate_target": 0.042, "property_return": 0.05, "property_speed": 1.0}
    purpose = "How much equity a synthetic euro fund should hold."
    return _write(
        "Asset allocation",
        purpose,
        "Allocation",
        "allocate",
        settings | insurer.FUND_SETTINGS,
        lambda book: _fund_pages(book, 60),
    )


def nested() -> bytes:
    settings: dict[str, Any] = {
        "nested_method": "screening",
        "outer_scenarios": 5000,
        "inner_scenarios": 1000,
        "reextrapolate": True,
        "scheduler": None,
        "horizon": 30,
    }
    purpose = "The one-year SCR of a synthetic euro fund of 30 model points."
    return _write(
        "Nested simulation",
        purpose,
        "Nested SCR",
        "nested",
        settings | insurer.FUND_SETTINGS,
        lambda book: _fund_pages(book, 30),
    )
