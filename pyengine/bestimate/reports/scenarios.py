"""The report of the Scenarios study."""

from dataclasses import asdict
from typing import Any

import numpy as np

from bestimate.arrays import Floats
from bestimate.economy.calibration import Calibration
from bestimate.economy.validation import FALSE_ALARM_RATE, Test, Validation
from bestimate.inputs.case import Case
from bestimate.reports.charts import chart
from bestimate.reports.pages import Book, Field, Figure, Page
from bestimate.reports.report import Report, subtitle, verdict
from bestimate.reports.scenario_files import scenario_content
from bestimate.reports.styles import DECIMAL, FACTOR, MONEY, PERCENT, RATE, WHOLE
from bestimate.simulation.blocks import Runner
from bestimate.studies.scenarios import FAN_LEVELS, ScenarioStudy


def scenario_report(study: ScenarioStudy, case: Case, runner: Runner) -> Report:
    settings, economy, validation = case.settings, study.economy, study.validation
    headline = [Figure("Scenarios", economy.count, MONEY), Figure("Years", settings.simulation.horizon, WHOLE)]
    headline += [Figure(name, value, RATE) for name, value in economy.resolved.items()]
    results: dict[str, Any] = {"count": economy.count, **economy.resolved}
    if economy.calibration:
        headline.append(Figure("Calibration error, bp of volatility", economy.calibration.error_bp, DECIMAL))
        results["calibration_error_bp"] = economy.calibration.error_bp
    if validation:
        headline += [
            Figure("Tests", len(validation.tests), WHOLE),
            Figure("Verdict", "consistent" if validation.passed else "NOT CONSISTENT", total=True),
        ]
        results |= {
            "passed": validation.passed,
            "limit": validation.limit,
            "tests": list(map(_test_results, validation.tests)),
        }
    if study.trials:
        results["schemes"] = list(map(asdict, study.trials))

    def draw(book: Book) -> None:
        summary = book.page("Summary", "Economic scenarios", subtitle(case))
        summary.figures("Scenarios", headline)
        if validation:
            rule = (
                f"A test fails beyond {validation.limit:.2f} standard errors, "
                f"so that a sound set fails any of them at most {FALSE_ALARM_RATE:.0%} of the time."
            )
            summary.prose([f"Checks: {verdict(study.checks)}. {rule}"])
        summary.prose(study.notes)
        if economy.calibration:
            _draw_calibration(book, economy.calibration)
        if validation:
            _draw_validation(book, validation, summary)
        for name, quantiles in study.fans.items():
            page = book.page(name, name, "Quantiles across the scenarios.")
            draw_fan(
                [page, summary] if name == "Ten-year rate" else [page],
                name,
                quantiles,
                RATE if "rate" in name else DECIMAL,
            )
        if study.trials:
            _draw_precision(book, study)

    files = {}
    if settings.exports.export != "none" and not case.imported_scenarios:
        terms, wide = np.array(settings.export_terms_in_years), settings.exports.export_layout == "wide"
        files[f"scenarios.{settings.exports.export}"] = scenario_content(
            study.scenarios, economy.count, terms, settings.exports.export == "parquet", wide, runner
        )
    return Report(
        "Economic scenarios", headline, {"scenarios": results}, draw, study.checks, study.notes, economy.resolved, files
    )


def _test_results(test: Test) -> dict[str, Any]:
    return {
        "family": test.family,
        "name": test.name,
        "year": test.year,
        "expected": test.expected,
        "value": test.found.value,
        "standard_error": test.found.standard_error,
    }


def draw_fan(pages: list[Page], title: str, quantiles: Floats, number_format: str, first_year: int = 0) -> None:
    """The table goes on the first page, and the chart on each."""
    columns = (Field(f"{level:.0%}", row, number_format) for level, row in zip(FAN_LEVELS, quantiles, strict=True))
    year, *series = pages[0].table([Field("Year", first_year + np.arange(quantiles.shape[1]), WHOLE), *columns])
    for page in pages:
        chart(page, "fan", title, year, series, PERCENT if "%" in number_format else None)


