"""The report of Check inputs: what was read, or every problem that was found."""

from bestimate.inputs.case import Case
from bestimate.inputs.reading.findings import InputProblems
from bestimate.reports.pages import Book, Field, Figure
from bestimate.reports.report import Report, subtitle
from bestimate.reports.styles import MONEY
from bestimate.studies.term_structure import TermStructure


def inventory_report(curves: TermStructure, case: Case) -> Report:
    counts = [Figure(f"Rows of {name}", rows, MONEY) for name, rows in case.row_counts]

    def draw(book: Book) -> None:
        page = book.page("Inputs", "No problem was found in the inputs", subtitle(case))
        if counts:
            page.figures("Read", counts)
        page.prose([*case.notes, *curves.notes])

    return Report(
        "No problem found",
        counts,
        {"rows": dict(case.row_counts)},
        draw,
        curves.checks,
        curves.notes,
        curves.parameters,
    )


def problems_workbook(error: InputProblems) -> bytes:
    book, problems = Book("Problems"), error.problems
    page = book.page("Problems", "Problems in the inputs", f"{error.count:,} in all. Mend them, then check again.")
    columns = {"Table": "table", "Row": "row", "Column": "column", "Problem": "text"}
    page.table([Field(title, [getattr(own, name) for own in problems]) for title, name in columns.items()], freeze=True)
    page.widen(3, 120)
    return book.finish()
