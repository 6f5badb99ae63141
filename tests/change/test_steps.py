"""On one date, every step is itself a case, so a plain valuation of that case gives its expected figures."""

import re
from functools import partial, reduce

import pytest

from bestimate.analyses.change.steps import STEP_OF_SETTING
from bestimate.errors import InputError
from bestimate.inputs.settings import KEYS
from tests.change.cases import (
    NAMES,
    analysed,
    steps_of,
    valued,
    were_run,
    with_cells,
    with_row,
    with_settings,
    without_row,
    written,
)
from tests.inputs.text_cases import warned
from tests.products.cases import COSTS, PROTECTION, SAVER, SLOPED, YEARLY_ANNUITIES

MODEL = {"hw_a": 0.05, "hw_sigma": 0.008, "equity_volatility": 0.18, "scenarios": 64, "horizon": 20}
BOND = {"kind": "bond", "category": "corporate", "rating": "A", "coupon": 0.03, "spread": 0.006, "maturity": 9}
SHARES = {"kind": "equity", "category": "type1"}
IN_LAW = {name: value for name, value in SAVER.items() if name != "lapse_rate"}
UNITS = SAVER | {"term": 12, "count": 2}
INSURER = {
    "settings": MODEL | COSTS | {"tax_rate": 0.25, "va_bp": 10, "retirement_age": 65, "male_table": "ours"},
    "curve": SLOPED,
    "life_tables": "name,base,multiplier\nours,TGH05,1.1",
    "annuities": YEARLY_ANNUITIES[:3],
    "members": [{"id": "retired", "sex": "F", "age": 70, "status": "retired", "pension": 700}],
    "protection": PROTECTION[:1],
    "cash_flows": "book,time,amount\nold,1,500\nold,7,900",
    "savings": [
        IN_LAW | {"id": "old", "reserve": 30_000, "guaranteed_rate": 0.02, "count": 3},
        IN_LAW | {"id": "young", "reserve": 10_000, "guaranteed_rate": 0},
    ],
    "lapses": "seniority,total\n0,0.05",
    "funds": [{"fund": "euro", "ppe": 500, "corridor": 0.01}],
    "unit_linked": [
        UNITS | {"id": "plain", "value": 8000, "equity_share": 1, "death_floor": 9000},
        UNITS | {"id": "in a fund", "value": 5000, "look_through": "Shares"},
    ],
    "components": "name,weight,kind,category\nShares,80%,equity,type1\nShares,20%,equity,type2",
    "treaties": "book,ceded_share,reinsurer,rating\nprotection,0.4,Re,A",
    "assets": [
        BOND | {"id": "in the fund", "fund": "euro", "nominal": 40_000, "book_value": 40_000},
        SHARES | {"id": "fund's shares", "fund": "euro", "market_value": 6000, "book_value": 5000},
        BOND | {"id": "outside", "nominal": 90_000, "book_value": 90_000},
        SHARES | {"id": "shares", "market_value": 9000},
        {"id": "held", "kind": "investment_fund", "look_through": "Shares", "market_value": 3000, "book_value": 2500},
        {"id": "bank", "kind": "cash", "market_value": 4000, "rating": "A", "issuer": "Bank"},
    ],
}


def setting(**values):
    return partial(with_settings, **values)


def cells(name, row_id, **values):
    return lambda case: with_cells(case, name, row_id, **values)


def row(name, values):
    return lambda case: with_row(case, name, values)


def whole(**tables):
    return lambda case: case | tables


