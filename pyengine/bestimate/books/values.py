"""What a valued book reports. It is all that the balance sheet, the standard formula and the summary ask."""

from dataclasses import dataclass, field

import numpy as np

from bestimate.arrays import Floats
from bestimate.books.flows import DiscountedFlows
from bestimate.books.reinsurance import Recoverable
from bestimate.limits import MAX_YEARS
from bestimate.simulation.checks import Check, agreement
from bestimate.simulation.sampling import Sampling
from bestimate.simulation.simulated import ZERO, Amount, Simulated

NOTHING_AT_DEATH = Simulated.of(np.zeros(0))


def _nothing() -> Floats:
    return np.zeros(MAX_YEARS)


@dataclass(frozen=True, eq=False, kw_only=True)
class RunOff:
    """What is left at 0, 1, 2, ... years, valued today. Each of the book's life charges runs off with one."""

    annuities: Amount = field(default_factory=_nothing)
    """Benefits that are paid on survival, which bear longevity and revision risk."""
    in_force: Amount = field(default_factory=_nothing)
    """The size of the contracts that bear mortality, catastrophe and lapse risk, such as their sums assured."""
    expenses: Amount = field(default_factory=_nothing)
    other: Amount = field(default_factory=_nothing)
    """Provisions that bear no life risk."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Profile:
    """What is asked of the book as it stands, and not under each shock."""

    run_off: RunOff
    death_strains: Simulated
    """By contract, what a death today would pay, less the best estimate; or NOTHING_AT_DEATH."""
    book_assets: float = 0.0
    """Its assets in the statutory accounts."""
    statutory_reserve: float = 0.0
    other_provisions: float = 0.0
    """The rest of what those accounts owe to policyholders."""
    surplus_funds: float = 0.0
    """The value of the part of those that may count as own funds."""
    premiums: float = 0.0
    """A year's regular premiums."""
    expenses: float = 0.0
    """A year's expenses and commissions. Operational risk asks for those of unit-linked business."""
    has_costs_per_policy: bool = False
    """Whether policies that can lapse bear such costs, of which a mass lapse may leave a fixed share."""


@dataclass(frozen=True, eq=False)
class PolicyEffects:
    """By policy, what a shock adds to the book's values if it hits that policy alone."""

    provisions: Simulated
    discretionary: Simulated = ZERO


@dataclass(frozen=True, eq=False)
class Leak:
    """The opening assets less all that is paid out of them, by scenario. Its mean is zero in a sound model."""

    key: str
    title: str
    by_scenario: Floats
    assets: float

    def check(self, sampling: Sampling) -> Check:
        paid_out = sampling.estimate(self.assets - self.by_scenario)
        return agreement(f"leak_of_{self.key}", f"Leak of {self.title}", paid_out, self.assets)


@dataclass(frozen=True, eq=False, kw_only=True)
class BookValue:
    assets: float = 0.0
    best_estimate: Simulated = ZERO
    discretionary: Simulated = ZERO
    """The future discretionary benefits within the best estimate."""
    by_policy: Simulated | None = None
    flows: DiscountedFlows | None = None
    """If they do not depend on markets."""
    recoverables: tuple[Recoverable, ...] = ()
    """One for each of its treaties."""
    leak: Leak | None = None
    """If the book projects its assets."""
    profile: Profile | None = None
    """Needed when the book is valued in full."""

    @property
    def recoverable(self) -> float:
        return sum(recoverable.value for recoverable in self.recoverables)
