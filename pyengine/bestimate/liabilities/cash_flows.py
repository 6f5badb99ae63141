"""Liabilities that another system has projected: their base cash flows, and those under each life shock."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from bestimate.arrays import Floats
from bestimate.books.book import LineOfBusiness
from bestimate.books.disclosure import Disclosure
from bestimate.books.fixed_flows import FixedFlowBook
from bestimate.books.flows import DiscountedFlows, still_to_come
from bestimate.books.one_year import FixedReceipts, OneYearModel
from bestimate.books.reinsurance import Treaty
from bestimate.books.stresses import (
    MARKET_STRESSES,
    Catastrophe,
    Disability,
    ExpenseRise,
    LapseRateChange,
    MassLapse,
    MassPaidUp,
    MortalityFall,
    MortalityRise,
    PolicyStress,
    Revision,
    Stress,
    UnknownStressError,
)
from bestimate.books.trace import Trace
from bestimate.books.values import NOTHING_AT_DEATH, BookValue, PolicyEffects, Profile, RunOff
from bestimate.curves.curve import Curve
from bestimate.economy.market import Market
from bestimate.economy.scenarios import Scenarios
from bestimate.limits import MAX_YEARS
from bestimate.simulation.blocks import Runner
from bestimate.simulation.simulated import Simulated

_NAMES = {
    MortalityRise: "mortality",
    MortalityFall: "longevity",
    Disability: "disability",
    ExpenseRise: "expense",
    Revision: "revision",
    MassLapse: "lapse_mass",
    Catastrophe: "catastrophe",
}
SHOCKS = (
    "mortality",
    "longevity",
    "disability",
    "expense",
    "revision",
    "lapse_up",
    "lapse_down",
    "lapse_mass",
    "catastrophe",
)
UNNAMED = "cash_flows"


class Flows(NamedTuple):
    times: Floats
    amounts: Floats

    def value(self, curve: Curve) -> float:
        return curve.present_value(self.times, self.amounts)


@dataclass(frozen=True, eq=False)
class CashFlowBook(FixedFlowBook):
    """A life shock hits or spares the whole book. Each flow has a value of its own, as a policy would."""

    times: Floats
    amounts: Floats
    label: str = UNNAMED
    line_of_business: LineOfBusiness = LineOfBusiness.OTHER_LIFE
    shocked: Mapping[str, Flows] = field(default_factory=dict)
    """All of its flows under each shock that was supplied."""
    catastrophe_deaths: float = 1.0
    """The rise in death rates under which the flows of the catastrophe were projected."""

    name = "cash_flows"

    @property
    def line(self) -> LineOfBusiness:  # type: ignore[override]
        return self.line_of_business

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
        """The catastrophe's extra deaths each cost their capital at risk, so its flows tell that."""
        strains = NOTHING_AT_DEATH
        if "catastrophe" in self.shocked:
            rise = self.shocked["catastrophe"].value(market.fixed_flow_curve) - flows.best_estimate
            strains = Simulated.of([rise / self.catastrophe_deaths])
        run_off = RunOff(other=still_to_come(flows.present_values))
        return Profile(run_off=run_off, death_strains=strains, statutory_reserve=flows.best_estimate)

    def disclosure(self, base: BookValue, market: Market, runner: Runner) -> Disclosure:
        """What is received counts as premiums, and all that is paid as benefits."""
        curve = self.curve_in(market)
        paid = replace(self, amounts=np.maximum(self.amounts, 0.0)).discounted(curve, runner)
        received = replace(self, amounts=np.maximum(-self.amounts, 0.0)).discounted(curve, runner)
        return Disclosure(
            benefits=paid.benefits,
            expenses=paid.expenses,
            premiums=received.benefits,
            value_of_expenses=0.0,
            value_of_premiums=received.best_estimate,
        )

    def ceded(self, treaty: Treaty) -> "CashFlowBook":
        share = float(treaty.shares[0])
        shocked = {name: Flows(times, share * amounts) for name, (times, amounts) in self.shocked.items()}
        return replace(self, amounts=share * self.amounts, shocked=shocked, treaties=())

    def over_one_year(self, base: BookValue, world: Scenarios) -> OneYearModel:
        assert base.flows is not None
        return FixedReceipts.at(self.times, -base.flows.by_policy)

    @property
    def warnings(self) -> tuple[str, ...]:
        place = UNNAMED if self.label == UNNAMED else f"{UNNAMED}, {self.label}"
        missing = [shock for shock in SHOCKS if shock not in self.shocked]
        warnings = []
        if not self.shocked:
            warnings.append(
                f"{place}: warning: these flows are fixed, so they bear no longevity, mortality, lapse or expense "
                f"shock. "
                "If they depend on lives, give their flows under each shock in the column stress, or enter their "
                "policies."
            )
        elif missing:
            warnings.append(
                f"{place}: warning: it has no flows under {', '.join(missing)}, so it bears no such charge. Give them; "
                "for a shock that does not touch it, one row with the word unchanged as its amount will do."
            )
        if self.line is not LineOfBusiness.OTHER_LIFE:
            warnings.append(
                f"{place}: warning: its line is {self.line.value}, yet its flows are the same on every market, so the "
                "market charges miss its bonuses, units and options. Enter its policies if they matter."
            )
        return tuple(warnings)

    def after(self, stress: Stress) -> "CashFlowBook":
        if isinstance(stress, (*MARKET_STRESSES, MassPaidUp)):
            return self
        if isinstance(stress, LapseRateChange):
            name = "lapse_up" if stress.factor > 1 else "lapse_down"
        elif (name := _NAMES.get(type(stress), "")) == "":
            raise UnknownStressError(self, stress)
        flows = self.shocked.get(name)
        return (
            self
            if flows is None or flows.amounts is self.amounts
            else replace(self, times=flows.times, amounts=flows.amounts)
        )

    def effects_by_policy(
        self, shocks: Mapping[str, PolicyStress], base: BookValue, market: Market, runner: Runner
    ) -> dict[str, PolicyEffects]:
        curve = market.fixed_flow_curve
        shocked = {name: self.after(shock) for name, shock in shocks.items()}
        return {
            name: PolicyEffects(Simulated.of([Flows(book.times, book.amounts).value(curve)]) - base.best_estimate)
            for name, book in shocked.items()
            if book is not self
        }

    def trace(self, policy: str, base: BookValue, market: Market, runner: Runner) -> Trace | None:
        if policy != self.label:
            return None
        trace = Trace(f"The cash flows {self.label}", base.best_estimate.value)
        table = trace.table("Flow by flow")
        for time, amount in sorted(zip(self.times.tolist(), self.amounts.tolist(), strict=True)):
            discount = table.put_discount(table.put("Time", time), float(market.fixed_flow_curve.discount(time)))
            table.put("Present value", table.put("Amount", amount) * discount)
        trace.add("Cash flows", table.total("Present value"))
        return trace
