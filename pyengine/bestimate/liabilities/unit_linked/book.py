"""Unit-linked contracts and their units, as a book."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from bestimate.arrays import Flags, Floats
from bestimate.assets.holdings import NO_HOLDINGS, Holdings
from bestimate.assets.labels import Labels, coded
from bestimate.assets.mixes import Mixes, indices_of, mixes_of
from bestimate.books.book import Book, LineOfBusiness
from bestimate.books.disclosure import Disclosure, undiscounted
from bestimate.books.flows import over_all_years, still_to_come
from bestimate.books.one_year import FixedReceipts, OneYearModel
from bestimate.books.period import Period
from bestimate.books.portfolio import Portfolio
from bestimate.books.stresses import (
    AssetFall,
    ConcentrationFall,
    DeathRateChange,
    DefaultLoss,
    Disability,
    EquityFall,
    ExpenseRise,
    LapseRateChange,
    MassLapse,
    MassPaidUp,
    PolicyStress,
    RateMove,
    Repricing,
    Revision,
    SpreadWidening,
    Stress,
    UnknownStressError,
)
from bestimate.books.trace import Trace
from bestimate.books.values import BookValue, Leak, PolicyEffects, Profile, RunOff
from bestimate.curves.curve import Curve
from bestimate.economy.market import Market
from bestimate.economy.scenarios import Scenarios
from bestimate.economy.trials import TrialScenarios
from bestimate.liabilities.unit_linked import ageing
from bestimate.liabilities.unit_linked.trace import trace_contract
from bestimate.liabilities.unit_linked.unit_linked_kernel import PLAIN, TRACED, Contracts
from bestimate.liabilities.unit_linked.values import UnitLinkedValues, value_unit_linked, yearly_values
from bestimate.simulation.blocks import Runner
from bestimate.simulation.simulated import Simulated

_NO_FUNDS = Portfolio(NO_HOLDINGS)
_HELD_CONSTANT = (
    "unit_linked: warning: these contracts keep today's value, with interest, so the nested SCR leaves out the market "
    "risk of their fees and floors. The standard formula beside it includes that risk."
)


@dataclass(frozen=True, eq=False)
class UnitLinkedBook(Book):
    """A contract's units are an investment fund, or plain: listed equity and a riskless zero-coupon to its term."""

    contracts: Contracts
    inflation: float
    has_unknown_units: bool = True
    """Some contract names no investment fund, and the user has not said that its units are plain."""
    funds: Portfolio = _NO_FUNDS
    """What the investment funds hold for all the contracts, one fund after another in the order of their numbers."""
    ids: Labels = field(default_factory=lambda: np.zeros(0, dtype=object))
    shared_contracts: Labels | None = None
    """By row, the contract that it shares with a euro part, or nothing."""

    name = "unit_linked"
    line = LineOfBusiness.UNIT_LINKED

    @property
    def units(self) -> Holdings:
        return self.funds.lines

    @property
    def invests_in_lines(self) -> bool:  # type: ignore[override]
        return bool(len(self.units))

    @property
    def _is_plain(self) -> Flags:
        is_plain: Flags = self.contracts.content == PLAIN
        return is_plain

    @property
    def indices(self) -> frozenset[str]:
        plain = {"equity"} if self.contracts.equity_share[self._is_plain].any() else set()
        return indices_of(self.units) | plain

    @property
    def contract_ids(self) -> Labels | None:
        return self.shared_contracts

    @property
    def _mixes(self) -> Mixes | None:
        return mixes_of(self.units) if len(self.units) else None

    def _projected(self, scenarios: Scenarios, count: int, runner: Runner) -> UnitLinkedValues:
        return value_unit_linked(self.contracts, scenarios, count, runner, self._mixes)

    def trace(self, policy: str, base: BookValue, market: Market, runner: Runner) -> Trace | None:
        rows = np.flatnonzero(self.ids == policy)
        if not rows.size or base.by_policy is None:
            return None
        trace = Trace(f"The unit-linked model point {policy}", float(base.by_policy.values[rows[0]]))
        return trace_contract(trace, Contracts._make(column[rows] for column in self.contracts), self._mixes, market)

    def value(self, market: Market, runner: Runner, *, in_full: bool = False) -> BookValue:
        projected = self._projected(market.scenarios, market.scenario_count, runner)
        value = BookValue(
            assets=projected.assets,
            best_estimate=Simulated.mean(projected.best_estimate, market.sampling),
            by_policy=projected.strains + self.contracts.value * self.contracts.policies,
        )
        if not in_full:
            return value
        leak = Leak("units", "the units", projected.leak, projected.assets)
        return replace(value, leak=leak, profile=self._profile(value, market.curves.with_va))

    def _profile(self, value: BookValue, curve: Curve) -> Profile:
        contracts = self.contracts
        assert value.by_policy is not None
        paid_at_death = np.maximum(contracts.death_floor, contracts.value) * contracts.policies
        return Profile(
            run_off=self._run_off(curve),
            book_assets=value.assets,
            statutory_reserve=value.assets,
            death_strains=Simulated.of(paid_at_death) - value.by_policy,
            has_costs_per_policy=bool(contracts.expenses.any()),
            expenses=float((contracts.expenses[:, 0] + contracts.commission * contracts.value) @ contracts.policies),
        )

    def disclosure(self, base: BookValue, market: Market, runner: Runner) -> Disclosure:
        contracts = self.contracts
        curve = market.curves.with_va
        by_year, _ = yearly_values(contracts, self._mixes, market.scenarios, market.scenario_count)
        deflated = dict(zip(TRACED, by_year.T, strict=True))
        return Disclosure(
            benefits=undiscounted(deflated["units"] + deflated["premiums"] + deflated["floors"], curve),
            expenses=undiscounted(deflated["expenses"], curve),
            premiums=undiscounted(deflated["premiums"], curve),
            value_of_expenses=float(deflated["expenses"].sum()),
            value_of_premiums=float(deflated["premiums"].sum()),
            has_options=(contracts.death_floor > 0) | (contracts.term_floor > 0),
            value_with_surrender=base.best_estimate.value,
            surrender_value=base.assets,
        )

    def _run_off(self, curve: Curve) -> RunOff:
        """At the usual lapse rates."""
        contracts = self.contracts
        years = np.arange(contracts.deaths.shape[1])
        staying = ((1 - contracts.deaths) * (1 - contracts.lapses)).cumprod(axis=1)
        at_start_of_year = np.insert(staying[:, :-1], 0, 1.0, axis=1)
        in_force = contracts.policies[:, None] * at_start_of_year * (years < contracts.term[:, None])
        kept = (1 - contracts.fee[:, None]) ** years
        premiums = contracts.premium[:, None] * (years > 0) * curve.discount(years)
        units = (
            (contracts.value[:, None] + (premiums * (1 - contracts.loading[:, None]) / kept).cumsum(axis=1))
            * in_force
            * kept
        )
        later_premiums = still_to_come((in_force * premiums).sum(axis=0)[1:])
        costs = (in_force * contracts.expenses).sum(axis=0) * (1 + self.inflation) ** (years + 1)
        expenses = costs * curve.discount(years + 1) + contracts.commission @ units
        return RunOff(in_force=over_all_years(units.sum(axis=0)) + later_premiums, expenses=still_to_come(expenses))

    def after(self, stress: Stress) -> "UnitLinkedBook":
        contracts = self.contracts
        match stress:
            case ConcentrationFall() | DefaultLoss():
                return self
            case Repricing() if not len(self.units):
                return self
            case RateMove() if stress.moves_home:
                terms = contracts.term.astype(float)
                bonds = stress.after.discount(terms) / stress.before.discount(terms)
                return self._with_prices(bonds=bonds)._with_funds_after(stress)
            case EquityFall() if stress.of_index:
                return self._with_prices(equity=1 - stress.of_index)._with_funds_after(stress)
            case Repricing() | RateMove() | SpreadWidening() | AssetFall():
                return self._with_funds_after(stress)
            case DeathRateChange():
                return self._with(deaths=stress.applied_to(contracts.deaths))
            case LapseRateChange():
                return self._with(
                    lapses=stress.applied_to(contracts.lapses),
                    stressed_lapses=stress.applied_to(contracts.stressed_lapses),
                )
            case MassLapse():
                leaving = stress.leaving(contracts.policies.size)
                expenses = contracts.expenses * stress.expense_factors(leaving)[:, None]
                return self._with(policies=contracts.policies * (1 - leaving), expenses=expenses)
            case ExpenseRise():
                years = np.arange(1, contracts.expenses.shape[1] + 1)
                faster = (1 + stress.extra_inflation / (1 + self.inflation)) ** years
                return self._with(
                    expenses=stress.factor * contracts.expenses * faster,
                    commission=stress.factor * contracts.commission,
                )
            case MassPaidUp() if contracts.premium.any():
                return self._with(premium=contracts.premium * (1 - stress.leaving(contracts.policies.size)))
            case Revision() | MassPaidUp() | Disability():
                return self
        raise UnknownStressError(self, stress)

    def _with(self, **changes: Any) -> "UnitLinkedBook":
        return replace(self, contracts=self.contracts._replace(**changes))

    def _with_prices(self, equity: float = 1.0, bonds: Floats | float = 1.0) -> "UnitLinkedBook":
        """Each part of the plain units is multiplied by its factor."""
        in_equity = self.contracts.equity_share * equity
        in_all = in_equity + (1 - self.contracts.equity_share) * bonds
        value = self.contracts.value * np.where(self._is_plain, in_all, 1.0)
        return self._with(value=value, equity_share=in_equity / in_all)

    def _with_funds_after(self, stress: Stress) -> "UnitLinkedBook":
        """A contract's units move as their investment fund does. No fund is worth less than nothing."""
        funds = self.funds.after(stress) if len(self.units) else self.funds
        if funds is self.funds:
            return self
        numbers = coded(self.units.held_through).codes
        before, after = (np.bincount(numbers, lines.market_value) for lines in (self.units, funds.lines))
        factors = np.append(np.maximum(after / np.where(before > 0, before, np.inf), 0.0), 1.0)
        return replace(self._with(value=self.contracts.value * factors[self.contracts.content]), funds=funds)

    def aged(self, period: Period) -> "UnitLinkedBook":
        """The investment funds keep their mix and their terms."""
        contracts = ageing.aged(self.contracts, period)
        if not len(self.units):
            return replace(self, contracts=contracts)
        numbers = coded(self.units.held_through).codes
        in_funds = ~self._is_plain
        before, after = (
            np.bincount(each.content[in_funds], (each.value * each.policies)[in_funds])
            for each in (self.contracts, contracts)
        )
        # A fund that everyone has left keeps a trace, so that it still has a mix.
        factors = np.maximum(after / np.where(before > 0, before, np.inf), 1e-12)
        return replace(self, contracts=contracts, funds=Portfolio(self.units.times(factors[numbers])))

    def paid_over(self, period: Period, runner: Runner) -> float:
        return ageing.paid_over(self.contracts, period)

    def effects_by_policy(
        self, shocks: Mapping[str, PolicyStress], base: BookValue, market: Market, runner: Runner
    ) -> dict[str, PolicyEffects]:
        """Leavers are paid their units, so only the strain on top of the units counts."""
        scenarios = TrialScenarios.of(market)

        def strains(book: "UnitLinkedBook") -> Simulated:
            return book._projected(scenarios, scenarios.count, runner.local).strains

        before = strains(self)
        shocked = {name: self.after(shock) for name, shock in shocks.items()}
        return {name: PolicyEffects(strains(book) - before) for name, book in shocked.items() if book is not self}

    @property
    def warnings(self) -> tuple[str, ...]:
        if not self.has_unknown_units:
            return ()
        return (
            "unit_linked: warning: the units are taken as type 1 equity and a riskless bond to the contract's term, so "
            "they bear no spread, property or currency charge. If they hold such assets, name them in look_through; "
            "if not, say so in the column plain_units.",
        )

    def over_one_year(self, base: BookValue, world: Scenarios) -> OneYearModel:
        net_value = base.assets - base.best_estimate.value
        return FixedReceipts.cash(net_value, _HELD_CONSTANT)
