"""The curves of a case: a page of any report, and the report of the curve study."""

from typing import Any

from bestimate.curves.analytics import forward_rates
from bestimate.curves.curve import WHOLE_YEARS
from bestimate.errors import InputError
from bestimate.inputs.case import Case
from bestimate.inputs.eiopa import Release
from bestimate.reports.charts import chart
from bestimate.reports.csv_files import csv_content
from bestimate.reports.pages import Book, Field, Figure
from bestimate.reports.report import Report, subtitle
from bestimate.reports.styles import FACTOR, GENERAL, PERCENT, RATE, WHOLE, as_shown
from bestimate.studies.term_structure import TermStructure

_RATES = ("ufr", "llfr")


def _columns(curves: TermStructure) -> dict[str, Any]:
    named = {"basic": curves.basic, "with_va": curves.with_va}
    for way, own in curves.shocked.items():
        named |= {way: own.basic, f"{way}_with_va": own.with_va}
    return {"maturity": WHOLE_YEARS} | {name: curve.at(WHOLE_YEARS).spots for name, curve in named.items()}


def draw_curves(book: Book, curves: TermStructure) -> None:
    parameters = ", ".join(f"{name} {as_shown(value, GENERAL)}" for name, value in curves.parameters.items())
    page = book.page("Curves", "Risk-free curves", f"Annually compounded spot rates; {parameters}.")
    _, *spots = _columns(curves).items()
    maturity, basic, with_va, _, up, _, down, forward, _ = page.table(
        [
            Field("Maturity, years", WHOLE_YEARS, WHOLE),
            *(Field(name.replace("_", " ").capitalize().replace("va", "VA"), column, RATE) for name, column in spots),
            Field("Basic one-year forward", forward_rates(curves.basic, WHOLE_YEARS - 1, WHOLE_YEARS), RATE),
            Field("Discount factor with VA", curves.with_va.discount(WHOLE_YEARS), FACTOR),
        ],
        freeze=True,
    )
    chart(page, "lines", "Spot rates", maturity, [basic, with_va, up, down], PERCENT, x_range=(0, 150))
    chart(page, "lines", "Spot and forward rates", maturity, [basic, forward], PERCENT, x_range=(0, 150))


def curve_report(curves: TermStructure, case: Case) -> Report:
    columns, release = _columns(curves), case.release
    headline = [Figure(name, value, RATE if name in _RATES else GENERAL) for name, value in curves.parameters.items()]
    headline += [
        Figure(f"Spot rate at {year} years, with any VA", columns["with_va"][year - 1], RATE)
        for year in (1, 10, 20, 60)
    ]

    def draw(book: Book) -> None:
        draw_curves(book, curves)
        book.page("Parameters", "Parameters", subtitle(case)).figures("Curve", headline)
        if release:
            _draw_release(book, release, case.settings.currency)

    results = {"curve": curves.parameters | {name: column.tolist() for name, column in columns.items()}}
    files = {"curves.csv": csv_content(columns)}
    return Report("Risk-free curves", headline, results, draw, curves.checks, curves.notes, curves.parameters, files)


def _draw_release(book: Book, release: Release, currency: str) -> None:
    page = book.page(
        "Quotes", "The quotes behind EIOPA's curve", f"Recovered from its Qb vector of {release.date}, before the CRA."
    )
    try:
        quotes = release.quotes(currency)
        page.table([Field("maturity", quotes.maturities), Field("rate", quotes.rates, "0.0000%")], freeze=True)
    except InputError as error:
        page.prose([f"They are not available: {error}."])
    curves = list(release.curves(with_va=True).values())
    page = book.page(
        "Countries", "Every curve in the file", f"EIOPA's release of {release.date}. No coupons means zero rates."
    )
    titles = {"country": "Country", "code": "Code", "coupons": "Coupons a year", "llp": "LLP", "ufr": "UFR"}
    titles |= {"convergence_point": "Convergence point", "cra_bp": "CRA, bp", "va_bp": "VA, bp"}
    fields = (
        Field(title, [getattr(own, name) for own in curves], "0.00%" if name == "ufr" else GENERAL)
        for name, title in titles.items()
    )
    page.table(list(fields), freeze=True)
