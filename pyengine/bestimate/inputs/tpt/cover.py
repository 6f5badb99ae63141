"""For how long a derivative of a TPT file counts as a hedge (Article 209)."""

import math
from collections.abc import Sequence

from bestimate.inputs.tpt.caveats import NO_EXPIRY, NOT_A_HEDGE, Caveats
from bestimate.inputs.tpt.rows import Row
from bestimate.inputs.tpt.securities import AS_TYPE_2, Line, years_left

_USUAL_EXPIRY = 0.25


def cover_of(rows: Sequence[Row], legs: Sequence[Line], caveats: Caveats) -> Line:
    """The columns that all of a contract's lines share."""
    row = next((row for row in rows if row.rolling), rows[0])
    rolling = row.rolling.upper()
    if rolling.startswith("Y"):
        return {"is_rolled": True}
    if rolling == "EPM" and _gains_when_shares_fall(legs[0]):
        caveats.add(NOT_A_HEDGE, row)
        return {"expiry": 0.0}
    expiry = min((years_left(leg.maturity) for leg in rows if _has_its_own_date(leg)), default=math.nan)
    is_dated_by_its_legs = not math.isnan(expiry) and legs[0]["kind"] != "rate_future"
    if math.isnan(expiry):
        if legs[0].get("treatment") == AS_TYPE_2:
            return {}
        caveats.add(NO_EXPIRY, row)
        expiry = _USUAL_EXPIRY
    return {"may_be_rolled": not rolling and expiry < 1, "expiry": math.nan if is_dated_by_its_legs else expiry}


def net_those_that_are_no_hedge(marked_epm: Sequence[Line]) -> None:
    """One that has no cover still closes others so marked on its underlying, which therefore end with it."""
    without_cover = {line["underlying"] for line in marked_epm if line.get("expiry") == 0} - {""}
    for line in marked_epm:
        if line.get("underlying") in without_cover:
            line.update(expiry=0.0)


def _gains_when_shares_fall(line: Line) -> bool:
    is_on_shares = line["kind"] in ("equity_future", "equity_option")
    return bool(is_on_shares and line["nominal"] * line.get("sign", 1.0) < 0)


def _has_its_own_date(row: Row) -> bool:
    """For a bond future, some managers give the date of the bond that would be delivered."""
    is_the_bonds = row.code == "A2" and row.maturity >= abs(row.duration) > 1
    return not (math.isnan(row.maturity) or is_the_bonds)
