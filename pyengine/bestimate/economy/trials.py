"""The scenarios on which books try a shock policy by policy."""

from dataclasses import dataclass, field

from bestimate.arrays import Floats
from bestimate.curves.curve import Curve
from bestimate.economy.market import Market
from bestimate.economy.scenario_options import OptionModel
from bestimate.economy.scenarios import Block, Scenarios
from bestimate.simulation.compiled import LANES
from bestimate.simulation.sampling import Sampling

_FEWEST = 1024
_MOST = 16_384


@dataclass(frozen=True, eq=False)
class TrialScenarios:
    """The first fifth of a market's scenarios, within limits. Each block is drawn once, and kept for every trial."""

    source: Scenarios
    count: int
    _blocks: dict[tuple[int, int], Block] = field(default_factory=dict)

    @classmethod
    def of(cls, market: Market) -> "TrialScenarios":
        fifth = market.scenario_count // 5 // LANES * LANES
        return cls(market.scenarios, min(max(fifth, _FEWEST), _MOST, market.scenario_count))

    @property
    def curve(self) -> Curve:
        return self.source.curve

    @property
    def times(self) -> Floats:
        return self.source.times

    @property
    def sampling(self) -> Sampling:
        return self.source.sampling

    @property
    def inflation_volatility(self) -> float:
        return self.source.inflation_volatility

    @property
    def options(self) -> OptionModel:
        return self.source.options

    def block(self, first_scenario: int, width: int = LANES) -> Block:
        if (first_scenario, width) not in self._blocks:
            self._blocks[first_scenario, width] = self.source.block(first_scenario, width)
        return self._blocks[first_scenario, width]
