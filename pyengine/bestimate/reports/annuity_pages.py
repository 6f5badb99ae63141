"""The pages of a report that describe the annuities and the pensions."""

from typing import Any

import numpy as np

from bestimate.analyses.annuities import AnnuityStudy, PensionStudy
from bestimate.arrays import Floats
from bestimate.inputs.annuities import age_bands
from bestimate.liabilities.annuities.distribution import AnnuityDistribution
from bestimate.liabilities.annuities.profile import HORIZONS, Headcount, value_beyond
from bestimate.reports.charts import chart
from bestimate.reports.figures import estimate_results, figure_of
from bestimate.reports.histogram import draw_histogram
from bestimate.reports.pages import Field, Figure, Page, Workbook
from bestimate.reports.paper import Printed
from bestimate.reports.styles import DECIMAL, MONEY, WHOLE
from bestimate.simulation.estimates import Estimate, estimate_deviation, estimate_quantile
from bestimate.wording.verbatim import Verbatim

QUANTILE_LEVELS = (0.005, 0.05, 0.25, 0.5, 0.75, 0.95, 0.995)
_MOST_GROUPS = 50


def annuity_results(study: AnnuityStudy) -> dict[str, Any]:
    results: dict[str, Any] = {
        "life_expectancy": study.headcount.life_expectancy,
        "by_group": study.book.by_group(study.flows.by_policy),
        "beyond_horizon": {str(horizon): value_beyond(study.flows, horizon) for horizon in HORIZONS},
    }
    if study.solvency_1_reserve is not None:
        results["solvency_1_reserve"] = study.solvency_1_reserve
    if study.distribution:
        results["distribution"] = _distribution_results(study.distribution)
    return results


def pension_results(study: PensionStudy) -> dict[str, Any]:
    return {method.replace("-", "_"): value for method, value in study.by_method.items()}


def _distribution_results(distribution: AnnuityDistribution) -> dict[str, Any]:
    sample = distribution.present_values
    return {
        "scenarios": sample.size,
        "mean": distribution.mean.value,
        "standard_error": distribution.mean.standard_error,
        "standard_deviation": estimate_results(estimate_deviation(sample)),
        "share_due_to_lifetimes": estimate_results(distribution.share_due_to_lifetimes),
        "quantiles": [{"level": at} | estimate_results(estimate_quantile(sample, at)) for at in QUANTILE_LEVELS],
    }


def _draw_distribution(workbook: Workbook, distribution: AnnuityDistribution) -> None:
    sample = distribution.present_values
    lifetimes = distribution.share_due_to_lifetimes
    page = workbook.page(
        "Distribution",
        "Distribution of the annuities' present value",
        f"{sample.size:,} risk-neutral scenarios of Hull-White rates and of every lifetime, over the whole run-off.",
    )
    page.figures(
        "Present value",
        [
            figure_of("Mean", distribution.mean),
            figure_of("Standard deviation", estimate_deviation(sample)),
            *(figure_of(f"Quantile {level:.1%}", estimate_quantile(sample, level)) for level in QUANTILE_LEVELS),
            figure_of("Variance due to lifetimes", lifetimes, "0.00%"),
            figure_of("Variance due to rates", Estimate(1 - lifetimes.value, lifetimes.standard_error), "0.00%"),
        ],
    )
    draw_histogram(page, "Present value of the annuities", "Present value", sample)


def draw_pensions(workbook: Workbook, study: PensionStudy) -> None:
    page = workbook.page("Pensions", "The pension plan", f"The best estimate uses {study.book.attribution}.")
    page.figures("Best estimate", [Figure(Verbatim(method), value, MONEY) for method, value in study.by_method.items()])
    _draw_by_age(page, study.book.members.lives.age, study.flows.by_policy)


def draw_annuities(workbook: Workbook, study: AnnuityStudy, group_by: str) -> None:
    if study.distribution:
        _draw_distribution(workbook, study.distribution)
    flows = study.flows
    page = workbook.page(
        "Annuities", "The annuities", "Best estimates include expenses; the Solvency I reserve does not."
    )
    page.printed = Printed.FIRST_PAGE
    figures = [Figure("Best estimate", flows.best_estimate, MONEY, total=True)]
    if study.solvency_1_reserve is not None:
        figures.append(Figure("Solvency I reserve", study.solvency_1_reserve, MONEY))
    figures.append(Figure("Duration, years", flows.duration, DECIMAL))
    figures.append(Figure("Mean life expectancy, years", study.headcount.life_expectancy, DECIMAL))
    page.figures("Book", figures)
    left_out = [Figure(f"{years} years", value_beyond(flows, years), MONEY) for years in HORIZONS]
    page.figures("Left out by a horizon of", left_out)
    groups = list(study.book.by_group(flows.by_policy).items())
    if group_by != "age":  # its bands are Bestimate's words, and any other column holds the user's
        groups = [(Verbatim(name), value) for name, value in groups]
    if len(groups) > _MOST_GROUPS:
        groups[_MOST_GROUPS:] = [("All others", sum(value for _, value in groups[_MOST_GROUPS:]))]
    page.figures(f"By {group_by}", [Figure(name, value, MONEY) for name, value in groups])
    _draw_by_age(page, study.book.contracts.annuitants.age, flows.by_policy)
    _draw_headcount(page, study.headcount)


def _draw_headcount(page: Page, alive: Headcount) -> None:
    years = max(int((alive.annuitants + alive.surviving_spouses >= 0.005).sum()), 1)
    year, *series = page.table(
        [
            Field("Start of year", range(1, years + 1), WHOLE),
            Field("Annuitants", alive.annuitants[:years], DECIMAL),
            Field("Surviving spouses", alive.surviving_spouses[:years], DECIMAL),
        ]
    )
    chart(page, "lines", "Numbers alive", year, series, MONEY)


def _draw_by_age(page: Page, ages: Floats, values: Floats) -> None:
    totals = np.bincount((ages // 5).astype(int), values)
    starts = np.arange(ages.min() // 5, totals.size)
    bands, amounts = page.table(
        [Field("Age", age_bands(5 * starts)), Field("Best estimate", totals[starts.astype(int)], MONEY)]
    )
    chart(page, "columns", "Best estimate by age", bands, [amounts])
