"""Bermudan options by backward induction on the Hull-White state."""

import math

import numpy as np

from bestimate.arrays import Floats
from bestimate.simulation.compiled import kernel, step, summing_step
from bestimate.simulation.vector_math import exp

_REACH = 7.0  # standard deviations


@summing_step
def _gaussian_sum(values: Floats, first: float, spacing: float) -> float:
    total = 0.0
    for node in range(values.size):
        distance = first + spacing * node
        total += values[node] * exp(-0.5 * distance * distance)
    return total * spacing / math.sqrt(2 * math.pi)


@step
def _expected(values: Floats, lowest: float, spacing: float, mean: float, deviation: float) -> float:
    """The trapezium rule, which is exact to rounding for a smooth function against a normal density."""
    start = max(0, int((mean - _REACH * deviation - lowest) / spacing))
    stop = max(start, min(values.size, int((mean + _REACH * deviation - lowest) / spacing) + 2))
    return _gaussian_sum(values[start:stop], (lowest + start * spacing - mean) / deviation, spacing / deviation)


@step
def _exercise(gains: Floats, values: Floats) -> None:
    """Add the gains from exercising, and put back the rule's known error at the kink (Euler-Maclaurin)."""
    for node in range(values.size):
        values[node] += max(gains[node], 0.0)
    for node in range(values.size - 1):
        if gains[node] * gains[node + 1] < 0.0:
            jump = abs(gains[node + 1] - gains[node])
            part = abs(gains[node]) / jump
            error = 0.5 * jump * (part * part - part + 1.0 / 6.0)
            values[node] += (1.0 - part) * error
            values[node + 1] += part * error


@kernel
def bermudan_price(flows: Floats, exposures: Floats, correlations: Floats, spacing: float) -> float:
    """On each date but the last, the holder may take that row of `flows`, which are present values.

    Under the measure of the last date, flow j is worth its present value times exp(e z - e^2 / 2), with e its
    exposure on that date and z a standard normal; `correlations` link each date's z to the next one's.
    """
    lowest = -_REACH
    nodes = int((2 * _REACH + exposures.max()) / spacing) + 1
    values, later, gains = np.zeros(nodes), np.zeros(nodes), np.zeros(nodes)
    for date in range(len(flows) - 1, -1, -1):
        values, later = later, values
        for node in range(nodes):
            z, link = lowest + node * spacing, correlations[date]
            last = date == len(flows) - 1
            values[node] = 0.0 if last else _expected(later, lowest, spacing, link * z, math.sqrt(1.0 - link * link))
            gains[node] = -values[node]
        for flow in range(date, flows.shape[1]):
            size, exposure = flows[date, flow], exposures[date, flow]
            for node in range(nodes):
                gains[node] += size * exp(exposure * (lowest + node * spacing - 0.5 * exposure))
        _exercise(gains, values)
    return _expected(values, lowest, spacing, 0.0, 1.0)
