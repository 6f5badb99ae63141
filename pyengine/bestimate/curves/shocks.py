"""The interest rate shocks of the standard formula."""

from typing import Literal

import numpy as np

from bestimate.curves.curve import WHOLE_YEARS, Curve
from bestimate.rules.figures import STATUTORY, Rules

Direction = Literal["up", "down"]


def shock_2016(basic: Curve, direction: Direction, with_va: Curve | None = None, rules: Rules = STATUTORY) -> Curve:
    """Articles 166 and 167. Only the basic curve is shocked; the gap to the curve with VA is then added back."""
    if basic.maturities.size == 1:  # a flat rate: the shock still differs by maturity
        basic = basic.at(WHOLE_YEARS)
    rates = basic.spots
    share = rules["interest_shocks_2016"].interpolate(direction, basic.maturities)
    if direction == "up":
        shocked = rates + np.maximum(rules.figure("smallest_rise_2016"), share * np.abs(rates))
    else:
        shocked = np.where(rates > 0, rates * (1 - share), rates)
    gap = 0.0 if with_va is None else with_va.at(basic.maturities).spots - rates
    return Curve(basic.maturities, shocked + gap)
