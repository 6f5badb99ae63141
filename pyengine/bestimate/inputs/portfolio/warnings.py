"""Lines of assets that can be valued, and whose charge may not be what the user means."""

import re

import numpy as np

from bestimate.arrays import Flags
from bestimate.assets.holdings import UNRATED, Holdings
from bestimate.assets.kinds import BONDS, OF_STATES
from bestimate.assets.labels import among, coded
from bestimate.inputs.cic import CURRENCIES_OF_MEMBERS
from bestimate.inputs.issuers import is_named
from bestimate.inputs.reading.cells import as_text, label
from bestimate.inputs.reading.tables import Table
from bestimate.rules.figures import STATUTORY

_USUAL_SOLVENCY_RATIOS = (0.5, 10)
_WORST_INVESTMENT_GRADE = 3
USUAL_SPREADS = (-0.02, 0.15)
_LOWEST_USUAL_PRICE = 0.05
_FAR_APART = 50
_MEMBER_CODES = "AT|BE|BG|CY|CZ|DE|DK|EE|ES|FI|FR|GR|HR|HU|IE|IS|IT|LI|LT|LU|LV|MT|NL|NO|PL|PT|RO|SE|SI|SK"
_MEMBER_NAMES = (
    "oat|btp|bund|bono|olo\\b|france|french|francais|german|allemagne|deutschland|ital|spain|espagne|belgi|portug"
    "|netherlands|paysbas|austria|autriche|ireland|irlande|greece|grece|finland|luxembourg|poland|pologne|sweden|denmark"
)


def warn_of_doubtful_lines(table: Table, lines: Holdings, currency: str) -> None:
    is_cash = lines.kind == "cash"
    is_reinsurance = lines.kind == "reinsurance"
    is_equity = lines.kind == "equity"
    is_unrated = lines.quality == UNRATED
    is_government = lines.of_kind(*BONDS) & (lines.category == "government")
    is_at_an_issuer = (
        (lines.of_kind(*BONDS) & ~is_government) | is_equity | is_reinsurance | lines.of_kind("securitisation")
    )
    groups = (is_at_an_issuer, is_cash | lines.is_derivative, lines.kind == "property")
    _warn_of_blank_issuers(table, *(group & ~lines.is_group for group in groups))
    _warn_of_mixed_covered_bonds(table, lines)
    _warn_of_two_readings(table, lines)
    _warn_of_amounts(table, lines)
    if not any(map(table.has, ("s_and_p", "moodys", "fitch"))):
        needs_rating = (lines.of_kind(*BONDS) & ~is_government) | is_cash | is_reinsurance
        table.warn_of_default("rating", "every line is unrated", needs_rating)

    is_speculative = ~is_unrated & (lines.quality > _WORST_INVESTMENT_GRADE)
    is_in_no_members_currency = ~among(lines.currency, currency.upper(), *CURRENCIES_OF_MEMBERS) & ~table.given("cic")
    is_at_a_state = (is_cash | is_reinsurance) & (lines.counterparty == "state")
    table.warn(
        is_at_a_state & (is_speculative | (lines.currency != currency.upper())),
        "counterparty_type",
        "a state bears no default charge, which is right only for a member state or its central bank, in its own "
        "currency (Article 199(8)). For any other, write other and give its rating.",
    )
    table.warn(
        is_government & (is_speculative | is_in_no_members_currency),
        "category",
        "a government bond bears no spread or concentration charge, which is right only for a member state in its own "
        "currency (Article 180(2)). For any other state write sovereign, or corporate if the currency is not its own.",
    )
    local_authorities = [code for code in coded(lines.cic).words if code.endswith("14")]
    table.warn(
        is_government & among(lines.cic, *local_authorities) & among(table["country"], "FR") & ~table.given("category"),
        "cic",
        "a French local authority was taken as exempt, which is right only for a région, a département or a commune "
        "(Regulation 2015/2011). Write government as its category, or regional for any other, such as a métropole.",
    )
    lowest, highest = _USUAL_SOLVENCY_RATIOS
    table.warn(
        (is_cash | is_reinsurance | lines.of_kind(*BONDS))
        & is_unrated
        & ((lines.solvency_ratio < lowest) | (lines.solvency_ratio > highest)),
        "solvency_ratio",
        "it is taken as an insurer's own funds over its SCR, and is far from usual. For 180% write 1.8 or 180%. For a "
        "bank leave it blank.",
    )
    table.warn(
        is_reinsurance & is_unrated & (lines.counterparty == "insurer") & np.isnan(lines.solvency_ratio),
        "rating",
        "an unrated reinsurer has the highest probability of default. Give its rating or its solvency_ratio.",
    )
    _warn_of_unrated_bonds(table, lines)
    table.warn(
        lines.of_kind("securitisation") & (lines.category == "sts_non_senior") & is_unrated,
        "rating",
        "Article 178(6) gives an unrated non-senior STS position the shock of a senior one of step 5, which is below "
        "that of a non-senior one of step 4. For the non-senior shock of step 5, write 5.",
    )
    table.warn(
        is_equity
        & np.isin(lines.category, ("strategic", "long_term"))
        & table.given("holding")
        & (lines.holding == ""),
        "holding",
        "the category grants the 22% shock, whatever this column says. For the full shock write type1 or type2 there.",
    )


