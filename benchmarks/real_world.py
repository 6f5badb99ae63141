"""The ruin and allocation studies."""

import numpy as np

from benchmarks.measure import TWO_THREADS, Row, once, same_answer, second_thread, seconds, shown, within_memory
from bestimate.catalogue import STUDIES
from bestimate.curves.adjustments import shifted
from bestimate.inputs.case import load_case
from bestimate.simulation.blocks import Runner
from bestimate.studies.allocation import frontier, remixed
from bestimate.studies.real_world import real_world
from bestimate.studies.ruin import ruin_model, study_ruin
from bestimate.studies.valuation import open_insurer
from tests.fund.books import for_twin
from tests.liabilities.books import twin_policies
from tests.twins import fund as fund_twin
from tests.twins import ruin as ruin_twin

SCENARIOS, SAMPLE = 5000, 512


def _against_twin(name: str, own: float, other: float) -> Row:
    return Row(
        f"{name}: against the twin", other / own, 15, f"{shown(own)} against {shown(other)}, scaled from a sample"
    )


def ruin() -> list[Row]:
    case, name = (
        load_case(STUDIES["ruin"].template.path, {"inflation_model": "lognormal", "inflation_volatility": 0}),
        "Ruin, 375 annuities x 5,000, whole grid",
    )
    (own,), memory = seconds(lambda: study_ruin(case, TWO_THREADS)), within_memory(name, 500)
    model, _ = ruin_model(case, TWO_THREADS)
    assert case.annuities is not None
    policies, years = twin_policies(case.annuities.contracts), model.scenarios.times.size - 1

    def peer() -> np.ndarray:
        *bonds, equity = model.growths(model.scenarios.block(0, SAMPLE))
        paid = ruin_twin.yearly_payments(policies, model.scenarios.curve.discount, years, SAMPLE, 1)
        reserves = model.reserves.sum(axis=0)[1:]
        return np.array(
            [
                [ruin_twin.assets_needed(share, kind, equity, paid, reserves) for share in model.bond_shares]
                for kind in bonds
            ]
        )

    same_answer(study_ruin(case).needed[..., :SAMPLE], peer().swapaxes(1, 2), rtol=1e-10)
    return [
        _against_twin(name, own, once(peer) * SCENARIOS / SAMPLE),
        memory,
        second_thread(name, lambda runner: study_ruin(case, runner)),
    ]


def allocation() -> list[Row]:
    insurer, curves, economy = open_insurer(load_case(STUDIES["allocate"].template.path), TWO_THREADS)
    assert insurer.case.holdings is not None
    states = [remixed(insurer.case.funds[0], insurer.case.holdings, share / 100) for share in range(1, 19)]
    scenarios, name = real_world(economy, 30), "Allocation, 18 mixes x 5,000 x 30"

    def ours(runner: Runner = TWO_THREADS) -> np.ndarray:
        return frontier(states, scenarios, economy, runner).profits

    (own,), memory = seconds(ours), within_memory(name, 500)
    given, discounts = (
        for_twin(*states[0], scenarios, 2 * SAMPLE),
        shifted(curves.basic, 450).discount(scenarios.times[1:]),
    )
    same_answer(ours()[0, : 2 * SAMPLE], discounts @ fund_twin.project(*given)["profit"], atol=1e-10 * 2e9)
    other = seconds(lambda: fund_twin.project(*given))[0] * len(states) * SCENARIOS / (2 * SAMPLE)
    return [_against_twin(name, own, other), memory, second_thread(name, ours)]
