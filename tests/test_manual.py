"""The manual's worked examples run, and give the figures that it prints."""

import ast
import re
import shlex

import openpyxl

from bestimate import api
from bestimate.excel import call
from bestimate.folders import shipped
from tests.cases import results
from tests.drafting.test_map import correct


def page(name):
    return (shipped("docs") / name).read_text(encoding="utf-8")


def table_after(header, text):
    rows = text[text.index(header) :].partition("\n\n")[0].splitlines()[2:]
    return [[cell.strip() for cell in row.strip("|").split("|")] for row in rows]


def test_three_extracts_lead_to_the_ratio_that_the_page_gives(tmp_path, monkeypatch, cli):
    text = page("extracts.md")
    monkeypatch.chdir(tmp_path)
    for name, content in re.findall(r"`(\w+\.csv)`:\n\n```csv\n(.*?)```", text, re.DOTALL):
        (tmp_path / name).write_text(content, encoding="utf-8")
    draft, *runs = (shlex.split(line) for line in re.findall(r"^bestimate (.*)", text, re.MULTILINE))
    assert cli(*draft)[0] == 0

    book = openpyxl.load_workbook("case.xlsx")
    drafted = [[cell or "" for cell in (row[0], *row[2:5], row[6])] for row in book["columns"].values]
    assert all(row[:5] in drafted for row in table_after("| table | heading |", text))
    assert [row[0] for sheet in book for row in sheet.values if "needed" in row] == ["valuation_date"]
    correct("case.xlsx", {"settings": {key: {"value": value} for key, value in table_after("| key | value |", text)}})

    assert [cli(*command)[0] for command in runs] == [0, 0]
    found = results(tmp_path / "case-results")
    assert found["warnings"] == []
    assert f"is {found['best_estimate']['total']:,.0f} and the solvency ratio is {found['solvency_ratio']:.1%}" in text


def run_on_the_small_insurer(text, folder, cli):
    """Writes the case of the page on own funds, and gives what the last of the page's commands prints."""
    (folder / "insurer").mkdir()
    for name, content in re.findall(r"`(\w+\.csv)`:\n\n```csv\n(.*?)```", page("own-funds.md"), re.DOTALL):
        (folder / "insurer" / name).write_text(content, encoding="utf-8")
    outcomes = [cli(*shlex.split(line)) for line in re.findall(r"^bestimate (.*)", text, re.MULTILINE)]
    assert {code for code, _, _ in outcomes} == {0}
    return outcomes[-1][1]


def test_the_small_insurer_has_the_own_funds_and_the_templates_that_their_pages_give(tmp_path, monkeypatch, cli):
    text = page("own-funds.md")
    monkeypatch.chdir(tmp_path)
    run_on_the_small_insurer(text, tmp_path, cli)
    _, *rows = call("S2_RESULT_TABLE", "Own funds", "insurer-results")
    assert [[tier, *(f"{cell:.0f}" for cell in cells)] for tier, *cells in rows] == table_after("| Tier | Basic", text)
    found = results(tmp_path / "insurer-results")
    assert f"The SCR is {found['scr']['total']:.0f}, so the solvency ratio is {found['solvency_ratio']:.1%}" in text

    arguments = ast.literal_eval(re.search(r"=S2_ELIGIBLE_OWN_FUNDS(\(.*?\))", text)[1])
    funds = dict(call("S2_ELIGIBLE_OWN_FUNDS", *arguments))
    assert f"`scr` {funds['scr']:,.0f} and `mcr` {funds['mcr']:,.0f}" in text

    filed = dict(row.rsplit(",", 1) for row in (tmp_path / "insurer-results" / "templates.csv").read_text().split())
    shown = re.findall(r"^(S\.\d\d\.\d\d,R.*),(.*)", page("templates.md"), re.MULTILINE)
    assert len(shown) == 7
    assert [round(float(filed[cell]), 2) for cell, _ in shown] == [float(value) for _, value in shown]


def test_comparing_two_runs_of_the_small_insurer_prints_what_the_page_shows(tmp_path, monkeypatch, cli):
    text = page("comparing.md")
    monkeypatch.chdir(tmp_path)
    printed = [line.split() for line in run_on_the_small_insurer(text, tmp_path, cli).splitlines()]
    shown = re.search(r"```text\n(.*?)```", text, re.DOTALL)[1]
    assert [line for line in shown.splitlines() if line.split() not in printed] == []
    assert (tmp_path / "changes.xlsx").exists()


def test_the_python_page_lists_the_public_names_and_its_examples_print_what_it_says(tmp_path, monkeypatch, capsys):
    text = page("python.md")
    assert all(name in text for name in api.__all__)
    monkeypatch.chdir(tmp_path)
    for example in re.findall(r"```python\n(.*?)```", text, re.DOTALL):
        exec(example, {})
        assert capsys.readouterr().out.splitlines() == re.findall(r"^print.*  # (.*)", example, re.MULTILINE)
    assert (tmp_path / "results" / "report.xlsx").exists()


def test_each_formula_of_the_first_hour_and_of_the_readme_gives_what_they_say():
    text = page("first-hour.md")
    ranges = {
        "A1:B4": table_after("| Maturity | Rate |", text),
        "G1:J3": [["id", "sex", "age", "amount"], *table_after("| id | sex |", text)],
    }
    readme = (shipped("docs").parent / "README.md").read_text(encoding="utf-8")
    formulas = re.findall(r"^\| `=(\w+)\((.*)\)` \| ([\d,.]*\d)", text + readme, re.MULTILINE)
    assert len(formulas) == 6
    for name, arguments, shown in formulas:
        found = call(name, *(ranges.get(written) or ast.literal_eval(written) for written in arguments.split(",")))
        if isinstance(found, list):
            ranges["D1:E150"] = found
            found = len(found)
        assert f"{found:,.{len(shown.partition('.')[2])}f}" == shown


def test_every_link_and_picture_of_the_manual_leads_somewhere():
    docs = shipped("docs")
    for file in (*docs.glob("*.md"), docs.parent / "README.md", docs.parent / "CHANGELOG.md"):
        for target, heading in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", file.read_text(encoding="utf-8")):
            linked = file.parent / target if target else file
            assert linked.exists(), f"{file.name}: {target}"
            if heading:
                titles = re.findall(r"^#+ (.*)", linked.read_text(encoding="utf-8"), re.MULTILINE)
                assert heading in [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles]
