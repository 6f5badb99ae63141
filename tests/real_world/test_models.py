from dataclasses import replace

import numpy as np
import pytest

from bestimate import InputError
from bestimate.economy.equity_options import heston_call
from bestimate.economy.heston_kernel import Heston
from bestimate.economy.hull_white import HullWhite
from bestimate.economy.scenarios import yearly_times
from bestimate.real_world.black_karasinski import BlackKarasinski
from bestimate.real_world.gaussian import HullWhiteWithPremium, TwoFactorVasicek, Vasicek
from bestimate.real_world.rate_grid import Factors
from bestimate.real_world.scenarios import Indices, MonthlyInflation, RealWorld, RevertingReturn
from bestimate.simulation.sampling import Sampling
from tests.fund.books import curve_of

CURVE, FACTORS, COUNT = curve_of(-0.004, 0.03), Factors(0.231, 0.0628, 0.1889, 0.1156, 0.0329), 25_600
STILL = HullWhiteWithPremium(HullWhite(curve_of(0.02), 0.1, 0.0), 0.0)


def world(rates=STILL, years=10, premium=0.0, **models):
    plain = RealWorld(
        rates, yearly_times(years), Sampling(1), np.eye(4), Indices(*np.array([[1.0], [premium], [1.0], [0.0]]))
    )
    return replace(plain, **models)


def near(sample, mean, variance=None):
    """Within four standard errors, since this file makes some fifty such comparisons."""
    for values, expected in ((sample, mean), ((sample - mean) ** 2, variance)):
        assert expected is None or abs(values.mean() - expected) <= 4 * values.std() / values.size**0.5 + 1e-12


def test_hull_white_drifts_by_its_premium():
    a, sigma, model = 0.1, 0.01, HullWhite(curve_of(0.02), 0.1, 0.01)
    fade = (1 - np.exp(-a * 10)) / a
    mean = np.log(1.02) + (sigma * fade) ** 2 / 2 - (0.3 + sigma * (1 - np.exp(-a)) / (2 * a)) * sigma * fade
    near(
        world(HullWhiteWithPremium(model, -0.3)).block(0, COUNT).short_rate[10],
        mean,
        sigma**2 * (1 - np.exp(-2)) / (2 * a),
    )


def test_without_a_premium_a_bond_earns_the_same_as_cash():
    block = world(
        HullWhiteWithPremium(HullWhite(curve_of(0.02), 0.1, 0.04), 0.0), sampling=Sampling(1, "antithetic")
    ).block(0, COUNT)
    near((block.deflator[2] * block.zero_coupons(np.array([5.0]))[2, 0]).reshape(-1, 2).mean(axis=1), 1.02**-7)


def test_vasicek_has_its_moments_and_its_long_rate():
    model = Vasicek(0.01, 0.3, 0.04, 0.02)
    near(world(model).block(0, COUNT).short_rate[5], 0.04 - 0.03 * np.exp(-1.5), 0.02**2 * (1 - np.exp(-3)) / 0.6)
    assert model.curve.forward_intensity(np.array([100.0])) == pytest.approx(0.04 - 0.02**2 / (2 * 0.3**2))


