"""Surplus funds: profits set aside for policyholders that count as own funds (Article 91 of the Directive)."""

from dataclasses import dataclass

import numpy as np

from bestimate.balance_sheet.insurer import Insurer
from bestimate.balance_sheet.position import Position
from bestimate.books.book import Book, LineOfBusiness
from bestimate.books.disclosure import Disclosure
from bestimate.books.one_year import FixedReceipts, OneYearModel
from bestimate.books.stresses import LIFE_STRESSES, MARKET_STRESSES, Stress, UnknownStressError
from bestimate.books.values import NOTHING_AT_DEATH, BookValue, Profile, RunOff
from bestimate.economy.market import Market
from bestimate.economy.scenarios import Scenarios
from bestimate.limits import MAX_YEARS
from bestimate.simulation.blocks import Runner
from bestimate.simulation.simulated import Simulated, larger, smaller


@dataclass(frozen=True, eq=False)
class SurplusFunds(Book):
    """What comes off the with-profits best estimate. No shock moves it."""

    amount: float
    off_discretionary: Simulated
    """The amount, or all the discretionary benefits if they are less."""

    name = "surplus_funds"
    line = LineOfBusiness.WITH_PROFITS
    indices = frozenset()

    @property
    def worth(self) -> BookValue:
        return BookValue(
            best_estimate=Simulated.of(-self.amount),
            discretionary=-self.off_discretionary,
            profile=Profile(run_off=RunOff(), death_strains=NOTHING_AT_DEATH),
        )

    def value(self, market: Market, runner: Runner, *, in_full: bool = False) -> BookValue:
        return self.worth

    def after(self, stress: Stress) -> "SurplusFunds":
        if isinstance(stress, (*MARKET_STRESSES, *LIFE_STRESSES)):
            return self
        raise UnknownStressError(self, stress)

    def disclosure(self, base: BookValue, market: Market, runner: Runner) -> Disclosure:
        """The flows of the funds stay whole."""
        nothing = np.zeros(MAX_YEARS)
        return Disclosure(benefits=nothing, expenses=nothing, value_of_expenses=0.0, value_with_surrender=-self.amount)

    def over_one_year(self, base: BookValue, world: Scenarios) -> OneYearModel:
        return FixedReceipts.cash(self.amount)


def surplus_funds_of(position: Position) -> float:
    return sum(book.amount for book in position.insurer.books if isinstance(book, SurplusFunds))


def with_surplus_funds(position: Position, wanted: bool | float) -> Position:
    """As its last book, in place of any that it had. `wanted` is an amount, or True for what the books work out."""
    if not wanted:
        return position
    entries = [entry for entry in position.entries if not isinstance(entry.book, SurplusFunds)]
    books = tuple(entry.book for entry in entries)
    values = tuple(entry.value for entry in entries)
    discretionary = Position(Insurer(books), position.market, values).discretionary
    amount = sum(entry.profile.surplus_funds for entry in entries) if wanted is True else wanted
    funds = SurplusFunds(amount, smaller(amount, larger(discretionary, 0.0)))
    return Position(Insurer((*books, funds)), position.market, (*values, funds.worth))
