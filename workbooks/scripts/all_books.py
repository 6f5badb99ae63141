"""Each workbook's name, and the function that gives its bytes."""

from collections.abc import Callable

from workbooks.scripts import (
    annuities,
    case,
    curves,
    euro_fund,
    formulas,
    hull_white,
    investment_fund,
    next_closing,
    protection,
    self_test,
    studies,
)

BOOKS: dict[str, Callable[[], bytes]] = {
    "case": case.write,
    "next-closing": next_closing.write,
    "formulas": formulas.write,
    "curves": curves.write,
    "annuities": annuities.write,
    "protection": protection.write,
    "hull-white": hull_white.write,
    "euro-fund": euro_fund.write,
    "small-fund": euro_fund.write_small,
    "investment-fund": investment_fund.write,
    "ruin": studies.ruin,
    "allocation": studies.allocation,
    "nested": studies.nested,
    "self-test": self_test.write,
}