EDITS = {
    "rules": [setting(regime="2027"), setting(tax_rate=0.3), setting(seed=7), setting(**{"rule.mass_lapse": 0.5})],
    "curve": [whole(curve="maturity,rate\n1,0.025\n10,0.034\n150,0.033")],
    "va": [setting(va_bp=25)],
    "market_values": [
        cells("assets", "outside", spread=0.012),
        cells("assets", "in the fund", rating="BBB"),
        cells("assets", "bank", rating="BB"),
        cells("assets", "fund's shares", market_value=5200),
        cells("assets", "shares", market_value=8000),
        cells("assets", "held", market_value=2800),
        cells("unit_linked", "plain", value=7000),
        whole(components="name,weight,kind,category\nShares,50%,equity,type1\nShares,50%,equity,type2"),
        setting(symmetric_adjustment=-0.03),
    ],
    "volatilities": [setting(hw_sigma=0.011), setting(equity_volatility=0.25)],
    "asset_trades": [
        cells("assets", "outside", nominal=80_000, book_value=80_000),
        cells("assets", "bank", market_value=9000),
        cells("assets", "in the fund", book_value=41_000),
        row("assets", SHARES | {"id": "bought", "market_value": 5000}),
    ],
    "mortality": [
        setting(mortality_multiplier=0.9),
        cells("annuities", "advance", table="TGH05"),
        whole(life_tables="name,base,multiplier\nours,TGH05,1.2"),
    ],
    "lapses": [
        whole(lapses="seniority,total\n0,0.08"),
        cells("protection", "term", lapse_rate=0.1),
        cells("savings", "young", lapse_rate=0.2),
        cells("funds", "euro", dynamic_lapse_max=0.1),
    ],
    "expenses": [setting(expense_per_policy=35), cells("savings", "old", expense=40), setting(investment_cost=0.001)],
    "management_rules": [
        cells("funds", "euro", corridor=0.05),
        setting(new_bond_term=5),
        whole(treaties="book,ceded_share,reinsurer,rating\nprotection,0.7,Re,A"),
    ],
    "experience": [
        lambda case: without_row(case, "annuities", "plain"),
        cells("savings", "old", reserve=28_000),
        cells("unit_linked", "in a fund", count=3),
        cells("funds", "euro", ppe=800),
        whole(cash_flows="book,time,amount\nold,1,500\nold,7,1200"),
    ],
    "new_business": [
        row("annuities", YEARLY_ANNUITIES[3]),
        row("savings", SAVER | {"id": "new", "reserve": 2000}),
        lambda case: case | {"cash_flows": case["cash_flows"] + "\nnew,3,700"},
        setting(earned_premiums=50_000),
    ],
    "capital": [
        row("capital_items", {"id": "debt", "tier": 2, "value": 3000, "ancillary": True}),
        setting(foreseeable_dividends=1000),
    ],
}
SINGLE_EDITS = [
    pytest.param(name, edit, id=f"{name} {number}")
    for name, edits in EDITS.items()
    for number, edit in enumerate(edits)
]


def figures(results):
    return {
        "best_estimate": results["best_estimate"]["total"],
        "risk_margin": results["risk_margin"],
        "own_funds": results["own_funds"],
        "scr": results["scr"]["total"],
        "solvency_ratio": results["solvency_ratio"],
    }


def shown(step):
    return {key: step[key] for key in ("best_estimate", "risk_margin", "own_funds", "scr", "solvency_ratio")}


def test_a_case_against_itself_gives_zeros_and_runs_no_step(tmp_path):
    steps = steps_of(tmp_path, INSURER, with_settings(INSURER, dividends_paid=100, language="fr"))
    assert list(steps) == NAMES
    assert were_run(steps) == []
    assert {move for step in steps.values() for move in step["change"].values()} == {0.0}
    assert shown(steps["closing"]) == figures(valued(tmp_path, INSURER))


@pytest.mark.parametrize(("name", "edit"), SINGLE_EDITS)
def test_one_changed_input_shows_in_its_own_step_alone(tmp_path, name, edit):
    steps = steps_of(tmp_path, INSURER, edit(INSURER))
    assert were_run(steps) == [name]
    assert [each for each, step in steps.items() if any(step["change"].values())] == [name]
    assert [each for each, step in steps.items() if step["differences"]] == [name]


def test_with_everything_changed_each_step_is_the_valuation_of_the_changes_so_far(tmp_path):
    cases = {"opening": INSURER}
    for name, edits in EDITS.items():
        cases[name] = reduce(lambda case, edit: edit(case), edits, [*cases.values()][-1])
    steps = steps_of(tmp_path, INSURER, cases["capital"])
    assert were_run(steps) == list(EDITS)
    for name, case in cases.items():
        expected = valued(tmp_path, case)
        assert shown(steps[name]) == pytest.approx(figures(expected), rel=1e-9), name
        by_book = {
            book: value
            for book, value in expected["best_estimate"].items()
            if book in steps[name]["best_estimate_by_book"]
        }
        assert steps[name]["best_estimate_by_book"] == pytest.approx(by_book, rel=1e-9)
        assert sum(steps[name]["scr_parts"].values()) == pytest.approx(expected["scr"]["total"])
    assert shown(steps["opening"]) == figures(valued(tmp_path, INSURER))
    assert shown(steps["closing"]) == figures(valued(tmp_path, cases["capital"]))


