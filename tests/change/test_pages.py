"""The manual's pages on a closing run as they are written."""

import re
import shlex

from tests.cases import results
from tests.change.cases import NAMES
from tests.test_manual import page, table_after
from workbooks.scripts import case, next_closing, synthetic_quarter


def test_the_example_of_the_analysis_of_change_gives_its_table(tmp_path, monkeypatch, cli):
    text = page("change.md")
    monkeypatch.chdir(tmp_path)
    for name, content in re.findall(r"`(\w+/\w+\.csv)`:\n\n```csv\n(.*?)```", text, re.DOTALL):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(content, encoding="utf-8")
    assert cli("change", "closing")[0] == 0

    shown = []
    for step in results(tmp_path / "closing-change")["change"]["steps"]:
        figures = step if step["name"] in ("opening", "closing") else step["change"]
        amounts = [round(figures[key], 2) + 0.0 for key in ("assets", "best_estimate")]
        shown += [[step["name"], *(f"{amount:,.2f}" for amount in amounts)]] * any(amounts)
    assert shown == table_after("| Step | Assets |", text)
    assert [row[0].strip("`") for row in table_after("| Step | What takes", text)] == NAMES[1:-1]


def test_the_commands_of_a_closing_run_on_the_later_example_and_every_cause_shows(tmp_path, monkeypatch, cli):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(case, "ALL_SETTINGS", case.ALL_SETTINGS | {"scenarios": 64, "sensitivities": False})
    monkeypatch.setitem(synthetic_quarter.SETTINGS, "opening_case", "case.xlsx")
    (tmp_path / "case.xlsx").write_bytes(case.write())
    (tmp_path / "next-closing.xlsx").write_bytes(next_closing.write())
    commands = [shlex.split(line) for line in re.findall(r"^bestimate (.*)", page("closing.md"), re.MULTILINE)]
    assert [cli(*command)[0] for command in commands] == [0] * 5

    valuation, change = (results(tmp_path / f"next-closing-{name}") for name in ("results", "change"))
    steps = {step["name"]: step for step in change["change"]["steps"]}
    assert change["warnings"] == []
    (warning,) = valuation["warnings"]
    assert "a rise and a fall in rates lose nearly the same" in warning, "64 scenarios cannot tell them apart"
    assert valuation["checks"]["passed"]
    assert change["checks"]["passed"]
    assert (tmp_path / "next-closing-results" / "templates.csv").exists()
    assert steps["closing"]["solvency_ratio"] == valuation["solvency_ratio"]
    assert change["audit"]["settings"]["hw_a"] == valuation["audit"]["settings"]["hw_a"] > 0
    assert [name for name, step in steps.items() if not step["was_run"]] == ["rules", "closing"]
    assert round(steps["capital"]["change"]["own_funds"]) == synthetic_quarter.NEW_DEBT - synthetic_quarter.DIVIDEND
