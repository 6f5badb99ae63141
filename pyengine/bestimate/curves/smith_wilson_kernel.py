"""The linear algebra of Smith-Wilson, compiled because the search for alpha repeats it some twenty times."""

import math

import numpy as np

from bestimate.arrays import Floats
from bestimate.simulation.compiled import kernel, lane, step
from bestimate.simulation.vector_math import exp

_ALPHA_UNITS = 1_000_000  # alpha has six decimals
_SCAN_UNITS = 20_000
MAX_ALPHA = 5.0


@lane
def _wilson(t: float, u: float, alpha: float) -> float:
    """H(t, u) = alpha min - exp(-alpha max) sinh(alpha min), in a form that cannot overflow."""
    return alpha * min(t, u) - 0.5 * (exp(-alpha * abs(t - u)) - exp(-alpha * (t + u)))


@kernel
def _wilson_matrix(dates: Floats, alpha: float) -> Floats:
    """H at each pair of increasing dates. The exponentials of differences are running products, so n of them serve."""
    matrix, decays = np.empty((dates.size, dates.size)), np.empty((2, dates.size))
    for date in range(dates.size):
        decays[0, date] = exp(-alpha * dates[date])
        decays[1, date] = exp(-alpha * (dates[date] - dates[max(date - 1, 0)]))
    for early in range(dates.size):
        between = 1.0
        for late in range(early, dates.size):
            between *= decays[1, late] if late > early else 1.0
            value = alpha * dates[early] - 0.5 * (between - decays[0, early] * decays[0, late])
            matrix[early, late] = matrix[late, early] = value
    return matrix


@step
def _solve(matrix: Floats, right: Floats) -> None:
    """Gaussian elimination in place. The matrix is positive definite, so it needs no pivoting."""
    size = right.size
    for pivot in range(size):
        for row in range(pivot + 1, size):
            factor = matrix[row, pivot] / matrix[pivot, pivot]
            for column in range(pivot + 1, size):
                matrix[row, column] -= factor * matrix[pivot, column]
            right[row] -= factor * right[pivot]
    for row in range(size - 1, -1, -1):
        for column in range(row + 1, size):
            right[row] -= matrix[row, column] * right[column]
        right[row] /= matrix[row, row]


@kernel
def calibration_vector(dates: Floats, flows: Floats, alpha: float) -> Floats:
    """EIOPA's Qb: with Q the flows discounted at the UFR, b solves (Q H Q') b = 1 - Q 1, and Qb = Q' b."""
    instruments = flows.shape[0]
    wilson = _wilson_matrix(dates, alpha)
    flows_by_wilson = np.zeros((instruments, dates.size))
    for date in range(dates.size):
        for instrument in range(instruments):
            flow = flows[instrument, date]
            if flow != 0.0:
                for other in range(dates.size):
                    flows_by_wilson[instrument, other] += flow * wilson[date, other]

    system = np.zeros((instruments, instruments))
    weights = np.zeros(instruments)
    for instrument in range(instruments):
        weights[instrument] = 1.0
        for date in range(dates.size):
            flow = flows[instrument, date]
            if flow != 0.0:
                weights[instrument] -= flow
                for row in range(instruments):
                    system[instrument, row] += flow * flows_by_wilson[row, date]
    _solve(system, weights)

    vector = np.zeros(dates.size)
    for instrument in range(instruments):
        for date in range(dates.size):
            vector[date] += weights[instrument] * flows[instrument, date]
    return vector


@kernel
def correction(times: Floats, dates: Floats, vector: Floats, alpha: float) -> Floats:
    """The sum over j of H(t, u_j) Qb_j at each time."""
    total = np.zeros(times.size)
    for date in range(dates.size):
        u, weight = dates[date], vector[date]
        for index in range(times.size):
            total[index] += weight * _wilson(times[index], u, alpha)
    return total


@kernel
def _convergence_gap(dates: Floats, flows: Floats, alpha: float, point: float) -> float:
    """The forward intensity at a point beyond the last date, less the ultimate one. NaN if no such forward exists."""
    vector = calibration_vector(dates, flows, alpha)
    level, slope = 1.0, 0.0
    for date in range(dates.size):
        decay = 0.5 * (math.exp(-alpha * (point - dates[date])) - math.exp(-alpha * (point + dates[date])))
        level += vector[date] * (alpha * dates[date] - decay)
        slope += vector[date] * alpha * decay
    return -slope / level if level > 0.0 else math.nan


@kernel
def smallest_alpha(dates: Floats, flows: Floats, point: float, tolerance: float, floor: float) -> float:
    """The smallest multiple of 1e-6, from `floor` up, whose gap is within the tolerance. NaN if there is none."""
    low = math.ceil(floor * _ALPHA_UNITS - 1e-6)
    gap = _convergence_gap(dates, flows, low / _ALPHA_UNITS, point)
    if abs(gap) <= tolerance:
        return low / _ALPHA_UNITS
    while low < MAX_ALPHA * _ALPHA_UNITS:
        # Bisect on the side that the gap comes from, so that a gap that crosses zero within one stride is not missed.
        side, high = math.copysign(1.0, gap), low + _SCAN_UNITS
        unsigned = math.isnan(gap)
        gap = _convergence_gap(dates, flows, high / _ALPHA_UNITS, point)
        if (abs(gap) if unsigned else side * gap) <= tolerance:
            while high - low > 1:
                middle = (low + high) // 2
                trial = _convergence_gap(dates, flows, middle / _ALPHA_UNITS, point)
                if (abs(trial) if unsigned else side * trial) <= tolerance:
                    high, gap = middle, trial
                else:
                    low = middle
            if abs(gap) <= tolerance:
                return high / _ALPHA_UNITS
        low = high
    return math.nan
