"""Hull-White."""

from typing import Annotated, Any

import numpy as np

from bestimate.arrays import Floats
from bestimate.curves.curve import Curve
from bestimate.economy.bermudans import bermudan_swaption_price
from bestimate.economy.calibration import Calibration, calibrate
from bestimate.economy.caps import Cap, bond_option, cap_price
from bestimate.economy.hull_white import HullWhite
from bestimate.economy.option_formulas import VolatilityType
from bestimate.economy.swaptions import Side, Swaption, swaption_price
from bestimate.errors import InputError
from bestimate.excel import ranges
from bestimate.excel.functions.curves import Coupons
from bestimate.excel.functions.examples import SPOTS
from bestimate.excel.ranges import CurveArgument
from bestimate.excel.registry import worksheet_function
from bestimate.inputs import quantities as q
from bestimate.inputs.reading.cells import Grid
from bestimate.inputs.reading.kinds import Choice
from bestimate.inputs.reading.numbers import Number
from bestimate.inputs.volatilities import read_volatilities

MeanReversion = Annotated[float, q.MEAN_REVERSION, "Speed of mean reversion. Zero and negative values are allowed."]
Sigma = Annotated[float, q.RATE_VOLATILITY, "Volatility of the short rate as a decimal, such as 0.008."]
Expiry = Annotated[float, q.TIME, "Years to the option's expiry."]
Tenor = Annotated[float, q.MATURITY, "Years that the swap runs from the expiry."]
Strike = Annotated[float | None, q.RATE, "The fixed rate. Default: at the money."]
SideArgument = Annotated[Side, q.SIDE, "payer (default) or receiver of the fixed rate."]
CallOrPut = Annotated[str, Choice({"call": ("payer", "cap"), "put": ("receiver", "floor")}), "call (default) or put."]
Vols = Annotated[
    Grid,
    ranges.as_given,
    "A matrix with expiries down and tenors across, or a list: expiry, tenor, volatility, [weight, strike, "
    "instrument].",
]
VolType = Annotated[VolatilityType, q.VOLATILITY_TYPE, "normal (default) or black."]
Shift = Annotated[float, q.FEE, "The shift of Black volatilities. Default 0."]
FixedA = Annotated[float | None, q.MEAN_REVERSION, "The mean reversion, to fit sigma alone."]

_VOLS = [["expiry", "5Y", "10Y"], ["5Y", 0.007, 0.0066], ["10Y", 0.0067, 0.0063]]


def sign_of(side: str) -> float:
    return 1.0 if side == "call" else -1.0


@worksheet_function("S2_HW_SWAPTION", SPOTS, 0.05, 0.008, 5, 10)
def swaption(
    curve: CurveArgument,
    a: MeanReversion,
    sigma: Sigma,
    expiry: Expiry,
    tenor: Tenor,
    strike: Strike = None,
    side: SideArgument = "payer",
    coupons: Coupons = 1,
) -> float:
    """The price of a European swaption per unit of notional, in closed form."""
    return swaption_price(HullWhite(curve, a, sigma), Swaption(expiry, tenor, strike, side, coupons))


@worksheet_function("S2_HW_BERMUDAN", SPOTS, 0.05, 0.008, 5, 10)
def bermudan(
    curve: CurveArgument,
    a: MeanReversion,
    sigma: Sigma,
    expiry: Expiry,
    tenor: Tenor,
    strike: Strike = None,
    side: SideArgument = "payer",
    coupons: Coupons = 1,
) -> float:
    """The price of a swaption that can be exercised on every coupon date from the expiry, into the rest of the swap."""
    return bermudan_swaption_price(HullWhite(curve, a, sigma), Swaption(expiry, tenor, strike, side, coupons))


