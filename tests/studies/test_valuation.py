import numpy as np
import openpyxl
import pytest

from bestimate.catalogue import CASE
from bestimate.mortality.french import built_in_table
from tests.cases import ANNUITIES, changed, results, write_case

ONE_WOMAN = [["id", "sex", "age", "amount"], ["x", "F", 107, 1000]]
FLAT = {"curve_method": "spot", "va_bp": 0, "cra_bp": 0, "female_table": "TV88-90"}


def test_best_estimate_and_charges_of_one_old_annuitant_worked_by_hand(tmp_path, cli):
    assert list(built_in_table("TV88-90").survivors[0, 107:112]) == [30, 14, 6, 2, 0]

    def value(rates, multiplier=1.0):
        alive = np.cumprod(1 - multiplier * np.array([16 / 30, 8 / 14, 4 / 6]))
        return 1000 * alive @ (1 + np.array(rates)) ** -np.array([1, 2, 3])

    case = write_case(tmp_path / "case", FLAT, curve=[["maturity", "rate"], [1, 0.04]], annuities=ONE_WOMAN)
    assert cli("run", case)[0] == 0
    found, base = results(tmp_path / "case-results"), value([0.04] * 3)
    assert found["best_estimate"] == pytest.approx({"total": base, "annuities": base, "standard_error": 0})
    assert found["scr"] == {
        "market": {"interest_up": 0, "interest_down": pytest.approx(value([0.01, 0.014, 0.0176]) - base)},
        "life": dict.fromkeys(found["scr"]["life"], 0) | {"longevity": pytest.approx(value([0.04] * 3, 0.8) - base)},
    }
    assert not {"risk_margin", "own_funds", "solvency_ratio"} & found.keys()

    assert cli("run", case, "--set", "rule.longevity_shock=25%")[0] == 0
    assert results(tmp_path / "case-results")["scr"]["life"]["longevity"] == pytest.approx(
        value([0.04] * 3, 0.75) - base
    )


def test_demo_passes_its_checks_and_only_the_audit_varies_with_threads(tmp_path, cli):
    found = []
    for threads in (1, 2):
        assert cli("demo", "--out", tmp_path, "--threads", threads, "--set", "scenarios=256")[0] == 0
        found.append(results(tmp_path) | {"audit": None})
    assert found[0] == found[1]
    assert found[0]["checks"]["passed"]
    assert (found[0]["curve"]["alpha"], found[0]["curve"]["alpha_with_va"]) == (0.073632, 0.0873)
    assert (tmp_path / "case.xlsx").read_bytes() == CASE.path.read_bytes()
    report = openpyxl.load_workbook(tmp_path / "report.xlsx")
    assert report.active.title == "Summary"
    assert report.active._charts
    assert any(cell.value == pytest.approx(found[0]["best_estimate"]["total"]) for cell in report.active["B"])
    assert not any(cell.data_type == "f" for sheet in report for row in sheet.iter_rows() for cell in row)


def test_demo_keeps_a_case_that_the_user_has_edited(tmp_path, cli):
    (tmp_path / "case.xlsx").write_bytes(b"mine")
    assert cli("demo", "--out", tmp_path, "--set", "scenarios=128")[0] == 0
    assert (tmp_path / "case.xlsx").read_bytes() == b"mine"
    assert (tmp_path / "case (2).xlsx").exists()


@pytest.mark.parametrize(
    ("tables", "options", "message"),
    [
        (
            {"annuities": changed(ANNUITIES, 3, "birth_date", "31/02/1958")},
            [],
            'annuities row 3, birth_date: "31/02/1958" is not a date',
        ),
        ({"annuities": changed(ANNUITIES, 2, "amount", "abc")}, [], 'annuities row 2, amount: "abc" is not a number'),
        ({"curve": [["maturity", "rate"], [1, 2.5]]}, [], 'curve row 2, rate: "2.5" is outside'),
        ({"curve": None}, [], "no curve table"),
        ({}, ["--set", "scenaros=10"], "the nearest is scenarios"),
        ({}, ["--set", "hw_a=0.1"], "hw_sigma"),
        ({}, ["--set", "format_version=2"], "needs a later version"),
    ],
)
def test_bad_input_gives_exit_code_2_one_message_and_no_output(tmp_path, cli, tables, options, message):
    code, out, err = cli("run", write_case(tmp_path / "case", **tables), "--out", tmp_path / "out", *options)
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert message in err
    assert not (tmp_path / "out").exists()
