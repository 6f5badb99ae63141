"""A fund's derivatives, as lines. A contract is one row, or the legs that `contracts` finds."""

import math
import re
from collections.abc import Sequence
from statistics import NormalDist

from bestimate.assets.floaters import AFTER_TODAY
from bestimate.assets.kinds import ON_A_NAME
from bestimate.inputs.cic import Cic
from bestimate.inputs.reading.cells import label
from bestimate.inputs.tpt.caveats import NO_UNDERLYING_STEP, OPTION_SIDES_DIFFER, Caveats
from bestimate.inputs.tpt.codes import is_unreadable, step_of
from bestimate.inputs.tpt.cover import cover_of
from bestimate.inputs.tpt.exposures import check_size, exposure_of, has_size, signed_nominal
from bestimate.inputs.tpt.forwards import currency_legs
from bestimate.inputs.tpt.legs import premium_leg, return_leg
from bestimate.inputs.tpt.options import bought_or_sold, call_or_put, is_option, shares_under
from bestimate.inputs.tpt.rows import Row
from bestimate.inputs.tpt.securities import (
    AS_TYPE_2,
    ASSUMED,
    BY_SENSITIVITY,
    BY_TERMS,
    Line,
    common_columns,
    equity_category,
    years_left,
)
from bestimate.limits import MAX_YEARS

_CLEARING_HOUSE = re.compile(r"\b(LCH|CME|ICE Clear|Eurex|OCC)\b|clearing", re.IGNORECASE)
_ON_CURRENCIES = ("A3", "B3", "C3", "E2")
_ON_RATES = ("A2", "B2", "C2", "B6", "C6", "D1", "D3", "E1")
_HIGHEST_RATE = 0.25
_USUAL_VOLATILITY = 0.007
_BELIEVABLE_VOLATILITIES = (0.002, 0.025)
_BELIEVABLE_STRIKES = (0.1, 10.0)
"""As shares of the underlying's price. Any other is in another unit."""
_STANDARD_COUPONS = (0.01, 0.05)


def lines_of_contract(rows: Sequence[Row], fund_currency: str, caveats: Caveats) -> list[Line]:
    """The first line has the whole market value."""
    check_size(rows, caveats)
    first = max(rows, key=lambda row: abs(row.value))
    legs = _by_terms(rows, first.code, fund_currency, caveats) or _by_sensitivity(rows, first.code, caveats)
    is_listed = first.cic is not None and first.cic.place not in ("", "XL", "XT", "XV")
    collateral = sum(max(row.collateral, 0.0) for row in rows if not math.isnan(row.collateral))
    is_cleared = is_listed or _CLEARING_HOUSE.search(first.issuer)
    shared = common_columns(first) | {
        "ids": first.contract if len(rows) > 1 and first.contract.strip("0") else first.id or first.name,
        "counterparty": "bank",
        "margining": "cleared" if is_cleared else "none",
        "market_value": 0.0,
        "is_later_leg": True,
        "treatment": BY_TERMS,
    }
    shared |= cover_of(rows, legs, caveats)
    if legs[0]["kind"] in ON_A_NAME:
        shared["underlying"] = _underlying(rows)
    lines = [shared | leg for leg in legs]
    lines[0] |= {"market_value": sum(row.value for row in rows), "collateral": collateral, "is_later_leg": False}
    return lines


def _underlying(rows: Sequence[Row]) -> str:
    """Where it is not named, two rows of one instrument are still on the same."""
    names = [*(row.underlying_id for row in rows), *(row.underlying_name for row in rows), rows[0].id]
    return next((label(name) for name in names if name.strip("0")), "")


def _rate(written: float) -> float:
    return written / 100 if abs(written) > _HIGHEST_RATE else written


