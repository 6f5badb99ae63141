import numpy as np
import pandas as pd
import pytest

from bestimate import InputError
from bestimate.curves.curve import Curve
from bestimate.economy.hull_white import HullWhite
from bestimate.excel import call
from bestimate.liabilities.annuities.contracts import Expenses
from bestimate.liabilities.annuities.distribution import simulate_annuities
from bestimate.liabilities.annuities.values import value_annuities
from bestimate.simulation.blocks import Runner
from tests.economy.quantlib import RISING
from tests.liabilities.books import random_book, twin_policies
from tests.twins import annuities as twin
from tests.twins import lifetimes

ROWS = np.array(RISING).T
CURVE = Curve(*ROWS)


def test_the_42_rates_of_spac_actuaires_match_to_the_cent(data):
    rates = pd.read_csv(data / "reference" / "fr_tg05_annuities_spac.csv").fillna("")
    assert len(rates) == 42
    for row in rates.itertuples():
        spouse = (row.reversion, row.spouse_table_same_age, row.age, row.generation)
        factor = call("S2_ANNUITY", row.table, row.age, row.rate, row.generation, *[None] * 5, *spouse)
        assert round(1000 / factor, 2) == row.published_annuity_per_1000


def test_a_man_of_65_born_in_1960_gets_spacs_51_04_per_thousand():
    assert round(1000 / call("S2_ANNUITY", "TGH05", 65, 0.0175, 1960), 2) == 51.04


@pytest.mark.parametrize("constant_force", [False, True])
def test_values_cash_flows_and_duration_match_the_twin(constant_force):
    book = random_book(300, 1, constant_force)
    values, policies = value_annuities(book, CURVE), twin_policies(book)
    np.testing.assert_allclose(
        values.by_policy, [twin.value(policy, *ROWS, constant_force) for policy in policies], 1e-10, 1e-9
    )
    yearly, timed = np.zeros(151), 0
    for policy in policies:
        times, amounts = twin.expected_payments(policy, constant_force)
        np.add.at(yearly, (times + (1e-9 if policy.in_advance else -1e-9)).astype(int), amounts)
        timed += times * amounts @ CURVE.discount(times)
    np.testing.assert_allclose(values.benefits, yearly[:150], rtol=1e-10, atol=1e-9)
    assert values.duration == pytest.approx(timed / values.best_estimate, rel=1e-10)


@pytest.mark.parametrize("constant_force", [False, True])
def test_simulated_present_values_match_the_twin_on_the_same_numbers(constant_force):
    book = random_book(40, 2, constant_force)
    simulated = simulate_annuities(book, HullWhite(CURVE, 0.05, 0.01), 100, 7)
    expected = lifetimes.present_values(twin_policies(book), *ROWS, 0.05, 0.01, 100, 7, constant_force)
    np.testing.assert_allclose([simulated.present_values, simulated.given_rates], expected, rtol=1e-10)


@pytest.mark.parametrize("sigma", [0, 0.008])
def test_simulated_mean_agrees_with_the_best_estimate(sigma):
    book, expenses = random_book(100, 3), Expenses(50, 2, 0.01, 0.02)
    simulated = simulate_annuities(book, HullWhite(CURVE, 0.05, sigma), 20_000, 1, expenses)
    assert (
        abs(simulated.mean.value - value_annuities(book, CURVE, expenses).best_estimate)
        < 3 * simulated.mean.standard_error
    )
    assert (simulated.share_due_to_lifetimes.value == pytest.approx(1)) == (sigma == 0)


def test_one_thread_and_two_give_identical_bits():
    large, small, model = random_book(60_000, 4), random_book(50, 4), HullWhite(CURVE, 0.05, 0.01)
    one, two = (value_annuities(large, CURVE, runner=Runner(threads)) for threads in (1, 2))
    assert (one.by_policy.tobytes(), one.benefits.tobytes()) == (two.by_policy.tobytes(), two.benefits.tobytes())
    one, two = (simulate_annuities(small, model, 1000, 1, runner=Runner(threads)) for threads in (1, 2))
    assert one.present_values.tobytes() == two.present_values.tobytes()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("TGH05", 65, 0.02), "birth_year is needed"),
        (("TGH05", 20, 0.02, 1960), "age 20 is beyond table TGH05, which covers ages 36 to 120 for those born in 1960"),
        (("TD88-90", 107, 0.02), "covers ages 0 to 106"),
        (("TGH05", 100, 0.02, 1899), "before table TGH05"),
        (("TD88-90", 65, 0.02, *[None] * 6, 0.6), "needs spouse_table and spouse_age"),
    ],
)
def test_refusals_name_the_cause(arguments, message):
    with pytest.raises(InputError, match=message):
        call("S2_ANNUITY", *arguments)
