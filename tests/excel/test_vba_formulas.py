import re

import pytest
from pyopenvba.interpreter._values import MISSING, VBAErrorValue

from bestimate.excel import call
from bestimate.excel.functions import FUNCTIONS, SELF_CONTAINED
from bestimate.excel.functions.examples import POLICIES, SWAPS
from tests.excel.vba_host import HOME, from_com, to_com

VALUE, NA = VBAErrorValue(2015), VBAErrorValue(2042)


def typed(excel, rows, top):
    """Put values into the sheet, and give their range."""
    rows = rows if isinstance(rows, list) else [[rows]]
    for row, cells in enumerate(rows, top):
        for column, cell in enumerate(cells):
            if cell is not None:
                excel.app.sheet(1).set_value(f"{chr(65 + column)}{row}", f"'{cell}" if isinstance(cell, str) else cell)
    return excel.range(f"A{top}:{chr(64 + len(rows[0]))}{top + len(rows) - 1}")


def test_every_wrapper_passes_ranges_and_returns_the_engines_value(excel):
    top = 1
    for name, function in SELF_CONTAINED.items():
        ranges = [typed(excel, argument, top := top + 200) for argument in function.example]
        expected = call(name, *function.example)
        assert to_com(excel.formula("Z1", name, *ranges)) == to_com(
            from_com(expected if isinstance(expected, list) else [[expected]])
        )


def test_omitted_arguments_whole_columns_and_the_1904_date_system(excel):
    typed(excel, SWAPS, 1)
    alpha = excel.formula("Z1", "S2_SMITH_WILSON_ALPHA", excel.range("A:B"), 0.033, MISSING, 10.0)
    assert alpha == call("S2_SMITH_WILSON_ALPHA", SWAPS, 0.033, None, 10)
    excel.date_1904 = True
    value = excel.formula("Z1", "S2_ANNUITY_BE", typed(excel, POLICIES, 10), 0.02, 44560.0)
    assert value == call("S2_ANNUITY_BE", POLICIES, 0.02, "2025-12-31")


def test_a_refusal_is_a_true_error_whose_cause_is_kept_by_cell(excel, controls):
    for address, rate in (("A1", 2.5), ("A2", NA)):
        assert excel.formula(address, "S2_PV", rate, 1.0, 1.0) == VALUE
        excel.app.sheet(1).set_value(address, "#VALUE!")
    assert '"2.5" is outside' in excel.formula("B1", "S2_ERROR", excel.range("A1"))
    assert '"#N/A" is an error value' in excel.formula("B1", "S2_ERROR", excel.range("A2"))
    assert excel.formula("B1", "S2_ERROR", excel.range("A3")) == ""
    excel.press(controls["explain"])
    assert '"2.5" is outside' in excel.messages[-1]


def test_a_range_of_several_areas_is_refused_not_cut_to_its_first(excel):
    typed(excel, SWAPS, 1)
    assert excel.formula("Z1", "S2_PV", excel.range("A1:B2,A4:B4"), 1.0, 1.0) == VALUE


def test_all_workbooks_share_one_engine_whose_command_they_cannot_choose(excel):
    excel.formula("A1", "S2_PV", 0.25, 1.0, 100.0)
    excel.app.add_workbook().add_sheet("xlwings.conf")
    typed(excel, [["INTERPRETER_WIN", "other.exe"], ["UDF MODULES", "other"]], 1)
    assert excel.formula("Z1", "S2_PV", 0.25, 1.0, 100.0) == pytest.approx(80)
    assert list(excel.dll.servers) == [rf'''"{HOME}\pythonw.exe" -I -c "import xlwings;xlwings.serve('$(CLSID)');0"''']
    assert all(re.fullmatch(re.escape(HOME) + r"\\xlwings(32|64)-[\d.]+dll", name) for name in excel.dll.loaded)


def test_a_killed_engine_is_replaced_within_the_same_call(excel):
    excel.formula("A1", "S2_PV", 0.25, 1.0, 100.0)
    excel.dll.Server().alive = False
    assert excel.formula("A1", "S2_PV", 0.25, 1.0, 100.0) == pytest.approx(80)
    assert len(excel.dll.servers) == 2


def test_an_engine_that_cannot_start_is_not_tried_for_every_cell(excel, controls):
    excel.dll.blocked = True
    assert [excel.formula(f"A{row}", "S2_PV", 0.25, 1.0, 100.0) for row in range(1, 20)] == [NA] * 19
    assert excel.dll.attempts == 2
    excel.press(controls["diagnose"])
    assert "Could not create Python process" in excel.messages[-1]
    assert "IT department" in excel.messages[-1]
    excel.dll.blocked = False
    excel.press(controls["restart"])
    assert excel.formula("A1", "S2_PV", 0.25, 1.0, 100.0) == pytest.approx(80)


def test_opening_the_addin_describes_every_function_and_repairs_what_is_open(excel):
    excel.links = [r"C:\Users\other\XLSTART\Bestimate.xlam"]
    excel.app.run("ThisWorkbook.Workbook_Open")
    assert excel.links == []
    assert excel.described.pop("S2_ERROR")
    assert excel.described == {
        name: (function.help, "Bestimate", tuple(argument.help for argument in function.arguments))
        for name, function in FUNCTIONS.items()
    }


def test_repair_repoints_stale_links_and_enters_unbound_formulas_again(excel, controls):
    excel.links = [r"C:\Users\other\XLSTART\Bestimate.xlam"]
    sheet = excel.app.sheet(1)
    # The interpreter cannot hold a call to an unknown function, so these get their #NAME? from an unknown name.
    sheet.set_value("A1", '=unknown&"_xludf.S2_PV("')
    sheet.set_value("A2", '=unknown&"_xludf.THEIRS("')
    excel.press(controls["repair"])
    assert excel.links == []
    assert (sheet.formula("A1"), sheet.formula("A2")) == ('=unknown&"S2_PV("', '=unknown&"_xludf.THEIRS("')
    assert "repaired: 2." in excel.messages[-1]
