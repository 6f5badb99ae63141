"""The value of each policy or model point, as a sheet and as a file."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from bestimate.analyses.annuities import AnnuityStudy, PensionStudy
from bestimate.analyses.products import ValuedBook
from bestimate.fund.book import FundBook
from bestimate.fund.by_policy import Attribution
from bestimate.liabilities.protection.book import ProtectionBook
from bestimate.liabilities.unit_linked.book import UnitLinkedBook
from bestimate.reports.pages import Field, Workbook
from bestimate.reports.paper import Printed
from bestimate.reports.styles import CENTS, DECIMAL, GENERAL
from bestimate.wording.verbatim import Verbatim

_MONEY_COLUMNS = (
    "amount",
    "sum_assured",
    "premium",
    "reserve",
    "value",
    "share_of_fund_costs",
    "best_estimate",
    "standard_error",
)
_MOST_POLICIES_LISTED = 20_000


@dataclass(frozen=True)
class Listing:
    """The value of each policy or member, as a sheet and as a file."""

    sheet: str
    file: str
    columns: dict[str, Any]


def policy_listing(study: AnnuityStudy) -> Listing:
    book = study.book
    columns = {
        "id": book.ids,
        "sex": book.sexes,
        "age": book.contracts.annuitants.age,
        "amount": book.contracts.amount,
        "count": book.contracts.count,
        "best_estimate": study.flows.by_policy,
    }
    return Listing("Policies", "annuity_values.csv", columns)


def member_listing(study: PensionStudy) -> Listing:
    book = study.book
    columns = {
        "id": book.ids,
        "status": book.statuses,
        "age": book.members.lives.age,
        "best_estimate": study.flows.by_policy,
    }
    return Listing("Members", "pension_values.csv", columns)


def protection_listing(valued: ValuedBook[ProtectionBook]) -> Listing:
    book = valued.book
    policies = book.contracts.policies
    columns = {
        "id": book.ids,
        "product": book.products,
        "age": policies.age,
        "sum_assured": book.sums_insured,
        "premium": policies.premium,
        "count": policies.policies,
        "best_estimate": valued.by_policy.values,
    }
    return Listing("Protection policies", "protection_values.csv", columns)


def unit_listing(valued: ValuedBook[UnitLinkedBook]) -> Listing:
    contracts = valued.book.contracts
    columns = {
        "id": valued.book.ids,
        "value": contracts.value * contracts.policies,
        "count": contracts.policies,
        "best_estimate": valued.by_policy.values,
        "standard_error": valued.by_policy.standard_errors,
    }
    return Listing("Unit-linked points", "unit_linked_values.csv", columns)


def fund_listing(funds: Sequence[tuple[FundBook, Attribution]]) -> Listing:
    """A fund's with-profits annuities follow its savings."""
    parts = []
    for book, attribution in funds:
        annuities = book.fund.annuities.ids if book.fund.annuities else book.ids[:0]
        ids = np.concatenate([book.ids, annuities])
        columns = {
            "id": ids,
            "fund": np.full(ids.size, book.fund.name, dtype=object),
            "table": np.repeat(np.array(["savings", "annuities"], dtype=object), [book.ids.size, annuities.size]),
            "reserve": attribution.reserves,
            "share_of_fund_costs": attribution.shares * attribution.unattributed,
            "best_estimate": attribution.best_estimates,
        }
        parts.append({title: column[ids != ""] for title, column in columns.items()})
    joined = {title: np.concatenate([part[title] for part in parts]) for title in parts[0]}
    return Listing("Savings points", "savings_values.csv", joined)


def draw_listing(workbook: Workbook, listing: Listing) -> None:
    page = workbook.page(listing.sheet, f"{listing.sheet}, one by one", f"Also in {listing.file}, beside this report.")
    page.printed = Printed.NOT_AT_ALL
    rows = len(listing.columns["id"])
    if rows > _MOST_POLICIES_LISTED:
        page.prose([f"There are {rows:,} rows, so they are listed in {listing.file} only."])
        return
    formats = {"age": DECIMAL} | dict.fromkeys(_MONEY_COLUMNS, CENTS)
    fields = [
        Field(Verbatim(title), column, formats.get(title, GENERAL), verbatim=True)
        for title, column in listing.columns.items()
    ]
    page.table(fields, freeze=True)
