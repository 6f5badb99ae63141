"""The case's own VA under the 2027 rules, and the way from 2016 to 2027, one change at a time."""

from dataclasses import replace
from typing import Any

from bestimate.curves.quotes import BASIS_POINT
from bestimate.curves.volatility_adjustment import credit_spread_sensitivity_ratio, notional_va_2027, va_2027
from bestimate.inputs.case import Case
from bestimate.simulation.blocks import Runner
from bestimate.simulation.jackknife import central
from bestimate.studies.balance_sheet import Insurer, value_position
from bestimate.studies.economy import CaseEconomy
from bestimate.studies.market import Market
from bestimate.studies.solvency import Solvency, assess, solvency
from bestimate.studies.term_structure import TermStructure, term_structure


def with_va(case: Case, va_bp: float, **changes: Any) -> Case:
    return case.with_settings(va_bp=va_bp, eiopa_va=False, **changes)


def own_va(insurer: Insurer, economy: CaseEconomy, count: int, runner: Runner) -> tuple[float, float]:
    """The CSSR, and the VA in basis points. The insurer is on its 2027 curve."""
    case, settings = insurer.case, insurer.case.settings
    assert case.holdings is not None
    assert settings.measures.rcs_bp is not None
    notional = notional_va_2027(settings.measures.rcs_bp, settings.rules)
    without, under = (
        central(
            value_position(
                replace(insurer, curves=term_structure(with_va(case, own))), economy, count, runner
            ).best_estimate
        )
        for own in (0.0, notional)
    )
    fall = (
        case.holdings.market_value.sum()
        - case.holdings.on(insurer.curves.basic, notional * BASIS_POINT).market_value.sum()
    )
    ratio = credit_spread_sensitivity_ratio(float(fall), without - under)
    return ratio, va_2027(
        settings.measures.rcs_bp,
        ratio,
        settings.measures.country_rcs_bp,
        settings.measures.country_debt_share,
        settings.rules,
    )


def bridge(own: Solvency, va_2016: float, count: int, runner: Runner) -> dict[str, Solvency]:
    """Each step keeps those before it. A given curve stays as it is; Hull-White is calibrated again on a new one."""
    insurer, fitted = own.position.insurer, Market(own.position.insurer.case).method in ("smith-wilson", "fsp")

    def state(curve: str, va_bp: float, regime: str) -> tuple[Insurer, TermStructure, CaseEconomy]:
        case = with_va(
            insurer.case, va_bp, regime=regime, curve_method=curve if fitted else Market(insurer.case).method
        )
        curves = term_structure(case)
        economy = own.position.economy if case.imported_scenarios else CaseEconomy(case, curves)
        return replace(insurer, case=case).discounted_on(curves), curves, economy

    def assessed(curve: str, va_bp: float, regime: str) -> Solvency:
        market = Market(insurer.case)
        if (va_bp, regime) == (market.va_bp, market.settings.regime) and (curve == market.method or not fitted):
            return own
        return assess(*state(curve, va_bp, regime), count, runner)

    new_va = va_2016
    if insurer.case.settings.measures.rcs_bp is not None:
        reviewed, _, economy = state("fsp", 0.0, "2027")
        new_va = own_va(reviewed, economy, count, runner)[1]
    steps = {"2016": assessed("smith-wilson", va_2016, "2016")}
    steps["curve"] = assessed("fsp", va_2016, "2016") if fitted else steps["2016"]
    steps["va"] = assessed("fsp", new_va, "2016") if new_va != va_2016 else steps["curve"]
    last = assessed("fsp", new_va, "2027")
    steps["shocks"] = solvency(last.position, last.losses, runner, "2016", "2016")
    steps["correlation"] = solvency(last.position, last.losses, runner, "2027", "2016")
    return steps | {"risk_margin": last}
