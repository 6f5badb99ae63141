"""The report of the allocation study."""

from functools import partial
from typing import Any, NamedTuple

from bestimate.fund.frontier import Frontier
from bestimate.inputs.case import Case
from bestimate.reports.charts import chart
from bestimate.reports.figures import outcome_results
from bestimate.reports.histogram import draw_histogram
from bestimate.reports.pages import Field, Figure, Page, Workbook
from bestimate.reports.report import Report, subtitle
from bestimate.reports.scenarios import draw_fan
from bestimate.reports.styles import DECIMAL, MONEY, PERCENT, RATE
from bestimate.studies.allocation import Allocation


class _Column(NamedTuple):
    title: str
    number_format: str


_COLUMNS = {
    "equity_share": _Column("Equity", PERCENT),
    "mean": _Column("Mean profits", MONEY),
    "standard_error": _Column("Standard error", MONEY),
    "shortfall": _Column("Shortfall", MONEY),
    "var": _Column("VaR", MONEY),
    "tvar": _Column("TVaR", MONEY),
    "skewness": _Column("Skewness", DECIMAL),
    "kurtosis": _Column("Kurtosis", DECIMAL),
    "scr": _Column("SCR", MONEY),
    "solvency_ratio": _Column("Solvency ratio", PERCENT),
}


def allocation_report(study: Allocation, case: Case) -> Report:
    mixes = _mix_rows(study)
    best = None if study.best is None else mixes[study.best]
    headline = _headline(best)
    results = {
        "mixes": mixes,
        "best_equity_share": None if best is None else best["equity_share"],
        "comparisons": {name: _profit_rows(study, frontier) for name, frontier in study.comparisons.items()},
    }
    return Report(
        title="Allocation",
        headline=headline,
        results={"allocation": results},
        draw=partial(_draw, study=study, case=case, mixes=mixes, headline=headline),
        notes=study.notes,
    )


def _profit_rows(study: Allocation, frontier: Frontier) -> list[dict[str, Any]]:
    return [
        {"equity_share": share, **figures}
        for share, figures in zip(study.equity_shares.tolist(), frontier.figures, strict=True)
    ]


def _mix_rows(study: Allocation) -> list[dict[str, Any]]:
    """For each mix: its profits, its solvency, and the quantiles of the rate that it credits."""
    rows = _profit_rows(study, study.frontier)
    for row, outcome, credited in zip(rows, study.outcomes, study.frontier.credited, strict=True):
        row.update(outcome_results(outcome))
        row["credited_rates"] = credited.tolist()
    return rows


def _headline(best: dict[str, Any] | None) -> list[Figure]:
    if best is None:
        return [Figure("Best mix", "none meets the limits")]
    return [
        Figure(column.title, best[name], column.number_format)
        for name, column in _COLUMNS.items()
        if best.get(name) is not None
    ]


def _draw(book: Workbook, study: Allocation, case: Case, mixes: list[dict[str, Any]], headline: list[Figure]) -> None:
    summary = book.page("Summary", "Asset allocation", subtitle(case))
    summary.figures("The best mix within the limits", headline)
    definitions = (
        f"VaR is the {case.settings.allocation.shortfall_level:.0%} quantile of discounted profits, "
        "TVaR their mean below it, and shortfall the mean less the VaR."
    )
    summary.notes([definitions, *study.notes])
    _draw_mixes(book, mixes, summary)
    if study.comparisons:
        _draw_comparisons(book, study)
    _draw_distributions(book, study)


def _draw_mixes(book: Workbook, mixes: list[dict[str, Any]], summary: Page) -> None:
    page = book.page(
        "Mixes", "Each mix", "Present values of the shareholder's profits, on the same real-world scenarios."
    )
    fields = [
        Field(column.title, [row.get(name) for row in mixes], column.number_format) for name, column in _COLUMNS.items()
    ]
    placed = dict(zip(_COLUMNS, page.table(fields), strict=True))
    chart(summary, "points", "Frontier: mean profits against shortfall", placed["shortfall"], [placed["mean"]])
    ratio = placed["solvency_ratio"]
    chart(summary, "lines", "Solvency ratio", placed["equity_share"], [ratio], y_format="0%", x_format="0%")


def _draw_comparisons(book: Workbook, study: Allocation) -> None:
    page = book.page(
        "Comparisons",
        "Other rates and policies",
        "Rate targets use Black-Karasinski. Gains on equity and property are endowed to the PPE today.",
    )
    frontiers = {"Case": study.frontier} | study.comparisons
    for measure in ("mean", "shortfall", "var"):
        title = _COLUMNS[measure].title
        page.heading(title)
        fields = [Field("Equity", study.equity_shares, PERCENT)]
        for name, frontier in frontiers.items():
            fields.append(Field(name, [figures[measure] for figures in frontier.figures], MONEY))
        shares, *series = page.table(fields)
        chart(page, "lines", title, shares, series, x_format="0%")


def _draw_distributions(book: Workbook, study: Allocation) -> None:
    page = book.page("Distributions", "Profits and credited rates", "For the best mix, and for the two outer ones.")
    outer_mixes = [0, study.equity_shares.size - 1]
    shown = outer_mixes if study.best is None else [study.best, *outer_mixes]
    for mix in dict.fromkeys(shown):
        name = f"{study.equity_shares[mix]:.1%} of equity"
        page.heading(name)
        draw_histogram(page, f"Profits, with {name}", "Profits", study.frontier.profits[mix])
        draw_fan([page], f"Credited rate, with {name}", study.frontier.credited[mix], RATE, first_year=1)
