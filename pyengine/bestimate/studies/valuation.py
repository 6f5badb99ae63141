"""The valuation of a case: best estimate, its distribution, and the charges."""

from dataclasses import dataclass

from bestimate.capital.charges import loss, loss_on_exposed_policies
from bestimate.curves.curve import Curve
from bestimate.economy.hull_white import HullWhite
from bestimate.errors import InputError
from bestimate.inputs.case import Case
from bestimate.inputs.settings import Settings
from bestimate.liabilities.annuity_distribution import AnnuityDistribution, simulate_annuities
from bestimate.simulation.blocks import ALL_CORES, Runner
from bestimate.studies.checks import Check, agreement
from bestimate.studies.fixed_books import FixedValues, LifeProfile, discount_curve, life_profile, value_fixed_books
from bestimate.studies.term_structure import TermStructure, term_structure


@dataclass(frozen=True, eq=False)
class Valuation:
    curves: TermStructure
    fixed: FixedValues
    distribution: AnnuityDistribution | None
    profile: LifeProfile
    market_charges: dict[str, float]
    life_charges: dict[str, float]
    checks: tuple[Check, ...]
    notes: tuple[str, ...]


def value_case(case: Case, runner: Runner = ALL_CORES) -> Valuation:
    settings, curves = case.settings, term_structure(case)
    base = value_fixed_books(case, curves.with_va, runner)
    if not base.books:
        raise InputError("the case has no annuities, members or cash_flows table, so there is nothing to value")
    market = {
        f"interest_{way}": loss(base.best_estimate, value_fixed_books(case, shocked.with_va, runner).best_estimate)
        for way, shocked in curves.shocked.items()
    }
    longer = value_fixed_books(case, curves.with_va, runner, 1 - settings.rules.figure("longevity_shock"))
    longevity = sum(
        loss_on_exposed_policies(own.by_policy, longer.books[name].by_policy) for name, own in base.books.items()
    )

    checks, notes = list(curves.checks), list(curves.notes)
    notes.append(
        "The interest charges are those of the liabilities alone. The other modules and the total SCR are not computed."
    )
    model, distribution = _hull_white(settings, discount_curve(case, curves.with_va)), None
    if model is None:
        notes.append("Without hw_a and hw_sigma the book is valued deterministically, and has no distribution.")
    elif case.annuities:
        contracts, exact = case.annuities.contracts, base.books["annuities"].best_estimate
        distribution = simulate_annuities(
            contracts, model, settings.scenarios, settings.seed, settings.expenses, runner
        )
        title = "Simulated mean of the annuities less their best estimate"
        checks.append(agreement("annuity_simulation_gap", title, distribution.mean, exact))
    return Valuation(
        curves,
        base,
        distribution,
        life_profile(case, curves.with_va, runner),
        market,
        {"longevity": longevity},
        tuple(checks),
        tuple(notes),
    )


def _hull_white(settings: Settings, curve: Curve) -> HullWhite | None:
    if settings.hw_a is not None and settings.hw_sigma is not None:
        return HullWhite(curve, settings.hw_a, settings.hw_sigma)
    if settings.hw_a is None and settings.hw_sigma is None:
        return None
    raise InputError("settings: give both hw_a and hw_sigma, or neither")
