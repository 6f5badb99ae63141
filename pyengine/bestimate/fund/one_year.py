"""A euro fund in a nested run."""

from dataclasses import dataclass

from bestimate.arrays import Floats
from bestimate.assets.holdings import Holdings
from bestimate.books.one_year import Continuation, FirstYear, ProjectedModel
from bestimate.economy.scenarios import Block, Scenarios
from bestimate.fund.model import Fund
from bestimate.fund.projection import Projection
from bestimate.fund.projection_kernel import Outputs
from bestimate.fund.state_kernel import FLOWS
from bestimate.fund.valuation import value_fund
from bestimate.simulation.blocks import Runner


def _tax_and_profits(outputs: Outputs) -> Floats:
    paid: Floats = outputs.present_values[FLOWS.index("tax")] + outputs.present_values[FLOWS.index("profit")]
    return paid


@dataclass(frozen=True, eq=False)
class FundOverOneYear(ProjectedModel):
    """A fund is worth what it will pay to the shareholder and in tax, the first year's result included."""

    fund: Fund
    holdings: Holdings
    projection: Projection
    simplifications: tuple[str, ...] = ()

    @property
    def notes(self) -> tuple[str, ...]:
        return self.simplifications

    def _first_year(self, block: Block) -> Outputs:
        return self.projection.run(self.projection.market(block), closing=True)

    def known_part(self, year: FirstYear) -> Floats:
        return _tax_and_profits(self._first_year(year.block))

    def continuation(self, block: Block) -> Continuation:
        states = self._first_year(block).closing

        def later_years(scenario: int, inner: Block) -> Floats:
            resumed = self.projection.resumed(states[:, scenario], 1)
            return _tax_and_profits(resumed.run(resumed.market(inner)))

        return later_years

    def today(self, scenarios: Scenarios, count: int, runner: Runner) -> Floats:
        flows = value_fund(self.fund, self.holdings, scenarios, count, runner).flows
        return flows["tax"] + flows["profit"]
