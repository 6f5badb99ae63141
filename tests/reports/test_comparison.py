"""Two folders of results side by side: the command, its workbook, the formula and the Python interface."""

import json
import shutil

import openpyxl
import pytest

from bestimate import InputError, api
from bestimate.analyses.comparison import compare_runs
from bestimate.excel import call
from bestimate.inputs.past_runs import read_past_run
from bestimate.reports.comparison import comparison_workbook
from tests.cases import ANNUITIES, changed, results, write_case
from tests.promises.observations import RELEASES

RELEASE_1_0 = next(snapshot for snapshot in RELEASES if snapshot.name == "release_1_0")


def written(folder, figures, settings=None, inputs=None, version="1.1.0"):
    audit = {
        "version": version,
        "run_at": "2026-01-15T09:00:00+00:00",
        "inputs": inputs or {},
        "settings": {"valuation_date": "2025-12-31", "regime": "2016", "currency": "EUR"} | (settings or {}),
    }
    folder.mkdir()
    (folder / "results.json").write_text(json.dumps({"format_version": 1, **figures, "audit": audit}))
    return folder


@pytest.fixture
def folders(tmp_path):
    before = {
        "best_estimate": {"total": 9000.0, "annuities": 9000.0, "standard_error": 12.0},
        "own_funds": 2000.0,
        "solvency_ratio": 2.0,
        "funds": {"euro": {"leak": {"value": 0.5, "standard_error": 0.25}}},
        "curve": {"curve_method": "spot", "ufr": 0.033},
        "sensitivities": [{"name": "No VA", "solvency_ratio": 1.75}, {"name": "UFR", "solvency_ratio": 1.5}],
        "standard_errors": {"solvency_ratio": 0.02},
        "checks": {"passed": True, "leak": 0.1},
    }
    after = before | {
        "best_estimate": {"total": 9500.0, "annuities": 9100.0, "protection": 400.0, "standard_error": 13.0},
        "solvency_ratio": 1.875,
        "funds": {"euro": {"leak": {"value": 0.75, "standard_error": 0.5}}},
        "curve": {"curve_method": "fsp", "ufr": 0.033 + 1e-17},
        "sensitivities": [{"name": "UFR", "solvency_ratio": 1.5}],
        "checks": {"passed": False, "leak": 9.0},
    }
    files = {"curve.csv": "a" * 64, "old.csv": "b" * 64, "annuities.csv": "c" * 64}
    later_files = {"curve.csv": "d" * 64, "new.csv": "b" * 64, "annuities.csv": "c" * 64}
    later_settings = {"va_bp": 20, "tax_rate": 0.25, "regime": "2027", "rule.property_shock": 0.3}
    return (
        written(tmp_path / "a", before, {"va_bp": 14, "tax_rate": 0.25}, files),
        written(tmp_path / "b", after, later_settings, later_files),
    )


def rows_of(text):
    return [line.split() for line in text.splitlines()]


def test_the_formula_lists_the_main_figures_and_all_that_differs_with_ratios_in_points(folders):
    assert call("S2_COMPARE", *map(str, folders)) == [
        ["part", "key", "a", "b", "difference", "unit", "standard_error_a", "standard_error_b"],
        ["figures", "solvency_ratio", 2, 1.875, -12.5, "points", 0.02, 0.02],
        ["figures", "own_funds", 2000, 2000, 0, "", "", ""],
        ["figures", "best_estimate.total", 9000, 9500, 500, "", 12, 13],
        ["figures", "best_estimate.annuities", 9000, 9100, 100, "", "", ""],
        ["figures", "funds.euro.leak", 0.5, 0.75, 0.25, "", 0.25, 0.5],
        ["figures", "curve.curve_method", "spot", "fsp", "", "", "", ""],
        ["figures", "sensitivities.No VA.solvency_ratio", 1.75, "", "", "points", "", ""],
        ["figures", "best_estimate.protection", "", 400, "", "", "", ""],
        ["settings", "va_bp", 14, 20, 6, "", "", ""],
        ["rules", "regime", "2016", "2027", "", "", "", ""],
        ["rules", "rule.property_shock", "statutory", 0.3, "", "", "", ""],
        ["inputs", "curve.csv", "a" * 64, "d" * 64, "", "", "", ""],
        ["inputs", "old.csv", "b" * 64, "", "", "", "", ""],
        ["inputs", "new.csv", "", "b" * 64, "", "", "", ""],
    ]


