"""The report of the Scenarios study."""

from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from typing import Any

import numpy as np

from bestimate.arrays import Floats
from bestimate.economy.calibration import Calibration
from bestimate.economy.fans import FAN_LEVELS
from bestimate.economy.precision import Precision
from bestimate.economy.validation import FALSE_ALARM_RATE, Test, Validation
from bestimate.inputs.case import Case
from bestimate.reports.charts import chart
from bestimate.reports.pages import Field, Figure, Page, Workbook
from bestimate.reports.report import Content, Report, subtitle, verdict
from bestimate.reports.scenario_files import scenario_content
from bestimate.reports.styles import DECIMAL, FACTOR, MONEY, PERCENT, RATE, WHOLE
from bestimate.simulation.blocks import Runner
from bestimate.studies.scenarios import ScenarioStudy
from bestimate.wording.verbatim import Verbatim

_NEAR_ONE = "0.0000"


def scenario_report(study: ScenarioStudy, case: Case) -> Report:
    return Report(
        title="Economic scenarios",
        headline=_headline(study, case),
        results={"scenarios": _results(study)},
        draw=partial(_draw, study=study, case=case),
        checks=study.checks,
        notes=study.notes,
        resolved=study.economy.resolved,
        exports=_exported_files(study, case),
    )


def _headline(study: ScenarioStudy, case: Case) -> list[Figure]:
    economy = study.economy
    figures = [Figure("Scenarios", economy.count, MONEY), Figure("Years", case.settings.simulation.horizon, WHOLE)]
    figures += [Figure(Verbatim(name), value, RATE) for name, value in economy.resolved.items()]
    if economy.calibration:
        figures.append(Figure("Calibration error, bp of volatility", economy.calibration.error_bp, DECIMAL))
    if study.validation:
        figures.append(Figure("Tests", len(study.validation.tests), WHOLE))
        figures.append(Figure("Verdict", "consistent" if study.validation.passed else "NOT CONSISTENT", total=True))
    return figures


def _results(study: ScenarioStudy) -> dict[str, Any]:
    economy = study.economy
    results: dict[str, Any] = {"count": economy.count, **economy.resolved}
    if economy.calibration:
        results["calibration_error_bp"] = economy.calibration.error_bp
    if study.validation:
        results["passed"] = study.validation.passed
        results["limit"] = study.validation.limit
        results["tests"] = [_test_results(test) for test in study.validation.tests]
    if study.trials:
        results["schemes"] = [asdict(trial) for trial in study.trials]
    return results


def _test_results(test: Test) -> dict[str, Any]:
    return {
        "family": test.family,
        "name": test.name,
        "year": test.year,
        "expected": test.expected,
        "value": test.found.value,
        "standard_error": test.found.standard_error,
    }


def _exported_files(study: ScenarioStudy, case: Case) -> dict[str, Callable[[Runner], Content]]:
    exports = case.settings.exports
    if exports.export == "none" or case.imported_scenarios:
        return {}
    content = partial(
        scenario_content,
        study.scenarios,
        study.economy.count,
        np.array(case.settings.export_terms_in_years),
        exports.export == "parquet",
        exports.export_layout == "wide",
    )
    return {f"scenarios.{exports.export}": content}


def _draw(book: Workbook, study: ScenarioStudy, case: Case) -> None:
    summary = _draw_summary(book, study, case)
    if study.economy.calibration:
        _draw_calibration(book, study.economy.calibration)
    if study.validation:
        _draw_martingales(book, study.validation, summary)
        _draw_options(book, study.validation)
    for name, quantiles in study.fans.items():
        page = book.page(name, name, "Quantiles across the scenarios.")
        pages = [page, summary] if name == "Ten-year rate" else [page]
        draw_fan(pages, name, quantiles, number_format=RATE if "rate" in name else DECIMAL)
    if study.trials:
        _draw_precision(book, study)


def _draw_summary(book: Workbook, study: ScenarioStudy, case: Case) -> Page:
    summary = book.page("Summary", "Economic scenarios", subtitle(case))
    summary.figures("Scenarios", _headline(study, case))
    if study.validation:
        rule = (
            f"A test fails beyond {study.validation.limit:.2f} standard errors, "
            f"so that a sound set fails any of them at most {FALSE_ALARM_RATE:.0%} of the time."
        )
        summary.prose([f"Checks: {verdict(study.checks)}. {rule}"])
    summary.notes(study.notes)
    return summary


def draw_fan(pages: list[Page], title: str, quantiles: Floats, number_format: str, first_year: int = 0) -> None:
    """The table goes on the first page, and the chart on each."""
    years = first_year + np.arange(quantiles.shape[1])
    fields = [Field("Year", years, WHOLE)]
    for level, values in zip(FAN_LEVELS, quantiles, strict=True):
        fields.append(Field(f"{level:.0%}", values, number_format))
    year, *series = pages[0].table(fields)
    for page in pages:
        chart(page, "fan", title, year, series, y_format=PERCENT if "%" in number_format else None)


