"""Counter-based random numbers: Philox4x32-10 of Salmon, Moraes, Dror and Shaw (2011).

A number is a function of seed, scenario, step and risk factor alone. Scenario 17 is therefore the same whatever the
scenario count or the threads, and a shocked run shares its numbers with the base run.
"""

from typing import Any

import numpy as np

from bestimate.arrays import Floats
from bestimate.simulation.compiled import kernel, lane, step
from bestimate.simulation.vector_math import float_of, make_normal

# Risk factors. Stored results depend on these numbers: add new ones, never renumber.
RATES = 0
LIFETIMES = 1
RATE_INTEGRAL = 2
EQUITY = 3
PROPERTY = 4
INFLATION = 5
RATE_LEVEL = 6
REAL_LEVEL = 7
MONTHLY_INFLATION = 8
HESTON = 16  # and the next three
INDICES = 32  # and the next 31

_WORD = np.uint64(0xFFFFFFFF)
_WIDTH = np.uint64(32)
_MULTIPLIERS = (np.uint64(0xD2511F53), np.uint64(0xCD9E8D57))
_KEY_STEPS = (np.uint64(0x9E3779B9), np.uint64(0xBB67AE85))
_BITS_OF_ONE = np.uint64(0x3FF0000000000000)

Word = Any  # 32 bits held in a uint64, so that one packed multiplication gives both halves of a product


@lane
def philox(c0: Word, c1: Word, c2: Word, c3: Word, k0: Word, k1: Word) -> tuple[Word, Word, Word, Word]:
    """Four random words from a counter of four and a key of two."""
    for _ in range(10):
        first = _MULTIPLIERS[0] * (c0 & _WORD)
        second = _MULTIPLIERS[1] * (c2 & _WORD)
        c0, c1, c2, c3 = (second >> _WIDTH) ^ c1 ^ k0, second, (first >> _WIDTH) ^ c3 ^ k1, first
        k0, k1 = k0 + _KEY_STEPS[0], k1 + _KEY_STEPS[1]
    return c0 & _WORD, c1 & _WORD, c2 & _WORD, c3 & _WORD


@lane
def _uniform(high: Word, low: Word) -> float:
    """The middle of one of 2^52 equal parts of (0, 1), so never 0 or 1."""
    one_to_two: float = float_of(np.int64(_BITS_OF_ONE | (((high << _WIDTH) | low) >> np.uint64(12))))
    return (one_to_two - 1.0) + 2.0**-53


@step
def fill_uniforms(seed: int, first_scenario: int, position: int, factor: int, first: Floats, second: Floats) -> None:
    """Two independent uniforms for each lane. `position` counts steps in pairs, or lives."""
    key = np.uint64(seed)
    for index in range(first.size):
        scenario = np.uint64(first_scenario + index)
        w0, w1, w2, w3 = philox(scenario, np.uint64(position), np.uint64(factor), np.uint64(0), key, key >> _WIDTH)
        first[index] = _uniform(w0, w1)
        second[index] = _uniform(w2, w3)


@kernel
def fill_normals(seed: int, first_scenario: int, first_step: int, factor: int, out: Floats) -> None:
    """Standard normals, with an even number of steps down, from an even step, and scenarios across.

    One counter serves two steps: step 2n takes the first uniform of position n, and step 2n + 1 the second.
    """
    lanes = out.shape[1]
    tails, places = np.full(2 * lanes, 0.5), np.zeros(2 * lanes, np.int64)
    pairs = out.reshape(-1, 2 * lanes)
    for pair in range(len(pairs)):
        fill_uniforms(seed, first_scenario, first_step // 2 + pair, factor, pairs[pair][:lanes], pairs[pair][lanes:])
        make_normal(pairs[pair], tails, places)


def normals(seed: int, first_scenario: int, scenarios: int, steps: int, factor: int) -> Floats:
    """Standard normals, with steps down and scenarios across."""
    out = np.empty((steps + steps % 2, scenarios))
    fill_normals(seed, first_scenario, 0, factor, out)
    return out[:steps]
