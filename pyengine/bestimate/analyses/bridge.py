"""The way from the rules of 2016 to those of 2027, one change at a time."""

from dataclasses import dataclass, replace
from itertools import pairwise

from bestimate.analyses.side_runs import Outcome
from bestimate.assembly.curve_source import CurveSource
from bestimate.assembly.opening import insurers_va
from bestimate.assembly.situation import Situation, with_va
from bestimate.capital.basic_scr import Charges
from bestimate.capital.standard_formula import Solvency, solvency
from bestimate.simulation.blocks import Runner

_SMALLEST_CHANGE = 0.0005
"""Half of the tenth of a point to which a ratio is shown."""


@dataclass(frozen=True)
class Driver:
    """The step that takes the ratio furthest in the direction of its whole change."""

    step: str
    change: float
    risk: str | None
    """If that step is the shocks: the risk whose net charge goes furthest in the direction that they move the SCR."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Bridge:
    steps: dict[str, Outcome]
    under_2016: Solvency
    under_2027: Solvency

    @property
    def ratios(self) -> dict[str, float]:
        """After each step. It is empty if any has no SCR."""
        found = {name: step.ratio.value for name, step in self.steps.items() if step.ratio is not None}
        return found if len(found) == len(self.steps) else {}

    @property
    def change(self) -> float | None:
        ratios = list(self.ratios.values())
        return ratios[-1] - ratios[0] if ratios else None

    @property
    def net_charges(self) -> dict[str, tuple[float, float]]:
        """Of each risk, under 2016 and under 2027."""
        old, new = _by_risk(self.under_2016.net), _by_risk(self.under_2027.net)
        return {risk: (old[risk], new[risk]) for risk in old}

    @property
    def driver(self) -> Driver | None:
        if self.change is None or abs(self.change) < _SMALLEST_CHANGE:
            return None
        ratios = self.ratios
        changes = {step: ratios[step] - ratios[before] for before, step in pairwise(ratios)}
        step = _furthest(changes, self.change)
        assert step is not None  # the changes add up to the whole
        if step != "shocks":
            return Driver(step, changes[step], risk=None)
        change_in_scr = self.steps["shocks"].scr.value - self.steps["va"].scr.value
        risk = _furthest({risk: new - old for risk, (old, new) in self.net_charges.items()}, change_in_scr)
        return Driver(step, changes[step], risk)


def _by_risk(charges: Charges) -> dict[str, float]:
    """A module with no risks within it counts as one."""
    return {
        risk: charge.value
        for module, whole in charges.modules.items()
        for risk, charge in charges.risks.get(module, {module: whole}).items()
    }


def _furthest(changes: dict[str, float], direction: float) -> str | None:
    """The largest of the changes that have the sign of `direction`."""
    that_way = [name for name, change in changes.items() if change * direction > 0]
    return max(that_way, key=lambda name: abs(changes[name]), default=None)


def bridge(situation: Situation, main: Solvency, va_2016: float, runner: Runner) -> Bridge:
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
    outcomes = {name: Outcome.of(step) for name, step in steps.items()}
    return Bridge(steps=outcomes, under_2016=steps["2016"], under_2027=reviewed)
