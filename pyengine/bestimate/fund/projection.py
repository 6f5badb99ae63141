"""Sets a fund up for the kernel, and runs it on a block of scenarios."""

from dataclasses import dataclass, replace

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.assets.holdings import Holdings
from bestimate.books.pooled_annuities import YearlyFlows
from bestimate.economy.scenarios import Block, Scenarios
from bestimate.errors import InputError
from bestimate.fund import projection_kernel
from bestimate.fund.assets import Classes, Pools, classes_of, projected_assets
from bestimate.fund.assets_kernel import TEN_YEARS
from bestimate.fund.following_kernel import NOT_FOLLOWED, Followed
from bestimate.fund.model import Fund
from bestimate.fund.projection_kernel import Outputs, Timeline
from bestimate.fund.state_kernel import ACCOUNTS, FLOWS, FUND, FundRules, GroupedPoints, ScenarioPaths, State, new_state

_NEGLIGIBLE_SHARE = 1e-9
"""Of the opening reserve: a reserve or a sum of assets below it is too small to divide by."""


@dataclass(frozen=True, eq=False)
class Projection:
    """A fund at some year end, ready to go on. `opening` is one column of the kernel's state."""

    points: GroupedPoints
    rules: FundRules
    timeline: Timeline
    opening: Floats
    pools: Pools
    order: Integers
    """The fund's model points, in the order of `points`."""

    @property
    def _longest_term(self) -> int:
        return max(TEN_YEARS, self.rules.new_bond_term, self.rules.expected_rate_term, self.timeline.last_bond_year)

    def _new_state(self) -> State:
        return new_state(
            groups=self.points.guarantee.size, points=self.points.premium.size, years=self.timeline.indexed_runoff.size
        )

    def market(self, block: Block) -> ScenarioPaths:
        """What the kernel reads of these scenarios."""
        years_done = self.timeline.years_done
        price_level, equity_level = (self.opening[FUND.names.index(name)] for name in ("price_level", "equity_level"))
        indexed_flow, indexed_value = self.pools.bonds_along(block, years_done, price_level)
        derivative_flow, derivative_value = self.pools.derivatives_along(block, years_done, equity_level)
        terms = np.arange(self._longest_term + 1.0)
        if affine := block.affine_bonds(terms):
            bond_prices = np.zeros((0, 0, 0))
            rate_states, bond_offsets, bond_loadings = affine
        else:
            bond_prices = block.zero_coupons(terms)
            rate_states = np.zeros((0, 0))
            bond_offsets = np.zeros((0, 0))
            bond_loadings = np.zeros(0)
        return ScenarioPaths(
            deflator=block.deflator,
            equity=block.equity,
            real_estate=block.real_estate,
            price_index=block.price_index,
            indexed_flow=indexed_flow,
            indexed_value=indexed_value,
            investment_fund_growth=self.pools.growth_along(block),
            derivative_flow=derivative_flow,
            derivative_value=derivative_value,
            bond_prices=bond_prices,
            rate_states=rate_states,
            bond_offsets=bond_offsets,
            bond_loadings=bond_loadings,
        )

    def run(
        self, market: ScenarioPaths, accounts: bool = False, closing: bool = False, followed: Followed = NOT_FOLLOWED
    ) -> Outputs:
        """With `closing`, the fund is not wound up, and its last state is returned."""
        dates, scenarios = market.deflator.shape
        years = dates - 1
        outlasts_tables = self.timeline.years_done + years > len(self.points.lapses)
        lacks_terms = market.bond_prices.size and market.bond_prices.shape[1] <= self._longest_term
        if outlasts_tables or lacks_terms:
            raise ValueError("the scenarios do not fit the fund's tables")
        outputs = Outputs(
            present_values=np.zeros((len(FLOWS), scenarios)),
            accounts=np.empty((years, len(ACCOUNTS) if accounts else 0, scenarios)),
            closing=np.empty((self.opening.size if closing else 0, scenarios)),
            followed=followed,
        )
        timeline = self.timeline._replace(winds_up=not closing)
        projection_kernel.project(self._new_state(), self.opening, self.points, self.rules, timeline, market, outputs)
        if not np.isfinite(outputs.present_values).all():
            raise InputError(
                "the fund's projection overflows in some scenario; check the volatilities and the mean reversion"
            )
        return outputs

    def resumed(self, closing: Floats, years: int) -> "Projection":
        """The fund so many years later, from one scenario's closing state."""
        timeline = self.timeline._replace(years_done=self.timeline.years_done + years)
        return replace(self, opening=np.ascontiguousarray(closing), timeline=timeline)


