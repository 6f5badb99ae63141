"""One protection policy, month by month, in a spreadsheet's formulas."""

import numpy as np

from bestimate.books.trace import Periods, Term, Trace
from bestimate.curves.curve import Curve
from bestimate.liabilities.protection.projection import Protection, premium_dates
from bestimate.liabilities.protection.protection_kernel import FLAT_RATE, Item, Policies
from bestimate.limits import MAX_YEARS
from bestimate.mortality.lives import death_probabilities


def trace_protection(trace: Trace, book: Protection, at: int, curve: Curve) -> Trace:
    policy = Policies(*(column[at].item() for column in book.policies))
    months = int(policy.months)
    alive = book.mortality.survival_at_dates(book.lives.take(np.array([at])), 12, 0.0, months + 1)
    due = premium_dates()[policy.premium_period, policy.seniority % 12 :]

    in_force = trace.term("Policies today", float(policy.policies))
    death_sum = trace.term("Sum at death", float(policy.death_sum))
    premium = trace.term("Yearly premium", float(policy.premium))
    commission = trace.term("Commission on premiums", float(policy.commission))
    expense = trace.term("Yearly expense", float(policy.expense))
    inflation = trace.term("Its inflation", book.expense_inflation)
    surrender_value = trace.term("Surrender value today", float(policy.surrender_value))
    surrender_rise = trace.term("Its rise each month", float(policy.surrender_rise))
    loan = _Loan(trace, policy, death_sum) if policy.loan_months else None

    table = trace.table("Month by month")
    at_end = Term.of(0)
    for month, dying in enumerate(death_probabilities(alive).tolist()):
        number = table.put("Month", month + 1)
        opening = table.put("In force", in_force)
        deaths = table.put("Deaths", opening * table.put("Death probability", dying))
        yearly_lapse = table.put("Yearly lapse rate", _lapse_rate(book, policy, month))
        lapses = table.put("Lapses", (opening - deaths) * (1 - (1 - yearly_lapse) ** (1 / Term.of(12))))
        in_force = opening - deaths - lapses
        share_due = table.put("Share of premium due", float(due[month]) if month < policy.premium_months else 0.0)
        premiums = table.put("Premiums", opening * premium * share_due)
        commissions = table.put("Commissions", premiums * commission)
        expenses = table.put("Expenses", opening * expense / 12 * (1 + inflation) ** ((number - 1) / 12))
        claims = table.put("Claims", deaths * table.put("Paid at death", loan.balance(number) if loan else death_sum))
        surrenders = table.put("Surrenders", lapses * (surrender_value + surrender_rise * number))

        at_start = table.put_discount((number - 1) / 12, float(curve.discount(month / 12)), "opening ")
        at_end = table.put_discount(number / 12, float(curve.discount((month + 1) / 12)), "closing ")
        for_premiums = at_start if book.premium_timing == "month-start" else at_end
        usual = {"month-start": at_start, "month-end": at_end}
        for_claims = usual.get(book.claim_timing) or _claim_discount(table, book, month, curve)
        paid = claims * for_claims + surrenders * at_end + expenses * at_start
        table.put("Present value", paid - (premiums - commissions) * for_premiums)
    trace.add("Claims, surrenders and expenses, less premiums", table.total("Present value"))
    if policy.maturity_sum:
        trace.add("Paid at the term", in_force * trace.term("Sum at the term", float(policy.maturity_sum)) * at_end)
    return trace


class _Loan:
    def __init__(self, trace: Trace, policy: Policies, amount: Term) -> None:
        self._amount = amount
        self._instalments = trace.term("Instalments left", float(policy.loan_months))
        self._rate = trace.term("Rate of the loan", float(policy.loan_rate))

    def balance(self, month: Term) -> Term:
        left = self._instalments - month + 1
        if not self._rate.value:
            return self._amount * left / self._instalments
        growth = 1 + self._rate / 12
        return self._amount * (1 - 1 / growth**left) / (1 - 1 / growth**self._instalments)


def _lapse_rate(book: Protection, policy: Policies, month: int) -> float:
    """That of the policy year, at the age at its start or today."""
    if policy.lapse_law == FLAT_RATE:
        return float(policy.lapse_rate)
    years, months_into_year = divmod(int(policy.seniority) + month, 12)
    age = int(policy.age + max(month - months_into_year, 0) / 12 + 1e-9)
    return float(book.lapse_laws[policy.lapse_law, min(age, MAX_YEARS), min(years, MAX_YEARS)])


def _claim_discount(table: Periods, book: Protection, month: int, curve: Curve) -> Term:
    time = float(book.times_of(Item.CLAIMS)[month])
    return table.put_discount(table.put("Claims paid at", time), float(curve.discount(time)), "claims' ")
