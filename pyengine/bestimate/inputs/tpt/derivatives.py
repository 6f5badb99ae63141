"""A fund's derivatives, as lines. A contract is one row, or the legs that `contracts` finds."""

import math
import re
from collections.abc import Sequence
from statistics import NormalDist

from bestimate.assets.floaters import AFTER_TODAY
from bestimate.inputs.cic import Cic
from bestimate.inputs.tpt.rows import Row, currency_of
from bestimate.inputs.tpt.securities import (
    AS_TYPE_2,
    ASSUMED,
    BY_SENSITIVITY,
    BY_TERMS,
    ONE_DAY,
    Line,
    common_columns,
    equity_category,
    step_of,
)
from bestimate.limits import MAX_YEARS

_CLEARING_HOUSE = re.compile(r"\b(LCH|CME|ICE Clear|Eurex|OCC)\b|clearing", re.IGNORECASE)
_ON_CURRENCIES = ("A3", "B3", "C3", "E2")
_ON_RATES = ("A2", "B2", "C2", "B6", "C6", "D1", "D3", "E1")
_HIGHEST_RATE = 0.25
_USUAL_VOLATILITY = 0.007
_BELIEVABLE_VOLATILITIES = (0.002, 0.025)
_STANDARD_COUPONS = (0.01, 0.05)


def lines_of_contract(rows: Sequence[Row], fund_currency: str) -> list[Line]:
    """The first line has the whole market value."""
    first = max(rows, key=lambda row: abs(row.value))
    legs = _by_terms(rows, first.code, fund_currency) or _by_sensitivity(rows, first.code)
    is_listed = first.cic is not None and first.cic.place not in ("", "XL", "XT", "XV")
    collateral = sum(max(row.collateral, 0.0) for row in rows if not math.isnan(row.collateral))
    is_cleared = is_listed or _CLEARING_HOUSE.search(first.issuer)
    years_of_cover = min(leg["start"] if leg["kind"] == "swaption" else leg["maturity"] for leg in legs)
    shared = common_columns(first) | {
        "ids": first.contract if len(rows) > 1 and first.contract.strip("0") else first.id or first.name,
        "counterparty": "bank",
        "margining": "cleared" if is_cleared else "none",
        "is_rolled": first.rolling.upper().startswith("Y"),
        "may_be_rolled": not first.rolling and years_of_cover < 1 and not legs[0].get("is_rolled"),
        "market_value": 0.0,
        "is_later_leg": True,
        "treatment": BY_TERMS,
    }
    lines = [shared | leg for leg in legs]
    lines[0] |= {"market_value": sum(row.value for row in rows), "collateral": collateral, "is_later_leg": False}
    return lines


def _years(years: float) -> float:
    """A contract that ends on the valuation date still stands in the file. NaN stays."""
    return min(max(years, ONE_DAY), MAX_YEARS)


def _size(row: Row) -> float:
    return row.direction * abs(row.nominal if abs(row.nominal) > 0 else row.exposure)


def _exposure(row: Row) -> float:
    """As the standard has it, an option's is already times its delta. A future that is sold may have it unsigned."""
    exposure = next((size for size in (row.exposure, row.underlying_value, row.nominal) if abs(size) > 0), 0.0)
    return -abs(exposure) if row.cic and row.cic.code[0] == "A" and row.quantity < 0 else exposure


def _rate(written: float) -> float:
    return written / 100 if abs(written) > _HIGHEST_RATE else written


def _by_terms(rows: Sequence[Row], code: str, fund_currency: str) -> list[Line]:
    """Empty where a term is missing."""
    row = rows[0]
    if code in _ON_CURRENCIES:
        return _currency_legs(rows, fund_currency, is_option=code[0] in "BC")
    if any(math.isnan(leg.maturity) for leg in rows):
        return []
    if code in ("D1", "D2", "D3"):
        return _swap_legs(rows)
    if row.side.lower() in ("cap", "flr", "floor") or code in ("B6", "C6"):
        return _rate_option(row, code)
    if (
        code in ("B1", "C1", "B4", "C4")
        and row.underlying_value
        and row.strike / (row.underlying_price or math.nan) > 0
    ):
        is_put = row.side.lower() == "put" if row.side else code[0] == "C"
        terms = {
            "nominal": row.underlying_value,
            "strike": row.strike / row.underlying_price,
            "sign": -1.0 if is_put else 1.0,
        }
        has_price = row.value * row.underlying_value > 0
        return [_on_shares(row) | terms | {"kind": "equity_option"}] if has_price else []
    if code[:1] == "F" and abs(_size(row)) > 0:
        return [_credit_swap(rows)]
    return []


