"""What the products that have pages of their own add to a valuation's report."""

from typing import Any

from bestimate.analyses.products import ProductStudies
from bestimate.inputs.settings import Settings
from bestimate.reports import annuity_pages
from bestimate.reports.figures import figure_of
from bestimate.reports.fund_pages import draw_fund, fund_results
from bestimate.reports.listings import (
    Listing,
    draw_listing,
    fund_listing,
    member_listing,
    policy_listing,
    protection_listing,
    unit_listing,
)
from bestimate.reports.pages import Figure, Workbook
from bestimate.reports.protection_page import draw_protection, protection_results
from bestimate.reports.report import Columns
from bestimate.reports.trace_page import draw_trace


def headline(products: ProductStudies) -> list[Figure]:
    if products.annuities and products.annuities.distribution:
        return [figure_of("Simulated mean of the annuities", products.annuities.distribution.mean)]
    return []


def results(products: ProductStudies) -> dict[str, dict[str, Any]]:
    found: dict[str, dict[str, Any]] = {}
    if products.funds:
        found["funds"] = {study.fund.name: fund_results(study) for study in products.funds}
    if products.annuities:
        found["annuities"] = annuity_pages.annuity_results(products.annuities)
    if products.pensions:
        found["pensions"] = annuity_pages.pension_results(products.pensions)
    if products.protection:
        found["protection"] = protection_results(products.protection)
    if products.trace:
        found["trace"] = {"title": products.trace.title, "best_estimate": products.trace.best_estimate}
    return found


def _listings(products: ProductStudies) -> list[Listing]:
    listings = []
    if products.annuities:
        listings.append(policy_listing(products.annuities))
    if products.pensions:
        listings.append(member_listing(products.pensions))
    if products.protection:
        listings.append(protection_listing(products.protection))
    if products.fund_policies:
        listings.append(fund_listing(products.fund_policies))
    if products.units:
        listings.append(unit_listing(products.units))
    return listings


def listings(products: ProductStudies) -> dict[str, Columns]:
    return {listing.file.removesuffix(".csv"): listing.columns for listing in _listings(products)}


def draw(workbook: Workbook, products: ProductStudies, settings: Settings) -> None:
    for number, study in enumerate(products.funds, 1):
        suffix = f" {number}" if len(products.funds) > 1 else ""
        draw_fund(workbook, study, suffix, settings.simulation.trace_scenario)
    if products.annuities:
        annuity_pages.draw_annuities(workbook, products.annuities, settings.annuities.group_by)
    if products.pensions:
        annuity_pages.draw_pensions(workbook, products.pensions)
    if products.protection:
        draw_protection(workbook, products.protection)
    if products.trace:
        draw_trace(workbook, products.trace)
    for listing in _listings(products):
        draw_listing(workbook, listing)
