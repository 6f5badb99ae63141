"""A fund's rows that are not derivatives, as lines. The terms come before the manager's sensitivities."""

import math
from typing import Any

import numpy as np

from bestimate.assets.callables import end_of_perpetual
from bestimate.assets.floaters import AFTER_TODAY
from bestimate.inputs.cic import Cic, counterparty_of_sector, country_of_isin, state_category
from bestimate.inputs.supranationals import SUPRANATIONAL, is_exempt
from bestimate.inputs.tpt.caveats import (
    FRENCH_LOCAL_AUTHORITY,
    NO_CODE,
    NO_SIZE,
    NO_TYPOLOGY,
    NOT_CODED_AS_SECURITISATION,
    REGION_SAID_UNLISTED,
    SHORT,
    UNKNOWN_SUPRANATIONAL,
    Caveats,
)
from bestimate.inputs.tpt.codes import UNREADABLE, step_of
from bestimate.inputs.tpt.rows import Row
from bestimate.limits import MAX_YEARS

Line = dict[str, Any]
"""Columns of the holdings."""

AS_HELD = "as held"
BY_TERMS = "by its terms"
ASSUMED = "by its terms, with one assumed"
BY_SENSITIVITY = "by the manager's sensitivity"
AS_TYPE_2 = "as type 2 equity"
TREATMENTS = (AS_HELD, BY_TERMS, ASSUMED, BY_SENSITIVITY, AS_TYPE_2)

ONE_DAY = 1 / 365
_BELIEVABLE_PRICES = (0.02, 3.0)
_HIGHEST_COUPON = 0.5
_SECURITISATIONS = {"b": "sts_senior", "c": "sts_non_senior", "d": "resecuritisation"}
_TYPOLOGIES_OF_SECURITISATIONS = tuple("bcdefgh")
_GUARANTEED_OR_NONE = {"i": "government", "j": "corporate"}
_INFRASTRUCTURE = {
    "1": "infrastructure",
    "2": "infrastructure",
    "3": "infrastructure_corporate",
    "4": "infrastructure_corporate",
}
_NOTES_LIKE_BONDS = ("52", "54")


def years_left(years: float) -> float:
    """A contract that ends on the valuation date still stands in the file. NaN stays."""
    return min(max(years, ONE_DAY), MAX_YEARS)


def common_columns(row: Row) -> Line:
    return {
        "ids": row.id or row.name,
        "issuer_name": row.single_name,
        "counterparty": counterparty_of_sector(row.sector) or "other",
        "currency": row.currency,
        "quality": step_of(row.step, row.rating),
        "market_value": row.value,
        "treatment": AS_HELD,
    }


def equity_category(cic: Cic | None, zone: str, country: str) -> str:
    """The zone is 1 for the EEA, 2 for the rest of the OECD, and 0 for what is not listed."""
    if cic is None or cic.code[0] in "09":
        return "type2"
    return (
        ("type1" if zone in ("1", "2") else "type2") if zone in ("0", "1", "2", "3") else cic.equity_category(country)
    )


def as_type_2(row: Row) -> Line:
    """Article 168(3): what no other sub-module takes. A debt, such as fees to pay, must not gain in that shock."""
    if row.value < 0:
        return common_columns(row) | {"kind": "cash", "counterparty": "bank"}
    return common_columns(row) | {"kind": "equity", "category": "type2", "treatment": AS_TYPE_2}


def lines_of_security(row: Row, inflation: float, caveats: Caveats) -> list[Line]:
    cic = row.cic or _code_from_terms(row, caveats)
    lines = _lines(row, cic, inflation, caveats) if cic else [as_type_2(row)]
    if row.value < 0 and lines[0]["kind"] not in ("cash", "receivable"):
        caveats.add(SHORT, row)
    if row.securitisation in _TYPOLOGIES_OF_SECURITISATIONS and lines[0]["kind"] in ("bond", "loan"):
        caveats.add(NOT_CODED_AS_SECURITISATION, row)
    is_untyped = lines[0]["kind"] == "securitisation" and row.securitisation not in _TYPOLOGIES_OF_SECURITISATIONS
    if is_untyped or (row.code[:1] == "5" and row.securitisation == UNREADABLE):
        caveats.add(NO_TYPOLOGY, row)
    return lines


def _code_from_terms(row: Row, caveats: Caveats) -> Cic | None:
    is_securitised = row.securitisation in _TYPOLOGIES_OF_SECURITISATIONS
    if is_securitised or (row.maturity > 0 and (row.rate_type or row.floats)):
        caveats.add(NO_CODE, row)
        return Cic("", "69" if is_securitised else "29")
    if not row.value and (abs(row.nominal) > 0 or abs(row.quantity) > 0):
        caveats.add(NO_SIZE, row)
    return None


def _lines(row: Row, cic: Cic, inflation: float, caveats: Caveats) -> list[Line]:
    line = common_columns(row) | {"kind": cic.kind}
    if cic.kind == "equity":
        category = _INFRASTRUCTURE.get(row.infrastructure) or equity_category(cic, row.zone, row.country)
        return [line | {"category": category}] if cic.code[0] == "3" else [as_type_2(row)]
    if cic.kind == "cash":
        return [line | {"counterparty": "bank"}]
    if cic.kind in ("property", "investment_fund", "receivable"):
        return [line]
    if cic.code == "22" and abs(row.delta) <= 1 and (terms := _terms(row, inflation)):
        return [line | _class_of_debt(row, cic, caveats) | terms, _conversion_right(row)]
    if cic.kind == "other" and cic.code not in _NOTES_LIKE_BONDS:
        return [as_type_2(row)]
    terms = _terms(row, inflation)
    if not terms and cic.kind == "term_deposit":
        terms = {"stated_duration": 1.0, "treatment": ASSUMED}
    return [line | _class_of_debt(row, cic, caveats) | terms if terms else as_type_2(row)]


