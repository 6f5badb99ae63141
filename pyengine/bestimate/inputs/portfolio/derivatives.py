"""The terms of derivatives, from their rows, and the legs into which swaps and forwards are parted."""

from dataclasses import replace
from datetime import date

import numpy as np

from bestimate.arrays import Flags, Floats
from bestimate.assets.floaters import AFTER_TODAY
from bestimate.assets.holdings import Holdings
from bestimate.assets.kinds import ON_A_NAME, RATE_OPTIONS
from bestimate.assets.labels import Labels, among, coded
from bestimate.inputs.cic import Cic
from bestimate.inputs.portfolio.debt import column_of, years_in
from bestimate.inputs.reading.cells import label
from bestimate.inputs.reading.tables import Table
from bestimate.limits import MAX_YEARS

_SIDES = {
    "interest_swap": ("receiver", "payer"),
    "swaption": ("payer", "receiver"),
    "equity_option": ("call", "put"),
    "credit_default_swap": ("seller", "buyer"),
}
"""The side that counts as positive, then the other."""
_SIGNED_BY_SIDE = ("interest_swap", "credit_default_swap")
_FLOATING_COUPONS = 2.0
_PREMIUMS_A_YEAR = 4.0
_HIGHEST_RATE = 0.25
_HIGHEST_NORMAL_VOLATILITY = 0.05
_LOWEST_EQUITY_STRIKE = 0.1


def with_terms_of_derivatives(lines: Holdings, table: Table, today: date, are_components: bool) -> Holdings:
    """`lines` already have their maturities and coupons. For a component, its fund may yet say that it is rolled."""
    is_derivative = lines.is_derivative
    rolled = np.array([cell is True for cell in table["rolled"]], dtype=bool)
    if not is_derivative.any():
        return replace(lines, is_rolled=rolled)
    sides = _sides(lines, table)
    may_start_later = lines.of_kind("interest_swap", *RATE_OPTIONS)
    start = np.where(may_start_later, years_in(table, "start", lines.coupons, today), 0.0)
    _check_dates(lines, table, start)
    _check_terms(lines, table)
    years_of_cover = np.where(lines.of_kind("swaption"), start, lines.maturity)
    may_be_rolled = is_derivative & (years_of_cover < 1) & ~table.given("rolled")
    _warn_of_blanks(lines, table, may_be_rolled & (not are_components))
    is_option = lines.of_kind("equity_option", *RATE_OPTIONS)
    is_credit = lines.of_kind("credit_default_swap")
    return replace(
        lines,
        nominal=lines.nominal * np.where(lines.of_kind(*_SIGNED_BY_SIDE), sides, 1.0),
        coupons=np.where(is_credit & ~table.given("coupons"), _PREMIUMS_A_YEAR, lines.coupons),
        start=np.maximum(np.nan_to_num(start), 0.0),
        spread=np.where(is_derivative & ~is_credit, np.nan, lines.spread),
        sign=np.where(lines.of_kind("floor"), -1.0, np.where(is_option, sides, 0.0)),
        strike=np.where(is_option, table["strike"], np.nan),
        volatility=np.where(is_option, table["volatility"], np.nan),
        underlying=np.where(lines.of_kind(*ON_A_NAME), _in_one_spelling(table["underlying"]), ""),
        underlying_quality=table["underlying_rating"].astype(np.int64),
        is_rolled=rolled,
        may_be_rolled=may_be_rolled & are_components,
        margining=np.where(is_derivative, table["margining"], "none"),
        netting_set=table["netting_set"],
        collateral=table["collateral"],
    )


def _in_one_spelling(names: Labels) -> Labels:
    written, places = coded(names)
    return np.array(list(map(label, written)), dtype=object)[places]


def _sides(lines: Holdings, table: Table) -> Floats:
    """1 or -1. The CIC code tells a call on shares from a put."""
    words: Labels = table["side"].copy()
    for at in np.flatnonzero(lines.of_kind("equity_option") & ~table.given("side")):
        cic = Cic.of(table["cic"][at])
        words[at] = {"B": "call", "C": "put"}.get(cic.code[0]) if cic else None
    sides = np.ones(len(lines))
    for kind, (positive, negative) in _SIDES.items():
        is_unknown = lines.of_kind(kind) & ~among(words, positive, negative)
        table.refuse(is_unknown, "side", f"must be {positive} or {negative}, for the kind {kind}")
        sides[lines.of_kind(kind) & among(words, negative)] = -1.0
    has_no_side = lines.is_derivative & ~lines.of_kind(*_SIDES)
    contradicts = (among(words, "seller") & (lines.nominal > 0)) | (among(words, "buyer") & (lines.nominal < 0))
    table.refuse(
        has_no_side & (contradicts | (table.given("side") & ~among(words, "buyer", "seller"))),
        "side",
        "does not fit: for this kind the nominal is positive if it is bought, and negative if it is sold",
    )
    return sides