def _draw_calibration(book: Workbook, calibration: Calibration) -> None:
    quotes = calibration.quotes
    page = book.page(
        "Calibration", "Hull-White against the market", f"{quotes.kind.capitalize()} volatilities, on the basic curve."
    )
    draw_quotes(page, calibration, freeze=True)


def draw_quotes(page: Page, calibration: Calibration, freeze: bool = False) -> None:
    """Each swaption or cap, as the market and the model price it."""
    quotes = calibration.quotes
    fields = [
        Field("Expiry", quotes.expiries, DECIMAL),
        Field("Tenor", quotes.tenors, DECIMAL),
        Field("Instrument", range(1, quotes.tenors.size + 1), WHOLE),
        Field("Market", quotes.volatilities, RATE),
        Field("Model", calibration.model_volatilities, RATE),
        Field("Error, bp", calibration.errors_bp, "0.0"),
    ]
    placed = {column.title: column for column in page.table(fields, freeze=freeze)}
    chart(page, "points", "Volatilities", placed["Instrument"], [placed["Market"], placed["Model"]], y_format="0.00%")


def _draw_martingales(book: Workbook, validation: Validation, summary: Page) -> None:
    page = book.page(
        "Martingales",
        "Martingale tests",
        "Mean deflated value over today's price, which should be 1, with its 95% interval.",
    )
    martingales = [test for test in validation.tests if test.family == "martingale"]
    for name in dict.fromkeys(test.name for test in martingales):
        tests = [test for test in martingales if test.name == name]
        lows, highs = np.array([test.found.interval for test in tests]).T
        year, *series = page.table(
            [
                Field("Year", [test.year for test in tests], WHOLE),
                Field("Low", lows, _NEAR_ONE),
                Field(name, [test.found.value for test in tests], _NEAR_ONE),
                Field("High", highs, _NEAR_ONE),
            ]
        )
        hosts = [page, summary] if name == "Deflator" else [page]
        for host in hosts:
            chart(host, "fan", f"Martingale test: {name.lower()}", year, series, y_format="0.000")


def _draw_options(book: Workbook, validation: Validation) -> None:
    tests = [test for test in validation.tests if test.family != "martingale"]
    if not tests:
        return
    verdicts = ["pass" if abs(test.score) <= validation.limit else "fail" for test in tests]
    page = book.page("Options", "Options and correlations", "Simulated figures against the model's closed forms.")
    page.table(
        [
            Field("Test", [f"{test.family.capitalize()}, {test.name}" for test in tests]),
            Field("Closed form", [test.expected for test in tests], FACTOR),
            Field("Simulated", [test.found.value for test in tests], FACTOR),
            Field("Standard error", [test.found.standard_error for test in tests], FACTOR),
            Field("Gap in errors", [test.score for test in tests], DECIMAL),
            Field("Result", verdicts, style="verdict"),
        ]
    )


def _draw_precision(book: Workbook, study: ScenarioStudy) -> None:
    page = book.page(
        "Precision", "What the older schemes would cost", "Bestimate's own scheme is the exact one, which has no bias."
    )
    page.heading("A zero-coupon price by the rectangle sum, in closed form")
    page.table(_precision_fields(study.precision, study.economy.count))
    page.heading("Two contracts worth exactly 1, by simulation")
    trials = study.trials
    page.table(
        [
            Field("Steps a year", [trial.steps_a_year for trial in trials]),
            Field("Scheme", [trial.scheme for trial in trials]),
            Field("Scenarios", [trial.scenarios for trial in trials], MONEY),
            Field("Ten-year bond", [trial.zero_coupon.value for trial in trials], _NEAR_ONE),
            Field("Standard error", [trial.zero_coupon.standard_error for trial in trials], _NEAR_ONE),
            Field("Unit-linked", [trial.unit_linked.value for trial in trials], _NEAR_ONE),
            Field("Standard error", [trial.unit_linked.standard_error for trial in trials], _NEAR_ONE),
        ]
    )


def _precision_fields(by_steps_and_maturity: dict[tuple[int, int], Precision], scenarios: int) -> list[Field]:
    precisions = by_steps_and_maturity.values()
    return [
        Field("Steps a year", [steps for steps, _ in by_steps_and_maturity]),
        Field("Maturity", [maturity for _, maturity in by_steps_and_maturity]),
        Field("Bias", [precision.bias for precision in precisions], RATE),
        Field("95% interval", [precision.interval(scenarios) for precision in precisions], RATE),
        Field("Total error", [precision.total_error(scenarios) for precision in precisions], RATE),
        Field("Scenarios for 0.5%", [precision.scenarios_needed(0.005) for precision in precisions], MONEY),
    ]
