"""A second look at the large model points whose estimated effect could have the wrong sign.

Such a point hardly moves the net charge. But all its discretionary benefits join or leave the gross one with it.
"""

from collections.abc import Mapping

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.books.stresses import PolicyStress
from bestimate.books.values import PolicyEffects
from bestimate.fund.exposure import Trials
from bestimate.fund.life_shocks import with_policies_shocked
from bestimate.fund.model import Fund
from bestimate.fund.sampling import distinct_points, shares_of_their_points, sizes
from bestimate.simulation.simulated import either

_MOST_TRIED = 16
_SMALLEST_SHARE_TRIED = 0.01
_USUAL_ERROR = 0.15
"""Of an estimate, as a share of that shock's typical effect on a point of that size."""
_NEGLIGIBLE_STAKE = 1e-7
"""As a share of the fund's size."""


def with_doubtful_points_tried(
    fund: Fund, shocks: Mapping[str, PolicyStress], estimates: Mapping[str, PolicyEffects], trials: Trials
) -> dict[str, PolicyEffects]:
    """The estimates, with a revaluation of the whole fund in place of those that put the most at stake."""
    distinct = distinct_points(fund.points)
    row_sizes = sizes(fund.points)
    stakes = {
        (name, point): stake
        for name, estimate in estimates.items()
        for point, stake in enumerate(_stakes(estimate, distinct, row_sizes))
        if stake > _NEGLIGIBLE_STAKE * row_sizes.sum()
    }
    doubtful = sorted(stakes, key=stakes.__getitem__, reverse=True)[:_MOST_TRIED]
    effects = dict(estimates)
    if not doubtful:
        return effects
    versions = (with_policies_shocked(fund, shocks[name].confined_to(distinct == point)) for name, point in doubtful)
    found = trials.effects(fund, versions)
    shares = shares_of_their_points(fund.points, distinct)
    for run, (name, point) in enumerate(doubtful):
        rows = distinct == point
        effects[name] = PolicyEffects(
            provisions=either(rows, found.provisions[run] * shares, effects[name].provisions),
            discretionary=either(rows, found.discretionary[run] * shares, effects[name].discretionary),
        )
    return effects


def _stakes(estimate: PolicyEffects, distinct: Integers, row_sizes: Floats) -> Floats:
    """By distinct point, what a wrong choice would move, times a rough chance of it. A small point has none."""
    point_sizes = np.bincount(distinct, row_sizes)
    net = np.bincount(distinct, estimate.provisions.values)
    absorbed = np.bincount(distinct, estimate.discretionary.values)
    typical_effect = np.sqrt((net**2 + absorbed**2) @ (1 / point_sizes) / point_sizes.sum())
    errors = _USUAL_ERROR * typical_effect * point_sizes + 1e-300
    chances = np.exp(-np.abs(net) / errors)
    is_large = point_sizes >= _SMALLEST_SHARE_TRIED * point_sizes.sum()
    stakes: Floats = is_large * chances * (np.abs(absorbed) + errors)
    return stakes
