"""The euro fund."""

import numpy as np

from benchmarks.measure import TWO_THREADS, Row, once, same_answer, second_thread, seconds, shown, within_memory
from bestimate.fund.valuation import value_fund
from bestimate.simulation.blocks import Runner
from tests.fund.books import for_twin, random_fund, scenarios_on
from tests.twins import fund as twin

POINTS, YEARS, SCENARIOS, TWIN_SAMPLE = 1000, 50, 5000, 256
LIFELIB_STEPS_A_SECOND = 2.8e6


def projection() -> list[Row]:
    fund, holdings, curve = random_fund(1, YEARS, "target", POINTS)
    scenarios = scenarios_on(curve, YEARS, 0.008, 0.17, 0.02)

    def ours(runner: Runner = TWO_THREADS) -> np.ndarray:
        return value_fund(fund, holdings, scenarios, SCENARIOS, runner).flows["benefits"]

    def peer() -> np.ndarray:
        *given, market = for_twin(fund, holdings, scenarios, TWIN_SAMPLE)
        benefits: np.ndarray = (twin.project(*given, market)["benefits"] * market.deflator[1:]).sum(axis=0)
        return benefits

    same_answer(ours(), ours(Runner(1)))
    name, (own,) = "Euro fund, 1,000 x 50 x 5,000", seconds(ours)
    memory = within_memory(name, 500)
    same_answer(ours()[:TWIN_SAMPLE], peer(), rtol=1e-10)
    other, rate = once(peer) * SCENARIOS / TWIN_SAMPLE, POINTS * YEARS * SCENARIOS / own
    return [
        Row(
            f"{name}: against the twin",
            other / own,
            15,
            f"{shown(own)} against {shown(other)}, scaled from {TWIN_SAMPLE}",
        ),
        Row(
            f"{name}: against lifelib's recorded rate",
            rate / LIFELIB_STEPS_A_SECOND,
            100,
            f"{rate / 1e6:,.0f} million steps a second",
        ),
        memory,
        second_thread(name, ours),
    ]
