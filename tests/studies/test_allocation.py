import numpy as np
import pytest

from bestimate.assembly.opening import open_case
from bestimate.assembly.real_world import real_world
from bestimate.fund.mixes import remixed
from bestimate.inputs.case import load_case
from bestimate.real_world.scenarios import RealWorld
from bestimate.simulation.blocks import ALL_CORES
from bestimate.studies.allocation import study_allocation
from bestimate.studies.valuation import value_case
from tests.cases import results
from tests.fund.books import for_twin
from tests.studies.test_savings import fund_case
from tests.twins import fund as twin

MIXES = {
    "first_equity_share": 0.05,
    "equity_step": 0.1,
    "mixes": 3,
    "equity_premium": 0.045,
    "min_solvency_ratio": 0,
    "scenarios": 256,
}


def test_profits_are_the_twins_on_scenarios_drawn_once(tmp_path, monkeypatch):
    case, blocks, block = load_case(fund_case(tmp_path, MIXES | {"rate_model": "bk"})), [], RealWorld.block
    situation = open_case(case, ALL_CORES)
    mix = remixed(situation.insurer.books[0], 0.25)
    *given, market = for_twin(mix.fund, mix.holdings, real_world(situation.economy, 20), 256)
    profits = (1.045 + situation.curves.basic.spots[:20]) ** -np.arange(1, 21) @ twin.project(*given, market)["profit"]
    monkeypatch.setattr(RealWorld, "block", lambda self, *place: blocks.append(place) or block(self, *place))
    study = study_allocation(case)
    np.testing.assert_allclose(study.frontier.profits[2], profits, rtol=0, atol=1e-7)
    assert study.frontier.figures[2]["shortfall"] == pytest.approx(profits.mean() - np.quantile(profits, 0.1))
    assert blocks.count((0, 256)) == 1


def test_todays_mix_has_todays_scr_and_more_equity_has_more(tmp_path):
    case = load_case(fund_case(tmp_path, MIXES | {"first_equity_share": 150 / 1050}))
    scrs = [outcome.scr.value for outcome in study_allocation(case).outcomes]
    assert scrs[0] == pytest.approx(value_case(case).solvency.scr.value, rel=1e-6)
    assert scrs == sorted(scrs)


def test_limits_choose_the_mix_or_say_why_none_is_left(tmp_path, cli):
    def run(*settings):
        assert (
            cli(
                "allocate",
                fund_case(tmp_path, MIXES),
                "--out",
                tmp_path,
                *(part for setting in settings for part in ("--set", setting)),
            )[0]
            == 0
        )
        return results(tmp_path)

    free = run("sensitivities=yes")["allocation"]
    assert free["best_equity_share"] == max(free["mixes"], key=lambda mix: mix["mean"])["equity_share"]
    assert list(free["comparisons"]) == ["Rate target 4.2%", "Rate target 2.0%", "Gains endowed", "Half the bonus"]
    assert run(f"max_shortfall={free['mixes'][0]['shortfall'] + 1e-6}")["allocation"]["best_equity_share"] == 0.05
    assert "no mix meets the limits: min_solvency_ratio rules out 3 of 3" in " ".join(
        run("min_solvency_ratio=19")["notes"]
    )
