import numpy as np
import pytest

from bestimate.curves.curve import Curve
from bestimate.economy.hull_white import HullWhite
from bestimate.economy.paths import simulate_deflators, simulate_short_rates
from bestimate.simulation.blocks import Runner
from tests.economy.quantlib import NEGATIVE
from tests.twins import hull_white as twin

ROWS = np.array(NEGATIVE).T
YEARS = np.arange(61.0)


@pytest.mark.parametrize(("a", "sigma"), [(0.1, 0.01), (0, 0.005), (1e-7, 0.005), (-0.02, 0.004), (3, 0.02), (0.1, 0)])
def test_kernels_match_the_twin(a, sigma):
    model, times = HullWhite(Curve(*ROWS), a, sigma), np.array([0, 1 / 12, 0.5, 1, 2, 3, 10, 30])
    rates, deflators = twin.simulate(*ROWS, a, sigma, times, 1100, 5)
    np.testing.assert_allclose(simulate_short_rates(model, times, 1100, 5), rates, atol=1e-12)
    np.testing.assert_allclose(simulate_deflators(model, times, 1100, 5), deflators, rtol=1e-10)


def test_annual_steps_reprice_the_curve_to_60_years():
    discounts = Curve(*ROWS).discount(YEARS)
    np.testing.assert_allclose(
        simulate_deflators(HullWhite(Curve(*ROWS), 0.05, 0), YEARS, 2, 1)[0], discounts, rtol=1e-14
    )
    deflators = simulate_deflators(HullWhite(Curve(*ROWS), 0.05, 0.008), YEARS, 100_000, 1)
    assert (np.abs(deflators.mean(axis=0) - discounts) <= 3.5 * deflators.std(axis=0) / np.sqrt(100_000)).all()


@pytest.mark.parametrize("simulate", [simulate_short_rates, simulate_deflators])
def test_a_scenario_has_the_same_bits_for_any_count_and_threads(simulate):
    model = HullWhite(Curve(*ROWS), 0.05, 0.01)
    np.testing.assert_array_equal(
        simulate(model, YEARS, 3000, 1, Runner(2))[:1030], simulate(model, YEARS, 1030, 1, Runner(1))
    )