def _by_terms(rows: Sequence[Row], code: str, fund_currency: str, caveats: Caveats) -> list[Line]:
    """Empty where a term is missing."""
    row = rows[0]
    if code in _ON_CURRENCIES:
        return currency_legs(rows, fund_currency, caveats)
    if any(math.isnan(leg.maturity) for leg in rows):
        return []
    if code in ("D1", "D2", "D3"):
        return _swap_legs(rows)
    if row.side.lower() in ("cap", "flr", "floor") or code in ("B6", "C6"):
        return _rate_option(row, code, caveats)
    if code in ("B1", "C1", "B4", "C4"):
        return _equity_option(return_leg(rows, caveats), caveats)
    if code == "F4" and (legs := _swap_on_a_bond(rows, caveats)):
        return legs
    if code[:1] == "F" and any(map(signed_nominal, rows)):
        return [_credit_swap(rows, premium_leg(rows, caveats), caveats)]
    return []


def _equity_option(row: Row, caveats: Caveats) -> list[Line]:
    lowest, highest = _BELIEVABLE_STRIKES
    strike = row.strike / (row.underlying_price or math.nan)
    if not is_option(row) or not lowest < strike < highest:
        return []
    nominal = bought_or_sold(row, caveats) * shares_under(row, caveats)
    terms = {"kind": "equity_option", "nominal": nominal, "strike": strike, "sign": call_or_put(row, caveats)}
    has_price = row.value * nominal > 0
    return [_on_shares(row) | terms] if has_price else []


def _is_fixed(leg: Row, legs: Sequence[Row]) -> bool:
    return leg.rate_type.lower().startswith("fix") if leg.rate_type else any(other.floats for other in legs)


def _swap_legs(rows: Sequence[Row]) -> list[Line]:
    """A swap on one row is its fixed leg, against a floating one."""
    if not all(row.floats or (_is_fixed(row, rows) and abs(row.coupon) < _HIGHEST_RATE) for row in rows):
        return []
    sizes = [signed_nominal(row) for row in rows]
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
            "maturity": years_left(row.maturity),
        }
        for row, size in zip(rows, sizes, strict=True)
    ]
    if len(rows) == 1 and not rows[0].floats:
        legs.append(legs[0] | {"nominal": -sizes[0], "coupon": math.nan, "coupons": 4.0, "fixed_until": AFTER_TODAY})
    nominals = [leg["nominal"] for leg in legs]
    return legs if all(abs(nominal) > 0 for nominal in nominals) and min(nominals) < 0 < max(nominals) else []


def _rate_option(row: Row, code: str, caveats: Caveats) -> list[Line]:
    """A put is on the bond, and so is a payer swaption. The vega tells a sold option better than a value does."""
    side = row.side.lower()
    kind = {"cap": "cap", "flr": "floor", "floor": "floor"}.get(side, "swaption")
    strike = _rate(row.strike) if not math.isnan(row.strike) else row.coupon
    expiry = years_left(row.maturity)
    if math.isnan(strike) or not abs(row.nominal) > 0 or (kind == "swaption" and not row.underlying_maturity > expiry):
        return []
    told = [sign for sign in (row.vega, min(row.quantity, 0.0), row.value, row.nominal) if abs(sign) > 0]
    held = math.copysign(1.0, told[0])
    position = row.quantity if abs(row.quantity) > 0 else row.nominal
    if not abs(row.vega) > 0 and position * row.value < 0:
        caveats.add(OPTION_SIDES_DIFFER, row)
    line: Line = {"kind": kind, "nominal": held * abs(row.nominal), "strike": strike, "coupons": row.coupons}
    if kind != "swaption":
        start = row.start if 0 < row.start < row.maturity else 0.0
        return [line | {"sign": 1.0 if kind == "cap" else -1.0, "start": start, "maturity": expiry}]
    is_payer = side in ("put", "pay", "payer") if side else code[0] == "C"
    line |= {"sign": 1.0 if is_payer else -1.0, "start": expiry, "maturity": years_left(row.underlying_maturity)}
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


