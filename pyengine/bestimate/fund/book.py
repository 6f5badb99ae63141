"""A euro fund as a book: it holds its assets and its liabilities together."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from bestimate.arrays import Floats
from bestimate.assets.holdings import NO_HOLDINGS, Holdings
from bestimate.assets.labels import Labels
from bestimate.assets.mixes import indices_of
from bestimate.books.book import Book, LineOfBusiness
from bestimate.books.disclosure import Disclosure, undiscounted
from bestimate.books.flows import over_all_years, still_to_come
from bestimate.books.one_year import OneYearModel
from bestimate.books.period import Period
from bestimate.books.portfolio import Portfolio
from bestimate.books.stresses import (
    AssetFall,
    DeathRateChange,
    Disability,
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
from bestimate.errors import InputError
from bestimate.fund import ageing, policy_trace
from bestimate.fund.asset_warnings import warnings_on_projection
from bestimate.fund.assets import classes_of
from bestimate.fund.by_policy import Attribution
from bestimate.fund.exposure import Trials, has_many_points, one_at_a_time, with_effects_on_annuities
from bestimate.fund.exposure_estimate import estimated_effects
from bestimate.fund.life_shocks import with_higher_expenses, with_policies_shocked
from bestimate.fund.model import Fund
from bestimate.fund.one_year import FundOverOneYear
from bestimate.fund.projection import set_up, with_opening_mix
from bestimate.fund.sampling import sizes
from bestimate.fund.surplus_funds import surplus_funds
from bestimate.fund.valuation import FundValues, value_fund
from bestimate.simulation.blocks import Runner
from bestimate.simulation.control import controlled
from bestimate.simulation.sampling import Sampling
from bestimate.simulation.simulated import Simulated

_FAR_ABOVE_RESERVES = 1.5
_MATERIAL_SHARE_OF_RESERVES = 0.005
_MOST_OF_THE_FUND = 0.5
_NO_ASSETS = Portfolio(NO_HOLDINGS)


@dataclass(frozen=True, eq=False, kw_only=True)
class ValuedFund(BookValue):
    projected: FundValues


@dataclass(frozen=True, eq=False, kw_only=True)
class FundBook(Book):
    """For the life shocks, its annuities are one more policy after its model points."""

    fund: Fund
    ids: Labels = field(default_factory=lambda: np.zeros(0, dtype=object))
    """Of its model points."""
    contracts: Labels | None = None
    """By model point, the contract that it shares with units, or nothing."""
    assets: Portfolio = _NO_ASSETS
    inflation: float = 0.0
    control_variate: bool = True
    shock_each_point: bool = False

    name = "savings"
    line = LineOfBusiness.WITH_PROFITS
    invests_in_lines = True

    @property
    def holdings(self) -> Holdings:
        return self.assets.lines

    @property
    def indices(self) -> frozenset[str]:
        targets = {"equity": self.fund.rules.equity_share, "property": self.fund.rules.property_share}
        return frozenset(kind for kind, target in targets.items() if target > 0) | indices_of(self.holdings)

    @property
    def contract_ids(self) -> Labels | None:
        return np.append(self.contracts, "") if self.contracts is not None and self.fund.annuities else self.contracts

    def narrowed(self, sample: Floats, projected: FundValues, sampling: Sampling) -> Floats:
        """A present value by scenario, with the leak as its control variate if that is wanted."""
        return controlled(sample, projected.leak, sampling) if self.control_variate else sample

    def value(self, market: Market, runner: Runner, *, in_full: bool = False) -> ValuedFund:
        fund = self.fund
        sampling = market.sampling
        projected = value_fund(fund, self.holdings, market.scenarios, market.scenario_count, runner, yearly=in_full)
        best_estimate = Simulated.mean(self.narrowed(projected.liabilities, projected, sampling), sampling)
        return ValuedFund(
            assets=projected.assets,
            best_estimate=best_estimate,
            discretionary=Simulated.mean(self.narrowed(projected.discretionary, projected, sampling), sampling),
            leak=Leak(f"fund_{fund.name}", f"the fund {fund.name}", projected.leak, projected.assets),
            profile=self._profile(projected, best_estimate, market.curves.with_va) if in_full else None,
            projected=projected,
        )

    def _of_savings(self, projected: FundValues, best_estimate: Simulated) -> Simulated:
        """The best estimate without the annuities."""
        if not self.fund.annuities:
            return best_estimate
        by_policy = Attribution.of(self.fund, projected, best_estimate.value).best_estimates
        return best_estimate - float(by_policy[self.fund.points.reserve.size :].sum())

    def _profile(self, projected: FundValues, best_estimate: Simulated, curve: Curve) -> Profile:
        points = self.fund.points
        provisions = self.fund.provisions
        reserve = float(points.reserve.sum())
        deflated = projected.deflated_accounts
        of_annuities = deflated["annuity_reserve"]

        def at_start_of_years(today: float, at_end: Simulated) -> Simulated:
            return at_end.mapped(lambda amounts: over_all_years(np.insert(amounts[:-1], 0, today, axis=0)))

        # A young policy's risk lies in its premiums to come, and not in its small reserve.
        run_off = RunOff(
            annuities=at_start_of_years(self.fund.reserve - reserve, of_annuities),
            in_force=at_start_of_years(reserve, deflated["reserve"] - of_annuities)
            + deflated["premiums"].mapped(still_to_come),
            expenses=(deflated["expenses"] + deflated["investment_costs"]).mapped(still_to_come),
        )
        return Profile(
            run_off=run_off,
            book_assets=float(self.holdings.book_value.sum()),
            statutory_reserve=self.fund.reserve,
            other_provisions=provisions.total - provisions.capitalisation,
            surplus_funds=surplus_funds(provisions.ppe, projected.mean_accounts["benefits"], curve),
            # An annuitant's death pays nothing, so only the savings have capital at risk.
            death_strains=np.array([reserve]) - self._of_savings(projected, best_estimate),
            premiums=float(points.premium @ points.count),
            has_costs_per_policy=bool(points.expense.any()),
        )

    def disclosure(self, base: BookValue, market: Market, runner: Runner) -> Disclosure:
        assert isinstance(base, ValuedFund)
        curve = market.curves.with_va
        deflated = {name: account.values for name, account in base.projected.deflated_accounts.items()}
        expenses = deflated["expenses"] + deflated["investment_costs"]
        benefits = undiscounted(deflated["benefits"], curve)
        benefits[0] += self.fund.paid_today
        return Disclosure(
            benefits=benefits,
            expenses=undiscounted(expenses, curve),
            premiums=undiscounted(deflated["premiums"], curve),
            value_of_expenses=float(expenses.sum()),
            value_of_premiums=float(deflated["premiums"].sum()),
            has_options=True,
            value_with_surrender=self._of_savings(base.projected, base.best_estimate).value,
            surrender_value=float(self.fund.points.reserve.sum()),
        )

    def after(self, stress: Stress) -> "FundBook":
        annuities = self.fund.annuities
        if not annuities:
            return self._savings_after(stress)
        if not isinstance(stress, PolicyStress) or stress.policies is None:
            shocked = annuities.after(stress)
        else:
            shocked = annuities.after(replace(stress, policies=None)) if stress.policies[-1] else annuities
            stress = stress.confined_to(stress.policies[:-1])
        book = self._savings_after(stress)
        return book if shocked is annuities else replace(book, fund=replace(book.fund, annuities=shocked))

    def _savings_after(self, stress: Stress) -> "FundBook":
        match stress:
            case Repricing():
                return self._opened(self.assets.after(stress))
            case RateMove() | SpreadWidening() | AssetFall():
                assets = self.assets.after(stress)
                return self if assets is self.assets else replace(self, assets=assets)
            case MassPaidUp() if not self.fund.points.premium.any():
                return self
            case DeathRateChange() | LapseRateChange() | MassLapse() | MassPaidUp():
                return replace(self, fund=with_policies_shocked(self.fund, stress))
            case ExpenseRise():
                return replace(self, fund=with_higher_expenses(self.fund, stress, self.inflation))
            case Revision() | Disability():
                return self
        raise UnknownStressError(self, stress)

    def require_cover(self, priced: Portfolio, least_share: float = 1 - 1e-9) -> None:
        fund = self.fund
        book_value = priced.lines.book_value.sum()
        owed = fund.reserve + fund.provisions.total
        if book_value < owed * least_share:
            raise InputError(
                f'assets: those of the fund "{fund.name}" have a book value of {book_value:,.2f}, which does not cover '
                f"its reserves and provisions of {owed:,.2f}; check the fund and book_value columns"
            )

    def _opened(self, priced: Portfolio) -> "FundBook":
        fund = self.fund
        self.require_cover(priced)
        if fund.rules.investment_fund_share > 0 and not classes_of(priced.lines).members["investment_funds"].any():
            raise InputError(
                f'settings, investment_fund_share: the fund "{fund.name}" holds no investment fund to buy more of'
            )
        return self.holding(priced)

    def holding(self, priced: Portfolio) -> "FundBook":
        """A target mix that is today's is fixed here, so that it does not follow the shocks."""
        rules = with_opening_mix(self.fund.rules, priced.lines)
        return replace(self, fund=replace(self.fund, rules=rules), assets=priced)

    def aged(self, period: Period) -> "FundBook":
        return replace(self, fund=ageing.aged(self.fund, period))

    def paid_over(self, period: Period, runner: Runner) -> float:
        return ageing.paid_over(self.fund, period)

    def effects_by_policy(
        self, shocks: Mapping[str, PolicyStress], base: BookValue, market: Market, runner: Runner
    ) -> dict[str, PolicyEffects]:
        assert isinstance(base, ValuedFund)
        trials = Trials(
            holdings=self.holdings,
            scenarios=TrialScenarios.of(market),
            control_variate=self.control_variate,
            runner=runner,
        )
        touching = {name: shock for name, shock in shocks.items() if self.after(shock) is not self}
        if self.estimates_exposure:
            effects = estimated_effects(self.fund, touching, base.projected, trials)
        else:
            effects = one_at_a_time(self.fund, touching, trials)
        return with_effects_on_annuities(self.fund, touching, effects, trials) if self.fund.annuities else effects

    def trace(self, policy: str, base: BookValue, market: Market, runner: Runner) -> Trace | None:
        assert isinstance(base, ValuedFund)
        fund = self.fund
        ids = np.concatenate([self.ids, fund.annuities.ids]) if fund.annuities else self.ids
        if policy not in ids:
            return None
        at = int(np.flatnonzero(ids == policy)[0])
        attribution = Attribution.of(fund, base.projected, base.best_estimate.value)
        title = f"{'The model point' if at < self.ids.size else 'The annuity'} {policy} of the fund {fund.name}"
        trace = Trace(title, float(attribution.best_estimates[at]), policy_trace.NOTE)
        if fund.annuities and at >= self.ids.size:
            policy_trace.trace_annuity(trace, fund.annuities, at - self.ids.size, base.projected)
        else:
            alone = value_fund(fund, self.holdings, market.scenarios, market.scenario_count, runner, True, point=at)
            policy_trace.trace_point(trace, fund.points, at, alone.by_point[:, 0], alone.discounts)
        policy_trace.add_share_of_fund(trace, attribution, at)
        return trace

    @property
    def estimates_exposure(self) -> bool:
        return not self.shock_each_point and has_many_points(self.fund)

    @property
    def warnings(self) -> tuple[str, ...]:
        on_assets = warnings_on_projection(self.fund, self.holdings)
        on_annuities = self.fund.annuities.warnings if self.fund.annuities else ()
        on_policies = (*self._warnings_on_grouping(), *self._warnings_on_terms())
        named = (f"Fund {self.fund.name}: warning: {text}" for text in on_annuities)
        return (*self._warnings_on_surplus(), *on_policies, *named, *on_assets)

    def _warnings_on_surplus(self) -> Iterator[str]:
        fund = self.fund
        assets = self.holdings.market_value.sum()
        owed = fund.reserve + fund.provisions.ppe.sum()
        surplus = self.holdings.book_value.sum() - fund.reserve - fund.provisions.total
        horizon = fund.points.deaths.shape[1]
        costs_on_surplus = fund.rules.investment_cost * surplus * horizon
        is_material = costs_on_surplus > _MATERIAL_SHARE_OF_RESERVES * owed or assets > _FAR_ABOVE_RESERVES * owed
        if fund.rules.investment_cost and is_material:
            yield (
                f"Fund {fund.name}: warning: its assets of {assets:,.0f} are well above its reserves and PPE of "
                f"{owed:,.0f}, and the best estimate bears investment costs on all of them until the horizon. Clear "
                "the fund column of the lines that are the shareholder's."
            )

    def _warnings_on_grouping(self) -> Iterator[str]:
        fund = self.fund
        if fund.ungrouped and fund.points.reserve.size < fund.ungrouped.reserve.size:
            yield (
                f"Fund {fund.name}: warning: group_savings turns its {fund.ungrouped.reserve.size:,} rows into "
                f"{fund.points.reserve.size:,}, and each life shock hits or spares a group whole. If rows offset "
                "within one, the life charges are too low. To check, run once with group_savings FALSE."
            )

    def _warnings_on_terms(self) -> Iterator[str]:
        points = self.fund.points
        has_a_term = points.matures.any(axis=1)
        if np.average(has_a_term, weights=sizes(points)) > _MOST_OF_THE_FUND:
            yield (
                f"Fund {self.fund.name}: warning: most of its policies have a term. Their life risk fades as it nears, "
                "but runs off with their reserves, so their risk margin may be up to twice too high. For a closer "
                "figure, value the SCR at later dates and give those to S2_RISK_MARGIN."
            )

    def over_one_year(self, base: BookValue, world: Scenarios) -> OneYearModel:
        return FundOverOneYear(
            self.fund, self.holdings, set_up(self.fund, self.holdings, world), self.assets.notes_on_one_year
        )
