"""The interest rate shocks of the standard formula (Articles 166 and 167)."""

from dataclasses import replace
from typing import Literal

import numpy as np

from bestimate.arrays import Floats
from bestimate.curves.curve import WHOLE_YEARS, Curve
from bestimate.curves.fsp import FspCurve
from bestimate.rules.figures import STATUTORY, Rule, Rules

Direction = Literal["up", "down"]
DIRECTIONS: tuple[Direction, ...] = ("up", "down")


def shock_2016(basic: Curve, direction: Direction, with_va: Curve | None = None, rules: Rules = STATUTORY) -> Curve:
    """Only the basic curve is shocked; the gap to the curve with VA is then added back."""
    basic = by_maturity(basic)
    rates, share = basic.spots, rules["interest_shocks_2016"].interpolate(direction, basic.maturities)
    if direction == "up":
        shocked = rates + np.maximum(rules.figure("smallest_rise_2016"), share * np.abs(rates))
    else:
        shocked = np.where(rates > 0, rates * (1 - share), rates)
    return Curve(basic.maturities, shocked + _gap(basic, with_va))


def shock_opinion(basic: Curve, direction: Direction, with_va: Curve | None = None, rules: Rules = STATUTORY) -> Curve:
    """The relative and absolute shock on the whole curve."""
    basic = by_maturity(basic)
    shocked = _relative_and_absolute(basic, direction, rules["interest_shocks_opinion"])
    floor = rules.figure("interest_floor_opinion") if direction == "down" else -np.inf
    return Curve(basic.maturities, np.maximum(shocked, floor) + _gap(basic, with_va))


def shock_2027(
    fit: FspCurve,
    direction: Direction,
    va_intensity: float = 0.0,
    maturities: Floats = WHOLE_YEARS,
    rules: Rules = STATUTORY,
) -> Curve:
    """Shock the market rates, extrapolate again to a shocked UFR, and add the VA.

    The floor of the down shock binds on the basic rate (Article 167(1)). A floored rate then gains what the VA added
    to it before the shock.
    """
    market = Curve(fit.market.maturities, _relative_and_absolute(fit.market, direction, rules["interest_shocks_2027"]))
    ufr = fit.ufr + rules.figure("ufr_shock_2027") * (1 if direction == "up" else -1)
    shocked = replace(fit, market=market, ufr=ufr).curve(maturities, va_intensity)
    if direction == "up":
        return shocked
    floor = rules["interest_floor_2027"].interpolate("floor", maturities)
    added_by_va = _gap(fit.curve(maturities), fit.curve(maturities, va_intensity))
    return Curve(maturities, np.maximum(shocked.spots, floor + added_by_va))


def by_maturity(curve: Curve) -> Curve:
    """A flat rate is spelt out year by year, since its shock differs by maturity."""
    return curve.at(WHOLE_YEARS) if curve.maturities.size == 1 else curve


def _relative_and_absolute(curve: Curve, direction: Direction, table: Rule) -> Floats:
    relative, absolute = (table.interpolate(f"{kind}_{direction}", curve.maturities) for kind in "sb")
    sign = 1 if direction == "up" else -1
    return curve.spots * (1 + sign * relative) + sign * absolute


def _gap(basic: Curve, with_va: Curve | None) -> Floats:
    return (with_va or basic).at(basic.maturities).spots - basic.spots
