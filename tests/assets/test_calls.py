"""Calls that are near, between coupon dates, or on debt that floats. Values are sums of discounted payments."""

import pytest

from bestimate.excel import call
from tests.assets.cases import by_line, flat_discounts, table, valued
from tests.assets.test_tpt import BOND as IN_A_FILE
from tests.assets.test_tpt import charges_of
from tests.inputs.text_cases import MODEL, RATE, warned

BOND = {"id": "B", "kind": "bond", "category": "corporate", "rating": "BBB", "nominal": 1000}
BOND |= {"coupon": 0.05, "maturity": 10}
SHOCKS = ["interest_up", "interest_down", "spread_bonds"]


@pytest.mark.parametrize(
    ("time", "times", "amounts"),
    [(0.08, [0.08], [1004]), (2.25, [1, 2, 2.25], [50, 50, 1012.5]), (2, [1, 2], [50, 1050])],
)
def test_a_call_pays_the_interest_that_has_accrued(tmp_path, time, times, amounts):
    lines = by_line(valued(tmp_path, table(BOND | {"call": time, "spread": 0.01})))
    assert lines.loc["B", "market_value"] == pytest.approx(flat_discounts(times, RATE + 0.01) @ amounts, rel=1e-12)


@pytest.mark.parametrize("value", [1010, 1080, 1400])
@pytest.mark.parametrize("time", [0.003, 0.08])
def test_a_bond_priced_above_its_near_call_bears_the_charges_of_its_whole_term(tmp_path, value, time):
    plain = BOND | {"market_value": value}
    result = valued(tmp_path, table(plain, plain | {"id": "callable", "call": time}))
    lines = by_line(result)
    assert lines.loc["callable", SHOCKS].tolist() == pytest.approx(lines.loc["B", SHOCKS].tolist(), rel=1e-9)
    shock = 0.125 + 0.015 * (lines.loc["B", "spread_duration"] - 5)  # Article 176(3), step 3
    assert lines.loc["callable", "spread_bonds"] == pytest.approx(shock * value)
    assert warned(result.results, "callable", "set aside") == 1


def test_so_does_one_in_a_managers_file():
    plain = IN_A_FILE | {"f24": 104, "f33": 5}
    assert charges_of(plain | {"f42": "Cal", "f43": "2026-01-30", "f45": 100}) == pytest.approx(charges_of(plain))


@pytest.mark.parametrize(("time", "spread", "warnings"), [(0.5, 0.002, 1), (0.5, 0.015, 0), (3, 0.002, 0)])
def test_a_call_that_the_price_allows_is_kept_and_is_warned_of_if_the_spread_rests_on_it(
    tmp_path, time, spread, warnings
):
    times, amounts = ([0.5], [1025]) if time < 1 else ([1, 2, 3], [50, 50, 1050])
    value = flat_discounts(times, RATE + spread) @ amounts
    result = valued(tmp_path, table(BOND | {"market_value": value, "call": time}))
    growth = 1 + RATE + spread
    duration = (times * flat_discounts(times, RATE + spread)) @ amounts / value / growth
    assert by_line(result).loc["B", "spread_duration"] == pytest.approx(duration)
    assert warned(result.results, "set aside") == 0
    assert warned(result.results, "to a call within a year") == warnings


def test_the_yield_in_a_cell_is_to_worst_even_when_negative():
    assert call("S2_BOND_YIELD", 10, 0.05, 1.08, 1, 1) == pytest.approx(1.05 / 1.08 - 1)


def test_a_bond_whose_call_is_set_aside_still_floats_after_it_in_a_euro_fund(tmp_path):
    savings = "id,fund,reserve,death_rate,lapse_rate,guaranteed_rate\nS,general,950,0.01,0.05,0.02"

    def best_estimate(**terms):
        line = table(BOND | {"fund": "general", "market_value": 1100, "book_value": 1000} | terms)
        return valued(tmp_path, line, MODEL, savings=savings).results["best_estimate"]["total"]

    assert best_estimate(call=2, margin=0.03) == pytest.approx(best_estimate(maturity=2), rel=1e-12)


@pytest.mark.parametrize("kind", ["loan", "securitisation", "term_deposit"])
def test_debt_with_a_margin_floats_before_its_call_too(tmp_path, kind):
    """At par and without a margin, a floater is worth its next payment, whenever it ends."""
    terms = {"kind": kind, "category": "", "market_value": 1000, "coupon": "", "margin": 0, "coupons": 4, "call": 3}
    lines = by_line(valued(tmp_path, table(BOND | terms)))
    assert lines.loc["B", "duration"] == pytest.approx(0.25 / (1 + RATE), rel=1e-5)


@pytest.mark.parametrize(("value", "warnings"), [(1000, 0), (250, 1), (2500, 1)])
@pytest.mark.parametrize("in_units", [False, True])
def test_an_odd_spread_within_an_investment_fund_is_warned_of(tmp_path, value, warnings, in_units):
    components = table({"name": "F"} | BOND | {"market_value": value})
    held = {"id": "F", "kind": "cash" if in_units else "investment_fund", "market_value": 100}
    units = {"unit_linked": "id,value,death_rate,lapse_rate,look_through\nU,100,0.01,0.05,F"} if in_units else {}
    results = valued(tmp_path, table(held), MODEL, components=components, **units).results
    assert warned(results, "/ B", "far from usual") == warnings
