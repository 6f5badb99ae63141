"""The column contract, which ties rows of savings to rows of unit_linked."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bestimate.assets.labels import Labels
from bestimate.books.book import Book
from bestimate.fund.book import FundBook
from bestimate.inputs.reading.findings import Findings
from bestimate.liabilities.unit_linked.book import UnitLinkedBook


def with_shared_contracts(books: Sequence[Book], findings: Findings) -> list[Book]:
    """Only a name that both tables have ties rows together.

    The heading often holds a product's name, and then one policy's gain in a shock would offset another's loss.
    """
    by_fund = [_counted(book.contracts) for book in books if isinstance(book, FundBook)]
    in_euros = sum(by_fund, Counter[str]())
    in_units = sum((_counted(book.contract_ids) for book in books if isinstance(book, UnitLinkedBook)), Counter[str]())
    shared = in_euros.keys() & in_units.keys()

    alone = [name for name, rows in (in_euros + in_units).items() if rows > 1 and name not in shared]
    crowded = [name for fund in by_fund for name, rows in fund.items() if rows > 1 and name in shared]
    if in_euros and in_units and not shared:
        findings.warn(
            "savings, contract",
            "none is written the same in unit_linked, so each row bears the life shocks on its own. Check both.",
        )
    elif alone:
        findings.warn(
            f"{'savings' if alone[0] in in_euros else 'unit_linked'}, contract",
            f'"{alone[0]}" is not in both savings and unit_linked, so each row bears the life shocks on its own.',
        )
    if crowded:
        findings.warn(
            "savings, contract",
            f'"{crowded[0]}" has several rows in one fund. They were taken as one policy, whose parts offset one '
            "another in the life shocks. If it is a product's name, rename the column.",
        )

    def kept(names: Labels | None) -> Labels | None:
        if names is None or shared.isdisjoint(names):
            return None
        return np.array([name if name in shared else "" for name in names], dtype=object)

    def tied(book: Book) -> Book:
        if isinstance(book, FundBook):
            return replace(book, contracts=kept(book.contracts))
        if isinstance(book, UnitLinkedBook):
            return replace(book, shared_contracts=kept(book.shared_contracts))
        return book

    return list(map(tied, books))


def _counted(names: Labels | None) -> Counter[str]:
    return Counter(() if names is None else filter(None, names))
