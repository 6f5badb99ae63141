"""Lines of assets that can be valued, and whose charge may not be what the user means."""

import numpy as np

from bestimate.arrays import Flags
from bestimate.assets.holdings import UNRATED, Holdings
from bestimate.inputs.reading.tables import Table

_USUAL_SOLVENCY_RATIOS = (0.5, 10)
_WORST_INVESTMENT_GRADE = 3


def warn_of_doubtful_lines(table: Table, lines: Holdings, currency: str) -> None:
    is_cash = lines.kind == "cash"
    is_reinsurance = lines.kind == "reinsurance"
    is_equity = lines.kind == "equity"
    is_unrated = lines.quality == UNRATED
    _warn_of_blank_issuers(
        table, (lines.is_bond & (lines.category != "government")) | is_equity | is_reinsurance, is_cash
    )

    is_speculative = ~is_unrated & (lines.quality > _WORST_INVESTMENT_GRADE)
    is_at_a_state = (is_cash | is_reinsurance) & (lines.counterparty == "state")
    _warn(
        table,
        is_at_a_state & (is_speculative | (lines.currency != currency.upper())),
        "counterparty_type",
        "a state bears no default charge, which is right only for a member state or its central bank, in its own "
        "currency (Article 199(8)). For any other, write other and give its rating.",
    )
    lowest, highest = _USUAL_SOLVENCY_RATIOS
    _warn(
        table,
        (is_cash | is_reinsurance) & is_unrated & ((lines.solvency_ratio < lowest) | (lines.solvency_ratio > highest)),
        "solvency_ratio",
        "it is taken as an insurer's own funds over its SCR, and is far from usual. For 180% write 1.8 or 180%. For a "
        "bank leave it blank.",
    )
    _warn(
        table,
        is_reinsurance & is_unrated & (lines.counterparty == "insurer") & np.isnan(lines.solvency_ratio),
        "rating",
        "an unrated reinsurer has the highest probability of default. Give its rating or its solvency_ratio.",
    )
    _warn(
        table,
        is_equity
        & np.isin(lines.category, ("strategic", "long_term"))
        & table.given("holding")
        & (lines.holding == ""),
        "holding",
        "the category grants the 22% shock, whatever this column says. For the full shock write type1 or type2 there.",
    )


def _warn(table: Table, doubtful: Flags, column: str, text: str) -> None:
    if not doubtful.any():
        return
    first, *others = np.flatnonzero(doubtful).tolist()
    more = f" and {len(others):,} more" if others else ""
    table.findings.note(f"{table.name} row {table.row(first)}{more}, {column}: warning: {text}")


def _warn_of_blank_issuers(table: Table, *groups: Flags) -> None:
    """Within each group, lines of one name would raise the charge if they were known to be."""
    count = sum(int((group & ~table.given("issuer")).sum()) for group in groups if group.sum() > 1)
    if count:
        subject = "1 line has" if count == 1 else f"{count:,} lines have"
        table.findings.note(
            f"{table.name}: warning: {subject} no issuer, and such a line is a single name of its own. "
            "If some belong to one group, the concentration or default charge is too low; give them the same issuer."
        )
