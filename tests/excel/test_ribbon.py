import re
import time

import openpyxl
import pytest

from bestimate.catalogue import STUDIES, TEMPLATES
from bestimate.excel import call, jobs, locations, services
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


@pytest.mark.parametrize(
    ("interface", "stated", "summary_sheet"),
    [(1036, None, "Synthèse"), (1036, "en", "Summary"), (1033, "fr", "Synthèse"), (1031, None, "Summary")],
)
def test_a_report_takes_the_language_of_excel_unless_the_case_states_one(
    excel, controls, tmp_path, interface, stated, summary_sheet
):
    excel.languages.interface = interface
    open_case(excel, tmp_path / "case.xlsx", {"language": stated})
    excel.press(controls["study_run"])
    poll_until(excel, lambda: not excel.timers)
    assert summary_sheet in openpyxl.load_workbook(tmp_path / "case-results" / "report.xlsx").sheetnames


def test_a_failed_run_shows_its_cause(excel, controls, tmp_path):
    open_case(excel, tmp_path / "case.xlsx", annuities=changed(ANNUITIES, 2, "sex", "?"))
    excel.press(controls["study_run"])
    poll_until(excel, lambda: not excel.timers)
    assert 'annuities row 2, sex: "?"' in excel.messages[-1]


@pytest.mark.parametrize(
    "ending", ["cancelled", "killed", "cancelled after the engine died", "killed with the engine", "restarted"]
)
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
        elif ending == "killed with the engine":
            excel.dll.Server().die()
            process.kill()
            process.wait()
            excel.tick()
            assert "The run ended before it had finished" in excel.messages[-1]
        elif ending == "restarted":
            excel.app.answer_dialogs(6)  # Yes
            excel.press(controls["restart"])
            assert excel.messages[0] == "This cancels the run that is under way. Go on?"
        else:
            if ending != "cancelled":
                excel.dll.Server().die()
                excel.tick()
                assert "%" in excel.status
            excel.press(controls["cancel"])
        process.wait(20)
    finally:
        process.kill()
    assert (excel.status, excel.timers, list(temporary.iterdir())) == (False, [], [])
    assert [file.read_bytes() for file in earlier.parent.iterdir()] == [b"earlier"]


def test_a_run_finishes_when_the_engine_dies_since_the_dead_one_is_stopped_only_afterwards(excel, controls, tmp_path):
    open_case(excel, tmp_path / "case.xlsx")
    excel.press(controls["study_run"])
    excel.dll.Server().die()
    excel.tick()
    first, _ = excel.dll.servers
    assert excel.dll.stopped == []
    poll_until(excel, lambda: not excel.timers)
    assert (excel.messages, excel.app.workbook.name, excel.dll.stopped) == ([], "report.xlsx", [first])


def test_an_attachment_in_protected_view_only_pauses_the_polling(excel, controls, tmp_path):
    open_case(excel, tmp_path / "case.xlsx")
    excel.press(controls["study_run"])
    excel.protected_view = True
    excel.tick()
    assert excel.timers == []
    excel.protected_view = False
    for _ in range(2):
        excel.event("WorkbookActivate", excel.active)
    assert len(excel.timers) == 1
    poll_until(excel, lambda: not excel.timers)
    assert (excel.messages, excel.status, excel.app.workbook.name) == ([], False, "report.xlsx")


def test_a_poll_that_excel_dropped_is_set_again(excel, controls, tmp_path):
    open_case(excel, tmp_path / "case.xlsx")
    excel.press(controls["study_run"])
    excel.timers.clear()
    time.sleep(3.1)
    excel.event("WorkbookActivate", excel.active)
    poll_until(excel, lambda: not excel.timers)
    assert excel.app.workbook.name == "report.xlsx"


def test_closing_excel_ends_the_run_and_the_engine_and_loads_no_dll_for_it(excel, controls, tmp_path, temporary):
    excel.app.run("ThisWorkbook.Workbook_BeforeClose", False)
    assert excel.dll.loaded == []
    open_case(excel, tmp_path / "case.xlsx", LONG_RUN)
    excel.press(controls["study_run"])
    excel.app.run("ThisWorkbook.Workbook_BeforeClose", False)
    assert (excel.timers, excel.dll.stopped, list(temporary.iterdir())) == ([], list(excel.dll.servers), [])


