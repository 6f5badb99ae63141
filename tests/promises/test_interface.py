"""A workbook or a program written against a release keeps working. Expected values are what that release did."""

import os
import shutil
import subprocess
import sys

import pytest

import bestimate
from bestimate.excel import call
from tests.promises import internals, observations
from tests.promises.observations import EIOPA_FILE, RELEASES, changes, entries, recorded, run_study, short_id

every_release = pytest.mark.parametrize("snapshot", RELEASES, ids=short_id)


def every(record):
    return pytest.mark.parametrize(("snapshot", "name"), entries(record), ids=short_id)


def without_words(entry):
    return {key: value for key, value in entry.items() if key != "words"}


def settings_used(cli, snapshot, folder, overrides=None):
    return run_study(cli, "check", snapshot / "cases" / "bare", folder, overrides)["audit"]["settings"]


def test_release_1_0_is_recorded():
    assert "release_1_0" in [snapshot.name for snapshot in RELEASES]


# Worksheet functions and the add-in


@every("functions")
def test_a_function_keeps_its_arguments_and_adds_only_optional_ones(snapshot, name):
    then, now = recorded(snapshot, "functions")[name]["arguments"], internals.arguments_of(name)
    assert [argument["name"] for argument in now[: len(then)]] == [argument["name"] for argument in then]
    assert all("default" in argument for argument in now[len(then) :])
    for old, new in zip(then, now, strict=False):
        if "default" in old:
            assert without_words(new) == without_words(old)
        for word, meaning in old.get("words", {}).items():
            assert changes(internals.read_argument(name, old["name"], word), meaning) == [], word


@every("functions")
def test_a_function_keeps_the_shape_and_labels_of_its_result(snapshot, name, request):
    then = recorded(snapshot, "functions")[name]
    eiopa_file = request.getfixturevalue("release") if EIOPA_FILE in then["example"] else None
    result = observations.call_example(name, then["example"], eiopa_file)
    assert observations.layout(result) == then["layout"]
    if "sample" in then:
        assert changes(observations.sample(result), then["sample"]) == []


@every("add_ins")
def test_the_add_in_keeps_its_file_name_and_what_a_workbook_can_call(snapshot, name, cli, tmp_path):
    assert cli("addin", "build", "--out", tmp_path)[0] == 0
    now = observations.macros(tmp_path / name)
    for macro, parameters in recorded(snapshot, "add_ins")[name].items():
        old, new = parameters.split(", "), now[macro].split(", ")
        for was, is_now in zip(old, new[: len(old)], strict=True):
            assert is_now in (was, f"Optional {was}"), macro
        assert all(added.startswith("Optional ") for added in new[len(old) :]), macro


# The command line


@every("commands")
def test_a_command_keeps_its_arguments_and_flags(snapshot, name, cli):
    then, now = recorded(snapshot, "commands")[name], observations.usage(cli, name)
    assert len(now["arguments"]) >= len(then["arguments"])
    assert now["arguments"].count("required") <= then["arguments"].count("required")
    assert now["needs_a_flag"] <= then["needs_a_flag"]
    for flag, takes in then["flags"].items():
        if isinstance(takes, list):
            assert set(takes) <= set(now["flags"][flag]), flag
        else:
            assert bool(now["flags"][flag]) == takes, flag


@every("templates")
def test_a_template_keeps_its_name(snapshot, name, cli, tmp_path):
    assert cli("new", name, "--out", tmp_path)[0] == 0
    assert (tmp_path / f"{name}{recorded(snapshot, 'templates')[name]}").exists()


@every_release
@pytest.mark.parametrize(("command", "folder"), [("run", "annuitants-results"), ("curve", "annuitants-curve")])
def test_results_go_beside_the_case_by_default(snapshot, command, folder, cli, tmp_path):
    case = shutil.copytree(snapshot / "cases" / "annuitants", tmp_path / "annuitants")
    assert cli(command, case, "--threads", 1)[0] == 0
    assert (tmp_path / folder / "results.json").exists()


def test_bad_input_is_exit_code_2_or_an_input_error(cli, tmp_path):
    assert cli("run", tmp_path / "absent.xlsx")[0] == 2
    with pytest.raises(bestimate.InputError):
        call("S2_DISCOUNT", 0.02, "soon")


@every_release
def test_the_package_runs_as_a_module_and_keeps_its_files_in_bestimate_home(snapshot, tmp_path):
    command = ["check", snapshot / "cases" / "bare", "--out", tmp_path / "out", "--set", "curve_method=spot"]
    environment = os.environ | {"BESTIMATE_HOME": str(tmp_path / "home")}
    subprocess.run([sys.executable, "-m", "bestimate", *command], env=environment, check=True)
    assert any((tmp_path / "home").iterdir())


# Settings and rules


