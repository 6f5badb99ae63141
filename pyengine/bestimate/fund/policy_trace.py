"""One model point or annuity of a fund, year by year, in a spreadsheet's formulas."""

import numpy as np

from bestimate.arrays import Floats
from bestimate.books.pooled_annuities import PooledAnnuities
from bestimate.books.trace import Term, Trace
from bestimate.fund.by_policy import Attribution
from bestimate.fund.following_kernel import Part
from bestimate.fund.model import ModelPoints
from bestimate.fund.valuation import FundValues

NOTE = (
    "Amounts and rates are means over the scenarios, each weighted by its deflator. The discount factor is the mean "
    "deflator. The fund's investment costs, and the PPE and gains at the horizon, are shared by the reserves held."
)


def trace_point(trace: Trace, points: ModelPoints, at: int, deflated: Floats, discounts: Floats) -> None:
    """`deflated` is by year and part."""
    table = trace.table("Year by year")
    means = deflated / discounts[:, None]
    discount = Term.of(1)
    for year, parts in enumerate(means.tolist()):
        time = table.put("Year", year + 1)
        opening = table.put("Opening reserve", parts[Part.OPENING])
        dying = table.put("Death probability", points.deaths[at, year])
        withdrawn = table.put("Partial lapse rate", points.partial_lapses[at, year])
        before_lapses = opening * (1 - dying) * (1 - withdrawn)
        kept = parts[Part.STAYING] / before_lapses.value if before_lapses.value else 0.0
        lapsing = table.put("Lapse rate, or 1 at the term", 1 - kept)
        leaving = table.put("Reserve that leaves", opening - before_lapses * (1 - lapsing))
        has_leavers = leaving.value > 1e-9 * opening.value
        rate = table.put("Rate credited to it", parts[Part.BENEFITS] / leaving.value - 1 if has_leavers else 0.0)
        benefits = table.put("Benefits", leaving * (1 + rate))
        flow = benefits + table.put("Expenses", parts[Part.EXPENSES]) - table.put("Premiums", parts[Part.PREMIUMS])
        discount = table.put_discount(time, discounts[year])
        table.put("Present value", table.put("Net flow", flow) * discount)
        if not means[year + 1 :].any():
            break
    trace.add("Benefits and expenses, less premiums", table.total("Present value"))
    trace.add("Paid at the horizon", trace.term("Reserve at the horizon", means[-1, Part.AT_HORIZON]) * discount)


def trace_annuity(trace: Trace, annuities: PooledAnnuities, at: int, values: FundValues) -> None:
    payments, reserves, costs = (amounts[0] for amounts in annuities.by_policy(np.array([at])))
    before_bonus, after_bonus = np.insert(values.by_pool[:, annuities.pool[at]].T / values.discounts, 0, 1.0, axis=1)
    discounts = np.append(1.0, values.discounts)
    cost_share = trace.term("Costs on payments", annuities.cost_share)
    table = trace.table("Year by year")
    revaluation = discount = Term.of(1)
    for year in range(int(np.flatnonzero(payments + reserves + costs).max(initial=0)) + 1):
        time = table.put("Year", year)
        payment = table.put("Expected payment, with no bonus", payments[year])
        earlier = table.put("Revaluation by earlier bonuses", before_bonus[year])
        revaluation = earlier * (1 + table.put("The year's bonus", after_bonus[year] / before_bonus[year] - 1))
        expenses = table.put("Expenses", table.put("Costs per policy", costs[year]) + cost_share * payment * earlier)
        flow = table.put("Benefits", payment * revaluation) + expenses
        discount = table.put_discount(time, discounts[year])
        table.put("Present value", flow * discount)
    trace.add("Payments and expenses", table.total("Present value"))
    trace.add(
        "Paid at the horizon",
        trace.term("Reserve at the horizon, with no bonus", reserves[-1]) * revaluation * discount,
    )


def add_share_of_fund(trace: Trace, attribution: Attribution, at: int) -> None:
    unattributed = trace.term("The fund's costs and final payments that belong to no policy", attribution.unattributed)
    trace.add(
        "Its share of the fund's costs",
        trace.term("Its share of the reserves held", attribution.shares[at]) * unattributed,
    )
