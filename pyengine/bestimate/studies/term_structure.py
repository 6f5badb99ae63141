"""The curves of a case: basic, with VA, and shocked."""

from dataclasses import dataclass, field

import numpy as np

from bestimate.curves.curve import WHOLE_YEARS, Curve
from bestimate.curves.quotes import BASIS_POINT, Quotes
from bestimate.curves.shocks import Direction, shock_2016
from bestimate.curves.smith_wilson import default_convergence_point, fit_smith_wilson
from bestimate.errors import InputError
from bestimate.inputs.case import Case
from bestimate.inputs.curves import RateTable
from bestimate.inputs.settings import Settings
from bestimate.studies.checks import Check

DIRECTIONS: tuple[Direction, ...] = ("up", "down")


@dataclass(frozen=True, eq=False)
class TermStructure:
    """Liabilities are discounted on `with_va`, which is the basic curve when there is no VA."""

    basic: Curve
    with_va: Curve
    shocked_with_va: dict[Direction, Curve]
    parameters: dict[str, float | str] = field(default_factory=dict)
    checks: tuple[Check, ...] = ()
    notes: tuple[str, ...] = ()


def term_structure(case: Case) -> TermStructure:
    settings, rates = case.settings, case.rates
    if rates is None:
        raise InputError("the case has no curve table; add one with the columns maturity and rate")
    if settings.regime != "2016":
        raise InputError(f"settings, regime: the rules of {settings.regime} are not available; set regime to 2016")
    return _given(rates, settings) if settings.curve_method == "spot" else _smith_wilson(rates, settings)


def _smith_wilson(rates: RateTable, settings: Settings) -> TermStructure:
    quoted = Quotes(rates.maturities, rates.rates, settings.instrument, settings.coupons)
    quotes, ufr = quoted.up_to(_last_liquid_point(rates, settings)), _ufr(settings)
    point = settings.convergence_point or default_convergence_point(quotes.last_liquid_point, settings.rules)
    fits = [
        fit_smith_wilson(quotes, ufr, settings.cra_bp, va_bp, point, settings.alpha, settings.rules)
        for va_bp in (0.0, settings.va_bp)
    ]
    basic, with_va = (_published(fit.curve(), settings) for fit in fits)
    dates, flows = quotes.shifted(-settings.cra_bp).cash_flows()
    mispricing = float(np.abs(flows @ np.exp(fits[0].log_discount(dates)) - 1).max()) / BASIS_POINT
    unused = quoted.maturities.size - quotes.maturities.size
    return TermStructure(
        basic,
        with_va,
        {way: _published(shock_2016(basic, way, with_va, settings.rules), settings) for way in DIRECTIONS},
        {
            "curve_method": "smith-wilson",
            "ufr": ufr,
            "llp": quotes.last_liquid_point,
            "convergence_point": point,
            "alpha": fits[0].alpha,
            "alpha_with_va": fits[1].alpha,
        },
        (Check("quote_mispricing_bp", "Largest mispricing of a quoted instrument, bp", mispricing, 0.001),),
        (f"curve: {unused} quotes beyond the last liquid point are not used by Smith-Wilson.",) if unused else (),
    )


def _given(rates: RateTable, settings: Settings) -> TermStructure:
    basic = with_va = Curve(rates.maturities, rates.rates).at(np.union1d(rates.maturities, WHOLE_YEARS))
    if settings.va_bp:
        years = WHOLE_YEARS[: max(1, int(_last_liquid_point(rates, settings)))]
        liquid, point = Quotes(years, basic.spot(years), "zero"), settings.convergence_point
        without, adjusted = (
            fit_smith_wilson(liquid, _ufr(settings), 0.0, va_bp, point, settings.alpha, settings.rules)
            .curve(basic.maturities)
            .spots
            for va_bp in (0.0, settings.va_bp)
        )
        with_va = Curve(basic.maturities, basic.spots + adjusted - without)
    return TermStructure(
        basic,
        with_va,
        {way: shock_2016(basic, way, with_va, settings.rules) for way in DIRECTIONS},
        {"curve_method": "spot"},
        notes=("curve: spot rates are taken as they are, so cra_bp is not applied.",) if settings.cra_bp else (),
    )


def _published(curve: Curve, settings: Settings) -> Curve:
    return curve.rounded() if settings.round_curve else curve


def _is_euro(settings: Settings) -> bool:
    return settings.currency.upper() in ("EUR", "EURO")


def _last_liquid_point(rates: RateTable, settings: Settings) -> float:
    last_quote = float(rates.maturities[-1])
    return settings.llp or (settings.rules.figure("euro_last_liquid_point") if _is_euro(settings) else last_quote)


def _ufr(settings: Settings) -> float:
    year, history = settings.valuation_date.year, settings.rules["euro_ufr"]
    if settings.ufr is not None:
        return settings.ufr
    if _is_euro(settings) and year in history.keys:
        return history.cell(year, "ufr")
    raise InputError(f"settings: ufr is needed, since Bestimate holds none for {settings.currency} in {year}")
