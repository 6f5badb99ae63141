"""The euro fund."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.measure import TWO_THREADS, Row, once, same_answer, second_thread, seconds, shown, within_memory
from benchmarks.release import valuation_seconds
from bestimate.assembly.opening import open_case
from bestimate.balance_sheet.position import Position
from bestimate.fund.valuation import value_fund
from bestimate.inputs.case import load_case
from bestimate.simulation.blocks import Runner
from tests.cases import write_case
from tests.fund.books import for_twin, random_fund, scenarios_on
from tests.twins import fund as twin
from workbooks.scripts import case, synthetic_insurer
from workbooks.scripts.synthetic_annuities import as_columns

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
    name = "Euro fund, 1,000 x 50 x 5,000"
    (taken,) = seconds(ours)
    memory = within_memory(name, 500)
    same_answer(ours()[:TWIN_SAMPLE], peer(), rtol=1e-10)
    other = once(peer) * SCENARIOS / TWIN_SAMPLE
    rate = POINTS * YEARS * SCENARIOS / taken
    return [
        Row(
            f"{name}: against the twin",
            other / taken,
            15,
            f"{shown(taken)} against {shown(other)}, scaled from {TWIN_SAMPLE}",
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


def _large_fund(folder: str) -> Path:
    """The example insurer's fund with 1,000 model points, and a VA, so that the risk margin has runs of its own."""
    tables = {
        "savings": synthetic_insurer.savings(POINTS, 1.9e9),
        "lapses": synthetic_insurer.LAPSES,
        "assets": as_columns(synthetic_insurer.fund_assets(300)),
    }
    rows = {name: [list(table), *zip(*table.values(), strict=True)] for name, table in tables.items()}
    settings = case.SETTINGS | synthetic_insurer.FUND_SETTINGS | {"hw_a": 0.03, "hw_sigma": 0.008}
    known_to_1_0 = {key: value for key, value in settings.items() if value and key != "fixed_expense_share"}
    written: Path = write_case(Path(folder), known_to_1_0 | {"sensitivities": False}, annuities=None, **rows)
    return written


def against_release() -> list[Row]:
    with tempfile.TemporaryDirectory() as folder:
        now, before = valuation_seconds(_large_fund(folder))
    name = "Standard formula on 1,000 model points, risk margin included: over release 1.0's time"
    return [Row(name, now / before, 2, f"{shown(now)} against {shown(before)}, CPU time on one thread", at_most=True)]


def standard_formula() -> list[Row]:
    """Choosing the exposed policies is part of the cost."""
    with tempfile.TemporaryDirectory() as folder:
        given = load_case(_large_fund(folder))
    situation = open_case(given, TWO_THREADS)
    runs = 1 + len(situation.revaluations(TWO_THREADS).leaks)
    base, whole = seconds(
        lambda: Position.of(situation.insurer, situation.market, TWO_THREADS),
        lambda: situation.solvency(TWO_THREADS),
        rounds=3,
    )
    detail = f"{shown(whole)} for {runs} runs, against {shown(base)} for one"
    return [
        Row(
            "Standard formula on that fund: base runs for each revaluation",
            whole / base / runs,
            1.1,
            detail,
            at_most=True,
        )
    ]


def demo() -> list[Row]:
    """The specification sets no ratio here, so the yardstick is a minute."""
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "bestimate", "demo", "--out", folder]
        (taken,) = seconds(lambda: subprocess.run(command, check=True, capture_output=True), rounds=1)
    return [Row("The warm demo, end to end: share of a minute", taken / 60, 1, shown(taken), at_most=True)]
