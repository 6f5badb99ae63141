"""Liabilities that are given as fixed cash flows."""

from dataclasses import dataclass

import numpy as np

from bestimate.arrays import Floats
from bestimate.books.fixed_flows import FixedFlowBook
from bestimate.books.flows import DiscountedFlows, still_to_come
from bestimate.books.one_year import FixedReceipts, OneYearModel
from bestimate.books.stresses import LIFE_STRESSES, MARKET_STRESSES, Stress, UnknownStressError
from bestimate.books.values import NOTHING_AT_DEATH, BookValue, Profile, RunOff
from bestimate.curves.curve import Curve
from bestimate.economy.market import Market
from bestimate.economy.scenarios import Scenarios
from bestimate.limits import MAX_YEARS
from bestimate.simulation.blocks import Runner


@dataclass(frozen=True, eq=False)
class CashFlowBook(FixedFlowBook):
    """Only the curve moves its value. Each flow stands for a policy."""

    times: Floats
    amounts: Floats

    name = "cash_flows"

    def discounted(self, curve: Curve, runner: Runner) -> DiscountedFlows:
        values = self.amounts * curve.discount(self.times)
        years = np.maximum(np.ceil(self.times - 1e-9), 1).astype(int) - 1
        months = np.rint(12 * self.times).astype(int)
        return DiscountedFlows(
            by_policy=values,
            benefits=np.bincount(years, self.amounts, MAX_YEARS).astype(float),
            expenses=np.zeros(MAX_YEARS),
            present_values=np.bincount(years, values, MAX_YEARS).astype(float),
            present_values_by_month=np.bincount(months, values).astype(float),
            duration=float(self.times @ values / values.sum()) if values.sum() else 0.0,
        )

    def profile(self, flows: DiscountedFlows, market: Market, runner: Runner) -> Profile:
        run_off = RunOff(other=still_to_come(flows.present_values))
        return Profile(run_off=run_off, death_strains=NOTHING_AT_DEATH, statutory_reserve=flows.best_estimate)

    def over_one_year(self, base: BookValue, world: Scenarios) -> OneYearModel:
        assert base.flows is not None
        return FixedReceipts.at(self.times, -base.flows.by_policy)

    @property
    def warnings(self) -> tuple[str, ...]:
        return (
            "cash_flows: warning: these flows are fixed, so they bear no longevity, mortality, lapse or expense shock. "
            "If they depend on lives, enter their policies in the table of their line of business.",
        )

    def after(self, stress: Stress) -> "CashFlowBook":
        if isinstance(stress, (*MARKET_STRESSES, *LIFE_STRESSES)):
            return self
        raise UnknownStressError(self, stress)
