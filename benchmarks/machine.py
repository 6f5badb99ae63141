"""The machine's own limits, and the share of them that the two largest kernels reach on one thread."""

import numba
import numpy as np

from benchmarks.measure import ONE_THREAD, Row, second_thread, seconds
from bestimate.arrays import Floats
from bestimate.fund.projection import set_up
from bestimate.simulation.blocks import Runner
from bestimate.simulation.compiled import aligned_zeros
from tests.fund.books import random_fund, scenarios_on

_WIDTH, _ROUNDS, _FUSED = 1024, 4000, 16
_POINT_OPERATIONS = 21
"""For each model point, scenario and year in the pass over the policies, counted in its source."""


@numba.njit(nogil=True, fastmath={"contract"})  # type: ignore[untyped-decorator]
def _multiply_and_add(values: Floats) -> None:
    for _ in range(_ROUNDS):
        for index in range(values.size):
            value = values[index]
            for _ in range(_FUSED):
                value = value * 0.999 + 0.001
            values[index] = value


def limits() -> list[Row]:
    """These rows have no target."""

    def arithmetic(runner: Runner = ONE_THREAD) -> None:
        runner.run("", lambda *_: _multiply_and_add(aligned_zeros(1, _WIDTH)[0]), 16, 1)

    fund, holdings, curve = random_fund(1, 50, "target", 1000)
    scenarios = scenarios_on(curve, 50, sigma=0.008, equity=0.17, inflation=0.02)
    large = np.ones(40_000_000)
    projection = set_up(fund, holdings, scenarios)
    market = projection.market(scenarios.block(0, 256))
    pure, filling, projecting, generating = seconds(
        arithmetic, lambda: large.fill(2.0), lambda: projection.run(market), lambda: scenarios.block(0, 256)
    )
    peak = 16 * _WIDTH * _ROUNDS * _FUSED * 2 / pure
    reached = 1000 * 50 * 256 * _POINT_OPERATIONS / projecting
    bandwidth = large.nbytes / filling
    written = 10 * 51 * 256 * 8 / generating
    threads = second_thread("The machine itself, on pure arithmetic", arithmetic)
    return [
        Row(
            "Fund kernel: share of the machine's vector arithmetic",
            reached / peak,
            0,
            f"{reached / 1e9:.0f} of {peak / 1e9:.0f} billion operations a second",
        ),
        Row(
            "Scenario generator: share of its memory bandwidth",
            written / bandwidth,
            0,
            f"{written / 1e9:.1f} of {bandwidth / 1e9:.1f} GB written a second",
        ),
        Row(threads.workload, threads.ratio, 0, threads.detail),
    ]
