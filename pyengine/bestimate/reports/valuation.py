"""The report of a valuation."""

from typing import Any

from bestimate.inputs.case import Case
from bestimate.reports import annuity_pages
from bestimate.reports.charts import chart
from bestimate.reports.csv_files import csv_content
from bestimate.reports.curve_pages import draw_curves
from bestimate.reports.pages import Book, Figure
from bestimate.reports.report import Report, subtitle, verdict
from bestimate.reports.styles import DECIMAL, MONEY
from bestimate.studies.valuation import Valuation


def valuation_report(valuation: Valuation, case: Case) -> Report:
    values, distribution = valuation.annuities, valuation.distribution
    best_estimate = [
        Figure("Best estimate of the annuities", values.best_estimate, MONEY, total=True),
        Figure("Policies", len(valuation.book.ids), MONEY),
        Figure("Duration, years", values.duration, DECIMAL),
        *([annuity_pages.figure_of("Simulated mean", distribution.mean)] if distribution else []),
    ]
    charges = [
        Figure(f"{name.replace('_', ' ').capitalize()} charge", charge, MONEY)
        for name, charge in (valuation.market_charges | valuation.life_charges).items()
    ]

    def draw(book: Book) -> None:
        summary = book.page("Summary", "Valuation", subtitle(case))
        summary.figures("Best estimate", best_estimate)
        names, amounts = summary.figures("Charges", charges)
        summary.figures("Assurance", [Figure("Checks", verdict(valuation.checks))])
        summary.prose(valuation.notes)
        chart(summary, "bars", "Charges", names, [amounts], height=200)
        annuity_pages.draw_cash_flows(book, values, summary)
        draw_curves(book, valuation.curves)
        if distribution:
            annuity_pages.draw_distribution(book, distribution)
        annuity_pages.draw_policies(book, valuation.book, values)

    policies = {annuity_pages.POLICY_FILE: csv_content(annuity_pages.policy_columns(valuation.book, values))}
    resolved = {**valuation.curves.parameters, "expense_inflation": case.settings.expenses.inflation}
    headline = [*best_estimate, *charges]
    return Report(
        "Valuation", headline, _results(valuation), draw, valuation.checks, valuation.notes, resolved, policies
    )


def _results(valuation: Valuation) -> dict[str, Any]:
    values = valuation.annuities
    annuities: dict[str, Any] = {"policies": len(valuation.book.ids), "duration": values.duration}
    if valuation.distribution:
        annuities["distribution"] = annuity_pages.distribution_results(valuation.distribution)
    return {
        # Annuities are valued exactly, so their best estimate has no sampling error.
        "best_estimate": {"total": values.best_estimate, "annuities": values.best_estimate, "standard_error": 0.0},
        "scr": {"market": valuation.market_charges, "life": valuation.life_charges},
        "curve": valuation.curves.parameters,
        "annuities": annuities,
    }
