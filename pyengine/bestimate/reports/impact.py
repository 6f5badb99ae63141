"""The report of the review-impact study."""

from functools import partial
from typing import Any

import numpy as np

from bestimate.analyses.curve_variants import Variant
from bestimate.curves.curve import WHOLE_YEARS
from bestimate.curves.shocks import DIRECTIONS
from bestimate.inputs.case import Case
from bestimate.reports.charts import chart
from bestimate.reports.pages import Field, Figure, Workbook
from bestimate.reports.report import Report, subtitle
from bestimate.reports.styles import DECIMAL, MONEY, PERCENT, RATE, SIGNED_PERCENT, WHOLE
from bestimate.rules.regimes import REGIMES
from bestimate.studies.impact import Impact

_CHANGE = "+0.00%;-0.00%;0.00%"


def impact_report(impact: Impact, case: Case) -> Report:
    today, *others = impact.variants
    headline = [Figure(f"Best estimate, {today.title}", today.values.best_estimate, MONEY)]
    headline += [Figure(variant.title, _change(variant, today), _CHANGE, indent=1) for variant in others]
    results: dict[str, Any] = {"curves": [_variant_results(variant, today) for variant in impact.variants]}
    if impact.smoothing:
        results["smoothing"] = [
            {"months": months, "best_estimate": value} for months, value in impact.smoothing.items()
        ]
    return Report(
        title="Impact of the review",
        headline=headline,
        results={"impact": results},
        draw=partial(_draw, impact=impact, case=case),
        checks=impact.checks,
        notes=impact.notes,
    )


def _change(variant: Variant, today: Variant) -> float:
    return variant.values.best_estimate / today.values.best_estimate - 1


def _shocked_change(variant: Variant, regime: str, direction: str) -> float:
    return variant.shocked[regime][direction] / variant.values.best_estimate - 1


def _interest_charge(variant: Variant, regime: str) -> float:
    """The larger rise in the best estimate, if either shock raises it."""
    worst = max(variant.shocked[regime].values())
    return max(0.0, worst - variant.values.best_estimate)


def _variant_results(variant: Variant, today: Variant) -> dict[str, Any]:
    return {
        "curve": variant.key,
        "parameters": variant.curves.parameters,
        "best_estimate": variant.values.best_estimate,
        "change": _change(variant, today),
        "duration": variant.values.duration,
        "by_decade": variant.by_decade.tolist(),
        "shocks": {regime: _shock_results(variant, regime) for regime in variant.shocked},
    }


def _shock_results(variant: Variant, regime: str) -> dict[str, float]:
    changes: dict[str, float] = {direction: _shocked_change(variant, regime, direction) for direction in DIRECTIONS}
    return changes | {"charge": _interest_charge(variant, regime)}


def _draw(book: Workbook, impact: Impact, case: Case) -> None:
    _draw_summary(book, impact, case)
    _draw_shocks(book, impact.variants)
    _draw_decades(book, impact.variants)
    _draw_curves(book, impact.variants)


def _draw_summary(book: Workbook, impact: Impact, case: Case) -> None:
    page = book.page("Summary", "Impact of the review", subtitle(case))
    variants = impact.variants
    today = variants[0]
    names, _, changes, _ = page.table(
        [
            Field("Curve", [variant.title for variant in variants]),
            Field("Best estimate", [variant.values.best_estimate for variant in variants], MONEY),
            Field("Change", [_change(variant, today) for variant in variants], _CHANGE),
            Field("Duration", [variant.values.duration for variant in variants], DECIMAL),
        ]
    )
    chart(page, "bars", "Change in best estimate from today's method", names, [changes])
    if impact.smoothing:
        smoothed = [Figure(f"Months: {months}", value, MONEY) for months, value in impact.smoothing.items()]
        page.figures("On the mean of past basic curves", smoothed)
    page.notes(impact.notes)


def _draw_shocks(book: Workbook, variants: list[Variant]) -> None:
    page = book.page("Shocks", "Interest shocks of each regime", "The charge is the larger rise in the best estimate.")
    titles = Field("Curve", [variant.title for variant in variants])
    page.heading("Charge")
    charges = [
        Field(f"{regime} shock", [_interest_charge(variant, regime) for variant in variants], MONEY)
        for regime in REGIMES
    ]
    names, *series = page.table([titles, *charges])
    chart(page, "bars", "Interest charge", names, series, height=520)
    for direction in DIRECTIONS:
        page.heading(f"Change in best estimate, rates {direction}")
        fields = [titles]
        for regime in REGIMES:
            changes = [_shocked_change(variant, regime, direction) for variant in variants]
            fields.append(Field(f"{regime} shock", changes, SIGNED_PERCENT))
        page.table(fields)


def _draw_decades(book: Workbook, variants: list[Variant]) -> None:
    page = book.page("Decades", "Best estimate by decade of cash flow", "Present values, on each curve.")
    today, *others = variants
    shows_as_an_amount = np.abs(today.by_decade) >= 0.5
    count = int(np.flatnonzero(shows_as_an_amount).max(initial=0)) + 1
    years = Field("Years", [f"{10 * decade + 1} to {10 * decade + 10}" for decade in range(count)])
    values = [Field(variant.title, variant.by_decade[:count], MONEY) for variant in variants]
    page.table([years, *values])
    page.heading(f"Change from {today.title}")
    changes = [Field(variant.title, (variant.by_decade - today.by_decade)[:count], MONEY) for variant in others]
    labels, *series = page.table([years, *changes])
    chart(page, "columns", "Change in best estimate, by decade", labels, series, height=420)


def _draw_curves(book: Workbook, variants: list[Variant]) -> None:
    page = book.page("Curves", "The curves", "Annually compounded spot rates, with the VA.")
    spots = [Field(variant.title, variant.curves.with_va.spot(WHOLE_YEARS), RATE) for variant in variants]
    maturity, *series = page.table([Field("Maturity, years", WHOLE_YEARS, WHOLE), *spots], freeze=True)
    chart(page, "lines", "Spot rates", maturity, series, y_format=PERCENT, x_range=(0, 150), height=420)
