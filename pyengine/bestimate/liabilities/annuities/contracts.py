"""A book of annuities: the contracts, and the expenses of running them."""

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from bestimate.arrays import Flags, Floats, Integers
from bestimate.errors import InputError
from bestimate.mortality.lives import Lives, Mortality

MAX_FREQUENCY = 365


@dataclass(frozen=True, eq=False)
class Annuities:
    """One entry per policy in each array. Times are years; term and guarantee run from the end of the deferral.

    `amount` is the yearly sum of the first year of payment, in `frequency` parts. A reversion pays its share to the
    spouse once the annuitant has died, provided that the annuitant lived to the end of the deferral or it
    `reverts_in_deferral`.
    """

    mortality: Mortality
    annuitants: Lives
    spouses: Lives
    amount: Floats
    count: Floats
    frequency: Integers
    in_advance: Flags
    deferral: Floats
    term: Floats
    guarantee: Floats
    growth: Floats
    indexed: Flags
    """True where `growth` stands for expected inflation."""
    reversion: Floats
    reverts_in_deferral: Flags
    since_anniversary: Floats
    """Years, under 1, for an annuity in payment. Its payments and its rises follow that anniversary."""
    pays_accrued: Flags
    """At death, an annuity in arrears pays the part of the next payment that has accrued."""
    refund: Floats
    """The capital that is not yet paid back. What payments leave of it is refunded at death."""

    @property
    def pays_at_death(self) -> Flags:
        return self.pays_accrued | (self.refund > 0)

    @classmethod
    def of(cls, mortality: Mortality, annuitants: Lives, spouses: Lives | None = None, **terms: Any) -> "Annuities":
        """A book from single values or arrays. What is not given is that of 1 a year for life, in arrears."""
        plain = {"amount": 1.0, "count": 1.0, "frequency": 1, "in_advance": False, "deferral": 0.0, "term": np.inf}
        plain |= {"guarantee": 0.0, "growth": 0.0, "indexed": False, "reversion": 0.0, "reverts_in_deferral": False}
        plain |= {"since_anniversary": 0.0, "pays_accrued": False, "refund": 0.0}
        if unknown := terms.keys() - plain.keys():
            raise TypeError(f"an annuity has no {', '.join(sorted(unknown))}")
        size = annuitants.age.size
        arrays: dict[str, Any] = {
            name: np.full(size, terms.get(name, default), dtype=type(default)) for name, default in plain.items()
        }
        book = cls(mortality, annuitants, spouses or annuitants, **arrays)
        book._check(has_spouses=spouses is not None)
        return book

    def _check(self, has_spouses: bool) -> None:
        faults = {
            f"frequency must be from 1 to {MAX_FREQUENCY}": (self.frequency < 1) | (self.frequency > MAX_FREQUENCY),
            "deferral, term, guarantee and count cannot be negative": ~(
                (self.deferral >= 0) & (self.term >= 0) & (self.guarantee >= 0) & (self.count >= 0)
            ),
            "a reversion needs a spouse": (self.reversion > 0) & (not has_spouses),
        }
        for fault, where in faults.items():
            if where.any():
                raise InputError(fault)
        for role, lives in (("", self.annuitants), ("the spouse: ", self.spouses))[: 1 + has_spouses]:
            for reason in self.mortality.uncovered(lives).values():
                raise InputError(role + reason)

    def __len__(self) -> int:
        return self.amount.size

    def take(self, chosen: Integers | Flags) -> "Annuities":
        columns = {field.name: getattr(self, field.name) for field in fields(self)[3:]}
        people = self.annuitants.take(chosen), self.spouses.take(chosen)
        return Annuities(self.mortality, *people, **{name: column[chosen] for name, column in columns.items()})

    def with_mortality_scaled(self, multiplier: float, chosen: Flags | None = None) -> "Annuities":
        if chosen is None:
            return replace(self, mortality=self.mortality.scaled(multiplier))
        mortality, (annuitants, spouses) = self.mortality.scaled_for(multiplier, chosen, self.annuitants, self.spouses)
        return replace(self, mortality=mortality, annuitants=annuitants, spouses=spouses)

    def times(self, factors: Floats | float) -> "Annuities":
        """With larger or smaller payments, and the same refund."""
        return replace(self, amount=self.amount * factors)

    def off_schedule_after(self, years: float) -> Flags:
        """Those in payment that would then be between two payments."""
        periods = years * self.frequency
        is_off: Flags = (self.deferral == 0) & (np.abs(periods - np.round(periods)) > 1e-6)
        return is_off

    def with_anniversary_in(self, years: float, chosen: Flags) -> "Annuities":
        """The amounts of the chosen ones will by then have grown for just that time."""
        since = -years % 1
        return replace(
            self.times(np.where(chosen, (1 + self.growth) ** -since, 1.0)),
            since_anniversary=np.where(chosen, since, self.since_anniversary),
        )

    def without_death_benefits(self) -> "Annuities":
        if not self.pays_at_death.any():
            return self
        return replace(self, pays_accrued=np.zeros(len(self), dtype=bool), refund=np.zeros(len(self)))


@dataclass(frozen=True)
class Expenses:
    """Money per policy and year, money per payment, and a share of each payment. The first two inflate yearly."""

    per_policy: float = 0.0
    per_payment: float = 0.0
    share_of_payments: float = 0.0
    inflation: float = 0.0

    def as_annuities(self, book: Annuities) -> list[Annuities]:
        return list(self.by_title(book).values())

    def by_title(self, book: Annuities) -> dict[str, Annuities]:
        """Expenses are annuities on the same lives, so one kernel values and simulates both.

        During a deferral they fall at the start of each year. Afterwards they fall with the payments, in full for as
        long as anyone is paid.
        """
        size = len(book)
        streams = {}
        book = book.without_death_benefits()
        inflating = replace(book, growth=np.full(size, self.inflation), indexed=np.full(size, True))
        if self.share_of_payments:
            streams["Costs on payments"] = book.times(self.share_of_payments)
        if self.per_policy or self.per_payment:
            yearly = (self.per_policy + self.per_payment * book.frequency) * (1 + self.inflation) ** book.deferral
            streams["Costs per policy"] = replace(
                inflating, amount=yearly, reversion=(book.reversion > 0).astype(float)
            )
        if self.per_policy and book.deferral.any():
            streams["Costs in the deferral"] = replace(
                yearly_in_advance(inflating, self.per_policy), term=book.deferral
            )
        return streams


NO_EXPENSES = Expenses()


def yearly_in_advance(book: Annuities, amount: float) -> Annuities:
    """The same annuitants, paid at the start of each year that they live, from today."""
    size = len(book)
    nothing = np.zeros(len(book))
    book = replace(book.without_death_benefits(), since_anniversary=nothing)
    timing = replace(book, frequency=np.ones(size, np.int64), in_advance=np.full(size, True), deferral=nothing)
    return replace(timing, amount=nothing + amount, term=nothing + np.inf, guarantee=nothing, reversion=nothing)
