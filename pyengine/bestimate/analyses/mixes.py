"""Asset mixes compared: their profits under the case's assumptions and under others, and the best within limits."""

from dataclasses import replace

import numpy as np

from bestimate.analyses.side_runs import Outcome
from bestimate.assembly.economy import CaseEconomy
from bestimate.assembly.real_world import real_world
from bestimate.curves.adjustments import shifted
from bestimate.curves.quotes import BASIS_POINT
from bestimate.economy.scenarios import Scenarios
from bestimate.fund.book import FundBook
from bestimate.fund.frontier import Frontier, frontier
from bestimate.fund.mixes import with_gains_endowed, with_half_the_bonus
from bestimate.inputs.settings.studies import AllocationSettings
from bestimate.rules.figures import Rules
from bestimate.simulation.blocks import Runner

_RATE_TARGETS = (0.042, 0.02)


def profits_of(mixes: list[FundBook], scenarios: Scenarios, economy: CaseEconomy, runner: Runner) -> Frontier:
    settings = economy.case.settings
    risky_curve = shifted(economy.curves.basic, settings.allocation.profit_premium / BASIS_POINT)
    return frontier(
        mixes,
        scenarios,
        runner,
        count=settings.simulation.scenarios,
        discounts=risky_curve.discount(scenarios.times),
        level=settings.allocation.shortfall_level,
    )


def comparisons(
    mixes: list[FundBook], main: Frontier, scenarios: Scenarios, economy: CaseEconomy, runner: Runner
) -> dict[str, Frontier]:
    model = economy.case.settings.real_world
    found = {}
    for target in _RATE_TARGETS:
        name = f"Rate target {target:.1%}"
        if model.rate_model == "black-karasinski" and model.rate_target == target:
            found[name] = main
        else:
            steered = replace(
                economy, case=economy.case.with_settings(rate_model="black-karasinski", rate_target=target)
            )
            found[name] = profits_of(mixes, real_world(steered, scenarios.times.size - 1), economy, runner)
    for name, change in (("Gains endowed", with_gains_endowed), ("Half the bonus", with_half_the_bonus)):
        found[name] = profits_of([change(mix) for mix in mixes], scenarios, economy, runner)
    return found


def best_mix(
    mixes: list[FundBook], profits: Frontier, outcomes: list[Outcome], plan: AllocationSettings, rules: Rules
) -> tuple[int | None, list[str]]:
    """The one with the highest mean profits among those that meet every limit, and any note on that choice."""
    largest_shortfall = np.inf if plan.max_shortfall is None else plan.max_shortfall
    meets = {
        "max_shortfall": [figures["shortfall"] <= largest_shortfall for figures in profits.figures],
        "min_solvency_ratio": [
            outcome.own_funds.value >= plan.min_solvency_ratio * outcome.scr.value for outcome in outcomes
        ],
    }
    for kind, limit in rules["holding_limits"].rows:
        meets[f"the limit on {kind}"] = [getattr(mix.fund.rules, f"{kind}_share") <= limit + 1e-12 for mix in mixes]
    allowed = np.flatnonzero(np.all(list(meets.values()), axis=0)).tolist()
    if not allowed:
        causes = (
            f"{name} rules out {len(met) - sum(met)} of {len(met)}" for name, met in meets.items() if not all(met)
        )
        return None, [f"warning: no mix meets the limits: {'; '.join(causes)}."]
    best = max(allowed, key=lambda mix: profits.figures[mix]["mean"])
    if 0 < best == len(mixes) - 1:
        return best, ["The best mix is the last one tried, so more equity may do better still."]
    return best, []
