"""Lays out a workbook: tables run down the left of each page, and charts down its right."""

import io
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from itertools import count, islice
from typing import Any

import numpy as np
import xlsxwriter

from bestimate.notes import is_warning, without_mark
from bestimate.reports.paper import Printed
from bestimate.reports.styles import DATE, GENERAL, STYLES, as_shown, in_cell
from bestimate.wording.translator import Language, Translator

FIRST_FREE_ROW = 3
_A4_PAPER = 9
_MOST_ROWS_ON_ONE_SHEET_OF_PAPER = 70
_PIXELS_BETWEEN_CHARTS = 20
_LONGEST_SHEET_NAME = 31
_CHART_DATA = "Chart data"

# Widths are in characters.
_NARROWEST = 11
WIDEST = 70
_PROSE_WIDTH = 60
PADDING = 2
_TITLE_LINE_POINTS = 16
_LONGEST_TITLE_ON_ONE_LINE = 15

# A long table is judged by its first rows.
_ROWS_THAT_DECIDE_ALIGNMENT = 50
_ROWS_THAT_DECIDE_WIDTH = 2000


@dataclass(frozen=True)
class Field:
    """A column of a table. `number_format` may be given row by row."""

    title: str
    values: Any
    number_format: str | Sequence[str] = GENERAL
    style: str = "cell"
    verbatim: bool = False
    """The values are the user's own, or codes, and are the same in every language."""
    shown_as: str = ""
    """The heading on the sheet, if it is not the title."""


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
    """Where a column's values stand. Rows and columns count from 0. The title is in English, and the sheet as named."""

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
        """Some of the values, counted as in a slice."""
        last_row = min(self.last_row, self.first_row + stop - 1)
        return replace(self, first_row=self.first_row + start, last_row=last_row)


class Workbook:
    def __init__(self, title: str, warnings: Sequence[str] = (), language: Language = "en") -> None:
        """The warnings go on the first page. Every text is given in English, and is shown in the language."""
        self.translator = Translator(language)
        self.unshown_warnings = list(warnings)
        self._buffer = io.BytesIO()
        options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
        self.workbook = xlsxwriter.Workbook(self._buffer, options)
        # A fixed date, so that the same content gives the same bytes.
        created = datetime(2026, 1, 1)
        self.workbook.set_properties({"title": self.translator.word(title), "author": "Bestimate", "created": created})
        self._formats: dict[Any, Any] = {}
        self._pages: list[Page] = []
        self._chart_data: list[list[Any]] = []
        self.tables: dict[str, dict[str, list[Any]]] = {}
        """The first of a page has the page's name. A later one adds its first title, as in "Charges: By size".

        They are in English whatever the language, since formulas and programs ask for them by name.
        """

    def keep_table(self, page: str, columns: Sequence[tuple[str, list[Any]]]) -> None:
        name = _unused(f"{page}: {columns[0][0]}", self.tables) if page in self.tables else page
        table = self.tables[name] = {}
        for title, values in columns:
            table[_unused(title, table)] = values

    def format(self, style: str, number_format: str = GENERAL, **more: Any) -> Any:
        key = (style, number_format, *more.items())
        if key not in self._formats:
            self._formats[key] = self.workbook.add_format(STYLES[style] | {"num_format": number_format} | more)
        return self._formats[key]

    def page(self, name: str, title: str, subtitle: str = "") -> "Page":
        page = self._new_page(name, title, subtitle)
        self._pages.append(page)
        return page

    def _new_page(self, name: str, title: str, subtitle: str) -> "Page":
        return Page(self, name, title, subtitle)

    def sheet_name(self, name: str) -> str:
        """For a new sheet: in the report's language, within Excel's limit, and unlike the others."""
        worded = self.translator.word(name)[:_LONGEST_SHEET_NAME]
        taken = {page.sheet.name for page in self._pages}
        return _unused(worded[: _LONGEST_SHEET_NAME - len(" 99")], taken) if worded in taken else worded

    def chart_data(self, title: str, values: Sequence[Any], number_format: str = GENERAL) -> Placed:
        """A column that only a chart needs. It goes on a hidden sheet, and into no table."""
        shown = [self.translator.word(value) if isinstance(value, str) else value for value in (title, *values)]
        self._chart_data.append([in_cell(value, number_format) for value in shown])
        return Placed(
            title=title,
            sheet=self.translator.word(_CHART_DATA),
            first_row=1,
            last_row=len(values),
            column=len(self._chart_data) - 1,
            number_format=number_format,
        )

    def finish(self) -> bytes:
        if self.unshown_warnings:
            self._pages[0].notes([])
        self._finish_pages()
        if self._chart_data:
            hidden = self.workbook.add_worksheet(self.translator.word(_CHART_DATA))
            hidden.hide()
            for column, values in enumerate(self._chart_data):
                hidden.write_column(0, column, values)
        self.workbook.close()
        return self._buffer.getvalue()

    def _finish_pages(self) -> None:
        for page in self._pages:
            page.finish()


