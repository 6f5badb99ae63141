"""Hull-White."""

import math
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import QuantLib as ql

from benchmarks.measure import (
    TWO_THREADS,
    Row,
    faster,
    once,
    run_case,
    same_answer,
    second_thread,
    shown,
    within_memory,
)
from bestimate.catalogue import CASE
from bestimate.curves.curve import Curve
from bestimate.economy.hull_white import HullWhite
from bestimate.economy.paths import simulate_short_rates
from bestimate.excel import call
from bestimate.simulation.blocks import Runner
from tests.economy import quantlib
from workbooks.scripts import market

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


def calibration() -> list[Row]:
    listed = [
        [expiry, tenor, market.synthetic_volatility(expiry, tenor)]
        for expiry in market.EXPIRIES
        for tenor in market.TENORS
    ]
    matrix = [
        [None, *market.TENORS],
        *([expiry, *(row[2] for row in listed if row[0] == expiry)] for expiry in market.EXPIRIES),
    ]

    def ours() -> Any:
        return [value for _, value in call("S2_HW_CALIBRATE", quantlib.RISING, matrix)[:2]]

    def peer() -> Any:
        return quantlib.calibrated(quantlib.RISING, listed)[0]

    same_answer(ours(), peer(), rtol=5e-3)  # QuantLib's volatilities are on Act/365
    return [faster("Hull-White calibration, 35 swaptions, against QuantLib", ours, peer, 5)]


def bermudan() -> list[Row]:
    terms = (quantlib.RISING, A, SIGMA, 10, 10, None, "payer", 1)
    converged = quantlib.bermudan(*terms, quantlib.finite_differences(1600, 1600))
    grids = [
        quantlib.finite_differences(times, states) for times in (25, 50, 100, 200) for states in (50, 100, 200, 400)
    ]
    engines = [*grids, *map(quantlib.quadrature, (16, 32, 64, 128))]
    accurate = [
        pricer
        for engine in engines
        if abs((pricer := partial(quantlib.bermudan, *terms, engine))() - converged) <= 1e-5
    ]
    ours = partial(call, "S2_HW_BERMUDAN", *terms)
    same_answer(ours(), converged, atol=1e-5)
    return [
        faster(
            "Bermudan 10y x 10y to 1e-5, against QuantLib's fastest engine that reaches it",
            ours,
            min(accurate, key=once),
            10,
        )
    ]


def export() -> list[Row]:
    settings = {"scenarios": 100_000, "steps_per_year": 12, "horizon": 30, "export": "parquet", "export_terms": "1 10"}
    with tempfile.TemporaryDirectory() as out:
        duration = once(lambda: run_case(CASE.path, Path(out), "scenarios", **settings))
        size = Path(out, "scenarios.parquet").stat().st_size / 1e9
    return [
        within_memory(
            "Validating and exporting 100,000 monthly scenarios of 30 years",
            500,
            f", {shown(duration)}, {size:.1f} GB written",
        )
    ]
