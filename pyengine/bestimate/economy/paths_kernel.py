"""Hull-White paths, with the state x and its integral stepped jointly and exactly."""

from typing import NamedTuple

import numpy as np

from bestimate.arrays import Floats
from bestimate.simulation.compiled import LANES, kernel, step
from bestimate.simulation.random_numbers import RATES, fill_normals
from bestimate.simulation.vector_math import exp

_STEPS_AT_ONCE = 4  # their normals stay in the first-level cache


class Transitions(NamedTuple):
    """For each step: x' = decay x + state_noise z1, and I' = I + loading x + shared_noise z1 + independent_noise z2."""

    decay: Floats
    state_noise: Floats
    loading: Floats
    shared_noise: Floats
    independent_noise: Floats


@step
def _advance_state(moves: Transitions, at: int, first: Floats, state: Floats) -> None:
    decay, noise = moves.decay[at], moves.state_noise[at]
    for index in range(state.size):
        state[index] = decay * state[index] + noise * first[index]


@step
def _advance_integral(
    moves: Transitions, at: int, first: Floats, second: Floats, state: Floats, integral: Floats
) -> None:
    loading, shared, independent = moves.loading[at], moves.shared_noise[at], moves.independent_noise[at]
    for index in range(state.size):
        integral[index] += loading * state[index] + shared * first[index] + independent * second[index]


@step
def _write_sum(offset: float, state: Floats, out: Floats) -> None:
    for index in range(out.size):
        out[index] = offset + state[index]


@step
def _write_deflator(offset: float, integral: Floats, out: Floats) -> None:
    for index in range(out.size):
        out[index] = exp(offset - integral[index])


@kernel
def fill_short_rates(moves: Transitions, offsets: Floats, seed: int, start: int, stop: int, out: Floats) -> None:
    """Columns `start` to `stop` of `out`, which has dates down and scenarios across."""
    width = -((start - stop) // LANES) * LANES
    state, noise = np.zeros(width), np.zeros((_STEPS_AT_ONCE, width))
    _write_sum(offsets[0], state, out[0][start:stop])
    for at in range(moves.decay.size):
        if at % _STEPS_AT_ONCE == 0:
            fill_normals(seed, start, at, RATES, noise)
        _advance_state(moves, at, noise[at % _STEPS_AT_ONCE], state)
        _write_sum(offsets[at + 1], state, out[at + 1][start:stop])


@kernel
def states_and_deflators(moves: Transitions, offsets: Floats, first: Floats, second: Floats) -> tuple[Floats, Floats]:
    """x, and exp(offset - the integral of x), from two arrays of normals. Dates run down and scenarios across."""
    scenarios = first.shape[1]
    states, deflators = np.empty((offsets.size, scenarios)), np.empty((offsets.size, scenarios))
    state, integral = np.zeros(scenarios), np.zeros(scenarios)
    for at in range(offsets.size):
        if at:
            _advance_integral(moves, at - 1, first[at - 1], second[at - 1], state, integral)
            _advance_state(moves, at - 1, first[at - 1], state)
        _write_sum(0.0, state, states[at])
        _write_deflator(offsets[at], integral, deflators[at])
    return states, deflators