def test_bonds_follow_the_curve_at_their_spread_and_the_rest_of_their_move_is_market_values(tmp_path):
    def closing(rate, price):
        bond = {"id": "zero", "kind": "bond", "category": "government", "nominal": 1000, "coupon": 0, "maturity": 10}
        curve = f"maturity,rate\n1,{rate}\n150,{rate}"
        return {"curve": curve, "cash_flows": "time,amount\n1,100", "assets": [bond | {"market_value": 1000 * price}]}

    steps = steps_of(tmp_path, closing(0.03, 1.035**-10), closing(0.04, 1.048**-10))
    assert were_run(steps) == ["curve", "market_values"]
    assert steps["curve"]["assets"] == pytest.approx(1000 * 1.045**-10, rel=1e-10)


def test_a_position_that_is_both_repriced_and_traded_is_split_at_the_opening_size(tmp_path):
    def closing(value, book_value):
        shares = SHARES | {"id": "shares", "market_value": value, "book_value": book_value}
        return {"cash_flows": "time,amount\n1,100", "assets": [shares]}

    steps = steps_of(tmp_path, closing(1000, 800), closing(450, 400))
    assert steps["market_values"]["change"]["assets"] == pytest.approx(-100)
    assert steps["asset_trades"]["change"]["assets"] == pytest.approx(-450)


def test_the_differences_give_a_settings_two_values_and_a_columns_rows(tmp_path):
    closing = without_row(
        with_settings(with_cells(INSURER, "savings", "old", expense=40), va_bp=25), "annuities", "plain"
    )
    listed = analysed(tmp_path, INSURER, closing).tables["Differences"]
    assert listed["Input"].tolist() == ["va_bp", "savings, expense", "annuities"]
    assert listed["What happened"].tolist() == ["Changed", "Changed", "Gone"]
    assert listed["Rows"].tolist()[1:] == [1, 1]
    assert listed.loc[0, ["Opening", "Closing"]].tolist() == [10, 25]


def test_a_new_fund_and_a_new_line_of_business_are_new_business(tmp_path):
    opening = {name: rows for name, rows in INSURER.items() if name not in ("protection", "treaties")}
    closing = with_row(INSURER, "savings", SAVER | {"id": "other", "fund": "second", "reserve": 1000})
    closing = with_row(closing, "assets", {"id": "its cash", "kind": "cash", "fund": "second", "market_value": 1100})
    result = analysed(tmp_path, opening, with_settings(closing, foreseeable_dividends=5))
    steps = {step["name"]: step for step in result.results["change"]["steps"]}
    assert were_run(steps) == ["asset_trades", "management_rules", "new_business", "capital"]
    assert steps["asset_trades"]["change"]["assets"] == pytest.approx(1100)
    assert "protection" not in steps["experience"]["best_estimate_by_book"]
    assert steps["new_business"]["best_estimate_by_book"]["protection"] != 0
    assert not warned(result.results, "could not be valued alone")


def test_a_plan_that_has_gone_with_its_turnover_is_experience_alone(tmp_path):
    member = {"id": "M", "sex": "F", "age": 40, "status": "active", "salary": 50_000, "service": 10}
    plan = {"retirement_age": 65, "full_career": 40, "pension_ceiling": 1e5, "pension_low_rate": 0.2}
    closing = {
        "settings": plan | {"pension_high_rate": 0.5, "salary_growth": 0, "foreseeable_dividends": 1},
        "annuities": YEARLY_ANNUITIES,
    }
    opening = with_settings(closing, foreseeable_dividends=0) | {"members": [member], "turnover": "age,rate\n20,0.05"}
    steps = steps_of(tmp_path, opening, closing)
    assert [name for name, step in steps.items() if step["change"]["best_estimate"]] == ["experience"]


def small_fund(reserve, assets, name="euro"):
    account = {"id": "cash", "kind": "cash", "fund": name, "market_value": assets}
    return {"settings": MODEL, "savings": [SAVER | {"id": "S", "fund": name, "reserve": reserve}], "assets": [account]}


