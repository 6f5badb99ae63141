"""Lays out a workbook: tables run down the left of each page, and charts down its right."""

import io
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

import numpy as np
import xlsxwriter

from bestimate.reports.styles import DATE, GENERAL, STYLES, as_shown

_ROW_PIXELS = 20
_NARROWEST, _WIDEST = 11, 70
_PROSE_WIDTH = 60


@dataclass(frozen=True)
class Field:
    """A column of a table. `number_format` may be given row by row."""

    title: str
    values: Any
    number_format: str | Sequence[str] = GENERAL
    style: str = "cell"


@dataclass(frozen=True)
class Figure:
    """A labelled number, with its standard error if it is simulated."""

    label: str
    value: Any
    number_format: str = GENERAL
    standard_error: float | None = None
    total: bool = False
    indent: int = 0


@dataclass(frozen=True)
class Placed:
    """Where a column's values stand. Rows and columns count from 0."""

    title: str
    sheet: str
    first_row: int
    last_row: int
    column: int
    number_format: str

    @property
    def reference(self) -> list[Any]:
        return [self.sheet, self.first_row, self.column, self.last_row, self.column]

    def rows(self, start: int, stop: int) -> "Placed":
        last = min(self.last_row, self.first_row + stop - 1)
        return Placed(self.title, self.sheet, self.first_row + start, last, self.column, self.number_format)


class Book:
    def __init__(self, title: str) -> None:
        self._buffer = io.BytesIO()
        options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
        self.workbook = xlsxwriter.Workbook(self._buffer, options)
        # A fixed date, so that the same content gives the same bytes.
        self.workbook.set_properties({"title": title, "author": "Bestimate", "created": datetime(2026, 1, 1)})
        self._formats: dict[Any, Any] = {}
        self._pages: list[Page] = []

    def format(self, style: str, number_format: str = GENERAL, **more: Any) -> Any:
        key = (style, number_format, *more.items())
        if key not in self._formats:
            self._formats[key] = self.workbook.add_format(STYLES[style] | {"num_format": number_format} | more)
        return self._formats[key]

    def page(self, name: str, title: str, subtitle: str = "") -> "Page":
        self._pages.append(Page(self, name, title, subtitle))
        return self._pages[-1]

    def finish(self) -> bytes:
        for page in self._pages:
            page.finish()
        self.workbook.close()
        return self._buffer.getvalue()


