"""The valuation of a case: its best estimate, its charges and, if it has assets, its solvency."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from statistics import NormalDist
from typing import Any

from bestimate.errors import InputError
from bestimate.fund.projection import with_opening_mix
from bestimate.inputs.case import Case
from bestimate.liabilities.annuity_distribution import AnnuityDistribution, simulate_annuities
from bestimate.simulation.blocks import ALL_CORES, Runner
from bestimate.simulation.jackknife import central
from bestimate.studies.balance_sheet import Insurer, Position, value_position
from bestimate.studies.bridge import bridge, own_va, with_va
from bestimate.studies.charges import Losses, revalue
from bestimate.studies.checks import STANDARD_ERRORS_ALLOWED, Check, agreement
from bestimate.studies.economy import CaseEconomy
from bestimate.studies.fixed_books import LifeProfile, discount_curve, life_profile
from bestimate.studies.market import Market
from bestimate.studies.savings import (
    FundStudy,
    leak_check,
    priced_holdings,
    require_volatilities,
    scenarios_for_precision,
    study_fund,
)
from bestimate.studies.sensitivities import Outcome, monthly_ratios, sensitivities
from bestimate.studies.solvency import Solvency, solvency
from bestimate.studies.term_structure import TermStructure, term_structure


@dataclass(frozen=True, eq=False)
class Valuation:
    curves: TermStructure
    position: Position
    losses: Losses
    funds: tuple[FundStudy, ...]
    distribution: AnnuityDistribution | None
    profile: LifeProfile
    checks: tuple[Check, ...]
    notes: tuple[str, ...]
    solvency: Solvency | None = None
    bridge: dict[str, Outcome] = field(default_factory=dict)
    sensitivities: dict[str, Outcome] = field(default_factory=dict)
    monthly: dict[str, tuple[Outcome, Outcome]] = field(default_factory=dict)


def open_insurer(case: Case, runner: Runner) -> tuple[Insurer, TermStructure, CaseEconomy]:
    """The insurer on the valuation date, with its assets priced and, under the 2027 rules, its own VA."""
    curves = term_structure(case)
    if not (case.annuities or case.pensions or case.cash_flows or case.unit_linked or case.funds):
        raise InputError(
            "the case has no annuities, members, savings, unit_linked or cash_flows table, so there is nothing to value"
        )
    if holdings := priced_holdings(case, curves.basic):
        # A target mix that is today's must not follow the shocks.
        funds = (
            replace(own, rules=with_opening_mix(own.rules, holdings.take(holdings.fund == own.name)))
            for own in case.funds
        )
        case = replace(case, holdings=holdings, funds=tuple(funds))
    economy = CaseEconomy(case, curves)
    require_volatilities(economy, case.holdings)
    if case.settings.regime == "2027" and case.settings.measures.rcs_bp is not None:
        if case.holdings is None:
            raise InputError("settings, rcs_bp: the CSSR needs an assets table; without one, give va_bp")
        ratio, va_bp = own_va(Insurer(case, curves), economy, economy.count, runner)
        case = with_va(case, va_bp)
        curves = term_structure(case)
        curves = replace(curves, parameters=curves.parameters | {"cssr": ratio})
    return Insurer(case, curves), curves, CaseEconomy(case, curves)


def value_case(given: Case, runner: Runner = ALL_CORES) -> Valuation:
    insurer, curves, economy = open_insurer(given, runner)
    case, settings, holdings = insurer.case, insurer.case.settings, insurer.case.holdings
    count = scenarios_for_precision(case, economy, holdings, runner)
    base = value_position(insurer, economy, count, runner)
    losses = revalue(base, curves, count, runner)
    funds = tuple(
        study_fund(case, fund, holdings, economy.scenarios(curves.with_va), values, runner)
        for fund, values in zip(case.funds, base.funds, strict=True)
        if holdings
    )
    checks = [*curves.checks, *_leak_checks(base, losses)]
    notes = [*curves.notes, *economy.notes, *(note for own in funds for note in own.notes)]
    distribution = None
    if case.annuities and economy.rates is None:
        notes.append("Without hw_a and hw_sigma the book is valued deterministically, and has no distribution.")
    elif case.annuities and economy.rates:
        model = replace(economy.rates, curve=discount_curve(case, curves.with_va))
        distribution = simulate_annuities(
            case.annuities.contracts,
            model,
            settings.simulation.scenarios,
            settings.simulation.seed,
            settings.annuity_expenses,
            runner,
        )
        title, exact = (
            "Simulated mean of the annuities less their best estimate",
            base.fixed.books["annuities"].best_estimate,
        )
        checks.append(agreement("annuity_simulation_gap", title, distribution.mean, exact))
    own = solvency(base, losses, runner) if holdings else None
    notes += _solvency_notes(own)
    profile = life_profile(case, curves.with_va, runner)
    valuation = Valuation(curves, base, losses, funds, distribution, profile, tuple(checks), tuple(notes), own)
    if own is None or not settings.capital.sensitivities:
        return valuation

    def unless_impossible(what: str, work: Callable[[], dict[str, Any]]) -> dict[str, Any]:
        """These need more of the curve than the valuation does, and must not cost the user its result."""
        try:
            return work()
        except InputError as error:
            notes.append(f"warning: {what} could not be run: {error}")
            return {}

    steps = unless_impossible("the bridge to 2027", lambda: bridge(own, Market(given).va_bp, count, runner))
    return replace(
        valuation,
        bridge={step: Outcome.of(state) for step, state in steps.items()},
        sensitivities=unless_impossible("the sensitivities", lambda: sensitivities(own, count, runner)),
        monthly=unless_impossible("the monthly curves", lambda: monthly_ratios(own, count, runner)),
        notes=tuple(notes),
    )


def _leak_checks(base: Position, losses: Losses) -> list[Check]:
    books = {
        f"the fund {fund.name}": (f"fund_{fund.name}", own.leak, own.assets)
        for fund, own in zip(base.insurer.case.funds, base.funds, strict=True)
    }
    if base.linked:
        books["the units"] = ("units", base.linked.leak, base.linked.assets)
    checks = [
        leak_check(f"leak_of_{key}", f"Leak of {name}", leak, assets, base.economy.sampling)
        for name, (key, leak, assets) in books.items()
    ]
    if runs := len(losses.leaks):
        limit = -NormalDist().inv_cdf(NormalDist().cdf(-STANDARD_ERRORS_ALLOWED) / runs)
        title = f"Largest leak of {runs} shocked runs, in standard errors"
        checks.append(Check("largest_shocked_leak", title, max(losses.leaks, key=abs), limit))
    return checks


def _solvency_notes(own: Solvency | None) -> list[str]:
    if own is None:
        return ["Without an assets table the charges are those of the liabilities alone, and there is no total SCR."]
    case, notes = own.position.insurer.case, []
    if central(own.gross.market["equity"]) and "symmetric_adjustment" not in case.settings.stated:
        notes.append("settings: symmetric_adjustment is blank, so it is taken as 0. EIOPA publishes it monthly.")
    if case.settings.capital.sensitivities and case.settings.measures.rcs_bp is None and Market(case).va_bp:
        notes.append("settings: rcs_bp is blank, so the bridge to 2027 keeps the same VA.")
    if own.mcr > central(own.scr):
        notes.append("The MCR is its floor, which is in euros. For amounts in another unit, set rule.mcr_floor.")
    if not central(own.scr):
        notes.append("The SCR is zero, so there is no solvency ratio.")
    return notes
