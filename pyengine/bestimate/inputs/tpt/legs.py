"""Which leg of a credit swap or of a swap on shares tells its side. The other only pays for it."""

from collections.abc import Callable, Sequence

from bestimate.inputs.tpt.caveats import LEGS_ALIKE, Caveats
from bestimate.inputs.tpt.exposures import has_size
from bestimate.inputs.tpt.rows import Row

Marks = tuple[bool, ...]
"""What speaks for a leg, with the weightiest first."""


def premium_leg(rows: Sequence[Row], caveats: Caveats) -> Row:
    """The seller of protection receives it."""
    return _best(rows, lambda row: (row.rate_type.lower().startswith("fix"), row.coupon > 0), caveats)


def return_leg(rows: Sequence[Row], caveats: Caveats) -> Row:
    """The one that follows the underlying."""

    def marks(row: Row) -> Marks:
        pays_interest = row.rate_type.lower().startswith(("fix", "float", "frn"))
        is_on_securities = row.underlying_cic is not None and row.underlying_cic.code[0] in "1234"
        has_a_rate = abs(row.coupon) > 0 or abs(row.margin) > 0
        return not pays_interest, is_on_securities, not row.rate_type, not has_a_rate, abs(row.quantity) > 0

    return _best(rows, marks, caveats)


def _best(rows: Sequence[Row], marks: Callable[[Row], Marks], caveats: Caveats) -> Row:
    """Of legs that nothing tells apart, the one that is received, so that the contract never passes for a hedge."""
    sized = [row for row in rows if has_size(row)] or rows
    best = max(map(marks, sized))
    alike = [row for row in sized if marks(row) == best]
    chosen = max(alike, key=lambda row: (row.direction, abs(row.exposure) if abs(row.exposure) > 0 else 0.0))
    if any(row.direction != chosen.direction for row in alike):
        caveats.add(LEGS_ALIKE, chosen)
    return chosen
