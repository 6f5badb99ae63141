"""Which rows of a TPT file are the legs of one derivative.

Field 16 should say so. Some managers leave it blank, and others give one code to a whole strategy.
"""

from collections.abc import Hashable, Iterable, Iterator

from bestimate.inputs.tpt.rows import Row

_SWAPS = ("D1", "D2", "D3")
_FORWARDS = ("A3", "E2")
_CURRENCY_OPTIONS = ("B3", "C3")
_LARGEST_GAP_OF_LEGS = 0.15
"""As a share of the larger. The gap between a contract's two legs is its market value."""


def is_derivative(row: Row) -> bool:
    """Without a code, a derivative shows by an exposure that is not its value."""
    if row.cic:
        return row.cic.is_derivative
    return row.asset_category.upper() in tuple("ABCDEF") or abs(row.exposure - row.value) > 0.5 * abs(row.value)


def contracts(rows: Iterable[Row], fund_currency: str) -> Iterator[list[Row]]:
    """Each security alone, and the legs of a derivative together."""
    by_code: dict[str, list[Row]] = {}
    loose: dict[Hashable, list[Row]] = {}
    for row in rows:
        if row.contract.strip("0") and is_derivative(row):
            by_code.setdefault(row.contract, []).append(row)
        elif row.code in (*_SWAPS, *_FORWARDS) and row.maturity_date:
            loose.setdefault((row.code, row.maturity_date, row.issuer), []).append(row)
        else:
            yield [row]
    for shared in by_code.values():
        yield from _parted(shared)
    for alike in loose.values():
        yield from _paired(alike, fund_currency)


def _size(row: Row) -> float:
    return next((abs(size) for size in (row.exposure, row.nominal) if abs(size) > 0), 0.0)


def _gap(one: Row, other: Row) -> float:
    return abs(_size(one) - _size(other)) / (max(_size(one), _size(other)) or 1.0)


def _parted(rows: list[Row]) -> Iterator[list[Row]]:
    """Rows that share field 16 are several contracts if they differ in a term that each of them gives."""
    terms: list[list[Hashable]] = [
        [row.code for row in rows],
        [row.side.lower() for row in rows],
        [row.maturity_date for row in rows],
        [row.strike if row.strike > 0 and row.code not in (*_SWAPS, *_FORWARDS) else "" for row in rows],
    ]
    given = [term for term in terms if all(term)]
    parts: dict[Hashable, list[Row]] = {}
    for at, row in enumerate(rows):
        parts.setdefault(tuple(term[at] for term in given), []).append(row)
    for part in parts.values():
        sized = [row for row in part if _size(row)]
        has_legs = any(row.code[:1] == "D" or row.code in ("", *_FORWARDS, *_CURRENCY_OPTIONS) for row in part)
        are_two_sides = (
            len(sized) == 2 and sized[0].currency == sized[1].currency and _gap(*sized) < _LARGEST_GAP_OF_LEGS
        )
        if has_legs or are_two_sides or len(sized) < 2:
            yield part
        else:
            yield from ([row] for row in part)


def _paired(rows: list[Row], fund_currency: str) -> Iterator[list[Row]]:
    """A floating leg, or a forward's leg at home, joins the opposite leg nearest in size.

    So does one of two foreign legs, if it names the currency of the other.
    """

    def is_half(row: Row) -> bool:
        if row.code in _SWAPS:
            return row.floats
        is_against_foreign = row.other_currency not in ("", fund_currency)
        return row.currency == fund_currency or (is_against_foreign and row.currency < row.other_currency)

    def fits(whole: Row, half: Row) -> bool:
        if whole.direction == half.direction:
            return False
        if half.code in _SWAPS:
            return True
        return half.other_currency in ("", whole.currency) and whole.other_currency in ("", half.currency)

    wholes = [[row] for row in rows if not is_half(row)]
    for half in filter(is_half, rows):
        free = [legs for legs in wholes if len(legs) == 1 and fits(legs[0], half)]
        gaps = [_gap(legs[0], half) for legs in free]
        if gaps and min(gaps) < _LARGEST_GAP_OF_LEGS:
            free[gaps.index(min(gaps))].append(half)
        else:
            yield [half]
    yield from wholes
