"""What the report says drives the change to 2027, and the charges that it sets side by side."""

from types import SimpleNamespace

import pytest

from bestimate.analyses.bridge import Bridge
from bestimate.analyses.side_runs import Outcome
from bestimate.reports.bridge_page import what_drives
from bestimate.simulation.simulated import Simulated
from bestimate.wording.translator import Translator
from tests.capital.second_calculation import product_results
from tests.capital.test_bridge import STEPS, insurer_with_spreads

UNCHANGED = {"interest": 50, "equity": 40, "default": 10}


def with_net(interest, equity, default):
    market = {"interest": Simulated.of(interest), "equity": Simulated.of(equity)}
    modules = {"market": Simulated.of(interest + equity), "default": Simulated.of(default)}
    return SimpleNamespace(net=SimpleNamespace(modules=modules, risks={"market": market}))


def bridge_of(own_funds, scrs, **net_2027):
    steps = zip(STEPS, map(Simulated.of, own_funds), map(Simulated.of, scrs), strict=True)
    return Bridge(
        steps={name: Outcome(funds, scr) for name, funds, scr in steps},
        under_2016=with_net(**UNCHANGED),
        under_2027=with_net(**UNCHANGED | net_2027),
    )


SENTENCES = {
    "dearer shocks": (
        bridge_of([200] * 6, [100, 100, 100, 160, 160, 125], interest=80, equity=1),
        "The ratio falls by 40.0 points, above all through the new shocks (-75.0 points); "
        "the net charge that rises most is Interest, from 50 to 80.",
    ),
    "cheaper shocks": (
        bridge_of([200] * 6, [100, 100, 100, 80, 80, 80], interest=70, default=2),
        "The ratio rises by 50.0 points, above all through the new shocks (+50.0 points); "
        "the net charge that falls most is Counterparty default, from 10 to 2.",
    ),
    "the largest step goes the other way": (
        bridge_of([200, 220, 245, 215, 215, 215], [100] * 6, interest=80),
        "The ratio rises by 15.0 points, above all through the new VA (+25.0 points).",
    ),
    "negative own funds, which a larger SCR dilutes": (
        bridge_of([-100] * 6, [100, 100, 100, 200, 200, 200], interest=150, equity=30),
        "The ratio rises by 50.0 points, above all through the new shocks (+50.0 points); "
        "the net charge that rises most is Interest, from 50 to 150.",
    ),
    "no net charge follows the SCR": (
        bridge_of([200] * 6, [100, 100, 100, 125, 125, 125], equity=30),
        "The ratio falls by 40.0 points, above all through the new shocks (-40.0 points).",
    ),
    "steps that cancel": (
        bridge_of([200, 180, 180, 180, 180, 200], [100] * 6),
        "The ratio is the same under both sets of rules, to a tenth of a point.",
    ),
}


@pytest.mark.parametrize("name", SENTENCES)
def test_the_sentence_names_what_moves_the_ratio_in_its_direction(name):
    bridge, sentence = SENTENCES[name]
    assert what_drives(bridge) == sentence
    assert Translator("fr").word(sentence).startswith("Le ratio ")


def test_there_is_no_sentence_if_a_step_has_no_scr():
    assert what_drives(bridge_of([200] * 6, [0, 0, 0, 10, 10, 10])) is None


@pytest.mark.parametrize("regime", ["2016", "2027"])
def test_a_regimes_charges_are_those_of_a_valuation_under_it_whichever_regime_the_case_has(regime):
    insurer = insurer_with_spreads("exact", 1)
    other = "2027" if regime == "2016" else "2016"
    expected = product_results("run", insurer, regime=regime, sensitivities=False)["scr"]
    results = product_results("run", insurer, regime=other, sensitivities=True)
    charges = results["bridge_charges"]
    assert charges["interest"]["net_2016"] != pytest.approx(charges["interest"]["net_2027"], rel=0.01)
    for basis, tree in (("gross", expected), ("net", expected["net"])):
        found = {risk: row[f"{basis}_{regime}"] for risk, row in charges.items()}
        assert found["bscr"] == pytest.approx(tree["bscr"])
        assert found["market"] == pytest.approx(tree["market"]["total"])
        assert found["interest"] == pytest.approx(tree["market"]["interest"])
        assert found["longevity"] == pytest.approx(tree["life"]["longevity"])
    change = 100 * (results["bridge"][-1]["solvency_ratio"] - results["bridge"][0]["solvency_ratio"])
    assert f"{'falls' if change < 0 else 'rises'} by {abs(change):.1f} points" in results["bridge_driver"]["sentence"]
