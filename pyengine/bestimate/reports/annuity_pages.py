"""The pages of a report that describe the annuities."""

from typing import Any

import numpy as np

from bestimate.inputs.annuities import AnnuityBook
from bestimate.liabilities.annuity_distribution import AnnuityDistribution
from bestimate.liabilities.annuity_values import AnnuityValues
from bestimate.reports.charts import chart
from bestimate.reports.pages import Book, Field, Figure, Page
from bestimate.reports.styles import CENTS, DECIMAL, MONEY, PERCENT, WHOLE
from bestimate.simulation.estimates import Estimate, estimate_deviation, estimate_quantile
from bestimate.studies.fixed_books import FixedValues

POLICY_FILE = "annuity_values.csv"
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


def draw_cash_flows(book: Book, fixed: FixedValues, summary: Page) -> None:
    flows = {name.replace("_", " ").capitalize(): own.benefits for name, own in fixed.books.items()}
    if (expenses := np.sum([own.expenses for own in fixed.books.values()], axis=0)).any():
        flows["Expenses"] = expenses
    years = int(np.flatnonzero(np.abs(list(flows.values())).sum(axis=0) >= 0.5).max(initial=0)) + 1
    discounted = np.sum([own.present_values for own in fixed.books.values()], axis=0)
    page = book.page("Cash flows", "Expected cash flows", "Year 1 starts on the valuation date.")
    columns = (Field(name, own[:years], MONEY) for name, own in (flows | {"Present value": discounted}).items())
    year, *series = page.table([Field("Year", range(1, years + 1), WHOLE), *columns], freeze=True)
    chart(page, "lines", "Cash flows, and the present value of them all", year, series)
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


def policy_columns(book: AnnuityBook, values: AnnuityValues) -> dict[str, Any]:
    contracts = book.contracts
    people = {"id": book.ids, "sex": book.sexes, "age": contracts.annuitants.age}
    return people | {"amount": contracts.amount, "count": contracts.count, "best_estimate": values.by_policy}


def draw_policies(book: Book, annuities: AnnuityBook, values: AnnuityValues) -> None:
    page = book.page("Policies", "Best estimate of each annuity", f"Also in {POLICY_FILE}, beside this report.")
    if len(annuities.ids) > _MOST_POLICIES_LISTED:
        page.prose([f"The book has {len(annuities.ids):,} policies, so they are listed in {POLICY_FILE} only."])
        return
    formats = {"age": DECIMAL, "amount": CENTS, "best_estimate": CENTS}
    columns = policy_columns(annuities, values)
    page.table([Field(name, column, formats.get(name, "General")) for name, column in columns.items()], freeze=True)
