"""The curves of a case: basic, with VA, and shocked."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from bestimate.arrays import Floats
from bestimate.assembly.curve_source import CurveSource
from bestimate.curves.curve import WHOLE_YEARS, Curve
from bestimate.curves.fsp import FspCurve, alpha_2027, fit_fsp, fsp_of_spots, with_opinion_transition
from bestimate.curves.quotes import BASIS_POINT, Quotes
from bestimate.curves.shocks import DIRECTIONS, Direction, shock_2016, shock_2027, shock_opinion
from bestimate.curves.smith_wilson import default_convergence_point, fit_smith_wilson
from bestimate.economy.market import Curves
from bestimate.errors import InputError
from bestimate.inputs.case import Case
from bestimate.inputs.eiopa import PUBLISHED_PRECISION_BP
from bestimate.simulation.checks import Check

_LONGEST_WEEKEND_DAYS = 4
_HIGHEST_USUAL_EURO_RATE = 0.1


@dataclass(frozen=True, eq=False)
class TermStructure(Curves):
    parameters: dict[str, float | str]
    checks: tuple[Check, ...] = ()
    notes: tuple[str, ...] = ()
    extrapolation: FspCurve | None = None
    shocked: dict[Direction, Curves] = field(default_factory=dict)


def term_structure(case: Case) -> TermStructure:
    source = CurveSource(case)
    curves = {"smith-wilson": _smith_wilson, "fsp": _fsp, "spot": _spot, "eiopa": _eiopa}[source.method](source)
    notes = list(curves.notes)
    if case.rates and source.method == "spot":
        notes += case.rates.as_spot_rates().warnings("zero", coupons=1)
    elif case.rates and source.method != "eiopa":
        notes += case.rates.warnings(case.settings.curve.instrument, case.settings.curve.coupons)
    if source.is_euro and curves.basic.spots.max() > _HIGHEST_USUAL_EURO_RATE:
        notes.append(
            f"curve: warning: a euro rate reaches {curves.basic.spots.max():.0%}. Are the rates typed as percentages?"
        )
    if case.settings.regime == "2027" and curves.extrapolation is None:
        notes.append(
            "curve: it is not built by the 2027 method, so its shocks extrapolate with all the weight at the FSP."
        )
    return replace(
        curves,
        parameters={"curve_method": source.method, "va_bp": source.va_bp, **curves.parameters},
        checks=curves.checks + _against_eiopa(source, curves),
        notes=tuple(notes),
        foreign={currency: foreign.basic for currency, foreign in case.foreign_curves.items()},
        shocked={
            way: replace(_shocked(source, curves, way), foreign=shocked_foreign_curves(case, way)) for way in DIRECTIONS
        },
    )


def shocked_foreign_curves(case: Case, way: Direction) -> dict[str, Curve]:
    settings = case.settings
    year = settings.valuation_date.year if settings.curve.phase_in else None
    return {
        currency: foreign.shocked(way, settings.regime, alpha_2027(currency, year, settings.rules), settings.rules)
        for currency, foreign in case.foreign_curves.items()
    }


def _shocked(source: CurveSource, curves: TermStructure, way: Direction) -> Curves:
    settings = source.settings
    basic = curves.basic
    if settings.regime == "2027":
        fit = curves.extrapolation or fsp_of_spots(basic, source.ufr, source.fsp, fsp_alpha(source))
        pair = [shock_2027(fit, way, va, basic.maturities, settings.rules) for va in (0.0, _va_intensity(source))]
    else:
        shock = shock_2016 if settings.regime == "2016" else shock_opinion
        pair = [shock(basic, way, with_va, settings.rules) for with_va in (None, curves.with_va)]
    return Curves(*(_published(curve, source) for curve in pair))


def _smith_wilson(source: CurveSource) -> TermStructure:
    settings = source.settings
    quoted = source.quotes
    ufr = source.ufr
    quotes = quoted.up_to(source.llp)
    point = source.convergence_point or default_convergence_point(quotes.last_liquid_point, settings.rules)
    basic, with_va = (
        fit_smith_wilson(
            quotes,
            ufr,
            cra_bp=source.cra_bp,
            va_bp=va_bp,
            convergence_point=point,
            alpha=settings.curve.alpha,
            rules=settings.rules,
        )
        for va_bp in (0.0, source.va_bp)
    )
    dates, flows = quotes.shifted(-source.cra_bp).cash_flows()
    unused = quoted.maturities.size - quotes.maturities.size
    return TermStructure(
        basic=_published(basic.curve(), source),
        with_va=_published(with_va.curve(), source),
        parameters={
            "ufr": ufr,
            "llp": quotes.last_liquid_point,
            "convergence_point": point,
            "alpha": basic.alpha,
            "alpha_with_va": with_va.alpha,
        },
        checks=(_repricing(flows @ np.exp(basic.log_discount(dates))),),
        notes=(f"curve: {unused} quotes beyond the last liquid point are not used by Smith-Wilson.",) if unused else (),
    )


def _fsp(source: CurveSource) -> TermStructure:
    settings = source.settings
    quotes = source.quotes
    fit = fit_fsp(quotes, source.ufr, source.fsp, alpha=fsp_alpha(source), cra_bp=source.cra_bp, weights=source.weights)
    if settings.regime == "opinion-2020" and settings.curve.phase_in and settings.curve.fsp_alpha is None:
        fit = with_opinion_transition(fit, settings.valuation_date.year, settings.rules)
    with_va = fit.curve(
        WHOLE_YEARS, _va_intensity(source), from_rounded=settings.curve.round_curve and bool(source.va_bp)
    )
    dates, flows = quotes.shifted(-source.cra_bp).cash_flows()
    unweighted = source.weights is None or not source.weights.any()
    return TermStructure(
        basic=_published(fit.curve(), source),
        with_va=_published(with_va, source),
        parameters={"ufr": fit.ufr, "fsp": fit.fsp, "fsp_alpha": fit.alpha, "llfr": fit.llfr},
        checks=(_repricing(flows @ fit.market.discount(dates)),),
        notes=("curve: there is no llfr_weight, so the LLFR has all its weight at the FSP.",) if unweighted else (),
        extrapolation=fit,
    )


def _spot(source: CurveSource) -> TermStructure:
    rates = source.case.rates
    if rates is None:
        raise InputError("the case has no curve table; add one with the columns maturity and rate")
    basic = rates.spot_curve().at(np.union1d(rates.maturities, WHOLE_YEARS))
    return TermStructure(basic, _with_case_va(basic, source), {}, notes=_unused(source, "cra_bp", "premium_bp"))


def _eiopa(source: CurveSource) -> TermStructure:
    basic = source.published()
    adjusted = source.published(with_va=True) if source.va_bp else None
    if basic is None:
        raise InputError("settings: curve_method is eiopa, so eiopa_file must name EIOPA's zip or workbook")
    with_va = adjusted.spots if adjusted and adjusted.va_bp == source.va_bp else _with_case_va(basic.spots, source)
    notes = _unused(source, "cra_bp", "premium_bp", "ufr", "alpha")
    if not source.va_bp and "va_bp" not in source.settings.stated:
        notes += ("curve: no VA is applied. Set eiopa_va to TRUE for EIOPA's.",)
    parameters: dict[str, float | str] = {
        "country": basic.country,
        "ufr": basic.ufr,
        "llp": basic.llp,
        "alpha": basic.alpha,
    }
    return TermStructure(basic.spots, with_va, parameters, notes=notes)


def _with_case_va(basic: Curve, source: CurveSource) -> Curve:
    """A given curve, plus what the regime's method would add to it for this VA."""
    settings = source.settings
    rows = basic.maturities
    if not source.va_bp:
        return basic
    if settings.regime == "2016":
        years = WHOLE_YEARS[: max(1, int(source.llp))]
        liquid = Quotes(years, basic.spot(years), "zero")
        point = source.convergence_point
        without, adjusted = (
            fit_smith_wilson(
                liquid,
                source.ufr,
                va_bp=va_bp,
                convergence_point=point,
                alpha=settings.curve.alpha,
                rules=settings.rules,
            ).curve(rows)
            for va_bp in (0.0, source.va_bp)
        )
    else:
        fit = fsp_of_spots(basic, source.ufr, source.fsp, fsp_alpha(source))
        without = fit.curve(rows)
        adjusted = fit.curve(rows, _va_intensity(source))
    return Curve(rows, basic.spots + adjusted.spots - without.spots)


