"""What a valuation says of its calibration and of its scenarios."""

import pandas
import pytest

from bestimate.api import run_case
from bestimate.catalogue import CASE
from tests.cases import write_case

QUICK = {"scenarios": 256, "horizon": 30, "sensitivities": False}


@pytest.fixture(scope="module")
def valuation():
    return run_case(CASE.path, **QUICK)


@pytest.fixture(scope="module")
def study():
    return run_case(CASE.path, study="scenarios", export="csv", **QUICK)


def origins(result):
    return result.tables["Audit"].set_index("Setting")["From"]


def test_the_calibration_is_that_of_the_scenarios_study(valuation, study):
    quotes = valuation.tables["Scenarios: Expiry"]
    assert quotes.equals(study.tables["Calibration"])
    calibration = valuation.results["calibration"]
    assert calibration["error_bp"] == study.results["scenarios"]["calibration_error_bp"]
    assert calibration["largest_error_bp"] == pytest.approx(1e4 * (quotes["Model"] - quotes["Market"]).abs().max())


def test_each_assets_worst_year_is_that_of_the_scenarios_study(valuation, study):
    tests = pandas.DataFrame(study.results["scenarios"]["tests"])
    tests["gap"] = (tests["value"] - 1) / tests["standard_error"]
    shown = valuation.tables["Scenarios"].set_index("Asset")
    assert list(shown.index) == ["Deflator", "Ten-year bond", "Equity", "Property"]
    for asset, row in shown.iterrows():
        its = tests[tests["name"] == asset]
        worst = its.loc[its["gap"].abs().idxmax()]
        assert (row["Worst year"], row["Gap in errors"]) == (worst["year"], pytest.approx(worst["gap"]))
    assert valuation.results["martingales"]["passed"]


def test_a_file_whose_equity_earns_too_much_fails_on_the_first_page(study, tmp_path):
    path = study.save(tmp_path)["scenarios.csv"]
    scenarios = pandas.read_csv(path)
    scenarios["equity"] *= 1.1 ** scenarios["time"]
    scenarios.to_csv(path, index=False)
    result = run_case(CASE.path, scenario_file=str(path), **QUICK)
    assert not result.results["martingales"]["passed"]
    assert list(result.tables["Scenarios"]["Result"]) == ["pass", "pass", "fail", "pass"]
    assert result.tables["Summary: Assurance"]["Value"].iloc[-1].endswith("of 120 FAILED")


def test_the_audit_tells_a_calibrated_setting_from_a_stated_one_and_from_a_default(valuation):
    assert list(origins(valuation)[["hw_a", "hw_sigma", "alpha"]]) == ["calibrated", "calibrated", "worked out"]
    half_given = run_case(CASE.path, study="scenarios", hw_a=0.05, export="none", **QUICK)
    assert list(origins(half_given)[["hw_a", "hw_sigma", "jump_mean"]]) == ["the case", "calibrated", "default"]
    assert origins(half_given)["opening_case"] == "left blank"


def test_a_case_valued_without_scenarios_has_no_such_page(tmp_path):
    result = run_case(write_case(tmp_path))
    assert "Scenarios" not in result.tables
    assert not {"calibration", "martingales"} & result.results.keys()
