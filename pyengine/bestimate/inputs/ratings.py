"""Credit quality steps, from the agencies' long-term ratings (Implementing Regulation (EU) 2016/1800)."""

from bestimate.assets.holdings import UNRATED
from bestimate.inputs.reading.kinds import Choice


def _notches(*grades: str) -> tuple[str, ...]:
    """A plus or a minus is punctuation to the reader, so AA- is AA; Moody's notches are digits."""
    return tuple(grade + notch for grade in grades for notch in ("", "1", "2", "3"))


QUALITY = Choice(
    {
        0: ("AAA",),
        1: _notches("AA"),
        2: _notches("A"),
        3: _notches("BBB", "Baa"),
        4: _notches("BB", "Ba"),
        5: _notches("B"),
        6: _notches("CCC", "Caa", "CC", "Ca", "C"),
        UNRATED: ("unrated", "NR", "not rated", "non noté"),
    }
)
