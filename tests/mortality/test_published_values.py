import numpy as np
import pandas as pd
import pytest

from bestimate.excel import call

SULT = call("S2_MAKEHAM", 0.00022, 2.7e-6, 1.124)


def test_life_expectancies_of_isfa(data):
    for row in pd.read_csv(data / "reference" / "fr_0002_life_expectancy.csv").itertuples():
        assert call("S2_LIFE_EXPECTANCY", row.table, row.age) == pytest.approx(row.published_curtate_ex, abs=1e-9)
        assert call("S2_LIFE_EXPECTANCY", row.table, row.age, None, "complete") == pytest.approx(
            row.published_curtate_ex + 0.5
        )


def test_the_standard_ultimate_life_table(data):
    for age, lx, qx, whole_life, *_, ten_years, _, twenty_years in pd.read_csv(
        data / "reference" / "sult_single.csv"
    ).to_numpy():
        assert 1e5 * call("S2_SURVIVAL", SULT, 20, age - 20) == pytest.approx(lx, abs=0.051)
        assert call("S2_DEATH_RATE", SULT, age) == pytest.approx(qx, abs=5.1e-7)
        ours = [call("S2_ANNUITY", SULT, age, 0.05, None, 1, "advance", 0, term) for term in (None, 10, 20)]
        assert ours == pytest.approx([whole_life, ten_years, twenty_years], abs=5.1e-5)


def test_its_monthly_deferred_and_joint_annuities(data):
    for row in pd.read_csv(data / "reference" / "sult_mthly_deferred_joint.csv").itertuples():
        terms = (
            0.05,
            None,
            row.payments_per_year,
            "advance" if row.in_advance else "arrears",
            row.deferral,
            row.term if row.term > 0 else None,
        )
        value = call("S2_ANNUITY", SULT, row.x, *terms)
        if row.y_joint > 0:  # the two single lives, less the last survivor
            value += call("S2_ANNUITY", SULT, row.y_joint, *terms) - call(
                "S2_ANNUITY", SULT, row.x, *terms, 0, 1, SULT, row.y_joint
            )
        assert value == pytest.approx(row.recomputed, abs=1e-7)
        assert np.isnan(row.published) or round(value, 3) == row.published


def test_an_annuity_due_at_65_is_13_5498_in_dickson_hardy_and_waters():
    assert call("S2_ANNUITY", SULT, 65, 0.05, None, 1, "advance") == pytest.approx(13.5498, abs=5e-5)


def test_the_ruin_papers_one_annuitant_on_tpg93(data):
    table = str(data / "mortality" / "TPG93.csv")
    assert call("S2_ANNUITY", table, 82, 0.015, 1921, 1, "advance") == pytest.approx(8.411082, abs=5e-7)
    policy = [["id", "sex", "age", "amount", "timing"], [1, "F", 82, 5200, "advance"]]
    summary = dict(
        call("S2_ANNUITY_SUMMARY", policy, 0.04, "2003-12-31", [["female_table", table], ["technical_rate", 0.015]])
    )
    assert round(summary["solvency_1_reserve"], 2) == 43_737.63


def test_an_experience_table_recovers_the_line_that_made_its_observations():
    ages = np.arange(50, 95, 5)[:, None]
    reference = np.array(call("S2_DEATH_RATE", "TGH05", ages, 1950))
    observed = 1 / (1 + np.exp(-(0.9 * np.log(reference / (1 - reference)) - 0.5)))
    rows = np.hstack([ages, observed, ages, 1950 + 0 * ages])
    assert dict(call("S2_EXPERIENCE_FIT", "TGH05", rows)) == pytest.approx(
        {"logit_slope": 0.9, "logit_intercept": -0.5}
    )
    np.testing.assert_allclose(call("S2_DEATH_RATE", call("S2_EXPERIENCE_TABLE", "TGH05", rows), ages, 1950), observed)


def test_blends_shifts_and_multipliers_chain_as_ranges():
    blended = call("S2_BLEND_TABLES", "TGH05", "TGF05", 0.6)
    men, women = (call("S2_ANNUITY", table, 36, 0.0175, 1960) for table in ("TGH05", "TGF05"))
    assert call("S2_ANNUITY", blended, 36, 0.0175, 1960) == pytest.approx(0.6 * men + 0.4 * women)  # both start at 36
    changed = call("S2_LIFE_TABLE", "TD88-90", 1.1, -3)
    assert call("S2_DEATH_RATE", changed, 63) == pytest.approx(1.1 * call("S2_DEATH_RATE", "TD88-90", 60))