@every_release
def test_settings_keep_their_keys_and_defaults(snapshot, cli, tmp_path):
    defaults = {key: entry["default"] for key, entry in recorded(snapshot, "settings").items()}
    left_blank = {key: "" for key in defaults if key != "valuation_date"}
    written_out = {key: value for key, value in defaults.items() if value is not None}
    for overrides in ({}, left_blank, written_out):
        used = settings_used(cli, snapshot, tmp_path, overrides)
        assert changes(used, defaults) == []


def settings_with(part):
    return [
        (snapshot, key)
        for snapshot in RELEASES
        for key, entry in recorded(snapshot, "settings").items()
        if part in entry
    ]


@pytest.mark.parametrize(("snapshot", "key"), settings_with("aliases"), ids=short_id)
def test_a_setting_keeps_its_french_names(snapshot, key, cli, tmp_path):
    then = recorded(snapshot, "settings")[key]
    for alias in then["aliases"]:
        used = settings_used(cli, snapshot, tmp_path, {"ufr": 0.033, alias: then["other_value"]})
        assert used[key] == then["other_value"] != then["default"], alias


@pytest.mark.parametrize(("snapshot", "key"), settings_with("words"), ids=short_id)
def test_a_setting_keeps_its_words(snapshot, key, cli, tmp_path, request):
    for word, meaning in recorded(snapshot, "settings")[key]["words"].items():
        overrides = {key: word}
        if (key, meaning) in (("curve_method", "eiopa"), ("eiopa_va", True)):
            overrides["eiopa_file"] = request.getfixturevalue("release")
        assert settings_used(cli, snapshot, tmp_path, overrides)[key] == meaning, word


@every_release
def test_each_rule_is_still_overridden_at_its_address(snapshot, cli, tmp_path):
    overrides = {}
    for address, figures in recorded(snapshot, "rules").items():
        if isinstance(figures, dict):
            overrides |= {f"rule.{address}.{key}": figure for key, figure in figures.items()}
        else:
            overrides[f"rule.{address}"] = figures
    used = settings_used(cli, snapshot, tmp_path, overrides)
    assert changes(used, overrides) == []


# Tables

CORRECTED_WORDS = {("assets", "kind", "monétaire"): "money market fund"}
"""Still accepted, with the meaning that the changelog gives: release 1.0 took that fund for cash at a bank."""


@every("tables")
def test_a_table_keeps_its_names_and_columns_and_requires_no_more(snapshot, name):
    then, now = recorded(snapshot, "tables")[name], internals.columns_of(name)
    assert set(then["aliases"]) <= set(internals.table_aliases()[name])
    required = [column for column, entry in then["columns"].items() if entry["required"]]
    assert {column for column, entry in now.items() if entry["required"]} <= set(required)
    for column, entry in then["columns"].items():
        if not entry["required"]:
            assert changes(now[column]["default"], entry["default"]) == [], column
        others = [other for other in required if other != column]
        for heading in (column, *entry["aliases"]):
            assert internals.column_headed(name, heading, others) == column, heading
        for word, meaning in entry.get("words", {}).items():
            expected = CORRECTED_WORDS.get((name, column, word), meaning)
            assert changes(internals.read_column(name, column, word), expected) == [], (column, word)


# Results and exported files


@every("runs")
def test_a_study_keeps_the_keys_of_its_results_and_its_files(snapshot, name, cli, tmp_path):
    then = recorded(snapshot, "runs")[name]
    results = run_study(cli, then["command"], snapshot / "cases" / then["case"], tmp_path, then["settings"])
    now = observations.key_paths(results)
    assert [path for path in then["keys"] if path not in now] == []
    for path, kinds in then["keys"].items():
        assert kinds == "null" or now[path] <= set(kinds.split()), path
    for file, heading in then["files"].items():
        found = observations.heading(tmp_path / file)
        if file.endswith(".xlsx"):
            assert set(heading) <= set(found), file
        else:
            assert found[: len(heading)] == heading, file


# Python


@every("python_names")
def test_a_python_name_keeps_its_signature_and_adds_only_optional_parameters(snapshot, name):
    then, now = recorded(snapshot, "python_names")[name], observations.parameters(name)
    in_order = [parameter["name"] for parameter in then if parameter["kind"] == "POSITIONAL_OR_KEYWORD"]
    assert [parameter["name"] for parameter in now[: len(in_order)]] == in_order
    added = {parameter["name"]: parameter for parameter in now}
    for old in then:
        if old["kind"] != "VAR_KEYWORD":  # the program below passes each keyword
            assert old.items() <= added.pop(old["name"]).items()
    assert all("default" in new or new["kind"].startswith("VAR_") for new in added.values())


@every_release
def test_a_python_program_gives_the_same_figures(snapshot):
    assert changes(observations.python_figures(), recorded(snapshot, "python_figures")) == []
