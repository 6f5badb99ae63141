import json

import openpyxl
import pytest
import xlsxwriter

from bestimate.excel import call
from bestimate.excel.functions import FUNCTIONS
from bestimate.excel.libreoffice import server
from bestimate.excel.libreoffice.recalc import recalculate
from bestimate.folders import shipped
from tests.cases import SWAPS, write_case
from workbooks.scripts import synthetic_funds
from workbooks.scripts.all_books import BOOKS


def approx_cells(rows):
    return [
        [pytest.approx(cell, rel=1e-9, abs=1e-12) if isinstance(cell, float) else cell for cell in row] for row in rows
    ]


@pytest.mark.libreoffice
@pytest.mark.parametrize(
    "name",
    [name for name in BOOKS if name not in ("case", "next-closing", "self-test", "ruin", "allocation", "nested")],
)
def test_a_workbook_recalculates_to_the_values_that_the_engine_stored(name):
    path = shipped("workbooks") / f"{name}.xlsx"
    stored, formulas = openpyxl.load_workbook(path, data_only=True), recalculate(path).formulas
    assert any("S2_" in formula.formula for formula in formulas)
    for formula in formulas:
        cells = stored[formula.sheet][formula.cells if ":" in formula.cells else f"{formula.cells}:{formula.cells}"]
        assert formula.error is None
        assert [["" if cell.value is None else cell.value for cell in row] for row in cells] == approx_cells(
            formula.values
        )


@pytest.mark.libreoffice
def test_formulas_follow_a_changed_quote(tmp_path, cli):
    book = shipped("workbooks") / "formulas.xlsx"
    sheet = openpyxl.load_workbook(book)["Inputs"]
    (cell,) = (cell.coordinate for cell in sheet["B"] if cell.value == SWAPS[-1][1])
    assert cli("recalc", book, "--set", f"Inputs!{cell}=3.5%", "--out", tmp_path / "values.json")[0] == 0
    found = json.loads((tmp_path / "values.json").read_text())
    curve = call("S2_SMITH_WILSON", [*SWAPS[:-1], [20, 0.035]], 0.033, "swap", 10, 14)
    policies = [list(row) for row in openpyxl.load_workbook(book)["annuities"].iter_rows(min_row=4, values_only=True)]
    assert approx_cells(curve) in [formula["values"] for formula in found]
    best_estimate = next(formula for formula in found if "S2_ANNUITY_BE" in formula["formula"])
    assert best_estimate["values"] == approx_cells([[call("S2_ANNUITY_BE", policies, curve, "2025-12-31")]])


@pytest.mark.libreoffice
def test_a_typed_path_takes_the_place_of_the_synthetic_fund(tmp_path, cli):
    table = synthetic_funds.tpt_table("MINE", 80, seed=1)
    file = write_case(tmp_path, mine=[list(table), *zip(*table.values(), strict=True)]) / "mine.csv"
    book = shipped("workbooks") / "investment-fund.xlsx"
    assert cli("recalc", book, "--set", f"Inputs!B5={file}", "--out", tmp_path / "values.json")[0] == 0
    found = [formula["values"] for formula in json.loads((tmp_path / "values.json").read_text())]
    curves = [list(row) for row in openpyxl.load_workbook(book)["curves"].iter_rows(min_row=4, values_only=True)]
    assert approx_cells(call("S2_TPT_SUMMARY", str(file))) in found
    assert approx_cells([row[1:] for row in call("S2_TPT_SCR", str(file), curves, "2027", "", 0.05)]) in found


@pytest.mark.libreoffice
def test_refusals_are_true_errors_with_their_cause_and_an_empty_argument_is_not_zero(tmp_path, cli):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        swaption = '=S2_HW_SWAPTION(0.02,0.05,0.01,5,10,,"receiver")'
        book.add_worksheet().write_column("A1", ["=S2_PV(2.5,1,1)", '=IFERROR(A1,"caught")', swaption])
    code, out, err = cli("recalc", tmp_path / "book.xlsx")
    assert code == 2
    assert "Sheet1!A1" in err
    assert 'curve: "2.5" is outside' in err
    assert "\tcaught\n" in out
    assert float(out.split()[-1]) == pytest.approx(call("S2_HW_SWAPTION", 0.02, 0.05, 0.01, 5, 10, None, "receiver"))


def test_in_a_live_session_a_zero_is_blank_only_where_that_cannot_mislead():
    def ask(name, *arguments):
        arguments = [*arguments, *[None] * (len(FUNCTIONS[name].arguments) - len(arguments))]
        return server.answer({"name": name, "arguments": arguments, "zero_may_be_blank": True, "date_system": 1900})

    assert ask("S2_SMITH_WILSON_ALPHA", SWAPS, 0.033, 0.0, 10, 0.0, 0.0) == {"value": 0.073632}
    assert "strike: LibreOffice passes" in ask("S2_HW_SWAPTION", 0.02, 0.05, 0.01, 5, 10, 0.0, "receiver")["error"]
