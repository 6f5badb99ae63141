"""The ruin and allocation studies."""

import numpy as np

from benchmarks.measure import TWO_THREADS, Row, once, same_answer, second_thread, seconds, shown, within_memory
from bestimate.analyses.mixes import profits_of
from bestimate.assembly.opening import open_case
from bestimate.assembly.real_world import real_world
from bestimate.catalogue import STUDIES
from bestimate.curves.adjustments import shifted
from bestimate.fund.book import FundBook
from bestimate.fund.mixes import remixed
from bestimate.inputs.case import load_case
from bestimate.liabilities.annuities.book import AnnuityBook
from bestimate.simulation.blocks import Runner
from bestimate.studies.ruin import ruin_model, study_ruin
from tests.fund.books import for_twin
from tests.liabilities.books import twin_policies
from tests.twins import fund as fund_twin
from tests.twins import ruin as ruin_twin

SCENARIOS, SAMPLE = 5000, 512


def _against_twin(name: str, taken: float, other: float) -> Row:
    return Row(
        f"{name}: against the twin", other / taken, 15, f"{shown(taken)} against {shown(other)}, scaled from a sample"
    )


def ruin() -> list[Row]:
    name = "Ruin, 375 annuities x 5,000, whole grid"
    case = load_case(STUDIES["ruin"].template.path, {"inflation_model": "lognormal", "inflation_volatility": 0})
    (taken,) = seconds(lambda: study_ruin(case, TWO_THREADS))
    memory = within_memory(name, 500)
    model, _ = ruin_model(case, TWO_THREADS)
    policies = twin_policies(case.books_of(AnnuityBook)[0].contracts)
    years = model.scenarios.times.size - 1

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
        _against_twin(name, taken, once(peer) * SCENARIOS / SAMPLE),
        memory,
        second_thread(name, lambda runner: study_ruin(case, runner)),
    ]


def allocation() -> list[Row]:
    name = "Allocation, 18 mixes x 5,000 x 30"
    situation = open_case(load_case(STUDIES["allocate"].template.path), TWO_THREADS)
    fund = next(book for book in situation.insurer.books if isinstance(book, FundBook))
    mixes = [remixed(fund, share / 100) for share in range(1, 19)]
    scenarios = real_world(situation.economy, 30)

    def ours(runner: Runner = TWO_THREADS) -> np.ndarray:
        return profits_of(mixes, scenarios, situation.economy, runner).profits

    (taken,) = seconds(ours)
    memory = within_memory(name, 500)
    given = for_twin(mixes[0].fund, mixes[0].holdings, scenarios, 2 * SAMPLE)
    discounts = shifted(situation.curves.basic, 450).discount(scenarios.times[1:])
    same_answer(ours()[0, : 2 * SAMPLE], discounts @ fund_twin.project(*given)["profit"], atol=1e-10 * 2e9)
    other = seconds(lambda: fund_twin.project(*given))[0] * len(mixes) * SCENARIOS / (2 * SAMPLE)
    return [_against_twin(name, taken, other), memory, second_thread(name, ours)]
