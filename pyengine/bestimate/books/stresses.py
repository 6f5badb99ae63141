"""What can happen to a book, as data. `capital` gives each shock its size; a book says what it does to itself."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import ClassVar, Self

import numpy as np

from bestimate.arrays import Flags, Floats
from bestimate.curves.curve import Curve


@dataclass(frozen=True, eq=False)
class Stress:
    """An instantaneous change."""


@dataclass(frozen=True, eq=False)
class RateMove(Stress):
    """The market's basic curve moves, or those of foreign currencies, and assets follow at their own spreads."""

    before: Curve
    after: Curve
    foreign: Mapping[str, Curve] = field(default_factory=dict)
    """The new curves of those that move."""
    shock: str = field(default="", kw_only=True)
    """Its name, if it is a shock of the standard formula."""
    currency: str = field(default="", kw_only=True)
    """That of the shock. Its lines of the kind `other` lose as stated, whether or not it has a curve."""

    @property
    def moves_home(self) -> bool:
        return self.after is not self.before


@dataclass(frozen=True, eq=False)
class Repricing(Stress):
    """The basic curves are set, or built by another method. Market values stay as they are, and spreads adjust."""

    basic: Curve
    foreign: Mapping[str, Curve] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class SpreadWidening(Stress):
    """Every credit spread widens."""

    widening: float


@dataclass(frozen=True, eq=False)
class AssetFall(Stress):
    by_line: Floats
    """At each line's number, the share of its value that it loses, unless the stress says otherwise."""
    shock: str = field(default="", kw_only=True)
    """Its name in the standard formula, where short cover counts pro rata or the user states a value."""


@dataclass(frozen=True, eq=False)
class IndexFall(AssetFall):
    index: ClassVar[str]
    of_index: float
    """The fall of what is not held line by line. The scenarios' index still starts at 1, so a book applies this."""


class EquityFall(IndexFall):
    """For a derivative, the fall is that of the shares under it."""

    index = "equity"


class PropertyFall(IndexFall):
    index = "property"


class SpreadFall(AssetFall):
    pass


class CreditSwapMove(AssetFall):
    """The fall is that of the spread under a credit default swap, in points."""


class ConcentrationFall(AssetFall):
    pass


class CurrencyFall(AssetFall):
    """The fall is that of the line's exchange rate."""


class DefaultLoss(AssetFall):
    """The fall is an amount."""


MARKET_STRESSES = (
    RateMove,
    Repricing,
    SpreadWidening,
    EquityFall,
    PropertyFall,
    SpreadFall,
    CreditSwapMove,
    ConcentrationFall,
    CurrencyFall,
    DefaultLoss,
)
"""Those that leave alone a book with no assets, and no benefit that follows an asset.

Books accept this list and LIFE_STRESSES whole. So a new stress stays out of both, and each book has to name it.
"""


@dataclass(frozen=True, eq=False)
class ExpenseRise(Stress):
    factor: float
    extra_inflation: float


@dataclass(frozen=True, eq=False)
class Revision(Stress):
    rise: float
    """Of the annuities that may be revised."""


class Disability(Stress):
    """Article 139. Only another system's cash flows have such cover, and that system gives the shock its size."""


@dataclass(frozen=True, eq=False)
class PolicyStress(Stress):
    """A life shock that can be confined to some of a book's policies."""

    policies: Flags | None = field(default=None, kw_only=True)
    """None stands for all of them."""

    def confined_to(self, policies: Flags) -> Self:
        return replace(self, policies=policies)

    def select(self, shocked: Floats, base: Floats) -> Floats:
        """The shocked rows of the policies that it applies to, and the base rows of the others."""
        if self.policies is None:
            return shocked
        return np.where(self.policies.reshape(-1, *[1] * (base.ndim - 1)), shocked, base)


@dataclass(frozen=True, eq=False)
class DeathRateChange(PolicyStress):
    factor: float = 1.0
    first_year_rise: float = 0.0

    def applied_to(self, rates: Floats) -> Floats:
        """Policies run down and years across. A certain death, at the end of a table, stays certain."""
        shocked = self.factor * rates
        shocked[:, 0] += self.first_year_rise
        return self.select(np.where(rates < 1, np.minimum(shocked, 1.0), 1.0), rates)


class MortalityRise(DeathRateChange):
    pass


class MortalityFall(DeathRateChange):
    pass


class Catastrophe(DeathRateChange):
    pass


@dataclass(frozen=True, eq=False)
class LapseRateChange(PolicyStress):
    factor: float
    largest_fall: float = 1.0

    def applied_to(self, rates: Floats) -> Floats:
        """Policies run down. No rate rises above 100%, or falls by more than `largest_fall`."""
        return self.select(np.clip(self.factor * rates, rates - self.largest_fall, 1.0), rates)


@dataclass(frozen=True, eq=False)
class Discontinuance(PolicyStress):
    share: float
    share_of_group_pensions: float

    def leaving(self, policies: int, group_pensions: bool = False) -> Floats:
        """The share of each of so many policies that discontinues at once."""
        share = self.share_of_group_pensions if group_pensions else self.share
        return self.select(np.full(policies, share), np.zeros(policies))


class MassPaidUp(Discontinuance):
    """Policies stop paying premiums, and stay in force."""


@dataclass(frozen=True, eq=False)
class MassLapse(Discontinuance):
    """Policies are surrendered."""

    fixed_expense_share: float = 0.0
    """The share of the leavers' costs per policy that does not go with them."""

    def expense_factors(self, leaving: Floats) -> Floats:
        """On the cost of each policy that stays, which takes on its part of the leavers' fixed costs."""
        return 1 + self.fixed_expense_share * leaving / np.maximum(1 - leaving, 1e-12)


LIFE_STRESSES = (
    ExpenseRise,
    Revision,
    Disability,
    MortalityRise,
    MortalityFall,
    Catastrophe,
    LapseRateChange,
    MassLapse,
    MassPaidUp,
)


class UnknownStressError(NotImplementedError):
    """A stress that a book does not know must never pass for a charge of zero."""

    def __init__(self, book: object, stress: Stress) -> None:
        super().__init__(f"{type(book).__name__} does not say what {type(stress).__name__} does to it")
