"""Hull-White."""

from typing import Annotated

from bestimate.economy.hull_white import HullWhite
from bestimate.economy.swaptions import Side, Swaption, swaption_price
from bestimate.excel.functions.curves import Coupons
from bestimate.excel.functions.examples import SPOTS
from bestimate.excel.ranges import CurveArgument
from bestimate.excel.registry import worksheet_function
from bestimate.inputs import quantities as q

MeanReversion = Annotated[float, q.MEAN_REVERSION, "Speed of mean reversion. Zero and negative values are allowed."]
Sigma = Annotated[float, q.RATE_VOLATILITY, "Volatility of the short rate as a decimal, such as 0.008."]
Expiry = Annotated[float, q.TIME, "Years to the option's expiry."]
Tenor = Annotated[float, q.MATURITY, "Years that the swap runs from the expiry."]
Strike = Annotated[float | None, q.RATE, "The fixed rate. Default: at the money."]
SideArgument = Annotated[Side, q.SIDE, "payer (default) or receiver of the fixed rate."]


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
