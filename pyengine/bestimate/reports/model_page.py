"""The page of a valuation, and its results, that show how sound its scenarios are: calibration and martingale tests."""

from typing import Any

import numpy as np

from bestimate.economy.calibration import Calibration
from bestimate.economy.validation import FALSE_ALARM_RATE, Test, Validation
from bestimate.reports.charts import chart
from bestimate.reports.pages import Field, Figure, Page, Workbook
from bestimate.reports.paper import Printed
from bestimate.reports.scenarios import draw_quotes
from bestimate.reports.styles import DECIMAL, FACTOR, RATE, WHOLE
from bestimate.wording.verbatim import Verbatim


def model_results(calibration: Calibration | None, martingales: Validation | None) -> dict[str, Any]:
    results: dict[str, Any] = {}
    if calibration:
        results["calibration"] = {
            "hw_a": calibration.model.a,
            "hw_sigma": calibration.model.sigma,
            "error_bp": calibration.error_bp,
            "largest_error_bp": _largest_error_bp(calibration),
        }
    if martingales:
        results["martingales"] = {
            "passed": martingales.passed,
            "tests": len(martingales.tests),
            "largest_gap": max((test.score for test in martingales.tests), key=abs),
            "limit": martingales.limit,
        }
    return results


def _largest_error_bp(calibration: Calibration) -> float:
    return float(np.abs(calibration.errors_bp).max())


def martingale_verdict(martingales: Validation) -> str:
    count = len(martingales.tests)
    failed = sum(abs(test.score) > martingales.limit for test in martingales.tests)
    return f"{failed} of {count} FAILED" if failed else f"{count} of {count} passed"


def draw_model(workbook: Workbook, calibration: Calibration | None, martingales: Validation | None) -> None:
    if not (calibration or martingales):
        return
    page = workbook.page(
        "Scenarios",
        "Calibration and martingale tests",
        "The Scenarios study gives every year's figures, and tests options too.",
    )
    page.printed = Printed.FIRST_PAGE
    if martingales:
        _draw_martingales(page, martingales)
    if calibration:
        _draw_calibration(page, calibration)


def _draw_martingales(page: Page, martingales: Validation) -> None:
    by_asset: dict[str, list[Test]] = {}
    for test in martingales.tests:
        by_asset.setdefault(test.name, []).append(test)
    worst = [max(tests, key=lambda test: abs(test.score)) for tests in by_asset.values()]
    verdicts = ["pass" if abs(test.score) <= martingales.limit else "fail" for test in worst]
    page.heading("Martingale tests, on the valuation's own scenarios")
    page.table(
        [
            Field("Asset", list(by_asset)),
            Field("Worst year", [test.year for test in worst], WHOLE),
            Field("Mean", [test.found.value for test in worst], FACTOR),
            Field("Standard error", [test.found.standard_error for test in worst], FACTOR),
            Field("Gap in errors", [test.score for test in worst], DECIMAL),
            Field("Result", verdicts, style="verdict"),
        ]
    )
    rule = (
        f"A test fails beyond {martingales.limit:.2f} standard errors, "
        f"so that a sound set fails any of them at most {FALSE_ALARM_RATE:.0%} of the time."
    )
    page.prose(["In each year, an asset's mean deflated value over today's price should be 1.", rule])
    column = page.book.chart_data
    years = column("Year", [test.year for test in next(iter(by_asset.values()))], WHOLE)
    means = [column(name, [test.found.value for test in tests], FACTOR) for name, tests in by_asset.items()]
    chart(page, "lines", "Mean deflated value over today's price", years, means, y_format="0.000")


def _draw_calibration(page: Page, calibration: Calibration) -> None:
    page.heading("Hull-White against the market")
    page.figures(
        "Calibration",
        [
            Figure(Verbatim("hw_a"), calibration.model.a, RATE),
            Figure(Verbatim("hw_sigma"), calibration.model.sigma, RATE),
            Figure("Root mean square error, bp", calibration.error_bp, DECIMAL),
            Figure("Largest error, bp", _largest_error_bp(calibration), DECIMAL),
        ],
    )
    draw_quotes(page, calibration)