class Page:
    def __init__(self, book: Workbook, name: str, title: str, subtitle: str) -> None:
        self.book = book
        self.name = name
        """In English. A link or a formula needs `sheet.name`, which is in the report's language."""
        self.sheet = book.workbook.add_worksheet(book.sheet_name(name))
        self.row = FIRST_FREE_ROW
        """The next free row."""
        self.title = title
        self.subtitle = subtitle
        self.printed = Printed.WHOLE
        self.end_of_print: int | None = None
        """The first row that a report does not print, if it stops early."""
        self.is_printed_in_part = False
        self.has_charts_below = False
        """For a table so wide that a chart beside it would be out of sight."""
        self.lines_of_a_title = 2
        """How many a column's long title may take."""
        self._widths: dict[int, float] = {}
        self._heights: dict[int, float] = {}
        self._prose: list[tuple[int, str, str]] = []
        self._charts: list[Any] = []
        self.sheet.hide_gridlines(2)
        self.sheet.set_landscape()
        self.sheet.set_paper(_A4_PAPER)
        self.sheet.set_margins(left=0.4, right=0.4, top=0.5, bottom=0.5)
        self.sheet.fit_to_pages(width=1, height=0)
        self.put(0, 0, title, "title")
        self.put(1, 0, subtitle, "subtitle")

    def word(self, text: str) -> str:
        """An English text in the report's language. Whatever is written to `sheet` directly must pass through here."""
        return self.book.translator.word(text, self.name)

    def _worded(self, value: Any) -> Any:
        return self.word(value) if isinstance(value, str) else value

    def put(
        self, row: int, column: int, value: Any, style: str = "cell", number_format: str = GENERAL, **more: Any
    ) -> None:
        """Text is always written as text, whatever it starts with."""
        self._write(row, column, self._worded(value), style, number_format, **more)

    def _write(self, row: int, column: int, value: Any, style: str, number_format: str, **more: Any) -> None:
        if isinstance(value, date):
            number_format = DATE
        write = getattr(self.sheet, f"write_{_cell_type(value)}")
        write(row, column, in_cell(value, number_format), self.book.format(style, number_format, **more))

    def fit(self, column: int, texts: Iterable[str]) -> None:
        """Widen a column, if need be, to show these texts, which are worded already."""
        needed = max(map(len, texts), default=0) + PADDING
        self._widths[column] = max(self._widths.get(column, _NARROWEST), min(needed, WIDEST))

    def widen(self, column: int, width: float) -> None:
        self._widths[column] = width

    def set_height(self, row: int, points: float) -> None:
        self._heights[row] = points
        self.sheet.set_row(row, height=points)

    def heading(self, text: str) -> None:
        self.put(self.row, 0, text, "heading")
        self.row += 1

    def prose(self, paragraphs: Iterable[str], style: str = "prose") -> None:
        for text in paragraphs:
            self._prose.append((self.row, self.word(text), style))
            self.row += 1
        self.row += 1

    def notes(self, notes: Iterable[str]) -> None:
        """For the first page: all the run's warnings, and then these notes. A line under the title points to them."""
        if warnings := self.book.unshown_warnings:
            how_many = "1 warning" if len(warnings) == 1 else f"{len(warnings)} warnings"
            self.put(FIRST_FREE_ROW - 1, 0, f"{how_many}: see row {self.row + 1}.", "alert")
            self.heading("Warnings")
            self.prose(map(without_mark, warnings), "warning")
            self.book.unshown_warnings = []
        self.prose(note for note in notes if not is_warning(note))

    def header(
        self, titles: Sequence[str], left_aligned: Sequence[bool], column: int = 0, freeze: bool = False
    ) -> None:
        wraps = False
        for at, (title, left) in enumerate(zip(map(self.word, titles), left_aligned, strict=True), column):
            indent = 1 if left and at > 0 else 0
            self.put(self.row, at, title, "header", align="left" if left else "right", indent=indent)
            self.fit(at, _lines_of_title(title, self.lines_of_a_title))
            if len(title) > self._widths[at] - PADDING:
                wraps = True
        if wraps:
            self.set_height(self.row, _TITLE_LINE_POINTS * self.lines_of_a_title)
        if freeze:
            self.sheet.freeze_panes(self.row + 1, 0)
            self.sheet.repeat_rows(self.row)
        self.row += 1

    def table(
        self, fields: Sequence[Field], freeze: bool = False, total_row: bool = False, totals: Sequence[int] = ()
    ) -> list[Placed]:
        """Returns where each column stands. The rows `totals` are shown as totals, and with `total_row` the last."""
        columns = [_as_list(field.values) for field in fields]
        kept = ([value.strip() if isinstance(value, str) else value for value in values] for values in columns)
        self.book.keep_table(self.name, list(zip((field.title for field in fields), kept, strict=True)))
        total_rows = {*totals, max(map(len, columns)) - 1} if total_row else set(totals)
        return self._put_table(fields, columns, total_rows, freeze)

    def extract(self, fields: Sequence[Field]) -> None:
        """A table that repeats part of another for the reader, and so is not among the workbook's `tables`."""
        self._put_table(fields, [_as_list(field.values) for field in fields], total_rows=set(), freeze=False)

    def _put_table(
        self, fields: Sequence[Field], columns: list[list[Any]], total_rows: set[int], freeze: bool
    ) -> list[Placed]:
        self.header([field.shown_as or field.title for field in fields], list(map(_is_text, columns)), freeze=freeze)
        placed = [
            self._put_column(column, field, values, total_rows)
            for column, (field, values) in enumerate(zip(fields, columns, strict=True))
        ]
        self.row += max(map(len, columns)) + 1
        return placed

    def _put_column(self, column: int, field: Field, values: list[Any], total_rows: set[int]) -> Placed:
        formats = [field.number_format] * len(values) if isinstance(field.number_format, str) else field.number_format
        alignment = _alignment(column, values)
        shown = values if field.verbatim else list(map(self._worded, values))
        for offset, (value, number_format) in enumerate(zip(shown, formats, strict=True)):
            if offset in total_rows:
                style = "total"
            elif field.style == "verdict":
                style = values[offset]  # "pass" and "fail" each have a style of that name
            else:
                style = field.style
            self._write(self.row + offset, column, value, style, number_format, **alignment)
        self.fit(column, map(as_shown, shown[:_ROWS_THAT_DECIDE_WIDTH], formats))
        return Placed(
            title=field.title,
            sheet=self.sheet.name,
            first_row=self.row,
            last_row=self.row + len(values) - 1,
            column=column,
            number_format=formats[0] if values else GENERAL,
        )

    def figures(self, title: str, figures: Sequence[Figure]) -> tuple[Placed, Placed]:
        """Labels and values; returns where each stands."""
        with_errors = any(figure.standard_error is not None for figure in figures)
        if with_errors:
            self.header([title, "Value", "Standard error"], left_aligned=[True, False, False])
        else:
            self.header([title, "Value"], left_aligned=[True, False])
        kept = [(title, [figure.label for figure in figures]), ("Value", [figure.value for figure in figures])]
        errors = ("Standard error", [figure.standard_error for figure in figures])
        self.book.keep_table(self.name, kept + [errors] * with_errors)
        self.set_height(self.row - 1, 18)
        self.fit(0, [self.word(title)])
        labels = Placed(
            title=title,
            sheet=self.sheet.name,
            first_row=self.row,
            last_row=self.row + len(figures) - 1,
            column=0,
            number_format=figures[0].number_format,
        )
        for figure in figures:
            self._put_figure(figure, with_errors)
        self.row += 1
        return labels, replace(labels, column=1)

    def _put_figure(self, figure: Figure, with_error: bool) -> None:
        style = "total" if figure.total else "cell"
        self.put(self.row, 0, figure.label, style, indent=figure.indent)
        self.fit(0, [self.word(figure.label) + "  " * figure.indent])
        values = [figure.value, figure.standard_error] if with_error else [figure.value]
        for column, value in enumerate(values, start=1):
            self.put(self.row, column, value, style, figure.number_format, align="right")
            self.fit(column, [as_shown(self._worded(value), figure.number_format)])
        self.row += 1

    def add_chart(self, chart: Any) -> None:
        self._charts.append(chart)

    def finish(self) -> None:
        """Prose and charts go in last, since their places depend on the widths of all the tables."""
        self._set_widths()
        last_column = max(self._widths)
        self._put_prose(last_column)
        self._put_charts(gap_column=last_column + 1)

    def _set_widths(self) -> None:
        self._widths.setdefault(0, _NARROWEST)
        while self._prose and (len(self._widths) < 2 or sum(self._widths.values()) < _PROSE_WIDTH):
            self._widths[max(self._widths) + 1] = _NARROWEST
        for column, width in self._widths.items():
            self.sheet.set_column(column, column, width)

    def _put_prose(self, last_column: int) -> None:
        # Excel does not fit the height of merged cells. Prose runs a little narrower than the digits that set a width.
        characters_a_line = 1.08 * sum(self._widths.values())
        for row, text, style in self._prose:
            self.sheet.merge_range(row, 0, row, last_column, "", self.book.format(style))
            self.put(row, 0, text, style)
            lines = 1 + int(len(text) / characters_a_line)
            self.set_height(row, 15 * lines + 3)

    def _height_of_charts(self) -> float:
        """In pixels."""
        return float(sum(chart.height + _PIXELS_BETWEEN_CHARTS for chart in self._charts))

    def _put_charts(self, gap_column: int) -> None:
        self.sheet.set_column(gap_column, gap_column, width=2)
        corner = (self.row, 0) if self.has_charts_below else (FIRST_FREE_ROW, gap_column + 1)
        top = 0
        for chart in self._charts:
            self.sheet.insert_chart(*corner, chart, {"y_offset": top, "object_position": 3})
            top += chart.height + _PIXELS_BETWEEN_CHARTS
        if self._charts and self.row < _MOST_ROWS_ON_ONE_SHEET_OF_PAPER:
            self.sheet.fit_to_pages(width=1, height=1)


