"""The value of all that an insurer holds and owes, on one market."""

from dataclasses import dataclass
from typing import NamedTuple

from bestimate.balance_sheet.insurer import Insurer
from bestimate.books.book import Book, LineOfBusiness
from bestimate.books.flows import DiscountedFlows, joined
from bestimate.books.reinsurance import Recoverable
from bestimate.books.values import BookValue, Leak, Profile
from bestimate.economy.market import Market
from bestimate.simulation.blocks import Runner
from bestimate.simulation.simulated import ZERO, Simulated, total


class Entry(NamedTuple):
    book: Book
    value: BookValue

    @property
    def profile(self) -> Profile:
        if self.value.profile is None:
            raise NotImplementedError(f"{type(self.book).__name__} gave no profile; a book valued in full needs one")
        return self.value.profile


@dataclass(frozen=True, eq=False)
class Position:
    insurer: Insurer
    market: Market
    values: tuple[BookValue, ...]

    def __post_init__(self) -> None:
        for book, value in self.entries:
            if book.line is None and value.best_estimate.value:
                raise ValueError(f"{type(book).__name__} has a best estimate, so it needs a line of business")
            if book.line is not LineOfBusiness.WITH_PROFITS and value.discretionary.value:
                raise ValueError(f"{type(book).__name__} has discretionary benefits, so its line is WITH_PROFITS")
            if book.line is not LineOfBusiness.UNIT_LINKED and value.assets and not book.holdings.ids.size:
                raise ValueError(f"{type(book).__name__} has assets that are not units, so it needs their holdings")

    @classmethod
    def of(cls, insurer: Insurer, market: Market, runner: Runner, *, in_full: bool = True) -> "Position":
        return cls(insurer, market, tuple(book.value(market, runner, in_full=in_full) for book in insurer.books))

    def revalued(self, insurer: Insurer, market: Market, runner: Runner) -> "Position":
        """Of the same insurer after a stress. A book that it left alone, on the same market, keeps its value."""
        values = (
            entry.value if book is entry.book and market is self.market else book.value(market, runner)
            for book, entry in zip(insurer.books, self.entries, strict=True)
        )
        return Position(insurer, market, tuple(values))

    @property
    def entries(self) -> list[Entry]:
        return [Entry(book, value) for book, value in zip(self.insurer.books, self.values, strict=True)]

    def entries_of(self, *lines: LineOfBusiness) -> list[Entry]:
        return [entry for entry in self.entries if entry.book.line in lines]

    @property
    def assets(self) -> float:
        """With what can be recovered from reinsurers."""
        return sum(value.assets + value.recoverable for value in self.values)

    @property
    def recoverables(self) -> list[Recoverable]:
        return [recoverable for value in self.values for recoverable in value.recoverables]

    def recoverable_of(self, *lines: LineOfBusiness) -> float:
        return sum(entry.value.recoverable for entry in self.entries_of(*lines))

    @property
    def best_estimate(self) -> Simulated:
        return total(value.best_estimate for value in self.values)

    def best_estimate_of(self, *lines: LineOfBusiness) -> Simulated:
        return total(entry.value.best_estimate for entry in self.entries_of(*lines))

    @property
    def best_estimate_by_name(self) -> dict[str, Simulated]:
        by_name: dict[str, Simulated] = {}
        for book, value in self.entries_of(*LineOfBusiness):
            by_name[book.name] = by_name.get(book.name, ZERO) + value.best_estimate
        return by_name

    @property
    def discretionary(self) -> Simulated:
        return total(value.discretionary for value in self.values)

    @property
    def surplus(self) -> Simulated:
        """Before the risk margin, tax and other debts."""
        return self.assets - self.best_estimate

    @property
    def fixed_flows(self) -> dict[str, DiscountedFlows]:
        by_name: dict[str, list[DiscountedFlows]] = {}
        for book, value in self.entries:
            if value.flows:
                by_name.setdefault(book.name, []).append(value.flows)
        return {name: joined(parts) for name, parts in by_name.items()}

    @property
    def leaks(self) -> list[Leak]:
        return [value.leak for value in self.values if value.leak]
