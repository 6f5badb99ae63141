"""Sets a fund up for the kernel, and runs it on a block of scenarios."""

from dataclasses import dataclass, replace

import numpy as np

from bestimate.arrays import Floats
from bestimate.assets.holdings import Holdings
from bestimate.assets.schedules import IndexedPool, book_runoff, fixed_schedules, whole_terms
from bestimate.economy.scenarios import Block, Scenarios
from bestimate.errors import InputError
from bestimate.fund import projection_kernel
from bestimate.fund.assets_kernel import TEN_YEARS
from bestimate.fund.model import Fund, ModelPoints
from bestimate.fund.projection_kernel import Outputs, Plan
from bestimate.fund.state_kernel import ACCOUNTS, FLOWS, FUND, Market, Policies, Rules, State, new_state

_DUST = 1e-9


@dataclass(frozen=True, eq=False)
class Projection:
    """A fund at some year end, ready to go on. `opening` is one column of the kernel's state."""

    policies: Policies
    rules: Rules
    plan: Plan
    opening: Floats
    indexed: IndexedPool | None
    inflation_volatility: float

    @property
    def _longest_term(self) -> int:
        return max(TEN_YEARS, self.rules.new_bond_term, self.rules.expected_rate_term, self.plan.last_bond_year)

    def _new_state(self) -> State:
        return new_state(self.policies.guarantee.size, self.policies.premium.size, self.plan.linked_runoff.size)

    def market(self, block: Block) -> Market:
        linked = (np.zeros_like(block.deflator),) * 2
        if self.indexed:
            level = self.opening[FUND.names.index("price_level")] if self.plan.years_done else 1.0
            linked = self.indexed.along(block, self.plan.years_done, level, self.inflation_volatility)
        terms = np.arange(self._longest_term + 1.0)
        if affine := block.affine_bonds(terms):
            prices = (np.zeros((0, 0, 0)), *affine)
        else:
            prices = (block.zero_coupons(terms), block.deflator, block.deflator, terms)
        return Market(block.deflator, block.equity, block.real_estate, block.price_index, linked[0], linked[1], *prices)

    def run(self, market: Market, accounts: bool = False, closing: bool = False) -> Outputs:
        """With `closing`, the fund is not wound up, and its last state is returned."""
        dates, width = market.deflator.shape
        if self.plan.years_done + dates - 1 > len(self.policies.lapses) or (
            market.prices.size and market.prices.shape[1] <= self._longest_term
        ):
            raise ValueError("the scenarios do not fit the fund's tables")
        out = Outputs(
            np.zeros((len(FLOWS), width)),
            np.empty((dates - 1, len(ACCOUNTS) * accounts, width)),
            np.empty((self.opening.size * closing, width)),
        )
        plan = self.plan._replace(winds_up=not closing)
        projection_kernel.project(self._new_state(), self.opening, self.policies, self.rules, plan, market, out)
        if not np.isfinite(out.present_values).all():
            raise InputError(
                "the fund's projection overflows in some scenario; check the volatilities and the mean reversion"
            )
        return out

    def resumed(self, closing: Floats, years: int) -> "Projection":
        return replace(
            self,
            opening=np.ascontiguousarray(closing),
            plan=self.plan._replace(years_done=self.plan.years_done + years),
        )


def _by_group(points: ModelPoints) -> tuple[Policies, Floats, Floats]:
    terms, groups = np.unique(
        np.column_stack([points.guarantee, points.fee, points.share]), axis=0, return_inverse=True
    )
    order, bounds = np.argsort(groups.ravel(), kind="stable"), np.append(0, np.bincount(groups.ravel()).cumsum())
    unit = (
        own[order] for own in (points.premium, points.loading, points.commission, points.expense, points.lapse_factor)
    )
    yearly = (
        np.ascontiguousarray(own[order].T)
        for own in ((1 - points.deaths) * (1 - points.matures), points.lapses, points.partial_lapses)
    )
    return (
        Policies(bounds, *map(np.ascontiguousarray, terms.T), *unit, *yearly),
        points.reserve[order],
        points.count[order],
    )


def with_opening_mix(rules: Rules, assets: Holdings) -> Rules:
    values = assets.book_value if rules.at_book_value else assets.market_value
    classes = {
        "bond_share": assets.is_bond,
        "equity_share": assets.kind == "equity",
        "property_share": assets.kind == "property",
    }
    opening = {name: float(values[held].sum() / max(values.sum(), 1e-300)) for name, held in classes.items()}
    return rules._replace(**{name: share for name, share in opening.items() if np.isnan(getattr(rules, name))})  # type: ignore[arg-type]


def set_up(fund: Fund, holdings: Holdings, scenarios: Scenarios) -> Projection:
    """The fund today, with its bonds scaled to their market values on the scenarios' curve."""
    assets, (policies, reserves, counts) = holdings.take(holdings.fund == fund.name), _by_group(fund.points)
    fixed, indexed = assets.take(assets.kind == "bond"), assets.take(assets.kind == "indexed_bond")
    rules = with_opening_mix(fund.rules, assets)._replace(dust=_DUST * max(float(reserves.sum()), 1e-100))
    last_year = int(whole_terms(assets.take(assets.is_bond)).max(initial=0))
    years = max(last_year, len(policies.lapses) + rules.new_bond_term) + 1
    pool = IndexedPool.of(indexed, scenarios.block(0), scenarios.inflation_volatility) if indexed.ids.size else None

    state = new_state(policies.guarantee.size, reserves.size, years)
    flows, runoff = fixed_schedules(fixed, scenarios.curve.discount(np.arange(last_year + 1.0)), years)
    state.bond_flows[:, 0], state.bond_runoff[:, 0], state.vintages[:, 0] = flows, runoff, fund.provisions.ppe
    for records, own in ((state.points, reserves), (state.groups, np.add.reduceat(reserves, policies.bounds[:-1]))):
        records["reserve"][:, 0] = records["guaranteed"][:, 0] = own
    state.points["policies"][:, 0] = counts
    opening = {
        "reserve": reserves.sum(),
        "ppe": fund.provisions.ppe.sum(),
        **{name: getattr(fund.provisions, name) for name in ("capitalisation", "pdd", "pre", "paf")},
        "cash": assets.total("cash") - fund.paid_at_once,
        "equity": assets.total("equity"),
        "equity_book": assets.total("equity", book=True),
        "real_estate": assets.total("property"),
        "real_estate_book": assets.total("property", book=True),
        "bonds_book": assets.book_value[assets.is_bond].sum(),
        "book_assets": assets.book_value[assets.kind != "cash"].sum() + assets.total("cash") - fund.paid_at_once,
        "linked_share": 1.0,
        "price_level": 1.0,
    }
    for name, value in opening.items():
        state.fund[name][0, 0] = value
    plan = Plan(0, last_year, True, book_runoff(indexed, pool.faces, years) if pool else np.zeros(years))
    return Projection(policies, rules, plan, state.rows[:, 0].copy(), pool, scenarios.inflation_volatility)
