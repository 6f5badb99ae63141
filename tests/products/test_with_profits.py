"""Annuities in a euro fund."""

import numpy as np
import pytest

from bestimate import InputError
from bestimate.excel import call
from tests.inputs.text_cases import warned
from tests.products.cases import (
    COSTS,
    OTHER_ANNUITIES,
    SAVINGS,
    STILL,
    VOLATILE,
    YEARLY_ANNUITIES,
    assets,
    each,
    valued,
)

IN_FUND = {"fund": "euro", "technical_rate": 0.015, "fee": 0.005}
NOTHING_SHARED = {"rule.legal_financial_share": 0, "rule.legal_technical_share": 0, "crediting": "contractual"}
SHOCKS = ("longevity", "expense", "revision")


def in_fund(folder, given, annuities=YEARLY_ANNUITIES, terms=IN_FUND, **tables):
    return valued(folder, given, annuities=each(annuities, **terms), assets=assets(260_000, fund="euro"), **tables)


@pytest.mark.parametrize("crediting", ["contractual", "market", "target"])
@pytest.mark.parametrize("savings", [{}, {"savings": SAVINGS}], ids=["alone", "with savings"])
@pytest.mark.parametrize("horizon", [15, 80])
def test_the_fund_does_not_leak_without_volatility(tmp_path, crediting, savings, horizon):
    given = STILL | COSTS | {"crediting": crediting, "horizon": horizon, "mortality_multiplier": 0.85, "ppe": 2000}
    results = in_fund(tmp_path, given, [*YEARLY_ANNUITIES, OTHER_ANNUITIES[0]], **savings).results
    assert abs(results["checks"]["leak"]) < 1e-10
    assert results["funds"]["euro"]["discretionary"]["value"] > 0


def test_nor_beyond_its_error_with_it(tmp_path):
    checks = in_fund(tmp_path, VOLATILE | COSTS | {"scenarios": 4000}, savings=SAVINGS).results["checks"]
    assert abs(checks["leak"]) < 3 * checks["leak_standard_error"]


def test_with_no_profit_to_share_each_is_worth_the_plain_one_and_has_its_charges(tmp_path):
    given = STILL | COSTS | NOTHING_SHARED | {"mortality_multiplier": 0.9, "horizon": 65, "revisable_share": 0.5}
    plain = valued(tmp_path, given, annuities=YEARLY_ANNUITIES, assets=assets(260_000))
    pooled = in_fund(tmp_path, given, terms=IN_FUND | {"profit_share": 0, "reserve_table": "TGF05"})
    expected = plain.tables["annuity_values"]["best_estimate"].tolist()
    assert pooled.tables["savings_values"]["best_estimate"].tolist() == pytest.approx(expected, rel=1e-10)
    assert pooled.results["funds"]["euro"]["discretionary"]["value"] == pytest.approx(0, abs=1e-6)
    for shock in SHOCKS:
        assert pooled.results["scr"]["life"][shock] == pytest.approx(plain.results["scr"]["life"][shock], rel=1e-9)
        assert plain.results["scr"]["life"][shock] > 0


def test_monthly_payments_come_within_a_thousandth_and_the_run_says_so(tmp_path):
    given = STILL | NOTHING_SHARED
    plain = valued(tmp_path, given, annuities=OTHER_ANNUITIES[:1]).results
    pooled = in_fund(tmp_path, given, OTHER_ANNUITIES[:1], IN_FUND | {"profit_share": 0}).results
    assert pooled["best_estimate"]["total"] == pytest.approx(plain["best_estimate"]["total"], rel=1e-3)
    assert warned(pooled, "two nearest year ends") == 1


def test_the_reserve_is_the_plain_annuity_at_the_technical_rate_on_the_published_table(tmp_path):
    at_that_rate = valued(tmp_path, annuities=YEARLY_ANNUITIES, curve="maturity,rate\n1,0.015\n150,0.015")
    pooled = in_fund(tmp_path, STILL | {"mortality_multiplier": 0.8})
    expected = at_that_rate.tables["annuity_values"]["best_estimate"].tolist()
    assert pooled.tables["savings_values"]["reserve"].tolist() == pytest.approx(expected, rel=1e-10)


def test_there_is_no_mortality_result_where_people_die_as_the_reserve_expects(tmp_path):
    accounts = in_fund(tmp_path, STILL).tables["Accounts"]
    assert np.abs(accounts["Mortality result"]).max() < 1e-8
    assert accounts["Annuity reserve"].tolist() == accounts["Reserve"].tolist()


