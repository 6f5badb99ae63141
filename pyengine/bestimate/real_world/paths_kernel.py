"""The recurrences of the real-world models. Scenarios are the vector lanes."""

import math

import numpy as np

from bestimate.arrays import Floats
from bestimate.simulation.compiled import kernel, step
from bestimate.simulation.vector_math import exp


@step
def _add(weight: float, values: Floats, total: Floats) -> None:
    for index in range(total.size):
        total[index] += weight * values[index]


@kernel
def linear_paths(means: Floats, decay: Floats, loadings: Floats, normals: Floats) -> Floats:
    """mean + x, where x' = decay x + loadings z from x = 0. By factor, date and scenario, as `normals` are by step."""
    factors, steps, width = normals.shape
    paths = np.zeros((factors, steps + 1, width))
    for date in range(steps):
        for row in range(factors):
            for column in range(factors):
                _add(decay[row, column], paths[column, date], paths[row, date + 1])
                _add(loadings[row, column], normals[column, date], paths[row, date + 1])
    for row in range(factors):
        for date in range(steps + 1):
            for index in range(width):
                paths[row, date, index] += means[row, date]
    return paths


@kernel
def garch_logs(
    mean: float, persistence: float, deviation: float, alpha: float, beta: float, omega: float, normals: Floats
) -> Floats:
    """The log of a price index, whose monthly change is AR(1) with GARCH(1,1) errors."""
    logs = np.zeros((len(normals) + 1, normals.shape[1]))
    gap, variance = np.zeros(normals.shape[1]), np.full(normals.shape[1], deviation * deviation)
    for month in range(len(normals)):
        before, after, noise = logs[month], logs[month + 1], normals[month]
        for index in range(after.size):
            error = math.sqrt(variance[index]) * noise[index]
            gap[index] = persistence * gap[index] + error
            variance[index] = omega + alpha * error * error + beta * variance[index]
            after[index] = before[index] + mean + gap[index]
    return logs


@kernel
def grid_prices(logs: Floats, first: Floats, second: Floats) -> Floats:
    """By date, term and scenario, from log prices by date, node, node and term. Positions are counted in nodes."""
    prices = np.empty((len(first), logs.shape[3], first.shape[1]))
    for date in range(len(first)):
        for index in range(first.shape[1]):
            down, across = (
                min(int(first[date, index]), logs.shape[1] - 2),
                min(int(second[date, index]), logs.shape[2] - 2),
            )
            low, right = first[date, index] - down, second[date, index] - across
            near, far = logs[date, down], logs[date, down + 1]
            for term in range(logs.shape[3]):
                above = near[across, term] + right * (near[across + 1, term] - near[across, term])
                below = far[across, term] + right * (far[across + 1, term] - far[across, term])
                prices[date, term, index] = above + low * (below - above)
    flat = prices.reshape(-1)
    for index in range(flat.size):
        flat[index] = exp(flat[index])
    return prices
