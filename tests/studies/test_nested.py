import subprocess
import sys
import time

import numpy as np
import pytest

from bestimate.assembly.nested import regulatory_extrapolation
from bestimate.assembly.term_structure import term_structure
from bestimate.curves.curve import WHOLE_YEARS
from bestimate.inputs.case import load_case
from bestimate.simulation.estimates import estimate_mean
from bestimate.studies.nested import study_nested
from tests.capital.small_cases import run, table
from tests.cases import SWAPS, results, write_case
from tests.studies.test_savings import MODEL
from tests.studies.test_solvency import insurer

SMALL = MODEL | {
    "property_volatility": 0.1,
    "outer_scenarios": 768,
    "inner_scenarios": 8,
    "nested_method": "brute-force",
    "tax_rate": 0.25,
}


def nested_case(folder, **settings):
    tables = insurer()
    tables["assets"] += [
        [f"I{fund}", "indexed_bond", 100, 100, 0.01, 12, "AA", "government", fund] for fund in ("euro", "")
    ]
    return write_case(folder / "case", SMALL | {"inflation": 0.02, "inflation_volatility": 0.01} | settings, **tables)


def test_without_a_premium_discounted_own_funds_keep_their_mean(tmp_path):
    study = study_nested(
        load_case(nested_case(tmp_path, reextrapolate=False, outer_scenarios=2048, inner_scenarios=64))
    )
    mean = estimate_mean(study.outcomes.values)
    assert (
        abs(mean.value - study.today.value)
        < 3 * np.hypot(mean.standard_error, study.today.standard_error)
        < 0.02 * study.today.value
    )
    assert study.today.value == pytest.approx(study.standard.own_funds.value, rel=0.03)
    assert study.extrapolation_effect is None


@pytest.mark.parametrize("regime", ["2016", "2027"])
def test_the_rebuilt_curve_is_the_one_that_the_moved_quotes_give(tmp_path, regime):
    settings = {"regime": regime, "va_bp": 0, "round_curve": False, "alpha": 0.1}
    case = load_case(write_case(tmp_path / "today", settings))
    moved = term_structure(
        load_case(
            write_case(
                tmp_path / "later",
                settings,
                curve=[["maturity", "rate"], *([term, rate - 0.01] for term, rate in SWAPS)],
            )
        )
    )
    prices = moved.basic.discount(WHOLE_YEARS)
    rebuilt = regulatory_extrapolation(case, term_structure(case))(np.where(WHOLE_YEARS <= 20, prices, np.nan)[:, None])
    np.testing.assert_allclose(rebuilt[:, 0], prices, rtol=1e-7)


def test_a_killed_command_resumes_to_the_same_answer(tmp_path, cli):
    case, kept = nested_case(tmp_path), tmp_path / "kept.txt"
    command = ["nested", case, "--out", tmp_path / "out", "--set", f"checkpoint={kept}"]
    with subprocess.Popen([sys.executable, "-m", "bestimate", *command]) as process:
        while process.poll() is None and not (kept.exists() and kept.read_bytes().count(b"\n") > 3):
            time.sleep(0.01)
        process.kill()
    assert not (tmp_path / "out").exists()
    assert cli(*command)[0] == cli("nested", case, "--out", tmp_path)[0] == 0
    assert results(tmp_path / "out")["nested"] == results(tmp_path)["nested"]
    assert "other inputs" in cli(*command, "--set", "seed=2")[2]


def test_too_few_outer_scenarios_are_refused_with_the_number_needed(tmp_path, cli):
    code, _, errors = cli("nested", nested_case(tmp_path, outer_scenarios=500))
    assert (code, "at least 736 are needed" in errors) == (2, True)


def test_without_volatility_own_funds_keep_their_value_exactly(tmp_path):
    still = dict.fromkeys(("hw_sigma", "equity_volatility", "property_volatility", "inflation_volatility"), 0)
    study = study_nested(load_case(nested_case(tmp_path, reextrapolate=False, inner_scenarios=4, **still)))
    np.testing.assert_allclose(study.outcomes.values, study.standard.own_funds.value, rtol=1e-10)


QUICK = MODEL | {"outer_scenarios": 768, "inner_scenarios": 4, "reextrapolate": False, "nested_method": "brute-force"}


def test_a_matched_book_has_no_scr_at_broken_terms(tmp_path):
    bond = {"id": "B", "nominal": 1000, "coupon": 0.04, "coupons": 2, "maturity": 3.37, "spread": 0}
    flows = [{"time": 3.37 - half_years / 2, "amount": 20 + 1000 * (half_years == 0)} for half_years in range(7)]
    found = run(tmp_path, QUICK, "nested", assets=table(bond), cash_flows=table(*flows))
    assert abs(found["nested"]["scr"]) < 1e-9


def test_the_risk_of_an_indexed_bond_grows_smoothly_with_its_term(tmp_path):
    def scr(term):
        bond = {"id": "I", "kind": "indexed_bond", "nominal": 1000, "market_value": 1000, "maturity": term}
        owed = table({"time": 0.5, "amount": 1})
        return run(tmp_path, QUICK | {"inflation": 0.02}, "nested", assets=table(bond), cash_flows=owed)["nested"][
            "scr"
        ]

    assert scr(5.1) == pytest.approx(0.9 * scr(5) + 0.1 * scr(6), rel=1e-9)