def _currency_legs(rows: Sequence[Row], fund_currency: str, is_option: bool) -> list[Line]:
    """An option counts as a forward on its exposure."""
    row = rows[0]
    leg = {"kind": "currency_forward", "maturity": _years(1.0 if math.isnan(row.maturity) else row.maturity)}
    leg |= {"treatment": BY_SENSITIVITY if is_option else ASSUMED if math.isnan(row.maturity) else BY_TERMS}
    sizes = [_exposure(each) if is_option else _size(each) for each in rows]
    if not all(abs(size) > 0 for size in sizes):
        return []
    if len({each.currency for each in rows}) > 1:
        if min(sizes) > 0:  # some managers give exposures without their sign
            sizes = [-size if each.nominal < 0 else size for each, size in zip(rows, sizes, strict=True)]
        legs = [leg | {"currency": each.currency, "nominal": size} for each, size in zip(rows, sizes, strict=True)]
        return sorted(legs, key=lambda each: each["currency"] != fund_currency) if min(sizes) < 0 < max(sizes) else []
    other = currency_of(row.underlying_currency)
    bought, against = row.currency, other if other not in ("", row.currency) else fund_currency
    if bought == fund_currency:
        bought, against = against, bought
    if bought == against:
        return []
    return [leg | {"currency": against, "nominal": math.nan}, leg | {"currency": bought, "nominal": sum(sizes)}]


def _is_fixed(leg: Row, legs: Sequence[Row]) -> bool:
    return leg.rate_type.lower().startswith("fix") if leg.rate_type else any(other.floats for other in legs)


def _swap_legs(rows: Sequence[Row]) -> list[Line]:
    """A swap on one row is its fixed leg, against a floating one."""
    if not all(row.floats or (_is_fixed(row, rows) and abs(row.coupon) < _HIGHEST_RATE) for row in rows):
        return []
    sizes = [_size(row) for row in rows]
    if len(rows) > 1 and not min(sizes) < 0 < max(sizes):
        sizes = [row.nominal for row in rows]
    legs: list[Line] = [
        {
            "kind": "interest_swap" if len({each.currency for each in rows}) == 1 else "currency_swap",
            "currency": row.currency,
            "nominal": size,
            "coupon": row.coupon if abs(row.coupon) < _HIGHEST_RATE and (row.coupon or not row.floats) else math.nan,
            "coupons": row.coupons,
            "margin": row.margin if row.floats and abs(row.margin) < _HIGHEST_RATE else 0.0,
            "fixed_until": AFTER_TODAY if row.floats else math.inf,
            "start": row.start if 0 < row.start < row.maturity else 0.0,
            "maturity": _years(row.maturity),
        }
        for row, size in zip(rows, sizes, strict=True)
    ]
    if len(rows) == 1 and not rows[0].floats:
        legs.append(legs[0] | {"nominal": -sizes[0], "coupon": math.nan, "coupons": 4.0, "fixed_until": AFTER_TODAY})
    nominals = [leg["nominal"] for leg in legs]
    return legs if all(abs(nominal) > 0 for nominal in nominals) and min(nominals) < 0 < max(nominals) else []


def _rate_option(row: Row, code: str) -> list[Line]:
    """A put is on the bond, and so is a payer swaption. The vega tells a sold option better than a value does."""
    side = row.side.lower()
    kind = {"cap": "cap", "flr": "floor", "floor": "floor"}.get(side, "swaption")
    strike = _rate(row.strike) if not math.isnan(row.strike) else row.coupon
    expiry = _years(row.maturity)
    if math.isnan(strike) or not abs(row.nominal) > 0 or (kind == "swaption" and not row.underlying_maturity > expiry):
        return []
    held = math.copysign(1.0, next((sign for sign in (row.vega, row.value, row.nominal) if abs(sign) > 0), 1.0))
    line: Line = {"kind": kind, "nominal": held * abs(row.nominal), "strike": strike, "coupons": row.coupons}
    if kind != "swaption":
        start = row.start if 0 < row.start < row.maturity else 0.0
        return [line | {"sign": 1.0 if kind == "cap" else -1.0, "start": start, "maturity": expiry}]
    is_payer = side in ("put", "pay", "payer") if side else code[0] == "C"
    line |= {"sign": 1.0 if is_payer else -1.0, "start": expiry, "maturity": _years(row.underlying_maturity)}
    volatility = _volatility_from_delta(row, line["sign"] * (_rate(row.underlying_rate) - strike), expiry)
    if volatility or row.value * held <= 0:
        return [
            line | {"volatility": volatility or _USUAL_VOLATILITY, "treatment": BY_TERMS if volatility else ASSUMED}
        ]
    return [line]


