"""Whether a TPT file's nominals (field 19) can be trusted for the side and the size of its derivatives."""

from collections.abc import Sequence
from statistics import median

from bestimate.inputs.tpt.rows import Row

_SWAPS = ("D1", "D2", "D3", "F1")
_WORTH_THEIR_NOMINAL = ("A3", "D1", "D2", "D3", "E2", "F1")
"""Forwards and swaps, whose exposure is about their nominal."""
_USUAL_EXPOSURES = (0.75, 1.33)
_USUAL_PRICES = (0.5, 1.5)


def is_sided_by_nominal(legs: Sequence[Row]) -> bool:
    """For a swap whose exposures are blank, or do not go opposite ways. Some managers' nominals mislead."""
    if legs[0].code not in _SWAPS or not any(abs(leg.nominal) > 0 for leg in legs):
        return False
    exposures = [leg.exposure for leg in legs if abs(leg.exposure) > 0]
    if len(legs) == 1 or legs[0].code == "F1":
        return not exposures
    return len(exposures) < len(legs) or not min(exposures) < 0 < max(exposures)


def scale_of_amounts(rows: Sequence[Row]) -> float:
    """Exposures or market values over nominals, where most rows put that far from 1; and otherwise 1.

    That is so when one of the two is for a share class, and the other for the whole fund.
    """
    sized = [row for row in rows if abs(row.nominal) > 0]
    legs = [row for row in sized if row.code in _WORTH_THEIR_NOMINAL and row.exposure != row.value]
    exposures = [abs(row.exposure / row.nominal) for row in legs if abs(row.exposure) > 0]
    bonds = [row for row in sized if row.code[:1] in ("1", "2") and row.coupon > 0]
    prices = [abs(row.value / row.nominal) for row in bonds if row.value]
    for ratios, (lowest, highest) in ((exposures, _USUAL_EXPOSURES), (prices, _USUAL_PRICES)):
        if ratios and not lowest < median(ratios) < highest:
            return median(ratios)
    return 1.0
