import re
import time
import webbrowser

import openpyxl
import pytest

from bestimate.catalogue import STUDIES, TEMPLATES
from bestimate.excel import call, jobs
from bestimate.excel.windows import vba
from tests.cases import ANNUITIES, SETTINGS, SWAPS, changed, results

SIGNATURES = {
    "onAction": r"\(control As IRibbonControl\)",
    "getLabel": r"\(control As IRibbonControl, ByRef \w+ As Variant\)",
    "getSupertip": r"\(control As IRibbonControl, ByRef \w+ As Variant\)",
}
LONG_RUN = {"hw_a": 0.05, "hw_sigma": 0.01, "scenarios": 10_000_000}


def open_case(excel, path, settings=None, annuities=ANNUITIES):
    book = openpyxl.Workbook()
    tables = {"settings": (SETTINGS | (settings or {})).items(), "curve": SWAPS, "annuities": annuities}
    for name, rows in tables.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    excel.app.open_workbook(path)
    return path.read_bytes()


def poll_until(excel, reached):
    deadline = time.monotonic() + 300
    while not reached():
        assert time.monotonic() < deadline
        time.sleep(0.1)
        excel.tick()


def test_every_callback_exists_with_its_signature_and_every_study_has_a_button(controls):
    source = vba.modules()["Buttons"]
    for control in controls.values():
        for attribute in control.keys() & SIGNATURES:
            assert re.search(f"Public Sub {control[attribute]}{SIGNATURES[attribute]}", source)
        assert "imageMso" in control or "onAction" not in control
    assert {control.get("tag") for control in controls.values()} >= {*STUDIES, *TEMPLATES}


def test_every_text_exists_in_the_language_of_excel(excel, controls):
    asked = {key for source in vba.modules().values() for key in re.findall(r'Translated\("(\w+)"\)', source)}
    asked |= {key for key, control in controls.items() if "getLabel" in control}
    asked |= {f"{key}_tip" for key, control in controls.items() if "getSupertip" in control}
    for language, studies in ((2057, "Studies"), (1036, "Études"), (2060, "Études"), (1031, "Studies")):
        excel.languages.interface = language
        assert all(excel.app.run("Translated", key) for key in asked)
        assert excel.app.run("Translated", "studies_group") == studies


def test_a_run_shows_progress_opens_its_report_and_equals_the_command_line(excel, controls, tmp_path, temporary, cli):
    path = tmp_path / "a&b; $(touch x) `y` %PATH% 'é'.xlsx"
    saved = open_case(excel, path)
    excel.press(controls["study_run"])
    assert excel.status.startswith("Bestimate: ")
    excel.press(controls["study_run"])
    poll_until(excel, lambda: not excel.timers)
    assert excel.messages == ["A run is under way. Wait for it, or cancel it."]
    assert (excel.status, excel.app.workbook.name) == (False, "report.xlsx")
    assert (path.read_bytes(), list(temporary.iterdir())) == (saved, [])
    assert cli("run", path, "--out", tmp_path / "out")[0] == 0
    assert results(tmp_path / f"{path.stem}-results") | {"audit": 0} == results(tmp_path / "out") | {"audit": 0}


def test_a_failed_run_shows_its_cause(excel, controls, tmp_path):
    open_case(excel, tmp_path / "case.xlsx", annuities=changed(ANNUITIES, 2, "sex", "?"))
    excel.press(controls["study_run"])
    poll_until(excel, lambda: not excel.timers)
    assert 'annuities row 2, sex: "?"' in excel.messages[-1]


@pytest.mark.parametrize("ending", ["cancelled", "killed", "cancelled after the engine died"])
def test_a_run_that_is_ended_loses_nothing(excel, controls, tmp_path, temporary, ending):
    earlier = tmp_path / "case-results" / "report.xlsx"
    earlier.parent.mkdir()
    earlier.write_bytes(b"earlier")
    open_case(excel, tmp_path / "case.xlsx", LONG_RUN)
    excel.press(controls["study_run"])
    (process,) = jobs._processes.values()
    try:
        poll_until(excel, lambda: "%" in excel.status)
        if ending == "killed":
            process.kill()
            poll_until(excel, lambda: not excel.timers)
            assert "The run ended before it had finished" in excel.messages[-1]
        else:
            if ending != "cancelled":
                excel.dll.Server().alive = False
                jobs._processes.clear()
                excel.tick()
                assert "%" in excel.status
            excel.press(controls["cancel"])
        process.wait(20)
    finally:
        process.kill()
    assert (excel.status, excel.timers, list(temporary.iterdir())) == (False, [], [])
    assert [file.read_bytes() for file in earlier.parent.iterdir()] == [b"earlier"]


def test_no_room_for_the_copy_is_said_and_leaves_nothing(excel, controls, tmp_path, temporary):
    open_case(excel, tmp_path / "case.xlsx")
    excel.disk_is_full = True
    excel.press(controls["study_run"])
    assert "Is the disk full?" in excel.messages[-1]
    assert (excel.timers, list(temporary.iterdir())) == ([], [])


def test_a_second_report_opens_as_a_copy_since_excel_holds_one_of_a_name(excel, tmp_path):
    for folder in ("first", "second"):
        (tmp_path / folder).mkdir()
        openpyxl.Workbook().save(tmp_path / folder / "report.xlsx")
        excel.app.run("OpenReport", str(tmp_path / folder / "report.xlsx"))
    assert excel.added == [tmp_path / "second" / "report.xlsx"]


def test_new_diagnose_and_help(excel, controls, monkeypatch, tmp_path):
    shown = []
    monkeypatch.setattr(webbrowser, "open", shown.append)
    for button in ("new_case", "diagnose", "help"):
        excel.press(controls[button])
    assert excel.added == [TEMPLATES["case"].path]
    assert "ok: Kernels" in excel.messages[-1]
    assert shown[0].endswith("manual.html")


def test_a_workbook_on_onedrive_is_found_locally_and_an_unsaved_one_has_no_folder(tmp_path, monkeypatch):
    local = tmp_path / "Q4 closing" / "case.xlsx"
    local.parent.mkdir()
    local.touch()
    monkeypatch.setenv("OneDriveCommercial", str(tmp_path))
    assert jobs.local_path("https://example.com/personal/someone/Documents/Q4%20closing/case.xlsx") == local
    assert jobs.local_path("https://example.com/sites/elsewhere.xlsx") is None
    assert jobs.local_path("Book1") is None


def test_import_opens_the_chosen_currency_in_a_new_workbook(excel, controls, release):
    excel.picked = str(release)
    excel.app.answer_dialogs("gbp")
    excel.press(controls["import"])
    book = openpyxl.load_workbook(excel.added[0])
    assert book.sheetnames[:4] == ["Curves", "Parameters", "Quotes", "Countries"]
    assert book["Curves"]["B5"].value == call("S2_EIOPA_CURVE", str(release), "UK")[0][1]


def test_check_inputs_opens_a_list_of_every_problem(excel, controls, tmp_path):
    open_case(
        excel,
        tmp_path / "case.xlsx",
        {"seed": "x"},
        [ANNUITIES[0], *([f"P{row}", "?", *ANNUITIES[2][2:]] for row in range(30))],
    )
    excel.press(controls["study_check"])
    poll_until(excel, lambda: not excel.timers)
    assert excel.app.workbook.name == "problems.xlsx"
    assert openpyxl.load_workbook(tmp_path / "case-check" / "problems.xlsx").active.max_row == 4 + 31
