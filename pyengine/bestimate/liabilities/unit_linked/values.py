"""The best estimate of unit-linked contracts."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from bestimate.arrays import Floats
from bestimate.assets.mixes import Mixes
from bestimate.economy.scenarios import Scenarios
from bestimate.liabilities.unit_linked import unit_linked_kernel
from bestimate.liabilities.unit_linked.unit_linked_kernel import OUTPUTS, PLAIN, Contracts, UnitPaths
from bestimate.simulation.blocks import ALL_CORES, Runner
from bestimate.simulation.compiled import LANES
from bestimate.simulation.simulated import Simulated, group_sums
from bestimate.simulation.sobol_kernel import REPLICATES

_BLOCK = 8 * LANES


@dataclass(frozen=True, eq=False)
class UnitLinkedValues:
    """Present values by scenario."""

    assets: float
    """The value of the units today."""
    outputs: dict[str, Floats]
    strains: Simulated
    """By contract, its best estimate less its units: floors and expenses, less fees."""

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


def _paths(contracts: Contracts, mixes: Mixes | None, scenarios: Scenarios, first: int) -> UnitPaths:
    block = scenarios.block(first)
    steps_per_year = round(1 / scenarios.times[1])

    def at_year_ends(values: Floats) -> Floats:
        return np.ascontiguousarray(values[::steps_per_year])

    deflator = at_year_ends(block.deflator)
    years = int(contracts.term.max())
    longest_bond = contracts.term.max(initial=0, where=contracts.content == PLAIN)
    return UnitPaths(
        deflator=deflator,
        equity=at_year_ends(block.equity),
        bond_prices=at_year_ends(block.zero_coupons(np.arange(longest_bond + 1.0))),
        price_index=at_year_ends(block.price_index),
        fund_prices=mixes.prices(block, years, steps_per_year) if mixes else np.zeros((1, *deflator.shape)),
    )


def yearly_values(contracts: Contracts, mixes: Mixes | None, scenarios: Scenarios, count: int) -> tuple[Floats, Floats]:
    """Of them all: the mean deflated amounts by year and row of TRACED, and each year's mean deflator."""
    term = int(contracts.term.max())
    sums = np.zeros((term, len(unit_linked_kernel.TRACED)))
    deflators = np.zeros(term)
    for first in range(0, count, LANES):
        paths = _paths(contracts, mixes, scenarios, first)
        sums += unit_linked_kernel.traced_values(contracts, paths)[:, :, : count - first].sum(axis=2)
        deflators += paths.deflator[1 : term + 1, : count - first].sum(axis=1)
    return sums / count, deflators / count


def _value_block(
    contracts: Contracts, mixes: Mixes | None, scenarios: Scenarios, start: int, stop: int
) -> tuple[Floats, Floats]:
    """The book's flows in each of these scenarios, and each contract's strain summed over each group of them."""
    flows = []
    strain_sums = np.zeros((contracts.value.size, REPLICATES))
    for first in range(start, stop, LANES):
        paths = _paths(contracts, mixes, scenarios, first)
        totals, strains = unit_linked_kernel.present_values(contracts, paths)
        flows.append(totals[:, : stop - first])
        strain_sums += group_sums(strains[:, : stop - first], scenarios.sampling)
    return np.hstack(flows), strain_sums


def value_unit_linked(
    contracts: Contracts, scenarios: Scenarios, count: int, runner: Runner = ALL_CORES, mixes: Mixes | None = None
) -> UnitLinkedValues:
    """A contract is worth its units, plus its floors and expenses less its fees on the first `count` scenarios."""
    value_block = partial(_value_block, contracts, mixes, scenarios)
    flows = []
    strain_sums = np.zeros((contracts.value.size, REPLICATES))
    for block_flows, block_strains in runner.map("Projecting unit-linked contracts", value_block, count, _BLOCK):
        flows.append(block_flows)
        strain_sums += block_strains
    units = contracts.value * contracts.policies
    return UnitLinkedValues(
        assets=float(units.sum()),
        outputs=dict(zip(OUTPUTS, np.hstack(flows), strict=True)),
        strains=Simulated.from_groups(strain_sums, count, scenarios.sampling),
    )


def plain_contract(term: int, equity_share: float, lapse: float, stressed_lapse: float, threshold: float) -> Contracts:
    """1 invested, with no fee, floor or death: it is worth 1 whatever the lapses."""
    one = np.ones(1)
    every_year = np.ones((1, term))
    return Contracts(
        value=one,
        policies=one,
        term=np.array([term]),
        equity_share=equity_share * one,
        fee=0 * one,
        deaths=0 * every_year,
        lapses=lapse * every_year,
        stressed_lapses=stressed_lapse * every_year,
        threshold=threshold * one,
        death_floor=0 * one,
        term_floor=0 * one,
        expenses=0 * every_year,
        commission=0 * one,
        content=np.array([PLAIN]),
        premium=0 * one,
        loading=0 * one,
    )
