import json
import math

import pytest

from bestimate import InputError
from bestimate.balance_sheet.insurer import Insurer
from bestimate.catalogue import CASE
from bestimate.excel import call
from bestimate.inputs.case import load_case
from tests.cases import SWAPS, changed, results, write_case

MODEL = {
    "hw_a": 0.05,
    "hw_sigma": 0.008,
    "equity_volatility": 0.16,
    "horizon": 20,
    "sensitivities": False,
    "scenarios": 400,
}
SAVINGS = [
    ["id", "reserve", "death_rate", "guaranteed_rate", "fee", "lapse_rate", "lapse_law"],
    ["S1", 600, 0.01, 0.02, 0.006, 0.08, None],
    ["S2", 400, 0.02, 0.0, 0.006, 0.05, None],
]
ASSETS = [
    ["id", "kind", "market_value", "book_value", "nominal", "coupon", "maturity", "rating", "category"],
    ["B", "bond", 900, 900, 900, 0.03, 8, "A", "corporate"],
    ["E", "equity", 150, 120, None, None, None, None, "type1"],
]


def fund_case(folder, settings=None, **tables):
    return write_case(
        folder / "case",
        MODEL | (settings or {}),
        **({"annuities": None, "savings": SAVINGS, "assets": ASSETS} | tables),
    )


def run(cli, folder, settings=None, **tables):
    assert cli("run", fund_case(folder, settings, **tables), "--out", folder / "out")[0] == 0
    return results(folder / "out")


def test_the_formula_and_the_command_agree(cli, tmp_path):
    curve = call("S2_SMITH_WILSON", SWAPS, 0.033, "swap", 10, 0)
    rows = call("S2_FUND_BE", SAVINGS, ASSETS, curve, "2025-12-31", [list(row) for row in MODEL.items()])
    assert run(cli, tmp_path, {"va_bp": 0, "round_curve": False})["best_estimate"]["savings"] == pytest.approx(
        rows[0][1], rel=1e-9
    )


@pytest.mark.parametrize(
    ("tables", "note"),
    [
        (
            {"savings": changed(changed(SAVINGS, 2, "guaranteed_rate", 0.1), 2, "lapse_rate", 0)},
            "has to put capital in",
        ),
        ({"assets": changed(changed(ASSETS, 2, "market_value", 100), 3, "market_value", 1)}, "has to put capital in"),
        (
            {"savings": changed(changed(SAVINGS, 2, "lapse_rate", 1), 3, "lapse_rate", 1)},
            "every policy has left by year 1",
        ),
        ({"assets": [ASSETS[0], ["E", "equity", 1100, 1100, *ASSETS[2][4:]]]}, "holds no bonds"),
    ],
)
def test_a_fund_in_trouble_is_finite_and_explained(cli, tmp_path, tables, note):
    found = run(cli, tmp_path, **tables)
    assert math.isfinite(found["best_estimate"]["savings"])
    assert note in json.dumps(found["notes"])


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"assets": changed(ASSETS, 2, "book_value", 800)}, "book value of 920.00, which does not cover"),
        ({"assets": changed(ASSETS, 2, "maturity", -0.5)}, "already matured"),
        ({"savings": changed(changed(SAVINGS, 2, "lapse_rate", None), 2, "lapse_law", "fast")}, "fast"),
        ({"assets": None}, "savings need an assets table"),
    ],
)
@pytest.mark.parametrize("command", ["check", "run"])
def test_a_bad_book_is_named_before_the_run(cli, tmp_path, command, tables, message):
    code, _, errors = cli(command, fund_case(tmp_path, **tables), "--out", tmp_path / "out")
    assert code == 2
    assert message in errors


def test_a_missing_volatility_is_not_taken_for_zero(cli, tmp_path):
    assert (
        "equity_volatility"
        in cli("run", fund_case(tmp_path, {"equity_volatility": None}), "--out", tmp_path / "out")[2]
    )


def test_funds_stand_side_by_side(cli, tmp_path):
    def twice(table):
        return [[*table[0], "fund"], *([f"{row[0]}{name}", *row[1:], name] for name in "ab" for row in table[1:])]

    funds = [["fund", "crediting"], ["b", "target"]]
    both = run(cli, tmp_path / "both", savings=twice(SAVINGS), assets=twice(ASSETS), funds=funds)["funds"]
    for name, policy in (("a", "contractual"), ("b", "target")):
        assert both[name] == run(cli, tmp_path / name, {"crediting": policy})["funds"]["euro"]


def test_a_run_goes_on_to_the_precision_asked_for(cli, tmp_path):
    found = run(cli, tmp_path, {"precision": 0.001})["funds"]["euro"]["best_estimate"]
    assert 0.0005 < 1.96 * found["standard_error"] / found["value"] <= 0.001


def test_grouping_reports_its_error(cli, tmp_path):
    savings = [*SAVINGS, ["S3", 10, 0.0105, 0.02, 0.006, 0.1, None]]
    grouped, whole = (
        run(cli, tmp_path / str(grouped), {"group_savings": grouped, "scenarios": 256}, savings=savings)["funds"][
            "euro"
        ]
        for grouped in (True, False)
    )
    gap = grouped["best_estimate_as_simulated"]["value"] - whole["best_estimate_as_simulated"]["value"]
    assert grouped["grouping_error"]["value"] == pytest.approx(gap, rel=1e-6)
    assert gap != 0


def test_the_example_does_not_leak(cli, tmp_path):
    assert cli("run", CASE.path, "--out", tmp_path, "--set", "sensitivities=no")[0] == 0
    fund = results(tmp_path)["funds"]["euro"]
    assert abs(fund["leak"]["value"]) < min(3 * fund["leak"]["standard_error"], 0.002 * fund["assets"])


def test_a_published_bond_list_is_read(data, tmp_path):
    files = [["table", "file"], ["assets", data / "user-files" / "lifelib_bonds.xlsx"]]
    case = write_case(tmp_path, {"valuation_date": "2022-01-01"}, files=files)
    assert Insurer(load_case(case).books).holdings.is_debt.sum() == 1000
    with pytest.raises(InputError, match="already matured"):
        load_case(case, {"valuation_date": "2025-12-31"})
