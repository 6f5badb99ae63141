"""A euro fund with another asset mix, or another way of sharing its profits."""

from dataclasses import replace

import numpy as np

from bestimate.books.portfolio import Portfolio
from bestimate.errors import InputError
from bestimate.fund.book import FundBook
from bestimate.fund.projection import with_opening_mix


def remixed(book: FundBook, equity_share: float) -> FundBook:
    """Bonds are traded for equity today, pro rata, and the new mix at market value becomes the target."""
    lines = book.holdings
    is_equity = lines.of_kind("equity") & lines.is_direct
    is_bond = lines.is_debt & lines.is_direct
    equity = lines.market_value[is_equity].sum()
    bonds = lines.market_value[is_bond].sum()
    if not (equity and bonds):
        raise InputError(
            f'assets: the fund "{book.fund.name}" needs some equity and some bonds, whose lines each mix scales'
        )
    bought = equity_share * lines.market_value.sum() - equity
    if bought > bonds:
        raise InputError(
            f"settings, mixes: {equity_share:.0%} of equity is more than the fund's bonds and equity together"
        )
    factors = 1 + bought * (is_equity / equity - is_bond / bonds)
    book_values = lines.book_value * np.minimum(factors, 1) + lines.market_value * np.maximum(factors - 1, 0)
    traded = replace(lines.times(factors), book_value=book_values)
    rules = book.fund.rules._replace(
        at_book_value=False, bond_share=np.nan, equity_share=np.nan, property_share=np.nan, investment_fund_share=np.nan
    )
    return replace(book, fund=replace(book.fund, rules=with_opening_mix(rules, traded)), assets=Portfolio(traded))


def with_gains_endowed(book: FundBook) -> FundBook:
    """The gains on equity and property are realised today, and join the newest vintage of the PPE."""
    lines = book.holdings
    gains = np.maximum(lines.market_value - lines.book_value, 0) * (
        lines.of_kind("equity", "property") & lines.is_direct
    )
    ppe = book.fund.provisions.ppe.copy()
    ppe[0] += gains.sum()
    fund = replace(book.fund, provisions=replace(book.fund.provisions, ppe=ppe))
    return replace(book, fund=fund, assets=Portfolio(replace(lines, book_value=lines.book_value + gains)))


def with_half_the_bonus(book: FundBook) -> FundBook:
    rules = book.fund.rules._replace(first_year_bonus=book.fund.rules.first_year_bonus / 2)
    return replace(book, fund=replace(book.fund, rules=rules))
