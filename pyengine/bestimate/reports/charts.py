"""Native Excel charts on fixed ranges, all in one style."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, Literal, NamedTuple

from bestimate.reports.pages import Page, Placed
from bestimate.reports.styles import (
    COMPACT,
    GREY,
    MONEY,
    NAVY,
    PERCENT,
    POINTS,
    RED,
    SERIES_COLOURS,
    TEAL,
    as_shown,
    in_cell,
)

ChartKind = Literal["lines", "points", "columns", "stacked", "bars", "fan"]

_TYPES: dict[ChartKind, dict[str, str]] = {
    "lines": {"type": "scatter", "subtype": "straight"},
    "fan": {"type": "scatter", "subtype": "straight"},
    "points": {"type": "scatter"},
    "columns": {"type": "column"},
    "stacked": {"type": "column", "subtype": "stacked"},
    "bars": {"type": "bar"},
}
_FONT = {"size": 9, "color": GREY}
_AXIS_LINE = {"color": "#C5CDD8"}
_GRIDLINES = {"visible": True, "line": {"color": "#E5E9EF"}}
_WIDTH = 600
_WIDTH_OF_A_STEP = 62
_MOST_STEPS_WITH_LEVEL_NAMES = 8


def chart(
    page: Page,
    kind: ChartKind,
    title: str,
    x: Placed,
    series: Sequence[Placed],
    y_format: str | None = None,
    x_format: str | None = None,
    x_range: tuple[float, float] | None = None,
    height: int = 300,
) -> None:
    """A `fan` takes quantiles in order, and stresses the middle one."""
    drawn = page.book.workbook.add_chart(_TYPES[kind])
    for at, values in enumerate(series):
        place = {"name": page.word(values.title), "categories": x.reference, "values": values.reference}
        drawn.add_series(place | _look(kind, at, len(series), _on_axis(page, values)))
    points = x.last_row - x.first_row + 1
    along: dict[str, Any] = {
        "num_font": _FONT | {"rotation": 360},
        "line": _AXIS_LINE,
        "label_position": "low",
    }
    along |= {"num_format": x_format or _on_axis(page, x), "name": page.word(x.title)}
    along |= {"name_font": _FONT | {"bold": False}}
    across = {"num_font": _FONT, "line": {"none": True}, "num_format": y_format or _on_axis(page, series[0])}
    across |= {"major_gridlines": _GRIDLINES, "label_position": "low"}
    if x_range:
        along |= {"min": x_range[0], "max": x_range[1]}
    if kind in ("columns", "stacked") and points > 15:
        along |= {"interval_unit": 5 if points <= 50 else 10}
    if kind == "bars":
        drawn.set_y_axis(along | {"reverse": True, "name": None})
        drawn.set_x_axis(across | {"visible": False, "major_gridlines": {"visible": False}})
    else:
        drawn.set_x_axis(along)
        drawn.set_y_axis(across)
    _frame(page, drawn, title, height, has_legend=len(series) > 1)


class FloatingBar(NamedTuple):
    """A bar between two levels, as the parts of a stacked column, which Excel piles up on each side of zero."""

    gap: float
    """From zero to the nearer end. It is not painted."""
    above_zero: float
    below_zero: float

    @classmethod
    def between(cls, start: float, end: float) -> "FloatingBar":
        low, high = sorted((start, end))
        gap = max(low, 0.0) + min(high, 0.0)
        return cls(gap, above_zero=max(high, 0.0) - max(low, 0.0), below_zero=min(low, 0.0) - min(high, 0.0))


def waterfall(page: Page, title: str, labels: Sequence[str], levels: Sequence[float], number_format: str) -> None:
    """`levels` has the level after each step. The first and the last are totals, and the others rises or falls.

    So the last level repeats the one before it. Between levels in `PERCENT`, the steps are in points.
    """
    steps = list(pairwise(levels[:-1]))
    spans = [(0.0, levels[0]), *steps, (0.0, levels[-1])]
    colours = [NAVY, *(_colour_of(end - start) for start, end in steps), NAVY]
    names = page.book.chart_data(title, labels).reference

    def series(values: Sequence[float | None]) -> dict[str, Any]:
        return {"categories": names, "values": page.book.chart_data(title, values, number_format).reference}

    drawn = page.book.workbook.add_chart(_TYPES["stacked"])
    gaps, *painted = zip(*(FloatingBar.between(*span) for span in spans), strict=True)
    drawn.add_series(series(gaps) | {"fill": {"none": True}, "border": {"none": True}, "gap": 40})
    for colour in dict.fromkeys(colours):
        for part in painted:
            drawn.add_series(series(_only(colour, part, colours)) | {"fill": {"color": colour}})

    # A stacked column cannot have a label above it, so an unseen line along the tops carries the amounts.
    in_millions = number_format == MONEY and max(map(abs, levels)) >= 1e7
    first, last = (_amount(page, level, number_format, in_millions) for level in (levels[0], levels[-1]))
    moves = [_move(page, end - start, number_format, in_millions) for start, end in steps]
    amounts = {"value": True, "position": "above", "font": _FONT}
    amounts["custom"] = [{"value": text, "font": _FONT} for text in (first, *moves, last)]
    tops = page.book.workbook.add_chart({"type": "line"})
    tops.add_series(series([max(span) for span in spans]) | {"line": {"none": True}, "data_labels": amounts})
    drawn.combine(tops)

    is_crowded = len(labels) > _MOST_STEPS_WITH_LEVEL_NAMES
    names_font = _FONT | {"rotation": -45 if is_crowded else 360}
    along = {"num_font": names_font, "line": _AXIS_LINE, "label_position": "low", "interval_unit": 1}
    on_axis = {MONEY: page.word(COMPACT), PERCENT: "0%"}.get(number_format, number_format)
    across = {"num_font": _FONT, "line": {"none": True}, "num_format": on_axis, "major_gridlines": _GRIDLINES}
    if start := start_of_axis(levels):
        across["min"] = start
        along |= {"name": page.word("The axis does not start at zero."), "name_font": _FONT | {"bold": False}}
    drawn.set_x_axis(along)
    drawn.set_y_axis(across)
    width = max(_WIDTH, _WIDTH_OF_A_STEP * len(labels))
    _frame(page, drawn, title, height=400 if is_crowded else 300, width=width)


def start_of_axis(levels: Sequence[float]) -> float:
    """Zero, unless the moves would then be too small to see. Otherwise a round level, some way below the lowest."""
    lowest = min(levels)
    spread = max(levels) - lowest
    if not 1e-6 * lowest < spread < lowest / 2:
        return 0.0
    unit = 10 ** math.floor(math.log10(spread))
    return float(unit * math.floor((lowest - spread / 4) / unit))


def tornado(page: Page, title: str, labels: Sequence[str], changes: Sequence[float], number_format: str) -> None:
    """A bar for each change from the base, the largest at the top."""
    names, sizes = zip(*sorted(zip(labels, changes, strict=True), key=lambda bar: -abs(bar[1])), strict=True)
    drawn = page.book.workbook.add_chart(_TYPES["bars"])
    categories = page.book.chart_data(title, names).reference
    colours = list(map(_colour_of, sizes))
    for colour in dict.fromkeys(colours):
        values = page.book.chart_data(title, _only(colour, sizes, colours), number_format)
        amounts = {"value": True, "position": "outside_end", "font": _FONT, "num_format": _on_axis(page, values)}
        look = {"fill": {"color": colour}, "gap": 40, "overlap": 100, "data_labels": amounts}
        drawn.add_series({"categories": categories, "values": values.reference} | look)
    # The same reach on both sides, with room for the labels.
    reach = 1.3 * abs(in_cell(sizes[0], number_format)) or 1.0
    drawn.set_x_axis({"visible": False, "major_gridlines": {"visible": False}, "min": -reach, "max": reach})
    drawn.set_y_axis({"num_font": _FONT, "line": _AXIS_LINE, "label_position": "low", "reverse": True})
    _frame(page, drawn, title, height=max(200, 80 + 30 * len(names)))


def _colour_of(change: float) -> str:
    return RED if change < 0 else TEAL


def _only(colour: str, values: Sequence[float], colours: Sequence[str]) -> list[float | None]:
    """A series for each colour, since Excel may leave a negative bar white when it is coloured on its own."""
    return [value if its_colour == colour else None for value, its_colour in zip(values, colours, strict=True)]


def _amount(page: Page, amount: float, number_format: str, in_millions: bool) -> str:
    if in_millions:
        return page.word(f"{amount / 1e6:,.1f}m")
    return page.word(as_shown(amount, number_format))


def _move(page: Page, change: float, number_format: str, in_millions: bool) -> str:
    if number_format == PERCENT:
        return page.word(as_shown(change, POINTS))
    return ("+" if change > 0 else "") + _amount(page, change, number_format, in_millions)


def _frame(page: Page, drawn: Any, title: str, height: int, has_legend: bool = False, width: int = _WIDTH) -> None:
    drawn.set_title({"name": page.word(title), "name_font": {"size": 11, "color": NAVY}})
    drawn.set_legend({"position": "bottom", "font": _FONT} if has_legend else {"none": True})
    drawn.set_chartarea({"border": {"color": "#DDE3EA"}})
    drawn.set_size({"width": width, "height": height})
    page.add_chart(drawn)


def _on_axis(page: Page, values: Placed) -> str:
    return page.word(COMPACT) if values.number_format == MONEY else values.number_format


def _look(kind: ChartKind, at: int, count: int, label_format: str) -> dict[str, Any]:
    colour = SERIES_COLOURS[at % len(SERIES_COLOURS)]
    if kind == "lines":
        return {"line": {"color": colour, "width": 1.75}}
    if kind == "fan":
        distance = min(int(abs(at - (count - 1) / 2) + 0.5), 2)
        return {"line": {"color": (NAVY, "#5B86B5", "#A9C1DC")[distance], "width": 1.25 if distance else 2.25}}
    if kind == "points":
        return {"marker": {"type": "circle", "size": 6, "fill": {"color": colour}, "border": {"color": colour}}}
    labels = {"value": True, "font": _FONT, "num_format": label_format}
    return {"fill": {"color": colour}, "gap": 40} | ({"data_labels": labels} if kind == "bars" else {})
