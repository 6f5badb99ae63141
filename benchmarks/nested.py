"""Nested simulation."""

import pickle
from dataclasses import replace

import numpy as np

from benchmarks.measure import (
    ONE_THREAD,
    TWO_THREADS,
    Row,
    once,
    same_answer,
    second_thread,
    seconds,
    shown,
    within_memory,
)
from bestimate.assembly.nested import insurer_model
from bestimate.assembly.opening import open_case
from bestimate.catalogue import STUDIES
from bestimate.fund.book import FundBook
from bestimate.fund.valuation import value_fund
from bestimate.inputs.case import load_case
from bestimate.nested.methods import Driver
from bestimate.simulation.blocks import Runner
from bestimate.studies.nested import scenarios_for_today
from tests.fund.books import for_twin
from tests.twins import fund as twin

OUTER, INNER = 5000, 1000


def methods() -> list[Row]:
    """Times include the value today, and leave out the standard formula that the report sets beside it."""
    name = "Nested, 5,000 x 1,000 x 30"
    situation = open_case(load_case(STUDIES["nested"].template.path), TWO_THREADS)
    model = insurer_model(situation, replace(situation, scenario_count=1024).solvency(TWO_THREADS))
    found = {}

    def run(method: str) -> None:
        outcomes = getattr(Driver(model, OUTER, INNER, TWO_THREADS), method)()
        today = model.today(scenarios_for_today(situation.case.settings.nested), TWO_THREADS)
        found[method] = outcomes.scr(today).value

    screening, regression = seconds(lambda: run("screening"), lambda: run("regression"), rounds=3)
    quick = {"screening": screening, "regression": regression}
    whole = once(lambda: run("brute_force"))
    memory = within_memory(name, 1000)
    book = next(book for book in situation.insurer.books if isinstance(book, FundBook))
    given = (book.fund, book.holdings, situation.market.scenarios)
    *inputs, market = for_twin(*given, 1024)
    same_answer(
        value_fund(*given, 1024).flows["profit"],
        (twin.project(*inputs, market)["profit"] * market.deflator[1:]).sum(axis=0),
        atol=1e-10 * 2e9,
    )
    other = seconds(lambda: twin.project(*for_twin(*given, 1024)))[0] * OUTER * INNER / 1024

    def blocks(runner: Runner, count: int = 256) -> object:
        return list(runner.map("", lambda start, stop: model.inner(np.arange(start, stop), INNER), count, 64))

    block = (
        f"a block takes {shown(once(lambda: blocks(ONE_THREAD, 64)))}; "
        f"the model is {len(pickle.dumps(model)) / 1e3:.0f} kB"
    )
    rows = [
        Row(
            f"{name}: against the twin",
            other / whole,
            15,
            f"{shown(whole)} against {shown(other)}, scaled from a sample; {block}",
        ),
        memory,
    ]
    for method, taken in quick.items():
        gap = abs(found[method] / found["brute_force"] - 1)
        rows.append(
            Row(
                f"The same SCR by {method}: against brute force",
                whole / taken * (gap <= 0.01),
                20,
                f"{shown(taken)}; the SCR differs by {gap:.2%}",
            )
        )
    return [*rows, second_thread(name, blocks, 2)]
