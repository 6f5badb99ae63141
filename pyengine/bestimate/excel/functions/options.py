"""Option formulas."""

from typing import Annotated

import numpy as np

from bestimate.economy.equity_options import black_scholes_hull_white, heston_call
from bestimate.economy.heston_kernel import Heston
from bestimate.economy.hull_white import HullWhite
from bestimate.economy.option_formulas import implied_volatility, option_price, single
from bestimate.excel.functions.examples import SPOTS
from bestimate.excel.functions.hull_white import CallOrPut, Expiry, MeanReversion, Shift, Sigma, VolType, sign_of
from bestimate.excel.ranges import CurveArgument
from bestimate.excel.registry import worksheet_function
from bestimate.inputs import quantities as q
from bestimate.inputs.reading.numbers import FRACTIONS, Number

Forward = Annotated[float, q.ANY_NUMBER, "The forward rate or price."]
Strike = Annotated[float, q.ANY_NUMBER, "The strike."]
Annuity = Annotated[float, q.PRICE, "The discount factor, or a swap's annuity. Default 1."]
Spot = Annotated[float, q.PRICE, "The index today."]
PositiveStrike = Annotated[float, q.PRICE, "The strike."]
Payout = Annotated[float, q.GROWTH, "The continuous payout yield. Default 0."]


@worksheet_function("S2_BLACK", 0.03, 0.035, 0.25, 5)
def black(
    forward: Forward,
    strike: Strike,
    volatility: Annotated[float, Number(0, 10, units=FRACTIONS), "The lognormal volatility."],
    expiry: Expiry,
    side: CallOrPut = "call",
    annuity: Annuity = 1.0,
    shift: Shift = 0.0,
) -> float:
    """Black's price of an option, or the shifted one."""
    return annuity * option_price(single(forward, strike, expiry, sign_of(side), "black", shift), volatility)


@worksheet_function("S2_BACHELIER", 0.03, 0.035, 0.007, 5)
def bachelier(
    forward: Forward,
    strike: Strike,
    volatility: Annotated[float, Number(0, units=FRACTIONS), "The normal volatility."],
    expiry: Expiry,
    side: CallOrPut = "call",
    annuity: Annuity = 1.0,
) -> float:
    """Bachelier's price of an option."""
    return annuity * option_price(single(forward, strike, expiry, sign_of(side), "normal"), volatility)


@worksheet_function("S2_IMPLIED_VOL", 0.004, 0.03, 0.035, 5)
def implied_vol(
    price: Annotated[float, q.MONEY, "The option's price."],
    forward: Forward,
    strike: Strike,
    expiry: Annotated[float, q.MATURITY, "Years to the option's expiry."],
    vol_type: VolType = "normal",
    side: CallOrPut = "call",
    annuity: Annuity = 1.0,
    shift: Shift = 0.0,
) -> float:
    """The normal, Black or shifted Black volatility that gives a price; 0 if the price has no time value."""
    return implied_volatility(single(forward, strike, expiry, sign_of(side), vol_type, shift), price / annuity)


@worksheet_function("S2_HW_EQUITY_OPTION", SPOTS, 0.05, 0.008, 100, 100, 10, 0.2)
def equity_option(
    curve: CurveArgument,
    a: MeanReversion,
    sigma: Sigma,
    spot: Spot,
    strike: PositiveStrike,
    expiry: Expiry,
    volatility: Annotated[float, q.VOLATILITY, "The index's volatility."],
    correlation: Annotated[float, q.CORRELATION, "Between the index and the short rate. Default 0."] = 0.0,
    side: CallOrPut = "call",
    payout: Payout = 0.0,
) -> float:
    """An equity option in Black-Scholes with Hull-White rates."""
    net = spot * float(np.exp(-payout * expiry))
    return black_scholes_hull_white(
        HullWhite(curve, a, sigma), net, strike, expiry, volatility, correlation, sign_of(side)
    )


@worksheet_function("S2_HESTON", 0.02, 100, 100, 5, 0.04, 1.5, 0.04, 0.5, -0.7)
def heston(
    curve: CurveArgument,
    spot: Spot,
    strike: PositiveStrike,
    expiry: Annotated[float, q.MATURITY, "Years to the option's expiry."],
    variance: Annotated[float, q.VARIANCE, "The variance today."],
    speed: Annotated[float, q.SPEED, "Its speed of mean reversion."],
    long_variance: Annotated[float, q.VARIANCE, "Its long-term level."],
    volatility: Annotated[float, q.VOLATILITY_OF_VARIANCE, "Its volatility."],
    correlation: Annotated[float, q.CORRELATION, "Between it and the index."],
    jump_intensity: Annotated[float, q.INTENSITY, "Jumps a year. Default 0."] = 0.0,
    jump_mean: Annotated[float, q.JUMP, "The mean relative jump. Default 0."] = 0.0,
    jump_deviation: Annotated[float, q.VOLATILITY, "The deviation of the log of a jump. Default 0."] = 0.0,
    side: CallOrPut = "call",
    payout: Payout = 0.0,
) -> float:
    """An equity option in Heston's model, with lognormal jumps if given."""
    model, discount = (
        Heston(variance, speed, long_variance, volatility, correlation, jump_intensity, jump_mean, jump_deviation),
        float(curve.discount(expiry)),
    )
    forward = spot * float(np.exp(-payout * expiry)) / discount
    return discount * (heston_call(model, forward, strike, expiry) - (forward - strike) * (side == "put"))
