"""The report of a valuation."""

from typing import Any

from bestimate.inputs.case import Case
from bestimate.reports import annuity_pages
from bestimate.reports.charts import chart
from bestimate.reports.csv_files import csv_content
from bestimate.reports.curve_pages import draw_curves
from bestimate.reports.fund_pages import draw_fund, fund_results
from bestimate.reports.pages import Book, Figure
from bestimate.reports.report import Report, subtitle, verdict
from bestimate.reports.styles import DECIMAL, MONEY
from bestimate.studies.valuation import Valuation


def valuation_report(valuation: Valuation, case: Case) -> Report:
    fixed, distribution = valuation.fixed, valuation.distribution
    best_estimate = [
        Figure("Best estimate", fixed.best_estimate, MONEY, total=True),
        *(
            Figure(name.replace("_", " ").capitalize(), own.best_estimate, MONEY, indent=1)
            for name, own in fixed.books.items()
        ),
        Figure("Duration, years", fixed.duration, DECIMAL),
        *([annuity_pages.figure_of("Simulated mean of the annuities", distribution.mean)] if distribution else []),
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
        if fixed.books:
            annuity_pages.draw_cash_flows(book, fixed, summary)
        for number, study in enumerate(valuation.funds, 1):
            draw_fund(book, study, f" {number}" * (len(valuation.funds) > 1), case.settings.trace_scenario)
        draw_curves(book, valuation.curves)
        if distribution:
            annuity_pages.draw_distribution(book, distribution)
        annuity_pages.draw_profiles(book, fixed, valuation.profile, case)
        for file, columns in listings.items():
            annuity_pages.draw_listing(book, file, columns)

    listings = annuity_pages.listings(fixed, case)
    policies = {file: csv_content(columns) for file, columns in listings.items()}
    resolved = {**valuation.curves.parameters, "expense_inflation": case.settings.expenses.inflation}
    headline = [*best_estimate, *charges]
    return Report(
        "Valuation", headline, _results(valuation, case), draw, valuation.checks, valuation.notes, resolved, policies
    )


def _results(valuation: Valuation, case: Case) -> dict[str, Any]:
    fixed = valuation.fixed
    books = {name: own.best_estimate for name, own in fixed.books.items()}
    results: dict[str, Any] = {
        # These books are valued exactly, so their best estimate has no sampling error.
        "best_estimate": {
            "total": fixed.best_estimate + valuation.unit_linked.value,
            **books,
            "standard_error": valuation.unit_linked.standard_error,
        }
        | ({"unit_linked": valuation.unit_linked.value} if case.unit_linked else {}),
        "scr": {"market": valuation.market_charges, "life": valuation.life_charges},
        "curve": valuation.curves.parameters,
    }
    results |= annuity_pages.life_results(fixed, valuation.profile, case)
    if valuation.funds:
        results["funds"] = {study.fund.name: fund_results(study) for study in valuation.funds}
        results["best_estimate"]["savings"] = sum(study.figures["best_estimate"].value for study in valuation.funds)
        results["best_estimate"]["total"] += results["best_estimate"]["savings"]
    if valuation.distribution:
        results["annuities"]["distribution"] = annuity_pages.distribution_results(valuation.distribution)
    return results