def _warn_of_two_readings(table: Table, lines: Holdings) -> None:
    words = [
        label(as_text(category or kind))
        for category, kind in zip(table.cells("category"), table.cells("kind"), strict=True)
    ]
    is_loose = np.array([bool(re.search("souverain|sovereignbond", word)) for word in words], dtype=bool)
    is_of_a_member = np.array([_is_a_member_states(*names) for names in zip(table["issuer"], lines.ids, strict=True)])
    is_plain = np.array(words) == "sovereign"
    table.warn(
        lines.of_kind(*BONDS) & (lines.category == "sovereign") & (is_loose | (is_plain & is_of_a_member)),
        "category",
        "it was taken as the bond of a state outside the EEA, which bears spread and concentration charges. For a "
        "member state write government, and for any other write other sovereign; the values table can do that.",
    )


def _is_a_member_states(issuer: str, line: str) -> bool:
    has_their_isin = re.fullmatch(rf"({_MEMBER_CODES})[0-9A-Z]{{9}}\d", line)
    return bool(has_their_isin or re.search(rf"\b({_MEMBER_NAMES})", " ".join(map(label, f"{issuer} {line}".split()))))


def _warn_of_amounts(table: Table, lines: Holdings) -> None:
    """Two amounts of one line that are far apart are likely to be in different units."""
    table.warn(
        lines.of_kind(*BONDS) & (lines.market_value > 0) & (lines.market_value < _LOWEST_USUAL_PRICE * lines.nominal),
        "nominal",
        "it is over twenty times the market value. Both are for the whole line, in one unit; check them.",
    )
    value = np.where(np.isnan(lines.market_value), lines.nominal, lines.market_value)
    is_far = (lines.book_value > _FAR_APART * value) | (_FAR_APART * lines.book_value < value)
    table.warn(
        is_far & (value > 0) & (lines.book_value > 0) & ~lines.is_derivative,
        "book_value",
        "it is fifty times above or below the line's value. Both are for the whole line, in one unit; check them.",
    )


def _warn_of_unrated_bonds(table: Table, lines: Holdings) -> None:
    is_unrated = lines.of_kind(*BONDS) & (lines.quality == UNRATED) & (lines.category == "corporate")
    table.warn(
        is_unrated & (lines.counterparty == "other") & ~table.given("counterparty_type"),
        "counterparty_type",
        "an unrated bond is taken to be neither a bank's nor an insurer's, whose spread shock may be larger (Article "
        "180(4) and (8)). Give its rating, or write bank, insurer or other.",
    )
    table.warn(
        is_unrated & (lines.counterparty == "insurer") & np.isnan(lines.solvency_ratio),
        "solvency_ratio",
        "it is taken as 100%, which is right only for an insurer that publishes none (Article 180(6) and (7)). Give "
        "the issuer's latest ratio.",
    )
    table.warn(
        lines.of_kind(*BONDS) & (lines.counterparty == "state") & ~among(lines.category, *OF_STATES),
        "counterparty_type",
        "a bond is charged by its category, which is not a state's. Write government or sovereign there.",
    )


def _warn_of_mixed_covered_bonds(table: Table, lines: Holdings) -> None:
    is_covered = lines.of_kind(*BONDS) & (lines.category == "covered")
    is_good = lines.quality <= STATUTORY.figure("worst_covered_step")
    issuers = coded(lines.issuer).codes
    table.warn(
        is_covered & ~is_good & np.isin(issuers, issuers[is_covered & is_good]),
        "rating",
        "an issuer's covered bonds are one name, so this rating may cost its better ones their 15% threshold "
        "(Article 187(1)). If they have another cover pool, give them an issuer of their own.",
    )


def _warn_of_blank_issuers(table: Table, *groups: Flags) -> None:
    """Within each group, lines of one name would raise the charge if they were known to be."""
    is_blank = ~is_named(table["issuer"])
    count = sum(int((group & is_blank).sum()) for group in groups if group.sum() > 1)
    if count:
        subject = "1 line has" if count == 1 else f"{count:,} lines have"
        table.findings.note(
            f"{table.name}: warning: {subject} no issuer, and such a line is a single name of its own. "
            "If some belong to one group or one building, the concentration or default charge is too low; "
            "give them the same issuer."
        )
