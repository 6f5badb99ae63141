"""The cash that ties each step's assets to its liabilities. It is kept by euro fund, and under "" for the rest."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from bestimate.assets.holdings import Holdings
from bestimate.assets.labels import among
from bestimate.books.book import Book
from bestimate.books.fixed_flows import FixedFlowBook
from bestimate.economy.market import Market
from bestimate.fund.book import FundBook
from bestimate.inputs.case import Case
from bestimate.simulation.blocks import Runner

Cash = Mapping[str, float]


def fund_of(book: Book) -> str:
    return book.fund.name if isinstance(book, FundBook) else ""


def summed(amounts: Iterable[tuple[str, float]]) -> Cash:
    totals: dict[str, float] = defaultdict(float)
    for fund, amount in amounts:
        totals[fund] += amount
    return totals


def with_cash(lines: Holdings, cash: Cash, currency: str) -> Holdings:
    """Each fund's goes to its largest bank account. What no account can take or pay bears no charge."""
    is_an_account = lines.of_kind("cash") & lines.is_direct & among(lines.currency, currency) & (lines.market_value > 0)
    left_over = {}
    for fund, amount in cash.items():
        accounts = np.flatnonzero(is_an_account & among(lines.fund, fund))
        largest = accounts[np.argsort(lines.market_value[accounts])[-1:]]
        banked = np.maximum(amount, -lines.market_value[largest])
        lines = lines.with_rows(
            largest, market_value=lines.market_value[largest] + banked, book_value=lines.book_value[largest] + banked
        )
        if rest := amount - float(banked.sum()):
            left_over[fund] = rest
    riskless = Holdings.of(
        len(left_over),
        ids="cash of the period",
        kind="cash",
        fund=list(left_over),
        counterparty="state",
        currency=currency,
        market_value=list(left_over.values()),
        book_value=list(left_over.values()),
    )
    return Holdings.joined([lines, riskless])


def for_fund_reserves(books: Sequence[Book], closing: Sequence[Book]) -> list[tuple[str, float]]:
    """The closing's assets hold the premiums, and lack the benefits, of policies that are not yet in `books`."""
    before, after = (
        {book.fund.name: book.fund for book in some if isinstance(book, FundBook)} for some in (books, closing)
    )
    amounts = [(name, fund.reserve) for name, fund in before.items()]
    amounts += [(name, -fund.reserve) for name, fund in after.items()]
    for name in before.keys() & after.keys():
        # What the reserves were credited from the PPE is no premium.
        released = before[name].provisions.ppe.sum() - after[name].provisions.ppe.sum()
        amounts.append((name, max(float(released), 0.0)))
    return amounts


def statutory_reserves(books: Sequence[Book], market: Market, runner: Runner) -> float:
    """Of the books of fixed flows. For new policies it stands for the premiums that they have paid."""
    profiles = (book.value(market, runner, in_full=True).profile for book in books if isinstance(book, FixedFlowBook))
    return sum(profile.statutory_reserve for profile in profiles if profile)


def debts(case: Case) -> dict[str, float]:
    return {item.name: item.value for item in case.capital_items if not item.is_ancillary}


def capital_raised(opening: Case, closing: Case) -> float:
    """Debt that was issued or repaid, and other liabilities, less dividends. A new price for old debt is no cash."""
    before, after = debts(opening), debts(closing)
    issued = sum(value for name, value in after.items() if name not in before)
    repaid = sum(value for name, value in before.items() if name not in after)
    borrowed = closing.settings.capital.other_liabilities - opening.settings.capital.other_liabilities
    return issued - repaid + borrowed - closing.settings.change.dividends_paid
