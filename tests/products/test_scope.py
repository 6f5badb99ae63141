"""What a measure, a study or a column reaches, and the warning where it stops short."""

import pytest

from bestimate import InputError
from bestimate.excel import call
from tests.inputs.text_cases import warned
from tests.products.cases import PROTECTION, STILL, VOLATILE, YEARLY_ANNUITIES, assets, each, valued
from tests.products.test_two_parts import COSTLY_EURO, FLAT, SAVER

QUOTED = "maturity,rate\n1,0.03\n5,0.03\n10,0.03\n20,0.03\n30,0.03\n150,0.03"
IN_FUND = {"fund": "euro", "technical_rate": 0.015}
HALF = {"book": "annuities", "ceded_share": 0.5, "reinsurer": "Re", "rating": "A"}
MEASURES = {
    "matching_adjustment_bp": ({"matching_adjustment_bp": 50}, 0.035, 0.03),
    "transitional_weight": ({"transitional_weight": 0.5, "technical_rate": 0.05}, 0.04, 0.04),
}
ONE_FLOW = "time,amount\n10,1000"


@pytest.mark.parametrize("setting", MEASURES)
def test_protection_takes_the_transitional_rate_and_not_the_matching_adjustment(tmp_path, setting):
    given, rate, of_protection = MEASURES[setting]
    nobody_dies = "age,qx\n" + "".join(f"{age},0\n" for age in range(40, 60)) + "60,1"
    policy = {
        "id": "P",
        "sex": "M",
        "age": 45,
        "product": "pure_endowment",
        "sum_assured": 500,
        "premium": 0,
        "term": 5,
    }
    tables = {"protection": [policy | {"table": "flat.csv"}], "flat": nobody_dies, "cash_flows": ONE_FLOW}
    results = valued(tmp_path, given | {"trace_policy": "P"}, curve=FLAT, **tables).results
    assert results["best_estimate"]["protection"] == pytest.approx(500 / (1 + of_protection) ** 5, rel=1e-12)
    assert results["best_estimate"]["cash_flows"] == pytest.approx(1000 / (1 + rate) ** 10, rel=1e-10)
    assert results["checks"]["passed"]
    assert warned(results, setting, "not applied to protection") == (of_protection != rate)

    study = valued(tmp_path, given, "impact", curve=QUOTED, **tables).results
    expected = 500 / (1 + of_protection) ** 5 + 1000 / (1 + rate) ** 10
    assert study["impact"]["curves"][0]["best_estimate"] == pytest.approx(expected, rel=1e-9)


def test_a_warning_says_that_annuities_in_a_fund_take_no_measure(tmp_path):
    tables = {"annuities": each(YEARLY_ANNUITIES, **IN_FUND), "assets": assets(200_000)}
    results = valued(tmp_path, STILL | {"matching_adjustment_bp": 50}, "check", **tables).results
    assert warned(results, "not applied to the annuities in a fund") == 1


@pytest.mark.parametrize("study", ["impact", "ruin"])
def test_a_study_says_that_it_leaves_out_the_treaties_and_the_annuities_in_a_fund(tmp_path, study):
    given = VOLATILE | {"technical_rate": 0.015, "scenarios": 1000}
    rows = [YEARLY_ANNUITIES[0] | IN_FUND, YEARLY_ANNUITIES[1]]
    tables = {"annuities": rows, "treaties": [HALF], "assets": assets(40_000, fund="euro"), "curve": QUOTED}
    results = valued(tmp_path, given, study, **tables).results
    assert warned(results, "leaves out the treaties", "gross") == 1
    assert warned(results, "leaves out", "annuities in a fund") == 1


@pytest.mark.parametrize(
    ("study", "more", "message"),
    [
        ("ruin", {}, "does not cover annuities in a fund"),
        ("impact", {}, "outside any fund"),
        ("run", {"treaties": [HALF]}, "row 2, book.*all in a fund"),
    ],
)
def test_where_every_annuity_is_in_a_fund_the_refusal_says_so(tmp_path, study, more, message):
    tables = {"annuities": each(YEARLY_ANNUITIES, **IN_FUND), "assets": assets(200_000), "curve": QUOTED}
    with pytest.raises(InputError, match=message):
        valued(tmp_path, VOLATILE | {"scenarios": 1000}, study, **tables, **more)


