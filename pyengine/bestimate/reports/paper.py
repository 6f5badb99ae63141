"""How a sheet goes onto A4 paper. Sizes are in pixels, of which an inch has 96."""

from dataclasses import dataclass
from enum import Enum, auto

SMALLEST_LEGIBLE_SCALE = 0.58
"""Type of 11 points then prints at more than 6."""


class Orientation(Enum):
    """The width and the height that the margins leave."""

    LANDSCAPE = (1045, 698)
    PORTRAIT = (717, 1026)

    def scale(self, width: float, height: float = 1) -> float:
        across, down = self.value
        return min(1.0, across / width, down / height)

    def height_held(self, width: float) -> float:
        """How much of a sheet goes on a page, once it is shrunk to the page's width."""
        return self.value[1] / self.scale(width)


class Printed(Enum):
    WHOLE = auto()
    """On one page if that is legible, and otherwise on as many as it takes."""
    ON_ONE_PAGE = auto()
    """However small that makes it."""
    FIRST_PAGE = auto()
    """For a long series that its charts sum up."""
    NOT_AT_ALL = auto()
    """For a list that is consulted and not read."""


@dataclass(frozen=True)
class PrintPlan:
    orientation: Orientation
    height: float
    """Of the part that is printed."""
    is_one_page: bool


def plan_print(width: float, height: float, bottom_of_charts: float, printed: Printed) -> PrintPlan:
    """The charts always end on the first page. So no break can cut one."""
    best = _best_for(width, height)
    if printed is Printed.ON_ONE_PAGE or best.scale(width, height) >= SMALLEST_LEGIBLE_SCALE:
        return PrintPlan(best, height, is_one_page=True)
    is_narrow = Orientation.PORTRAIT.scale(width) >= SMALLEST_LEGIBLE_SCALE
    orientation = Orientation.PORTRAIT if is_narrow else Orientation.LANDSCAPE
    first_page = orientation.height_held(width)
    if printed is Printed.FIRST_PAGE:
        kept = min(height, max(first_page, bottom_of_charts))
        return PrintPlan(_best_for(width, kept), kept, is_one_page=True)
    # The program that prints sets its own breaks, by sizes that differ a little from these.
    for choice in (orientation, Orientation.PORTRAIT):
        if bottom_of_charts <= 0.9 * choice.height_held(width):
            return PrintPlan(choice, height, is_one_page=False)
    return PrintPlan(best, height, is_one_page=True)


def _best_for(width: float, height: float) -> Orientation:
    return max(Orientation, key=lambda orientation: orientation.scale(width, height))
