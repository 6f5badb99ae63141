"""An insurer: a list of books."""

from dataclasses import dataclass
from functools import cached_property

from bestimate.assets.holdings import Holdings
from bestimate.books.book import Book
from bestimate.books.portfolio import Portfolio
from bestimate.books.stresses import IndexFall, Stress


@dataclass(frozen=True, eq=False)
class Insurer:
    books: tuple[Book, ...]

    @property
    def has_assets(self) -> bool:
        """False if only the liabilities are given, so that there are charges and no SCR."""
        return any(isinstance(book, Portfolio) for book in self.books)

    @cached_property
    def holdings(self) -> Holdings:
        return Holdings.joined([book.holdings for book in self.books])

    @cached_property
    def holdings_and_units(self) -> Holdings:
        return Holdings.joined([self.holdings, *(book.units for book in self.books)])

    @cached_property
    def line_count(self) -> int:
        """Every line's number is below it."""
        parts = (lines for book in self.books for lines in (book.holdings, book.units))
        return max((int(lines.number.max(initial=-1)) + 1 for lines in parts), default=0)

    @property
    def warnings(self) -> list[str]:
        return [warning for book in self.books for warning in book.warnings]

    def after(self, stress: Stress) -> "Insurer":
        return Insurer(tuple(_stressed(book, stress) for book in self.books))

    def replacing(self, old: Book, new: Book) -> "Insurer":
        return Insurer(tuple(new if book is old else book for book in self.books))


def _stressed(book: Book, stress: Stress) -> Book:
    """A book that follows an index, and not through lines of assets, can feel its fall only through `of_index`."""
    after = book.after(stress)
    if after is book and isinstance(stress, IndexFall) and not book.invests_in_lines:
        is_exposed = stress.of_index and stress.index in book.indices
        if is_exposed:
            raise NotImplementedError(f"{type(book).__name__} follows {stress.index}, so it must apply its of_index")
    return after
