"""The insurer on the valuation date."""

from dataclasses import dataclass, replace

from bestimate.assembly.economy import CaseEconomy
from bestimate.assembly.needs import refuse_unmet_needs
from bestimate.assembly.situation import Situation, with_va
from bestimate.assembly.term_structure import term_structure
from bestimate.assets import pricing
from bestimate.balance_sheet.insurer import Insurer
from bestimate.balance_sheet.position import Position
from bestimate.books.stresses import Repricing
from bestimate.curves.quotes import BASIS_POINT
from bestimate.curves.volatility_adjustment import credit_spread_sensitivity_ratio, notional_va_2027, va_2027
from bestimate.errors import InputError
from bestimate.inputs.case import Case
from bestimate.inputs.lines import LINES
from bestimate.simulation.blocks import Runner


@dataclass(frozen=True)
class InsurersVa:
    cssr: float
    basis_points: float


def insurers_va(situation: Situation, spread_bp: float, runner: Runner) -> InsurersVa:
    """The VA of the 2027 rules, from the insurer's credit spread sensitivity ratio (Article 51a)."""
    settings = situation.case.settings
    notional_bp = notional_va_2027(spread_bp, settings.rules)

    # A transitional rate's addition is set without any VA too, and then held fixed.
    without_va = replace(situation, curves=term_structure(with_va(situation.case, 0.0))).market

    def best_estimate(va_bp: float) -> float:
        market = without_va.on(term_structure(with_va(situation.case, va_bp)))
        return Position.of(situation.insurer, market, runner, in_full=False).best_estimate.value

    holdings = situation.insurer.holdings
    widened = pricing.widened(holdings, notional_bp * BASIS_POINT)
    fall_in_assets = float(holdings.market_value.sum() - widened.market_value.sum())
    fall_in_best_estimate = best_estimate(0.0) - best_estimate(notional_bp)
    cssr = credit_spread_sensitivity_ratio(fall_in_assets, fall_in_best_estimate, notional_bp)
    country = settings.measures
    return InsurersVa(
        cssr, va_2027(spread_bp, cssr, country.country_rcs_bp, country.country_debt_share, settings.rules)
    )


def nothing_to_value(case: Case) -> str | None:
    if any(book.line for book in case.books):
        return None
    *tables, last = (next(iter(line.tables)) for line in LINES)
    return f"the case has no {', '.join(tables)} or {last} table, so there is nothing to value"


def open_case(case: Case, runner: Runner) -> Situation:
    """With its assets priced and, under the 2027 rules, its own VA."""
    refuse_unmet_needs(case)
    curves = term_structure(case)
    if reason := nothing_to_value(case):
        raise InputError(reason)
    insurer = Insurer(case.books).after(Repricing(curves.basic, curves.foreign))
    economy = CaseEconomy(case, curves)
    economy.require_volatilities({index for book in insurer.books for index in book.indices})
    situation = Situation(case=case, insurer=insurer, curves=curves, economy=economy, scenario_count=economy.count)
    return with_insurers_va(situation, runner)


def with_insurers_va(situation: Situation, runner: Runner) -> Situation:
    """Unchanged, unless it is under the 2027 rules and has a risk-corrected spread."""
    case = situation.case
    spread_bp = case.settings.measures.rcs_bp
    if case.settings.regime != "2027" or spread_bp is None:
        return situation
    if not situation.insurer.has_assets:
        raise InputError("settings, rcs_bp: the CSSR needs an assets table; without one, give va_bp")
    va = insurers_va(situation, spread_bp, runner)
    case = with_va(case, va.basis_points)
    curves = term_structure(case)
    curves = replace(curves, parameters=curves.parameters | {"cssr": va.cssr})
    return replace(situation, case=case, curves=curves).recalibrated()
