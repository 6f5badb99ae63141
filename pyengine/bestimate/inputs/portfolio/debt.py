"""The terms of bonds, loans, deposits, mortgages and securitisations, from their rows."""

from dataclasses import replace
from datetime import date

import numpy as np

from bestimate.arrays import Flags, Floats
from bestimate.assets.callables import end_of_perpetual
from bestimate.assets.floaters import AFTER_TODAY
from bestimate.assets.holdings import Holdings
from bestimate.assets.labels import among
from bestimate.assets.terms import years_to_maturity
from bestimate.inputs.reading.tables import Table
from bestimate.inputs.settings import Settings
from bestimate.limits import MAX_YEARS

_LONGEST_DURATION_OF_A_FLOATER = 1.0


def years_in(table: Table, column: str, coupons: Floats, today: date) -> Floats:
    """From that column, or else from the one of its date; NaN without either."""
    from_date = years_to_maturity(table[f"{column}_date"], np.nan_to_num(coupons, nan=1.0), today)
    return np.where(table.given(column), table[column], from_date)


def column_of(table: Table, column: str) -> str:
    """That of the date, if the table has it."""
    return f"{column}_date" if table.has(f"{column}_date") else column


def with_terms_of_debt(lines: Holdings, table: Table, settings: Settings, has_weight: Flags) -> Holdings:
    """Where a weight stands for the amounts, the price comes from the spread."""
    is_debt = lines.is_debt
    coupons = np.nan_to_num(table["coupons"], nan=1.0)
    call = np.where(is_debt, years_in(table, "call", coupons, settings.valuation_date), np.nan)
    maturity = years_in(table, "maturity", coupons, settings.valuation_date)
    has_term = ~np.isnan(maturity)
    is_perpetual = among(table["kind"], "perpetual bond") | (is_debt & ~has_term & ~np.isnan(call))
    _check_calls(table, lines, call, maturity, is_perpetual)
    call = np.where(call <= 0, call % (1 / coupons) + (call % (1 / coupons) == 0) / coupons, call)
    call[call >= maturity] = np.nan
    maturity = np.where(is_perpetual & ~has_term, end_of_perpetual(call, coupons), maturity)

    is_fixed_by_kind = lines.of_kind("bond", "indexed_bond")
    has_margin = is_debt & table.given("margin") & ((table["margin"] != 0) | ~is_fixed_by_kind)
    floats_after_call = is_fixed_by_kind & ~np.isnan(call)
    floats = lines.of_kind("floating_rate_note") | (has_margin & ~floats_after_call)
    has_size = table.given("nominal") | has_weight
    by_duration = is_debt & ~floats & table.given("duration")
    by_duration &= ~(table.given("coupon") & has_size & ~np.isnan(maturity))
    is_short_for_its_term = (table["duration"] < _LONGEST_DURATION_OF_A_FLOATER) & (maturity > table["duration"] + 1)
    seems_to_float = by_duration & is_short_for_its_term & np.isnan(call) & ~table.given("coupon")
    by_terms = is_debt & ~by_duration
    _check_terms(table, lines, by_terms, floats, has_size, maturity)
    _report_readings(table, lines, by_duration & ~lines.is_group, seems_to_float, floats)

    floats |= seems_to_float
    is_indexed = lines.of_kind("indexed_bond")
    if is_indexed.any() and settings.economy.inflation is None:
        table.findings.refuse("settings", None, None, "an indexed bond needs inflation")
    is_sized_by_value = by_duration | (is_debt & has_weight & ~table.given("market_value"))
    return replace(
        lines,
        nominal=np.where(is_sized_by_value, np.nan, lines.nominal),
        coupon=np.where(floats & ~table.given("coupon"), np.nan, table["coupon"]),
        coupons=np.where(seems_to_float & ~table.given("coupons"), 4.0, coupons),
        maturity=maturity,
        fixed_until=np.where(floats, AFTER_TODAY, np.where(has_margin, call, np.inf)),
        margin=np.nan_to_num(table["margin"]),
        call=np.where(by_terms, call, np.nan),
        call_price=table["call_price"],
        repayment=np.where(by_terms, table["repayment"], "bullet"),
        stated_duration=np.where(by_duration & ~seems_to_float, table["duration"], np.nan),
        index_ratio=np.where(is_indexed, table["index_ratio"], 1.0),
        inflation=np.where(is_indexed, settings.expected_inflation, 0.0),
        property_value=np.nan_to_num(table["property_value"]),
        guarantee=table["guarantee"],
    )


