"""The units of a TPT file's coupons and margins. The standard says percent, and some files give fractions."""

from datetime import date
from typing import NamedTuple

import numpy as np

from bestimate.arrays import Flags, Floats
from bestimate.assets.holdings import UNRATED
from bestimate.inputs.tpt.codes import step_of
from bestimate.inputs.tpt.fields import Positions

_UNITS = {"fraction": 1.0, "percent": 0.01, "basis points": 1e-4}
_HIGHEST_FRACTION = 0.25
"""No column of rates in fractions has a median above it."""
_HIGHEST_MARGIN_IN_PERCENT = 15
_HIGHEST_MARGIN_AS_FRACTION = 0.1

_USUAL_YIELD = 0.03
_LOWEST_YIELD = 0.01
_LOWEST_YIELD_AT_LOW_RATES = -0.015
_HIGHEST_YIELD = 0.3
_HIGHEST_YIELD_OF_A_GOOD_NAME = 0.1
_YIELDS_WITHOUT_INTEREST = (-0.15, 0.06)
"""Of indexed and convertible bonds, whose return is mostly not in their coupon."""
_WORST_INVESTMENT_GRADE = 3
_END_OF_LOW_RATES = date(2022, 6, 30)
_CURRENCIES_OF_LOW_RATES = ("CHF", "JPY")
_CLEAR_LEAD = 0.1
"""As a share of the bonds."""


class RateUnits(NamedTuple):
    of_coupons: str
    of_margins: str
    is_in_doubt: bool
    """The prices fit the other unit of coupons as well."""

    @classmethod
    def of(cls, positions: Positions) -> "RateUnits":
        of_coupons, is_in_doubt = _coupon_unit(positions)
        return cls(of_coupons, _margin_unit(positions, as_fractions(positions, "coupon", of_coupons)), is_in_doubt)


def as_fractions(positions: Positions, name: str, unit: str) -> Floats:
    """A cell that states its own unit, as 8% does, is a fraction already."""
    fractions: Floats = positions[name] * np.where(positions.states_its_unit[name], 1.0, _UNITS[unit])
    return fractions


def _bare(positions: Positions, name: str) -> Floats:
    return np.where(positions.states_its_unit[name], np.nan, positions[name])


def _median(values: Floats) -> float:
    """Of the sizes that are neither blank nor zero."""
    sizes = np.abs(values[np.abs(values) > 0])
    return float(np.median(sizes)) if sizes.size else 0.0


def _coupon_unit(positions: Positions) -> tuple[str, bool]:
    """Small figures take the unit in which more of the bonds have a believable yield."""
    coupons = _bare(positions, "coupon")
    if not _median(coupons):
        return "fraction" if positions.states_its_unit["coupon"].any() else "percent", False
    if _median(coupons) > _HIGHEST_FRACTION:
        return "percent", False
    with np.errstate(all="ignore"):
        prices = positions["quoted_value"] / positions["nominal"]
        terms = (positions["maturity"] - positions["valuation_date"]) / np.timedelta64(365, "D")
        gains = (1 - prices) / terms
        yields = {unit: (coupons * _UNITS[unit] + gains) / ((1 + prices) / 2) for unit in ("percent", "fraction")}
    is_a_bond = (coupons > 0) & (prices > 0.3) & (prices < 2) & (terms > 0)
    if not is_a_bond.any():
        return "fraction" if np.nanmax(coupons) < _HIGHEST_FRACTION / 2 else "percent", True
    lowest, highest = _believable_yields(positions)
    fits = {unit: ((found > lowest) & (found < highest))[is_a_bond].mean() for unit, found in yields.items()}
    if abs(fits["percent"] - fits["fraction"]) > _CLEAR_LEAD:
        return max(fits, key=lambda unit: fits[unit]), False
    return min(yields, key=lambda unit: abs(np.median(yields[unit][is_a_bond]) - _USUAL_YIELD)), True


def _believable_yields(positions: Positions) -> tuple[Floats, Floats]:
    """By row, the lowest and the highest."""
    steps = np.array(list(map(step_of, positions["step"], positions["rating"])))
    is_good = steps <= _WORST_INVESTMENT_GRADE
    were_rates_low = positions["valuation_date"][0].item() <= _END_OF_LOW_RATES
    has_low_rates = were_rates_low | np.isin(positions["currency"], _CURRENCIES_OF_LOW_RATES)
    may_yield_nothing = has_low_rates & (is_good | (steps == UNRATED))
    lowest = np.where(may_yield_nothing, _LOWEST_YIELD_AT_LOW_RATES, _LOWEST_YIELD)
    highest = np.where(is_good, _HIGHEST_YIELD_OF_A_GOOD_NAME, _HIGHEST_YIELD)
    is_apart = _is_indexed_or_convertible(positions)
    lowest[is_apart], highest[is_apart] = _YIELDS_WITHOUT_INTEREST
    return lowest, highest


def _is_indexed_or_convertible(positions: Positions) -> Flags:
    terms = zip(positions["rate_type"], positions["cic"], strict=True)
    return np.array(["inf" in rate_type.lower() or cic.endswith("22") for rate_type, cic in terms])


def _margin_unit(positions: Positions, coupons: Floats) -> str:
    """A margin is a part of its running coupon, which tells 0.05% from 5%."""
    margins = _bare(positions, "margin")
    margin = _median(margins)
    if not margin and positions.states_its_unit["margin"].any():
        return "fraction"
    if margin > _HIGHEST_MARGIN_IN_PERCENT:
        return "basis points"
    running = _median(coupons[np.abs(margins) > 0]) or _HIGHEST_MARGIN_AS_FRACTION
    return "fraction" if 0 < margin <= min(running + 0.01, _HIGHEST_MARGIN_AS_FRACTION) else "percent"