def _against_eiopa(source: CurveSource, curves: TermStructure) -> tuple[Check, ...]:
    release = source.case.release
    published = source.published()
    settings = source.settings
    if release is None or published is None:
        return ()
    days = (settings.valuation_date - release.date).days
    dated = Check("eiopa_file_age_days", "Days from EIOPA's file to the valuation date", days, _LONGEST_WEEKEND_DAYS)
    if source.case.rates is None:
        return (dated,)
    fitted = _smith_wilson(source) if source.method == "eiopa" else curves
    gap = np.abs(fitted.basic.spot(published.spots.maturities) - published.spots.spots).max() / BASIS_POINT
    title = "Largest gap from the case's own basic curve to EIOPA's, bp"
    return dated, Check("eiopa_gap_bp", title, float(gap), PUBLISHED_PRECISION_BP)


def _repricing(prices: Floats) -> Check:
    mispricing = float(np.abs(prices - 1).max()) / BASIS_POINT
    return Check("quote_mispricing_bp", "Largest mispricing of a quoted instrument, bp", mispricing, 0.001)


def _unused(source: CurveSource, *keys: str) -> tuple[str, ...]:
    given = [key for key in keys if source.settings.value_of(key)]
    return (f"curve: it is taken as given, so its basic rates do not depend on {', '.join(given)}.",) if given else ()


def _published(curve: Curve, source: CurveSource) -> Curve:
    return curve.rounded() if source.settings.curve.round_curve and source.method != "spot" else curve


def _va_intensity(source: CurveSource) -> float:
    va = source.va_bp * BASIS_POINT
    return va if source.settings.regime == "opinion-2020" else math.log1p(va)


def fsp_alpha(source: CurveSource) -> float:
    settings = source.settings
    if settings.curve.fsp_alpha or settings.regime == "opinion-2020":
        return settings.curve.fsp_alpha or settings.rules.figure("opinion_alpha")
    year = settings.valuation_date.year if settings.curve.phase_in else None
    return alpha_2027("SEK" if source.is_krona else settings.currency, year, settings.rules)
