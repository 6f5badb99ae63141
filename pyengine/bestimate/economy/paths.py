"""Simulated Hull-White short rates and deflators."""

import numpy as np

from bestimate.arrays import Floats
from bestimate.economy import paths_kernel
from bestimate.economy.hull_white import HullWhite, decayed_time, integral_variance
from bestimate.economy.paths_kernel import Transitions
from bestimate.errors import InputError
from bestimate.simulation.blocks import ALL_CORES, Runner
from bestimate.simulation.compiled import LANES
from bestimate.simulation.random_numbers import RATE_INTEGRAL, RATES, normals

_BLOCK = 16 * LANES  # wide, so that two threads seldom wait on the same fresh page of the output


def exact_transitions(model: HullWhite, times: Floats) -> Transitions:
    """The joint normal law of x and its integral over each step, by its Cholesky factor. It has no step bias."""
    steps = np.diff(times)
    if not (times.size and times[0] == 0 and (steps > 0).all()):
        raise InputError("the dates of a simulation must start at 0 and increase")
    loading = decayed_time(model.a, steps)
    state_noise = np.sqrt(decayed_time(2 * model.a, steps))
    shared_noise = 0.5 * loading**2 / state_noise
    independent_noise = np.sqrt(np.maximum(integral_variance(model.a, steps) - shared_noise**2, 0.0))
    sigma = model.sigma
    return Transitions(
        np.exp(-model.a * steps), sigma * state_noise, loading, sigma * shared_noise, sigma * independent_noise
    )


def simulate_short_rates(
    model: HullWhite, times: Floats, scenarios: int, seed: int, runner: Runner = ALL_CORES
) -> Floats:
    """The short rate, with scenarios down and the given dates across."""
    times = np.asarray(times, dtype=float)
    moves, offsets = exact_transitions(model, times), model.mean_short_rate(times)
    rates = np.empty((times.size, scenarios))
    runner.run(
        "Simulating rates",
        lambda start, stop: paths_kernel.fill_short_rates(moves, offsets, seed, start, stop, rates),
        scenarios,
        _BLOCK,
    )
    return rates.T


def block_of_deflators(moves: Transitions, offsets: Floats, seed: int, first_scenario: int) -> Floats:
    """Dates down, and one block of scenarios across."""
    first, second = (
        normals(seed, first_scenario, LANES, moves.decay.size, factor) for factor in (RATES, RATE_INTEGRAL)
    )
    return paths_kernel.states_and_deflators(moves, offsets, first, second)[1]


def simulate_deflators(
    model: HullWhite, times: Floats, scenarios: int, seed: int, runner: Runner = ALL_CORES
) -> Floats:
    """exp(-the integral of the short rate) on the same scenarios, with scenarios down and dates across."""
    times = np.asarray(times, dtype=float)
    moves, offsets = exact_transitions(model, times), model.log_deflator_offset(times)
    out = np.empty((times.size, scenarios))

    def fill(start: int, stop: int) -> None:
        out[:, start:stop] = block_of_deflators(moves, offsets, seed, start)[:, : stop - start]

    runner.run("Simulating deflators", fill, scenarios, LANES)
    return out.T
