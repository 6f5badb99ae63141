"""The pages of a report that describe the annuities."""

from typing import Any

import numpy as np

from bestimate.arrays import Floats
from bestimate.inputs.annuities import AnnuityBook, age_bands
from bestimate.inputs.case import Case
from bestimate.liabilities.annuity_distribution import AnnuityDistribution
from bestimate.liabilities.annuity_profile import HORIZONS, Headcount, value_beyond
from bestimate.liabilities.annuity_values import AnnuityValues
from bestimate.reports.charts import chart
from bestimate.reports.pages import Book, Field, Figure, Page
from bestimate.reports.styles import CENTS, DECIMAL, MONEY, PERCENT, WHOLE
from bestimate.simulation.estimates import Estimate, estimate_deviation, estimate_quantile
from bestimate.studies.fixed_books import FixedValues, LifeProfile

_MOST_GROUPS = 50
QUANTILE_LEVELS = (0.005, 0.05, 0.25, 0.5, 0.75, 0.95, 0.995)
_MOST_POLICIES_LISTED = 20_000


def figure_of(label: str, estimate: Estimate, number_format: str = MONEY) -> Figure:
    return Figure(label, estimate.value, number_format, estimate.standard_error)


def estimate_results(estimate: Estimate) -> dict[str, float]:
    return {"value": estimate.value, "standard_error": estimate.standard_error}


def distribution_results(distribution: AnnuityDistribution) -> dict[str, Any]:
    sample = distribution.present_values
    return {
        "scenarios": sample.size,
        "mean": distribution.mean.value,
        "standard_error": distribution.mean.standard_error,
        "standard_deviation": estimate_results(estimate_deviation(sample)),
        "share_due_to_lifetimes": estimate_results(distribution.share_due_to_lifetimes),
        "quantiles": [{"level": at} | estimate_results(estimate_quantile(sample, at)) for at in QUANTILE_LEVELS],
    }


def draw_cash_flows(book: Book, fixed: FixedValues, summary: Page | None) -> None:
    flows = {name.replace("_", " ").capitalize(): own.benefits for name, own in fixed.books.items()}
    if (expenses := np.sum([own.expenses for own in fixed.books.values()], axis=0)).any():
        flows["Expenses"] = expenses
    years = int(np.flatnonzero(np.abs(list(flows.values())).sum(axis=0) >= 0.5).max(initial=0)) + 1
    discounted = np.sum([own.present_values for own in fixed.books.values()], axis=0)
    page = book.page("Cash flows", "Expected cash flows", "Year 1 starts on the valuation date.")
    columns = (Field(name, own[:years], MONEY) for name, own in (flows | {"Present value": discounted}).items())
    year, *series = page.table([Field("Year", range(1, years + 1), WHOLE), *columns], freeze=True)
    chart(page, "lines", "Cash flows, and the present value of them all", year, series)
    if summary:
        chart(summary, "stacked", "Expected cash flows", year, series[:-1])


def draw_histogram(page: Page, title: str, quantity: str, sample: Any) -> None:
    """The outer bars hold the last thousandth on each side, so that one far scenario does not flatten the chart."""
    counts, edges = np.histogram(np.clip(sample, *np.quantile(sample, [0.001, 0.999])), bins=30)
    middle, share = page.table(
        [
            Field(quantity, (edges[1:] + edges[:-1]) / 2, MONEY),
            Field("Share of scenarios", counts / sample.size, PERCENT),
        ]
    )
    chart(page, "columns", title, middle, [share], "0%")


