"""The curves of a case: a page of any report, and the report of the curve study."""

from functools import partial

from bestimate.arrays import Floats
from bestimate.assembly.term_structure import TermStructure
from bestimate.curves.analytics import forward_rates
from bestimate.curves.curve import WHOLE_YEARS
from bestimate.errors import InputError
from bestimate.inputs.case import Case
from bestimate.inputs.eiopa import Release
from bestimate.reports.charts import chart
from bestimate.reports.pages import Field, Figure, Workbook
from bestimate.reports.paper import Printed
from bestimate.reports.report import Report, subtitle
from bestimate.reports.styles import FACTOR, GENERAL, PERCENT, RATE, WHOLE, as_shown
from bestimate.wording.verbatim import Verbatim

_PARAMETERS_THAT_ARE_RATES = ("ufr", "llfr")
_HEADLINE_MATURITIES = (1, 10, 20, 60)


def curve_report(curves: TermStructure, case: Case) -> Report:
    columns = {"maturity": WHOLE_YEARS} | _spot_rates(curves)
    results = curves.parameters | {name: column.tolist() for name, column in columns.items()}
    return Report(
        title="Risk-free curves",
        headline=_headline(curves),
        results={"curve": results},
        draw=partial(_draw, curves=curves, case=case),
        checks=curves.checks,
        notes=curves.notes,
        resolved=curves.parameters,
        listings={"curves": columns},
    )


def _spot_rates(curves: TermStructure) -> dict[str, Floats]:
    """At each whole year, by the name that the curve has in the results."""
    named = {"basic": curves.basic, "with_va": curves.with_va}
    for direction, shocked in curves.shocked.items():
        named[direction] = shocked.basic
        named[f"{direction}_with_va"] = shocked.with_va
    return {name: curve.at(WHOLE_YEARS).spots for name, curve in named.items()}


def _headline(curves: TermStructure) -> list[Figure]:
    figures = []
    for name, value in curves.parameters.items():
        shown = Verbatim(value) if isinstance(value, str) else value
        figures.append(Figure(Verbatim(name), shown, RATE if name in _PARAMETERS_THAT_ARE_RATES else GENERAL))
    spots = curves.with_va.at(WHOLE_YEARS).spots
    for year in _HEADLINE_MATURITIES:
        figures.append(Figure(f"Spot rate at {year} years, with any VA", spots[year - 1], RATE))
    return figures


def _draw(book: Workbook, curves: TermStructure, case: Case) -> None:
    draw_curves(book, curves)
    page = book.page("Parameters", "Parameters", subtitle(case))
    page.figures("Curve", _headline(curves))
    if case.release:
        _draw_quotes(book, case.release, case.settings.currency)
        _draw_countries(book, case.release)


def draw_curves(book: Workbook, curves: TermStructure) -> None:
    parameters = ", ".join(f"{name} {as_shown(value, GENERAL)}" for name, value in curves.parameters.items())
    page = book.page("Curves", "Risk-free curves", f"Annually compounded spot rates; {parameters}.")
    page.printed = Printed.FIRST_PAGE
    fields = {"maturity": Field("Maturity, years", WHOLE_YEARS, WHOLE)}
    for name, spots in _spot_rates(curves).items():
        title = name.replace("_", " ").capitalize().replace("va", "VA")
        fields[name] = Field(title, spots, RATE)
    forwards = forward_rates(curves.basic, WHOLE_YEARS - 1, WHOLE_YEARS)
    fields["forward"] = Field("Basic one-year forward", forwards, RATE)
    fields["discount"] = Field("Discount factor with VA", curves.with_va.discount(WHOLE_YEARS), FACTOR)
    placed = dict(zip(fields, page.table(list(fields.values()), freeze=True), strict=True))
    charts = {
        "Spot rates": ("basic", "with_va", "up_with_va", "down_with_va"),
        "Spot and forward rates": ("basic", "forward"),
    }
    for title, names in charts.items():
        series = [placed[name] for name in names]
        chart(page, "lines", title, placed["maturity"], series, y_format=PERCENT, x_range=(0, 150))


def _draw_quotes(book: Workbook, release: Release, currency: str) -> None:
    page = book.page(
        "Quotes", "The quotes behind EIOPA's curve", f"Recovered from its Qb vector of {release.date}, before the CRA."
    )
    try:
        quotes = release.quotes(currency)
    except InputError as error:
        page.prose([f"They are not available: {error}."])
    else:
        # These are the headings of a case's curve table, into which the two columns may be copied.
        maturities = Field(Verbatim("maturity"), quotes.maturities)
        rates = Field(Verbatim("rate"), quotes.rates, "0.0000%")
        page.table([maturities, rates], freeze=True)


def _draw_countries(book: Workbook, release: Release) -> None:
    curves = list(release.curves(with_va=True).values())
    page = book.page(
        "Countries", "Every curve in the file", f"EIOPA's release of {release.date}. No coupons means zero rates."
    )
    page.table(
        [
            Field("Country", [curve.country for curve in curves], verbatim=True),
            Field("Code", [curve.code for curve in curves], verbatim=True),
            Field("Coupons a year", [curve.coupons for curve in curves]),
            Field("LLP", [curve.llp for curve in curves]),
            Field("UFR", [curve.ufr for curve in curves], "0.00%"),
            Field("Convergence point", [curve.convergence_point for curve in curves]),
            Field("CRA, bp", [curve.cra_bp for curve in curves]),
            Field("VA, bp", [curve.va_bp for curve in curves]),
        ],
        freeze=True,
    )
