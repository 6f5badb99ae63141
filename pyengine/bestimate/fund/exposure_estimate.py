"""What a life shock on one model point does to a large fund, in a number of runs that does not grow with the points."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from bestimate.arrays import Floats
from bestimate.books.stresses import Catastrophe, LapseRateChange, MassLapse, MortalityFall, MortalityRise, PolicyStress
from bestimate.books.values import PolicyEffects
from bestimate.fund.doubtful_points import with_doubtful_points_tried
from bestimate.fund.exposure import Trials
from bestimate.fund.life_shocks import with_policies_shocked
from bestimate.fund.model import Fund
from bestimate.fund.sampling import distinct_points, representative, sizes
from bestimate.fund.traits import MeanScenario
from bestimate.fund.valuation import FundValues
from bestimate.simulation.simulated import Simulated

_MOST_POINTS_IN_A_TRIAL = 80
_TRIAL_DOSE = 0.03
"""The typical share of each shock that a trial applies to a point: enough to rise above noise, and still linear."""
_LARGEST_DOSE = 0.09
_NUDGE = 1e-3
_NEGLIGIBLE_TRAIT = 1e-3
_KINDS_OF_EXIT = ((MortalityRise, MortalityFall), (LapseRateChange,), (MassLapse, Catastrophe))
"""Each has prices of its own: the lapse shocks, for one, strike hardest in the scenarios with dynamic lapses."""


def estimated_effects(
    fund: Fund, shocks: Mapping[str, PolicyStress], base: FundValues, trials: Trials
) -> dict[str, PolicyEffects]:
    sample = representative(fund, distinct_points(fund.points), _MOST_POINTS_IN_A_TRIAL)
    scenario = MeanScenario.of(fund, base)
    kinds: dict[object, dict[str, PolicyStress]] = {}
    for name, shock in shocks.items():
        kind = next((kind for kind in _KINDS_OF_EXIT if isinstance(shock, kind)), type(shock))
        kinds.setdefault(kind, {})[name] = shock
    effects: dict[str, PolicyEffects] = {}
    for alike in kinds.values():
        effects |= _from_traits(fund, sample, alike, scenario, trials)
    return with_doubtful_points_tried(fund, shocks, effects, trials)


def _from_traits(
    fund: Fund, sample: Fund, shocks: Mapping[str, PolicyStress], scenario: MeanScenario, trials: Trials
) -> dict[str, PolicyEffects]:
    """A small point moves the fund linearly, through a few traits of its run-off. The trials measure their prices.

    Each trial gives every point of the sample a small dose of the shocks, up or down, in the pattern that best isolates
    one combination of traits. The prices are then close to the least-squares fit to the one-at-a-time effects.
    """
    slopes = _slopes(sample, shocks.values(), scenario)
    to_combinations = _independent_combinations(slopes, sizes(sample.points))
    if not to_combinations.size:
        return {}
    combinations = slopes @ to_combinations
    patterns = np.moveaxis(combinations, -1, 0) / sizes(sample.points)
    doses = np.clip(_TRIAL_DOSE * patterns, -_LARGEST_DOSE, _LARGEST_DOSE)
    shocked = [with_policies_shocked(sample, shock) for shock in shocks.values()]
    found = trials.effects(sample, (_dosed(sample, shocked, dose) for dose in doses))
    tried = np.einsum("tsp,spc->tc", doses, combinations)
    to_prices = to_combinations @ np.linalg.pinv(tried, _NEGLIGIBLE_TRAIT)

    def priced(slope: Floats, measured: Simulated) -> Simulated:
        return measured.mapped(lambda by_trial: slope @ to_prices @ by_trial)

    return {
        name: PolicyEffects(priced(slope, found.provisions), priced(slope, found.discretionary))
        for name, slope in zip(shocks, _slopes(fund, shocks.values(), scenario), strict=True)
    }


def _slopes(fund: Fund, shocks: Iterable[PolicyStress], scenario: MeanScenario) -> Floats:
    """How the traits move as each shock begins, by shock, point and trait.

    A slope nearly always has the sign of the whole shock's effect. The traits' whole changes cannot be priced: they lie
    outside what small doses try, where the prices mean nothing.
    """
    nudge = np.full((1, fund.points.reserve.size), _NUDGE)
    nudged = (_dosed(fund, [with_policies_shocked(fund, shock)], nudge) for shock in shocks)
    return scenario.changes(fund, nudged) / _NUDGE


def _independent_combinations(changes: Floats, row_sizes: Floats) -> Floats:
    """Traits down and combinations across. Per unit of size they are uncorrelated, and have a mean square of 1.

    `changes` are by shock, point and trait. Gram-Schmidt in the traits' order gives the same combinations, signs
    included, however the rows are ordered or split. A trait that adds nothing to those before it is left out.
    """
    traits = (changes / (np.sqrt(row_sizes) * np.sqrt(row_sizes.sum()))[:, None]).reshape(-1, changes.shape[-1])
    combinations = np.zeros((traits.shape[1], 0))
    for alone in np.eye(traits.shape[1]):
        overlaps = (traits @ alone) @ (traits @ combinations)
        rest = alone - combinations @ overlaps
        length = np.linalg.norm(traits @ rest)
        if length > _NEGLIGIBLE_TRAIT * np.linalg.norm(traits @ alone):
            combinations = np.column_stack([combinations, rest / length])
    return combinations


def _dosed(fund: Fund, shocked: list[Fund], doses: Floats) -> Fund:
    """Each point moved by a share of each shock. `doses` are by shock and point."""
    moved: dict[str, Floats] = {}
    for name, values in vars(fund.points).items():
        for version, dose in zip(shocked, doses, strict=True):
            if (after := getattr(version.points, name)) is not values:
                moved[name] = moved.get(name, values) + (dose * (after - values).T).T
    if "expense" in moved:
        # It is a point's whole cost that moves by the dose, and not its cost per policy.
        costs = fund.points.count * fund.points.expense
        changes = (version.points.count * version.points.expense - costs for version in shocked)
        dosed_costs = costs + sum(dose * change for dose, change in zip(doses, changes, strict=True))
        moved["expense"] = dosed_costs / np.maximum(moved["count"], 1e-300)
    for rates in {"deaths", "partial_lapses"} & moved.keys():
        moved[rates] = np.clip(moved[rates], 0.0, 1.0)
    dosed = fund.with_points(**moved)
    return replace(dosed, paid_at_once=fund.paid_at_once + float((fund.points.reserve - dosed.points.reserve).sum()))
