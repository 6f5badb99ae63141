import re
from functools import reduce
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from bestimate.inputs.case import load_case
from tests.cases import ANNUITIES, changed, results, write_case
from tests.studies.test_savings import MODEL, SAVINGS
from tests.studies.test_valuation import FLAT

HEADER = ["id", "kind", "market_value", "nominal", "coupon", "maturity", "rating", "category", "fund", "currency"]
UNITS = [
    ["id", "value", "death_rate", "equity_share", "fee", "lapse_rate", "death_floor", "term"],
    ["U", 300, 0.02, 0.6, 0.01, 0.05, 400, 10],
]


def insurer(scale=1):
    def scaled(table, *columns):
        at = [table[0].index(column) for column in columns]
        return [
            table[0],
            *([cell * scale if index in at and cell else cell for index, cell in enumerate(row)] for row in table[1:]),
        ]

    assets = [
        HEADER,
        ["B", "bond", 900, 900, 0.03, 8, "A", "corporate", "euro"],
        ["E", "equity", 150, None, None, None, None, "type1", "euro", "USD"],
        ["G", "bond", 700, 700, 0.03, 25, "AA", "government"],
        ["P", "property", 100],
        ["C", "cash", 60, None, None, None, "A"],
    ]
    annuities = [["id", "sex", "age", "amount"], ["a", "F", 70, 30]]
    return {
        "assets": scaled(assets, "market_value", "nominal"),
        "savings": scaled(SAVINGS, "reserve"),
        "annuities": scaled(annuities, "amount"),
        "unit_linked": scaled(UNITS, "value", "death_floor"),
    }


@pytest.fixture
def run(cli, tmp_path):
    def running(settings=None, **tables):
        folder = tmp_path / str(len(list(tmp_path.iterdir())))
        given = MODEL | {"sensitivities": False, "tax_rate": 0.25, "rule.mcr_floor": 0} | (settings or {})
        code, _, errors = cli("run", write_case(folder / "case", given, **(insurer() | tables)), "--out", folder)
        assert code == 0, errors
        return results(folder) | {"folder": folder}

    return running


def flattened(tree):
    return [leaf for node in tree.values() for leaf in (flattened(node) if isinstance(node, dict) else [node])]


def test_the_example_of_the_manual(run):
    assets = [
        HEADER,
        ["B", "bond", 700_000 / 1.04**2, 700_000, 0, 2, "A", "corporate"],
        ["E", "equity", 200_000, None, None, None, None, "type1"],
        ["P", "property", 100_000],
        ["C", "cash", 50_000, None, None, None, "A"],
    ]
    annuity = [["id", "sex", "age", "amount"], ["x", "F", 107, 1e6]]
    found = run(
        FLAT | {"tax_rate": 0},
        curve=[["maturity", "rate"], [1, 0.04]],
        annuities=annuity,
        assets=assets,
        savings=None,
        unit_linked=None,
    )
    page = (Path(__file__).parents[2] / "docs" / "standard-formula-example.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| `([\w.]+)` \|.*\| ([\d,.]+) \|$", page, re.MULTILINE)
    assert len(rows) == 17
    for path, figure in rows:
        assert f"{reduce(dict.get, path.split('.'), found):,.{len(figure.split('.')[1])}f}" == figure, path


@pytest.mark.parametrize("regime", ["2016", "2027"])
def test_a_matched_book_has_no_interest_charge(run, regime):
    assets = [
        ["id", "nominal", "maturity", "spread", "category"],
        ["a", 100, 5, 0, "government"],
        ["b", 300, 35, 0, "government"],
    ]
    tables = {
        "cash_flows": [["time", "amount"], [5, 100], [35, 300]],
        "assets": assets,
        "annuities": None,
        "savings": None,
        "unit_linked": None,
    }
    market = run({"regime": regime, "va_bp": 0, "sensitivities": True}, **tables)["scr"]["market"]
    assert max(market["interest_up"], market["interest_down"]) < 1e-10


def test_charges_scale_with_the_book_and_add_up(run):
    one, many = run(), run(**insurer(1000))
    assert flattened(many["scr"]) == pytest.approx(1000 * np.array(flattened(one["scr"])), rel=1e-7, abs=1e-6)
    assert many["solvency_ratio"] == pytest.approx(one["solvency_ratio"])
    scr, parts = one["scr"], one["scr"]["contributions"]
    modules = ("market", "default", "life", "health", "nonlife", "intangible")
    assert sum(parts[name] for name in modules) == pytest.approx(scr["bscr"])
    assert sum(figure for name, figure in parts.items() if name not in ("market", "life")) == pytest.approx(scr["bscr"])
    for risk in ("equity", "spread", "concentration", "currency"):
        assert 0 < scr["net"]["market"][risk] < scr["market"][risk]
    assert 0 < scr["absorbed_by_provisions"] <= one["funds"]["euro"]["discretionary"]["value"] * (1 + 1e-12)
    assert scr["total"] == pytest.approx(
        scr["bscr"] + scr["operational"] - scr["absorbed_by_provisions"] - scr["absorbed_by_tax"]
    )
    assert min(scr["net"]["life"][risk] for risk in ("mortality", "longevity", "lapse", "catastrophe")) > 0
    assert one["checks"]["passed"]
    assert "largest_shocked_leak" in one["checks"]


