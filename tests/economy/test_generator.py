from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from bestimate import InputError
from bestimate.assembly.economy import CaseEconomy
from bestimate.assembly.term_structure import term_structure
from bestimate.curves.curve import Curve
from bestimate.economy.heston_kernel import Heston
from bestimate.economy.hull_white import HullWhite
from bestimate.economy.risk_neutral import Economy, RiskNeutral
from bestimate.economy.scenarios import yearly_times
from bestimate.economy.validation import validate
from bestimate.excel import call
from bestimate.inputs.case import load_case
from bestimate.liabilities.unit_linked.values import plain_contract, value_unit_linked
from bestimate.simulation.blocks import ALL_CORES
from bestimate.simulation.sampling import Sampling
from bestimate.simulation.sobol_kernel import bridged
from tests.cases import results, write_case
from tests.economy.quantlib import RISING
from tests.twins import hull_white as twin

ROWS = np.array(RISING).T
STRONG = np.array([[1, 0.5, -0.3, 0.6], [0.5, 1, 0.2, 0.1], [-0.3, 0.2, 1, 0], [0.6, 0.1, 0, 1]])
ECONOMY = Economy(HullWhite(Curve(*ROWS), 0.3, 0.015), 0.15, 0.08, 0.02, 0.02, STRONG)
MODEL = {
    "hw_a": 0.05,
    "hw_sigma": 0.008,
    "equity_volatility": 0.15,
    "property_volatility": 0.08,
    "horizon": 10,
    "scenarios": 400,
}
METHODS = ("plain", "antithetic", "sobol")


def test_the_generators_rates_match_the_twin():
    block = RiskNeutral(ECONOMY, yearly_times(5), Sampling(3)).block(0)
    np.testing.assert_allclose(
        [block.short_rate.T, block.deflator.T], twin.simulate(*ROWS, 0.3, 0.015, yearly_times(5), 64, 3), rtol=1e-10
    )


def test_the_bridge_keeps_normals_independent():
    mixing = bridged(np.eye(13))
    np.testing.assert_allclose(mixing @ mixing.T, np.eye(13), atol=1e-14)


@pytest.mark.parametrize(
    ("method", "steps", "heston"),
    [
        ("plain", 1, None),
        ("antithetic", 12, None),
        ("sobol", 1, None),
        ("plain", 1, Heston(0.04, 1.5, 0.03, 0.6, -0.7, 0.3, -0.1, 0.15)),
    ],
)
def test_a_sound_set_passes_every_test(method, steps, heston):
    economy = replace(ECONOMY, heston=heston)
    found = validate(RiskNeutral(economy, yearly_times(20, steps), Sampling(1, method)), 20_000, economy, ALL_CORES)
    assert {test.family for test in found.tests} == {"martingale", "swaption", "equity option", "correlation"}
    assert found.passed, max(found.tests, key=lambda test: abs(test.score))


def test_an_indexed_bond_keeps_its_value_at_future_dates():
    source = RiskNeutral(ECONOMY, yearly_times(10), Sampling(1, "sobol"))
    term, blocks = np.array([15.0]), map(source.block, range(0, 8192, 64))
    values = [
        block.deflator[10] * block.price_index[10] * (block.zero_coupons(term) * block.index_forwards(term))[10, 0]
        for block in blocks
    ]
    found = source.sampling.estimate(np.concatenate(values))
    assert abs(found.value - Curve(*ROWS).discount(25) * 1.02**25) < 3.5 * found.standard_error < 1e-3


@pytest.mark.parametrize("method", METHODS)
def test_95_percent_intervals_cover_the_closed_form_about_95_times_in_100(method):
    exact = call("S2_HW_SWAPTION", RISING, 0.05, 0.01, 5, 10)
    runs = [
        call("S2_HW_MC_SWAPTION", RISING, 0.05, 0.01, 5, 10, 1024, None, None, 1, seed, method)[0]
        for seed in range(400)
    ]
    assert np.mean([low <= exact <= high for *_, low, high in runs]) == pytest.approx(
        0.95, abs=0.033
    )  # three deviations


def test_sobol_and_antithetic_sampling_cut_the_error():
    errors = [call("S2_HW_MARTINGALE", RISING, 0.05, 0.01, 20, 4096, 1, method)[-1][2] for method in METHODS]
    assert errors[0] > 2 * errors[1] > 4 * errors[2]


