"""The best estimate of unit-linked contracts."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from bestimate.arrays import Floats
from bestimate.economy.scenarios import Scenarios
from bestimate.liabilities.unit_linked import unit_linked_kernel
from bestimate.liabilities.unit_linked.unit_linked_kernel import OUTPUTS, Contracts
from bestimate.simulation.blocks import ALL_CORES, Runner
from bestimate.simulation.compiled import LANES

_BLOCK = 8 * LANES


@dataclass(frozen=True, eq=False)
class UnitLinkedValues:
    """Present values by scenario."""

    assets: float
    outputs: dict[str, Floats]
    by_contract: Floats

    @property
    def paid(self) -> Floats:
        """All that the insurer pays, as simulated."""
        return self.outputs["units"] + self.outputs["floors"] + self.outputs["expenses"]

    @property
    def leak(self) -> Floats:
        """The units end as benefits or as fees, so this has a mean of zero."""
        return self.assets - self.outputs["units"] - self.outputs["fees"]

    @property
    def best_estimate(self) -> Floats:
        """The units are known exactly, so only floors, expenses and fees carry a sampling error."""
        return self.paid + self.leak


def _blocks(contracts: Contracts, scenarios: Scenarios, start: int, stop: int) -> tuple[Floats, Floats]:
    terms, yearly = np.arange(contracts.term.max() + 1.0), slice(None, None, round(1 / scenarios.times[1]))
    outputs, strains = [], np.zeros(contracts.value.size)
    for first in range(start, stop, LANES):
        block = scenarios.block(first)
        market = (block.deflator, block.equity, block.zero_coupons(terms), block.price_index)
        totals, own = unit_linked_kernel.present_values(
            contracts, *(np.ascontiguousarray(values[yearly]) for values in market)
        )
        outputs.append(totals[:, : stop - first])
        strains += own[:, : stop - first].sum(axis=1)
    return np.hstack(outputs), strains


def value_unit_linked(
    contracts: Contracts, scenarios: Scenarios, count: int, runner: Runner = ALL_CORES
) -> UnitLinkedValues:
    outputs, strains = [], np.zeros(contracts.value.size)
    for totals, own in runner.map(
        "Projecting unit-linked contracts", partial(_blocks, contracts, scenarios), count, _BLOCK
    ):
        outputs.append(totals)
        strains += own
    units = contracts.value * contracts.policies
    return UnitLinkedValues(
        float(units.sum()), dict(zip(OUTPUTS, np.hstack(outputs), strict=True)), units + strains / count
    )


def plain_contract(term: int, equity_share: float, lapse: float, stressed_lapse: float, threshold: float) -> Contracts:
    """1 invested, with no fee, floor or death: it is worth 1 whatever the lapses."""
    one, yearly = np.ones(1), np.ones((1, term))
    lapses = (lapse * yearly, stressed_lapse * yearly, threshold * one)
    return Contracts(
        one, one, np.array([term]), equity_share * one, 0 * one, 0 * yearly, *lapses, 0 * one, 0 * one, 0 * yearly
    )
