"""The report of a nested simulation."""

from dataclasses import asdict
from typing import Any

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.inputs.case import Case
from bestimate.nested.insurer import FACTORS
from bestimate.nested.methods import LEVEL, Outcomes
from bestimate.reports.charts import chart
from bestimate.reports.figures import estimate_results, figure_of
from bestimate.reports.histogram import draw_histogram
from bestimate.reports.pages import Field, Figure, Workbook
from bestimate.reports.report import Report, subtitle
from bestimate.reports.styles import MONEY, PERCENT, RATE, WHOLE
from bestimate.simulation.estimates import estimate_mean
from bestimate.simulation.risk_measures import Bounded, bounding_ranks, probability
from bestimate.studies.nested import Nested
from bestimate.wording.verbatim import Verbatim


def nested_report(study: Nested, case: Case) -> Report:
    method = case.settings.nested.nested_method
    result = _result(study)
    beside = [
        Figure("Standard formula: interest, equity and property, net", study.same_risks, MONEY),
        Figure("Standard formula: the whole SCR", study.standard.scr.value, MONEY),
    ]
    notes = list(study.notes)
    if method == "screening":
        notes.append("Only the worst scenarios are valued in full; the rest of the distribution is a rough fit.")
    if method == "regression":
        notes.append(
            "nested_method: warning: regression values no scenario of the tail in full. Near the quantile its fit was "
            f"out by {study.outcomes.validation['mean_error']:,.6g} on average, which the interval allows for. Use "
            "screening for a figure to sign."
        )

    def draw(workbook: Workbook) -> None:
        summary = workbook.page("Summary", "The one-year SCR by nested simulation", subtitle(case))
        summary.figures("Result", result)
        summary.figures("For comparison", beside)
        summary.figures("Work", _work(study.outcomes, method))
        summary.notes(notes)
        draw_histogram(summary, "Own funds in one year, discounted", "Own funds", study.outcomes.values)
        _draw_near_the_quantile(workbook, study.outcomes)

    return Report("Nested simulation", [*result, *beside], {"nested": _results(study, method)}, draw, notes=notes)


def _ruin(outcomes: Outcomes) -> Bounded:
    return probability(int((outcomes.values < 0).sum()), outcomes.values.size)


def _near_the_quantile(outcomes: Outcomes) -> tuple[Integers, dict[str, Floats]]:
    """The scenarios within its interval, and each risk factor in them."""
    low, high = bounding_ranks(outcomes.values.size, LEVEL)
    scenarios = np.argsort(outcomes.values, kind="stable")[low : high + 1]
    return scenarios, dict(zip(FACTORS, np.expm1(outcomes.factors[:, scenarios]), strict=True))


def _result(study: Nested) -> list[Figure]:
    outcomes = study.outcomes
    scr = outcomes.scr(study.today)
    ruin = _ruin(outcomes)
    figures = [
        Figure("One-year SCR", scr.value, MONEY, total=True),
        Figure("95% interval, from", scr.low, MONEY, indent=1),
        Figure("To", scr.high, MONEY, indent=1),
        Figure("Bias from inner noise", outcomes.bias, MONEY, indent=1),
        figure_of("Own funds today", study.today),
        figure_of("Their mean in one year, discounted", estimate_mean(outcomes.values)),
    ]
    if study.extrapolation_effect:
        figures.append(figure_of("Of which from rebuilding the curve", study.extrapolation_effect))
    figures.append(Figure("Probability of ruin", ruin.value, "0.00%"))
    figures.append(Figure("At most, with 95% confidence", ruin.high, "0.00%", indent=1))
    return figures


def _work(outcomes: Outcomes, method: str) -> list[Figure]:
    validation = outcomes.validation.items()
    return [
        Figure("Method", Verbatim(method)),
        Figure("Outer scenarios", outcomes.values.size, MONEY),
        Figure("Inner paths", outcomes.inner_paths, MONEY),
        *(Figure(f"Out of sample: {name.replace('_', ' ')}", error, MONEY) for name, error in validation),
    ]


def _draw_near_the_quantile(workbook: Workbook, outcomes: Outcomes) -> None:
    page = workbook.page(
        "Near the quantile",
        "The scenarios within the quantile's interval",
        "Rates in one year, and the year's returns.",
    )
    scenarios, factors = _near_the_quantile(outcomes)
    fields = [
        Field("Scenario", scenarios + 1, WHOLE),
        Field("Own funds", outcomes.values[scenarios], MONEY),
        *(Field(name, moves, RATE if name.endswith("rate") else PERCENT) for name, moves in factors.items()),
    ]
    placed = {column.title: column for column in page.table(fields)}
    chart(page, "points", "Equity against the ten-year rate", placed["Ten-year rate"], [placed["Equity"]], "0%", "0.0%")


def _results(study: Nested, method: str) -> dict[str, Any]:
    outcomes = study.outcomes
    scr = outcomes.scr(study.today)
    _, factors = _near_the_quantile(outcomes)
    return {
        "scr": scr.value,
        "low": scr.low,
        "high": scr.high,
        "method": method,
        "bias": outcomes.bias,
        "inner_paths": outcomes.inner_paths,
        "own_funds": estimate_results(study.today),
        "mean_in_one_year": estimate_results(estimate_mean(outcomes.values)),
        "extrapolation_effect": study.extrapolation_effect and estimate_results(study.extrapolation_effect),
        "ruin": asdict(_ruin(outcomes)),
        "validation": outcomes.validation,
        "near_the_quantile": {
            name.lower().replace(" ", "_").replace("-", "_"): moves.tolist() for name, moves in factors.items()
        },
        "standard_formula": {"scr": study.standard.scr.value, "same_risks": study.same_risks},
    }
