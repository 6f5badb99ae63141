"""The report of the review-impact study."""

from typing import Any

import numpy as np

from bestimate.curves.curve import WHOLE_YEARS
from bestimate.curves.shocks import DIRECTIONS
from bestimate.inputs.case import Case
from bestimate.reports.charts import chart
from bestimate.reports.pages import Book, Field, Figure
from bestimate.reports.report import Report, subtitle
from bestimate.reports.styles import DECIMAL, MONEY, PERCENT, RATE, SIGNED_PERCENT, WHOLE
from bestimate.rules.regimes import REGIMES
from bestimate.studies.impact import Impact, Variant

_CHANGE = "+0.00%;-0.00%;0.00%"


def impact_report(impact: Impact, case: Case) -> Report:
    base = impact.variants[0].values.best_estimate
    rows = [_row(variant, base) for variant in impact.variants]
    smoothing = [{"months": months, "best_estimate": value} for months, value in impact.smoothing.items()]
    titles = [variant.title for variant in impact.variants]

    def draw(book: Book) -> None:
        page = book.page("Summary", "Impact of the review", subtitle(case))
        names, _, change, _ = page.table(
            [
                Field("Curve", titles),
                Field("Best estimate", [row["best_estimate"] for row in rows], MONEY),
                Field("Change", [row["change"] for row in rows], _CHANGE),
                Field("Duration", [row["duration"] for row in rows], DECIMAL),
            ]
        )
        chart(page, "bars", "Change in best estimate from today's method", names, [change])
        if smoothing:
            page.figures(
                "On the mean of past basic curves",
                [Figure(f"Months: {own['months']}", own["best_estimate"], MONEY) for own in smoothing],
            )
        page.prose(impact.notes)
        _draw_shocks(book, titles, rows)
        _draw_decades(book, impact)
        page = book.page("Curves", "The curves", "Annually compounded spot rates, with the VA.")
        spots = (Field(own.title, own.curves.with_va.spot(WHOLE_YEARS), RATE) for own in impact.variants)
        maturity, *series = page.table([Field("Maturity, years", WHOLE_YEARS, WHOLE), *spots], freeze=True)
        chart(page, "lines", "Spot rates", maturity, series, PERCENT, x_range=(0, 150), height=420)

    headline = [Figure(f"Best estimate, {titles[0]}", base, MONEY)]
    headline += [
        Figure(title, row["change"], _CHANGE, indent=1) for title, row in zip(titles[1:], rows[1:], strict=True)
    ]
    results = {"impact": {"curves": rows} | ({"smoothing": smoothing} if smoothing else {})}
    return Report("Impact of the review", headline, results, draw, impact.checks, impact.notes)


def _row(variant: Variant, base: float) -> dict[str, Any]:
    value = variant.values.best_estimate
    return {
        "curve": variant.key,
        "parameters": variant.curves.parameters,
        "best_estimate": value,
        "change": value / base - 1,
        "duration": variant.values.duration,
        "by_decade": variant.by_decade.tolist(),
        "shocks": {
            regime: {way: own[way] / value - 1 for way in DIRECTIONS} | {"charge": max(0.0, max(own.values()) - value)}
            for regime, own in variant.shocked.items()
        },
    }


def _draw_shocks(book: Book, titles: list[str], rows: list[dict[str, Any]]) -> None:
    page = book.page("Shocks", "Interest shocks of each regime", "The charge is the larger rise in the best estimate.")
    page.heading("Charge")
    charges = (Field(f"{regime} shock", [row["shocks"][regime]["charge"] for row in rows], MONEY) for regime in REGIMES)
    names, *series = page.table([Field("Curve", titles), *charges])
    chart(page, "bars", "Interest charge", names, series, height=520)
    for way in DIRECTIONS:
        page.heading(f"Change in best estimate, rates {way}")
        changes = (
            Field(f"{regime} shock", [row["shocks"][regime][way] for row in rows], SIGNED_PERCENT) for regime in REGIMES
        )
        page.table([Field("Curve", titles), *changes])


def _draw_decades(book: Book, impact: Impact) -> None:
    page = book.page("Decades", "Best estimate by decade of cash flow", "Present values, on each curve.")
    first = impact.variants[0].by_decade
    count = int(np.flatnonzero(np.abs(first) >= 0.5).max(initial=0)) + 1
    years = Field("Years", [f"{10 * decade + 1} to {10 * decade + 10}" for decade in range(count)])
    page.table([years, *(Field(own.title, own.by_decade[:count], MONEY) for own in impact.variants)])
    page.heading(f"Change from {impact.variants[0].title}")
    labels, *series = page.table(
        [years, *(Field(own.title, (own.by_decade - first)[:count], MONEY) for own in impact.variants[1:])]
    )
    chart(page, "columns", "Change in best estimate, by decade", labels, series, height=420)
