"""Market quotes, and the cash flows of the instruments behind them."""

import math
from dataclasses import dataclass, replace
from itertools import compress
from typing import Literal

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.curves.curve import Curve
from bestimate.errors import InputError

Instrument = Literal["swap", "bond", "zero", "deposit"]

BASIS_POINT = 1e-4
MAX_COUPONS = 13  # Mexico's swaps pay every 28 days
_PERIOD_TOLERANCE = 1e-3  # lets 0.0833 stand for a month
_DATE_DECIMALS = 9
_MOST_PAYMENT_DATES = 4000  # Smith-Wilson needs a square matrix of them


def whole_periods(years: Floats, coupons: int, what: str) -> Floats:
    """The number of coupon periods in each length of time."""
    periods: Floats = np.rint(years * coupons)
    broken = (np.abs(years * coupons - periods) > _PERIOD_TOLERANCE) | (periods < 1)
    if broken.any():
        raise InputError(
            f"{what} {years[broken][0]:g} is not a whole number of coupon periods at {coupons} a year; "
            "change it, or change coupons"
        )
    return periods


@dataclass(frozen=True)
class Terms:
    """What one rate is quoted on. Times are years, with no day count.

    A deposit pays simple interest at its maturity, and a zero rate is annually compounded. The coupon dates of a swap
    or a bond count back from its maturity. If the first period is broken, a swap pays interest for that part of it. A
    bond pays the whole coupon, and its buyer pays for the part that has accrued.
    """

    instrument: Instrument
    coupons: int = 1
    price: float = 1.0
    """For a nominal of 1, without accrued interest."""

    def periods(self, maturity: float) -> float:
        """The number of coupon periods that are left, of which the first may be broken."""
        periods = maturity * self.coupons
        is_whole = round(periods) >= 1 and abs(periods - round(periods)) <= _PERIOD_TOLERANCE
        return round(periods) if is_whole else periods

    def accrued_years(self, maturity: float) -> float:
        if self.instrument != "bond":
            return 0.0
        periods = self.periods(maturity)
        return (math.ceil(periods) - periods) / self.coupons

    def payments(self, maturity: float) -> tuple[Floats, Floats]:
        """The dates, and the years of interest that each of them pays."""
        if self.instrument in ("deposit", "zero"):
            return np.array([maturity]), np.array([maturity])
        periods = self.periods(maturity)
        dates = (periods - np.arange(math.ceil(periods))[::-1]) / self.coupons
        years = np.full(dates.size, 1 / self.coupons)
        if self.instrument == "swap":
            years[0] = dates[0]
        return dates, years


@dataclass(frozen=True, eq=False)
class QuoteSchedule:
    """The payments of several instruments, on all their dates together. Each instrument has a row."""

    dates: Floats
    interest_years: Floats
    """By instrument and date: the years of interest that are paid."""
    redemptions: Integers
    """The place of each instrument's last payment among the dates."""
    accrued_years: Floats
    prices: Floats
    zeros: Integers
    """The rows that are zero rates."""

    def cash_flows(self, rates: Floats) -> Floats:
        """Scaled so that each instrument costs 1."""
        flows = rates[:, None] * self.interest_years
        flows[np.arange(rates.size), self.redemptions] += 1
        zero_ends = self.redemptions[self.zeros]
        flows[self.zeros, zero_ends] = (1 + rates[self.zeros]) ** self.dates[zero_ends]
        costs = self.prices + rates * self.accrued_years
        return flows / costs[:, None]

    def fair_rates(self, log_discounts: Floats) -> Floats:
        """The rate at which each instrument is worth its price, given the log discount factor at each date."""
        discounts = np.exp(log_discounts)
        annuities = self.interest_years @ discounts - self.accrued_years
        rates: Floats = (self.prices - discounts[self.redemptions]) / annuities
        zero_ends = self.redemptions[self.zeros]
        rates[self.zeros] = np.expm1(-log_discounts[zero_ends] / self.dates[zero_ends])
        return rates

    def slopes_of_fair_rates(self, log_discounts: Floats) -> Floats:
        """By instrument and date: the derivative of its fair rate in the log discount factor."""
        discounts = np.exp(log_discounts)
        rates = self.fair_rates(log_discounts)
        flows = rates[:, None] * self.interest_years
        flows[np.arange(rates.size), self.redemptions] += 1
        annuities = self.interest_years @ discounts - self.accrued_years
        slopes: Floats = -flows * discounts / annuities[:, None]
        zero_ends = self.redemptions[self.zeros]
        slopes[self.zeros, zero_ends] = -(1 + rates[self.zeros]) / self.dates[zero_ends]
        return slopes


