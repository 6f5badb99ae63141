"""The report of the allocation study."""

from typing import Any

from bestimate.inputs.case import Case
from bestimate.reports.annuity_pages import draw_histogram
from bestimate.reports.charts import chart
from bestimate.reports.pages import Book, Field, Figure
from bestimate.reports.report import Report, subtitle
from bestimate.reports.scenarios import draw_fan
from bestimate.reports.solvency_pages import outcome_results
from bestimate.reports.styles import DECIMAL, MONEY, PERCENT, RATE
from bestimate.studies.allocation import Allocation, Frontier

_COLUMNS = {
    "equity_share": ("Equity", PERCENT),
    "mean": ("Mean profits", MONEY),
    "standard_error": ("Standard error", MONEY),
    "shortfall": ("Shortfall", MONEY),
    "var": ("VaR", MONEY),
    "tvar": ("TVaR", MONEY),
    "skewness": ("Skewness", DECIMAL),
    "kurtosis": ("Kurtosis", DECIMAL),
    "scr": ("SCR", MONEY),
    "solvency_ratio": ("Solvency ratio", PERCENT),
}


def _rows(study: Allocation, frontier: Frontier) -> list[dict[str, Any]]:
    return [
        {"equity_share": share, **own}
        for share, own in zip(study.equity_shares.tolist(), frontier.figures, strict=True)
    ]


def allocation_report(study: Allocation, case: Case) -> Report:
    mixes = [row | outcome_results(own) for row, own in zip(_rows(study, study.frontier), study.outcomes, strict=True)]
    best = None if study.best is None else mixes[study.best]
    headline = (
        [Figure(title, best.get(name), own) for name, (title, own) in _COLUMNS.items() if best.get(name) is not None]
        if best
        else [Figure("Best mix", "none meets the limits")]
    )

    def draw(book: Book) -> None:
        summary = book.page("Summary", "Asset allocation", subtitle(case))
        summary.figures("The best mix within the limits", headline)
        level = case.settings.allocation.shortfall_level
        summary.prose(
            [
                f"VaR is the {level:.0%} quantile of discounted profits, TVaR their mean below it, "
                "and shortfall the mean less the VaR.",
                *study.notes,
            ]
        )
        page = book.page(
            "Mixes", "Each mix", "Present values of the shareholder's profits, on the same real-world scenarios."
        )
        placed = dict(
            zip(
                _COLUMNS,
                page.table(
                    [Field(title, [row.get(name) for row in mixes], own) for name, (title, own) in _COLUMNS.items()]
                ),
                strict=True,
            )
        )
        chart(summary, "points", "Frontier: mean profits against shortfall", placed["shortfall"], [placed["mean"]])
        chart(summary, "lines", "Solvency ratio", placed["equity_share"], [placed["solvency_ratio"]], "0%", "0%")
        if study.comparisons:
            page = book.page(
                "Comparisons",
                "Other rates and policies",
                "Rate targets use Black-Karasinski. Gains on equity and property are endowed to the PPE today.",
            )
            for name in ("mean", "shortfall", "var"):
                page.heading(_COLUMNS[name][0])
                fields = (
                    Field(title, [row[name] for row in own.figures], MONEY)
                    for title, own in ({"Case": study.frontier} | study.comparisons).items()
                )
                shares, *series = page.table([Field("Equity", study.equity_shares, PERCENT), *fields])
                chart(page, "lines", _COLUMNS[name][0], shares, series, x_format="0%")
        page = book.page("Distributions", "Profits and credited rates", "For the best mix, and for the two outer ones.")
        for mix in dict.fromkeys([study.best or 0, 0, len(mixes) - 1]):
            name = f"{study.equity_shares[mix]:.1%} of equity"
            page.heading(name)
            draw_histogram(page, f"Profits, with {name}", "Profits", study.frontier.profits[mix])
            draw_fan([page], f"Credited rate, with {name}", study.frontier.credited[mix], RATE, 1)

    for row, fan in zip(mixes, study.frontier.credited, strict=True):
        row["credited_rates"] = fan.tolist()
    results = {
        "mixes": mixes,
        "best_equity_share": best and best["equity_share"],
        "comparisons": {name: _rows(study, own) for name, own in study.comparisons.items()},
    }
    return Report("Allocation", headline, {"allocation": results}, draw, notes=study.notes)
