"""The figures that an analysis of change follows from step to step."""

from dataclasses import dataclass, field

from bestimate.analyses.assurance import leak_checks
from bestimate.assembly.situation import Situation, capital_inputs
from bestimate.capital.margin_by_line import margin_by_line
from bestimate.capital.standard_formula import solvency
from bestimate.simulation.blocks import Runner
from bestimate.simulation.checks import Check
from bestimate.simulation.simulated import Simulated


@dataclass(frozen=True, eq=False, kw_only=True)
class Figures:
    """An insurer without assets has only its best estimates."""

    best_estimate: Simulated
    by_book: dict[str, Simulated]
    checks: tuple[Check, ...]
    assets: Simulated | None = None
    risk_margin: Simulated | None = None
    own_funds: Simulated | None = None
    scr: Simulated | None = None
    solvency_ratio: Simulated | None = None
    margin_by_line: dict[str, float] = field(default_factory=dict)
    scr_parts: dict[str, Simulated] = field(default_factory=dict)
    """They add up to the SCR."""


def figures_of(situation: Situation, runner: Runner) -> Figures:
    if not situation.insurer.has_assets:
        position = situation.position(runner)
        checks = tuple(leak.check(position.market.sampling) for leak in position.leaks)
        return Figures(best_estimate=position.best_estimate, by_book=position.best_estimate_by_name, checks=checks)
    revaluations = situation.revaluations(runner)
    result = solvency(revaluations, capital_inputs(situation.case))
    position = result.position
    modules = result.gross.modules
    return Figures(
        best_estimate=position.best_estimate,
        by_book=position.best_estimate_by_name,
        checks=tuple(leak_checks(revaluations)),
        assets=Simulated.of(position.assets),
        risk_margin=result.risk_margin,
        own_funds=result.own_funds,
        scr=result.scr,
        solvency_ratio=result.ratio,
        margin_by_line={line.name.lower(): margin for line, margin in margin_by_line(result).items()},
        scr_parts={
            **modules,
            "intangible": Simulated.of(result.gross.intangible),
            "diversification": result.gross.diversification(),
            "operational": result.operational,
            "absorbed_by_provisions": -result.absorbed_by_provisions,
            "absorbed_by_tax": -result.absorbed_by_tax,
        },
    )
