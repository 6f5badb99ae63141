"""Annuities."""

import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.measure import (
    TWO_THREADS,
    Row,
    faster,
    once,
    run_case,
    same_answer,
    second_thread,
    seconds,
    shown,
    within_memory,
)
from bestimate.curves.curve import WHOLE_YEARS, Curve
from bestimate.economy.hull_white import HullWhite
from bestimate.liabilities.annuities.contracts import Annuities
from bestimate.liabilities.annuities.distribution import simulate_annuities
from bestimate.liabilities.annuities.values import value_annuities
from bestimate.mortality.french import built_in_table
from bestimate.mortality.lives import Lives, Mortality

CURVE = Curve(WHOLE_YEARS, 0.033 - 0.012 * np.exp(-WHOLE_YEARS / 10))
TABLES = built_in_table("TGH05"), built_in_table("TGF05")
STEPS = 600


def _people(count: int) -> tuple[Lives, Any]:
    generator = np.random.default_rng(1)
    ages = generator.uniform(55, 72, count)  # young enough for nearly all 600 steps to count
    return Lives(generator.integers(0, 2, count), ages, 2025 - ages.astype(int)), generator.uniform(1e3, 2e4, count)


def _book(lives: Lives, amounts: Any) -> Annuities:
    return Annuities.of(Mortality(TABLES), lives, amount=amounts, frequency=12, term=STEPS / 12)


def monthly() -> list[Row]:
    import heavylight

    lives, amounts = _people(100_000)
    survivors = np.vstack([table.survivors for table in TABLES])
    months = np.arange(12 * 150) / 12
    by_month = np.array([np.interp(months, np.arange(row.size), row) for row in survivors]).ravel()
    discounts = CURVE.discount(np.arange(STEPS + 2) / 12)

    class Model(heavylight.Model):  # type: ignore[misc]
        """Given survivors by month ready made, so that a step is one look-up and one blend."""

        def tabulated(self, t: int) -> Any:
            return by_month[self.start + t]

        def alive(self, t: int) -> Any:
            return self.tabulated(t) + self.part * (self.tabulated(t + 1) - self.tabulated(t))

    def peer() -> Any:
        rows, whole = lives.table * len(TABLES[0].survivors) + lives.birth_year - 1900, (12 * lives.age).astype(int)
        model = Model(start=rows * months.size + whole, part=12 * lives.age - whole, proj_len=STEPS)
        return amounts / 12 * sum(model.alive(t) * discounts[t] for t in range(1, STEPS + 1)) / model.alive(0)

    def ours() -> Any:
        return value_annuities(_book(lives, amounts), CURVE, runner=TWO_THREADS).by_policy

    same_answer(ours(), peer(), rtol=1e-10)
    return [faster("100,000 annuities of distinct ages, monthly, 600 steps, against heavylight", ours, peer, 25)]


def million() -> list[Row]:
    lives, amounts = _people(1_000_000)
    value_annuities(_book(*_people(10)), CURVE)
    duration = once(lambda: value_annuities(_book(lives, amounts), CURVE, runner=TWO_THREADS))
    return [within_memory("A million such annuities", 1000, f", {shown(duration)}")]


def lifetimes() -> list[Row]:
    book, model = _book(*_people(3000)), HullWhite(CURVE, 0.03, 0.007)
    name = "3,000 lifetimes with rates, 10,000 scenarios"
    return [second_thread(name, lambda runner: simulate_annuities(book, model, 10_000, 1, runner=runner))]


def _write_case(folder: Path, count: int) -> Path:
    generator = np.random.default_rng(count)
    folder.mkdir()
    (folder / "settings.csv").write_text("key,value\nvaluation_date,2025-12-31\n")
    (folder / "curve.csv").write_text("maturity,rate\n1,0.02\n10,0.028\n20,0.032\n")
    with (folder / "annuities.csv").open("w") as file:
        file.write("id,sex,birth_date,amount,frequency,reversion,spouse_sex,spouse_birth_date\n")
        for start in range(0, count, 10_000):
            births = (np.datetime64("1930-01-01") + generator.integers(0, 13_000, (10_000, 2))).astype(str).tolist()
            for at, ((birth, spouse), amount) in enumerate(
                zip(births, generator.uniform(500, 3e4, 10_000), strict=True), start
            ):
                file.write(
                    f"P{at},{'MF'[at % 2]},{birth},{amount:.2f},12,{f'0.6,F,{spouse}' if at % 3 == 0 else ',,'}\n"
                )
    return folder


def from_csv() -> list[Row]:
    """The whole run: reading, best estimate, shocks, and the report with every policy's value."""
    with tempfile.TemporaryDirectory() as scratch:
        tenth, whole = (_write_case(Path(scratch, str(count)), count) for count in (100_000, 1_000_000))
        runs = (partial(run_case, case, Path(scratch, "out")) for case in (tenth, whole))
        small, large = seconds(*runs, rounds=2)
    scaling = Row(
        "Ten times the annuities, read from CSV: the time",
        large / small,
        12,
        f"{shown(large)} against {shown(small)}",
        at_most=True,
    )
    return [within_memory("A million annuities, from CSV to report", 1000), scaling]
