"""What a cell can hold, and how its text is compared and quoted."""

import difflib
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time
from functools import lru_cache
from typing import Any

Cell = Any
"""None, text, a number, a truth value, a date or a CellError."""

Row = Sequence[Cell]


@dataclass(frozen=True)
class CellError:
    """A cell that shows an error, or a formula that has no stored value."""

    text: str


NO_STORED_VALUE = CellError("a formula with no stored value")

_ERROR_TEXT = re.compile(
    r"#(N/A|NA|VALUE!|VALEUR!|REF!|DIV/0!|NUM!|NOMBRE!|NAME\?|NOM\?|NULL?!|SPILL!|CALC!|EPARS!)|Err:\d{3}|#{3,}"
)


@dataclass(frozen=True)
class Grid:
    """A sheet, a text file or a range. `rows` starts at row 1 each time that it is called."""

    name: str
    rows: Callable[[], Iterator[Row]]
    delimiter: str | None = None
    """Set for a text file."""
    date_system: int | None = None
    """1900 or 1904, where the source says which."""

    @classmethod
    def of(cls, name: str, rows: Sequence[Row], date_system: int | None = None) -> "Grid":
        return cls(name, lambda: iter(rows), date_system=date_system)


def is_blank(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and not tidy(cell))


def tidy(text: str) -> str:
    """Without the blanks, visible or not, that surround it."""
    return text.strip() if text.isascii() else re.sub("[\u200b-\u200f\u2060\ufeff]", "", text).strip()


def error_reason(cell: Cell) -> str | None:
    """What is wrong with an error cell, also one that a text file spells out."""
    if cell is NO_STORED_VALUE:
        return "is a formula with no stored value; open the workbook, let it calculate and save it"
    if isinstance(cell, CellError) or (isinstance(cell, str) and _ERROR_TEXT.fullmatch(cell.strip())):
        return "is an error value; mend the formula behind it"
    return None


def as_text(cell: Cell) -> str:
    """A cell as a person would write it."""
    if isinstance(cell, CellError):
        return cell.text
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e17 else f"{cell:.15g}"
    if isinstance(cell, datetime) and cell.time() == time():
        return cell.date().isoformat()
    return "" if cell is None else cell.isoformat() if isinstance(cell, date) else tidy(str(cell))


def quoted(cell: Cell) -> str:
    """A cell for a message: on one line, short, and with no control characters."""
    if cell is NO_STORED_VALUE or is_blank(cell):
        return "the cell"
    text = "".join(letter if letter.isprintable() else " " for letter in as_text(cell)[:61])
    return f'"{text[:57]}..."' if len(text) > 60 else f'"{text}"'


@lru_cache(maxsize=4096)
def label(text: str) -> str:
    """A name without case, accents, spaces or punctuation."""
    return "".join(letter for letter in unicodedata.normalize("NFKD", text).casefold() if letter.isalnum())


def nearest(name: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The known name that this one may be a slip for."""
    by_label = {label(candidate): candidate for candidate in known}
    matches = difflib.get_close_matches(label(name), by_label, n=1, cutoff=cutoff)
    return by_label[matches[0]] if matches else None


def column_letters(index: int) -> str:
    """A for 0, AA for 26."""
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