def test_a_run_that_ends_in_protected_view_clears_the_status_bar_afterwards(excel, controls, tmp_path):
    open_case(excel, tmp_path / "case.xlsx")
    excel.press(controls["study_run"])
    (process,) = jobs._processes.values()
    process.wait(300)
    excel.protected_view = True
    excel.tick()
    excel.protected_view = False
    excel.event("WorkbookActivate", excel.active)
    assert (excel.status, excel.timers) == (False, [])


def test_two_cases_of_one_name_on_sharepoint_keep_their_own_results(excel, controls, tmp_path, monkeypatch):
    monkeypatch.setattr(locations.platformdirs, "user_documents_path", lambda: tmp_path / "Documents")
    monkeypatch.setenv("OneDriveCommercial", str(tmp_path))
    open_case(excel, tmp_path / "case.xlsx")
    case = excel.active
    for site in ("life", "pensions"):
        excel.supply(type(case), "FullName", lambda _, site=site: f"https://example.com/sites/{site}/Q4/case.xlsx")
        case.vba_get("Activate")
        excel.press(controls["study_run"])
        poll_until(excel, lambda: not excel.timers)
    assert len(list(tmp_path.glob("Documents/Bestimate/Q4 */case-results/results.json"))) == 2
    assert not (tmp_path / "case-results").exists()


def test_map_files_sends_each_chosen_file_and_opens_the_workbook_that_comes_back(
    excel, controls, tmp_path, monkeypatch
):
    asked, mapping = [], tmp_path / "mapping.xlsx"
    monkeypatch.setattr(services, "map_files", lambda *files: asked.append(files) or str(mapping))
    excel.press(controls["map"])
    assert (asked, excel.messages) == ([], [])
    assert re.findall(r"\*\.(\w+)", excel.offered) == ["csv", "txt", "tsv", "rpt", "xlsx", "xlsm", "xlsb", "xls", "ods"]
    openpyxl.Workbook().save(mapping)
    for files in (["rentes é.csv", "assets.xlsx"], ["one.csv"]):
        excel.picked = files
        excel.press(controls["map"])
        assert asked[-1] == tuple(files)
    assert (excel.app.evaluate("ActiveWorkbook.FullName"), excel.added) == (str(mapping), [])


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


def test_new_diagnose_and_help(excel, controls):
    for button in ("new_case", "diagnose", "help"):
        excel.press(controls[button])
    assert excel.added == [TEMPLATES["case"].path]
    assert "ok: Kernels" in excel.messages[-1]
    assert excel.followed[0].endswith("manual.html")


def test_import_opens_the_chosen_currency_in_a_new_workbook(excel, controls, release):
    excel.picked = str(release)
    excel.app.answer_dialogs("gbp")
    excel.press(controls["import"])
    book = openpyxl.load_workbook(excel.added[0])
    assert book.sheetnames[:6] == ["Curves", "Contents", "Checks", "Parameters", "Quotes", "Countries"]
    assert book["Curves"]["B5"].value == call("S2_EIOPA_CURVE", str(release), "UK")[0][1]


def test_import_follows_the_language_of_excel(excel, controls, release):
    excel.languages.interface = 1036
    excel.picked = str(release)
    excel.app.answer_dialogs("EUR")
    excel.press(controls["import"])
    assert {"Courbes", "Cotations", "Pays"} <= set(openpyxl.load_workbook(excel.added[0]).sheetnames)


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


def test_map_files_opens_a_draft_that_lies_beside_the_files(excel, controls, tmp_path):
    (tmp_path / "rentes é.csv").write_text("NUM_POL;SEXE;AGE;MT_RENTE\nA;H;65;1000\n", encoding="utf-8")
    excel.picked = [str(tmp_path / "rentes é.csv")]
    excel.press(controls["map"])
    assert (excel.messages, excel.app.evaluate("ActiveWorkbook.FullName")) == ([], str(tmp_path / "case.xlsx"))
    assert excel.app.evaluate('Worksheets("files").Range("A5").Value') == "annuities"