def _draw_calibration(book: Book, calibration: Calibration) -> None:
    quotes = calibration.quotes
    page = book.page(
        "Calibration", "Hull-White against the market", f"{quotes.kind.capitalize()} volatilities, on the basic curve."
    )
    *_, number, market, model, _ = page.table(
        [
            Field("Expiry", quotes.expiries, DECIMAL),
            Field("Tenor", quotes.tenors, DECIMAL),
            Field("Instrument", range(1, quotes.tenors.size + 1), WHOLE),
            Field("Market", quotes.volatilities, RATE),
            Field("Model", calibration.model_volatilities, RATE),
            Field("Error, bp", calibration.errors_bp, "0.0"),
        ],
        freeze=True,
    )
    chart(page, "points", "Volatilities", number, [market, model], "0.00%")


def _draw_validation(book: Book, validation: Validation, summary: Page) -> None:
    page = book.page(
        "Martingales",
        "Martingale tests",
        "Mean deflated value over today's price, which should be 1, with its 95% interval.",
    )
    martingales = [test for test in validation.tests if test.family == "martingale"]
    for name in dict.fromkeys(test.name for test in martingales):
        tests = [test for test in martingales if test.name == name]
        bounds = np.array([test.found.interval for test in tests]).T
        columns = {"Low": bounds[0], name: [test.found.value for test in tests], "High": bounds[1]}
        year, *series = page.table(
            [
                Field("Year", [test.year for test in tests], WHOLE),
                *(Field(title, own, "0.0000") for title, own in columns.items()),
            ]
        )
        for host in (page, summary) if name == "Deflator" else (page,):
            chart(host, "fan", f"Martingale test: {name.lower()}", year, series, "0.000")
    if others := [test for test in validation.tests if test.family != "martingale"]:
        page = book.page("Options", "Options and correlations", "Simulated figures against the model's closed forms.")
        page.table(
            [
                Field("Test", [f"{test.family.capitalize()}, {test.name}" for test in others]),
                Field("Closed form", [test.expected for test in others], FACTOR),
                Field("Simulated", [test.found.value for test in others], FACTOR),
                Field("Standard error", [test.found.standard_error for test in others], FACTOR),
                Field("Gap in errors", [test.score for test in others], DECIMAL),
                Field(
                    "Result",
                    ["pass" if abs(test.score) <= validation.limit else "fail" for test in others],
                    style="verdict",
                ),
            ]
        )


def _draw_precision(book: Book, study: ScenarioStudy) -> None:
    page = book.page(
        "Precision", "What the older schemes would cost", "Bestimate's own scheme is the exact one, which has no bias."
    )
    count, found, trials = study.economy.count, study.precision, study.trials
    page.heading("A zero-coupon price by the rectangle sum, in closed form")
    page.table(
        [
            Field("Steps a year", [steps for steps, _ in found]),
            Field("Maturity", [years for _, years in found]),
            Field("Bias", [own.bias for own in found.values()], RATE),
            Field("95% interval", [own.interval(count) for own in found.values()], RATE),
            Field("Total error", [own.total_error(count) for own in found.values()], RATE),
            Field("Scenarios for 0.5%", [own.scenarios_needed(0.005) for own in found.values()], MONEY),
        ]
    )
    page.heading("Two contracts worth exactly 1, by simulation")
    page.table(
        [
            Field("Steps a year", [own.steps_a_year for own in trials]),
            Field("Scheme", [own.scheme for own in trials]),
            Field("Scenarios", [own.scenarios for own in trials], MONEY),
            Field("Ten-year bond", [own.zero_coupon.value for own in trials], "0.0000"),
            Field("Standard error", [own.zero_coupon.standard_error for own in trials], "0.0000"),
            Field("Unit-linked", [own.unit_linked.value for own in trials], "0.0000"),
            Field("Standard error", [own.unit_linked.standard_error for own in trials], "0.0000"),
        ]
    )
