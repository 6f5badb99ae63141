"""The signs of a select table in a layout that is not read, so that one of its columns never passes for the whole."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import zip_longest

from bestimate.inputs.reading.cells import Row, as_text, is_blank, quoted

_SELECT_NOTATION = re.compile(r"[ql] ?[_({]{0,2} ?\[ ?(x|age) ?([-+] ?\w+ ?)?\].{0,12}")  # q[x], l_[x]+1, q[x-1]+1
_AGE_AND_YEARS = re.compile(r"[ql] ?[_({]{0,2} ?x ?\+ ?\d+.{0,8}")  # qx+2, l(x+2)
_PLAIN_FIGURES = re.compile(r"[ql] ?[_({]{0,2} ?x[)}]?( ?\(.*\))?|death rate|survivors|survivants|taux de \w+")
_PERIOD = r"(durations?|dur|duree|policy year|year|yr|anciennete|t)[ _.=]*\d{1,2} ?\+?"
_SELECT_COLUMN = re.compile(
    rf"([ql]x?[ _]*)?\(?(select|sel|selection|ultimate|ult|ultime|{_PERIOD})\)?([ _.]*([ql]x?|rates?|\d+))*"
    r"|[ql]x?[ _]?\d\+?"
)
_SELECT_WORD = re.compile(
    r"(?<![a-z])(select|selection|ultimate|ult|ultime|durations?|dur|duree|anciennete|policy[ _]year|issue[ _]age"
    r"|entry[ _]age|age[ _]at[ _](entry|issue))(?![a-z])"
)
_NOT_SUPPORTED = (
    "a select table is read only under the headings x, q[x], q[x]+1 and qx+2; or issue age or attained age, with a "
    "column for each duration; or age, duration and qx. For its ultimate rates alone, head those age and qx"
)


def select_heading(top: Sequence[Row]) -> str | None:
    """A refusal, if one column of these rows could be read as the whole table although it is part of a select one."""
    for row in top:
        texts = {plain_heading(cell): cell for cell in row if isinstance(cell, str)}
        has_figures = any(map(_PLAIN_FIGURES.fullmatch, texts))
        for text, cell in texts.items():
            is_beside_them = has_figures and (_AGE_AND_YEARS.fullmatch(text) or _SELECT_COLUMN.fullmatch(text))
            if _SELECT_NOTATION.fullmatch(text) or is_beside_them:
                return f"{quoted(cell)} is a heading of a select table, and {_NOT_SUPPORTED}"
    return None


def select_hint(top: Sequence[Row]) -> str | None:
    """For rows that could not be read as a life table: a sentence, if that may be because they are a select one."""
    texts = [plain_heading(cell) for row in top for cell in row if isinstance(cell, str)]
    has_words = any(
        _SELECT_WORD.search(text) or _AGE_AND_YEARS.fullmatch(text) or _SELECT_COLUMN.fullmatch(text) for text in texts
    )
    lines = [*top, *zip_longest(*top)]
    is_wide_without_headings = not any(re.search("[a-z]{2}", text) for text in texts) and any(map(_is_wide, top))
    if has_words or is_wide_without_headings or any(map(_counts_durations, lines)):
        return f"If this is a table by age and years since selection: {_NOT_SUPPORTED}"
    return None


def plain_heading(text: str) -> str:
    """In lower case, without accents, and with subscripts on the line."""
    letters = unicodedata.normalize("NFKD", text).casefold()
    return " ".join("".join(letter for letter in letters if not unicodedata.combining(letter)).split())


def _is_wide(row: Row) -> bool:
    return sum(not is_blank(cell) for cell in row) > 2


def _counts_durations(line: Row) -> bool:
    """0, 1 or 1, 2 and so on, for no more years than a select period has. Ages from birth run on for longer."""
    numbers = [text.rstrip("+") for text in map(as_text, line) if re.fullmatch(r"\d+\+?", text)]
    return numbers[:2] in (["0", "1"], ["1", "2"]) and len(numbers) <= 30
