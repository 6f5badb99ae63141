"""Caps and floors, and options on bonds, in Hull-White."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bestimate.arrays import Floats
from bestimate.curves.curve import Curve
from bestimate.curves.quotes import whole_periods
from bestimate.economy.hull_white import HullWhite
from bestimate.economy.swaptions import Side, Swaption, bond_option_price, swaption_price
from bestimate.errors import InputError


@dataclass(frozen=True)
class Cap:
    """A cap (`payer`) or a floor, from `start` to `end`. As in the market, a period that fixes today is left out."""

    start: float
    end: float
    strike: float | None = None
    side: Side = "payer"
    coupons: int = 2

    @cached_property
    def fixings(self) -> Floats:
        periods = whole_periods(np.array([self.end - self.start]), self.coupons, "the cap's length")[0]
        fixings: Floats = self.start + np.arange(int(self.start == 0), periods) / self.coupons
        if not fixings.size:
            raise InputError(f"a cap to {self.end:g} years has only the period that is already fixed")
        return fixings

    def caplets(self, curve: Curve) -> list[Swaption]:
        """Each is a swaption on a single period. No strike means the forward swap rate of them all."""
        whole = Swaption(self.fixings[0], self.end - self.fixings[0], self.strike, coupons=self.coupons)
        return [
            Swaption(fixing, 1 / self.coupons, whole.fixed_rate(curve), self.side, self.coupons)
            for fixing in self.fixings
        ]


def cap_price(model: HullWhite, cap: Cap) -> float:
    return sum(swaption_price(model, caplet) for caplet in cap.caplets(model.curve))


def bond_option(
    model: HullWhite, expiry: float, maturity: float, strike: float, sign: float, coupon: float, coupons: int
) -> float:
    """A call (sign 1) or a put on a bond of face 1. The strike is paid for all the flows after the expiry."""
    if maturity <= expiry:
        raise InputError(f"the bond matures at {maturity:g}, which is not after the expiry at {expiry:g}")
    dates = maturity - np.arange(np.ceil((maturity - expiry) * coupons - 1e-9))[::-1] / coupons
    flows = np.concatenate([[-strike], coupon / coupons + (dates == maturity)])
    return bond_option_price(model, np.concatenate([[expiry], dates]), flows, sign)
