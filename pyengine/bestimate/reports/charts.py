"""Native Excel charts on fixed ranges, all in one style."""

from collections.abc import Sequence
from typing import Any, Literal

from bestimate.reports.pages import Page, Placed
from bestimate.reports.styles import COMPACT, GREY, MONEY, NAVY, SERIES_COLOURS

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
        "line": {"color": "#C5CDD8"},
        "label_position": "low",
    }
    along |= {"num_format": x_format or _on_axis(page, x), "name": page.word(x.title)}
    along |= {"name_font": _FONT | {"bold": False}}
    across = {"num_font": _FONT, "line": {"none": True}, "num_format": y_format or _on_axis(page, series[0])}
    across |= {"major_gridlines": {"visible": True, "line": {"color": "#E5E9EF"}}, "label_position": "low"}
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
    drawn.set_title({"name": page.word(title), "name_font": {"size": 11, "color": NAVY}})
    drawn.set_legend({"position": "bottom", "font": _FONT} if len(series) > 1 else {"none": True})
    drawn.set_chartarea({"border": {"color": "#DDE3EA"}})
    drawn.set_size({"width": 600, "height": height})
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