def _check_dates(lines: Holdings, table: Table, start: Floats) -> None:
    is_derivative = lines.is_derivative
    is_swaption = lines.of_kind("swaption")
    maturity = column_of(table, "maturity")
    table.refuse(is_derivative & np.isnan(lines.maturity), maturity, "is blank, and a derivative needs it")
    table.refuse(is_derivative & (lines.maturity <= 0), maturity, "means that the derivative has already ended")
    table.refuse(is_derivative & (lines.maturity > MAX_YEARS), maturity, f"is past the limit of {MAX_YEARS} years")
    column = column_of(table, "start")
    table.refuse(is_swaption & ~(start > 0), column, "must be the swaption's expiry, after the valuation date")
    table.refuse(
        is_derivative & (start > lines.maturity - 1 / 366),
        column,
        "is not before the maturity, which is the last payment",
    )


def _check_terms(lines: Holdings, table: Table) -> None:
    is_option = lines.of_kind("equity_option", *RATE_OPTIONS)
    on_rates = lines.of_kind(*RATE_OPTIONS)
    is_credit = lines.of_kind("credit_default_swap")
    table.refuse(
        lines.is_derivative & ~(np.abs(lines.nominal) > 0), "nominal", "is blank or 0, and a derivative needs it"
    )
    table.refuse(
        lines.of_kind(*_SIGNED_BY_SIDE) & (lines.nominal < 0), "nominal", "is negative; side gives the direction"
    )
    table.refuse(lines.of_kind(*_SIGNED_BY_SIDE) & ~table.given("coupon"), "coupon", "is blank, and a swap needs it")
    table.refuse(is_option & ~table.given("strike"), "strike", "is blank, and an option needs it")
    table.refuse(on_rates & (table["strike"] > _HIGHEST_RATE), "strike", "is no rate; for 3% write 0.03 or 3%")
    table.refuse(
        lines.of_kind("equity_option") & (table["strike"] < _LOWEST_EQUITY_STRIKE),
        "strike",
        "is no share of today's price; for 5% below it write 0.95 or 95%",
    )
    table.refuse(
        on_rates & (table["volatility"] > _HIGHEST_NORMAL_VOLATILITY),
        "volatility",
        "is no normal volatility; for 70 bp write 0.007, or leave it blank",
    )
    has_model = (is_option & table.given("volatility")) | (is_credit & table.given("spread"))
    has_model |= lines.of_kind("interest_swap")
    has_value = table.given("market_value") | (table.given("weight") if table.has("weight") else False)
    table.refuse(lines.is_derivative & ~has_value & ~has_model, "market_value", "is blank, and a value is needed")
    table.refuse(
        is_option & (lines.market_value * lines.nominal < 0) & ~table.given("volatility"),
        "market_value",
        "has not the sign of the nominal; both are negative for an option that is sold. If its premium is still to "
        "pay, give its volatility",
    )


def _warn_of_blanks(lines: Holdings, table: Table, is_short: Flags) -> None:
    table.warn(
        is_short,
        "rolled",
        "it is blank, so cover for under a year counts only pro rata (Article 209). Write TRUE if it is always "
        "renewed, or FALSE.",
    )
    text = (
        "an unrated counterparty of a derivative counts as an unrated bank. Give its rating, or its counterparty_type."
    )
    table.warn(lines.is_derivative & ~table.given("rating") & ~table.given("counterparty_type"), "rating", text)


def in_legs(lines: Holdings, local_currency: str) -> tuple[Holdings, Flags]:
    """Each swap and forward as two lines; and which of all the lines are the rows' own.

    A swap's row is its fixed leg. A forward's row is its foreign leg, and the leg in the local currency goes first.
    """
    is_parted = lines.of_kind("interest_swap", "currency_forward")
    rows = np.arange(len(lines)).repeat(1 + is_parted)
    is_later = np.diff(rows, prepend=-1) == 0
    if not is_parted.any():
        return lines, ~is_later
    legs = replace(lines.take(rows), is_later_leg=is_later)
    later = np.flatnonzero(is_later)
    legs = legs.with_rows(later, market_value=0.0, book_value=0.0, collateral=0.0, coupon=0.0)
    floating = later[legs.of_kind("interest_swap")[later]]
    legs = legs.with_rows(
        floating,
        nominal=-legs.nominal[floating],
        coupon=np.nan,
        coupons=np.maximum(legs.coupons[floating], _FLOATING_COUPONS),
        fixed_until=AFTER_TODAY,
    )
    local = np.flatnonzero(legs.of_kind("currency_forward") & ~is_later)
    return legs.with_rows(local, currency=local_currency, nominal=np.nan, coupon=0.0), ~is_later
