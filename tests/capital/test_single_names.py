"""Spread, concentration, default and equity, against Articles 169, 180, 182 to 187 and 199 to 202 worked by hand."""

import math

import pytest

from bestimate.excel import call
from tests.capital.small_cases import MODEL, STILL, bond, line, run, table

OWED = table({"time": 5, "amount": 100})


def charges(folder, *lines, **settings):
    """The lines join state bonds, to make 1,000 of assets."""
    state = bond("State", 1000 - sum(row["market_value"] for row in lines))
    return run(folder, settings, cash_flows=OWED, assets=table(state, *lines))["scr"]


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ([line("E", "equity", 80, rating="AAA")], 0.73 * (80 - 15)),
        # Steps 1 and 5, weighted 3 to 1, are step 2.
        (
            [bond("B", 90, "corporate", rating="AA", issuer="X"), line("E", "equity", 30, issuer="X", rating="AA")],
            0.21 * 90,
        ),
        (
            [bond("C", 60, "covered", rating="BBB", issuer="X"), bond("B", 50, "corporate", rating="BBB", issuer="X")],
            math.hypot(0.27 * 45, 0.27 * 35),
        ),
        ([bond("C", 200, "covered", rating="AA")], 0.12 * 50),
        (
            [
                bond("B1", 20, "corporate", rating="A", issuer="Crédit  Général"),
                bond("B2", 20, "infrastructure", rating="A", issuer="CREDITGENERAL"),
                bond("credit général", 20, "corporate", rating="A"),
            ],
            0.21 * 30,
        ),
        ([bond(name, 40, "corporate", rating="A", issuer=name) for name in ("Альфа", "Бета")], math.hypot(2.1, 2.1)),
        ([bond(name, 40, "corporate", rating="A") for name in ("b 1", "B1")], math.hypot(2.1, 2.1)),
        (
            [
                bond("S", 75, "sovereign", rating="BBB", issuer="X"),
                bond("B", 25, "corporate", rating="BBB", issuer="X"),
            ],
            (0.75 * 0.21 + 0.25 * 0.27) * 85,
        ),
        (
            [bond("S", 300, "sovereign", rating="AA", issuer="X"), bond("B", 40, "corporate", rating="A", issuer="X")],
            0.21 * 10,
        ),
    ],
    ids=[
        "equity is unrated",
        "equity joins its issuer's bonds",
        "covered bonds are apart at any step",
        "good covered bonds have 15%",
        "one name in any spelling and category",
        "other alphabets stay apart",
        "ids are not spellings",
        "one threshold for a sovereign",
        "lines without a factor are left out",
    ],
)
def test_concentration(tmp_path, lines, expected):
    assert charges(tmp_path, *lines)["market"]["concentration"] == pytest.approx(expected)


BANK = {"counterparty_type": "bank"}
# EIOPA's Q&A 1413 works this out as 4.13%.
AT_A_RATIO_OF_100 = 0.025 + 22 / (122 - 95) * (0.045 - 0.025)


@pytest.mark.parametrize(
    ("category", "columns", "expected"),
    [
        ("corporate", {}, 0.03),
        ("corporate", {"counterparty_type": "other", "solvency_ratio": 2}, 0.03),
        ("corporate", BANK, AT_A_RATIO_OF_100),
        ("corporate", BANK | {"solvency_ratio": "18%"}, AT_A_RATIO_OF_100),
        ("corporate", BANK | {"rating": "A"}, 0.014),
        ("covered", {}, AT_A_RATIO_OF_100),
        ("corporate", {"counterparty_type": "insurer"}, AT_A_RATIO_OF_100),
        ("corporate", {"solvency_ratio": "250%"}, 0.011),
        ("corporate", {"solvency_ratio": "85%"}, 0.06),
        ("corporate", {"solvency_ratio": "60%"}, 0.075),
        ("infrastructure", BANK, 0.0167),
    ],
)
def test_the_spread_shock_of_a_short_unrated_bond_goes_by_its_issuer(tmp_path, category, columns, expected):
    market = charges(tmp_path, bond("B", 100, category, maturity=0.5, **columns))["market"]
    assert market["spread"] == pytest.approx(100 * expected)


@pytest.mark.parametrize(
    ("regime", "lines", "expected"),
    [
        ("2016", [bond("I", 80, "corporate", solvency_ratio="200%")], 0.12 * 50),
        ("2016", [bond("I", 80, "corporate", solvency_ratio="180%")], 0.21 * 50),
        ("2016", [bond("I", 80, "corporate", solvency_ratio="122%")], 0.27 * 65),
        ("2016", [bond("I", 80, "corporate", **BANK)], 0.73 * 65),
        # The mean of steps 2 and 3.82 rounds up to 3, where that of 2 and 5 would round up to 4.
        (
            "2016",
            [bond("A", 40, "corporate", rating="A", issuer="X"), bond("U", 40, "corporate", issuer="X", **BANK)],
            0.27 * 65,
        ),
        ("2016", [line("E", "equity", 80, solvency_ratio="200%")], 0.73 * 65),
        ("2016", [bond("S", 80, "sovereign", rating="BBB")], 0.21 * 65),
        ("2027", [bond("S", 80, "sovereign", rating="BBB")], 0.12 * 50),
        ("2027", [bond("S", 80, "sovereign", rating="A")], 0),
        ("2027", [bond("S", 80, "sovereign")], 0.73 * 65),
        ("2016", [bond("R", 80, "regional", rating="BBB")], 0.12 * 65),
        ("2016", [bond("R", 80, "regional", rating="AAA")], 0.12 * 50),
        ("2016", [bond("R", 80, "regional", **BANK)], 0.12 * 65),
        ("2027", [bond("R", 80, "regional", rating="BB")], 0.12 * 50),
        ("2016", [bond("S", 80, "sovereign", solvency_ratio=2)], 0.73 * 65),
    ],
)
def test_the_steps_of_unrated_insurers_and_banks_and_of_other_states(tmp_path, regime, lines, expected):
    assert charges(tmp_path, *lines, regime=regime, ufr=0.033)["market"]["concentration"] == pytest.approx(expected)