def test_one_year_by_hand(tmp_path):
    """1,000 at 1 and 2 years. 20% die each year, where the reserve expects 10%. Cash earns 3%."""
    results = valued(
        tmp_path,
        STILL | {"crediting": "contractual", "mortality_multiplier": 2, "male_table": "flat.csv", "horizon": 3},
        annuities=[
            {"id": "A", "sex": "M", "age": 60, "amount": 1000, "term": 2, "fund": "euro", "technical_rate": 0.01}
        ],
        assets=[{"id": "cash", "kind": "cash", "rating": "AAA", "market_value": 2000}],
        curve="maturity,rate\n1,0.03\n150,0.03",
        flat="age,qx\n60,0.1\n61,0.1\n62,0.1\n63,1",
    )
    reserve = 900 / 1.01 + 810 / 1.01**2
    needed = (800 + 800 * 0.9 / 1.01) / 1.01
    legal = 0.85 * 0.03 * needed + 0.9 * (reserve - needed)
    accounts = results.tables["Accounts"]
    assert accounts["Mortality result"][0] == pytest.approx(reserve - needed, rel=1e-12)
    assert accounts["Legal minimum"][0] == pytest.approx(legal, rel=1e-12)
    assert accounts["Benefits"][0] == pytest.approx(800 * (1 + 0.85 * 0.03) / 1.01, rel=1e-12)
    assert accounts["Guaranteed benefits"][0] == pytest.approx(800, rel=1e-12)


def test_bonuses_absorb_part_of_the_longevity_shock_and_no_other_life_shock_touches_them(tmp_path):
    scr = in_fund(tmp_path, VOLATILE).results["scr"]
    assert 0 < scr["net"]["life"]["longevity"] < scr["life"]["longevity"]
    assert [scr["life"][risk] for risk in ("mortality", "lapse", "catastrophe")] == [0, 0, 0]


def test_the_best_estimates_by_policy_add_up_to_the_funds(tmp_path):
    result = in_fund(tmp_path, VOLATILE | COSTS | {"investment_cost": 0.001}, savings=SAVINGS)
    assert result.tables["savings_values"]["best_estimate"].sum() == pytest.approx(
        result.results["best_estimate"]["savings"]
    )


def test_without_costs_or_a_final_sale_nothing_is_left_to_share_out(tmp_path):
    given = VOLATILE | COSTS | NOTHING_SHARED | {"control_variate": False, "horizon": 12}
    listed = in_fund(
        tmp_path, given, savings=each(SAVINGS, profit_share=0.9), terms=IN_FUND | {"profit_share": 0.9}
    ).tables["savings_values"]
    assert np.abs(listed["share_of_fund_costs"]).max() < 1e-7


def test_rows_with_no_fund_stay_plain(tmp_path):
    rows = [YEARLY_ANNUITIES[0] | IN_FUND, YEARLY_ANNUITIES[1]]
    results = valued(tmp_path, STILL, annuities=rows, assets=assets(40_000, fund="euro")).results
    alone = valued(tmp_path, annuities=rows[1:]).results
    assert results["best_estimate"]["annuities"] == alone["best_estimate"]["annuities"]


def test_a_fund_column_with_no_technical_rate_gives_the_plain_value_and_a_warning(tmp_path):
    results = valued(tmp_path, annuities=each(YEARLY_ANNUITIES, fund="main")).results
    assert results["best_estimate"] == valued(tmp_path, annuities=YEARLY_ANNUITIES).results["best_estimate"]
    assert warned(results, "fund", "no bonus") == 1


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"refund": 500}, "row 3, refund.*not covered in a fund"),
        ({"technical_rate": ""}, "row 3, technical_rate.*needs it"),
        ({"reserve_table": "TGX"}, "row 3, reserve_table"),
    ],
)
def test_bad_rows_are_refused_by_row_and_column(tmp_path, change, message):
    rows = [YEARLY_ANNUITIES[0] | IN_FUND, YEARLY_ANNUITIES[5] | IN_FUND | change]
    with pytest.raises(InputError, match=message):
        in_fund(tmp_path, STILL, rows, {})


def test_the_formula_takes_them_too(tmp_path):
    def cells(rows):
        header = list(dict.fromkeys(name for row in rows for name in row))
        return [header, *([row.get(name) for name in header] for row in rows)]

    held = [{"id": "cash", "kind": "cash", "rating": "AAA", "market_value": 260_000}]
    annuities = each(YEARLY_ANNUITIES, **IN_FUND)
    run = valued(
        tmp_path, STILL, annuities=annuities, savings=SAVINGS, assets=held, curve="maturity,rate\n1,0.03\n150,0.03"
    )
    rows = call(
        "S2_FUND_BE",
        cells(SAVINGS),
        cells(held),
        0.03,
        "2025-12-31",
        [*map(list, STILL.items())],
        None,
        cells(annuities),
    )
    assert rows[0][1] == pytest.approx(run.results["best_estimate"]["savings"], rel=1e-10)


def test_a_nested_run_takes_the_fund_with_its_annuities(tmp_path):
    given = STILL | {"outer_scenarios": 768, "inner_scenarios": 4, "horizon": 30}
    results = valued(
        tmp_path,
        given,
        "nested",
        annuities=each(YEARLY_ANNUITIES, **IN_FUND),
        assets=assets(260_000, equity=0, fund="euro"),
    ).results
    assert results["checks"]["passed"]