def _credit_swap(rows: Sequence[Row], row: Row, caveats: Caveats) -> Line:
    """Bought protection has a negative exposure. Without a coupon, it has the lowest standard one that fits."""
    nominal = signed_nominal(row) or exposure_of(row, caveats)
    maturity = years_left(row.maturity)
    lower, higher = _STANDARD_COUPONS
    assumed = higher if sum(each.value for each in rows) / nominal > lower * maturity else lower
    has_coupon = 0 < row.coupon < _HIGHEST_RATE
    step = next((each.underlying_step for each in rows if each.underlying_step), "")
    if not step or is_unreadable(step, ""):
        caveats.add(NO_UNDERLYING_STEP, row)
    return {
        "kind": "credit_default_swap",
        "nominal": nominal,
        "coupon": row.coupon if has_coupon else assumed,
        "coupons": 4.0,
        "maturity": maturity,
        "underlying_quality": step_of(step),
        "treatment": BY_TERMS if has_coupon else ASSUMED,
    }


def _swap_on_a_bond(rows: Sequence[Row], caveats: Caveats) -> list[Line]:
    """A total return swap bears the bond's rates and its spread until the bond's end, however soon the swap ends."""
    row = return_leg(rows, caveats)
    duration = abs(row.duration) or math.nan
    terms = [years for years in (row.underlying_maturity, duration) if 0 < years < MAX_YEARS]
    if not terms or not signed_nominal(row):
        return []
    on_spread = _credit_swap(rows, row, caveats)
    on_spread |= {"maturity": terms[0], "coupon": _STANDARD_COUPONS[0], "treatment": ASSUMED}
    return [_zero_coupon(row, on_spread["nominal"], terms[-1]), on_spread]


def _on_shares(row: Row) -> Line:
    underlying = row.underlying_cic or (Cic(row.cic.place, "31") if row.cic and row.cic.code[1] == "1" else None)
    is_on_shares = underlying is not None and (underlying.code[0] == "3" or underlying.code in ("41", "A1"))
    category = equity_category(underlying, row.underlying_zone, "") if is_on_shares else "type2"
    return {"category": category, "maturity": years_left(1.0 if math.isnan(row.maturity) else row.maturity)}


def _by_sensitivity(rows: Sequence[Row], code: str, caveats: Caveats) -> list[Line]:
    """On rates, a zero-coupon of the manager's duration. On anything else, a future on the exposure."""
    with_duration = [row for row in rows if 0 < abs(row.duration) < MAX_YEARS and has_size(row)]
    if code in _ON_RATES and with_duration:
        return [_zero_coupon(row, _exposure_to_rates(row, caveats), abs(row.duration)) for row in with_duration]
    row = return_leg(rows, caveats)
    exposure = exposure_of(row, caveats)
    if not exposure:
        return [_on_shares(row) | _as_its_value(rows)]
    if code == "A2" and 0 < row.underlying_maturity < MAX_YEARS:
        return [_zero_coupon(row, exposure, row.underlying_maturity) | {"treatment": ASSUMED}]
    is_on_shares = code[1:] == "1" and code[0] in "ABC"
    is_known = is_on_shares or (row.underlying_cic is not None and row.underlying_cic.code[0] == "3")
    treatment = BY_TERMS if code == "A1" else BY_SENSITIVITY if is_known else AS_TYPE_2
    # What is not known to be on shares must not pass for a hedge of them.
    nominal = exposure if is_known else abs(exposure)
    return [_on_shares(row) | {"kind": "equity_future", "nominal": nominal, "treatment": treatment}]


def _as_its_value(rows: Sequence[Row]) -> Line:
    """For a contract of which no size is given."""
    size = abs(sum(row.value for row in rows))
    return {"kind": "equity_future", "category": "type2", "nominal": size, "treatment": AS_TYPE_2}


def _exposure_to_rates(row: Row, caveats: Caveats) -> float:
    """Some managers give the side in the duration. An option on bonds has its side from its own terms."""
    exposure = exposure_of(row, caveats)
    return -abs(exposure) if row.duration < 0 and row.code not in ("B2", "C2") else exposure


def _zero_coupon(row: Row, exposure: float, duration: float) -> Line:
    return {
        "kind": "rate_future",
        "currency": row.currency,
        "nominal": exposure,
        "maturity": math.inf,
        "stated_duration": duration,
        "treatment": BY_SENSITIVITY,
    }
