"""Credit quality steps, from the agencies' ratings (Implementing Regulation (EU) 2016/1800)."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from bestimate.arrays import Integers
from bestimate.assets.holdings import UNRATED
from bestimate.inputs.reading.cells import Cell, as_text
from bestimate.inputs.reading.kinds import Choice, Refusal

# Here a hyphen or a plus decides the step: A-2 is short-term and step 3, where A2 is long-term and step 2.
_SHORT_TERM = {
    1: r"A-?1\+|P-?1|F-?1\+|PRIME-1",
    2: r"A-1|P-?2|F-?1|PRIME-2",
    3: r"A-[23]|P-?3|F-?[23]|PRIME-3",
    4: r"NP|NOT PRIME",
}
_STEP = re.compile(r"(?:CQS|STEP|[ÉE]CHELON|CREDIT QUALITY STEP)[ _:-]*(\d)")
_QUALIFIERS = re.compile(
    r"^\(P\) ?|\s*\((?:SF|HIGH|LOW|H|L|U|EXP|HYB|CR)\)|\s*/?\*[-+]?$|(?<=[A-D1-3+-]) ?(?:SF|PI|U)$"
    r"|[ /(,]+(?:STABLE|NEGATIVE|POSITIVE|NEG|POS|DEVELOPING)\)?$"
)
_NO_RATING = re.compile(r"-+|#N/A N/A")


def _notches(*grades: str) -> tuple[str, ...]:
    """A plus or a minus is punctuation to the reader, so AA- is AA; Moody's notches are digits."""
    return tuple(grade + notch for grade in grades for notch in ("", "1", "2", "3"))


class _Rating(Choice):
    def _choose(self, cell: Cell) -> Any:
        text = as_text(cell).upper().replace("\u2212", "-").replace("\u2013", "-")
        if _NO_RATING.fullmatch(text):
            return UNRATED
        text = _QUALIFIERS.sub("", _QUALIFIERS.sub("", text))
        for step, pattern in _SHORT_TERM.items():
            if re.fullmatch(pattern, text):
                return step
        try:
            return super()._choose(step_number[1] if (step_number := _STEP.fullmatch(text)) else text)
        except Refusal:
            raise Refusal("is not a rating; write a step from 0 to 6, a grade such as AA- or Baa2, or NR") from None


QUALITY = _Rating(
    {
        0: ("AAA",),
        1: _notches("AA"),
        2: _notches("A"),
        3: _notches("BBB", "Baa"),
        4: _notches("BB", "Ba"),
        5: _notches("B"),
        6: (*_notches("CCC", "Caa", "CC", "Ca", "C"), "D", "SD", "RD", "default"),
        UNRATED: ("unrated", "NR", "not rated", "non noté", "non notée", "WR", "WD", "withdrawn", "N/A", "no rating"),
    }
)


def steps_in(column: Iterable[int | None]) -> Integers:
    """A cell that was refused is None. It passes for unrated, so that the table's other faults are found too."""
    return np.array([UNRATED if step is None else step for step in column], dtype=np.int64)


def second_best(steps: Sequence[Integers]) -> Integers:
    """Of several agencies' steps, the worse of the best two (Article 4(4)(e) and (f)). One alone stands."""
    ordered = np.sort([*steps, np.full_like(steps[0], UNRATED)], axis=0)
    chosen: Integers = np.where(ordered[1] == UNRATED, ordered[0], ordered[1])
    return chosen