def alone(loss, probability):
    deviation = loss * math.sqrt(probability * (1 - probability))
    return 3 * deviation if deviation <= 0.07 * loss else 5 * deviation if deviation <= 0.2 * loss else loss


@pytest.mark.parametrize(
    ("kind", "columns", "expected"),
    [
        ("cash", {}, alone(100, 0.005)),
        ("cash", {"rating": "A"}, alone(100, 0.0005)),
        ("cash", {"counterparty_type": "central bank", "rating": "BBB"}, 0),
        ("cash", {"category": "government"}, 0),
        ("cash", {"counterparty_type": "other"}, 100),
        ("reinsurance", {}, 50),
        ("reinsurance", {"rating": "AA", "solvency_ratio": "80%"}, alone(50, 0.0001)),
        ("reinsurance", {"solvency_ratio": "250%"}, alone(50, 0.0001)),
        ("reinsurance", {"solvency_ratio": "160%"}, alone(50, 0.0008)),
        ("reinsurance", {"solvency_ratio": "111%"}, alone(50, 0.0037)),
        ("reinsurance", {"solvency_ratio": "60%"}, 50),
        ("receivable", {}, 15),
        ("overdue_receivable", {}, 90),
    ],
)
def test_default_of_one_counterparty(tmp_path, kind, columns, expected):
    assert charges(tmp_path, line("X", kind, 100, **columns))["default"] == pytest.approx(expected)


@pytest.mark.parametrize("spelling", ["la banque sa", "La-Banque S.A.", "La\N{EN DASH}Banque S/A", "Ła Banque (SA)"])
def test_two_accounts_at_one_bank_are_one_name(tmp_path, spelling):
    accounts = (line("1", "cash", 60, issuer="La Banque SA"), line("2", "cash", 40, issuer=spelling))
    assert charges(tmp_path, *accounts)["default"] == pytest.approx(alone(100, 0.005))


@pytest.mark.parametrize("nobody", ["-", "n/a"])
def test_lines_whose_issuer_names_nobody_are_not_one_name(tmp_path, nobody):
    lines = (bond(name, 40, "corporate", rating="A", issuer=nobody) for name in "AB")
    assert charges(tmp_path, *lines)["market"]["concentration"] == pytest.approx(math.hypot(2.1, 2.1))


def test_the_formula_takes_a_name_that_cannot_default():
    assert call("S2_DEFAULT_CHARGE", [[70], [30]], [[0], [0.0005]]) == pytest.approx(alone(30, 0.0005))
    assert call("S2_DEFAULT_CHARGE", [[70]], [[0]]) == 0


def test_profit_sharing_absorbs_a_loss_on_the_funds_cash(tmp_path):
    """In its one year the fund earns 2%, of which policyholders get 90%. They bear that share of the loss too."""
    savings = table({"id": "S", "reserve": 1000, "death_rate": 0, "lapse_rate": 0, "profit_share": 0.9})
    assets = table(line("K", "cash", 1000, rating="AAA"))
    scr = run(tmp_path, STILL | {"horizon": 1}, savings=savings, assets=assets)["scr"]
    loss = alone(1000, 0.00002)
    assert scr["default"] == pytest.approx(loss)
    assert scr["net"]["default"] == pytest.approx(0.1 * loss)


def test_profit_sharing_does_not_absorb_a_loss_outside_the_fund(tmp_path):
    savings = table({"id": "S", "reserve": 1000, "death_rate": 0, "lapse_rate": 0.05})
    assets = table(line("K", "cash", 1000, fund="euro", counterparty_type="state"), line("L", "cash", 100))
    scr = run(tmp_path, MODEL, savings=savings, assets=assets)["scr"]
    assert scr["net"]["default"] == scr["default"] > 0


@pytest.mark.parametrize(
    ("columns", "type_1", "other"),
    [
        ({"category": "type1", "holding": "strategic"}, 22, 0),
        ({"category": "type2", "holding": "long_term"}, 0, 22),
        ({"category": "infrastructure", "holding": "Stratégique"}, 0, 22),
        ({"category": "strategic"}, 0, 22),
        ({"category": "long_term"}, 22, 0),
        ({"category": "type1", "holding": "12,000 shares"}, 39, 0),
    ],
)
def test_the_reduced_equity_shock_falls_in_the_lines_own_type(tmp_path, columns, type_1, other):
    market = charges(tmp_path, line("E", "equity", 100, **columns))["market"]
    assert [market["equity_type_1"], market["equity_other"]] == pytest.approx([type_1, other])
