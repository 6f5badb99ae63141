"""A page of a report, which is laid out for paper too: no text is cut, and it has a print area."""

import textwrap
from bisect import bisect_right
from itertools import accumulate
from typing import Any

from bestimate.reports.pages import FIRST_FREE_ROW, WIDEST, Page, Workbook
from bestimate.reports.paper import Orientation, Printed, plan_print
from bestimate.reports.styles import MONEY

_UNSIGNED = "0;0"
_SUBTITLE_ROW = 1
_REMARK_ROW = 2
_LINE_HEIGHT = 15
"""In points, as every row's height is."""
_PIXELS_A_POINT = 4 / 3
_PIXELS_A_CHARACTER = 7
_PIXELS_AROUND_A_CELL = 5
_UNSET_COLUMN_PIXELS = 64
_GAP_BEFORE_CHARTS = 19
_TITLE_PIXELS_A_CHARACTER = 11
_NARROWEST_PRINT = 640
_LETTERS_FOR_A_DIGIT = 1.08
"""Words run a little narrower than the digits that measure a column."""


class PrintedPage(Page):
    def __init__(self, book: Workbook, name: str, title: str, subtitle: str) -> None:
        self._wrapped: list[tuple[int, int, str]] = []
        super().__init__(book, name, title, subtitle)
        self.sheet.set_footer("&L&9&A&R&9&P / &N", {"margin": 0.25})

    def _write(self, row: int, column: int, value: Any, style: str, number_format: str, **more: Any) -> None:
        is_long = isinstance(value, str) and style in ("cell", "total") and len(value) > _LETTERS_FOR_A_DIGIT * WIDEST
        if is_long:
            more["text_wrap"] = True
        if is_long or style == "header":
            self._wrapped.append((row, column, value))
        if number_format == MONEY and isinstance(value, float) and -0.5 < value < 0:
            number_format = _UNSIGNED  # or it would show as -0
        super()._write(row, column, value, style, number_format, **more)

    def finish(self) -> None:
        super().finish()
        self._heighten_wrapped_rows()
        columns = self._printed_columns()
        self._wrap_subtitle(columns)
        if self.printed is Printed.NOT_AT_ALL:
            self._remark("This list is left out of the print. To print it, clear the sheet's print area.")
            # A sheet with no print area prints whole, so it gets an empty one.
            self.sheet.print_area(self.row + 1, 0, self.row + 1, 1)
        else:
            self._set_print_area(columns)

    def _heighten_wrapped_rows(self) -> None:
        for row, column, text in self._wrapped:
            lines = _lines(text, self._widths[column] - 1)
            if lines > 1:
                self.set_height(row, max(self._heights.get(row, 0), _LINE_HEIGHT * lines + 2))

    def _printed_columns(self) -> list[float]:
        """The width of each in pixels: those of the tables, and then enough to hold the charts and the title."""
        columns = [
            _PIXELS_A_CHARACTER * self._widths[column] + _PIXELS_AROUND_A_CELL
            if column in self._widths
            else _UNSET_COLUMN_PIXELS
            for column in range(max(self._widths) + 1)
        ]
        needed = max(_NARROWEST_PRINT, _TITLE_PIXELS_A_CHARACTER * len(self.word(self.title)))
        if self._charts:
            left_of_charts = _GAP_BEFORE_CHARTS + (0 if self.has_charts_below else sum(columns))
            needed = max(needed, left_of_charts + max(chart.width for chart in self._charts))
        if sum(columns) < needed:
            columns.append(_GAP_BEFORE_CHARTS)
        while sum(columns) < needed:
            columns.append(_UNSET_COLUMN_PIXELS)
        return columns

    def _wrap_subtitle(self, columns: list[float]) -> None:
        lines = _lines(self.word(self.subtitle), sum(columns) / _PIXELS_A_CHARACTER)
        if lines > 1:
            self.sheet.merge_range(_SUBTITLE_ROW, 0, _SUBTITLE_ROW, len(columns) - 1, "", self.book.format("subtitle"))
            self.put(_SUBTITLE_ROW, 0, self.subtitle, "subtitle", text_wrap=True, valign="top")
            self.set_height(_SUBTITLE_ROW, _LINE_HEIGHT * lines)

    def _set_print_area(self, columns: list[float]) -> None:
        rows = self.row - 1 if self.end_of_print is None else self.end_of_print
        top_of_charts = self.row if self.has_charts_below else FIRST_FREE_ROW
        rows_with_charts = top_of_charts + int(self._height_of_charts() / (_LINE_HEIGHT * _PIXELS_A_POINT)) + 1
        heights = (self._heights.get(row, _LINE_HEIGHT) for row in range(max(rows, rows_with_charts)))
        bottoms = list(accumulate(_PIXELS_A_POINT * height for height in heights))
        charts_end = bisect_right(bottoms, bottoms[top_of_charts - 1] + self._height_of_charts())
        bottom_of_charts = bottoms[min(charts_end, len(bottoms) - 1)]
        plan = plan_print(sum(columns), max(bottoms[rows - 1], bottom_of_charts), bottom_of_charts, self.printed)
        printed_rows = bisect_right(bottoms, plan.height)
        if plan.orientation is Orientation.PORTRAIT:
            self.sheet.set_portrait()
        self.sheet.fit_to_pages(width=1, height=1 if plan.is_one_page else 0)
        self.sheet.print_area(0, 0, printed_rows - 1, len(columns) - 1)
        if printed_rows < self.row - 1:
            self.is_printed_in_part = True
            self._remark(f"The print stops at row {printed_rows}. To print the rest, clear the sheet's print area.")

    def _remark(self, text: str) -> None:
        self.put(_REMARK_ROW, 0, text, "subtitle", italic=True, font_size=9)


def _lines(text: str, width: float) -> int:
    """How many a text takes in a cell of that many characters."""
    letters = max(int(_LETTERS_FOR_A_DIGIT * width), 1)
    return sum(len(textwrap.wrap(line, letters)) for line in text.splitlines())
