"""The risk margin (Articles 37 to 39), with each charge run off by its driver (Article 58)."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from tests.twins.standard_formula import requirements
from tests.twins.standard_formula.default_risk import (
    default_charge,
    plain_exposures,
    receivables_charge,
    treaty_exposures,
    type_1_charge,
)
from tests.twins.standard_formula.life_risk import life_charge, life_module
from tests.twins.standard_formula.policies import YEARS, still_to_come, total

LOWEST_TAPER = 0.5
DRIVER_OF = {
    "longevity": "payments",
    "revision": "payments",
    "mortality": "savings",
    "catastrophe": "savings",
    "lapse": "savings",
    "expense": "expenses",
    "disability": "whole",
}
IN_FORCE_IS = {
    "annuities": "payments",
    "savings": "savings",
    "unit_linked": "savings",
    "protection": "savings",
    "cash_flows": "fixed_flows",
}


def by_book(sheet, values):
    """For the drivers, each table is one book, but for the funds and the cash flows, which have one for each name."""
    parts = defaultdict(list)
    for book, value in zip(sheet.books, values, strict=True):
        parts[book.table, book.name].append(value)
    return {book: total(parts[book]) for book in parts}


def size(present_values):
    """At each date, the largest that the value reaches from then on, whatever its sign."""
    return np.array([np.abs(present_values[year:]).max() for year in range(YEARS)])


def sizes_of(table, value):
    sizes = {"payments": size(value.on_survival), IN_FORCE_IS[table]: size(value.in_force)}
    return sizes | {"whole": sum(sizes.values()), "expenses": size(still_to_come(value.expenses))}


def run_off(sizes, curve):
    """By year, the share that is left."""
    return sizes / curve.discount(np.arange(YEARS)) / sizes[0]


def driver(book_sizes, name, curve):
    """The whole size stands in for a driver that the book lacks."""
    has_it = name in book_sizes and book_sizes[name][0] > 0
    return run_off(book_sizes[name if has_it else "whole"], curve)


def mean_driver(sizes, name, weights, curve):
    """Over the books whose weight is positive."""
    books = [book for book in sizes if weights[book] > 0]
    if not books:
        return np.zeros(YEARS)
    drivers = [driver(sizes[book], name, curve) for book in books]
    return np.average(drivers, axis=0, weights=[weights[book] for book in books])


def reference_scrs(sheet):
    """Article 38: the SCR of each year, with no market risk, no default of banks and no absorption by tax."""
    settings = sheet.insurer.settings
    life = life_module(sheet)
    reinsurers = type_1_charge(plain_exposures(sheet, "reinsurance") + treaty_exposures(sheet, life))
    today = by_book(sheet, sheet.values)
    sizes = {(table, fund): sizes_of(table, value) for (table, fund), value in today.items()}
    business = run_off(sum(book_sizes["whole"] for book_sizes in sizes.values()), sheet.curve)
    benefits = {book: value.discretionary for book, value in today.items()}
    discretionary = sheet.liabilities.discretionary * mean_driver(sizes, "savings", benefits, sheet.curve)

    def life_charges_by_year(side):
        given = {"disability": settings.disability_charge}
        charges = {}
        for risk, name in DRIVER_OF.items():
            shocked = by_book(sheet, life.shocked_values[risk])
            losses = {book: getattr(sheet.net_loss(today[book], shocked[book]), side) for book in today}
            from_books = getattr(life.charges, side)[risk] - given.get(risk, 0)
            charges[risk] = from_books * mean_driver(sizes, name, losses, sheet.curve) + given.get(risk, 0) * business
        return charges

    gross_life = life_charges_by_year("gross")
    net_life = life_charges_by_year("net")

    def bscr(life_charges, year):
        return requirements.basic_scr(
            market=0,
            default=default_charge(reinsurers * business[year], receivables_charge(sheet) if year == 0 else 0),
            life=life_charge({risk: charges[year] for risk, charges in life_charges.items()}),
            health=settings.health_charge * business[year],
            nonlife=settings.nonlife_charge * business[year],
            intangible=0,
        )

    def scr(year):
        gross = bscr(gross_life, year)
        absorbed = requirements.absorbed_by_provisions(gross, bscr(net_life, year), discretionary[year])
        return gross - absorbed + requirements.operational_charge(sheet, gross, business[year])

    years_left = np.flatnonzero(business + sum(gross_life.values()))[-1] + 1
    return np.array([scr(year) for year in range(years_left)])


def risk_margin(sheet, basic_curve, regime):
    """Article 37(1). The reference undertaking uses no VA, matching adjustment or transitional rate."""
    scrs = reference_scrs(replace(sheet, curve=basic_curve, addition=0))
    years = np.arange(len(scrs))
    weights = np.maximum(regime.taper**years, LOWEST_TAPER)
    return regime.cost_of_capital * np.sum(weights * scrs * basic_curve.discount(years + 1))
