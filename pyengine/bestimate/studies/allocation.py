"""The asset mix of a euro fund: its profits on real-world scenarios, against its solvency."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from bestimate.arrays import Floats
from bestimate.assets.holdings import Holdings
from bestimate.curves.adjustments import shifted
from bestimate.curves.quotes import BASIS_POINT
from bestimate.economy.scenarios import Scenarios
from bestimate.errors import InputError
from bestimate.fund.model import Fund
from bestimate.fund.projection import Projection, set_up, with_opening_mix
from bestimate.fund.state_kernel import ACCOUNTS, FLOWS
from bestimate.fund.valuation import BLOCK
from bestimate.inputs.case import Case
from bestimate.simulation.blocks import ALL_CORES, Runner
from bestimate.simulation.compiled import LANES
from bestimate.simulation.risk_measures import bounding_ranks, moments, quantile, tail_mean
from bestimate.studies.balance_sheet import Insurer
from bestimate.studies.economy import CaseEconomy
from bestimate.studies.real_world import premium_notes, real_world
from bestimate.studies.scenarios import FAN_LEVELS
from bestimate.studies.sensitivities import Outcome, side_runs
from bestimate.studies.solvency import assess
from bestimate.studies.valuation import open_insurer

_RATE_TARGETS, _MOST_IN_A_FAN = (0.042, 0.02), 2048
State = tuple[Fund, Holdings]


@dataclass(frozen=True, eq=False)
class Frontier:
    """For each mix: its figures, its profits by scenario, and the quantiles of its credited rate by year."""

    figures: list[dict[str, float]]
    profits: Floats
    credited: Floats


@dataclass(frozen=True, eq=False)
class Allocation:
    equity_shares: Floats
    frontier: Frontier
    outcomes: list[Outcome]
    best: int | None
    comparisons: dict[str, Frontier]
    notes: tuple[str, ...]


def remixed(fund: Fund, holdings: Holdings, equity_share: float) -> State:
    """Bonds are traded for equity today, pro rata, and the new mix at market value becomes the target."""
    own = holdings.fund == fund.name
    equity, bonds, values = own & (holdings.kind == "equity"), own & holdings.is_bond, holdings.market_value
    if not (values[equity].sum() and values[bonds].sum()):
        raise InputError(
            f'assets: the fund "{fund.name}" needs some equity and some bonds, whose lines each mix scales'
        )
    bought = equity_share * values[own].sum() - values[equity].sum()
    if bought > values[bonds].sum():
        raise InputError(
            f"settings, mixes: {equity_share:.0%} of equity is more than the fund's bonds and equity together"
        )
    factors = 1 + bought * (equity / values[equity].sum() - bonds / values[bonds].sum())
    books = holdings.book_value * np.minimum(factors, 1) + values * np.maximum(factors - 1, 0)
    traded = replace(holdings.scaled(factors), book_value=books, nominal=holdings.nominal * factors)
    rules = fund.rules._replace(at_book_value=False, bond_share=np.nan, equity_share=np.nan, property_share=np.nan)
    return replace(fund, rules=with_opening_mix(rules, traded.take(own))), traded


def _with_gains_endowed(fund: Fund, holdings: Holdings) -> State:
    gains = (
        np.maximum(holdings.market_value - holdings.book_value, 0)
        * (holdings.fund == fund.name)
        * np.isin(holdings.kind, ("equity", "property"))
    )
    ppe = fund.provisions.ppe + gains.sum() * (np.arange(fund.provisions.ppe.size) == 0)
    return replace(fund, provisions=replace(fund.provisions, ppe=ppe)), replace(
        holdings, book_value=holdings.book_value + gains
    )


def _with_half_the_bonus(fund: Fund, holdings: Holdings) -> State:
    return replace(fund, rules=fund.rules._replace(first_year_bonus=fund.rules.first_year_bonus / 2)), holdings


def _block(
    projections: list[Projection], scenarios: Scenarios, discounts: Floats, start: int, stop: int
) -> tuple[Floats, Floats]:
    """One block of scenarios serves every mix."""
    block, profits, rates = scenarios.block(start, -((start - stop) // LANES) * LANES), [], []
    market = projections[0].market(block)
    deflator, fanned = discounts[:, None] * np.ones_like(block.deflator), start < _MOST_IN_A_FAN
    for projection in projections:
        out = projection.run(
            (projection.market(block) if projection.indexed else market)._replace(deflator=deflator), fanned
        )
        profits.append(out.present_values[FLOWS.index("profit"), : stop - start])
        rates.append(
            out.accounts[:, ACCOUNTS.index("credited_rate"), : stop - start].copy() if fanned else deflator[1:, :0]
        )
    return np.array(profits), np.array(rates)


def frontier(states: list[State], scenarios: Scenarios, economy: CaseEconomy, runner: Runner) -> Frontier:
    settings, level = economy.case.settings, economy.case.settings.allocation.shortfall_level
    discounts = shifted(economy.curves.basic, settings.allocation.profit_premium / BASIS_POINT).discount(
        scenarios.times
    )
    work = partial(_block, [set_up(*state, scenarios) for state in states], scenarios, discounts)
    profits, rates = (
        np.concatenate(own, axis=-1)
        for own in zip(*runner.map("Projecting each mix", work, settings.simulation.scenarios, BLOCK), strict=True)
    )
    figures = [
        moments(own)
        | {"standard_error": scenarios.sampling.estimate(own).standard_error, "var": quantile(own, level).value}
        | {"tvar": -tail_mean(-own, 1 - level).value, "shortfall": float(own.mean() - np.quantile(own, level))}
        for own in profits
    ]
    return Frontier(figures, profits, np.quantile(rates, FAN_LEVELS, axis=2).swapaxes(0, 1))


def _chosen_fund(case: Case) -> Fund:
    name, funds = case.settings.allocation.allocation_fund, {fund.name: fund for fund in case.funds}
    if not funds:
        raise InputError("the allocation study needs a savings table and its assets")
    if name in funds or (name is None and len(funds) == 1):
        return funds[name] if name else case.funds[0]
    raise InputError(f"settings, allocation_fund: name one of {', '.join(funds)}")


def study_allocation(given: Case, runner: Runner = ALL_CORES) -> Allocation:
    settings = given.settings
    bounding_ranks(settings.simulation.scenarios, settings.allocation.shortfall_level)
    insurer, curves, economy = open_insurer(given, runner)
    case, years = insurer.case, min(settings.allocation.allocation_years, settings.simulation.horizon)
    fund = _chosen_fund(case)
    assert case.holdings is not None
    shares = np.array(
        [
            round(settings.allocation.first_equity_share + settings.allocation.equity_step * at, 10)
            for at in range(settings.allocation.mixes)
        ]
    )
    states, scenarios = [remixed(fund, case.holdings, share) for share in shares], real_world(economy, years)
    own, comparisons = frontier(states, scenarios, economy, runner), {}
    if settings.capital.sensitivities:
        for target in _RATE_TARGETS:
            steered = replace(economy, case=case.with_settings(rate_model="black-karasinski", rate_target=target))
            same = (settings.real_world.rate_model, settings.real_world.rate_target) == ("black-karasinski", target)
            comparisons[f"Rate target {target:.1%}"] = (
                own if same else frontier(states, real_world(steered, years), economy, runner)
            )
        for name, change in (("Gains endowed", _with_gains_endowed), ("Half the bonus", _with_half_the_bonus)):
            comparisons[name] = frontier([change(*state) for state in states], scenarios, economy, runner)

    def with_mix(mixed: Fund, holdings: Holdings) -> Insurer:
        return insurer.with_books(
            funds=tuple(mixed if each is fund else each for each in case.funds), holdings=holdings
        )

    run, outcomes = (
        side_runs(assess(insurer, curves, economy, economy.count, runner), insurer, economy.count, runner),
        [],
    )
    for done, state in enumerate(states):
        runner.progress("The solvency ratio of each mix", done / len(states))
        outcomes.append(run(with_mix(*state)))
    best, notes = _best(case, states, own, outcomes)
    return Allocation(shares, own, outcomes, best, comparisons, (*notes, *premium_notes(economy)))


def _best(case: Case, states: list[State], own: Frontier, outcomes: list[Outcome]) -> tuple[int | None, list[str]]:
    settings, held = case.settings, case.settings.rules["holding_limits"]
    limits = {
        "max_shortfall": [
            settings.allocation.max_shortfall is None or each["shortfall"] <= settings.allocation.max_shortfall
            for each in own.figures
        ],
        "min_solvency_ratio": [
            each.own_funds >= settings.allocation.min_solvency_ratio * each.scr for each in outcomes
        ],
        **{
            f"the limit on {kind}": [getattr(fund.rules, f"{kind}_share") <= most + 1e-12 for fund, _ in states]
            for kind, most in held.rows
        },
    }
    allowed = np.flatnonzero(np.all(list(limits.values()), axis=0)).tolist()
    if allowed:
        best = max(allowed, key=lambda mix: own.figures[mix]["mean"])
        return best, ["The best mix is the last one tried, so more equity may do better still."] * (
            0 < best == len(states) - 1
        )
    causes = "; ".join(
        f"{name} rules out {len(met) - sum(met)} of {len(met)}" for name, met in limits.items() if not all(met)
    )
    return None, [f"warning: no mix meets the limits: {causes}."]