def test_splitting_a_policy_changes_nothing(run):
    def split(table, *columns):
        half = [cell / 2 if name in columns else cell for name, cell in zip(table[0], table[1], strict=True)]
        return [table[0], half, ["other half", *half[1:]], *table[2:]]

    whole = insurer()
    halves = run(
        savings=split(SAVINGS, "reserve"),
        annuities=split(whole["annuities"], "amount"),
        unit_linked=split(UNITS, "value", "death_floor"),
    )
    assert flattened(halves["scr"]) == pytest.approx(flattened(run()["scr"]), rel=1e-8, abs=1e-9)


def test_the_bridge_joins_the_two_regimes(run):
    found, reviewed = run({"sensitivities": True, "rcs_bp": 30}), run({"regime": "2027", "rcs_bp": 30})
    ratios = [step["solvency_ratio"] for step in found["bridge"]]
    assert [step["name"] for step in found["bridge"]] == ["2016", "curve", "va", "shocks", "correlation", "risk_margin"]
    assert np.diff(ratios).sum() == pytest.approx(reviewed["solvency_ratio"] - found["solvency_ratio"], rel=1e-8)
    assert reviewed["curve"]["va_bp"] == round(0.85 * 30 * reviewed["curve"]["cssr"])
    assert reviewed["risk_margin"] < found["risk_margin"]
    funds = {figure["name"]: figure["own_funds"] for figure in found["sensitivities"]}
    assert funds["No VA"] == pytest.approx(run({"va_bp": 0})["own_funds"], rel=1e-9)
    assert max(funds[name] for name in ("Equity -25%", "Spreads +50 bp", "UFR -15 bp")) < found["own_funds"]
    sheet = openpyxl.load_workbook(found["folder"] / "report.xlsx")["S.02.01"]
    rows = {row[1]: row[2] for row in sheet.iter_rows(min_row=5, values_only=True) if row[1]}
    assets = sum(rows[f"R{row:04}"] for row in (30, 80, 100, 140, 150, 220, 270, 360, 410))
    liabilities = sum(rows[f"R{row:04}"] for row in (670, 680, 710, 720, 780, 880))
    assert (assets, liabilities) == pytest.approx((rows["R0500"], rows["R0900"]))


def test_the_cssr_of_a_half_matched_book_is_a_half(run):
    assets = [["id", "nominal", "maturity", "spread", "category"], ["a", 50, 10, 0, "government"]]
    tables = {
        "cash_flows": [["time", "amount"], [10, 100]],
        "assets": assets,
        "annuities": None,
        "savings": None,
        "unit_linked": None,
    }
    assert run({"regime": "2027", "rcs_bp": 40, "round_curve": False}, **tables)["curve"]["cssr"] == pytest.approx(
        0.5, abs=0.02
    )


def test_smoothing_leaves_a_steady_curve_alone(run):
    history = [
        ["date", 1, 30],
        *([f"2025-{month}", rate, rate] for month, rate in (("09-30", 0.03), ("10-31", 0.03), ("11-30", 0.02))),
    ]
    steady, fallen = run({"sensitivities": True, "smoothing_months": 2}, curve_history=history)["smoothing"]
    assert steady["smoothed"] == pytest.approx(steady["solvency_ratio"])
    assert fallen["smoothed"] > fallen["solvency_ratio"]


def test_sensitivities_run_on_eiopas_curve(run, release):
    found = run(
        {"sensitivities": True, "eiopa_file": release, "valuation_date": load_case(release).settings.valuation_date},
        curve=None,
    )
    assert len(found["sensitivities"]) == 6


@pytest.mark.parametrize(
    ("row", "column", "value"),
    [
        (2, "kind", "variance swap"),
        (2, "rating", "AAAA"),
        (3, "currency", "XYZ"),
        (2, "currency", "USD"),
        (2, "category", "securitisation"),
    ],
)
def test_what_cannot_be_charged_is_refused_by_name(cli, tmp_path, row, column, value):
    assets = changed([line + [None] * (len(HEADER) - len(line)) for line in insurer()["assets"]], row, column, value)
    code, _, errors = cli(
        "run", write_case(tmp_path / "case", MODEL, annuities=ANNUITIES, savings=SAVINGS, assets=assets)
    )
    assert code == 2
    assert f'assets row {row}, {column}: "{value}"' in errors


@pytest.mark.parametrize("guarantee", [0, 0.06])
def test_a_lapse_shock_applies_only_where_it_costs(run, guarantee):
    """A fund in cash with no surplus scales with its reserves, so 40% of its policies hold 40% of its profits."""
    savings, cash = (
        changed(SAVINGS, 2, "guaranteed_rate", guarantee)[:2],
        [HEADER, ["C", "cash", 600, *[None] * 5, "euro"]],
    )
    found = run({"hw_sigma": 0}, savings=savings, assets=cash, annuities=None, unit_linked=None)
    life, profits = found["scr"]["net"]["life"], 600 - found["best_estimate"]["savings"]
    assert life["lapse_mass"] == pytest.approx(0.4 * max(profits, 0))
    assert [life[shock] > 0 for shock in ("lapse_up", "mortality", "lapse_down", "longevity")] == [
        not guarantee
    ] * 2 + [bool(guarantee)] * 2


def test_a_bridge_that_cannot_be_built_leaves_the_valuation_whole(run):
    found = run({"currency": "GBP", "sensitivities": True, "scenarios": 64})
    assert "the bridge to 2027 could not be run: settings: fsp is needed" in " ".join(found["notes"])
    assert ("bridge" in found, len(found["sensitivities"]), found["solvency_ratio"] > 0) == (False, 6, True)