def test_the_formula_gives_one_part_and_by_default_compares_with_the_workbooks_last_valuation(folders, tmp_path):
    folders[1].rename(tmp_path / "closing-results")
    (tmp_path / "closing.xlsx").touch()
    rows = call("S2_COMPARE", "a", None, "settings", workbook=str(tmp_path / "closing.xlsx"))
    assert [row[:4] for row in rows[1:]] == [["settings", "va_bp", 14, 20]]


def test_the_command_prints_each_part(folders, cli):
    code, output, _ = cli("compare", *folders)
    rows = rows_of(output)
    assert code == 0
    assert ["solvency_ratio", "200.0%", "187.5%", "-12.5", "pts", "2.0", "pts", "and", "2.0", "pts"] in rows
    assert ["best_estimate.total", "9,000", "9,500", "500", "12", "and", "13"] in rows
    assert ["best_estimate.protection", "-", "400", "-"] in rows
    assert "7 of 10 figures differ, of which 2 are in one run only." in output
    assert ["va_bp", "14", "20"] in rows
    assert ["rule.property_shock", "statutory", "0.3"] in rows
    assert ["curve.csv", "a" * 12, "d" * 12] in rows
    assert "Warning: a check of B failed" in output
    assert "The input old.csv of A has the same content as new.csv of B." in output
    assert "tax_rate" not in output


def test_the_command_says_how_to_see_the_figures_that_it_leaves_out(tmp_path, cli):
    a, b = (written(tmp_path / str(shift), {"curve": {"basic": [shift] * 150}}) for shift in (1, 2))
    assert "curve.basic.41" not in cli("compare", a, b)[1]
    assert "150 of 150 figures differ. Add --all" in cli("compare", a, b)[1]
    assert "curve.basic.150" in cli("compare", a, b, "--all")[1]


def test_the_workbook_shows_a_ratios_difference_in_points(folders, tmp_path, cli):
    assert cli("compare", *folders, "--out", tmp_path / "out")[0] == 0
    book = openpyxl.load_workbook(tmp_path / "out" / "comparison.xlsx")
    summary = {row[0]: row[1:4] for row in book["Summary"].values}
    assert summary["Solvency ratio"] == (2, 1.875, -12.5)
    assert summary["rule.property_shock"][:2] == ("As in the law", 0.3)
    assert {row[0]: row[1:4] for row in book["Figures"].values}["curve.ufr"][::2] == (0.033, 0)


def test_the_workbook_is_in_the_language_of_b_unless_another_is_asked_for(tmp_path, cli):
    a, b = (written(tmp_path / name, {"mcr": 1.0}, {"language": name}) for name in ("en", "fr"))

    def sheets(*arguments):
        assert cli("compare", *arguments, "--out", tmp_path / "out.xlsx")[0] == 0
        return openpyxl.load_workbook(tmp_path / "out.xlsx").sheetnames

    assert "Chiffres" in sheets(a, b)
    assert "Figures" in sheets(b, a)
    assert "Chiffres" in sheets(b, a, "--language", "fr")
    assert cli("compare", a, b, "--language", "de")[0] == 2


def test_every_text_of_the_workbook_has_its_french(folders, tmp_path):
    other = written(tmp_path / "c", {"curve": {"ufr": 0.03}}, {"currency": "DKK"}, version="1.0.0")
    old = RELEASE_1_0 / "written"
    for a, b in (folders, (folders[0], other), (old, old)):
        book = comparison_workbook(compare_runs(read_past_run(a), read_past_run(b)), "fr")
        book.finish()
        assert book.translator.unworded == {}


def test_a_runs_own_report_is_never_replaced(folders, cli):
    report = folders[0] / "report.xlsx"
    report.write_text("the run's own")
    assert cli("compare", report, folders[1] / "results.json", "--out", report)[0] == 0
    assert report.read_text() == "the run's own"
    assert (folders[0] / "report (2).xlsx").exists()


def test_a_users_text_is_neither_a_formula_nor_a_control_code(tmp_path, cli):
    a, b = (written(tmp_path / name, {}, {"male_table": text}) for name, text in (("a", "=1+1"), ("b", "\x1b[2J")))
    code, output, _ = cli("compare", a, b, "--out", tmp_path / "out.xlsx")
    assert (code, "\x1b" in output) == (0, False)
    rows = {row[0].value: row[1:3] for row in openpyxl.load_workbook(tmp_path / "out.xlsx")["Summary"].rows}
    assert [(cell.value, cell.data_type) for cell in rows["male_table"]] == [("=1+1", "s"), ("\\x1b[2J", "s")]


