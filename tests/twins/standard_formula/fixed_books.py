"""Annuities and fixed cash flows, which need no scenarios."""

from dataclasses import dataclass, replace
from math import ceil, inf

import numpy as np

from tests.twins import annuities
from tests.twins.standard_formula.policies import NO_SHOCK, YEARS, Value, still_to_come, table_death_rates
from tests.twins.standard_formula.reinsurance import ceded_values

TOLERANCE_YEARS = 1e-9


@dataclass(frozen=True)
class Flows:
    """Expected payments. `years` gives the year, from 0, to which each belongs."""

    times: np.ndarray
    years: np.ndarray
    benefits: np.ndarray
    expenses: np.ndarray

    def value(self, curve):
        present_values = (self.benefits + self.expenses) * curve.discount(self.times)
        yearly = np.bincount(self.years, present_values, YEARS)
        at_year_ends = np.bincount(self.years, self.expenses * curve.discount(self.years + 1), YEARS)
        return Value(best_estimate=yearly.sum(), in_force=still_to_come(yearly), expenses=at_year_ends)

    def ceded(self, curve, treaties, shares):
        present_values = self.benefits * curve.discount(self.times)
        return ceded_values(treaties, shares, self.times, present_values, present_values)

    def benefits_at_flat_rate(self, rate):
        return self.benefits @ (1 + rate) ** -self.times


def year_of(times, in_advance):
    """A payment on an anniversary opens a year if it is made in advance, and otherwise closes one."""
    nudge = TOLERANCE_YEARS if in_advance else -TOLERANCE_YEARS
    return np.maximum(0, np.floor(times + nudge)).astype(int)


def fixed_flows(rows, stress="base"):
    """A shock that is not supplied changes nothing."""
    cash_flows = [row for row in rows if row.stress == stress] or [row for row in rows if row.stress == "base"]
    times = np.array([flow.time for flow in cash_flows], dtype=float)
    amounts = np.array([flow.amount for flow in cash_flows], dtype=float)
    return Flows(times, year_of(times, in_advance=False), amounts, np.zeros_like(amounts))


def life(sex, age, shock):
    rates = table_death_rates(sex, age, shock.mortality_factor)
    rates[int(age)] = min(1, rates[int(age)] + shock.extra_deaths_this_year)
    return annuities.Life(np.cumprod(np.append(1, 1 - rates)), age)


def annuity_policy(row, shock):
    return annuities.Policy(
        annuitant=life(row.sex, row.age, shock),
        amount=row.amount,
        count=row.count,
        frequency=row.frequency,
        in_advance=row.timing == "advance",
        deferral=0 if row.start_age is None else row.start_age - row.age,
        term=inf if row.term is None else row.term,
        guarantee=row.guarantee_years,
        growth=row.growth,
        reversion=row.reversion,
        spouse=life(row.spouse_sex, row.spouse_age, shock) if row.reversion else None,
    )


def expense_inflation(settings):
    if settings.expense_inflation is not None:
        return settings.expense_inflation
    return settings.inflation or 0


def annuity_flows(row, settings, shock=NO_SHOCK):
    """The costs of each year of a deferral, then the payments with theirs, which rise on each anniversary."""
    policy = annuity_policy(row, shock)
    payment_times, benefits = annuities.expected_payments(policy)
    benefits = benefits * (1 + shock.revision * settings.revisable_share)
    counting = replace(policy, amount=policy.frequency, growth=0, reversion=float(policy.reversion > 0))
    _, payments_made = annuities.expected_payments(counting)
    payment_costs = payments_made * (settings.expense_per_policy / policy.frequency + settings.expense_per_payment)

    waiting_years = np.arange(ceil(policy.deferral))
    waiting_costs = row.count * settings.expense_per_policy * annuities.survival(policy.annuitant, waiting_years)

    times = np.append(waiting_years, payment_times)
    years = np.append(waiting_years, year_of(payment_times, policy.in_advance))
    benefits = np.append(np.zeros(len(waiting_years)), benefits)
    last_anniversaries = policy.deferral + np.arange(len(payment_times)) // policy.frequency
    prices = (1 + expense_inflation(settings) + shock.extra_inflation) ** np.append(waiting_years, last_anniversaries)
    expenses = np.append(waiting_costs, payment_costs) * prices + settings.expense_rate * benefits
    return Flows(times, years, benefits, expenses * shock.expense_factor)
