"""The rows of the assets table or of components, as holdings: what every kind has. Terms are read by family."""

from dataclasses import replace

import numpy as np

from bestimate.arrays import Flags, Integers
from bestimate.assets.holdings import UNRATED, Holdings
from bestimate.assets.kinds import BONDS, DERIVATIVES, FOLLOWING_EQUITY, OUTSIDE_FUNDS
from bestimate.assets.labels import Labels, among, coded
from bestimate.errors import InputError
from bestimate.inputs.cic import Cic, country_of_isin
from bestimate.inputs.issuers import issuer_groups
from bestimate.inputs.portfolio.columns import AGENCIES
from bestimate.inputs.portfolio.debt import with_terms_of_debt
from bestimate.inputs.portfolio.derivatives import with_terms_of_derivatives
from bestimate.inputs.portfolio.warnings import warn_of_doubtful_lines
from bestimate.inputs.portfolio.words import (
    BOND_CATEGORIES,
    EQUITY_CATEGORIES,
    HOLDING,
    KINDS_WITH_CATEGORY,
    SECURITISATION_CATEGORIES,
    VARIANTS,
)
from bestimate.inputs.ratings import second_best, steps_in
from bestimate.inputs.reading.tables import Table
from bestimate.inputs.settings import Settings
from bestimate.inputs.supranationals import SUPRANATIONAL, with_supranationals_classed


def lines_of(table: Table, settings: Settings, *, are_components: bool = False) -> Holdings | None:
    """One line for each row, or None if a row has a problem. A component may give a weight in place of its amounts."""
    ids = _ids_of_components(table) if are_components else table["id"]
    currency = np.array([(code or settings.currency).upper() for code in table["currency"]], dtype=object)
    kind, category = _kinds_and_categories(table, currency)
    lines = Holdings.of(
        len(table),
        ids=ids,
        kind=kind,
        category=category,
        cic=_cic_codes(table),
        holding=_holdings(table, among(kind, "equity")),
        issuer=issuer_groups(table["issuer"], ids),
        issuer_name=np.where(table.given("issuer"), table["issuer"], ids),
        counterparty=_counterparties(table, kind, category),
        solvency_ratio=table["solvency_ratio"],
        currency=currency,
        quality=_steps(table),
        market_value=table["market_value"],
        nominal=table["nominal"],
        spread=table["spread"],
        look_through=table["look_through"],
    )
    has_weight = table.given("weight") if are_components else np.zeros(len(table), dtype=bool)
    if are_components:
        lines = replace(lines, is_group=~table.given("id") & ~table.given("issuer") & ~lines.of_kind("investment_fund"))
    else:
        lines = replace(lines, fund=table["fund"], book_value=table["book_value"])
        _check_direct_lines(table, lines)
    lines = with_terms_of_debt(lines, table, settings, has_weight)
    lines = with_terms_of_derivatives(lines, table, settings.valuation_date, are_components)
    is_priced_by_terms = (lines.is_debt & table.given("spread") & ~np.isnan(lines.nominal)) | lines.is_derivative
    has_no_value = ~table.given("market_value") & ~has_weight
    column = "weight" if are_components and table.has("weight") else "market_value"
    table.refuse(has_no_value & ~is_priced_by_terms, column, "is blank, and a value is needed")
    table.refuse(
        has_no_value & is_priced_by_terms & are_components,
        "market_value",
        "is blank; a component needs it or a weight, even if its terms give a price, to set its share of the fund",
    )
    table.refuse(
        table.given("look_through") & ~lines.of_kind("investment_fund"),
        "look_through",
        "is given, and only a line of the kind investment_fund has a content",
    )
    if not table.sound.all():
        return None
    warn_of_doubtful_lines(table, lines, settings.currency)
    return lines


def _ids_of_components(table: Table) -> Labels:
    by_place = np.array([f"{name} row {table.row(at)}" for at, name in enumerate(table["name"])], dtype=object)
    return np.where(table.given("id"), table["id"], by_place)


def _cic_codes(table: Table) -> Labels:
    texts, places = coded(table["cic"])
    codes = [cic.place + cic.code if (cic := Cic.of(text)) else "" for text in texts]
    return np.array(codes, dtype=object)[places]


def _check_direct_lines(table: Table, lines: Holdings) -> None:
    may_be_owed = lines.of_kind("cash", "other") | lines.is_derivative
    for column in ("market_value", "book_value"):
        table.refuse((table[column] < 0) & ~may_be_owed, column, "is negative; short positions are not covered")
    table.refuse(
        lines.of_kind("cash") & (np.abs(table["book_value"] - table["market_value"]) > 0),
        "book_value",
        "differs from the market value, for cash",
    )
    table.refuse(
        table.given("fund") & lines.of_kind(*OUTSIDE_FUNDS),
        "fund",
        f"is given, and a euro fund cannot hold {', '.join(OUTSIDE_FUNDS)}",
    )