def test_two_real_runs_differ_by_the_input_that_changed_and_a_run_equals_itself(tmp_path, cli):
    for name, annuities in (("a", ANNUITIES), ("b", changed(ANNUITIES, 3, "amount", 9000))):
        assert cli("run", write_case(tmp_path / name, annuities=annuities))[0] == 0
    a, b = tmp_path / "a-results", tmp_path / "b-results"
    found = api.compare_results(a, b)
    rise = results(b)["best_estimate"]["total"] - results(a)["best_estimate"]["total"]
    assert found.figures.loc["best_estimate.total", "difference"] == rise > 0
    assert found.inputs.index.tolist() == ["annuities.csv"]
    assert (len(found.settings), len(found.rules), found.notes) == (0, 0, [])
    assert [call("S2_RESULT", key, str(b)) for key in found.figures.index] == found.figures["b"].tolist()
    assert found.save(tmp_path / "saved.xlsx") == tmp_path / "saved.xlsx"

    _, output, _ = cli("compare", a, a)
    assert "\n0 of " in output
    assert output.count(": the same.") == 3


def test_results_of_release_1_0_differ_from_todays_by_no_input_and_by_no_setting_that_was_left_alone(tmp_path, cli):
    cases = shutil.copytree(RELEASE_1_0 / "cases", tmp_path / "cases")
    overrides = ("--set", "sensitivities=no", "--set", "own_shares=5")
    assert cli("run", cases / "insurer", "--out", tmp_path / "today", *overrides)[0] == 0
    found = api.compare_results(RELEASE_1_0 / "written", tmp_path / "today")
    then, now = results(RELEASE_1_0 / "written"), results(tmp_path / "today")
    points = 100 * (now["solvency_ratio"] - then["solvency_ratio"])
    assert found.figures.loc["solvency_ratio", "difference"] == pytest.approx(points)
    assert found.figures.loc["scr.total", "standard_error_a"] == then["scr"]["standard_error"]
    assert found.settings.T.to_dict("list") == {"sensitivities": [True, False], "own_shares": [0, 5]}
    assert (found.rules.index.tolist(), len(found.inputs)) == (["version"], 0)
    assert sum("different releases" in note for note in found.notes) == 1


@pytest.mark.parametrize("study", ["curve", "check", "impact"])
def test_of_different_studies_only_the_figures_that_both_give_are_shown(tmp_path, cli, study):
    case = write_case(tmp_path / "case")
    for name in ("run", study):
        assert cli(name, case, "--out", tmp_path / name)[0] == 0
    code, output, _ = cli("compare", tmp_path / "run", tmp_path / study, "--out", tmp_path)
    assert code == 0
    assert f"A is of the study run and B of {study}" in output
    keys = api.compare_results(tmp_path / "run", tmp_path / study).figures.index
    assert ("curve.ufr" in keys, "best_estimate.total" in keys) == (study == "curve", False)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "damaged"),
        ('{"format_version": 1, "own_f', "damaged"),
        ("[1, 2]", "not Bestimate's"),
        ("[" * 100_000, "not Bestimate's"),
        ('{"format_version": 1}', "damaged"),
        ('{"format_version": 1, "audit": {"settings": {"a": []}, "inputs": {}}}', "damaged"),
        ('{"format_version": 2}', "needs a later version"),
    ],
    ids=range(7),
)
def test_results_that_cannot_be_read_are_refused_by_name(folders, cli, content, message):
    (folders[1] / "results.json").write_text(content)
    code, output, error = cli("compare", *folders)
    assert (code, output) == (2, "")
    assert message in error
    assert str(folders[1] / "results.json") in error


def test_a_case_or_a_missing_folder_is_refused_with_the_cure(folders, tmp_path):
    (tmp_path / "case.xlsx").touch()
    for case in (write_case(tmp_path / "case"), tmp_path / "case.xlsx"):
        with pytest.raises(InputError, match="If it is a case, run it first"):
            api.compare_results(folders[0], case)
    with pytest.raises(InputError, match=r"there is no .*absent; give the folder that a run wrote"):
        call("S2_COMPARE", str(tmp_path / "absent"), str(folders[0]))
    with pytest.raises(InputError, match="folder_b is needed"):
        call("S2_COMPARE", str(folders[0]))


def test_two_analyses_of_change_differ_by_their_opening_cases_inputs(tmp_path):
    first, second = (
        read_past_run(written(tmp_path / digest, {"change": {"opening_inputs": {"assets.csv": digest}}}))
        for digest in ("aa", "bb")
    )
    assert [(row.key, row.a, row.b) for row in compare_runs(first, second).inputs] == [
        ("opening_case: assets.csv", "aa", "bb")
    ]