def _class_of_debt(row: Row, cic: Cic, caveats: Caveats) -> Line:
    typology = row.securitisation
    if cic.code[0] in "56" and typology in _GUARANTEED_OR_NONE:
        return {"kind": "bond", "category": _GUARANTEED_OR_NONE[typology]}
    if cic.kind == "securitisation" or (cic.code[0] == "5" and typology in _TYPOLOGIES_OF_SECURITISATIONS):
        is_senior = row.tranche.lower().startswith("senior")
        return {
            "kind": "securitisation",
            "category": _SECURITISATIONS.get(typology, "senior" if is_senior else "non_senior"),
        }
    category = _category_of_issuer(row, cic, caveats)
    if row.covered.upper() == "C" and category == "corporate":
        category = "covered"
    elif row.covered.upper() == "NC" and category == "covered":
        category = "corporate"
    elif category == "corporate":
        category = _INFRASTRUCTURE.get(row.infrastructure, category)
    line = {"kind": "bond" if cic.kind == "other" else cic.kind, "category": category}
    return line | ({"counterparty": "bank"} if category == "covered" or cic.kind == "term_deposit" else {})


def _category_of_issuer(row: Row, cic: Cic, caveats: Caveats) -> str:
    """For a region or a local authority, field 57 says whether Regulation 2015/2011 lists it."""
    country = row.country.upper() if len(row.country) == 2 else country_of_isin(row.id)
    guarantee = row.guarantee.upper()[:1]
    if guarantee == "Y" and state_category(country, row.currency) == "government":
        return "government"
    category = cic.bond_category(country, row.currency) or "corporate"
    if category == SUPRANATIONAL:
        if any(map(is_exempt, (row.issuer, row.single_name, row.name, row.id))):
            return "government"
        caveats.add(UNKNOWN_SUPRANATIONAL, row)
        return "corporate"
    if category == "government" and cic.code in ("13", "14") and guarantee == "N":
        caveats.add(REGION_SAID_UNLISTED, row)
        return "regional"
    if category == "government" and (country, cic.code) == ("FR", "14"):
        caveats.add(FRENCH_LOCAL_AUTHORITY, row)
    return category


def _terms(row: Row, inflation: float) -> Line:
    """Empty if neither the terms nor a duration are there."""
    is_callable = "cal" in row.option.lower() and row.call < row.maturity
    call = max(row.call, ONE_DAY) if is_callable else math.nan
    maturity = max(row.maturity, ONE_DAY) if not math.isnan(row.maturity) else math.inf if row.call > 0 else math.nan
    if math.isinf(maturity) and row.call > 0:
        call = row.call
    if maturity > MAX_YEARS:
        call = call if call < MAX_YEARS - 1 else math.nan
        maturity = float(end_of_perpetual(np.array(call), np.array(row.coupons)))
    has_coupon = abs(row.coupon) < _HIGHEST_COUPON
    if math.isnan(maturity) or not (has_coupon or row.floats or maturity <= 1):
        if 0 < row.duration < MAX_YEARS and not row.floats:
            return {"maturity": maturity, "stated_duration": row.duration, "treatment": BY_SENSITIVITY}
        return {} if math.isnan(maturity) else {"maturity": maturity, "treatment": ASSUMED}

    is_indexed = "infl" in row.rate_type.lower() or "infation" in row.rate_type.lower()
    lowest, highest = _BELIEVABLE_PRICES
    has_price = row.nominal != 0 and lowest < row.value / row.nominal < highest and not is_indexed
    has_margin = abs(row.margin) < _HIGHEST_COUPON
    resets_at_call = row.rate_type.lower().startswith("var") and has_margin and call > 0
    # A floater's duration ends at its next coupon. This is a fixed bond that will float if it is not called.
    floats_later = row.floats and has_coupon and call > 1 and row.duration > 1 and row.coupons <= 2
    is_sinking = row.redemption.lower().startswith("sink")
    terms = {
        "nominal": row.nominal if has_price else math.nan,
        "coupon": row.coupon if has_coupon else math.nan if row.floats else 0.0,
        "coupons": row.coupons,
        "maturity": maturity,
        "fixed_until": call if floats_later else AFTER_TODAY if row.floats else call if resets_at_call else math.inf,
        "margin": row.margin if has_margin else 0.0,
        "call": call,
        "call_price": _call_price(row.call_price),
        "treatment": ASSUMED if is_sinking or floats_later else BY_TERMS,
    }
    if is_sinking and not row.floats and 0 < row.duration < maturity:
        return {"stated_duration": row.duration, "treatment": BY_SENSITIVITY}
    return terms | ({"kind": "indexed_bond", "inflation": inflation} if is_indexed else {})


def _call_price(written: float) -> float:
    price = written / 100 if written > 10 else written
    return price if 0.5 <= price <= 2 else 1.0


def _conversion_right(row: Row) -> Line:
    """A convertible is its bond, plus shares for its delta times its value."""
    return common_columns(row) | {
        "ids": f"{row.id or row.name} (conversion)",
        "kind": "equity_future",
        "category": equity_category(row.underlying_cic, row.underlying_zone, row.country),
        "market_value": 0.0,
        "nominal": abs(row.delta) * max(row.value, 0.0),
        "maturity": ONE_DAY,
        "is_rolled": True,
        "counterparty": "state",
        "treatment": BY_SENSITIVITY,
    }