@worksheet_function("S2_HW_BOND", SPOTS, 0.05, 0.008, 5, 15, 0.04)
def bond(
    curve: CurveArgument,
    a: MeanReversion,
    sigma: Sigma,
    years_ahead: Annotated[float, q.TIME, "The date of the price, in years from today."],
    maturity: Annotated[float, q.TIME, "The bond's maturity, in years from today."],
    short_rate: Annotated[float, q.RATE, "The short rate on that date, continuously compounded."],
) -> float:
    """The price of a zero-coupon bond at a future date."""
    if maturity < years_ahead:
        raise InputError(f"maturity is {maturity:g}, which is before years_ahead")
    model = HullWhite(curve, a, sigma)
    offset, loading = model.bond_terms(years_ahead, maturity - years_ahead)
    return float(np.exp(offset - loading * (short_rate - model.mean_short_rate(years_ahead))))


@worksheet_function("S2_HW_BOND_OPTION", SPOTS, 0.05, 0.008, 3, 9, 0.85)
def option_on_bond(
    curve: CurveArgument,
    a: MeanReversion,
    sigma: Sigma,
    expiry: Expiry,
    maturity: Annotated[float, q.MATURITY, "The bond's maturity, in years from today."],
    strike: Annotated[float, Number(0, 10, above=True), "Per unit of face, with any accrued interest."],
    side: CallOrPut = "call",
    coupon: Annotated[float, q.FEE, "The yearly coupon rate. Default 0."] = 0.0,
    coupons: Coupons = 1,
) -> float:
    """The price of a European option on a zero-coupon or coupon bond, per unit of face."""
    return bond_option(HullWhite(curve, a, sigma), expiry, maturity, strike, sign_of(side), coupon, coupons)


@worksheet_function("S2_HW_CAP", SPOTS, 0.05, 0.008, 10, 0.03)
def cap(
    curve: CurveArgument,
    a: MeanReversion,
    sigma: Sigma,
    tenor: Annotated[float, q.MATURITY, "Years that it runs from its start."],
    strike: Strike = None,
    side: Annotated[str, Choice({"cap": (), "floor": ()}), "cap (default) or floor."] = "cap",
    coupons: Annotated[int, q.COUPONS, "Periods a year. Default 2."] = 2,
    start: Annotated[float, q.TIME, "Years to its start. Default 0, when the first period is left out."] = 0.0,
) -> float:
    """The price of a cap or a floor per unit of notional."""
    return cap_price(
        HullWhite(curve, a, sigma), Cap(start, start + tenor, strike, "payer" if side == "cap" else "receiver", coupons)
    )


def _calibrated(curve: Curve, vols: Grid, kind: VolatilityType, shift: float, a: float | None) -> Calibration:
    return calibrate(curve, ranges.checked(lambda reader: read_volatilities(vols, reader, kind, shift)), a)


@worksheet_function("S2_HW_CALIBRATE", SPOTS, _VOLS, memoised=True)
def calibration(
    curve: CurveArgument, vols: Vols, vol_type: VolType = "normal", shift: Shift = 0.0, a: FixedA = None
) -> list[list[Any]]:
    """Hull-White fitted to volatilities: a, sigma, the errors in basis points, and any parameter on a bound."""
    fit = _calibrated(curve, vols, vol_type, shift, a)
    errors = [
        ["error_bp", fit.error_bp],
        ["largest_error_bp", np.abs(fit.errors_bp).max()],
        ["instruments", fit.errors_bp.size],
    ]
    return [["a", fit.model.a], ["sigma", fit.model.sigma], *errors, ["on_bound", ", ".join(fit.on_bound) or "none"]]


@worksheet_function("S2_HW_FIT", SPOTS, _VOLS, memoised=True)
def fit_table(
    curve: CurveArgument, vols: Vols, vol_type: VolType = "normal", shift: Shift = 0.0, a: FixedA = None
) -> Floats:
    """That fit by instrument: expiry, tenor, market and model volatility, and the error in basis points."""
    fit = _calibrated(curve, vols, vol_type, shift, a)
    return np.column_stack(
        [fit.quotes.expiries, fit.quotes.tenors, fit.quotes.volatilities, fit.model_volatilities, fit.errors_bp]
    )
