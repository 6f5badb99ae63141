"""Regular premiums in units, and contracts that have a euro part as well."""

import numpy as np
import pytest

from tests.products.cases import STILL, UNITS, VOLATILE, assets, each, valued

FLAT = "maturity,rate\n1,0.03\n150,0.03"
REGULAR = {"id": "U", "value": 1000, "death_rate": 0.01, "lapse_rate": 0.05, "equity_share": 0.6, "term": 10}
REGULAR |= {"fee": 0.01, "premium": 200, "loading": 0.04, "expense": 12}


def by_hand(premium):
    units, policies, value = 1000.0, 1.0, 0.0
    for year in range(1, 11):
        units *= 1.03 * 0.99
        staying = policies * 0.99 * 0.95 * (year < 10)
        value += ((policies - staying) * units + policies * 12 - staying * premium) / 1.03**year
        units += 0.96 * premium
        policies = staying
    return value


def test_regular_premiums_buy_units_that_then_bear_fees(tmp_path):
    results = valued(tmp_path, STILL, unit_linked=[REGULAR], curve=FLAT).results
    assert results["best_estimate"]["unit_linked"] == pytest.approx(by_hand(200), rel=1e-12)
    assert abs(results["checks"]["leak"]) < 1e-12


def test_with_volatility_they_leak_within_their_error(tmp_path):
    checks = valued(tmp_path, VOLATILE | {"scenarios": 20_000}, unit_linked=UNITS).results["checks"]
    assert abs(checks["leak"]) < 3 * checks["leak_standard_error"]


def test_stopping_the_premiums_is_the_mass_lapse_where_it_costs_more_than_a_surrender(tmp_path):
    assert by_hand(0) > 1000 > by_hand(200)
    results = valued(tmp_path, STILL, unit_linked=[REGULAR], curve=FLAT).results
    assert results["scr"]["life"]["lapse_mass"] == pytest.approx(0.4 * (by_hand(0) - by_hand(200)), rel=1e-10)


SAVER = {"death_rate": 0.01, "lapse_rate": 0.05}
COSTLY_EURO = SAVER | {"id": "E", "reserve": 10_000, "guaranteed_rate": 0.04, "fee": 0.005, "term": 15}


def life(folder, units, contracts):
    euro, linked = contracts
    rows = [SAVER | {"id": "U", "value": units, "equity_share": 1, "term": 15, "fee": 0.01, "contract": linked}]
    tables = {"savings": [COSTLY_EURO | {"contract": euro}], "unit_linked": rows, "assets": assets(12_000, equity=0)}
    return valued(folder, STILL | {"horizon": 15}, curve=FLAT, **tables).results


@pytest.mark.parametrize("units", [2000, 60_000])
def test_a_mass_lapse_takes_both_parts_of_a_contract_or_neither(tmp_path, units):
    """A surrender frees the insurer of a costly guarantee, and loses it the fees on the units."""
    apart, together = (life(tmp_path, units, contracts) for contracts in (("A", "B"), ("A", "A")))
    on_units = 0.4 * (units - apart["best_estimate"]["unit_linked"])
    on_euro = 0.4 * (10_000 - apart["best_estimate"]["savings"])
    assert on_euro < 0 < on_units
    assert apart["scr"]["net"]["life"]["lapse_mass"] == pytest.approx(on_units, rel=1e-9)
    assert together["scr"]["net"]["life"]["lapse_mass"] == pytest.approx(max(on_units + on_euro, 0), rel=1e-6, abs=1e-9)
    assert (on_units + on_euro > 0) == (units > 2000)


def test_grouping_keeps_contracts_apart(tmp_path):
    rows = [
        COSTLY_EURO | {"id": name, "contract": contract}
        for name, contract in zip("abcd", ["A", "B", "", ""], strict=True)
    ]
    result = valued(tmp_path, STILL | {"group_savings": True}, savings=rows, assets=assets(50_000))
    assert sorted(result.tables["savings_values"]["id"]) == ["a", "b", "c and 1 more"]


def test_units_are_listed_by_model_point(tmp_path):
    together = valued(tmp_path, VOLATILE, unit_linked=UNITS).tables["unit_linked_values"]["best_estimate"]
    alone = [valued(tmp_path, VOLATILE, unit_linked=[row]).results["best_estimate"]["total"] for row in UNITS]
    assert np.allclose(together, alone, rtol=1e-12)


def test_a_lapse_law_by_age_follows_each_saver(tmp_path):
    saver = {"id": "S", "sex": "F", "age": 57, "seniority": 3, "reserve": 1000, "guaranteed_rate": 0.01, "fee": 0.005}
    laws = {
        "by age": "age,total\n0,0.02\n60,0.1",
        "by seniority": "seniority,total\n0,0.02\n6,0.1",
        "by policy year": "policy_year,total\n1,0.02\n7,0.1",
        "a year late": "seniority,total\n0,0.02\n7,0.1",
    }
    found = [
        valued(tmp_path, STILL, savings=each([saver]), lapses=law, assets=assets(1200)).results["best_estimate"][
            "total"
        ]
        for law in laws.values()
    ]
    assert found[0] == found[1] == found[2] != found[3]