@dataclass(frozen=True, eq=False)
class Quotes:
    """Par rates of swaps or bonds that pay `coupons` times a year, deposit rates, or annually compounded zero rates."""

    maturities: Floats
    rates: Floats
    instrument: Instrument = "swap"
    coupons: int = 1
    terms: tuple[Terms, ...] | None = None
    """One for each quote, in place of `instrument` and `coupons`, where the quotes differ or have prices."""

    def __post_init__(self) -> None:
        checked = Curve(self.maturities, self.rates)
        if not 1 <= self.coupons <= MAX_COUPONS:
            raise InputError(f"coupons is {self.coupons}; it must be from 1 to {MAX_COUPONS} a year")
        object.__setattr__(self, "maturities", checked.maturities)
        object.__setattr__(self, "rates", checked.spots)

    @property
    def last_liquid_point(self) -> float:
        return float(self.maturities[-1])

    def shifted(self, basis_points: float) -> "Quotes":
        """Every quote moved by the same amount, with no floor. The credit risk adjustment is a negative shift."""
        return replace(self, rates=self.rates + basis_points * BASIS_POINT) if basis_points else self

    def up_to(self, maturity: float) -> "Quotes":
        kept = self.maturities <= maturity
        if not kept.any():
            raise InputError(f"no quote matures within {maturity:g} years")
        terms = None if self.terms is None else tuple(compress(self.terms, kept))
        return replace(self, maturities=self.maturities[kept], rates=self.rates[kept], terms=terms)

    @property
    def are_zero_rates(self) -> bool:
        return self.instrument == "zero" and self.terms is None

    def cash_flows(self) -> tuple[Floats, Floats]:
        """The payment dates, and a row of flows for each instrument, scaled so that its price is 1."""
        if self.are_zero_rates:
            return self.maturities, np.diag((1 + self.rates) ** self.maturities)
        last = np.rint(self.maturities * self.coupons)[:, None]
        are_whole = last[0, 0] >= 1 and np.abs(self.maturities * self.coupons - last[:, 0]).max() <= _PERIOD_TOLERANCE
        if are_whole and self.terms is None and self.instrument != "deposit":  # EIOPA's case, which has to be fast
            period = np.arange(1, last[-1, 0] + 1)
            return period / self.coupons, (period <= last) * (self.rates / self.coupons)[:, None] + (period == last)
        schedule = self.schedule()
        return schedule.dates, schedule.cash_flows(self.rates)

    def schedule(self) -> QuoteSchedule:
        all_terms = self.terms or (Terms(self.instrument, self.coupons),) * self.rates.size
        quoted = list(zip(all_terms, self.maturities.tolist(), strict=True))
        payments = [terms.payments(maturity) for terms, maturity in quoted]
        # Coupon dates that differ by rounding alone are one date.
        every_date = np.concatenate([paid_on for paid_on, _ in payments])
        keys, first_seen = np.unique(every_date.round(_DATE_DECIMALS), return_index=True)
        if keys.size > max(_MOST_PAYMENT_DATES, len(quoted)):
            raise InputError(
                f"the quotes pay on {keys.size:,} different dates, and the limit is {_MOST_PAYMENT_DATES:,}; "
                "use fewer of them"
            )
        interest_years = np.zeros((len(quoted), keys.size))
        redemptions = np.zeros(len(quoted), np.int64)
        for row, (paid_on, years) in enumerate(payments):
            places = keys.searchsorted(paid_on.round(_DATE_DECIMALS))
            interest_years[row, places] = years
            redemptions[row] = places[-1]
        for row in np.flatnonzero(np.diff(redemptions) <= 0).tolist():
            raise InputError(f"two quotes mature at {keys[redemptions[row]]:g} years; keep one")
        return QuoteSchedule(
            dates=every_date[first_seen],
            interest_years=interest_years,
            redemptions=redemptions,
            accrued_years=np.array([terms.accrued_years(maturity) for terms, maturity in quoted]),
            prices=np.array([terms.price for terms in all_terms]),
            zeros=np.flatnonzero([terms.instrument == "zero" for terms in all_terms]),
        )
