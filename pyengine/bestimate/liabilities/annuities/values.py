"""The best estimate of annuities, with its cash flows."""

from functools import partial

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.books.flows import DiscountedFlows
from bestimate.curves.curve import Curve
from bestimate.errors import InputError
from bestimate.liabilities.annuities import annuity_kernel, death_benefit_kernel
from bestimate.liabilities.annuities.annuity_kernel import Totals
from bestimate.liabilities.annuities.contracts import NO_EXPENSES, Annuities, Expenses
from bestimate.liabilities.annuities.schedule_kernel import MONTHS, Policies
from bestimate.limits import MAX_YEARS
from bestimate.mortality.survival_kernel import SLACK, FineTable
from bestimate.simulation.blocks import ALL_CORES, Runner

_BLOCK = 8192


def value_annuities(
    book: Annuities, curve: Curve, expenses: Expenses = NO_EXPENSES, runner: Runner = ALL_CORES
) -> DiscountedFlows:
    """Value each policy: the sum over its payments of size, probability and discount factor."""
    by_policy, benefits = _value_stream(book, curve, runner)
    if book.pays_at_death.any():
        values, at_death = _value_death_benefits(book, curve)
        by_policy = by_policy + values
        benefits = _add(benefits, at_death)
    totals = benefits
    for stream in expenses.as_annuities(book):
        values, costs = _value_stream(stream, curve, runner)
        by_policy = by_policy + values
        totals = _add(totals, costs)
    total = by_policy.sum()
    if not np.isfinite(total):
        raise InputError("the annuities have no finite value; check their growth and the curve")
    return DiscountedFlows(
        by_policy=by_policy,
        benefits=benefits.cash_flows,
        expenses=totals.cash_flows - benefits.cash_flows,
        present_values=totals.present_values,
        present_values_by_month=totals.present_values_by_month,
        duration=float(totals.time_weighted_value[0] / total) if total else 0.0,
    )


def kernel_policies(book: Annuities) -> Policies:
    rows = book.mortality.rows(book.annuitants)
    spouse_rows = rows if book.spouses is book.annuitants else book.mortality.rows(book.spouses)
    ages = (np.ascontiguousarray(lives.age, dtype=float) for lives in (book.annuitants, book.spouses))
    terms = (getattr(book, name) for name in Policies._fields[8:])
    return Policies(rows, next(ages), spouse_rows, next(ages), book.amount, book.count, *_first_payments(book), *terms)


def _first_payments(book: Annuities) -> tuple[Floats, Integers]:
    """The periods to the first payment, and the number of payments before the first rise.

    One that falls today is still to pay in advance, and has been paid in arrears.
    """
    if not book.since_anniversary.any():
        return np.where(book.in_advance, 0.0, 1.0), book.frequency
    periods = book.since_anniversary * book.frequency
    whole = np.floor(periods + SLACK * book.frequency)
    into_period = np.where(periods - whole > SLACK * book.frequency, periods - whole, 0.0)
    is_due_today = book.in_advance & (into_period == 0)
    made = (whole + (book.in_advance & ~is_due_today)).astype(np.int64)
    return np.where(is_due_today, 0.0, 1 - into_period), book.frequency - made


def _value_death_benefits(book: Annuities, curve: Curve) -> tuple[Floats, Totals]:
    policies = kernel_policies(book)
    times = np.arange(1, MONTHS) / 12
    discounts = curve.discount(times)
    values = np.zeros(len(book))
    table = book.mortality.fine_table(12, policies.row)
    chosen = np.flatnonzero(book.pays_at_death)
    pays_accrued = book.pays_accrued.astype(float)
    paid = death_benefit_kernel.value_death_benefits(
        policies, chosen, book.refund, pays_accrued, table, discounts, values
    )
    by_month = paid * discounts
    by_year = (amounts.reshape(MAX_YEARS, 12).sum(axis=1) for amounts in (paid, by_month))
    return values, Totals(next(by_year), next(by_year), np.append(0.0, by_month), np.array([times @ by_month]))


def by_schedule(policies: Policies, chosen: Integers) -> Integers:
    """The chosen policies, ordered so that those with the same payment dates and growth are neighbours."""
    columns = (
        policies.growth,
        policies.before_rise,
        policies.lag,
        policies.deferral,
        policies.in_advance,
        policies.frequency,
    )
    keys = [key for key in (column[chosen] for column in columns) if (key != key[0]).any()]
    return chosen[np.lexsort(keys)] if keys else chosen


def _value_stream(book: Annuities, curve: Curve, runner: Runner) -> tuple[Floats, Totals]:
    policies = kernel_policies(book)
    values = np.zeros(len(book))
    totals = Totals(np.zeros(MAX_YEARS), np.zeros(MAX_YEARS), np.zeros(MONTHS), np.zeros(1))
    for frequency in np.flatnonzero(np.bincount(book.frequency)).tolist():
        chosen = np.flatnonzero(book.frequency == frequency)
        table = book.mortality.fine_table(frequency, policies.row, policies.spouse_row)
        work = partial(_value_block, policies, chosen, table, curve, values)
        for block in runner.local.map("Valuing annuities", work, chosen.size, _BLOCK):
            totals = _add(totals, block)
    return values, totals


def _value_block(
    policies: Policies, chosen: Integers, table: FineTable, curve: Curve, values: Floats, start: int, stop: int
) -> Totals:
    order = by_schedule(policies, chosen[start:stop])
    return annuity_kernel.value_policies(policies, order, table, curve.segments, values)


def _add(first: Totals, second: Totals) -> Totals:
    return Totals(*(left + right for left, right in zip(first, second, strict=True)))