def _by_group(fund: Fund) -> tuple[GroupedPoints, Integers]:
    """The points in order of their guarantee, fee and share, and that order."""
    points = fund.points
    annuities = fund.annuities
    pool_terms = annuities.terms if annuities else np.zeros((0, 3))
    pools = annuities.by_pool if annuities else YearlyFlows(*np.zeros((3, 0, 1)))
    terms = np.column_stack([points.guarantee, points.fee, points.share])
    distinct_terms, groups = np.unique(terms, axis=0, return_inverse=True)
    guarantee, fee, share = np.ascontiguousarray(np.vstack([distinct_terms, pool_terms]).T)
    order = np.argsort(groups.ravel(), kind="stable")

    def years_down(table: Floats) -> Floats:
        return np.ascontiguousarray(table[order].T)

    grouped = GroupedPoints(
        bounds=np.append(0, np.bincount(groups.ravel(), minlength=guarantee.size).cumsum()),
        guarantee=guarantee,
        fee=fee,
        share=share,
        premium=points.premium[order],
        loading=points.loading[order],
        commission=points.commission[order],
        expense=points.expense[order],
        lapse_factor=points.lapse_factor[order],
        surviving=years_down((1 - points.deaths) * (1 - points.matures)),
        lapses=years_down(points.lapses),
        partial_lapses=years_down(points.partial_lapses),
        annuity_payments=np.ascontiguousarray(pools.payments.T),
        annuity_reserves=np.ascontiguousarray(pools.reserves.T),
        annuity_costs=np.ascontiguousarray(pools.costs.T),
        annuity_cost_share=float(annuities.cost_share) if annuities else 0.0,
    )
    return grouped, order


def with_opening_mix(rules: FundRules, holdings: Holdings) -> FundRules:
    """A target share that is not given becomes the share that the class has today, or what the given ones leave."""
    classes = classes_of(holdings)
    values = classes.at_book if rules.at_book_value else classes.at_market
    invested = max(sum(values.values()) - values["derivatives"], 1e-300)

    def target(given: float, name: str) -> float:
        return values[name] / invested if np.isnan(given) else given

    shares = {
        "bond_share": target(rules.bond_share, "bonds"),
        "equity_share": target(rules.equity_share, "equity"),
        "property_share": target(rules.property_share, "real_estate"),
    }
    left = np.inf if np.isnan(rules.bond_share) else max(1 - sum(shares.values()), 0.0)
    in_funds = rules.investment_fund_share
    if np.isnan(in_funds):
        in_funds = min(target(in_funds, "investment_funds"), left)
    return rules._replace(**shares, investment_fund_share=in_funds)  # type: ignore[arg-type]


def _open_policies(state: State, reserves: Floats, counts: Floats, bounds: Integers, of_pools: Floats) -> None:
    """In the first scenario's column. The guaranteed reserve starts at the reserve."""
    state.points["staying"][:, 0] = reserves
    state.points["guaranteed_staying"][:, 0] = reserves
    state.points["policies"][:, 0] = counts
    by_group = np.append(np.add.reduceat(reserves, bounds[: -1 - of_pools.size]), of_pools)
    state.groups["reserve"][:, 0] = by_group
    state.groups["guaranteed_reserve"][:, 0] = by_group
    state.fund["reserve"][0, 0] = reserves.sum() + of_pools.sum()


def _open_balance_sheet(state: State, fund: Fund, classes: Classes) -> None:
    """In the first scenario's column: the provisions and the assets."""
    provisions = fund.provisions
    state.vintages[:, 0] = provisions.ppe
    opening = {
        "ppe": provisions.ppe.sum(),
        "capitalisation": provisions.capitalisation,
        "pdd": provisions.pdd,
        "pre": provisions.pre,
        "paf": provisions.paf,
        "cash": classes.at_market["cash"] - fund.paid_today,
        **{name: classes.at_market[name] for name in ("equity", "real_estate", "investment_funds")},
        **{f"{name}_book": book_value for name, book_value in classes.at_book.items() if name != "cash"},
        "book_assets": sum(classes.at_book.values()) - fund.paid_today,
        "cash_loss": classes.at_book["cash"] - classes.at_market["cash"],
        "debit_balance": provisions.debit_balance,
        "indexed_held": 1.0,
        "price_level": 1.0,
        "equity_level": 1.0,
    }
    for name, amount in opening.items():
        state.fund[name][0, 0] = amount


def set_up(fund: Fund, holdings: Holdings, scenarios: Scenarios) -> Projection:
    """The fund today, with its holdings tied to their market values on these scenarios."""
    points, order = _by_group(fund)
    reserves = fund.points.reserve[order]
    of_pools = fund.annuities.opening.reserves[:, 0] if fund.annuities else np.zeros(0)
    smallest_divisor = _NEGLIGIBLE_SHARE * max(float(reserves.sum() + of_pools.sum()), 1e-100)
    rules = with_opening_mix(fund.rules, holdings)._replace(smallest_divisor=smallest_divisor)

    assets = projected_assets(holdings, scenarios, len(points.lapses), rules.new_bond_term)
    state = new_state(groups=points.guarantee.size, points=reserves.size, years=assets.bond_flows.size)
    _open_policies(state, reserves, fund.points.count[order], points.bounds, of_pools)
    _open_balance_sheet(state, fund, classes_of(holdings))
    state.bond_flows[:, 0] = assets.bond_flows
    state.bond_runoff[:, 0] = assets.bond_runoff
    timeline = Timeline(
        years_done=0,
        last_bond_year=assets.last_bond_year,
        winds_up=True,
        indexed_runoff=assets.indexed_runoff,
        derivatives_book=assets.derivatives_book,
    )
    return Projection(
        points=points, rules=rules, timeline=timeline, opening=state.rows[:, 0].copy(), pools=assets.pools, order=order
    )
