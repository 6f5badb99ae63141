"""Scrambled Sobol points, and the Brownian bridge that spends their best dimensions on the longest moves."""

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.simulation.compiled import kernel, lane
from bestimate.simulation.random_numbers import Word, philox
from bestimate.simulation.vector_math import make_normal

REPLICATES = 32
"""Independent scramblings. Scenario i is point i // 32 of scrambling i % 32."""


@lane
def _scrambled(point: Word, dimension: int, replicate: int, seed: int) -> float:
    """Owen's nested scrambling: each binary digit is flipped by a coin that depends on the digits before it."""
    key, one, digits = np.uint64(seed), np.uint64(1), np.uint64(0)
    place = np.uint64(dimension * REPLICATES + replicate)
    for level in range(0, 20, 5):  # one word holds the 31 coins of five levels
        prefix = (point >> np.uint64(32 - level)) | (one << np.uint64(level))
        coins, node = philox(prefix, place, np.uint64(0), one, key, key >> np.uint64(32))[0], one
        for below in range(5):
            digit = (point >> np.uint64(31 - level - below)) & one
            digits, node = (digits << one) | (digit ^ ((coins >> node) & one)), (node << one) | digit
    rest = philox(point, place, one, one, key, key >> np.uint64(32))[0]
    uniform: float = (digits + (rest + 0.5) / 2.0**32) / 2.0**20
    return uniform


@kernel
def sobol_normals(directions: Integers, dimensions: Integers, seed: int, first_scenario: int, out: Floats) -> None:
    """A row of normals for each dimension; `directions` has bits down and dimensions across."""
    tails, places = np.full(out.shape[1], 0.5), np.zeros(out.shape[1], np.int64)
    for row in range(dimensions.size):
        for index in range(out.shape[1]):
            number, replicate = divmod(first_scenario + index, REPLICATES)
            point = 0
            for bit in range(len(directions)):
                point ^= directions[bit, dimensions[row]] * ((number >> bit) & 1)
            out[row, index] = _scrambled(np.uint64(point), dimensions[row], replicate, seed)
        make_normal(out[row], tails, places)


@kernel
def bridged(normals: Floats) -> Floats:
    """Independent normal steps, of which row 0 of the input sets the sum, row 1 the first half's sum, and so on."""
    steps = len(normals)
    path, spans = np.zeros((steps + 1, normals.shape[1])), np.zeros((2 * steps + 1, 2), np.int64)
    for index in range(normals.shape[1]):
        path[steps, index] = steps**0.5 * normals[0, index]
    spans[0, 1], queued, used = steps, 1, 1
    for at in range(len(spans)):
        left, right = spans[at, 0], spans[at, 1]
        if right - left > 1:
            middle = (left + right) // 2
            share = (middle - left) / (right - left)
            spread = (share * (right - middle)) ** 0.5
            for index in range(normals.shape[1]):
                path[middle, index] = (
                    (1 - share) * path[left, index] + share * path[right, index] + spread * normals[used, index]
                )
            spans[queued, 0], spans[queued, 1], spans[queued + 1, 0], spans[queued + 1, 1] = left, middle, middle, right
            queued, used = queued + 2, used + 1
    for at in range(steps):
        for index in range(normals.shape[1]):
            path[at, index] = path[at + 1, index] - path[at, index]
    return path[:steps]
