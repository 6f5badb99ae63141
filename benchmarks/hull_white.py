"""Hull-White."""

import math
from typing import Any

import numpy as np
import QuantLib as ql

from benchmarks.measure import TWO_THREADS, Row, faster, same_answer, second_thread
from bestimate.curves.curve import Curve
from bestimate.economy.hull_white import HullWhite
from bestimate.economy.paths import simulate_short_rates
from bestimate.simulation.blocks import Runner

A, SIGMA, INTENSITY = 0.05, 0.01, 0.03
MODEL = HullWhite(Curve.flat(math.expm1(INTENSITY)), A, SIGMA)


def paths() -> list[Row]:
    count, steps, years = 10_000, 600, 50
    times = np.linspace(0, years, steps + 1)

    def ours(runner: Runner = TWO_THREADS) -> Any:
        return simulate_short_rates(MODEL, times, count, 1, runner)

    def in_numpy() -> Any:
        decay = math.exp(-A * years / steps)
        noise, generator = SIGMA * math.sqrt((1 - decay**2) / (2 * A)), np.random.default_rng(1)
        means = INTENSITY + 0.5 * (SIGMA * np.expm1(-A * times) / A) ** 2
        rates, state = np.empty((steps + 1, count)), np.zeros(count)
        rates[0] = means[0]
        for at in range(1, steps + 1):
            state = decay * state + noise * generator.standard_normal(count)
            np.add(state, means[at], out=rates[at])
        return rates.T

    def in_quantlib() -> Any:
        curve = ql.YieldTermStructureHandle(ql.FlatForward(0, ql.NullCalendar(), INTENSITY, ql.Actual365Fixed()))
        normals = ql.GaussianRandomSequenceGenerator(
            ql.UniformRandomSequenceGenerator(steps, ql.UniformRandomGenerator(1))
        )
        generator = ql.GaussianPathGenerator(ql.HullWhiteProcess(curve, A, SIGMA), years, steps, normals, False)
        # Only the last rate is fetched, so that the time is QuantLib's and not that of copying through Python.
        return np.array([[generator.next().value().back()] for _ in range(count)])

    # The random numbers differ, so the laws are compared, within five standard errors.
    last = ours()[:, -1]
    for peer in (in_numpy()[:, -1], in_quantlib()[:, -1]):
        same_answer([last.mean(), last.std()], [peer.mean(), peer.std()], atol=5 * last.std() * math.sqrt(2 / count))
    name = "Hull-White short rate, 10,000 paths x 600 steps"
    return [
        faster(f"{name}, against NumPy", ours, in_numpy, 3),
        faster(f"{name}, against QuantLib", ours, in_quantlib, 40, rounds=3),
        second_thread(name, ours),
    ]
