"""What a valuation says of itself: its checks on leaks, and its notes on the SCR."""

from statistics import NormalDist

from bestimate.assembly.curve_source import CurveSource
from bestimate.capital.standard_formula import Revaluations, Solvency
from bestimate.inputs.case import Case
from bestimate.simulation.checks import STANDARD_ERRORS_ALLOWED, Check


def leak_checks(revaluations: Revaluations) -> list[Check]:
    base = revaluations.base
    checks = [leak.check(base.market.sampling) for leak in base.leaks]
    if shocked := [leak.figure for leak in revaluations.leaks]:
        # Together they raise a false alarm no more often than one check does.
        limit = -NormalDist().inv_cdf(NormalDist().cdf(-STANDARD_ERRORS_ALLOWED) / len(shocked))
        title = f"Largest leak of {len(shocked)} shocked runs, in standard errors"
        checks.append(Check("largest_shocked_leak", title, max(shocked, key=abs), limit))
    return checks


def solvency_notes(solvency: Solvency | None, case: Case) -> list[str]:
    if solvency is None:
        return ["Without an assets table the charges are those of the liabilities alone, and there is no total SCR."]
    settings = case.settings
    notes = []
    if solvency.gross.risks["market"]["equity"].value and "symmetric_adjustment" not in settings.stated:
        notes.append("settings: symmetric_adjustment is blank, so it is taken as 0. EIOPA publishes it monthly.")
    if settings.capital.sensitivities and settings.measures.rcs_bp is None and CurveSource(case).va_bp:
        notes.append("settings: rcs_bp is blank, so the bridge to 2027 keeps the same VA.")
    if solvency.mcr.value > solvency.scr.value:
        notes.append("The MCR is its floor, which is in euros. For amounts in another unit, set rule.mcr_floor.")
    if not solvency.scr.value:
        notes.append("The SCR is zero, so there is no solvency ratio.")
    return notes
