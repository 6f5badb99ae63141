"""Curves."""

from typing import Annotated

import numpy as np

from bestimate.arrays import Floats
from bestimate.curves.curve import WHOLE_YEARS, Curve
from bestimate.curves.quotes import Instrument, Quotes
from bestimate.curves.shocks import Direction, shock_2016
from bestimate.curves.smith_wilson import fit_smith_wilson
from bestimate.errors import InputError
from bestimate.excel import ranges
from bestimate.excel.functions.examples import SPOTS, SWAPS
from bestimate.excel.ranges import CurveArgument
from bestimate.excel.registry import worksheet_function
from bestimate.inputs import quantities as q
from bestimate.inputs.curves import RateTable
from bestimate.inputs.reading.numbers import Number
from bestimate.rules.regimes import Regime

QuotesArgument = Annotated[RateTable, ranges.rate_table, "Two columns: maturity in years, quoted rate as a decimal."]
Ufr = Annotated[float, q.UFR, "Ultimate forward rate, annually compounded, such as 0.033."]
QuotedOn = Annotated[Instrument, q.INSTRUMENT, "What the rates are quoted on: swap (default), bond or zero."]
Cra = Annotated[float, q.SPREAD_BP, "Credit risk adjustment taken off each quote, in basis points. Default 0."]
Va = Annotated[float, q.SPREAD_BP, "Volatility adjustment, in basis points. Default 0."]
Coupons = Annotated[int, q.COUPONS, "Fixed coupons a year. Default 1."]
ConvergencePoint = Annotated[
    float | None, Number(1, 500), "Maturity of convergence. Default: the last quote plus 40, and at least 60."
]
Maturities = Annotated[Floats, ranges.vector(q.MATURITY), "The maturities to return, increasing. Default 1 to 150."]
RegimeArgument = Annotated[Regime, q.REGIME, "The rules to apply: 2016, 2027 or opinion-2020."]


def increasing(maturities: Floats) -> Floats:
    if maturities is not WHOLE_YEARS and (np.diff(maturities) <= 0).any():
        raise InputError(
            f"maturities: {maturities[1:][np.diff(maturities) <= 0][0]:g} is out of order; they must increase"
        )
    return maturities


@worksheet_function("S2_SMITH_WILSON", SWAPS, 0.033, "swap", 10)
def smith_wilson(
    quotes: QuotesArgument,
    ufr: Ufr,
    instrument: QuotedOn = "swap",
    cra_bp: Cra = 0.0,
    va_bp: Va = 0.0,
    coupons: Coupons = 1,
    convergence_point: ConvergencePoint = None,
    alpha: Annotated[float | None, q.ALPHA, "Speed of convergence. Default: searched as EIOPA does."] = None,
    maturities: Maturities = WHOLE_YEARS,
) -> Curve:
    """EIOPA's Smith-Wilson curve of the 2016 regime: maturities and annual spot rates, unrounded.

    The last quote is the last liquid point.
    """
    market = Quotes(quotes.maturities, quotes.rates, instrument, coupons)
    return fit_smith_wilson(market, ufr, cra_bp, va_bp, convergence_point, alpha).curve(increasing(maturities))


@worksheet_function("S2_SMITH_WILSON_ALPHA", SWAPS, 0.033, "swap", 10)
def smith_wilson_alpha(
    quotes: QuotesArgument,
    ufr: Ufr,
    instrument: QuotedOn = "swap",
    cra_bp: Cra = 0.0,
    va_bp: Va = 0.0,
    coupons: Coupons = 1,
    convergence_point: ConvergencePoint = None,
) -> float:
    """The smallest alpha, at least 0.05, that brings the Smith-Wilson forward within 1 bp of the UFR."""
    market = Quotes(quotes.maturities, quotes.rates, instrument, coupons)
    return fit_smith_wilson(market, ufr, cra_bp, va_bp, convergence_point).alpha


@worksheet_function("S2_SHOCK_CURVE", SPOTS, "up", 2016)
def shock_curve(
    curve: CurveArgument,
    direction: Annotated[Direction, q.DIRECTION, "up or down."],
    regime: RegimeArgument,
    va_curve: Annotated[Curve | None, ranges.curve, "The same curve with VA, to get the shocked curve with VA."] = None,
) -> Curve:
    """The basic curve after the standard formula's interest shock."""
    if regime != "2016":
        raise InputError(f"regime: the shocks of {regime} are not available")
    return shock_2016(curve, direction, va_curve)


@worksheet_function("S2_PV", SPOTS, [[1], [2], [3]], [[5], [5], [105]])
def present_value(
    curve: CurveArgument,
    times: Annotated[Floats, ranges.vector(q.TIME), "When each amount is paid, in years."],
    amounts: Annotated[Floats, ranges.vector(q.AMOUNT), "The amounts, one for each time."],
) -> float:
    """The present value of cash flows on a curve."""
    ranges.same_length(times=times, amounts=amounts)
    return curve.present_value(times, amounts)
