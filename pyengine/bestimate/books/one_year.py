"""How a book goes through the first year of a nested run. All values are assets less liabilities."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from bestimate.arrays import Floats
from bestimate.assets.one_year import at_year_ends
from bestimate.books.flows import DiscountedFlows
from bestimate.books.reinsurance import Recoverable
from bestimate.curves.curve import WHOLE_YEARS, Curve
from bestimate.economy.scenarios import Block, Scenarios
from bestimate.simulation.blocks import Runner

YEAR_ENDS = WHOLE_YEARS.size + 1
"""Today, and the end of each year."""


@dataclass(frozen=True, eq=False)
class FirstYear:
    """A block of real-world scenarios."""

    block: Block
    today: Curve
    prices: Floats
    """Zero-coupon prices at the year end, with whole terms from 1 down and scenarios across."""

    @property
    def discount(self) -> float:
        return float(self.today.discount(1.0))

    def move(self, times: Floats) -> Floats:
        """By time and scenario, the factor by which the year changes today's value of a payment then."""
        forwards = self.today.discount(WHOLE_YEARS + 1) / self.discount
        by_year_end = np.log(np.vstack([np.ones((2, self.prices.shape[1])), self.prices / forwards[:, None]]))
        before = np.floor(times).astype(np.int64)
        share = (times - before)[:, None]
        moves: Floats = np.exp((1 - share) * by_year_end[before] + share * by_year_end[before + 1])
        return moves


class OneYearModel(ABC):
    @abstractmethod
    def known_part(self, year: FirstYear) -> Floats:
        """By scenario, what needs no inner scenario, discounted to today."""

    @property
    def notes(self) -> tuple[str, ...]:
        """What it simplifies."""
        return ()


Continuation = Callable[[int, Block], Floats]
"""From one scenario of the first year, the value along each inner scenario of a block.

It is the value at that year end, not discounted to today. The inner scenarios start there, with each index at 1.
"""


class ProjectedModel(OneYearModel):
    """For a book whose value in one year is a mean over risk-neutral scenarios."""

    @abstractmethod
    def continuation(self, block: Block) -> Continuation: ...

    @abstractmethod
    def today(self, scenarios: Scenarios, count: int, runner: Runner) -> Floats:
        """Its value today by scenario, measured as the continuation measures it."""


@dataclass(frozen=True, eq=False)
class FixedReceipts(OneYearModel):
    by_year: Floats
    """Today's value of what is received today and at each year end, less what is paid."""
    simplification: str = ""

    @classmethod
    def at(cls, times: Floats, present_values: Floats, simplification: str = "") -> "FixedReceipts":
        return cls(at_year_ends(times, present_values)[0], simplification)

    @classmethod
    def paying(cls, flows: DiscountedFlows, simplification: str = "") -> "FixedReceipts":
        owed = flows.present_values_by_month
        if abs(owed.sum() - flows.best_estimate) > 1e-8 * np.abs(flows.by_policy).sum():
            raise ValueError("a book's present values by month must add up to its best estimate")
        return cls.at(np.arange(owed.size) / 12, -owed, simplification)

    @classmethod
    def recovering(cls, recoverable: Recoverable) -> "FixedReceipts":
        """Expected default takes the same share of every ceded flow."""
        owed = cls.paying(recoverable.flows).by_year
        return cls(
            -owed * (recoverable.value / recoverable.flows.best_estimate if recoverable.expected_default else 1.0)
        )

    @classmethod
    def cash(cls, amount: float, simplification: str = "") -> "FixedReceipts":
        return cls(np.pad([amount], (0, YEAR_ENDS - 1)), simplification)

    def known_part(self, year: FirstYear) -> Floats:
        later_amounts = self.by_year[2:] / year.today.discount(WHOLE_YEARS[1:])
        at_year_end = np.einsum("m,ms->s", later_amounts, year.prices[:-1])
        known: Floats = self.by_year[:2].sum() + year.discount * at_year_end
        return known

    @property
    def notes(self) -> tuple[str, ...]:
        return (self.simplification,) if self.simplification else ()
