"""A derivative's exposure: field 28 where it can be trusted, and otherwise the other fields that give it."""

import math
from collections.abc import Sequence
from dataclasses import replace

from bestimate.inputs.tpt.caveats import FUTURE_SIZES_DIFFER, NO_EXPOSURE, NO_SIZE, Caveats
from bestimate.inputs.tpt.options import agree, bought_or_sold, call_or_put, is_option, size_of_delta
from bestimate.inputs.tpt.rows import Row

_IN_LEGS = ("A3", "D1", "D2", "D3", "E2")
_ON_BONDS = ("A2", "B2", "C2")
_PRICES_OF_A_WHOLE_LEG = (0.75, 1.33)
_LOWEST_PRICE_IN_PERCENT = 10
_ROUNDING = 0.01
_USUAL_DELTA = 0.5


def _first_given(*amounts: float) -> float:
    return next((amount for amount in amounts if abs(amount) > 0), 0.0)


def _by_terms(row: Row) -> float:
    """The value of what is under the contract, or its nominal. A bond's price is in percent."""
    if row.code not in _ON_BONDS:
        return _first_given(row.underlying_value, row.nominal)
    is_in_percent = row.underlying_price > _LOWEST_PRICE_IN_PERCENT
    return _first_given(row.nominal, row.underlying_value / (100 if is_in_percent else 1))


def _is_its_value(row: Row) -> bool:
    return math.isclose(abs(row.exposure), abs(row.value), rel_tol=_ROUNDING)


def with_exposure(row: Row, caveats: Caveats) -> Row:
    """Fields 27 and 30 stand in for a field 28 that is blank, or a copy of the value. Failing those, it is NaN."""
    others = [other for other in (row.quoted_exposure, row.exposure_by_weight) if abs(other) > 0]
    beyond_the_value = [other for other in others if abs(other) > 2 * abs(row.value)]
    exposure = row.exposure
    if not abs(exposure) > 0:
        exposure = _first_given(*beyond_the_value, *others)
        row = replace(row, exposure=exposure) if exposure else row
    is_larger = beyond_the_value or (row.cic and abs(_by_terms(row)) > 2 * abs(row.value))
    if exposure and _is_its_value(row) and is_larger:
        if not beyond_the_value:
            caveats.add(NO_EXPOSURE, row)
        row = replace(row, exposure=beyond_the_value[0] if beyond_the_value else math.nan)
    return _signed_by_its_value(row) if row.code in _IN_LEGS else row


def _signed_by_its_value(leg: Row) -> Row:
    """A leg that is valued in full is owed if that value is negative, whatever the sign of its other amounts."""
    size = abs(_first_given(leg.nominal, leg.exposure))
    lowest, highest = _PRICES_OF_A_WHOLE_LEG
    if not lowest * size < abs(leg.value) < highest * size:
        return leg
    return replace(leg, exposure=math.copysign(_first_given(leg.exposure, leg.value), leg.value))


def signed_nominal(row: Row) -> float:
    return row.direction * abs(_first_given(row.nominal, row.exposure))


def has_size(row: Row) -> bool:
    return bool(_first_given(row.exposure, _by_terms(row)))


def exposure_of(row: Row, caveats: Caveats) -> float:
    """As the standard has it, an option's is already times its delta. A future that is sold may have it unsigned."""
    if is_option(row):
        return _exposure_of_option(row, caveats)
    exposure = _first_given(row.exposure, _by_terms(row))
    if exposure and not abs(row.exposure) > 0:
        caveats.add(NO_EXPOSURE, row)
    sizes = [size for size in (row.underlying_value, row.nominal, row.nominal * row.underlying_price) if abs(size) > 0]
    if row.code == "A1" and sizes and not any(agree(exposure, size) for size in sizes):
        caveats.add(FUTURE_SIZES_DIFFER, row)
    return -abs(exposure) if row.code[:1] == "A" and row.quantity < 0 else exposure


def _exposure_of_option(row: Row, caveats: Caveats) -> float:
    """Without a delta, an option on shares counts in full if it loses when they fall, and otherwise not at all."""
    is_signed_by_the_file = row.code[1] in "36" or row.side.lower() in ("cap", "flr", "floor")
    if is_signed_by_the_file and abs(row.exposure) > 0:  # a call in one currency is a put in the other
        return row.exposure
    direction = call_or_put(row, caveats) * bought_or_sold(row, caveats)
    if abs(row.exposure) > 0:
        return direction * abs(row.exposure)
    if has_size(row):
        caveats.add(NO_EXPOSURE, row)
    delta = size_of_delta(row)
    if math.isnan(delta):
        delta = max(direction, 0.0) if row.code[1] in "14" else _USUAL_DELTA
    return direction * delta * abs(_by_terms(row))


def check_size(rows: Sequence[Row], caveats: Caveats) -> None:
    """Of one contract. Legs that are valued in full have their values for sizes."""
    if any(_by_terms(row) for row in rows):
        return
    sized = [row for row in rows if has_size(row)]
    is_closed = all(not row.value and 0 in (row.quantity, row.nominal) for row in rows)
    if not sized and not is_closed:
        caveats.add(NO_SIZE, rows[0])
    elif len(sized) == 1 and _is_its_value(sized[0]):
        caveats.add(NO_SIZE, sized[0])


def is_future_without_amounts(rows: Sequence[Row]) -> bool:
    """Contracts are open, and there is nothing at all on which to charge them."""
    is_open = any(row.code[:1] == "A" and abs(row.quantity) > 0 for row in rows)
    return is_open and not any(has_size(row) or row.value for row in rows)