def _kinds_and_categories(table: Table, currency: Labels) -> tuple[Labels, Labels]:
    """Each comes from its own column, else from the word for the kind, else from the CIC code."""
    codes = {text: Cic.of(text) for text in set(table["cic"])}
    cics = [codes[text] for text in table["cic"]]
    kinds = np.where(table.given("kind"), table["kind"], "")
    for at in np.flatnonzero(~table.given("kind")).tolist():
        kinds[at] = _kind_of(cics[at], table, at)
    table.refuse(kinds == "", "kind", "is blank, and a value is needed")
    categories = np.where(table.given("category"), table["category"], "")
    for word, (kind, category) in KINDS_WITH_CATEGORY.items():
        chosen = table["kind"] == word
        text = f"the kind says {word}, and this other category was used. Make them agree."
        table.warn(chosen & (categories != "") & (categories != category), "category", text)
        kinds[chosen] = kind
        categories[chosen & (categories == "")] = category
    if not table.findings.shows_notes:  # a formula has no charges, and projects a money-market fund as cash
        kinds[kinds == "money market fund"] = "cash"
    kinds = np.array([VARIANTS.get(kind, kind) for kind in kinds], dtype=object)

    is_bond = among(kinds, *BONDS)
    is_equity = among(kinds, *FOLLOWING_EQUITY)
    for at in np.flatnonzero(table.given("cic") & (categories == "")).tolist():
        if (cic := cics[at]) and is_bond[at]:
            country = table["country"][at] or country_of_isin(table["id"][at])
            categories[at] = cic.bond_category(country, currency[at])
        elif cic and is_equity[at]:
            categories[at] = cic.equity_category(table["country"][at])
    classed = with_supranationals_classed(categories, table["issuer"], table["id"])
    table.warn(
        (categories == SUPRANATIONAL) & (classed == "corporate"),
        "cic",
        "its supranational issuer was not recognised as one that Article 180(2) exempts, so it counts as a corporate "
        "bond. If it is exempt, write its name in full, or government as its category.",
    )
    return kinds, _with_default_categories(table, kinds, classed)


def _kind_of(cic: Cic | None, table: Table, at: int) -> str:
    if cic is None:
        return "investment_fund" if table.given("look_through")[at] else "bond" if table.given("nominal")[at] else ""
    if cic.code == "84" and table.given("property_value")[at]:
        return "mortgage"
    return cic.kind


def _with_default_categories(table: Table, kinds: Labels, stated: Labels) -> Labels:
    families = (
        (among(kinds, *BONDS), BOND_CATEGORIES, "corporate"),
        (among(kinds, *FOLLOWING_EQUITY), EQUITY_CATEGORIES, "type2"),
        (among(kinds, "securitisation"), SECURITISATION_CATEGORIES, "non_senior"),
    )
    categories = stated.copy()
    is_blank = stated == ""
    for is_member, known, default in families:
        table.refuse(is_member & ~is_blank & ~among(stated, *known), "category", f"is not one of {', '.join(known)}")
        categories[is_member & is_blank] = default
    if unclassed := int(
        (is_blank & among(kinds, "bond", "indexed_bond", "floating_rate_note", *FOLLOWING_EQUITY)).sum()
    ):
        table.findings.note(
            f"{table.name}: warning: the category is blank in {unclassed:,} of the lines, which count as corporate "
            "bonds or type 2 equity. Give each its category."
        )
    text = "a securitisation without one counts as neither STS nor senior, which has the highest shock. Give it."
    table.warn(is_blank & among(kinds, "securitisation"), "category", text)
    return categories


def _steps(table: Table) -> Integers:
    stated = steps_in(table["rating"])
    agencies = [name for name in AGENCIES if table.has(name)]
    if not agencies:
        return stated
    combined = second_best([steps_in(table[name]) for name in agencies])
    has_rating = table.with_column("rating")
    if len(agencies) > 1 and not has_rating.all():
        table.findings.note(f"{table.name}: each line has the second best of its agencies' ratings (Article 4(4)).")
    text = "it is unrated, though an agency's column rates it. Fill in the rating, or leave that column out."
    table.warn(has_rating & (stated == UNRATED) & (combined != UNRATED), "rating", text)
    return np.where(has_rating, stated, combined)


def _holdings(table: Table, equity: Flags) -> Labels:
    """Extracts use this heading for other things too, so an unknown word is a warning. It errs on the prudent side."""
    holdings = np.full(len(table), "", dtype=object)
    unknown = []
    for at in np.flatnonzero(equity & table.given("holding")).tolist():
        try:
            holdings[at] = HOLDING.read(table["holding"][at], "holding").replace("ordinary", "")
        except InputError:
            unknown.append(at)
    if unknown:
        table.findings.note(
            f'{table.place(unknown[0])}, holding: warning: "{table["holding"][unknown[0]]}" is neither '
            f"strategic nor long_term, so it earns no 22% shock in {len(unknown):,} of the lines. Write one of "
            "those, or nothing."
        )
    return holdings


def _counterparties(table: Table, kind: Labels, category: Labels) -> Labels:
    usual = np.full(len(table), "other", dtype=object)
    # Only a bank can issue covered bonds.
    usual[among(kind, "cash", "term_deposit", *DERIVATIVES) | (category == "covered")] = "bank"
    usual[(kind == "reinsurance") | table.given("solvency_ratio")] = "insurer"
    usual[category == "government"] = "state"
    return np.where(table.given("counterparty_type"), table["counterparty_type"], usual)
