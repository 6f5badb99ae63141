"""The closed lists of a TPT file, whose entries some managers write as 1.0, or with their label."""

import re
from functools import lru_cache

from bestimate.assets.holdings import UNRATED
from bestimate.errors import InputError
from bestimate.inputs.ratings import QUALITY

_DIGIT = re.compile(r"(\d)(?:[ab]|[.,]0+)?(?:\s*[-\u2013.:=()\s]\s*[^\W\d].*)?")
_LETTER = re.compile(r"([a-j])(?:\s*[-\u2013.:=()].*)?|([b-h])\s.*", re.IGNORECASE)
UNREADABLE = "?"
_NO_RATING = "9"


@lru_cache(maxsize=1024)
def digit_of(text: str) -> str:
    """Any other text stays as it is."""
    return found[1] if (found := _DIGIT.fullmatch(text)) else text


@lru_cache(maxsize=1024)
def typology_of(text: str) -> str:
    """The letter of field 56. A blank stays blank."""
    if found := _LETTER.fullmatch(text):
        return (found[1] or found[2]).lower()
    return UNREADABLE if text else ""


def _step(text: str) -> int | None:
    if digit_of(text) == _NO_RATING:
        return UNRATED
    try:
        return int(QUALITY.read(digit_of(text), "rating"))
    except InputError:
        return None


@lru_cache(maxsize=1024)
def step_of(step: str, rating: str = "") -> int:
    """From the step, or else from the rating."""
    return next((found for found in (_step(step), _step(rating)) if found not in (None, UNRATED)), UNRATED)


@lru_cache(maxsize=1024)
def is_unreadable(step: str, rating: str) -> bool:
    """Whether the line is unrated only for want of understanding."""
    written = step or rating
    return bool(written) and _step(written) is None and step_of(step, rating) == UNRATED
