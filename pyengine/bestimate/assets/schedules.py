"""A fund's bonds and loans, pooled into yearly schedules so that the projection's cost does not grow with the lines."""

from dataclasses import dataclass, fields, replace

import numpy as np

from bestimate.arrays import Flags, Floats, Integers
from bestimate.assets.callables import Redemptions
from bestimate.assets.floaters import AFTER_TODAY
from bestimate.assets.holdings import Holdings
from bestimate.assets.labels import coded
from bestimate.assets.loans import is_amortising, outstanding
from bestimate.assets.periods import periods_until

_ROUNDING_OF_A_TERM = 1e-9


@dataclass(frozen=True, eq=False)
class Bullets:
    """Lines as bonds of whole terms, with yearly coupons and one redemption."""

    lines: Integers
    """The line of the holdings of which each is a part."""
    shares: Floats
    """Of that line."""
    years: Integers
    """Its term, which is 0 for what is due today."""

    @classmethod
    def of(cls, lines: Integers, terms: Floats, shares: Floats | float = 1.0) -> "Bullets":
        """Each becomes two, of the whole terms on either side of its own, which keeps its value and its duration."""
        nearest_whole = terms.round()
        terms = np.where(np.abs(terms - nearest_whole) < _ROUNDING_OF_A_TERM, nearest_whole, terms)
        broken = terms % 1
        later = cls(lines, shares * broken, np.ceil(terms).astype(np.int64)).take(broken > 0)
        return cls(lines, shares * (1 - broken), np.floor(terms).astype(np.int64)).and_also(later)

    def take(self, chosen: Flags) -> "Bullets":
        return Bullets(self.lines[chosen], self.shares[chosen], self.years[chosen])

    def and_also(self, more: "Bullets") -> "Bullets":
        return Bullets(*(np.concatenate([getattr(part, name.name) for part in (self, more)]) for name in fields(self)))

    def negated(self) -> "Bullets":
        return replace(self, shares=-self.shares)

    @property
    def terms(self) -> Integers:
        """The year in which each is repaid. What is due today earns the first year's rate."""
        return np.maximum(self.years, 1)

    def parts_of(self, amounts: Floats) -> Floats:
        """From amounts by line."""
        return amounts[self.lines] * self.shares


def bullets_of(lines: Holdings, chosen: Flags) -> Bullets:
    """A callable bond ends when its issuer would choose today, and a loan repays its capital year by year.

    One that floats after its call has no exposure to rates beyond that date, and so ends there in either case.
    """
    floats_later = ~floats_now(lines) & (lines.fixed_until < lines.maturity)
    ends = np.where(floats_later, lines.fixed_until, lines.maturity)
    if (callable_rows := np.flatnonzero(chosen & ~np.isnan(lines.call))).size:
        is_called = Redemptions.of(lines, callable_rows, lines.priced_on).is_called(np.nan_to_num(lines.spread))
        ends = np.where(is_called, lines.call, ends)
    rows = np.flatnonzero(chosen & ~is_amortising(lines))
    loans = np.flatnonzero(chosen & is_amortising(lines))
    years = periods_until(loans, np.zeros(loans.size), ends[loans], np.ones(loans.size))
    years_after = years.later.astype(float)
    repaid = outstanding(lines, years.lines, years_after + 1) - outstanding(lines, years.lines, years_after)
    wait_for_payment = np.minimum(years.ends, 1.0) - np.minimum(1 / lines.coupons[years.lines], years.ends)
    return Bullets.of(rows, ends[rows]).and_also(Bullets.of(years.lines, years.ends - wait_for_payment / 2, repaid))


def floats_now(lines: Holdings) -> Flags:
    return lines.fixed_until <= AFTER_TODAY


def by_year(terms: Integers, yearly: Floats, at_term: Floats, years: int) -> Floats:
    """The total by year of lines that each give `yearly` up to their term, and `at_term` then. Year 0 has nothing."""
    from_running_lines = np.bincount(terms, yearly, years)[::-1].cumsum()[::-1]
    schedule: Floats = from_running_lines + np.bincount(terms, at_term, years)
    schedule[0] = 0.0
    return schedule.astype(float)


def book_runoff(terms: Integers, book_values: Floats, redemptions: Floats, years: int) -> Floats:
    """The fall in book value by year. It moves in a straight line to the redemption, which goes at maturity."""
    return by_year(terms, yearly=(book_values - redemptions) / terms, at_term=redemptions, years=years)


def forward_exchange_rates(lines: Holdings, years: int) -> tuple[Floats, Integers]:
    """By currency and year, as multiples of today's; and each line's currency among those. The first is the case's."""
    currencies, codes = coded(lines.currency)
    foreign = [currency for currency in currencies if lines.rates and currency in lines.rates.foreign]
    times = np.arange(float(years))
    exchange_rates = np.ones((len(foreign) + 1, years))
    for at, currency in enumerate(foreign, 1):
        exchange_rates[at] = lines.priced_on.of(currency).discount(times) / lines.priced_on.home.discount(times)
    places = np.array([foreign.index(currency) + 1 if currency in foreign else 0 for currency in currencies], np.int64)
    return exchange_rates, places[codes]


@dataclass(frozen=True, eq=False)
class FixedCoupons:
    """Bullets whose payments are converted at the forward exchange rates. Amounts are for a face value of 1."""

    bullets: Bullets
    coupons: Floats
    currencies: Integers
    exchange_rates: Floats

    @classmethod
    def of(cls, lines: Holdings, bullets: Bullets, years: int) -> "FixedCoupons":
        exchange_rates, currencies = forward_exchange_rates(lines, years)
        return cls(bullets, lines.coupon[bullets.lines], currencies[bullets.lines], exchange_rates)

    @property
    def redemptions(self) -> Floats:
        return self.exchange_rates[self.currencies, self.bullets.terms]

    def prices(self, discounts: Floats) -> Floats:
        """`discounts` are today's prices for 0, 1, 2, ... years."""
        converted = self.exchange_rates * discounts
        at_term = (self.currencies, self.bullets.terms)
        prices: Floats = self.coupons * (converted.cumsum(axis=1)[at_term] - 1) + converted[at_term]
        return prices

    def flows(self, faces: Floats) -> Floats:
        terms = self.bullets.terms
        flows = np.zeros(self.exchange_rates.shape[1])
        for currency, exchange_rates in enumerate(self.exchange_rates):
            held = faces * (self.currencies == currency)
            flows += exchange_rates * by_year(terms, self.coupons * held, held, flows.size)
        return flows


@dataclass(frozen=True, eq=False)
class FloatingPool:
    """Capital that earns the one-year rate. Its margins are fixed flows, and are kept with those."""

    capital: Floats
    """What is left after each year's repayments, from year 0."""

    @classmethod
    def of(cls, terms: Integers, faces: Floats, years: int) -> "FloatingPool":
        in_year = np.bincount(terms, faces, years + 1)[::-1].cumsum()[::-1]
        return cls(in_year[1:].astype(float))

    def along(self, one_year_prices: Floats, years_done: int) -> tuple[Floats, Floats]:
        """What the pool pays at each date, and its value just after."""
        dates = len(one_year_prices)
        left = self.capital[years_done : years_done + dates]
        values = np.zeros(one_year_prices.shape)
        values[: left.size] = left[:, None]
        flows = np.zeros(values.shape)
        flows[1:] = values[:-1] / one_year_prices[:-1] - values[1:]
        return flows, values
