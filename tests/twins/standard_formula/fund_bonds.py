"""What a euro fund's bonds, floaters and loans pay in its scenarios, as in docs/euro-fund.md."""

from collections import defaultdict
from types import SimpleNamespace

import numpy as np

from tests.twins.fund import whole_terms
from tests.twins.standard_formula import debt
from tests.twins.standard_formula.given import LONGEST_BOND_YEARS

DATES = debt.PERPETUAL_YEARS + 1


def last_years_rates(market):
    """By date and scenario, the one-year rate that was fixed a year before."""
    return np.vstack([np.zeros_like(market.deflator[0]), 1 / market.zero_coupons[:-1, 1] - 1])


def floating_flows(repaid, market):
    """From the capital that is repaid at each date: what is paid with its interest, and the capital that is left."""
    dates = len(market.deflator)
    left = (repaid.sum() - repaid.cumsum())[:dates, None]
    return (left + repaid[:dates, None]) * last_years_rates(market) + repaid[:dates, None], left


def repayments(line, called):
    """The share of the line that is repaid at each whole term.

    A loan's repayments are gathered by year, counted back from its end, at the middle of that year's payment dates.
    """
    end = debt.last_date(line, called or debt.floats_later(line))
    bullets = [(end, 1)]
    if line.repayment != "bullet":
        times = debt.payment_times(end, line.coupons)[::-1]
        repaid = np.diff(debt.capital_owed(line, len(times))[::-1], prepend=0)
        years = [slice(first, first + line.coupons) for first in range(0, len(times), line.coupons)]
        bullets = [(times[year].mean(), repaid[year].sum()) for year in years]
    shares = defaultdict(float)
    for time, share in bullets:
        for term, part in whole_terms(time):
            shares[term] += share * part
    return shares


def exchange_rates(currency, sheet, years):
    return sheet.rates.of(currency).discount(years) / sheet.rates.basic.discount(years)


def bond_pools(lines, sheet, market):
    """By date: the fixed flows and the fall in book value; and the same, with their value, for the floating capital."""
    flows, runoff, floating, floating_runoff = np.zeros((4, DATES))
    dates = np.arange(DATES)
    discounts = sheet.curve.discount(dates)
    for line in lines:
        exchange = exchange_rates(line.currency, sheet, dates)
        for term, part in repayments(line, line.id in sheet.called).items():
            years = dates[1 : term + 1]
            if debt.floats_now(line):
                face = part * sheet.worth[line.id] / (1 + line.margin * discounts[years].sum())
                flows[years] += face * line.margin
                floating[term] += face
            else:
                per_unit = (line.coupon + (years == term)) * exchange[years]
                nominal = part * sheet.worth[line.id] / (per_unit @ discounts[years])
                flows[years] += nominal * per_unit
                face = nominal * exchange[term]
            schedule = floating_runoff if debt.floats_now(line) else runoff
            schedule[years] += (part * line.book - face) / term
            schedule[term] += face
    paid, left = floating_flows(floating, market)
    dates_used = max(np.flatnonzero(flows).max(initial=0) + 1, len(market.deflator) + LONGEST_BOND_YEARS)
    return SimpleNamespace(
        flows=flows[:dates_used],
        runoff=runoff[:dates_used],
        floating_flows=paid,
        floating_values=left,
        floating_runoff=floating_runoff,
    )
