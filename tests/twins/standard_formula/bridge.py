"""The insurer's VA under the rules of 2027, and the way from the rules of 2016 to those, one change at a time.

`curves_of(regime, va_bp)` gives the curves that a regime fits to the insurer's quotes, with that regime's shocks.
"""

from dataclasses import replace

from tests.twins.standard_formula import debt
from tests.twins.standard_formula.balance_sheet import opening_balance_sheet
from tests.twins.standard_formula.figures import RULES_2016, RULES_2027
from tests.twins.standard_formula.rates import BASIS_POINT, with_shocks_of_2016
from tests.twins.standard_formula.solvency import solvency

VA_SHARE = 0.85


def credit_spread_sensitivity_ratio(insurer, curves_of):
    """Article 51a. The best estimate is revalued at unchanged asset values, and the units' bonds are left out."""
    notional_va_bp = VA_SHARE * insurer.settings.rcs_bp
    without_va = curves_of("2027", 0).base
    with_notional_va = curves_of("2027", notional_va_bp).base

    before = opening_balance_sheet(insurer, without_va)
    fall_in_bonds = 0
    for bond in (line for line in before.lines if line.kind in debt.DEBT and not line.in_units):
        wider_spread = bond.spread + notional_va_bp * BASIS_POINT
        fall_in_bonds += bond.market_value - debt.price(bond, without_va.of(bond.currency), wider_spread)

    after = replace(before, curve=with_notional_va.with_va)
    fall_in_best_estimate = before.liabilities.best_estimate - after.liabilities.best_estimate
    if fall_in_best_estimate <= 0:
        return 1
    return max(0, min(fall_in_bonds / fall_in_best_estimate, 1))


def va_of_2027(insurer, curves_of):
    """Article 77d(3) of the Directive, in whole basis points."""
    return round(VA_SHARE * credit_spread_sensitivity_ratio(insurer, curves_of) * insurer.settings.rcs_bp)


def bridge(insurer, curves_of):
    """The figures after each step, at constant market values."""
    settings = insurer.settings
    new_curves = curves_of("2027", va_of_2027(insurer, curves_of))
    with_old_va = with_shocks_of_2016(curves_of("2027", settings.va_bp).base, settings.round_curve)
    with_old_shocks = with_shocks_of_2016(new_curves.base, settings.round_curve)
    new_shocks = replace(
        RULES_2016,
        symmetric_corridor=RULES_2027.symmetric_corridor,
        steps_gained_by_sovereigns=RULES_2027.steps_gained_by_sovereigns,
        step_of_regions=RULES_2027.step_of_regions,
        securitisation_spreads=RULES_2027.securitisation_spreads,
        mortgage_floor=RULES_2027.mortgage_floor,
    )
    new_correlation = replace(new_shocks, interest_with_spread=RULES_2027.interest_with_spread)
    steps = {
        "2016": (curves_of("2016", settings.va_bp), RULES_2016),
        "curve": (with_old_va, RULES_2016),
        "va": (with_old_shocks, RULES_2016),
        "shocks": (new_curves, new_shocks),
        "correlation": (new_curves, new_correlation),
        "risk_margin": (new_curves, RULES_2027),
    }
    return {name: solvency(insurer, curves, regime).figures for name, (curves, regime) in steps.items()}
