"""The books of fixed cash flows on one way of building the curve, under each regime's interest shocks."""

from dataclasses import dataclass

import numpy as np

from bestimate.arrays import Floats
from bestimate.assembly.measures import fixed_flow_addition_bp
from bestimate.assembly.term_structure import TermStructure, term_structure
from bestimate.books.fixed_flows import FixedFlowBook
from bestimate.books.flows import DiscountedFlows, mean_duration
from bestimate.curves.adjustments import shifted
from bestimate.curves.curve import Curve
from bestimate.curves.shocks import DIRECTIONS
from bestimate.errors import InputError
from bestimate.inputs.case import Case
from bestimate.rules.regimes import REGIMES
from bestimate.simulation.blocks import Runner


@dataclass(frozen=True, eq=False)
class FixedValues:
    books: list[DiscountedFlows]

    @classmethod
    def of(cls, case: Case, with_va: Curve, runner: Runner, before_shock: Curve | None = None) -> "FixedValues":
        """A shock does not move the transitional addition, which is set on the curve before it."""
        curve = shifted(with_va, fixed_flow_addition_bp(case.settings.measures, case.books, before_shock or with_va))
        books = [book for book in case.books if isinstance(book, FixedFlowBook)]
        unmatched = with_va if case.settings.measures.matching_adjustment_bp else curve
        return cls([book.discounted(curve if book.can_be_matched else unmatched, runner) for book in books])

    @property
    def best_estimate(self) -> float:
        return sum(flows.best_estimate for flows in self.books)

    @property
    def duration(self) -> float:
        return mean_duration(self.books)


@dataclass(frozen=True, eq=False, kw_only=True)
class Variant:
    key: str
    title: str
    curves: TermStructure
    values: FixedValues
    shocked: dict[str, dict[str, float]]
    """The best estimate by regime and direction."""

    @property
    def by_decade(self) -> Floats:
        yearly = np.sum([flows.present_values for flows in self.values.books], axis=0)
        decades: Floats = yearly.reshape(-1, 10).sum(axis=1)
        return decades


def value_variant(key: str, title: str, case: Case, runner: Runner) -> Variant:
    curves = term_structure(case)
    values = FixedValues.of(case, curves.with_va, runner)
    if not values.best_estimate:
        raise InputError(
            "the impact study needs annuities, members, protection or cash_flows that have a value, outside any fund"
        )
    same_alpha = {"fsp_alpha": curves.extrapolation.alpha} if curves.extrapolation else {}
    shocked: dict[str, dict[str, float]] = {}
    for regime in REGIMES:
        under = term_structure(case.with_settings(regime=regime, **same_alpha)).shocked
        shocked[regime] = {
            way: FixedValues.of(case, under[way].with_va, runner, curves.with_va).best_estimate for way in DIRECTIONS
        }
    return Variant(key=key, title=title, curves=curves, values=values, shocked=shocked)
