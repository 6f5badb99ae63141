"""Follows model points and pools of annuities through the projection, to tell each one's part of the best estimate."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from bestimate.arrays import Floats
from bestimate.fund.state_kernel import GroupedPoints, Record, State
from bestimate.simulation.compiled import LANES, step, summing_step


class Part(IntEnum):
    """What is summed of a model point's year, times the deflator of its end."""

    OPENING = 0
    STAYING = 1
    """The part of the opening reserve that stays."""
    BENEFITS = 2
    EXPENSES = 3
    PREMIUMS = 4
    AT_HORIZON = 5
    """The reserve that is paid out there."""


class Followed(NamedTuple):
    """The points from `first` on, in the kernel's order. Sums are over scenarios, each times its weight."""

    weights: Floats
    first: int
    opening: Floats
    """Scratch space, by point: its reserve and its policies at the start of the year, by scenario."""
    sums: Floats
    """By year, point and part. With one row, it holds all the years together."""
    pools: Floats
    """By year and pool: the deflator times the revaluation before the year's bonus, and times that after it."""

    @classmethod
    def of(cls, weights: Floats, rows: range, years: int, pools: Floats) -> "Followed":
        return cls(weights, rows.start, np.zeros((len(rows), 2, LANES)), np.zeros((years, len(rows), len(Part))), pools)


NOT_FOLLOWED = Followed.of(np.zeros(0), range(0), 0, np.zeros((0, 0, 2)))


@step
def start_following(state: State, followed: Followed) -> None:
    for row in range(len(followed.opening)):
        point = state.points[followed.first + row]
        for i in range(LANES):
            followed.opening[row, 0, i] = point.staying[i]
            followed.opening[row, 1, i] = point.policies[i]


@summing_step
def _follow_point(
    points: GroupedPoints,
    at: int,
    point: Record,
    group: Record,
    weights: Floats,
    deflator: Floats,
    opening: Floats,
    sums: Floats,
) -> float:
    """Returns the deflated closing reserve."""
    reserves = opening[0]
    policies = opening[1]
    premium = points.premium[at]
    net_premium = premium * (1.0 - points.loading[at])
    expense = points.expense[at]
    commission = points.commission[at]
    held = staying = benefits = expenses = premiums = closing = 0.0
    for i in range(LANES):
        weight = weights[i] * deflator[i]
        growth = 1.0 + group.pending_rate[i]
        held += weight * reserves[i]
        staying += weight * point.staying[i]
        benefits += weight * (reserves[i] - point.staying[i]) * growth
        expenses += weight * (policies[i] * expense * group.price_level[i] + commission * reserves[i])
        premiums += weight * point.policies[i] * premium
        reserves[i] = point.staying[i] * growth + point.policies[i] * net_premium
        policies[i] = point.policies[i]
        closing += weight * reserves[i]
    sums[Part.OPENING] += held
    sums[Part.STAYING] += staying
    sums[Part.BENEFITS] += benefits
    sums[Part.EXPENSES] += expenses
    sums[Part.PREMIUMS] += premiums
    return closing


@step
def follow(
    state: State, points: GroupedPoints, deflator: Floats, start: int, date: int, is_last: bool, followed: Followed
) -> None:
    """After the year's interest has been credited."""
    weights = followed.weights[start:]
    sums = followed.sums[min(date, len(followed.sums)) - 1]
    stop = followed.first + len(followed.opening)
    first_pool = len(state.groups) - followed.pools.shape[1]
    for number, group in enumerate(state.groups):
        for at in range(max(points.bounds[number], followed.first), min(points.bounds[number + 1], stop)):
            row = at - followed.first
            closing = _follow_point(
                points, at, state.points[at], group, weights, deflator, followed.opening[row], sums[row]
            )
            if is_last:
                sums[row, Part.AT_HORIZON] += closing
        if number >= first_pool:
            pool = followed.pools[date - 1, number - first_pool]
            for i in range(LANES):
                revalued = weights[i] * deflator[i] * group.revaluation[i]
                pool[0] += revalued
                pool[1] += revalued * (1.0 + group.pending_rate[i]) / (1.0 + points.guarantee[number])
