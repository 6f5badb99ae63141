"""The impact of the review: one case on each way of building the curve, under each regime's interest shocks."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from bestimate.analyses.curve_variants import FixedValues, Variant, value_variant
from bestimate.assembly.curve_source import CurveSource
from bestimate.assembly.measures import warnings_on_measures
from bestimate.books.fixed_flows import FixedFlowBook
from bestimate.fund.book import FundBook
from bestimate.inputs.case import Case
from bestimate.simulation.blocks import ALL_CORES, Runner
from bestimate.simulation.checks import Check

_FSP: dict[str, Any] = {"curve_method": "fsp", "regime": "2027", "phase_in": False, "fsp_alpha": None}
_SMITH_WILSON: dict[str, Any] = {"curve_method": "smith-wilson", "regime": "2016", "alpha": None}
_SMOOTHING_MONTHS = (1, 3, 6, 12, 24, 36)


@dataclass(frozen=True, eq=False)
class Impact:
    """The first variant is today's method, against which the others are measured."""

    variants: list[Variant]
    smoothing: dict[int, float]
    """The best estimate by the number of monthly curves averaged."""
    checks: tuple[Check, ...]
    notes: tuple[str, ...]


def review_impact(case: Case, runner: Runner = ALL_CORES) -> Impact:
    source = CurveSource(case)
    notes = []
    if source.method == "spot":  # its rows stand in for quotes
        case = case.with_settings(instrument="zero", cra_bp=0.0)
        notes.append("The spot rates are taken as zero-coupon quotes, from which each curve is built again.")
    today = min(source.llp, source.quotes.last_liquid_point)
    plans = {f"llp_{today:g}": (f"Smith-Wilson, LLP {today:g}", _SMITH_WILSON)}
    for llp in (later for later in (30.0, 50.0) if later > today):
        if llp in source.quotes.maturities:
            plans[f"llp_{llp:g}"] = (
                f"Smith-Wilson, LLP {llp:g}",
                _SMITH_WILSON | {"llp": llp, "convergence_point": None},
            )
        else:
            notes.append(f"There is no quote at {llp:g} years, so that last liquid point is left out.")
    plans |= {
        "fsp": ("2027", _FSP),
        "fsp_phase_in": ("2027 with phase-in", _FSP | {"phase_in": True}),
        "opinion": ("Opinion", _FSP | {"regime": "opinion-2020"}),
        "opinion_transition": ("Opinion with transition", _FSP | {"regime": "opinion-2020", "phase_in": True}),
        "fsp_slow": ("FSP, alpha 5%", _FSP | {"fsp_alpha": 0.05}),
    }
    variants = []
    for done, (key, (title, changes)) in enumerate(plans.items()):
        runner.progress("Valuing on each curve", done / len(plans))
        variants.append(value_variant(key, title, case.with_settings(**changes), runner.silent))
    first_fsp = next(variant for variant in variants if variant.key == "fsp")
    notes += [
        *first_fsp.curves.notes,
        "Liabilities alone are revalued, and the VA is the same on every curve.",
        "On a Smith-Wilson curve, the 2027 shock also changes the extrapolation.",
    ]
    notes += [*_warnings_on_scope(case), *warnings_on_measures(case.settings.measures, case.books)]
    return Impact(variants, _smoothing(case, runner), variants[0].curves.checks, tuple(notes))


def _warnings_on_scope(case: Case) -> Iterator[str]:
    cure = "The bridge to 2027, in a valuation, covers the whole insurer."
    left_out = [book.name for book in case.books if book.line and not isinstance(book, FixedFlowBook)]
    if any(book.fund.annuities for book in case.books_of(FundBook)):
        left_out.append("the annuities in a fund")
    if left_out:
        names = " and ".join(dict.fromkeys(left_out))
        yield f"warning: this study leaves out {names}, whose flows depend on markets. {cure}"
    if any(isinstance(book, FixedFlowBook) and book.treaties for book in case.books):
        yield f"warning: this study leaves out the treaties, so its values and charges are gross of reinsurance. {cure}"


def _smoothing(case: Case, runner: Runner) -> dict[int, float]:
    history = case.curve_history
    if history is None:
        return {}
    spans = (months for months in _SMOOTHING_MONTHS if months <= len(history.dates))
    return {months: FixedValues.of(case, history.smoothed(months), runner).best_estimate for months in spans}
