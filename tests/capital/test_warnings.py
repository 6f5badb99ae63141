"""A simplification that matters to the case is a warning in that run, and in no other."""

import openpyxl
import pytest

from tests.capital.small_cases import FLAT_CURVE, MODEL, SETTINGS, bond, line, run, table
from tests.cases import results, write_case

ANNUITY = table({"id": "A", "sex": "F", "age": 70, "amount": 100})
STATE = bond("G", 3000)
SAVER = {"id": "S", "reserve": 1000, "death_rate": 0.01, "lapse_rate": 0.3, "fee": 0.008}
UNITS = {"id": "U", "value": 100, "death_rate": 0.01, "equity_share": 0.5}


def warnings_of(folder, settings=None, **tables):
    found = run(folder, MODEL | (settings or {}), **({"annuities": ANNUITY, "assets": table(STATE)} | tables))
    assert set(found["warnings"]) <= set(found["notes"])
    return found["warnings"]


def fund(assets, **terms):
    return {"savings": table(SAVER | terms), "assets": table(STATE, bond("F", assets, fund="euro"))}


@pytest.mark.parametrize(
    ("words", "settings", "tables"),
    [
        ("reinsurance recoverable of 500", {}, {"assets": table(STATE, line("R", "reinsurance", 500))}),
        ("take the horizon of 20 years", {}, {"unit_linked": table(UNITS)}),
        ("no spread, property or currency charge", {}, {"unit_linked": table(UNITS | {"term": 5})}),
        ("investment costs on all", {"investment_cost": 0.001}, fund(5000)),
        ("fixed_expense_share is blank", {}, fund(1000, expense=0.1)),
        ("fixed_expense_share is blank", {}, fund(1000, expense=50)),
        ("fixed_expense_share is blank", {}, {"unit_linked": table(UNITS | {"expense": 50})}),
        ("investment costs on all", {"investment_cost": 0.001}, fund(1400)),
        ("earned_premiums is blank", {}, fund(1000)),
        (
            "turns its 2 rows into 1",
            {"group_savings": True},
            fund(2000) | {"savings": table(SAVER, SAVER | {"id": "T"})},
        ),
        (
            "2 lines have no issuer",
            {},
            {"assets": table(STATE, *(line(name, "property", 9, issuer="-") for name in "PQ"))},
        ),
        ("Article 180(2)", {}, {"assets": table(STATE | {"rating": "B"})}),
        (
            "another cover pool",
            {},
            {
                "assets": table(
                    STATE, *(bond(rating, 9, "covered", rating=rating, issuer="X") for rating in ("AA", "A"))
                )
            },
        ),
        ("most of its policies have a term", {}, fund(1000, term=8)),
        ("most of its policies have a term", {}, fund(1000, term=20)),
        ("left at the horizon", {}, fund(1000, lapse_rate=0)),
        ("these flows are fixed", {}, {"cash_flows": table({"time": 3, "amount": 10})}),
        ("Article 181", {"matching_adjustment_bp": 30}, {}),
        ("count life business only", {"health_charge": 5}, {}),
        ("symmetric_adjustment is blank", {}, {"assets": table(STATE, line("E", "equity", 9, category="type1"))}),
        ("2 lines have no issuer", {}, {"assets": table(STATE, line("K", "cash", 9), line("L", "cash", 9))}),
        ("neither strategic nor long_term", {}, {"assets": table(STATE, line("E", "equity", 9, holding="stratgic"))}),
        ("neither a bank's nor an insurer's", {}, {"assets": table(STATE, bond("I", 90, "corporate"))}),
        ("taken as 100%", {}, {"assets": table(STATE, bond("I", 90, "corporate", counterparty_type="insurer"))}),
        ("by its category", {}, {"assets": table(STATE, bond("I", 90, "corporate", counterparty_type="state"))}),
        ("far from usual", {}, {"assets": table(STATE, bond("I", 90, "corporate", solvency_ratio=0.18))}),
        (
            "exposed ones are estimated",
            {},
            fund(1800)
            | {"savings": table(*(SAVER | {"id": f"S{n}", "reserve": 50, "fee": n / 4000} for n in range(33)))},
        ),
        ("Article 199(8)", {}, {"assets": table(STATE, line("K", "cash", 9, counterparty_type="state", rating="B"))}),
        ("far from usual", {}, {"assets": table(STATE, line("K", "cash", 9, solvency_ratio=0.18))}),
        ("an unrated reinsurer", {}, {"assets": table(STATE, line("R", "reinsurance", 9))}),
        (
            "whatever this column says",
            {},
            {"assets": table(STATE, line("E", "equity", 9, category="strategic", holding="ordinary"))},
        ),
        ("no deferred tax asset", {"tax_rate": 0.25, "technical_rate": 0.03}, {}),
        ("statutory reserve of annuities", {"tax_rate": 0.25}, {}),
        (
            "none is ring-fenced",
            {},
            {
                "savings": table(SAVER | {"fund": "a"}, SAVER | {"id": "T", "fund": "b"}),
                "assets": table(bond("A", 1000, fund="a"), bond("B", 1000, fund="b")),
            },
        ),
    ],
)
def test_a_simplification_that_matters_is_a_warning(tmp_path, words, settings, tables):
    assert sum(words in warning for warning in warnings_of(tmp_path, settings, **tables)) == 1


def test_a_case_that_none_bears_on_has_no_warning(tmp_path):
    settled = {"investment_cost": 0.001, "fixed_expense_share": 0, "earned_premiums": 0}
    assert warnings_of(tmp_path, settled, **fund(1100, expense=0.1)) == []


@pytest.mark.parametrize(
    "issuer", [{"counterparty_type": "other"}, {"counterparty_type": "bank"}, {"solvency_ratio": 2}]
)
def test_an_unrated_bond_whose_issuer_is_described_has_no_warning(tmp_path, issuer):
    assert warnings_of(tmp_path, assets=table(STATE, bond("I", 90, "corporate", **issuer))) == []


@pytest.mark.parametrize("study", ["run", "check", "curve"])
def test_a_warning_is_in_the_terminal_and_on_the_first_page(cli, tmp_path, study):
    assets = table(STATE, line("K", "cash", 9), line("L", "cash", 9))
    case = write_case(tmp_path / "case", SETTINGS, curve=FLAT_CURVE, annuities=ANNUITY, assets=assets)
    _, shown, _ = cli(study, case, "--out", tmp_path)
    (warning,) = results(tmp_path)["warnings"]
    text = warning.replace("warning: ", "")
    first_page = openpyxl.load_workbook(tmp_path / "report.xlsx").worksheets[0]
    first_column = [row[0] for row in first_page.values]
    assert f"Warning: {text}" in shown
    assert first_column.count(text) == 1
    assert first_column[2] == f"1 warning: see row {first_column.index('Warnings') + 1}."


@pytest.mark.parametrize(("currency", "regime", "count"), [("DKK", "2027", 1), ("DKK", "2016", 0), ("SEK", "2027", 0)])
def test_an_insurer_in_a_pegged_currency_is_told_of_the_joint_shock_with_the_euro(tmp_path, currency, regime, count):
    tables = {
        "cash_flows": [["time", "amount"], [6, 900]],
        "assets": table(bond("G", 1000, currency="EUR")),
        "foreign_curves": [["currency", "maturity", "rate"], *(["EUR", term, 0.02] for term in (1, 10, 20))],
    }
    results = run(tmp_path, {"currency": currency, "regime": regime, "ufr": 0.033, "fsp": 20}, **tables)
    assert sum("Article 165(1)" in warning for warning in results["warnings"]) == count
