"""The way from the rules of 2016 to those of 2027, one change at a time."""

from dataclasses import replace

from bestimate.analyses.side_runs import Outcome
from bestimate.assembly.curve_source import CurveSource
from bestimate.assembly.opening import insurers_va
from bestimate.assembly.situation import Situation, with_va
from bestimate.capital.standard_formula import Solvency, solvency
from bestimate.simulation.blocks import Runner


def bridge(situation: Situation, main: Solvency, va_2016: float, runner: Runner) -> dict[str, Outcome]:
    """Each step keeps those before it. A given curve stays as it is; Hull-White is calibrated again on a new one."""
    case = situation.case
    source = CurveSource(case)
    is_fitted = source.method in ("smith-wilson", "fsp")
    old_curve = "smith-wilson" if is_fitted else source.method
    new_curve = "fsp" if is_fitted else source.method
    done: dict[tuple[str, float, str], Solvency] = {(source.method, source.va_bp, case.settings.regime): main}

    def under(curve: str, va_bp: float, regime: str) -> Situation:
        changed = situation.discounted_as(with_va(case, va_bp, regime=regime, curve_method=curve))
        return changed if case.imported_scenarios else changed.recalibrated()

    def assessed(curve: str, va_bp: float, regime: str) -> Solvency:
        if (curve, va_bp, regime) not in done:
            done[curve, va_bp, regime] = under(curve, va_bp, regime).solvency(runner)
        return done[curve, va_bp, regime]

    new_va = va_2016
    if (spread_bp := case.settings.measures.rcs_bp) is not None:
        new_va = insurers_va(under(new_curve, 0.0, "2027"), spread_bp, runner).basis_points
    reviewed = assessed(new_curve, new_va, "2027")
    steps = {
        "2016": assessed(old_curve, va_2016, "2016"),
        "curve": assessed(new_curve, va_2016, "2016"),
        "va": assessed(new_curve, new_va, "2016"),
        "shocks": solvency(reviewed.revaluations, replace(reviewed.inputs, regime="2016")),
        "correlation": solvency(reviewed.revaluations, reviewed.inputs, margin_regime="2016"),
        "risk_margin": reviewed,
    }
    return {name: Outcome.of(step) for name, step in steps.items()}
