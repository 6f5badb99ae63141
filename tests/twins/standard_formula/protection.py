"""Term, endowment, whole-life and borrower cover, as in docs/protection.md."""

from dataclasses import replace

import numpy as np

from tests.twins import annuities
from tests.twins.fund import shocked_lapse
from tests.twins.standard_formula.fixed_books import expense_inflation, life
from tests.twins.standard_formula.policies import YEARS, Value, cost_per_policy, still_to_come
from tests.twins.standard_formula.reinsurance import ceded_shares, ceded_values

WHOLE_LIFE_YEARS = 125


def in_months(years, otherwise):
    return otherwise if years is None else round(12 * years)


def survival(row, shock, times):
    """The catastrophe is a constant extra force in the first year."""
    person = life(row.sex, row.age, replace(shock, extra_deaths_this_year=0))
    spared = 1 - shock.extra_deaths_this_year / annuities.survival(person, 1)
    return annuities.survival(person, times) * spared ** np.minimum(times, 1)


def yearly_lapses(row, policy_months, insurer):
    if row.lapse_law is None:
        return np.full(len(policy_months), row.lapse_rate)
    bands = sorted((band.seniority, band.total) for band in insurer.lapses if band.law == row.lapse_law)
    starts, rates = np.transpose(bands)
    return rates[np.searchsorted(starts, policy_months // 12, side="right") - 1]


def sums_at_death(row, months, term):
    if row.product == "borrower":
        discount = 1 / (1 + row.loan_rate / 12)
        return row.sum_assured * (1 - discount ** (term - months)) / (1 - discount**term)
    return np.full(len(months), 0 if row.product == "pure_endowment" else row.sum_assured)


def value_cover(row, shock, insurer, curve):
    settings = insurer.settings
    term = in_months(row.term, 12 * WHOLE_LIFE_YEARS)
    covered = min(term, in_months(row.contract_boundary, term))
    months = np.arange(covered)
    policy_months = months + in_months(row.seniority, -term % 12)
    times = np.arange(covered + 1) / 12

    alive = survival(row, shock, times)
    staying = (1 - shocked_lapse(yearly_lapses(row, policy_months, insurer), shock.lapse_factor)) ** (1 / 12)
    not_lapsed = row.count * (1 - shock.mass_lapse) * np.cumprod(np.append(1, staying))
    in_force = alive * not_lapsed

    due = (policy_months % (12 // row.frequency) == 0) & (months < in_months(row.premium_term, term))
    premiums = in_force[:-1] * due * row.premium / row.frequency
    prices = (1 + expense_inflation(settings) + shock.extra_inflation) ** times[:-1]
    costs = in_force[:-1] * prices * cost_per_policy(row, shock, shock.mass_lapse, settings) / 12
    expenses = costs + row.commission * shock.expense_factor * premiums

    at_death = sums_at_death(row, months, term)
    last_value = row.surrender_value if row.final_surrender_value is None else row.final_surrender_value
    surrender_values = row.surrender_value + (last_value - row.surrender_value) * (months + 1) / term
    claims = -np.diff(alive) * not_lapsed[:-1] * at_death - np.diff(not_lapsed) * alive[1:] * surrender_values
    matures = row.product.endswith("endowment") and covered == term
    at_term = (months == term - 1) * matures * in_force[-1] * row.sum_assured

    discount = curve.discount(times)
    received = np.append(premiums, 0) * discount
    paid = np.append(shock.mass_lapse * row.count * row.surrender_value, claims + at_term) * discount
    best_estimate = paid.sum() - received.sum() + expenses @ discount[:-1]
    shares = ceded_shares(insurer.treaties, "protection", row.sum_assured)
    ceded = ceded_values(insurer.treaties, shares, times, paid - received, received)
    retained_at_death = (1 - shares.sum()) * row.count * at_death[0]

    def yearly(present_values):
        return np.bincount(months // 12, present_values, YEARS)

    return Value(
        best_estimate=best_estimate,
        capital_at_risk=max(0, retained_at_death - (best_estimate - ceded[:, 0].sum())),
        ceded=ceded,
        in_force=still_to_come(yearly(claims * discount[1:] + received[:-1])),
        on_survival=still_to_come(yearly(at_term * discount[1:])),
        expenses=yearly(expenses * discount[:-1]),
    )
