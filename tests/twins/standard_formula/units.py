"""Unit-linked contracts, as in docs/unit-linked.md."""

import numpy as np

from tests.twins.fund import shocked_lapse
from tests.twins.standard_formula.policies import (
    NO_SHOCK,
    Value,
    by_year,
    cost_per_policy,
    extra_price_growth,
    still_to_come,
    yearly_death_rates,
)


def term_of(row, settings):
    return row.term or settings.horizon


def plain_units(row, equity, bond, settings, market):
    """By date and scenario, the value of listed equity and of a zero-coupon bond to the term."""
    term = term_of(row, settings)
    years = np.arange(term + 1)
    return (
        equity * market.equity[years] + bond * market.zero_coupons[years, term - years] / market.zero_coupons[0, term]
    )


def value_contract(row, without_fees, shock, settings, market):
    """The units, plus floors and expenses, less fees and loadings.

    `without_fees` is what the units would be worth, by date. Those who leave in a mass lapse take their units, so only
    those who stay add anything to them. Policies that are made paid-up stay, and the row pays the mean premium.
    """
    term = term_of(row, settings)
    deaths = yearly_death_rates(row, shock, term)
    surrendered, paid_up = (0, shock.mass_lapse) if shock.made_paid_up else (shock.mass_lapse, 0)
    premium = row.count * row.premium * (1 - paid_up)
    costs = row.count * cost_per_policy(row, shock, surrendered, settings) * extra_price_growth(shock, settings)
    commission = row.commission * shock.expense_factor
    stressed_lapse_rate = row.lapse_rate if row.stressed_lapse_rate is None else row.stressed_lapse_rate

    best_estimate = without_fees[0, 0]
    in_force = np.full(settings.scenarios, 1.0 - surrendered)
    held = 1
    for year in range(1, term + 1):
        before_fee = without_fees[year] * held
        units = before_fee * (1 - row.fee)
        weight = in_force * market.deflator[year]
        dying = deaths[year - 1]

        best_estimate += np.mean(weight * costs[year] * market.price_index[year])
        best_estimate += np.mean(weight * (commission - row.fee) * before_fee)
        best_estimate += np.mean(weight * dying * np.maximum(0, row.death_floor - units))

        in_force = in_force * (1 - dying)
        if year < term:  # nobody gives up a floor on the day when it is due
            lapse = np.where(units < row.lapse_threshold * row.value, stressed_lapse_rate, row.lapse_rate)
            in_force = in_force * (1 - shocked_lapse(lapse, shock.lapse_factor))
            best_estimate -= np.mean(in_force * market.deflator[year]) * row.loading * premium
            held = (units + (1 - row.loading) * premium) / without_fees[year]
    best_estimate += np.mean(in_force * market.deflator[term] * np.maximum(0, row.term_floor - units))

    units_in_force, expenses = usual_run_off(row, settings, market)
    return Value(
        best_estimate=best_estimate,
        capital_at_risk=max(0, max(row.value, row.death_floor) - best_estimate),
        in_force=by_year(units_in_force),
        expenses=by_year(expenses),
    )


def usual_run_off(row, settings, market):
    """By year, at the usual lapse rate, the present values of the opening units and later premiums, and of expenses."""
    term = term_of(row, settings)
    years = np.arange(term)
    staying = (1 - yearly_death_rates(row, NO_SHOCK, term)) * (1 - row.lapse_rate)
    policies = np.cumprod(np.append(1, staying))[:term]
    premiums = (years > 0) * row.count * row.premium * market.zero_coupons[0, years, 0]
    kept = (1 - row.fee) ** years
    units = policies * kept * (row.value + np.cumsum((1 - row.loading) * premiums / kept))
    to_be_received = still_to_come(policies * premiums) - policies * premiums
    costs = row.count * row.expense * policies * (1 + settings.inflation) ** (years + 1)
    return units + to_be_received, costs * market.zero_coupons[0, years + 1, 0] + row.commission * units
