"""The assets that a book of annuities needs, along real-world scenarios and simulated lifetimes."""

from dataclasses import dataclass, replace

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.curves.curve import Curve
from bestimate.economy.scenarios import Block, Scenarios
from bestimate.liabilities.annuities.contracts import Annuities, Expenses
from bestimate.liabilities.annuities.distribution import simulated_stream
from bestimate.liabilities.annuities.lifetimes_kernel import Population
from bestimate.liabilities.annuities.ruin_kernel import assets_needed, yearly_values
from bestimate.liabilities.annuities.schedule_kernel import Policies
from bestimate.liabilities.annuities.values import value_annuities
from bestimate.simulation.blocks import Runner

_MOST_KEPT = 20_480


def years_of_payments(book: Annuities, expenses: Expenses, runner: Runner) -> int:
    return (
        int(np.flatnonzero(value_annuities(book, Curve.flat(0.0), expenses, runner).present_values).max(initial=0)) + 1
    )


@dataclass(frozen=True, eq=False)
class RuinModel:
    """Each stream is a part of the book, or of its expenses, that is all indexed or all fixed."""

    streams: list[tuple[bool, Policies, Integers, Population]]
    reserves: Floats
    """Expected at each date, at the technical rate: of the fixed annuities, and of the indexed ones."""
    scenarios: Scenarios
    inflation: float
    bond_term: int
    bond_shares: Floats
    """The last is the case's own mix, whose discounted payments are kept."""
    holds_indexed_bonds: bool

    @classmethod
    def of(
        cls,
        book: Annuities,
        expenses: Expenses,
        *,
        technical_rate: float,
        scenarios: Scenarios,
        inflation: float,
        bond_term: int,
        bond_shares: Floats,
        holds_indexed_bonds: bool,
    ) -> "RuinModel":
        book = replace(book, mortality=book.mortality.without_laws())
        streams = []
        years = scenarios.times.size - 1
        for stream in (book, *expenses.as_annuities(book)):
            policies, order, people = simulated_stream(stream)
            parts = ((indexed, order[stream.indexed[order] == indexed]) for indexed in (False, True))
            streams += [(indexed, policies, positions, people) for indexed, positions in parts if positions.size]
        reserves = np.zeros((2, years + 1))
        for indexed in np.unique(book.indexed):
            values = value_annuities(book.take(book.indexed == indexed), Curve.flat(technical_rate)).present_values[
                :years
            ]
            reserves[int(indexed), :-1] = values[::-1].cumsum()[::-1] * (1 + technical_rate) ** np.arange(years)
        return cls(streams, reserves, scenarios, inflation, bond_term, bond_shares, holds_indexed_bonds)

    def growths(self, block: Block) -> tuple[Floats, Floats, Floats]:
        """Each year's, of fixed bonds, of indexed bonds, and of equity."""
        terms = np.array([self.bond_term, self.bond_term - 1.0])
        fixed = block.zero_coupons(terms)
        indexed = fixed * block.index_forwards(terms) * block.price_index[:, None]
        return fixed[1:, 1] / fixed[:-1, 0], indexed[1:, 1] / indexed[:-1, 0], block.equity[1:] / block.equity[:-1]

    def block(self, start: int, stop: int) -> tuple[Floats, Floats]:
        """The assets needed, by kind of bonds, kind of ruin, mix and scenario; and the chosen mix's discounted
        payments.
        """
        block = self.scenarios.block(start)
        curve = self.scenarios.curve
        times = self.scenarios.times[1:, None]
        surprise = block.price_index[1:] / (1 + self.inflation) ** times
        paid = np.zeros_like(block.deflator[1:])
        for indexed, policies, order, people in self.streams:
            values = yearly_values(
                policies, order, people, curve.segments, self.scenarios.sampling.seed, start, len(times)
            )
            paid += values * surprise if indexed else values
        paid /= curve.discount(times[:, 0])[:, None]
        reserves = self.reserves[0, 1:, None] + self.reserves[1, 1:, None] * surprise
        (*bonds, equity) = self.growths(block)
        needed = np.array(
            [assets_needed(self.bond_shares, bond_growth, equity, paid, reserves) for bond_growth in bonds]
        )
        share = self.bond_shares[-1]
        kept = (stop - start) * (start < _MOST_KEPT)
        discounted = paid[:, :kept] / (share * bonds[int(self.holds_indexed_bonds)] + (1 - share) * equity)[
            :, :kept
        ].cumprod(axis=0)
        return needed[..., : stop - start], discounted
