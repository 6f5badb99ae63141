"""Bond prices and lognormal indices along simulated rates."""

import numpy as np

from bestimate.arrays import Floats
from bestimate.simulation.compiled import kernel, step
from bestimate.simulation.vector_math import exp


@step
def _write_prices(offset: float, loading: float, state: Floats, out: Floats) -> None:
    for index in range(out.size):
        out[index] = exp(offset - loading * state[index])


@kernel
def affine_prices(offsets: Floats, loadings: Floats, states: Floats) -> Floats:
    """exp(offset - loading x state), by date, term and scenario."""
    prices = np.empty((len(states), loadings.size, states.shape[1]))
    for date in range(len(states)):
        for term in range(loadings.size):
            _write_prices(offsets[date, term], loadings[term], states[date], prices[date, term])
    return prices


@step
def _add_noise(weight: float, normals: Floats, total: Floats) -> None:
    for index in range(total.size):
        total[index] += weight * normals[index]


@kernel
def lognormal_indices(drifts: Floats, loadings: Floats, normals: Floats) -> Floats:
    """exp(drift to date + the sum so far of loadings x normals), by index, date and scenario.

    `normals` are by factor, step and scenario, and `loadings` by index and factor.
    """
    indices = np.empty((len(drifts), drifts.shape[1], normals.shape[2]))
    for which in range(len(drifts)):
        total = np.zeros(normals.shape[2])
        for date in range(drifts.shape[1]):
            for factor in range(len(normals) if date else 0):
                if loadings[which, factor] != 0.0:
                    _add_noise(loadings[which, factor], normals[factor, date - 1], total)
            _write_prices(drifts[which, date], -1.0, total, indices[which, date])
    return indices
