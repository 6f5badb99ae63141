"""An option's side and size, each checked against the other fields that tell it."""

import math

from bestimate.inputs.tpt.caveats import OPTION_SIDES_DIFFER, OPTION_SIZES_DIFFER, PUT_OR_CALL, Caveats
from bestimate.inputs.tpt.rows import Row

_WIDEST_RATIO = 2.0
"""Between two sizes that agree. A mistaken unit is a factor of 5 or more."""


def is_option(row: Row) -> bool:
    return row.code[:1] in ("B", "C")


def agree(one: float, other: float) -> bool:
    """In size. A blank agrees with nothing."""
    return abs(other) / _WIDEST_RATIO < abs(one) < abs(other) * _WIDEST_RATIO


def call_or_put(row: Row, caveats: Caveats) -> float:
    """1 for a call and -1 for a put, by field 60 or else by the CIC code."""
    by_code = -1.0 if row.code[0] == "C" else 1.0
    sign = {"cal": 1.0, "put": -1.0}.get(row.side.lower()[:3], by_code)
    if sign != by_code and row.code[1] != "4":  # warrants of both kinds are often coded B4
        caveats.add(PUT_OR_CALL, row)
    return sign


def bought_or_sold(row: Row, caveats: Caveats) -> float:
    """1 or -1. A positive quantity or exposure may only lack its sign, and a margined option's value is its profit.

    Where those leave a doubt, the side that loses when the underlying falls is taken.
    """
    sign = call_or_put(row, caveats)
    told = (row.quantity, row.value, sign * row.exposure)
    if any(side > 0 for side in told) and any(side < 0 for side in told):
        caveats.add(OPTION_SIDES_DIFFER, row)
    if row.quantity < 0:
        return -1.0
    if row.value > 0:
        return 1.0
    is_a_bought_call = sign > 0 and row.quantity > 0 and row.exposure > 0
    is_sold = any(side < 0 for side in told) and not is_a_bought_call
    return -1.0 if is_sold else 1.0


def size_of_delta(row: Row) -> float:
    """From 0 to 1, though some give it in percent. NaN if it is not known."""
    delta = abs(row.delta) / 100 if abs(row.delta) > 1 else abs(row.delta)
    return delta if 0 < delta <= 1 else math.nan


def shares_under(row: Row, caveats: Caveats) -> float:
    """Their value, or NaN. By the standard, the exposure is that times the delta, and the nominal is at the strike."""
    by_quantity = abs(row.underlying_value)
    by_exposure = abs(row.exposure) / size_of_delta(row)
    by_nominal = abs(row.nominal) * row.underlying_price / row.strike
    others = [size for size in (by_exposure, by_nominal) if size > 0]
    # Some managers leave the delta out of the exposure, and give the nominal as a number of shares.
    if agree(by_quantity, by_exposure) or (others and agree(by_quantity, row.exposure)):
        return by_quantity
    if agree(by_quantity, by_nominal) or agree(by_quantity, row.nominal * row.underlying_price):
        if by_exposure > 0:
            caveats.add(OPTION_SIZES_DIFFER, row)
        return by_quantity
    if others or abs(row.exposure) > _WIDEST_RATIO * by_quantity:
        caveats.add(OPTION_SIZES_DIFFER, row)
        return others[0] if others else math.nan
    return by_quantity
