"""The solvency position as the transitional measures, the VA and the matching adjustment are taken away in turn."""

from dataclasses import replace
from typing import NamedTuple

from bestimate.assembly.situation import Situation, with_va
from bestimate.assembly.term_structure import term_structure
from bestimate.balance_sheet.surplus_funds import with_surplus_funds
from bestimate.capital.standard_formula import Solvency, revalue, solvency
from bestimate.simulation.blocks import Runner


class WithoutMeasures(NamedTuple):
    """Each is also without those above it. A measure that is not used leaves the same object."""

    with_all: Solvency
    no_deduction: Solvency
    no_transitional_rate: Solvency
    no_va: Solvency
    no_matching: Solvency


def without_measures(situation: Situation, main: Solvency, runner: Runner) -> WithoutMeasures:
    inputs = replace(main.inputs, transitional_deduction=0.0)
    no_deduction = solvency(main.revaluations, inputs) if main.inputs.transitional_deduction else main
    market = situation.market
    if not market.is_adjusted:
        return WithoutMeasures(main, no_deduction, no_deduction, no_deduction, no_deduction)

    # The risk margin has already valued and shocked the books on the basic curve.
    case = situation.case
    reference = main.revaluations.reference
    base = with_surplus_funds(reference.position, case.settings.own_funds.surplus_funds)
    shocked_curves = term_structure(with_va(case, 0.0)).shocked
    on_basic_curve = solvency(revalue(base, shocked_curves, inputs, runner, reference.life), inputs)
    if market.addition_is_matching:
        return WithoutMeasures(main, no_deduction, no_deduction, no_deduction, on_basic_curve)

    no_transitional_rate = no_deduction
    if market.fixed_flow_addition_bp:
        plain = replace(situation, case=case.with_settings(transitional_weight=0.0))
        no_transitional_rate = plain.solvency(runner) if plain.market.is_adjusted else on_basic_curve
    return WithoutMeasures(main, no_deduction, no_transitional_rate, on_basic_curve, on_basic_curve)
