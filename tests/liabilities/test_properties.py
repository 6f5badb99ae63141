"""Faults that other libraries have had."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bestimate.excel import call

ages, rates = st.floats(20, 105), st.floats(-0.01, 0.08)
frequencies, timings = st.sampled_from([1, 2, 4, 12, 52]), st.sampled_from(["advance", "arrears"])
deaths = st.sampled_from(["uniform", "constant-force"])


def annuity(age, rate, *terms, table="TF00-02"):
    return call("S2_ANNUITY", table, age, rate, None, *terms)


@given(ages, rates, frequencies, timings, st.integers(1, 90))
def test_a_deferred_annuity_is_never_negative_and_completes_the_temporary_one(age, rate, frequency, timing, years):
    deferred, temporary = (annuity(age, rate, frequency, timing, *terms) for terms in ([years], [0, years]))
    assert deferred >= 0
    assert deferred + temporary == pytest.approx(annuity(age, rate, frequency, timing), rel=1e-9)


@given(ages, rates, frequencies, timings)
def test_zero_or_nearly_zero_deferral_and_growth_give_the_plain_annuity(age, rate, frequency, timing):
    plain = annuity(age, rate, frequency, timing)
    assert annuity(age, rate, frequency, timing, 0, None, 0, 0) == plain
    assert annuity(age, rate, frequency, timing, 1e-8, None, 1e-10) == pytest.approx(plain, rel=1e-6)


@given(ages, rates, st.floats(0, 0.05), st.floats(0.5, 1.3))
def test_growth_keeps_the_mortality_multiplier(age, rate, growth, multiplier):
    def value(growth, rate):
        policy = [["id", "sex", "age", "amount", "timing", "growth"], [1, "F", age, 1, "advance", growth]]
        return call(
            "S2_ANNUITY_BE",
            policy,
            rate,
            "2025-12-31",
            [["mortality_multiplier", multiplier], ["female_table", "TF00-02"]],
        )

    assert value(growth, rate) == pytest.approx(value(0, (1 + rate) / (1 + growth) - 1), rel=1e-10)


@given(st.floats(100, 112.9), st.floats(100, 112.9), frequencies, timings)
def test_the_last_survivor_keeps_every_payment_at_very_old_ages(age, other, frequency, timing):
    times = (np.arange(14 * frequency) + (timing == "arrears"))[:, None] / frequency
    first, second = (np.ravel(call("S2_SURVIVAL", "TF00-02", start_age, times)) for start_age in (age, other))
    expected = (first + second - first * second).sum() / frequency
    assert annuity(age, 0, frequency, timing, 0, None, 0, 1, "TF00-02", other) == pytest.approx(
        expected, rel=1e-7, abs=1e-7
    )


@given(ages, deaths)
def test_survival_from_any_age_falls_from_one_to_zero(age, within):
    survival = np.ravel(call("S2_SURVIVAL", "TF00-02", age, np.arange(0, 100, 0.07)[:, None], None, within))
    assert (survival[0], survival[-1]) == (1, 0)
    assert (np.diff(survival) <= 0).all()


def test_expenses_counts_groups_and_horizon_of_one_policy_worked_by_hand():
    settings = [
        ["female_table", "TV88-90"],
        ["expense_per_policy", 10],
        ["expense_per_payment", 2],
        ["expense_rate", 0.01],
        ["inflation", 0.1],
    ]
    policy = [
        ["id", "sex", "age", "amount", "start_age", "growth", "count", "fund"],
        ["x", "F", 107, 100, 108, "inflation", 3, "A"],
    ]
    flows = np.array(call("S2_ANNUITY_CASH_FLOWS", policy, 0, "2025-12-31", settings))[:4]
    alive = np.array([30, 14, 6, 2]) / 10
    np.testing.assert_allclose(flows[:, 1], [0, 100 * alive[2], 110 * alive[3], 0], atol=1e-12)
    np.testing.assert_allclose(flows[:, 2], [10 * 3, (13.2 + 1) * alive[2], (14.52 + 1.1) * alive[3], 0], atol=1e-12)
    np.testing.assert_allclose(flows[:, 4], alive)
    assert call("S2_ANNUITY_VALUES", policy, 0, "2025-12-31", settings, "Fund") == [
        ["A", pytest.approx(flows[:, 1:3].sum())]
    ]
    young = [["id", "sex", "age", "amount", "term"], ["x", "F", 40, 1, None]]
    cut = call("S2_ANNUITY_HORIZONS", young, 0.02, "2025-12-31")[1][1]
    assert cut == pytest.approx(call("S2_ANNUITY", "TGF05", 40, 0.02, 1985, 1, None, 0, 30))