def _check_calls(table: Table, lines: Holdings, call: Floats, maturity: Floats, is_perpetual: Flags) -> None:
    column = column_of(table, "call")
    table.refuse(
        among(table["kind"], "callable bond") & np.isnan(call), column, "is blank, and a callable bond needs it"
    )
    is_amortising = lines.is_debt & ~among(table["repayment"], "bullet")
    table.refuse(
        is_amortising & (is_perpetual | (call < maturity) | lines.of_kind("indexed_bond")),
        "repayment",
        "is not covered for a callable, perpetual or indexed bond; enter the line as other, with its shocked_values",
    )
    table.warn(
        call <= 0, column, "it is past, so the bond was taken as callable at its next coupon. Give its next call."
    )


def _check_terms(
    table: Table, lines: Holdings, by_terms: Flags, floats: Flags, has_size: Flags, maturity: Floats
) -> None:
    table.refuse(by_terms & ~has_size, "nominal", "is blank, and a bond needs it")
    table.refuse(lines.is_debt & (table["nominal"] <= 0), "nominal", "is not above 0; short positions are not covered")
    table.refuse(
        by_terms & ~floats & table.with_column("coupon") & ~table.given("coupon"),
        "coupon",
        "is blank; type 0 for a zero-coupon bond",
    )
    for column in ("maturity", "maturity_date"):
        table.refuse(
            lines.is_debt & table.given(column) & (maturity <= 0), column, "means that the bond has already matured"
        )
    column = column_of(table, "maturity")
    table.refuse(by_terms & np.isnan(maturity), column, "is blank, and a bond needs it")
    table.refuse(
        lines.is_debt & (maturity > MAX_YEARS),
        column,
        f"is past the limit of {MAX_YEARS} years; for a perpetual bond, write that as its kind and leave this blank",
    )
    table.refuse(
        by_terms & (table["market_value"] > 5 * table["nominal"] * table["index_ratio"]),
        "market_value",
        "is over five times the nominal; both are for the whole line",
    )
    table.refuse(lines.of_kind("indexed_bond") & floats, "margin", "is given, and an indexed bond cannot float")
    table.refuse(
        lines.of_kind("mortgage") & ~table.given("property_value"),
        "property_value",
        "is blank, and a mortgage needs it; one that does not meet Article 191 is a loan",
    )


def _report_readings(table: Table, lines: Holdings, by_duration: Flags, seems_to_float: Flags, floats: Flags) -> None:
    table.warn(
        by_duration & ~seems_to_float,
        "duration",
        "its terms are not all there, so its flows were taken from its duration and its maturity. That fixes its "
        "charges closely, but not its income in a euro fund. Give its coupon, nominal and maturity.",
    )
    table.warn(
        seems_to_float,
        "duration",
        "it is under a year though the maturity is far later, so the line was taken as a floater, with the spread "
        "duration of its whole term. If it is callable or fixed, give its terms.",
    )
    table.warn(
        floats & lines.of_kind("bond"),
        "margin",
        "it makes this bond a floater. Write floating_rate_note as its kind, or clear the margin if it is fixed.",
    )
    table.warn(
        floats & lines.of_kind("floating_rate_note") & ~table.given("margin"),
        "margin",
        "it is blank, so the floater pays the forward rate alone. Give its margin, or 0.",
    )
    table.warn(
        floats & ~table.given("coupons"),
        "coupons",
        "it is blank, so the floating rate is reset once a year. Give the number of payments a year.",
    )
    table.warn_of_default("coupon", "every bond is a zero-coupon", lines.is_debt & ~by_duration & ~floats)
