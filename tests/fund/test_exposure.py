"""The choice of exposed points in a large fund, against revaluing the fund with one point shocked at a time."""

from dataclasses import replace

import numpy as np
import pytest

from bestimate.capital import life
from bestimate.economy.trials import TrialScenarios
from bestimate.fund import exposure
from bestimate.fund.exposure_estimate import estimated_effects
from bestimate.fund.life_shocks import with_policies_shocked
from bestimate.fund.valuation import value_fund
from bestimate.rules.figures import STATUTORY
from bestimate.simulation.blocks import Runner
from tests.fund.books import POLICIES, random_fund, scenarios_on

YEARS = 20
COUNT = 256
SHOCKS = {
    "mortality": life.mortality_shock(STATUTORY),
    "longevity": life.longevity_shock(STATUTORY),
    "lapse_up": life.lapse_up_shock(STATUTORY),
    "lapse_down": life.lapse_down_shock(STATUTORY),
    "lapse_mass": life.mass_lapse_shock(STATUTORY, 0.0),
    "paid_up": life.paid_up_shock(STATUTORY),
    "catastrophe": life.catastrophe_shock(STATUTORY),
}


def chosen_by_the_engine(fund, holdings, scenarios, shocks=SHOCKS):
    trials = exposure.Trials(
        holdings=holdings, scenarios=TrialScenarios(scenarios, COUNT), control_variate=True, runner=Runner(1)
    )
    base = value_fund(fund, holdings, scenarios, COUNT, yearly=True)
    effects = estimated_effects(fund, shocks, base, trials)
    return {name: effect.provisions.values > 0 for name, effect in effects.items()}


@pytest.mark.parametrize("seed", range(9))
def test_each_charge_is_within_a_thousandth_of_the_reserves_of_that_of_the_one_at_a_time_choice(seed):
    size = 24
    fund, holdings, curve = random_fund(20 + seed, YEARS, POLICIES[seed % 3], size)
    scenarios = TrialScenarios(scenarios_on(curve, YEARS, 0.008, 0.17, 0.02), COUNT)

    def provisions(version):
        values = value_fund(version, holdings, scenarios, COUNT)
        return (values.liabilities + values.leak).mean()

    def rise(shock, chosen):
        return provisions(with_policies_shocked(fund, shock.confined_to(chosen))) - base

    base = provisions(fund)
    for name, chosen in chosen_by_the_engine(fund, holdings, scenarios).items():
        one_at_a_time = np.array([rise(SHOCKS[name], np.arange(size) == point) > 0 for point in range(size)])
        charge, expected = (max(rise(SHOCKS[name], choice), 0) for choice in (chosen, one_at_a_time))
        assert charge == pytest.approx(expected, abs=1e-3 * fund.points.reserve.sum()), name


@pytest.mark.parametrize(("names", "most"), [([name for name in SHOCKS if name != "paid_up"], 60), (["paid_up"], 20)])
def test_the_trials_do_not_grow_with_the_points(monkeypatch, names, most):
    tried = []

    def counting(fund, *rest):
        tried.append(fund.points.reserve.size)
        return value_fund(fund, *rest)

    monkeypatch.setattr(exposure, "value_fund", counting)
    fund, holdings, curve = random_fund(1, YEARS, "market", 3000)
    shocks = {name: SHOCKS[name] for name in names}
    chosen_by_the_engine(fund, holdings, scenarios_on(curve, YEARS, 0.008, 0.17, 0.02), shocks)
    assert len(tried) <= most
    assert max(tried) <= 80


def test_a_large_fund_with_nothing_to_lapse_has_no_lapse_to_choose():
    fund, holdings, curve = random_fund(1, YEARS, "market", 30)
    fund = fund.with_points(lapses=0 * fund.points.lapses, partial_lapses=0 * fund.points.lapses)
    fund = replace(fund, rules=fund.rules._replace(dynamic_lapse_max=0.0, dynamic_lapse_min=0.0))
    chosen = chosen_by_the_engine(fund, holdings, scenarios_on(curve, YEARS, 0.008, 0.17, 0.02))
    assert not chosen["lapse_up"].any()
    assert not chosen["lapse_down"].any()
    assert chosen["lapse_mass"].any()
