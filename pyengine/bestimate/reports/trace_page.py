"""One policy's projection, as live formulas of plain Excel, so that it can be checked without the add-in."""

from xlsxwriter.utility import xl_rowcol_to_cell

from bestimate.books.trace import Cell, Periods, Trace
from bestimate.reports.pages import Page, Workbook
from bestimate.reports.styles import as_shown

SHEET = "Policy trace"
_KEY = "Blue cells are figures from the engine and the case. Black ones are formulas."
_LARGE = "#,##0.00"
_SMALL = "0.000000"
_WHOLE = "#,##0"

Places = dict[Cell, tuple[int, int]]


def draw_trace(workbook: Workbook, trace: Trace) -> None:
    page = workbook.page(SHEET, trace.title, _KEY)
    places: Places = {}
    total = Periods("", {"": list(trace.parts.values())}).total("")
    best_estimate = Cell.holding(total)
    engine = Cell(trace.best_estimate)
    difference = Cell.holding(best_estimate.reference - engine.reference)
    summary = trace.parts | {"Best estimate": best_estimate, "As the engine has it": engine, "Difference": difference}
    formats = _place_figures(page, "Present values", summary, places) | dict.fromkeys(summary.values(), _LARGE)
    if trace.terms:
        formats |= _place_figures(page, "Terms", trace.terms, places)
    if trace.note:
        page.prose([trace.note])
    for table in trace.tables:
        formats |= _place_table(page, table, places)
    for cell, (row, column) in places.items():
        page.fit(column, [as_shown(float(cell.value), formats[cell])])
        if cell.formula is None:
            page.put(row, column, float(cell.value), "input", formats[cell])
            continue
        parts = (part if isinstance(part, str) else xl_rowcol_to_cell(*places[part]) for part in cell.formula.parts)
        style = workbook.format("total" if cell is best_estimate else "cell", formats[cell])
        page.sheet.write_formula(row, column, "=" + "".join(parts), style, float(cell.value))


def _format_of(cells: list[Cell]) -> str:
    if all(float(cell.value).is_integer() for cell in cells):
        return _WHOLE
    return _LARGE if max(abs(cell.value) for cell in cells) >= 10 else _SMALL


def _place_figures(page: Page, title: str, figures: dict[str, Cell], places: Places) -> dict[Cell, str]:
    """Returns each cell's number format."""
    page.header([title, "Value"], left_aligned=[True, False])
    for label, cell in figures.items():
        page.put(page.row, 0, label, "total" if label == "Best estimate" else "cell")
        page.fit(0, [page.word(label)])
        places[cell] = (page.row, 1)
        page.row += 1
    page.row += 1
    return {cell: _format_of([cell]) for cell in figures.values()}


def _place_table(page: Page, table: Periods, places: Places) -> dict[Cell, str]:
    """Returns each cell's number format."""
    page.heading(table.title)
    page.header(list(table.columns), left_aligned=[False] * len(table.columns))
    formats: dict[Cell, str] = {}
    for column, cells in enumerate(table.columns.values()):
        places |= {cell: (row, column) for row, cell in enumerate(cells, page.row)}
        formats |= dict.fromkeys(cells, _format_of(cells))
    page.row += max(map(len, table.columns.values()), default=0) + 1
    return formats
