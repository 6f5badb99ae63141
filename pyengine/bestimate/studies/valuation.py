"""The valuation of a case: best estimate, its distribution, and the charges."""

from dataclasses import dataclass

from bestimate.capital.charges import loss, loss_on_exposed_policies
from bestimate.curves.curve import Curve
from bestimate.economy.hull_white import HullWhite
from bestimate.errors import InputError
from bestimate.inputs.annuities import AnnuityBook
from bestimate.inputs.case import Case
from bestimate.inputs.settings import Settings
from bestimate.liabilities.annuity_distribution import AnnuityDistribution, simulate_annuities
from bestimate.liabilities.annuity_values import AnnuityValues, value_annuities
from bestimate.simulation.blocks import ALL_CORES, Runner
from bestimate.studies.checks import Check, agreement
from bestimate.studies.term_structure import TermStructure, term_structure


@dataclass(frozen=True, eq=False)
class Valuation:
    curves: TermStructure
    book: AnnuityBook
    annuities: AnnuityValues
    distribution: AnnuityDistribution | None
    market_charges: dict[str, float]
    life_charges: dict[str, float]
    checks: tuple[Check, ...]
    notes: tuple[str, ...]


def value_case(case: Case, runner: Runner = ALL_CORES) -> Valuation:
    settings, book, curves = case.settings, case.annuities, term_structure(case)
    if book is None:
        raise InputError("the case has no annuities table, so there is nothing to value")
    contracts, expenses = book.contracts, settings.expenses
    base = value_annuities(contracts, curves.with_va, expenses, runner)
    market = {
        f"interest_{way}": loss(base.best_estimate, value_annuities(contracts, curve, expenses, runner).best_estimate)
        for way, curve in curves.shocked_with_va.items()
    }
    living_longer = contracts.with_mortality_scaled(1 - settings.rules.figure("longevity_shock"))
    longevity = loss_on_exposed_policies(
        base.by_policy, value_annuities(living_longer, curves.with_va, expenses, runner).by_policy
    )

    checks, notes = list(curves.checks), list(curves.notes)
    notes.append(
        "The interest charges are those of the liabilities alone. The other modules and the total SCR are not computed."
    )
    model, distribution = _hull_white(settings, curves.with_va), None
    if model is None:
        notes.append("Without hw_a and hw_sigma the book is valued deterministically, and has no distribution.")
    else:
        distribution = simulate_annuities(contracts, model, settings.scenarios, settings.seed, expenses, runner)
        title = "Simulated mean of the annuities less their best estimate"
        checks.append(agreement("annuity_simulation_gap", title, distribution.mean, base.best_estimate))
    return Valuation(curves, book, base, distribution, market, {"longevity": longevity}, tuple(checks), tuple(notes))


def _hull_white(settings: Settings, curve: Curve) -> HullWhite | None:
    if settings.hw_a is not None and settings.hw_sigma is not None:
        return HullWhite(curve, settings.hw_a, settings.hw_sigma)
    if settings.hw_a is None and settings.hw_sigma is None:
        return None
    raise InputError("settings: give both hw_a and hw_sigma, or neither")
