"""The reporting templates, as sheets and as one flat file."""

from collections.abc import Iterator, Sequence

import numpy as np

from bestimate.analyses.templates.forms import Part, Row, Template, column_code, row_code
from bestimate.reports.pages import Field, Page, Workbook
from bestimate.reports.paper import Printed
from bestimate.reports.solvency_pages import INDENT
from bestimate.reports.styles import MONEY, PERCENT, RATE
from bestimate.wording.verbatim import Verbatim

FILE_NAME = "templates.csv"


def draw_templates(workbook: Workbook, templates: Sequence[Template]) -> None:
    for template in templates:
        subtitle = f"Codes of 2020. {template.remark}".strip()
        page = workbook.page(template.code, f"{template.code}: {template.title}", subtitle)
        page.printed = Printed.ON_ONE_PAGE
        page.lines_of_a_title = 3
        for part in template.parts:
            _draw_part(page, part)


def _draw_part(page: Page, part: Part) -> None:
    def number_format(row: Row, column: int) -> str:
        return PERCENT if row.is_ratio else RATE if column in part.shares else MONEY

    def label(row: Row) -> str:
        indented = INDENT * row.depth + row.label
        return Verbatim(indented) if row.is_users_label else indented

    amounts = [
        Field(
            f"{title}, {column_code(column)}",
            [row.cells.get(column) for row in part.rows],
            [number_format(row, column) for row in part.rows],
            shown_as=Verbatim(f"{page.word(title)}, {column_code(column)}"),
        )
        for column, title in part.columns.items()
    ]
    labels = Field(part.heading, list(map(label, part.rows)))
    codes = Field("Row", [row_code(row.number) for row in part.rows], verbatim=True)
    page.table([labels, codes, *amounts], totals=[at for at, row in enumerate(part.rows) if row.is_total])


def templates_csv(templates: Sequence[Template]) -> Iterator[bytes]:
    """Plain ASCII, with a row for each cell that is not blank. Numbers are in full, and have no exponent."""
    yield b"template,row,column,value\r\n"
    for template in templates:
        for (code, row, column), value in template.cells():
            number = np.format_float_positional(value, trim="-")
            yield f"{code},{row_code(row)},{column_code(column)},{number}\r\n".encode()