def test_a_second_quota_share_is_of_what_is_left_and_the_run_says_so(tmp_path):
    treaties = each([HALF, HALF], book="cash_flows")
    given = {"rule.expected_reinsurance_loss": 0}
    results = valued(tmp_path, given, cash_flows=ONE_FLOW, treaties=treaties, curve=FLAT).results
    assert results["recoverables"] == pytest.approx(750 / 1.03**10, rel=1e-12)
    assert warned(results, "treaties row 3", "cedes 25.0%") == 1


@pytest.mark.parametrize(
    ("reinsurer", "warnings"),
    [
        ({"rating": "BBB"}, 0),
        ({"rating": "BB"}, 1),
        ({"rating": "", "solvency_ratio": 1.5}, 0),
        ({"rating": "", "solvency_ratio": 0.9}, 1),
    ],
)
def test_a_reinsurer_that_article_211_may_rule_out_gets_a_warning(tmp_path, reinsurer, warnings):
    results = valued(tmp_path, annuities=YEARLY_ANNUITIES, treaties=[HALF | reinsurer]).results
    assert warned(results, "Article 211") == warnings


TWO_SAVERS = [COSTLY_EURO, COSTLY_EURO | {"id": "F", "guaranteed_rate": 0, "fee": 0.01}]
UNIT = SAVER | {"id": "U", "value": 2000, "equity_share": 1, "term": 15, "fee": 0.01}


def with_savers(folder, savings, **tables):
    return valued(
        folder, STILL | {"horizon": 15}, savings=savings, assets=assets(25_000, 0), curve=FLAT, **tables
    ).results


def test_a_product_named_under_contract_does_not_net_its_policies(tmp_path):
    named = with_savers(tmp_path, each(TWO_SAVERS, contract="Avenir"))
    assert named["scr"] == with_savers(tmp_path, TWO_SAVERS)["scr"]
    assert warned(named, "savings, contract", "Avenir", "on its own") == 1


@pytest.mark.parametrize(
    ("euro", "linked", "words"),
    [(("Avenir", "Avenir"), "Avenir", "product's name"), (("A01", "A02"), "A1", "none is written the same")],
)
def test_doubtful_contracts_get_a_warning(tmp_path, euro, linked, words):
    rows = [row | {"contract": name} for row, name in zip(TWO_SAVERS, euro, strict=True)]
    assert warned(with_savers(tmp_path, rows, unit_linked=[UNIT | {"contract": linked}]), words) == 1


def test_a_case_of_release_1_0_with_a_fund_heading_and_no_scenarios_still_runs(tmp_path):
    rows = [{"id": "A", "sex": "M", "age": 60, "amount": 1000, "term": 2, "guarantee_years": 2, "fund": "main"}]
    results = valued(tmp_path, {"technical_rate": 0.02}, annuities=rows, assets=assets(3000), curve=FLAT).results
    assert results["best_estimate"]["annuities"] == pytest.approx(1000 / 1.03 + 1000 / 1.03**2, rel=1e-12)
    assert warned(results, "fund", "no bonus") == 1


def test_a_profit_share_with_no_fund_gets_a_warning(tmp_path):
    results = valued(tmp_path, annuities=each(YEARLY_ANNUITIES, profit_share=0.9), protection=PROTECTION).results
    assert warned(results, "profit_share", "no bonus") == 1


def test_a_formula_refuses_lapse_laws_that_no_policy_names():
    policies = [["id", "sex", "age", "product", "sum_assured", "premium", "term"], ["P", "M", 45, "term", 1000, 9, 10]]
    with pytest.raises(InputError, match="write standard in the column lapse_law"):
        call("S2_PROTECTION_BE", policies, 0.03, "2025-12-31", None, [["seniority", "total"], [0, 0.05]])