def _volatility_from_delta(row: Row, in_the_money: float, expiry: float) -> float:
    """A swaption's premium is often paid at its expiry, and its value is net of it. 0 if the delta does not tell."""
    if not 0 < abs(row.delta) < 1 or abs(row.delta) == 0.5:
        return 0.0
    volatility = in_the_money / (NormalDist().inv_cdf(abs(row.delta)) * math.sqrt(expiry))
    lowest, highest = _BELIEVABLE_VOLATILITIES
    return volatility if lowest < volatility < highest else 0.0


def _credit_swap(rows: Sequence[Row]) -> Line:
    """Bought protection has a negative exposure. Without a coupon, it has the lowest standard one that fits."""
    row = max(rows, key=lambda each: abs(each.exposure) if abs(each.exposure) > 0 else 0.0)
    nominal = _size(row)
    maturity = _years(row.maturity)
    lower, higher = _STANDARD_COUPONS
    assumed = higher if sum(each.value for each in rows) / nominal > lower * maturity else lower
    has_coupon = 0 < row.coupon < _HIGHEST_RATE
    return {
        "kind": "credit_default_swap",
        "nominal": nominal,
        "coupon": row.coupon if has_coupon else assumed,
        "coupons": 4.0,
        "maturity": maturity,
        "underlying_quality": step_of(row.underlying_step),
        "treatment": BY_TERMS if has_coupon else ASSUMED,
    }


def _on_shares(row: Row) -> Line:
    underlying = row.underlying_cic or (Cic(row.cic.place, "31") if row.cic and row.cic.code[1] == "1" else None)
    is_on_shares = underlying is not None and (underlying.code[0] == "3" or underlying.code in ("41", "A1"))
    category = equity_category(underlying, row.underlying_zone, "") if is_on_shares else "type2"
    return {"category": category, "maturity": _years(1.0 if math.isnan(row.maturity) else row.maturity)}


def _by_sensitivity(rows: Sequence[Row], code: str) -> list[Line]:
    """On rates, a zero-coupon of the manager's duration. On anything else, a future on the exposure."""
    with_duration = [row for row in rows if 0 < abs(row.duration) < MAX_YEARS and _exposure(row)]
    if code in _ON_RATES and with_duration:
        return [_zero_coupon(row, {"stated_duration": abs(row.duration)}) for row in with_duration]
    row = max(rows, key=lambda each: (each.rate_type == "", abs(_exposure(each))))
    if code == "A2" and 0 < row.underlying_maturity < MAX_YEARS and _exposure(row):
        return [_zero_coupon(row, {"stated_duration": row.underlying_maturity, "treatment": ASSUMED})]
    is_on_shares = code[1:] == "1" and code[0] in "ABC"
    exposure = _exposure(row)
    is_known = is_on_shares or (row.underlying_cic is not None and row.underlying_cic.code[0] == "3")
    if not exposure:
        return [_on_shares(row) | _as_its_value(rows)]
    treatment = BY_TERMS if code == "A1" else BY_SENSITIVITY if is_known else AS_TYPE_2
    # What is not known to be on shares must not pass for a hedge of them.
    nominal = exposure if is_known else abs(exposure)
    return [_on_shares(row) | {"kind": "equity_future", "nominal": nominal, "treatment": treatment}]


def _as_its_value(rows: Sequence[Row]) -> Line:
    """For a contract of which no size is given."""
    size = abs(sum(row.value for row in rows))
    return {"kind": "equity_future", "category": "type2", "nominal": size, "treatment": AS_TYPE_2}


def _zero_coupon(row: Row, terms: Line) -> Line:
    is_short = _exposure(row) < 0 or row.duration < 0
    return {
        "kind": "rate_future",
        "currency": row.currency,
        "nominal": -abs(_exposure(row)) if is_short else abs(_exposure(row)),
        "maturity": math.inf,
        "treatment": BY_SENSITIVITY,
    } | terms