def _unused(name: str, taken: Container[str]) -> str:
    numbered = (f"{name} {number}" for number in count(2))
    return next(other for other in numbered if other not in taken) if name in taken else name


def _cell_type(value: Any) -> str:
    """As XlsxWriter names it."""
    if isinstance(value, bool):
        return "boolean"
    if isinstance(value, date):
        return "datetime"
    if value is None or value == "":
        return "blank"
    return "string" if isinstance(value, str) else "number"


def _as_list(values: Any) -> list[Any]:
    return list(values.tolist() if isinstance(values, np.ndarray) else values)


def _is_text(values: list[Any]) -> bool:
    filled = list(islice((value for value in values if value not in (None, "")), _ROWS_THAT_DECIDE_ALIGNMENT))
    return bool(filled) and all(isinstance(value, str) for value in filled)


def _alignment(column: int, values: list[Any]) -> dict[str, Any]:
    """Text is indented, to keep it clear of the numbers on its left."""
    if not _is_text(values):
        return {"align": "right"}
    return {"align": "left", "indent": 1} if column > 0 else {}


def _lines_of_title(title: str, lines: int) -> list[str]:
    """What a column must be wide enough for. A long title wraps, but never inside a word."""
    if len(title) <= _LONGEST_TITLE_ON_ONE_LINE:
        return [title]
    longest_line = title[: len(title) // lines + 3]
    return [*title.split(), longest_line]