class Page:
    def __init__(self, book: Book, name: str, title: str, subtitle: str) -> None:
        self.book, self.name, self.sheet = book, name, book.workbook.add_worksheet(name)
        self.row = 3
        """The next free row."""
        self._widths: dict[int, float] = {}
        self._prose: list[tuple[int, str]] = []
        self._charts: list[Any] = []
        self.sheet.hide_gridlines(2)
        self.sheet.set_landscape()
        self.sheet.set_paper(9)
        self.sheet.set_margins(0.4, 0.4, 0.5, 0.5)
        self.sheet.fit_to_pages(1, 0)
        self.put(0, 0, title, "title")
        self.put(1, 0, subtitle, "subtitle")

    def put(
        self, row: int, column: int, value: Any, style: str = "cell", number_format: str = GENERAL, **more: Any
    ) -> None:
        """Text is always written as text, whatever it starts with."""
        self._writer(value)(
            row, column, value, self.book.format(style, DATE if isinstance(value, date) else number_format, **more)
        )

    def _writer(self, value: Any) -> Callable[..., Any]:
        name = "blank" if value is None or value == "" else "string" if isinstance(value, str) else "number"
        name = "boolean" if isinstance(value, bool) else "datetime" if isinstance(value, date) else name
        writer: Callable[..., Any] = getattr(self.sheet, f"write_{name}")
        return writer

    def fit(self, column: int, texts: Iterable[str]) -> None:
        widest = max(map(len, texts), default=0) + 2
        self._widths[column] = max(self._widths.get(column, _NARROWEST), min(widest, _WIDEST))

    def widen(self, column: int, width: float) -> None:
        self._widths[column] = width

    def heading(self, text: str) -> None:
        self.put(self.row, 0, text, "heading")
        self.row += 1

    def prose(self, paragraphs: Iterable[str]) -> None:
        for text in paragraphs:
            self._prose.append((self.row, text))
            self.row += 1
        self.row += 1

    def header(
        self, titles: Sequence[str], left_aligned: Sequence[bool], column: int = 0, freeze: bool = False
    ) -> None:
        for at, (title, left) in enumerate(zip(titles, left_aligned, strict=True), column):
            self.put(self.row, at, title, "header", align="left" if left else "right", indent=int(left and at > 0))
            self.fit(at, [title] if len(title) < 16 else [*title.split(), "x" * (len(title) // 2 + 3)])
        if any(len(title) > self._widths[at] - 2 for at, title in enumerate(titles, column)):
            self.sheet.set_row(self.row, 32)
        if freeze:
            self.sheet.freeze_panes(self.row + 1, 0)
            self.sheet.repeat_rows(self.row)
        self.row += 1

    def table(self, fields: Sequence[Field], freeze: bool = False, total_row: bool = False) -> list[Placed]:
        columns = [own.values.tolist() if isinstance(own.values, np.ndarray) else list(own.values) for own in fields]
        texts = [
            bool(values) and all(isinstance(value, str | None) for value in values[:50]) and any(values)
            for values in columns
        ]
        self.header([own.title for own in fields], texts, freeze=freeze)
        placed, height = [], max(map(len, columns))
        for at, (own, values) in enumerate(zip(fields, columns, strict=True)):
            formats = [own.number_format] * len(values) if isinstance(own.number_format, str) else own.number_format
            align = {"align": "left", "indent": 1} if texts[at] and at else {} if texts[at] else {"align": "right"}
            for row, (value, number_format) in enumerate(zip(values, formats, strict=True)):
                style = "total" if total_row and row == height - 1 else value if own.style == "verdict" else own.style
                self.put(self.row + row, at, value, style, number_format, **align)
            self.fit(at, map(as_shown, values[:2000], formats))
            placed.append(
                Placed(
                    own.title, self.name, self.row, self.row + len(values) - 1, at, formats[0] if values else GENERAL
                )
            )
        self.row += height + 1
        return placed

    def figures(self, title: str, figures: Sequence[Figure]) -> tuple[Placed, Placed]:
        """Labels and values; returns where each stands."""
        simulated = any(figure.standard_error is not None for figure in figures)
        titles = [title, "Value", "Standard error"][: 2 + simulated]
        self.header(titles, [True, False, False][: len(titles)])
        self.sheet.set_row(self.row - 1, 18)
        self.fit(0, [title])
        first = self.row
        for figure in figures:
            style = "total" if figure.total else "cell"
            self.put(self.row, 0, figure.label, style, indent=figure.indent)
            self.fit(0, [figure.label + "  " * figure.indent])
            for column, value in enumerate((figure.value, figure.standard_error)[: 1 + simulated], 1):
                self.put(self.row, column, value, style, figure.number_format, align="right")
                self.fit(column, [as_shown(value, figure.number_format)])
            self.row += 1
        self.row += 1
        labels, values = (Placed(title, self.name, first, self.row - 2, at, figures[0].number_format) for at in (0, 1))
        return labels, values

    def add_chart(self, chart: Any) -> None:
        self._charts.append(chart)

    def finish(self) -> None:
        self._widths.setdefault(0, _NARROWEST)
        while self._prose and (len(self._widths) < 2 or sum(self._widths.values()) < _PROSE_WIDTH):
            self._widths[max(self._widths) + 1] = _NARROWEST
        for column, width in self._widths.items():
            self.sheet.set_column(column, column, width)
        last = max(self._widths)
        for row, text in self._prose:
            self.sheet.merge_range(row, 0, row, last, "", self.book.format("prose"))
            self.put(row, 0, text, "prose")
            self.sheet.set_row(row, 15 * (1 + int(len(text) / (1.08 * sum(self._widths.values())))) + 3)
        self.sheet.set_column(last + 1, last + 1, 2)
        top = 0
        for chart in self._charts:
            self.sheet.insert_chart(3, last + 2, chart, {"y_offset": top, "object_position": 3})
            top += chart.height + _ROW_PIXELS
        if self._charts and self.row < 70:
            self.sheet.fit_to_pages(1, 1)
