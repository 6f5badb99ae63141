"""The report of a valuation."""

from typing import Any

import numpy as np

from bestimate.inputs.case import Case
from bestimate.reports import annuity_pages, solvency_pages
from bestimate.reports.charts import chart
from bestimate.reports.csv_files import csv_content
from bestimate.reports.curve_pages import draw_curves
from bestimate.reports.fund_pages import draw_fund, fund_results
from bestimate.reports.pages import Book, Figure, Page
from bestimate.reports.report import Report, subtitle, verdict
from bestimate.reports.solvency_pages import draw_outcomes, named, numbers, outcome_results, simulated
from bestimate.reports.styles import DECIMAL, MONEY, PERCENT
from bestimate.reports.templates import draw_templates
from bestimate.simulation.jackknife import central, estimate_of
from bestimate.studies.balance_sheet import Position
from bestimate.studies.sensitivities import Outcome
from bestimate.studies.solvency import Solvency
from bestimate.studies.valuation import Valuation


def _by_book(position: Position) -> dict[str, Any]:
    books: dict[str, Any] = {name: own.best_estimate for name, own in position.fixed.books.items()}
    books |= {"savings": position.savings} if position.funds else {}
    return books | ({"unit_linked": position.unit_linked} if position.linked else {})


def valuation_report(valuation: Valuation, case: Case) -> Report:
    position, own, distribution = valuation.position, valuation.solvency, valuation.distribution
    provisions = [
        simulated("Best estimate", position.best_estimate, total=not own),
        *(simulated(named(name), value, indent=1) for name, value in _by_book(position).items()),
    ]
    if own:
        balance = [
            Figure("Assets", position.assets, MONEY),
            *provisions,
            Figure("Risk margin", own.risk_margin, MONEY),
            Figure(
                "Deferred tax and other debts",
                central(own.deferred_tax) + case.settings.capital.other_liabilities,
                MONEY,
            ),
            simulated("Own funds", own.own_funds, total=True),
        ]
        sections = {"Solvency": solvency_pages.solvency_figures(own), "Balance sheet": balance}
        if valuation.bridge:
            ends = {"2016": valuation.bridge["2016"], "2027": valuation.bridge["risk_margin"]}
            sections["What 2027 changes"] = [
                Figure(f"Ratio under the rules of {year}", end.ratio, PERCENT) for year, end in ends.items() if end.scr
            ]
    else:
        provisions += [Figure("Duration, years", position.fixed.duration, DECIMAL)] if position.fixed.books else []
        provisions += (
            [annuity_pages.figure_of("Simulated mean of the annuities", distribution.mean)] if distribution else []
        )
        charges = [
            simulated(f"{named(name)} charge", value)
            for name, value in valuation.losses.gross.items()
            if central(value) or name.startswith("interest")
        ]
        sections = {"Best estimate": provisions, "Charges": charges}
    listings = annuity_pages.listings(position.fixed, case)

    def draw(book: Book) -> None:
        summary = book.page("Summary", "Solvency position" if own else "Valuation", subtitle(case))
        placed = [summary.figures(title, figures) for title, figures in sections.items()]
        summary.figures("Assurance", [Figure("Checks", verdict(valuation.checks))])
        summary.prose(valuation.notes)
        if own:
            _draw_solvency(book, valuation, own, summary)
        else:
            chart(summary, "bars", "Charges", placed[-1][0], [placed[-1][1]], height=200)
        for number, study in enumerate(valuation.funds, 1):
            draw_fund(book, study, f" {number}" * (len(valuation.funds) > 1), case.settings.simulation.trace_scenario)
        if position.fixed.books:
            annuity_pages.draw_cash_flows(book, position.fixed, None if own else summary)
        draw_curves(book, valuation.curves)
        if distribution:
            annuity_pages.draw_distribution(book, distribution)
        annuity_pages.draw_profiles(book, position.fixed, valuation.profile, case)
        for file, columns in listings.items():
            annuity_pages.draw_listing(book, file, columns)

    policies = {file: csv_content(columns) for file, columns in listings.items()}
    resolved = {
        **valuation.curves.parameters,
        **position.economy.resolved,
        "expense_inflation": case.settings.annuity_expenses.inflation,
    }
    headline = [figure for figures in sections.values() for figure in figures]
    return Report(
        "Valuation", headline, _results(valuation, case), draw, valuation.checks, valuation.notes, resolved, policies
    )


def _draw_solvency(book: Book, valuation: Valuation, own: Solvency, summary: Page) -> None:
    solvency_pages.draw_charges(book, own, summary)
    if steps := list(valuation.bridge.values()):
        page = book.page("Bridge", "From 2016 to 2027", "Each step keeps those above it; the last is 2027.")
        draw_outcomes(page, "From 2016 to 2027", valuation.bridge, [steps[0], *steps[:-1]], [summary, page])
    if valuation.sensitivities:
        page = book.page("Sensitivities", "Sensitivities", "Each is a whole standard formula after that one change.")
        moves = {"Base": Outcome.of(own)} | valuation.sensitivities
        draw_outcomes(page, "Sensitivities", moves, [Outcome.of(own)] * len(moves), [page])
    if valuation.monthly:
        solvency_pages.draw_monthly(
            book, valuation.monthly, own.position.insurer.case.settings.capital.smoothing_months
        )
    draw_templates(book, own)


def _results(valuation: Valuation, case: Case) -> dict[str, Any]:
    position, total = valuation.position, estimate_of(valuation.position.best_estimate)
    results: dict[str, Any] = {
        "best_estimate": {"total": total.value, **numbers(_by_book(position)), "standard_error": total.standard_error},
        "scr": solvency_pages.shock_results(valuation.losses.gross),
        "curve": valuation.curves.parameters,
    }
    results |= solvency_pages.solvency_results(valuation.solvency) if valuation.solvency else {}
    for name, outcomes in (("bridge", valuation.bridge), ("sensitivities", valuation.sensitivities)):
        results |= {name: [{"name": key, **outcome_results(own)} for key, own in outcomes.items()]} if outcomes else {}
    if valuation.monthly:
        results["smoothing"] = [
            {"date": day, "solvency_ratio": plain.ratio, "smoothed": smooth.ratio}
            for day, (plain, smooth) in valuation.monthly.items()
        ]
    if valuation.funds:
        results["funds"] = {study.fund.name: fund_results(study) for study in valuation.funds}
    if projected := [(own.leak, own.assets) for own in (*position.funds, position.linked) if own]:
        leaks, assets = zip(*projected, strict=True)
        leak = position.economy.sampling.estimate(np.sum(leaks, axis=0) / (sum(assets) or 1.0))
        results["checks"] = {"leak": leak.value, "leak_standard_error": leak.standard_error}
    results |= annuity_pages.life_results(position.fixed, valuation.profile, case)
    if valuation.distribution:
        results["annuities"]["distribution"] = annuity_pages.distribution_results(valuation.distribution)
    return results
