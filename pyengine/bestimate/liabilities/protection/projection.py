"""The best estimate of protection policies, with their totals by month."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from bestimate.arrays import Floats
from bestimate.books.flows import DiscountedFlows
from bestimate.curves.curve import Curve
from bestimate.liabilities.protection import protection_kernel
from bestimate.liabilities.protection.protection_kernel import ITEMS, MONTHS, Basis, Item, Policies
from bestimate.limits import MAX_YEARS
from bestimate.mortality.lives import Lives, Mortality
from bestimate.simulation.blocks import ALL_CORES, Runner

ClaimTiming = Literal["month-end", "mid-month", "month-start", "year-end"]
PremiumTiming = Literal["month-start", "month-end"]

_BLOCK = 8192
_STARTS = np.arange(MONTHS) / 12
_ENDS = np.arange(1, MONTHS + 1) / 12
TIMES = {"month-start": _STARTS, "mid-month": _STARTS + 1 / 24, "month-end": _ENDS, "year-end": np.ceil(_ENDS - 1e-9)}
"""By month, when what arises in it is paid."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Protection:
    mortality: Mortality
    lives: Lives
    policies: Policies
    lapse_laws: Floats
    """By law, whole age and whole years of seniority."""
    largest_lapse_fall: float = 1.0
    expense_inflation: float = 0.0
    claim_timing: ClaimTiming = "month-end"
    premium_timing: PremiumTiming = "month-start"

    @property
    def price_levels(self) -> Floats:
        return (1 + self.expense_inflation) ** _STARTS

    def times_of(self, item: Item) -> Floats:
        timings = {
            Item.PREMIUMS: self.premium_timing,
            Item.COMMISSIONS: self.premium_timing,
            Item.EXPENSES: "month-start",
            Item.CLAIMS: self.claim_timing,
        }
        return TIMES[timings.get(item, "month-end")]


@dataclass(frozen=True, eq=False)
class ProtectionFlows(DiscountedFlows):
    """Its benefits are net of premiums."""

    by_month: Floats
    """A row for each `Item`. Expenses have their inflation here."""
    values_by_month: Floats
    """Their present values, for the items that are money."""


def premium_dates() -> Floats:
    """Row 0 is all ones, for what is paid every month in full."""
    periods = np.arange(1, 13)[:, None]
    due = (np.arange(MONTHS + 12) % periods == 0) * periods / 12
    return np.vstack([np.ones(MONTHS + 12), due])


def by_year(by_month: Floats) -> Floats:
    yearly: Floats = by_month.reshape(MAX_YEARS, 12).sum(axis=1)
    return yearly


def value_protection(book: Protection, curve: Curve, runner: Runner = ALL_CORES) -> ProtectionFlows:
    discounts = {item: curve.discount(book.times_of(item)) for item in Item if item >= Item.PREMIUMS}
    basis = Basis(
        lapse_laws=book.lapse_laws,
        largest_lapse_fall=book.largest_lapse_fall,
        premium_dates=premium_dates(),
        premium_values=discounts[Item.PREMIUMS],
        expense_values=discounts[Item.EXPENSES] * book.price_levels,
        claim_values=discounts[Item.CLAIMS],
        end_values=discounts[Item.MATURITIES],
    )
    rows = book.mortality.rows(book.lives)
    table = book.mortality.fine_table(12, rows)
    values = np.zeros(rows.size)

    def value_block(start: int, stop: int) -> Floats:
        return protection_kernel.value_policies(book.policies, rows, start, stop, table, basis, values)

    totals = sum(runner.local.map("Valuing protection", value_block, rows.size, _BLOCK), np.zeros((ITEMS, MONTHS)))
    totals[Item.EXPENSES] *= book.price_levels
    present_values = np.zeros_like(totals)
    at_dates = np.zeros(MONTHS + 1)
    time_weighted = 0.0
    for item, discount in discounts.items():
        present_values[item] = totals[item] * discount
        owed = -present_values[item] if item is Item.PREMIUMS else present_values[item]
        at_dates += np.bincount(np.floor(12 * book.times_of(item) + 0.5).astype(int), owed, MONTHS + 1)
        time_weighted += float(book.times_of(item) @ owed)
    benefits = totals[[Item.CLAIMS, Item.SURRENDERS, Item.MATURITIES]].sum(axis=0) - totals[Item.PREMIUMS]
    return ProtectionFlows(
        by_policy=values,
        benefits=by_year(benefits),
        expenses=by_year(totals[Item.EXPENSES] + totals[Item.COMMISSIONS]),
        present_values=by_year(present_values.sum(axis=0) - 2 * present_values[Item.PREMIUMS]),
        present_values_by_month=at_dates,
        duration=time_weighted / values.sum() if values.sum() else 0.0,
        by_month=totals,
        values_by_month=present_values,
    )
