"""Forwards, futures and options on currencies, as a leg in each currency."""

import math
from collections.abc import Sequence

from bestimate.inputs.tpt.caveats import CURRENCY_SIDE, NO_EXPOSURE, Caveats
from bestimate.inputs.tpt.exposures import exposure_of, signed_nominal
from bestimate.inputs.tpt.options import is_option
from bestimate.inputs.tpt.rows import Row
from bestimate.inputs.tpt.securities import ASSUMED, BY_SENSITIVITY, BY_TERMS, Line, years_left


def currency_legs(rows: Sequence[Row], fund_currency: str, caveats: Caveats) -> list[Line]:
    """Empty where a term is missing. An option counts as a forward on its exposure."""
    row = rows[0]
    is_dated = not math.isnan(row.maturity)
    leg = {
        "kind": "currency_forward",
        "maturity": years_left(row.maturity if is_dated else 1.0),
        "treatment": BY_SENSITIVITY if is_option(row) else BY_TERMS if is_dated else ASSUMED,
    }
    sizes = [_size(each, caveats) for each in rows]
    if not all(abs(size) > 0 for size in sizes):
        return []
    if len({each.currency for each in rows}) > 1:
        if min(sizes) > 0:  # some managers give exposures without their sign
            sizes = [-size if each.nominal < 0 else size for each, size in zip(rows, sizes, strict=True)]
        legs = [leg | {"currency": each.currency, "nominal": size} for each, size in zip(rows, sizes, strict=True)]
        return sorted(legs, key=lambda each: each["currency"] != fund_currency) if min(sizes) < 0 < max(sizes) else []
    other = row.other_currency or fund_currency
    if other == row.currency:
        return []
    if not abs(row.exposure) > 0 and not row.nominal < 0:
        caveats.add(NO_EXPOSURE, row)
    is_on_its_own = _is_on_its_own_currency(row, sum(sizes), fund_currency, caveats)
    bought, against = (row.currency, other) if is_on_its_own else (other, row.currency)
    return [leg | {"currency": against, "nominal": math.nan}, leg | {"currency": bought, "nominal": sum(sizes)}]


def _size(row: Row, caveats: Caveats) -> float:
    if is_option(row):
        return exposure_of(row, caveats)
    size = signed_nominal(row) or exposure_of(row, caveats)
    return -abs(size) if row.code == "A3" and row.quantity < 0 else size


def _is_on_its_own_currency(row: Row, size: float, fund_currency: str, caveats: Caveats) -> bool:
    """Whether the size of a contract on one row is that of its leg in field 21, and not that of its leg in field 71.

    Fields 29 and 31 have the sign of the second. Failing those, a forward is on the first, and a future on the second.
    """
    agreement = size * row.other_exposure
    if agreement < 0 or not row.other_currency:
        return True
    if row.code != "E2":
        if not agreement > 0:
            caveats.add(CURRENCY_SIDE, row)
        return False
    is_at_home = row.currency == fund_currency
    if is_at_home or agreement > 0:
        caveats.add(CURRENCY_SIDE, row)
    return not (is_at_home and agreement > 0)
