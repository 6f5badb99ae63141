"""A fund's distinct model points, and a small fund that stands for a large one."""

from dataclasses import replace

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.fund.model import Fund, ModelPoints

_SAME_TERMS_DECIMALS = 7
_YEARS_OF_PREMIUMS = 10
_RESERVE_PER_EXPENSE = 100
"""A yearly cost weighs on a fund about as much as the margin on a hundred times that reserve."""


def sizes(points: ModelPoints) -> Floats:
    """How much each row weighs in the fund, also if it has little or no reserve."""
    per_policy = _YEARS_OF_PREMIUMS * points.premium + _RESERVE_PER_EXPENSE * points.expense
    return np.maximum(points.reserve + points.count * per_policy, 1e-300)


def distinct_points(points: ModelPoints) -> Integers:
    """Each row's rank among the distinct points, in order of their terms. Rows that differ only in size are one."""
    amounts = np.array([points.count * points.expense, points.count * points.premium]) / sizes(points)
    terms = [points.guarantee, points.fee, points.share, points.commission, points.loading, *amounts]
    yearly = [points.deaths, points.lapses, points.partial_lapses, points.matures]
    keys = np.column_stack([*terms, *yearly]).round(_SAME_TERMS_DECIMALS) + 0.0
    _, ranks = np.unique(keys, axis=0, return_inverse=True)
    return ranks.ravel()


def shares_of_their_points(points: ModelPoints, distinct: Integers) -> Floats:
    """Each row's share, by size, of the distinct point that it belongs to."""
    row_sizes = sizes(points)
    return row_sizes / np.bincount(distinct, row_sizes)[distinct]


def representative(fund: Fund, distinct: Integers, most_points: int) -> Fund:
    """With the same reserve, in points taken at even steps of size along the distinct ones.

    So it does not depend on the order of the rows, nor on how they are split.
    """
    if distinct.size <= most_points:
        return fund
    points = fund.points
    row_sizes = sizes(points)
    weights = np.bincount(distinct, row_sizes).astype(float)
    if weights.size > most_points:
        steps = (np.arange(most_points) + 0.5) / most_points * weights.sum()
        weights = (
            np.bincount(weights.cumsum().searchsorted(steps), minlength=weights.size) * weights.sum() / most_points
        )
    _, first_rows = np.unique(distinct, return_index=True)
    rows = first_rows[weights > 0]
    scales = weights[weights > 0] / row_sizes[rows]
    if sampled_reserve := points.reserve[rows] @ scales:
        scales *= points.reserve.sum() / sampled_reserve
    sample = ModelPoints(**{name: values[rows] for name, values in vars(points).items()})
    return replace(fund, points=replace(sample, reserve=sample.reserve * scales, count=sample.count * scales))
