"""The whole standard formula on a changed insurer or market, quickly."""

from dataclasses import dataclass, replace

from bestimate.assembly.situation import Situation
from bestimate.capital.standard_formula import Solvency, cover
from bestimate.simulation.blocks import Runner
from bestimate.simulation.simulated import Simulated

_MOST_SCENARIOS = 1024


@dataclass(frozen=True, eq=False)
class Outcome:
    own_funds: Simulated
    scr: Simulated

    @classmethod
    def of(cls, solvency: Solvency) -> "Outcome":
        return cls(solvency.own_funds, solvency.scr)

    @property
    def ratio(self) -> Simulated | None:
        return cover(self.own_funds, self.scr)


class SideRuns:
    """Each is run on fewer scenarios, and its difference from `start` on those is added to the main result."""

    def __init__(self, main: Solvency, start: Situation, runner: Runner) -> None:
        self._runner = runner.silent
        self._main = Outcome.of(main)
        self._start = self._run(start)

    def _run(self, situation: Situation) -> Outcome:
        fewer = replace(situation, scenario_count=min(situation.scenario_count, _MOST_SCENARIOS))
        return Outcome.of(fewer.solvency(self._runner))

    def outcome(self, changed: Situation) -> Outcome:
        after = self._run(changed)
        return Outcome(
            own_funds=self._main.own_funds + after.own_funds - self._start.own_funds,
            scr=self._main.scr + after.scr - self._start.scr,
        )
