"""The curves of a case, as a page."""

from bestimate.curves.curve import WHOLE_YEARS
from bestimate.reports.charts import chart
from bestimate.reports.pages import Book, Field
from bestimate.reports.styles import FACTOR, PERCENT, RATE, WHOLE, as_shown
from bestimate.studies.term_structure import TermStructure


def draw_curves(book: Book, curves: TermStructure) -> None:
    parameters = ", ".join(f"{name} {as_shown(value, 'General')}" for name, value in curves.parameters.items())
    page = book.page("Curves", "Risk-free curves", f"Annually compounded spot rates; {parameters}.")
    maturity, *spots, _ = page.table(
        [
            Field("Maturity, years", WHOLE_YEARS, WHOLE),
            Field("Basic", curves.basic.spot(WHOLE_YEARS), RATE),
            Field("With VA", curves.with_va.spot(WHOLE_YEARS), RATE),
            *(Field(f"Shocked {way}", curve.spot(WHOLE_YEARS), RATE) for way, curve in curves.shocked_with_va.items()),
            Field("Discount factor with VA", curves.with_va.discount(WHOLE_YEARS), FACTOR),
        ],
        freeze=True,
    )
    chart(page, "lines", "Spot rates; the shocked curves include the VA", maturity, spots, PERCENT, x_range=(0, 150))
