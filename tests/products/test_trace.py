"""One policy, as formulas that a spreadsheet works out without the add-in."""

import re
import subprocess

import openpyxl
import pytest

from bestimate import InputError
from bestimate.excel.libreoffice.profile import find_soffice
from tests.products import cases
from tests.products.cases import COSTS, VOLATILE, assets, each, valued

IN_FUND = [row | {"id": f"{row['id']} in fund"} for row in (*cases.YEARLY_ANNUITIES[1:4], cases.OTHER_ANNUITIES[0])]
TABLES = {
    "annuities": cases.YEARLY_ANNUITIES + cases.OTHER_ANNUITIES + each(IN_FUND, fund="euro", technical_rate=0.01),
    "members": [
        {"id": "retired", "sex": "M", "age": 70, "status": "retired", "pension": 1500},
        {"id": "leaver", "sex": "F", "age": 50, "status": "deferred", "pension": 900},
    ],
    "protection": cases.PROTECTION,
    "savings": cases.SAVINGS,
    "unit_linked": cases.UNITS,
    "cash_flows": [{"book": "disability", "time": 0.5 * half, "amount": 100 - 9 * half} for half in range(14)],
}
LISTINGS = ("annuity_values", "pension_values", "protection_values", "savings_values", "unit_linked_values")
IDS = [row["id"] for name, rows in TABLES.items() if name != "cash_flows" for row in rows] + ["disability"]
ONE_OF_EACH = ["widow", "refunded", "joint in fund", "leaver", "endowment", "loan", "young", "regular", "disability"]
GIVEN = VOLATILE | COSTS | {"scenarios": 70, "investment_cost": 0.001, "ppe": 1500, "retirement_age": 65}


def traced(folder, policy, **tables):
    return valued(folder, GIVEN | {"trace_policy": policy}, assets=assets(200_000, fund="euro"), **TABLES | tables)


def listed(result, policy):
    by_id = {}
    for name in LISTINGS:
        by_id |= dict(zip(result.tables[name]["id"], result.tables[name]["best_estimate"], strict=True))
    return (by_id | result.results["cash_flows"]["by_book"])[policy]


@pytest.mark.parametrize("policy", IDS)
def test_the_flows_add_up_to_the_policys_best_estimate(tmp_path, policy):
    result = traced(tmp_path, policy)
    assert abs(result.results["checks"]["trace_gap"]) < 1e-11
    assert result.results["trace"]["best_estimate"] == pytest.approx(listed(result, policy), rel=1e-14)


@pytest.mark.libreoffice
def test_libreoffice_works_out_each_lines_trace_without_the_add_in(tmp_path):
    expected = {}
    for policy in ONE_OF_EACH:
        result = traced(tmp_path, policy)
        expected[policy] = listed(result, policy)
        result.save(tmp_path / "saved")
        book = openpyxl.load_workbook(tmp_path / "saved" / "report.xlsx")
        formulas = [cell.value for row in book["Policy trace"] for cell in row if cell.data_type == "f"]
        assert {name for formula in formulas for name in re.findall(r"(\w+)\(", formula)} <= {"SUM", "MAX"}
        book.save(tmp_path / f"{policy}.xlsx")  # which drops the stored value of every formula
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [find_soffice(), profile, "--headless", "--convert-to", "xlsx", "--outdir", tmp_path / "out"]
    subprocess.run([*command, *tmp_path.glob("*.xlsx")], check=True, capture_output=True, timeout=600)
    for policy, best_estimate in expected.items():
        sheet = openpyxl.load_workbook(tmp_path / "out" / f"{policy}.xlsx", data_only=True)["Policy trace"]
        figures = {row[0]: row[1] for row in sheet.iter_rows(values_only=True)}
        assert figures["Best estimate"] == pytest.approx(best_estimate, rel=1e-9), policy


def test_an_unknown_id_is_refused(tmp_path):
    with pytest.raises(InputError, match=r'settings, trace_policy: no policy.*"nobody"'):
        traced(tmp_path, "nobody")


def test_an_id_of_two_tables_needs_the_tables_name(tmp_path):
    twice = {"unit_linked": [cases.UNITS[0] | {"id": "old"}]}
    with pytest.raises(InputError, match="write savings:old or unit_linked:old"):
        traced(tmp_path, "old", **twice)
    assert "unit-linked" in traced(tmp_path, "unit_linked:old", **twice).results["trace"]["title"]