def draw_distribution(book: Book, distribution: AnnuityDistribution) -> None:
    sample, lifetimes = distribution.present_values, distribution.share_due_to_lifetimes
    page = book.page(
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


def life_results(fixed: FixedValues, profile: LifeProfile, case: Case) -> dict[str, dict[str, Any]]:
    results: dict[str, dict[str, Any]] = {
        name: {"rows": own.by_policy.size, "duration": own.duration} for name, own in fixed.books.items()
    }
    if case.annuities and profile.headcount:
        values = fixed.books["annuities"]
        results["annuities"] |= {
            "life_expectancy": profile.headcount.life_expectancy,
            "by_group": case.annuities.by_group(values.by_policy),
            "beyond_horizon": {str(horizon): value_beyond(values, horizon) for horizon in HORIZONS},
        }
    if profile.solvency_1_reserve is not None:
        results["annuities"]["solvency_1_reserve"] = profile.solvency_1_reserve
    if case.pensions:
        results["pensions"] |= {name.replace("-", "_"): value for name, value in profile.pensions_by_method.items()}
    return results


def draw_profiles(book: Book, fixed: FixedValues, profile: LifeProfile, case: Case) -> None:
    if case.annuities and profile.headcount:
        _draw_annuities(
            book, case.annuities, fixed.books["annuities"], profile, profile.headcount, case.settings.annuities.group_by
        )
    if case.pensions:
        page, values = (
            book.page(
                "Pensions", "The pension plan", f"The best estimate uses {case.settings.pensions.pension_method}."
            ),
            fixed.books["pensions"],
        )
        page.figures(
            "Best estimate", [Figure(name, value, MONEY) for name, value in profile.pensions_by_method.items()]
        )
        _draw_by_age(page, case.pensions.members.lives.age, values.by_policy)


def _draw_annuities(
    book: Book, annuities: AnnuityBook, values: AnnuityValues, profile: LifeProfile, alive: Headcount, group_by: str
) -> None:
    page = book.page("Annuities", "The annuities", "Best estimates include expenses; the Solvency I reserve does not.")
    reserve = (
        [] if profile.solvency_1_reserve is None else [Figure("Solvency I reserve", profile.solvency_1_reserve, MONEY)]
    )
    durations = [
        Figure("Duration, years", values.duration, DECIMAL),
        Figure("Mean life expectancy, years", alive.life_expectancy, DECIMAL),
    ]
    page.figures("Book", [Figure("Best estimate", values.best_estimate, MONEY, total=True), *reserve, *durations])
    page.figures(
        "Left out by a horizon of", [Figure(f"{years} years", value_beyond(values, years), MONEY) for years in HORIZONS]
    )
    groups = list(annuities.by_group(values.by_policy).items())
    rest = [("All others", sum(value for _, value in groups[_MOST_GROUPS:]))] if groups[_MOST_GROUPS:] else []
    page.figures(f"By {group_by}", [Figure(name, value, MONEY) for name, value in groups[:_MOST_GROUPS] + rest])
    _draw_by_age(page, annuities.contracts.annuitants.age, values.by_policy)
    years = max(int((alive.annuitants + alive.surviving_spouses >= 0.005).sum()), 1)
    counts = (
        Field(title, own[:years], DECIMAL)
        for title, own in (("Annuitants", alive.annuitants), ("Surviving spouses", alive.surviving_spouses))
    )
    year, *series = page.table([Field("Start of year", range(1, years + 1), WHOLE), *counts])
    chart(page, "lines", "Numbers alive", year, series, MONEY)


def _draw_by_age(page: Page, ages: Floats, values: Floats) -> None:
    totals = np.bincount((ages // 5).astype(int), values)
    starts = np.arange(ages.min() // 5, totals.size)
    bands, amounts = page.table(
        [Field("Age", age_bands(5 * starts)), Field("Best estimate", totals[starts.astype(int)], MONEY)]
    )
    chart(page, "columns", "Best estimate by age", bands, [amounts])


def listings(fixed: FixedValues, case: Case) -> dict[str, dict[str, Any]]:
    """The value of each policy and each member, by the name of its file."""
    found = {}
    if book := case.annuities:
        people = {"id": book.ids, "sex": book.sexes, "age": book.contracts.annuitants.age}
        terms = {"amount": book.contracts.amount, "count": book.contracts.count}
        found["annuity_values.csv"] = people | terms | {"best_estimate": fixed.books["annuities"].by_policy}
    if plan := case.pensions:
        people = {"id": plan.ids, "status": plan.statuses, "age": plan.members.lives.age}
        found["pension_values.csv"] = people | {"best_estimate": fixed.books["pensions"].by_policy}
    return found


def draw_listing(book: Book, file: str, columns: dict[str, Any]) -> None:
    name = "Policies" if file.startswith("annuity") else "Members"
    page = book.page(name, f"{name}, one by one", f"Also in {file}, beside this report.")
    if len(columns["id"]) > _MOST_POLICIES_LISTED:
        page.prose([f"There are {len(columns['id']):,} rows, so they are listed in {file} only."])
        return
    formats = {"age": DECIMAL, "amount": CENTS, "best_estimate": CENTS}
    page.table([Field(title, column, formats.get(title, "General")) for title, column in columns.items()], freeze=True)
