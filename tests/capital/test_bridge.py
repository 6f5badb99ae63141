"""Each step from the rules of 2016 to those of 2027, against the second calculation."""

from dataclasses import replace
from functools import cache, partial
from itertools import pairwise, product

import pytest

from tests.capital.random_insurers import random_insurer
from tests.capital.second_calculation import curves_of, disagreements, flattened, product_results
from tests.twins.standard_formula.bridge import bridge, credit_spread_sensitivity_ratio
from tests.twins.standard_formula.insurer import Asset, CashFlow, Insurer, Quote, Settings

STEPS = ["2016", "curve", "va", "shocks", "correlation", "risk_margin"]
SAMPLE = [*product(["exact"], range(6)), *product(["simulated"], range(3))]


def insurer_with_spreads(kind, seed):
    """Its symmetric adjustment is between the regimes' corridors, and its notional VA is not a whole basis point."""
    insurer = random_insurer(seed, simulated=kind == "simulated")
    settings = replace(insurer.settings, va_bp=25, rcs_bp=72, matching_adjustment_bp=0, symmetric_adjustment=0.12)
    return replace(insurer, settings=settings)


@cache
def expected_steps(kind, seed):
    insurer = insurer_with_spreads(kind, seed)
    return bridge(insurer, partial(curves_of, insurer))


def headline(figures):
    return {
        "own_funds": figures["own_funds"],
        "scr": figures["scr"]["total"],
        "solvency_ratio": figures["solvency_ratio"],
    }


@pytest.mark.parametrize("regime", ["2016", "2027"])
@pytest.mark.parametrize(("kind", "seed"), SAMPLE)
def test_each_step_equals_the_second_calculation(kind, seed, regime):
    insurer = insurer_with_spreads(kind, seed)
    steps = expected_steps(kind, seed)
    results = product_results("run", insurer, regime=regime, sensitivities=True)
    assert [row["name"] for row in results["bridge"]] == STEPS

    found = flattened({row["name"]: row for row in results["bridge"]})
    expected = flattened({name: headline(figures) for name, figures in steps.items()})
    assert disagreements(found, expected, insurer) == {}

    end_of_bridge = steps["2016" if regime == "2016" else "risk_margin"]
    assert disagreements(flattened(results), flattened(end_of_bridge), insurer) == {}


@pytest.mark.parametrize(("before", "after"), list(pairwise(STEPS)))
def test_each_step_moves_the_ratio_of_some_insurer(before, after):
    bridges = [expected_steps(kind, seed) for kind, seed in SAMPLE]
    moves = [steps[after]["solvency_ratio"] / steps[before]["solvency_ratio"] - 1 for steps in bridges]
    assert max(map(abs, moves)) > 1e-4


def test_the_sample_has_ratios_of_spread_sensitivity_at_one_and_below():
    insurers = [insurer_with_spreads(kind, seed) for kind, seed in SAMPLE]
    ratios = [credit_spread_sensitivity_ratio(insurer, partial(curves_of, insurer)) for insurer in insurers]
    assert 0 < min(ratios) < max(ratios) == 1


@pytest.mark.parametrize("va_bp", [0, 80])
def test_the_va_of_2016_does_not_reach_the_cssr_through_the_transitional_rate(va_bp):
    """Article 51a(3) starts from the best estimate without any VA."""
    insurer = Insurer(
        settings=Settings(ufr=0.033, va_bp=va_bp, rcs_bp=72, technical_rate=0.045, transitional_weight=0.375),
        curve=(Quote(maturity=10, rate=0.03), Quote(maturity=20, rate=0.03, llfr_weight=1)),
        assets=(Asset(id="B", kind="bond", market_value=1000, nominal=1000, coupon=0.03, maturity=5),),
        cash_flows=(CashFlow(time=20, amount=1000),),
    )
    expected = credit_spread_sensitivity_ratio(insurer, partial(curves_of, insurer))
    assert product_results("run", insurer, regime="2027")["curve"]["cssr"] == pytest.approx(expected, rel=1e-8)
