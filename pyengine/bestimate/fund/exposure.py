"""What a life shock on one model point alone does to a fund.

Policies share their profits, so a point's own cash flows do not tell: what a leaver forgoes, those who stay may get.
The effect is therefore measured on the whole fund, in a number of trial runs that does not grow with the points.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.assets.holdings import Holdings
from bestimate.books.stresses import PolicyStress
from bestimate.books.values import PolicyEffects
from bestimate.economy.market import Market
from bestimate.economy.trials import TrialScenarios
from bestimate.fund.life_shocks import with_policies_shocked
from bestimate.fund.model import Fund, ModelPoints
from bestimate.fund.traits import MeanScenario
from bestimate.fund.valuation import FundValues, value_fund
from bestimate.simulation.blocks import Runner
from bestimate.simulation.control import controlled
from bestimate.simulation.simulated import Simulated

MOST_POINTS_TRIED_ONE_BY_ONE = 12
_SAME_TERMS_DECIMALS = 7
_ROUNDING = 1e-12
"""Of the fund's assets: a smaller effect is none."""
_TRIAL_DOSE = 0.05
"""The typical share of each shock that a trial applies to a point: enough to rise above noise, and still linear."""
_LARGEST_DOSE = 0.15
_NEGLIGIBLE_TRAIT = 1e-5


@dataclass(frozen=True, eq=False)
class Trials:
    """Runs of changed versions of a fund, on the same scenarios."""

    fund: Fund
    holdings: Holdings
    market: Market
    control_variate: bool
    runner: Runner

    def effects(self, versions: Iterable[Fund]) -> PolicyEffects:
        """What each version adds to the fund's values."""
        scenarios = TrialScenarios.of(self.market)
        sampling = scenarios.sampling

        def run(version: Fund) -> FundValues:
            return value_fund(version, self.holdings, scenarios, scenarios.count, self.runner.local)

        base = run(self.fund)
        provisions = []
        discretionary = []
        for after in map(run, versions):
            rise = after.liabilities - base.liabilities
            if self.control_variate:
                rise = controlled(rise, after.leak - base.leak, sampling)
            provisions.append(np.where(np.abs(rise) > _ROUNDING * base.assets, rise, 0.0))
            discretionary.append(after.discretionary - base.discretionary)
        return PolicyEffects(
            provisions=Simulated.mean(np.array(provisions), sampling),
            discretionary=Simulated.mean(np.array(discretionary), sampling),
        )


def effects_by_point(
    fund: Fund, shocks: Mapping[str, PolicyStress], base: FundValues, trials: Trials
) -> dict[str, PolicyEffects]:
    distinct = _distinct_points(fund.points)
    if distinct.max() < MOST_POINTS_TRIED_ONE_BY_ONE:
        return one_at_a_time(fund, shocks, distinct, trials)
    return from_traits(fund, shocks, base, trials)


def _sizes(points: ModelPoints) -> Floats:
    """Rows' sizes, in a way that also counts a row with no reserve yet."""
    sizes: Floats = points.reserve + points.count * (points.premium + points.expense)
    return np.maximum(sizes, 1e-300)


def _distinct_points(points: ModelPoints) -> Integers:
    """Each row's number among the distinct points. Rows that differ only in size are one point."""
    amounts = np.array([points.count * points.premium, points.count * points.expense]) / _sizes(points)
    terms = [*amounts, points.guarantee, points.fee, points.share, points.loading, points.commission]
    yearly = [points.deaths, points.lapses, points.partial_lapses, points.matures]
    keys = np.column_stack([*terms, *yearly]).round(_SAME_TERMS_DECIMALS) + 0.0
    _, numbers = np.unique(keys, axis=0, return_inverse=True)
    return numbers.ravel()


def one_at_a_time(
    fund: Fund, shocks: Mapping[str, PolicyStress], distinct: Integers, trials: Trials
) -> dict[str, PolicyEffects]:
    """A run for each shock on each distinct point, whose rows share its effect by their sizes."""
    count = int(distinct.max()) + 1
    found = trials.effects(
        with_policies_shocked(fund, shock.confined_to(distinct == point))
        for shock in shocks.values()
        for point in range(count)
    )
    sizes = _sizes(fund.points)
    shares = sizes / np.bincount(distinct, sizes)[distinct]
    effects = {}
    for number, name in enumerate(shocks):
        runs = number * count + distinct
        effects[name] = PolicyEffects(found.provisions[runs] * shares, found.discretionary[runs] * shares)
    return effects


def from_traits(
    fund: Fund, shocks: Mapping[str, PolicyStress], base: FundValues, trials: Trials
) -> dict[str, PolicyEffects]:
    """A small point moves the fund linearly, through a few traits of its run-off. The trials measure their prices.

    Each trial gives every point a small dose of the shocks, up or down, in the pattern that best isolates one
    combination of traits. The prices are then close to the least-squares fit to all the one-at-a-time effects.
    """
    scenario = MeanScenario.of(fund, base)
    before = scenario.traits(fund)
    shocked = [with_policies_shocked(fund, shock) for shock in shocks.values()]
    changes = np.array([scenario.traits(version) - before for version in shocked])
    to_combinations = _independent_combinations(changes, _sizes(fund.points))
    if not to_combinations.size:
        return {}
    changes = changes @ to_combinations

    patterns = np.moveaxis(changes, -1, 0) / _sizes(fund.points)
    doses = np.clip(_TRIAL_DOSE * patterns, -_LARGEST_DOSE, _LARGEST_DOSE)
    found = trials.effects(_dosed(fund, shocked, dose) for dose in doses)
    tried = [(scenario.traits(_dosed(fund, shocked, dose)) - before).sum(axis=0) @ to_combinations for dose in doses]
    to_prices = np.linalg.pinv(np.array(tried))

    def priced(change: Floats, measured: Simulated) -> Simulated:
        return measured.mapped(lambda by_trial: change @ to_prices @ by_trial)

    return {
        name: PolicyEffects(priced(change, found.provisions), priced(change, found.discretionary))
        for name, change in zip(shocks, changes, strict=True)
    }


def _independent_combinations(changes: Floats, sizes: Floats) -> Floats:
    """Traits down and combinations across. Per unit of size they are uncorrelated, and have a mean square of 1.

    `changes` are by shock, point and trait.
    """
    weighted = (changes / np.sqrt(sizes * sizes.sum())[:, None]).reshape(-1, changes.shape[-1])
    scales = np.linalg.norm(weighted, axis=0)
    scales[scales == 0] = 1.0
    _, strengths, directions = np.linalg.svd(weighted / scales, full_matrices=False)
    kept = strengths > _NEGLIGIBLE_TRAIT * strengths[0]
    combinations: Floats = directions[kept].T / strengths[kept] / scales[:, None]
    return combinations


def _dosed(fund: Fund, shocked: list[Fund], doses: Floats) -> Fund:
    """Each point moved by a share of each shock. `doses` are by shock and point."""
    moved: dict[str, Floats] = {}
    for name, values in vars(fund.points).items():
        for version, dose in zip(shocked, doses, strict=True):
            if (after := getattr(version.points, name)) is not values:
                moved[name] = moved.get(name, values) + (dose * (after - values).T).T
    for rates in {"deaths", "partial_lapses"} & moved.keys():
        moved[rates] = np.clip(moved[rates], 0.0, 1.0)
    dosed = fund.with_points(**moved)
    return replace(dosed, paid_at_once=fund.paid_at_once + float((fund.points.reserve - dosed.points.reserve).sum()))
