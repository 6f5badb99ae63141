"""With-profits annuities: their expected payments, and the reserves that the accounts will hold for them."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.books.pooled_annuities import PooledAnnuities, YearlyFlows
from bestimate.books.stresses import Stress
from bestimate.liabilities.annuities.book import AnnuityBook
from bestimate.liabilities.annuities.contracts import Annuities
from bestimate.liabilities.annuities.values import kernel_policies
from bestimate.liabilities.annuities.year_ends_kernel import add_sizes_at_year_ends
from bestimate.limits import MAX_YEARS
from bestimate.mortality.table import AGES

_DATES = np.arange(MAX_YEARS + 2.0)
_POLICIES_AT_ONCE = 2048


class _Survival(NamedTuple):
    """Policies down, and year ends across."""

    annuitants: Floats
    spouses: Floats
    vested: Floats
    """One column: the annuitant lives to the end of the deferral."""

    @classmethod
    def of(cls, book: Annuities) -> "_Survival":
        mortality = book.mortality
        annuitants = mortality.survival(book.annuitants, _DATES)
        spouses = mortality.survival(book.spouses, _DATES) if book.reversion.any() else annuitants
        return cls(annuitants, spouses, mortality.survival(book.annuitants, book.deferral[:, None]))


def _sizes(book: Annuities) -> tuple[Floats, Floats]:
    """Of the payments for life, and of the guaranteed ones. Which table ends first is left to the probabilities."""
    for_life, guaranteed = np.zeros((2, len(book), _DATES.size))
    add_sizes_at_year_ends(kernel_policies(book), np.full(len(book.mortality.survivors), AGES), for_life, guaranteed)
    return for_life, guaranteed


def _expected(book: Annuities, sizes: tuple[Floats, Floats], alive: _Survival) -> Floats:
    for_life, guaranteed = sizes
    to_annuitant = for_life * alive.annuitants + guaranteed * alive.vested
    reverting = (for_life + guaranteed) * np.where(book.reverts_in_deferral[:, None], 1.0, alive.vested)
    payments: Floats = to_annuitant + book.reversion[:, None] * alive.spouses * (reverting - to_annuitant)
    return payments


def _reserves(
    book: Annuities, sizes: tuple[Floats, Floats], alive: _Survival, basis: _Survival, rates: Floats
) -> Floats:
    """At each year end. People die as expected until then, and by the reserve's `basis` from then on."""
    for_life, guaranteed = sizes
    discounts = (1 + rates[:, None]) ** -_DATES

    def to_come(amounts: Floats) -> Floats:
        later = np.zeros(amounts.shape)
        later[:, :-1] = (amounts * discounts)[:, :0:-1].cumsum(axis=1)[:, ::-1]
        value: Floats = later / discounts
        return value

    def over_basis(expected: Floats, on_basis: Floats) -> Floats:
        ratios: Floats = np.divide(expected, on_basis, out=np.zeros(expected.shape), where=on_basis > 0)
        return ratios

    annuitants = over_basis(alive.annuitants, basis.annuitants)
    vested = np.where(book.deferral[:, None] > _DATES, annuitants * basis.vested, alive.vested)

    def of_annuitant(shares: Floats | float) -> Floats:
        value: Floats = annuitants * to_come(for_life * basis.annuitants * shares) + vested * to_come(
            guaranteed * shares
        )
        return value

    if not book.reversion.any():
        return of_annuitant(1.0)
    reverting = np.where(book.reverts_in_deferral[:, None], 1.0, vested) * to_come(
        (for_life + guaranteed) * basis.spouses
    )
    of_spouse = over_basis(alive.spouses, basis.spouses) * (reverting - of_annuitant(basis.spouses))
    reserves: Floats = of_annuitant(1.0) + book.reversion[:, None] * of_spouse
    return reserves


@dataclass(frozen=True, eq=False, kw_only=True)
class WithProfitsAnnuities(PooledAnnuities):
    plain: AnnuityBook
    """The same policies, with no bonus."""
    reserved: Annuities
    """The same again, on the tables of the statutory reserve."""
    horizon: int
    before_shocks: "WithProfitsAnnuities | None" = None

    def by_policy(self, rows: Integers) -> YearlyFlows:
        book = self.plain.contracts.take(rows)
        alive = _Survival.of(book)
        sizes = _sizes(book)
        payments = _expected(book, sizes, alive)
        reserves = _reserves(book, sizes, alive, _Survival.of(self.reserved.take(rows)), self.terms[self.pool[rows], 0])
        costs = np.zeros(payments.shape)
        for stream in replace(self.plain.expenses, share_of_payments=0.0).as_annuities(book):
            vested = book.mortality.survival(stream.annuitants, stream.deferral[:, None])
            costs += _expected(stream, _sizes(stream), alive._replace(vested=vested))
        return YearlyFlows(*(amounts[:, : self.horizon + 1] for amounts in (payments, reserves, costs)))

    @cached_property
    def by_pool(self) -> YearlyFlows:
        totals = YearlyFlows(*np.zeros((len(YearlyFlows._fields), len(self.terms), self.horizon + 1)))
        for start in range(0, self.pool.size, _POLICIES_AT_ONCE):
            rows = np.arange(start, min(start + _POLICIES_AT_ONCE, self.pool.size))
            for total, amounts in zip(totals, self.by_policy(rows), strict=True):
                np.add.at(total, self.pool[rows], amounts)
        return totals

    @property
    def opening(self) -> YearlyFlows:
        return (self.before_shocks or self).by_pool

    @property
    def cost_share(self) -> float:
        return self.plain.expenses.share_of_payments

    def after(self, stress: Stress) -> "WithProfitsAnnuities":
        plain = self.plain.after(stress)
        return self if plain is self.plain else replace(self, plain=plain, before_shocks=self.before_shocks or self)

    @property
    def warnings(self) -> tuple[str, ...]:
        book = self.plain.contracts
        warnings = []
        if (book.frequency > 1).any() or book.since_anniversary.any() or (book.deferral % 1).any():
            warnings.append(
                "its accounts are yearly, so each annuity payment is shared between the two nearest year ends. That "
                "usually raises their value by under 0.1%. To see by how much, value them once without the fund column."
            )
        if book.indexed.any():
            warnings.append(
                "its annuities that follow inflation grow at the expected rate in every scenario, so they bear no "
                "inflation risk. Bonuses come on top of that growth."
            )
        return tuple(warnings)