def euler(start, drift, volatilities, years, rate, steps=50):
    """Discount factors by small steps, on NumPy's own normals."""
    draw, state, integral = np.random.default_rng(1), np.outer(start, np.ones(COUNT)), 0.0
    for step in range(years * steps):
        noise, before = draw.standard_normal((2, COUNT // 2)), rate(state, step // steps)
        state = state + drift(state) / steps + np.array(volatilities)[:, None] * np.hstack([noise, -noise]) / steps**0.5
        integral += (before + rate(state, step // steps)) / (2 * steps)
    return np.exp(-integral).reshape(2, -1).mean(axis=0), state


def test_two_factor_real_rates_match_a_direct_simulation():
    model = TwoFactorVasicek(0.0, 0.02, 0.01, 0.4, 0.1, 0.01, 0.008)
    discounts, last = euler(
        [0, 0.02], lambda x: np.array([0.4 * (x[1] - x[0]), 0.1 * (0.01 - x[1])]), [0.01, 0.008], 10, lambda x, _: x[0]
    )
    block = world(inflation_model=model).block(0, COUNT)
    assert block.index_forwards(np.array([10.0]))[0, 0, 0] / 1.02**10 == pytest.approx(discounts.mean(), rel=3e-4)
    one_year = block.price_index[1, 0] / 1.02
    assert one_year == pytest.approx(np.exp(-0.02 * (1 - (1 - np.exp(-0.4)) / 0.4)), abs=1e-4)
    rates = model.states(np.random.default_rng(2).standard_normal((2, 10, COUNT)))[0, 10]
    near(rates, last[0].mean())
    assert rates.std() == pytest.approx(last[0].std(), rel=0.025)


@pytest.mark.parametrize("target", [0.042, 0.02])
def test_black_karasinski_reprices_the_curve_and_follows_its_target(target):
    block, terms, years = (
        world(BlackKarasinski(FACTORS, CURVE, target, 0.9, 30), 30).block(0, 4096),
        np.arange(1.0, 41),
        np.arange(31.0),
    )
    assert np.abs(block.zero_coupons(terms)[0, :, 0] ** (-1 / terms) - 1 - CURVE.spot(terms)).max() < 1e-6
    path = 0.9**years * np.log(CURVE.discount(years) / CURVE.discount(years + 1)) + (1 - 0.9**years) * target
    for year in (1, 5, 15, 30):
        near(block.short_rate[year], path[year])


@pytest.mark.parametrize("start", [(0, 0), (0.55, 0.3), (-0.62, -0.1)])
def test_grid_prices_match_a_direct_simulation(start):
    model = BlackKarasinski(FACTORS, CURVE, 0.042, 0.9, 5, 10)
    drift = lambda x: np.array([0.231 * (x[1] - x[0]), -0.0628 * x[1]])  # noqa: E731
    discounts, _ = euler(
        start, drift, [0.1889, 0.1156], 10, lambda x, year: np.exp(x[0] + model.shifts[5 + year]) - 0.0329
    )
    price = model.zero_coupons(np.array(start, float)[:, None, None] * np.ones((2, 6, 1)), np.array([10.0]))[5, 0, 0]
    assert abs(np.log(price / discounts.mean())) / 10 < 1e-4


@pytest.mark.parametrize("clustering", [(), (0.1, 0.8, 0.1 * 0.002**2)])
def test_monthly_inflation_has_the_moments_of_its_sum(clustering):
    weights = (1 - 0.6 ** np.arange(1, 61)) / (1 - 0.6)
    index = world(inflation_model=MonthlyInflation(0.0015, 0.6, 0.002, *clustering)).block(0, COUNT).price_index
    near(np.log(index[5]), 60 * 0.0015, 0.002**2 * (weights**2).sum())


def test_lognormal_indices_have_their_premium_and_correlation():
    correlations = np.eye(4) + 0.5 * (np.eye(4, k=1) + np.eye(4, k=-1)) * np.outer([0, 1, 1, 0], [0, 1, 1, 0])
    block = world(premium=0.045, equity_volatility=0.2, property_volatility=0.1, correlations=correlations).block(
        0, COUNT
    )
    near(np.log(block.equity[4]), 4 * (np.log(1.02 * 1.045) - 0.02), 4 * 0.04)
    assert np.corrcoef(np.log([block.equity[1], block.real_estate[1]]))[0, 1] == pytest.approx(0.5, abs=0.02)


def test_indices_load_on_a_common_heston_factor():
    heston = Heston(0.04, 1.5, 0.04, 0.5, -0.6, 0.3, -0.1, 0.1)
    near(
        np.maximum(world(heston=heston, years=2).block(0, COUNT).equity[2] / 1.02**2 - 1, 0),
        heston_call(heston, 1, 1, 2),
    )
    two = Indices(*np.array([[0.7, 0.3], [0.04, 0.06], [1.0, 0.5], [0.05, 0.2]]))
    near(world(heston=heston, years=2, indices=two).block(0, COUNT).equity[2], (1.02 * 1.046) ** 2)


def test_the_return_on_property_reverts():
    index = world(property_model=RevertingReturn(0.05, 0.5), property_volatility=0.06).block(0, COUNT).real_estate
    near(np.log(index[3] / index[2]), 0.05, 0.06**2 * (1 - np.exp(-3)))


@pytest.mark.parametrize(
    ("rates", "message"),
    [
        (BlackKarasinski(replace(FACTORS, displacement=0.0), CURVE, 0.04, 0.9, 10), "raise the displacement"),
        (BlackKarasinski(replace(FACTORS, level_volatility=1.5), CURVE, 0.04, 0.9, 10), "explode"),
        (BlackKarasinski(FACTORS, CURVE, 0.8, 0.5, 10), "too far from the curve"),
        (HullWhiteWithPremium(HullWhite(CURVE, -0.5, 0.2), 2.0), "explode"),
    ],
)
def test_parameters_that_cannot_work_are_named(rates, message):
    with pytest.raises(InputError, match=message):
        world(rates).block(0)
