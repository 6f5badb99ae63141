"""The risk margin (Articles 37 to 39), with each charge run off by its driver (Article 58)."""

from dataclasses import replace

import numpy as np

from tests.twins.standard_formula import requirements
from tests.twins.standard_formula.default_risk import default_charge, type_1_charge, type_2_charge
from tests.twins.standard_formula.life_risk import life_charge, life_module
from tests.twins.standard_formula.market_risk import lines_of
from tests.twins.standard_formula.policies import YEARS, still_to_come

LOWEST_TAPER = 0.5
DRIVER_OF = {
    "longevity": "payments",
    "revision": "payments",
    "mortality": "savings",
    "catastrophe": "savings",
    "lapse": "savings",
    "expense": "expenses",
    "disability": "business",
}


def drivers(sheet):
    """By year, the share of each driver that is left."""
    payments = sheet.part("annuities").in_force
    savings = sheet.part("savings", "unit_linked").in_force
    business = payments + savings + sheet.part("cash_flows").in_force
    expenses = still_to_come(sheet.liabilities.expenses)

    def run_off(present_values):
        left = present_values if present_values[0] > 0 else business
        return np.maximum(0, left / sheet.curve.discount(np.arange(YEARS)) / left[0])

    return {
        "payments": run_off(payments),
        "savings": run_off(savings),
        "expenses": run_off(expenses),
        "business": run_off(business),
    }


def reference_scrs(sheet):
    """Article 38: the SCR of each year, with no market risk, no default of banks and no absorption by tax."""
    settings = sheet.insurer.settings
    life = life_module(sheet).charges
    reinsurers = type_1_charge(lines_of(sheet, "reinsurance"))
    discretionary_today = sheet.liabilities.discretionary
    shares = drivers(sheet)

    def bscr(life_charges, year):
        business = shares["business"][year]
        return requirements.basic_scr(
            market=0,
            default=default_charge(reinsurers * business, type_2_charge(sheet) if year == 0 else 0),
            life=life_charge({risk: life_charges[risk] * shares[driver][year] for risk, driver in DRIVER_OF.items()}),
            health=settings.health_charge * business,
            nonlife=settings.nonlife_charge * business,
            intangible=0,
        )

    def scr(year):
        gross = bscr(life.gross, year)
        discretionary = discretionary_today * shares["savings"][year]
        absorbed = requirements.absorbed_by_provisions(gross, bscr(life.net, year), discretionary)
        return gross - absorbed + requirements.operational_charge(sheet, gross, shares["business"][year])

    years_left = np.flatnonzero(sum(shares.values()))[-1] + 1
    return np.array([scr(year) for year in range(years_left)])


def risk_margin(sheet, basic_curve, regime):
    """Article 37(1). The reference undertaking uses no VA, matching adjustment or transitional rate."""
    scrs = reference_scrs(replace(sheet, curve=basic_curve, addition=0))
    years = np.arange(len(scrs))
    weights = np.maximum(regime.taper**years, LOWEST_TAPER)
    return regime.cost_of_capital * np.sum(weights * scrs * basic_curve.discount(years + 1))
