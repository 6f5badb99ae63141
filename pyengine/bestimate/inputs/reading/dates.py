"""Dates as people write them: ISO, day or month first, month names in English or French, and Excel serials."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from datetime import date, datetime, timedelta
from typing import Literal

from bestimate.inputs.reading.cells import Cell, tidy
from bestimate.inputs.reading.kinds import Conventions, Kind, Parsed, Refusal, parse_each

_TIME = r"(?:[ t]+\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:am|pm|z|[-+]\d\d:?\d\d)?)?"
_YEAR_FIRST = re.compile(rf"(\d{{4}})[-/.](\d\d?)[-/.](\d\d?){_TIME}")
_YEAR_LAST = re.compile(rf"(\d\d?)[-/. ]+(\d\d?)[-/. ]+(\d{{4}}|\d\d){_TIME}")
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|er)?"
_NAMED = (
    re.compile(rf"(?:[a-z]+,? )?{_DAY}[-/. ]*(?P<month>[a-z]{{3,}})[-/., ]*(?P<year>\d{{4}}|\d\d){_TIME}"),
    re.compile(rf"(?:[a-z]+,? )?(?P<month>[a-z]{{3,}})[-/. ]+{_DAY}[-/., ]+(?P<year>\d{{4}}|\d\d){_TIME}"),
)
_MONTHS = (
    "january february march april may june july august september october november december",
    "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre",
)
EITHER_ORDER = "could have the day or the month first; set date_order to day-first or month-first"
_NOT_A_DATE = "is not a date"
_FEWEST_SWAPPED = 8  # as many true dates in a row fall on days 1 to 12 less than once in a thousand


class Date(Kind):
    def parse(self, cells: Sequence[Cell], conventions: Conventions) -> Parsed:
        distinct = set(cells)
        plain = {cell: _plain(cell) for cell in distinct if isinstance(cell, str)}
        day_first, month_first = _proofs(plain.values())
        proven = None if not day_first + month_first else "day-first" if day_first >= month_first else "month-first"
        true_days = [cell.day for cell in distinct if isinstance(cell, date)]
        half_converted = bool(proven) and len(true_days) >= _FEWEST_SWAPPED and max(true_days) <= 12

        def read(cell: Cell) -> date:
            if isinstance(cell, date):
                if half_converted:
                    raise Refusal(
                        "seems to have had day and month swapped on import, since the other dates stayed text"
                    )
                return cell.date() if isinstance(cell, datetime) else cell
            if isinstance(cell, str):
                return _from_text(plain[cell], conventions.date_order or proven, conventions)
            if isinstance(cell, int | float) and not isinstance(cell, bool):
                return _from_number(cell, conventions)
            raise Refusal(_NOT_A_DATE)

        return parse_each(cells, read, None, "datetime64[D]")


def _proofs(texts: Iterable[str]) -> tuple[int, int]:
    """How many can only have the day first, and how many the month."""
    pairs = [(int(match[1]), int(match[2])) for text in texts if (match := _YEAR_LAST.fullmatch(text))]
    return sum(a > 12 >= b for a, b in pairs), sum(b > 12 >= a for a, b in pairs)


def order_proven_by(cells: Iterable[Cell]) -> Literal["day-first", "month-first"] | None:
    """None unless some of them show it, and none shows the other."""
    day_first, month_first = _proofs(_plain(cell) for cell in set(cells) if isinstance(cell, str))
    if bool(day_first) == bool(month_first):
        return None
    return "day-first" if day_first else "month-first"


def _plain(text: str) -> str:
    text = tidy(text).lower()[:60]
    return text if text.isascii() else unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()


def _from_text(text: str, order: str | None, conventions: Conventions) -> date:
    if match := _YEAR_FIRST.fullmatch(text):
        return _date(match[1], int(match[2]), int(match[3]))
    if match := _YEAR_LAST.fullmatch(text):
        first, second = int(match[1]), int(match[2])
        if order is None and first != second and max(first, second) <= 12 and len(match[3]) == 4:
            raise Refusal(EITHER_ORDER)
        day, month = (second, first) if order == "month-first" else (first, second)
        if month > 12 >= day:
            raise Refusal(f"is not a date when read {order}, like the rest of its column")
        return _date(match[3], month, day)
    if re.fullmatch(r"\d+([.,]\d+)?", text):
        return _from_number(float(text.replace(",", ".")), conventions)
    for pattern in _NAMED:
        if match := pattern.fullmatch(text):
            months = {
                at for names in _MONTHS for at, name in enumerate(names.split(), 1) if name.startswith(match["month"])
            }
            if len(months) == 1:
                return _date(match["year"], months.pop(), int(match["day"]))
    raise Refusal(_NOT_A_DATE)


def _from_number(number: float, conventions: Conventions) -> date:
    if 1e7 <= number < 1e8 and number % 1 == 0:
        if int(number) // 100 % 100 > 12:  # no month stands there, so the year is last
            return _from_text(
                f"{number // 1e6:.0f}/{number // 1e4 % 100:.0f}/{number % 1e4:.0f}", conventions.date_order, conventions
            )
        return _date(str(int(number))[:4], int(number) // 100 % 100, int(number) % 100)
    if 1850 <= number <= 2100 or 0 <= number <= 150:
        raise Refusal("looks like a year or an age; give the whole date")
    if not 1 <= number < 200_000:
        raise Refusal(_NOT_A_DATE)
    start = date(1904, 1, 1) if conventions.date_system == 1904 else date(1899, 12, 30)
    return start + timedelta(days=int(number))


def _date(year: str, month: int, day: int) -> date:
    if len(year) < 4:
        raise Refusal("does not say which century it is in; write the year with four digits")
    try:
        return date(int(year), month, day)
    except ValueError:
        raise Refusal(_NOT_A_DATE) from None


DATE = Date()