def test_on_one_date_a_fund_is_not_valued_without_the_assets_that_back_it(tmp_path):
    results = analysed(tmp_path, small_fund(1000, 1100), small_fund(500, 550)).results
    assert were_run({step["name"]: step for step in results["change"]["steps"]}) == ["experience"]
    assert warned(results, "asset_trades", "could not be valued alone", "does not cover") == 1
    assert warned(results, "each change counts as a correction") == 1


def test_a_fund_that_may_have_been_renamed_gets_a_warning(tmp_path):
    results = analysed(tmp_path, small_fund(1000, 1100), small_fund(1000, 1100, "general")).results
    assert warned(results, "euro is only at the opening, and general only at the closing") == 1


@pytest.mark.parametrize(("line", "warnings"), [({"kind": "cash"}, 1), (SHARES | {"book_value": 700}, 0)])
def test_an_exchange_rate_that_cannot_be_told_from_a_trade_gets_a_warning(tmp_path, line, warnings):
    def closing(value):
        dollars = line | {"id": "dollars", "currency": "USD", "market_value": value}
        return {"cash_flows": "time,amount\n1,100", "assets": [dollars]}

    assert warned(analysed(tmp_path, closing(1000), closing(900)).results, "exchange rate") == warnings


def test_other_ids_for_the_same_policies_get_a_warning(tmp_path):
    renamed = [policy | {"id": f"new {policy['id']}"} for policy in YEARLY_ANNUITIES]
    results = analysed(
        tmp_path, {"annuities": YEARLY_ANNUITIES}, {"annuities": [*renamed, YEARLY_ANNUITIES[0]]}
    ).results
    assert warned(results, "annuities", "only 1 of its 6 opening rows") == 1


def test_a_step_that_cannot_be_valued_alone_joins_the_next_with_a_warning(tmp_path):
    opening = {"settings": MODEL, "unit_linked": [UNITS | {"id": "U", "value": 800, "equity_share": 1, "term": 18}]}
    closing = with_settings(with_cells(opening, "unit_linked", "U", term=12), horizon=15)
    results = analysed(tmp_path, opening, closing).results
    assert warned(results, "rules", "could not be valued alone", "beyond the horizon") == 1
    assert results["change"]["steps"][-1]["best_estimate"] == valued(tmp_path, closing)["best_estimate"]["total"]


@pytest.mark.parametrize(
    ("opening", "message"),
    [
        (with_settings(INSURER, valuation_date="2026-03-31"), "it is at 2026-03-31, after this case's 2025-12-31"),
        (with_settings(INSURER, currency="CHF"), "it is in CHF, and this case in EUR"),
        ({"annuities": YEARLY_ANNUITIES}, "only one of the two cases has an assets table"),
        (with_cells(INSURER, "annuities", "plain", amount="lots"), 'annuities row 2, amount: "lots"'),
    ],
)
def test_an_opening_case_that_does_not_fit_is_refused_by_name(tmp_path, opening, message):
    with pytest.raises(InputError, match=f"settings, opening_case: .*{re.escape(message)}"):
        analysed(tmp_path, opening, INSURER)


def test_the_opening_case_is_needed_and_its_path_starts_at_the_closing_case(tmp_path, cli):
    case = {"annuities": YEARLY_ANNUITIES}
    assert "an analysis of change needs opening_case" in cli("change", written(tmp_path, case))[2]
    assert "nowhere does not exist" in cli("change", written(tmp_path, case, opening_case="nowhere"))[2]
    closing = written(tmp_path, with_settings(case, va_bp=20), opening_case=f"..\\{written(tmp_path, case).name}")
    assert re.search(r"VA +-[\d,]+", cli("change", closing, "--out", tmp_path / "out")[1])


def test_every_setting_that_a_valuation_reads_has_a_step():
    of_other_studies = {"exports", "real_world", "ruin", "allocation", "nested", "reading", "change"}
    assert {name for name, key in KEYS.items() if key.section not in of_other_studies} - STEP_OF_SETTING.keys() == {
        *("currency", "trace_policy", "language", "format_version", "group_by", "trace_scenario", "scheduler"),
        *("sensitivities", "smoothing_months", "capital_share", "capital_cost", "share_capital", "share_premium"),
    }
