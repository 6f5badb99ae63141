"""What a life shock on one model point alone does to a fund.

Policies share their profits, so a point's own cash flows do not tell: what a leaver forgoes, those who stay may get.
The effect is therefore measured on the whole fund, in trial runs.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from bestimate.assets.holdings import Holdings
from bestimate.books.stresses import PolicyStress
from bestimate.books.values import PolicyEffects
from bestimate.economy.trials import TrialScenarios
from bestimate.fund.life_shocks import with_policies_shocked
from bestimate.fund.model import Fund
from bestimate.fund.sampling import distinct_points, shares_of_their_points
from bestimate.fund.valuation import FundValues, value_fund
from bestimate.simulation.blocks import Runner
from bestimate.simulation.control import controlled
from bestimate.simulation.simulated import ZERO, Simulated

MOST_POINTS_TRIED_ONE_BY_ONE = 32
_ROUNDING = 1e-12
"""Of the fund's assets: a smaller effect is none."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Trials:
    """Runs of changed versions of a fund, on the same assets and scenarios."""

    holdings: Holdings
    scenarios: TrialScenarios
    control_variate: bool
    runner: Runner

    def _run(self, fund: Fund) -> FundValues:
        return value_fund(fund, self.holdings, self.scenarios, self.scenarios.count, self.runner.local)

    def effects(self, fund: Fund, versions: Iterable[Fund]) -> PolicyEffects:
        """What each version adds to the fund's values."""
        sampling = self.scenarios.sampling
        base = self._run(fund)
        provisions = []
        discretionary = []
        for after in map(self._run, versions):
            rise = after.liabilities - base.liabilities
            if self.control_variate:
                rise = controlled(rise, after.leak - base.leak, sampling)
            provisions.append(np.where(np.abs(rise) > _ROUNDING * base.assets, rise, 0.0))
            discretionary.append(after.discretionary - base.discretionary)
        return PolicyEffects(
            provisions=Simulated.mean(np.array(provisions), sampling),
            discretionary=Simulated.mean(np.array(discretionary), sampling),
        )


def has_many_points(fund: Fund) -> bool:
    return bool(distinct_points(fund.points).max() >= MOST_POINTS_TRIED_ONE_BY_ONE)


def one_at_a_time(fund: Fund, shocks: Mapping[str, PolicyStress], trials: Trials) -> dict[str, PolicyEffects]:
    """A run for each shock on each distinct point, whose rows share its effect by their sizes."""
    distinct = distinct_points(fund.points)
    count = int(distinct.max()) + 1
    versions = (
        with_policies_shocked(fund, shock.confined_to(distinct == point))
        for shock in shocks.values()
        for point in range(count)
    )
    found = trials.effects(fund, versions)
    shares = shares_of_their_points(fund.points, distinct)
    effects = {}
    for number, name in enumerate(shocks):
        runs = number * count + distinct
        effects[name] = PolicyEffects(found.provisions[runs] * shares, found.discretionary[runs] * shares)
    return effects


def with_effects_on_annuities(
    fund: Fund, shocks: Mapping[str, PolicyStress], on_points: Mapping[str, PolicyEffects], trials: Trials
) -> dict[str, PolicyEffects]:
    """The effects on the model points, and after them the effect on all the annuities together."""
    assert fund.annuities
    is_last = np.append(np.zeros(fund.points.reserve.size), 1.0)

    def joined(points: Simulated, annuities: Simulated) -> Simulated:
        padded = (points + is_last[:-1]).mapped(lambda rows: np.vstack([rows, 0 * rows[:1]]))
        return padded + annuities * is_last

    effects = {}
    for name, shock in shocks.items():
        first = on_points.get(name, PolicyEffects(ZERO))
        shocked = fund.annuities.after(shock)
        last = (
            PolicyEffects(ZERO)
            if shocked is fund.annuities
            else trials.effects(fund, [replace(fund, annuities=shocked)])
        )
        effects[name] = PolicyEffects(
            joined(first.provisions, last.provisions), joined(first.discretionary, last.discretionary)
        )
    return effects
