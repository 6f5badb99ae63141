"""The treaties table: quota share and surplus reinsurance, by book."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bestimate.arrays import Floats
from bestimate.assets.holdings import UNRATED
from bestimate.books.book import Book
from bestimate.books.fixed_flows import FixedFlowBook
from bestimate.books.reinsurance import Treaty
from bestimate.capital.default import default_probability
from bestimate.fund.book import FundBook
from bestimate.inputs import quantities as q
from bestimate.inputs.issuers import issuer_groups
from bestimate.inputs.portfolio.columns import SOLVENCY_RATIO
from bestimate.inputs.ratings import QUALITY
from bestimate.inputs.reading.cells import Grid, label
from bestimate.inputs.reading.columns import Column
from bestimate.inputs.reading.kinds import TEXT
from bestimate.inputs.reading.tables import Reader, Table
from bestimate.rules.figures import Rules

_STEPS_BELOW_BBB = (4, 5, 6)

TREATY_COLUMNS = (
    Column(
        "book", TEXT, ("portefeuille",), required=True, help="annuities, pensions, protection, or a book of cash_flows"
    ),
    Column(
        "ceded_share", q.SHARE, ("quota share", "taux de cession"), help="For a quota share, the part of every policy"
    ),
    Column(
        "retention",
        q.MONEY,
        ("plein de rétention", "rétention"),
        help="For a surplus treaty, what is kept of each sum assured or yearly annuity",
    ),
    Column("reinsurer", TEXT, ("réassureur",), required=True, help="Its name, as among the issuers of the assets"),
    Column("rating", QUALITY, ("notation", "cqs"), default=UNRATED, help="The reinsurer's"),
    Column("solvency_ratio", SOLVENCY_RATIO, help="Of an unrated reinsurer: its own funds over its SCR"),
    Column(
        "commission",
        q.SHARE,
        default=0.0,
        help="Paid by the reinsurer, as a share of the ceded premiums, or of the ceded annuity payments",
    ),
    Column("collateral", q.MONEY, ("nantissement",), default=0.0, help="Its risk-adjusted value"),
)


def with_treaties(grid: Grid, reader: Reader, books: Sequence[Book], rules: Rules) -> list[Book]:
    """A book's treaties apply in their order, each to what those above it leave."""
    table = reader.read(grid, TREATY_COLUMNS, may_be_empty=True)
    table.refuse(
        table.given("ceded_share") & table.given("retention"),
        "retention",
        "is given beside ceded_share; give each a row",
    )
    table.refuse(
        ~table.given("ceded_share") & ~table.given("retention"),
        "ceded_share",
        "is blank, and it or retention is needed",
    )
    names = issuer_groups(table["reinsurer"], table["reinsurer"])
    _check_reinsurers(table, names)
    books = list(books)
    for at in np.flatnonzero(table.sound).tolist():
        places = _places_of(table, at, books)
        for place in places:
            book = books[place]
            assert isinstance(book, FixedFlowBook)
            if (shares := _shares(table, at, book)) is not None:
                books[place] = replace(
                    book, treaties=(*book.treaties, _treaty(table, at, names[at], shares, len(places), rules))
                )
    return books


def _check_reinsurers(table: Table, names: np.ndarray) -> None:
    first_rows: dict[str, int] = {}
    for at, name in enumerate(names):
        first = first_rows.setdefault(name, at)
        if table.sound[[at, first]].all() and table["rating"][at] != table["rating"][first]:
            table.refuse_row(at, "rating", f"differs from that of the same reinsurer in row {table.row(first)}")
    text = "an unrated reinsurer has the highest probability of default. Give its rating or its solvency_ratio."
    table.warn((table["rating"] == UNRATED) & ~table.given("solvency_ratio"), "rating", text)
    table.warn(
        np.isin(table["rating"], _STEPS_BELOW_BBB),
        "rating",
        "the treaty was counted in full. Below BBB, Article 211 allows that only if the reinsurer meets its SCR, in "
        "the Union or an equivalent country, or gives enough collateral. If not, leave it out of the SCR.",
    )
    table.warn(
        table["solvency_ratio"] < 1,
        "solvency_ratio",
        "the treaty was counted in full, though Article 211 limits the relief from a reinsurer that does not meet its "
        "SCR. Lower the ceded share, or leave it out of the SCR.",
    )


def _places_of(table: Table, at: int, books: Sequence[Book]) -> list[int]:
    """The user's own name for a book wins over the name of a table."""
    wanted = label(table["book"][at])
    places = [place for place, book in enumerate(books) if label(book.label) == wanted]
    places = places or [place for place, book in enumerate(books) if label(book.name) == wanted]
    has_some_in_a_fund = wanted == "annuities" and any(
        isinstance(book, FundBook) and book.fund.annuities for book in books
    )
    if not places and has_some_in_a_fund:
        table.refuse_row(at, "book", "are all in a fund, where reinsurance is not covered; enter the retained share")
    elif not places:
        known = ", ".join(dict.fromkeys(book.label for book in books if isinstance(book, FixedFlowBook))) or "none"
        table.refuse_row(at, "book", f"is no book of the case; those that can be reinsured are {known}")
    elif not all(isinstance(books[place], FixedFlowBook) for place in places):
        table.refuse_row(at, "book", "follows markets, and its reinsurance is not covered; enter the retained share")
        return []
    elif has_some_in_a_fund:
        table.findings.warn(
            table.place(at), "the annuities that are in a fund are not ceded; enter their retained share."
        )
    return places


def _shares(table: Table, at: int, book: FixedFlowBook) -> Floats | None:
    sums = book.sums_insured
    kept = np.ones(1 if sums is None else sums.size) - sum(treaty.shares for treaty in book.treaties)
    if sums is None and (table.given("retention")[at] or table["commission"][at]):
        column = "retention" if table.given("retention")[at] else "commission"
        table.refuse_row(at, column, f"does not apply to {book.label}, which has neither sums assured nor premiums")
        return None
    if sums is None or table.given("ceded_share")[at]:
        shares: Floats = table["ceded_share"][at] * kept
    else:
        shares = np.maximum(kept - table["retention"][at] / np.maximum(sums, 1e-300), 0.0)
    if not shares.any():
        table.findings.warn(table.place(at), f"it cedes nothing of {book.label}. Check its share or its retention.")
    elif table.given("ceded_share")[at] and np.ptp(kept) == 0 and kept[0] < 1:
        table.findings.warn(
            table.place(at),
            f"its share is of the {kept[0]:.1%} that the rows above leave, so it cedes {shares[0]:.1%} of "
            f"{book.label}. If it is a share of the whole book, divide it by what is left.",
        )
    return shares


def _treaty(table: Table, at: int, single_name: str, shares: Floats, books: int, rules: Rules) -> Treaty:
    quality = int(table["rating"][at])
    ratio = float(table["solvency_ratio"][at])
    return Treaty(
        reinsurer=table["reinsurer"][at],
        single_name=single_name,
        shares=shares,
        commission=float(table["commission"][at]),
        collateral=float(table["collateral"][at]) / books,
        quality=quality,
        solvency_ratio=ratio,
        default_probability=default_probability(quality, "insurer", ratio, rules),
        lost_in_default=rules.figure("expected_reinsurance_loss"),
    )
