"""The books whose cash flows do not depend on markets, and so are valued exactly on a curve."""

from dataclasses import dataclass

from bestimate.curves.adjustments import blended, shifted
from bestimate.curves.curve import Curve
from bestimate.errors import InputError
from bestimate.inputs.case import Case
from bestimate.liabilities.annuity_profile import Headcount, headcount, solvency_1_reserve
from bestimate.liabilities.annuity_values import AnnuityValues, value_annuities
from bestimate.liabilities.cash_flows import value_cash_flows
from bestimate.liabilities.pensions import Attribution
from bestimate.simulation.blocks import Runner


@dataclass(frozen=True, eq=False)
class FixedValues:
    """By the book's name in results.json."""

    books: dict[str, AnnuityValues]

    @property
    def best_estimate(self) -> float:
        return sum(values.best_estimate for values in self.books.values())

    @property
    def duration(self) -> float:
        total = self.best_estimate
        return sum(values.duration * values.best_estimate for values in self.books.values()) / total if total else 0.0


def discount_curve(case: Case, with_va: Curve) -> Curve:
    """After the matching adjustment or the transitional measure, which only such books can claim."""
    settings = case.settings
    if settings.measures.matching_adjustment_bp:
        if settings.measures.va_bp or settings.measures.eiopa_va or settings.measures.transitional_weight:
            raise InputError(
                "settings: the matching adjustment excludes the VA and the transitional rate (Article 77b)"
            )
        return shifted(with_va, settings.measures.matching_adjustment_bp)
    if not settings.measures.transitional_weight:
        return with_va
    if settings.measures.technical_rate is None:
        raise InputError("settings: transitional_weight needs technical_rate, the Solvency I rate")
    return blended(with_va, settings.measures.technical_rate, settings.measures.transitional_weight)


def value_fixed_books(case: Case, with_va: Curve, runner: Runner, mortality: float = 1.0) -> FixedValues:
    """`mortality` multiplies every death rate."""
    curve, books = discount_curve(case, with_va), {}
    if case.annuities:
        contracts = case.annuities.contracts.with_mortality_scaled(mortality)
        books["annuities"] = value_annuities(contracts, curve, case.settings.annuity_expenses, runner)
    if case.pensions:
        promises = case.pensions.members.as_annuities(case.settings.pensions.pension_method).with_mortality_scaled(
            mortality
        )
        books["pensions"] = value_annuities(promises, curve, runner=runner)
    if case.cash_flows:
        books["cash_flows"] = value_cash_flows(case.cash_flows, curve)
    return FixedValues(books)


@dataclass(frozen=True, eq=False)
class LifeProfile:
    headcount: Headcount | None
    solvency_1_reserve: float | None
    pensions_by_method: dict[str, float]


def life_profile(case: Case, with_va: Curve, runner: Runner) -> LifeProfile:
    book, rate, plan = case.annuities, case.settings.measures.technical_rate, case.pensions
    methods: tuple[Attribution, ...] = ("whole-benefit", "unit-credit")
    curve = discount_curve(case, with_va)
    return LifeProfile(
        headcount(book.contracts, runner) if book else None,
        solvency_1_reserve(book.contracts, rate, runner) if book and rate is not None else None,
        {own: value_annuities(plan.members.as_annuities(own), curve, runner=runner).best_estimate for own in methods}
        if plan
        else {},
    )
