"""The time between two closings, and the curves that the first expects for the second."""

import calendar
from dataclasses import replace
from datetime import date

from bestimate.assembly.term_structure import TermStructure
from bestimate.curves.curve import Curve
from bestimate.curves.forward import forward
from bestimate.economy.market import Curves


def years_between(first: date, last: date) -> float:
    """Months count as equal, so that a quarter is 0.25 from one month's end to another's."""

    def in_months(day: date) -> float:
        return 12 * day.year + day.month + day.day / calendar.monthrange(day.year, day.month)[1]

    months = in_months(last) - in_months(first)
    return (round(months) if first.day == last.day else months) / 12


def forward_curves(curves: TermStructure, years: float) -> TermStructure:
    """At each maturity, an interest shock keeps the size that it has today."""

    def later(today: Curve, shocked: Curve) -> Curve:
        expected = forward(today, years)
        rows = expected.maturities
        return expected if shocked is today else Curve(rows, expected.spots + shocked.spot(rows) - today.spot(rows))

    def all_later(shocked: Curves) -> Curves:
        foreign = {currency: later(curves.foreign[currency], curve) for currency, curve in shocked.foreign.items()}
        return Curves(later(curves.basic, shocked.basic), later(curves.with_va, shocked.with_va), foreign=foreign)

    expected = all_later(curves)
    return replace(
        curves,
        basic=expected.basic,
        with_va=expected.with_va,
        foreign=expected.foreign,
        extrapolation=None,
        shocked={way: all_later(shocked) for way, shocked in curves.shocked.items()},
    )