@pytest.mark.parametrize(
    ("kind", "layout"), [("csv", "long"), ("csv", "wide"), ("parquet", "long"), ("parquet", "wide")]
)
def test_an_exported_set_comes_back_and_is_rescaled_to_a_shocked_curve(tmp_path, cli, kind, layout):
    case = write_case(
        tmp_path / "case", MODEL | {"export": kind, "export_layout": layout, "steps_per_year": 12, "scenarios": 100}
    )
    assert cli("scenarios", case, "--out", tmp_path)[0] == 0
    generated, imported = load_case(case), load_case(case, {"scenario_file": str(tmp_path / f"scenarios.{kind}")})
    curves = term_structure(generated)
    for curve in (curves.with_va, curves.shocked["down"].with_va):
        made, read = (CaseEconomy(each, curves).scenarios(curve, 12).block(0) for each in (generated, imported))
        for name in ("deflator", "short_rate", "equity", "real_estate", "price_index"):
            np.testing.assert_allclose(getattr(read, name), getattr(made, name), rtol=1e-9, atol=1e-12)
        np.testing.assert_allclose(
            *(block.zero_coupons(np.array([0.0, 1, 10, 30])) for block in (read, made)), rtol=1e-9
        )


@pytest.mark.parametrize(
    ("column", "drift", "passes"), [("equity", 0, True), ("equity", 0.15**2 / 2, False), ("deflator", 0.002, False)]
)
def test_validation_fails_an_imported_set_with_a_wrong_drift(tmp_path, cli, column, drift, passes):
    case = write_case(tmp_path / "case", MODEL | {"scenarios": 2000})
    assert cli("scenarios", case, "--out", tmp_path)[0] == 0
    table = pd.read_csv(tmp_path / "scenarios.csv")
    table[column] *= np.exp(drift * table.time)
    table.to_csv(case / "vendor.csv", index=False)
    assert cli("scenarios", case, "--out", tmp_path, "--set", "scenario_file=vendor.csv")[0] == 0
    assert results(tmp_path)["scenarios"]["passed"] == results(tmp_path)["checks"]["passed"] == passes
    table.drop(index=14).to_csv(case / "vendor.csv", index=False)
    assert "scenario 2 has 0 rows for time 3" in cli("scenarios", case, "--set", "scenario_file=vendor.csv")[2]


def test_an_impossible_correlation_matrix_is_refused(tmp_path):
    rows = [["", "taux", "actions", "immobilier"], ["taux", 1], ["actions", 0.9, 1], ["immobilier", 0.9, -0.9, 1]]
    with pytest.raises(InputError, match=r"correlations: .*not positive semi-definite"):
        load_case(write_case(tmp_path, correlations=rows))


def test_the_papers_unit_linked_contract_is_worth_1_within_its_error():
    source = RiskNeutral(Economy(HullWhite(Curve(*ROWS), 0.12, 0.05), 0.16), yearly_times(10), Sampling(1))
    found = source.sampling.estimate(value_unit_linked(plain_contract(10, 0.2, 0.02, 0.07, 0.8), source, 100_000).paid)
    assert abs(found.value - 1) < 3 * found.standard_error < 0.006


def test_a_floor_at_the_term_is_a_put_and_a_fee_is_taken_yearly():
    contract = [
        ["id", "value", "count", "death_rate", "term", "equity_share", "fee", "term_floor"],
        ["u", 200, 2, 0, 8, 1, 0.01, 220],
    ]
    rows = call(
        "S2_UNIT_LINKED_BE",
        contract,
        RISING,
        "2025-12-31",
        list((MODEL | {"scenarios": 16384, "sampling": "sobol"}).items()),
    )
    put = call("S2_HW_EQUITY_OPTION", RISING, 0.05, 0.008, 200 * 0.99**8, 220, 8, 0.15, 0, "put")
    assert abs(rows[0][1] - (200 * 0.99**8 + put)) < 3.5 * rows[0][2] < 0.3


def test_the_unit_linked_kernel_matches_a_plain_projection():
    rich = {"fee": 0.01, "deaths": 0.02, "death_floor": 1.1, "term_floor": 1.2, "expenses": 0.003}
    contract = plain_contract(6, 0.6, 0.02, 0.3, 1.0)
    contract = contract._replace(**{name: getattr(contract, name) + value for name, value in rich.items()})
    source = RiskNeutral(ECONOMY, yearly_times(6), Sampling(1))
    block, alive, total = source.block(0), 1, 0
    bonds = block.zero_coupons(np.arange(7.0))
    for year in range(1, 7):
        value = (0.6 * block.equity[year] + 0.4 * bonds[year, 6 - year] / bonds[0, 6]) * 0.99**year
        lapse = 1 if year == 6 else np.where(value < 1, 0.3, 0.02)
        paid = (
            0.02 * np.maximum(value, 1.1)
            + 0.98 * lapse * np.maximum(value, 1.2 * (year == 6))
            + 0.003 * block.price_index[year]
        )
        total, alive = total + alive * block.deflator[year] * paid, alive * 0.98 * (1 - lapse)
    np.testing.assert_allclose(value_unit_linked(contract, source, 64).paid, total, rtol=1e-12)
