"""The matching adjustment and the transitional rate: each adds the same amount to every rate of the fixed flows."""

import math
from collections.abc import Iterable, Iterator, Sequence

from bestimate.books.book import Book
from bestimate.books.fixed_flows import FixedFlowBook
from bestimate.books.flows import mean_duration
from bestimate.curves.curve import Curve
from bestimate.curves.quotes import BASIS_POINT
from bestimate.errors import InputError
from bestimate.fund.book import FundBook
from bestimate.inputs.settings.curve import MeasureSettings
from bestimate.simulation.blocks import ALL_CORES

_MOST_STEPS = 50


def fixed_flow_addition_bp(measures: MeasureSettings, books: Iterable[Book], with_va: Curve) -> float:
    """Article 308c of the Directive gives the transitional one: what is left of the gap from the Solvency I rate down
    to the single rate that gives the best estimate.
    """
    if measures.matching_adjustment_bp:
        if measures.va_bp or measures.eiopa_va or measures.transitional_weight:
            raise InputError(
                "settings: the matching adjustment excludes the VA and the transitional rate (Article 77b)"
            )
        return measures.matching_adjustment_bp
    if not measures.transitional_weight:
        return 0.0
    if measures.technical_rate is None:
        raise InputError("settings: transitional_weight needs technical_rate, the Solvency I rate")
    single_rate = _single_rate([book for book in books if isinstance(book, FixedFlowBook)], with_va)
    if single_rate is None:
        return 0.0
    return measures.transitional_weight * (measures.technical_rate - single_rate) / BASIS_POINT


def warnings_on_measures(measures: MeasureSettings, books: Sequence[Book]) -> Iterator[str]:
    """On the books that a user may expect a measure to reach."""
    unmatched = [book.name for book in books if isinstance(book, FixedFlowBook) and not book.can_be_matched]
    left_out = unmatched if measures.matching_adjustment_bp else []
    if any(isinstance(book, FundBook) and book.fund.annuities for book in books):
        left_out.append("the annuities in a fund")
    if left_out and (measures.matching_adjustment_bp or measures.transitional_weight):
        setting = "matching_adjustment_bp" if measures.matching_adjustment_bp else "transitional_weight"
        yield f"settings, {setting}: warning: it was not applied to {' or '.join(left_out)}."


def _single_rate(books: list[FixedFlowBook], curve: Curve) -> float | None:
    """By Newton's method on the log of the value. None if no rate moves it."""

    def value_and_duration(on: Curve) -> tuple[float, float]:
        flows = [book.discounted(on, ALL_CORES) for book in books]
        return sum(part.best_estimate for part in flows), mean_duration(flows)

    target, duration = value_and_duration(curve)
    if not duration:
        return None
    intensity = -float(curve.log_discount(abs(duration))) / abs(duration)
    for _ in range(_MOST_STEPS):
        value, duration = value_and_duration(Curve.flat(math.expm1(intensity)))
        if not (value / target > 0 and duration and abs(intensity) < 1):
            break
        step = math.log(value / target) / duration
        intensity += min(max(step, -0.1), 0.1)
        if abs(step) < 1e-12:
            return math.expm1(intensity)
    raise InputError(
        "settings, transitional_weight: no single rate gives the best estimate of the annuities, pensions, "
        "protection and cash_flows, since their flows change sign; clear it, or leave out the flows that are received"
    )
