"""What describes a book of annuities besides its best estimate."""

from dataclasses import dataclass, replace

import numpy as np

from bestimate.arrays import Floats
from bestimate.books.flows import DiscountedFlows
from bestimate.curves.curve import Curve
from bestimate.liabilities.annuities.contracts import Annuities, yearly_in_advance
from bestimate.liabilities.annuities.values import value_annuities
from bestimate.simulation.blocks import ALL_CORES, Runner

_UNDISCOUNTED = Curve.flat(0.0)
HORIZONS = (20, 30, 40, 50, 60)


@dataclass(frozen=True, eq=False)
class Headcount:
    """Expected numbers at the start of each year, whatever the terms of the contracts."""

    annuitants: Floats
    surviving_spouses: Floats

    @property
    def life_expectancy(self) -> float:
        """The annuitants' mean, by the trapezium rule."""
        return float(self.annuitants.sum() / self.annuitants[0]) - 0.5 if self.annuitants[0] else 0.0


def headcount(book: Annuities, runner: Runner = ALL_CORES) -> Headcount:
    """A head is an annuity of 1 at the start of each year."""
    alive = replace(yearly_in_advance(book, 1.0), growth=np.zeros(len(book)))
    either = replace(alive, reversion=(book.reversion > 0).astype(float))
    annuitants, both = (
        value_annuities(contracts, _UNDISCOUNTED, runner=runner).benefits for contracts in (alive, either)
    )
    return Headcount(annuitants, np.maximum(both - annuitants, 0.0))


def solvency_1_reserve(book: Annuities, technical_rate: float, runner: Runner = ALL_CORES) -> float:
    """The benefits alone, at the technical rate."""
    return value_annuities(book, Curve.flat(technical_rate), runner=runner).best_estimate


def value_beyond(values: DiscountedFlows, horizon: int) -> float:
    """What a projection that stopped after so many years would leave out."""
    return float(values.present_values[horizon:].sum())
