"""European swaptions, and their closed form in Hull-White."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from bestimate.arrays import Floats
from bestimate.curves.curve import Curve
from bestimate.curves.quotes import whole_periods
from bestimate.economy.bond_option_kernel import option_prices
from bestimate.economy.hull_white import HullWhite, decayed_time

Side = Literal["payer", "receiver"]


@dataclass(frozen=True)
class Swaption:
    """The right to enter, at `expiry`, a swap of `tenor` years on a notional of 1. No strike means at the money."""

    expiry: float
    tenor: float
    strike: float | None = None
    side: Side = "payer"
    coupons: int = 1

    @cached_property
    def dates(self) -> Floats:
        """The expiry, then each fixed payment."""
        periods = whole_periods(np.array([self.tenor]), self.coupons, "the tenor")[0]
        dates: Floats = self.expiry + np.arange(periods + 1) / self.coupons
        return dates

    @property
    def sign(self) -> float:
        """1 for who receives the fixed rate."""
        return 1.0 if self.side == "receiver" else -1.0

    def annuity(self, curve: Curve) -> float:
        return float(curve.discount(self.dates[1:]).sum()) / self.coupons

    def forward_rate(self, curve: Curve) -> float:
        discount = curve.discount(self.dates)
        return float((discount[0] - discount[-1]) / discount[1:].sum()) * self.coupons

    def fixed_rate(self, curve: Curve) -> float:
        return self.forward_rate(curve) if self.strike is None else self.strike

    def receiver_flows(self, curve: Curve) -> Floats:
        """The swap as a bond bought at par: -1 at expiry, then the coupons and the notional."""
        flows = np.full(self.dates.size, self.fixed_rate(curve) / self.coupons)
        flows[0] = -1.0
        flows[-1] += 1.0
        return flows


def bond_option_price(model: HullWhite, dates: Floats, flows: Floats, sign: float) -> float:
    """The right, at the first date, to receive (sign 1) or pay (sign -1) the flows; the first is minus the strike."""
    deviations = decayed_time(model.a, dates - dates[0]) * np.sqrt(model.state_variance(dates[0]))
    present_values = flows * model.curve.discount(dates)
    return float(option_prices(present_values, deviations, np.array([0, dates.size]), np.array([sign]))[0])


def swaption_price(model: HullWhite, swaption: Swaption) -> float:
    return bond_option_price(model, swaption.dates, swaption.receiver_flows(model.curve), swaption.sign)
