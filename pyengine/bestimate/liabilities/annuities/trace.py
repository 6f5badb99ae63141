"""One annuity, payment by payment, in a spreadsheet's formulas."""

import math

import numpy as np

from bestimate.books.trace import Term, Trace
from bestimate.curves.curve import Curve
from bestimate.liabilities.annuities import death_benefit_kernel
from bestimate.liabilities.annuities.contracts import Annuities, Expenses
from bestimate.liabilities.annuities.schedule_kernel import payment_counts
from bestimate.liabilities.annuities.values import kernel_policies
from bestimate.limits import MAX_YEARS
from bestimate.mortality.lives import death_probabilities


def trace_annuity(trace: Trace, policy: Annuities, expenses: Expenses, curve: Curve) -> Trace:
    """`policy` is a book of one row. Its expenses are annuities on the same lives."""
    count = trace.term("Policies", float(policy.count[0]))
    _trace_stream(trace, "Payments", policy, count, curve)
    if policy.pays_at_death[0]:
        _trace_death_benefits(trace, policy, count, curve)
    for title, stream in expenses.by_title(policy).items():
        _trace_stream(trace, title, stream, count, curve)
    return trace


def _trace_stream(trace: Trace, title: str, stream: Annuities, count: Term, curve: Curve) -> None:
    mortality = stream.mortality
    policy = kernel_policies(stream)
    payments, guaranteed = payment_counts(policy, 0, mortality.last_ages)
    frequency = int(stream.frequency[0])
    deferral = float(stream.deferral[0])
    first_time = deferral + float(policy.lag[0]) / frequency
    dying, spouse_dying = (
        death_probabilities(np.append(1.0, mortality.survival_at_dates(lives, frequency, first_time, payments)))
        for lives in (stream.annuitants, stream.spouses)
    )
    size = trace.term(f"{title}: yearly amount", float(stream.amount[0])) / frequency
    growth = trace.term(f"{title}: yearly growth", float(stream.growth[0]))
    reverts = bool(stream.reversion[0])
    vested = reversion = Term.of(1)
    if guaranteed or reverts:
        lasting = float(mortality.survival_at_dates(stream.annuitants, frequency, deferral, 1)[0])
        vested = trace.term(f"{title}: probability of living to the end of the deferral", lasting)
    if reverts:
        reversion = trace.term(f"{title}: the spouse's share", float(stream.reversion[0]))
    spouse_vested = Term.of(1) if stream.reverts_in_deferral[0] else vested

    table = trace.table(title)
    alive = spouse_alive = Term.of(1)
    for payment in range(payments):
        time = table.put("Time", first_time + payment / frequency)
        alive = table.put("Alive", alive * (1 - table.put("Death probability", float(dying[payment]))))
        share = vested if payment < guaranteed else alive
        if reverts:
            spouse_death = table.put("Spouse's death probability", float(spouse_dying[payment]))
            spouse_alive = table.put("Spouse alive", spouse_alive * (1 - spouse_death))
            if payment >= guaranteed or stream.reverts_in_deferral[0]:
                share = share + reversion * (spouse_vested - share) * spouse_alive
        rises = payment >= policy.before_rise[0] and (payment - policy.before_rise[0]) % frequency == 0
        size = table.put("Size", size * (1 + growth) if rises else size)
        flow = table.put("Expected flow", count * size * table.put("Share that is paid", share))
        table.put("Present value", flow * table.put_discount(time, float(curve.discount(time.value))))
    trace.add(title, table.total("Present value"))


def _trace_death_benefits(trace: Trace, policy: Annuities, count: Term, curve: Curve) -> None:
    terms = kernel_policies(policy)
    months = min(math.ceil(12 * (policy.mortality.last_ages[terms.row[0]] + 1 - terms.age[0])), 12 * MAX_YEARS)
    benefits = death_benefit_kernel.benefits_of(terms, 0, policy.refund[0], policy.pays_accrued[0], months)
    dying = death_probabilities(policy.mortality.survival_at_dates(policy.annuitants, 12, 0.0, months + 1))
    table = trace.table("Paid at death")
    alive = count
    for month in range(int(np.flatnonzero(benefits).max(initial=-1)) + 1):
        time = table.put("Month", month + 1) / 12
        opening = table.put("Alive", alive)
        deaths = table.put("Deaths", opening * table.put("Death probability", float(dying[month])))
        flow = table.put("Expected flow", deaths * table.put("Accrued payment and refund", float(benefits[month])))
        table.put("Present value", flow * table.put_discount(time, float(curve.discount(time.value))))
        alive = opening - deaths
    trace.add("Paid at death", table.total("Present value"))
