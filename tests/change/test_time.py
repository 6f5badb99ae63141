"""The step Time against closed forms, and against closings in which everything has gone as expected."""

import math
from datetime import date

import numpy as np
import pytest

from bestimate.analyses.change.elapsed import years_between
from tests.assets.cases import EACH_KIND, with_kinds
from tests.change.cases import analysed, steps_of, valued, were_run, with_row, with_settings
from tests.inputs.text_cases import RATE, warned
from tests.products.cases import OTHER_ANNUITIES, PROTECTION, SAVINGS, UNITS, VOLATILE, YEARLY_ANNUITIES, each

DATES = {0.25: "2026-03-31", 1: "2026-12-31", 2.5: "2028-06-30"}
TIMES = np.arange(1, 121) / 4
FLOWS = {0.25: 40, 0.5: -15, 1: 100, 2: 120, 2.5: 30, 7.75: 500, 20: 900}
A, B, C = 0.0005, 0.00003, 1.1
MAKEHAM = {
    "settings": {"male_table": "law", "female_table": "law"},
    "life_tables": f"name,makeham_a,makeham_b,makeham_c\nlaw,{A},{B},{C}",
}


def discount(time):
    return (1.02 + 0.015 * (1 - np.exp(-time / 6))) ** -time


def curve_after(years):
    spots = (discount(TIMES + years) / discount(years)) ** (-1 / TIMES) - 1
    return "maturity,rate\n" + "\n".join(f"{time},{spot:.17f}" for time, spot in zip(TIMES, spots, strict=True))


def flows_after(years):
    return "time,amount\n" + "\n".join(f"{time - years},{amount}" for time, amount in FLOWS.items() if time > years)


def survival(age, years):
    return math.exp(-A * years - B * C**age * (C**years - 1) / math.log(C))


def later(case, years):
    return with_settings(case, valuation_date=DATES[years], regime="2016")


def cash(amount, **more):
    return {"id": "cash", "kind": "cash", "rating": "AA", "market_value": amount} | more


def paid_with_interest(years):
    return sum(amount * discount(time) for time, amount in FLOWS.items() if time <= years) / discount(years)


@pytest.mark.parametrize("years", DATES)
def test_fixed_flows_on_an_unchanged_forward_curve_unwind_in_closed_form(tmp_path, years):
    opening = {"curve": curve_after(0), "cash_flows": flows_after(0), "assets": [cash(2000)]}
    left = 2000 / discount(years) - paid_with_interest(years)
    closing = later({"curve": curve_after(years), "cash_flows": flows_after(years), "assets": [cash(left)]}, years)
    steps = steps_of(tmp_path, opening, closing)

    best_estimate = sum(amount * discount(time) for time, amount in FLOWS.items())
    unwinding = best_estimate * (1 / discount(years) - 1)
    assert steps["time"]["change"]["best_estimate"] == pytest.approx(unwinding - paid_with_interest(years), rel=1e-10)
    assert steps["time"]["assets"] == pytest.approx(left, rel=1e-10)
    for name in were_run(steps)[1:]:
        assert steps[name]["change"]["best_estimate"] == pytest.approx(0, abs=1e-8), name
        assert steps[name]["change"]["assets"] == pytest.approx(0, abs=1e-8), name


def test_with_a_va_the_best_estimate_unwinds_at_the_rate_with_va(tmp_path):
    opening = {"settings": {"va_bp": 40}, "curve": curve_after(0), "cash_flows": "time,amount\n1,100\n5,1000"}
    closing = later(opening, 1) | {"curve": curve_after(1), "cash_flows": "time,amount\n4,1000"}
    steps = steps_of(tmp_path, opening, closing)
    growth = 1 / discount(1) + 0.004
    assert steps["time"]["best_estimate"] == pytest.approx(steps["opening"]["best_estimate"] * growth - 100, rel=1e-9)


@pytest.mark.parametrize(("years", "frequency"), [(1, 1), (0.25, 12), (2.5, 2)])
@pytest.mark.parametrize("timing", ["arrears", "advance"])
def test_aged_annuities_are_those_of_the_expected_survivors(tmp_path, years, frequency, timing):
    policy = {"id": "A", "sex": "M", "age": 70, "amount": 1200, "frequency": frequency, "timing": timing, "count": 100}
    treaty = {"treaties": "book,ceded_share,reinsurer,rating\nannuities,0.3,Re,AA", "assets": [cash(2e6)]}
    opening = MAKEHAM | treaty | {"annuities": [policy]}
    closing = later(opening, years) | {"annuities": [policy | {"age": 70 + years, "count": 100 * survival(70, years)}]}
    steps = steps_of(tmp_path, opening, closing)
    expected = valued(tmp_path, closing)
    assert steps["time"]["best_estimate"] == pytest.approx(expected["best_estimate"]["total"], rel=1e-9)
    assert steps["time"]["assets"] == pytest.approx(expected["assets"], rel=1e-6)


def a_quarter_older(policy):
    """Within a period of payment, deaths are uniform."""
    period = 1 / policy.get("frequency", 1)
    dead = (1 - survival(70, period)) * 0.25 / period
    return policy | {"age": 70.25, "count": policy["count"] * (1 - dead)}


@pytest.mark.parametrize(
    ("table", "terms"),
    [
        ("annuities", {"amount": 1000, "timing": "arrears"}),
        ("annuities", {"amount": 1000, "timing": "advance", "growth": 0.02}),
        ("annuities", {"amount": 1000, "frequency": 2, "timing": "advance"}),
        ("members", {"pension": 1000, "status": "retired"}),
    ],
)
def test_payment_dates_that_start_again_at_the_closing_show_in_time_and_not_as_experience(tmp_path, table, terms):
    policy = {"id": "A", "sex": "M", "age": 70, "count": 100} | terms
    survivors = a_quarter_older(policy)
    if "growth" in terms:
        survivors["amount"] *= 1.02**0.25
    opening = MAKEHAM | {table: [policy]}
    results = analysed(tmp_path, opening, later(opening, 0.25) | {table: [survivors]}).results
    steps = {step["name"]: step for step in results["change"]["steps"]}
    assert steps["time"]["best_estimate"] == pytest.approx(steps["closing"]["best_estimate"], rel=1e-9)
    assert warned(results, "start again at each valuation date") == 1


def test_an_annuity_with_an_anniversary_keeps_its_payment_dates(tmp_path):
    policy = {"id": "A", "sex": "M", "age": 70, "count": 100, "amount": 1000, "anniversary": "2020-12-31"}
    survivors = a_quarter_older(policy)
    opening = MAKEHAM | {"annuities": [policy]}
    results = analysed(tmp_path, opening, later(opening, 0.25) | {"annuities": [survivors]}).results
    steps = {step["name"]: step for step in results["change"]["steps"]}
    unwound = steps["opening"]["best_estimate"] * (1 + RATE) ** 0.25
    assert [steps[name]["best_estimate"] for name in ("time", "closing")] == pytest.approx([unwound] * 2, rel=1e-9)
    assert not any("start again" in note for note in results["notes"])


def test_aged_protection_is_that_of_the_expected_survivors_and_keeps_its_life_charges(tmp_path):
    policy = {"id": "T", "product": "term", "sex": "M", "age": 50, "sum_assured": 1e5, "premium": 900, "term": 15}
    policy |= {"lapse_rate": 0.08, "count": 100, "commission": 0.1}
    opening = MAKEHAM | {"protection": [policy], "assets": [cash(1e6)]}
    survivors = policy | {"age": 50.25, "term": 14.75, "count": 100 * survival(50, 0.25) * 0.92**0.25}
    steps = steps_of(tmp_path, opening, later(opening, 0.25) | {"protection": [survivors]})
    assert steps["time"]["best_estimate"] == pytest.approx(steps["closing"]["best_estimate"], rel=1e-9)
    assert steps["time"]["scr_parts"]["life"] == pytest.approx(steps["closing"]["scr_parts"]["life"], rel=0.05)


def test_a_bond_earns_its_yield_and_its_coupon_becomes_cash(tmp_path):
    def bond(years_left):
        terms = {"id": "B", "kind": "bond", "category": "corporate", "rating": "A", "nominal": 1000, "coupon": 0.05}
        price = sum(50 * 1.04**-year for year in range(1, years_left + 1)) + 1000 * 1.04**-years_left
        return terms | {"maturity": years_left, "market_value": price}

    opening = {"cash_flows": "time,amount\n5,100", "assets": [bond(6), bond(1) | {"id": "due"}]}
    closing = later({"cash_flows": "time,amount\n4,100", "assets": [bond(5), cash(50 + 1050)]}, 1)
    steps = steps_of(tmp_path, opening, closing)
    assert steps["time"]["assets"] == pytest.approx(1.04 * steps["opening"]["assets"], rel=1e-10)
    assert steps["market_values"]["change"]["assets"] == pytest.approx(0, abs=1e-8)
    assert steps["asset_trades"]["change"]["assets"] == pytest.approx(0, abs=1e-8)


def test_premiums_debt_and_dividends_show_in_their_own_steps_and_not_in_the_trades(tmp_path):
    saver = {"id": "S", "reserve": 1000, "death_rate": 0, "lapse_rate": 0.1, "guaranteed_rate": 0}
    model = VOLATILE | {"last_credited_rate": 0.02, "scenarios": 64}
    opening = {"settings": model, "savings": [saver], "cash_flows": "time,amount\n5,100"}
    opening["assets"] = [cash(1200, fund="euro"), cash(500, id="free")]
    leavers, new_premium, debt, dividend, single_premium = 0.15 * 1020, 300, 80, 30, 200 / (1 + RATE) ** 2
    closing = later(with_settings(opening, dividends_paid=dividend), 1) | {
        "savings": [saver | {"reserve": 1020 - leavers}, saver | {"id": "new", "reserve": new_premium}],
        "cash_flows": "book,time,amount\ncash_flows,4,100\nnew,2,200",
        "capital_items": [{"id": "debt", "tier": 2, "value": debt}],
        "assets": [
            cash(1200 * (1 + RATE) - leavers + new_premium, fund="euro"),
            cash(500 * (1 + RATE) + debt - dividend + single_premium, id="free"),
        ],
    }
    moves = {name: step["change"]["assets"] for name, step in steps_of(tmp_path, opening, closing).items()}
    expected = {
        "time": 1700 * RATE - 0.1 * 1020,
        "experience": 0.1 * 1020 - leavers,
        "new_business": new_premium + single_premium,
        "capital": debt - dividend,
    }
    assert moves == pytest.approx(dict.fromkeys(moves, 0) | expected, abs=1e-8)


@pytest.mark.parametrize(("reserve", "ppe"), [(1050, 20), (1020, 65)], ids=["released", "endowed"])
def test_a_move_in_the_ppe_is_no_cash(tmp_path, reserve, ppe):
    saver = {"id": "S", "reserve": 1000, "death_rate": 0, "lapse_rate": 0, "guaranteed_rate": 0}
    model = VOLATILE | {"last_credited_rate": 0.02, "scenarios": 64, "ppe": 50}
    opening = {"settings": model, "savings": [saver], "assets": [cash(1200, fund="euro")]}
    closing = later(with_settings(opening, ppe=ppe), 1) | {
        "savings": [saver | {"reserve": reserve}],
        "assets": [cash(1200 * (1 + RATE), fund="euro")],
    }
    steps = steps_of(tmp_path, opening, closing)
    moves = [steps[name]["change"]["assets"] for name in ("asset_trades", "experience")]
    assert moves == pytest.approx([0, 0], abs=1e-8)


def test_a_debt_that_is_partly_repaid_is_warned_of_and_shows_in_capital_under_a_new_id(tmp_path):
    def case(years_left, bank, **debt):
        flows = f"time,amount\n{years_left},100"
        return {"cash_flows": flows, "assets": [cash(bank)], "capital_items": [{"id": "debt", "tier": 2} | debt]}

    opening = case(5, 2000, value=500)
    left = 2000 * (1 + RATE) - 200
    assert warned(analysed(tmp_path, opening, later(case(4, left, value=300), 1)).results, "from 500 to 300") == 1
    steps = steps_of(tmp_path, opening, later(case(4, left, value=300, id="rest"), 1))
    assert [steps[name]["change"]["assets"] for name in ("asset_trades", "capital")] == pytest.approx(
        [0, -200], abs=1e-8
    )


def test_units_earn_the_forward_rate_and_pay_their_fee_to_the_insurer(tmp_path):
    contract = {"id": "U", "value": 1000, "count": 10, "death_rate": 0, "lapse_rate": 0.1, "fee": 0.01, "term": 9}
    contract |= {"equity_share": 1, "expense": 0.3}
    opening = {"settings": VOLATILE | {"scenarios": 64}, "unit_linked": [contract], "assets": [cash(100)]}
    units = 1000 * (1 + RATE) * 0.99 * 0.9
    free = 100 * (1 + RATE) + 1000 * (1 + RATE) * 0.01 - 3
    closing = later(opening, 1) | {
        "unit_linked": [contract | {"value": units, "count": 9, "term": 8}],
        "assets": [cash(free)],
    }
    steps = steps_of(tmp_path, opening, closing)
    for key in ("assets", "best_estimate", "scr"):
        assert [steps[name][key] for name in were_run(steps)] == pytest.approx([steps["closing"][key]] * 4, rel=1e-9)


@pytest.mark.parametrize("years", [0.25, 2.5])
def test_a_fund_with_each_kind_of_asset_and_policy_ages_without_a_leak_or_a_jump(tmp_path, years):
    small = {"count": 0.01}
    tables = with_kinds(*EACH_KIND, fund="euro")
    opening = tables | {
        "settings": VOLATILE | {"property_volatility": 0.1, "technical_rate": 0.01, "scenarios": 256},
        "savings": [row | {"reserve": row["reserve"] / 50, "count": 0.02} for row in SAVINGS],
        "annuities": each(YEARLY_ANNUITIES[:3], fund="euro", **small) + each(OTHER_ANNUITIES, count=0.001),
        "protection": each(PROTECTION, count=0.001),
        "unit_linked": [
            row | {"value": row["value"] / 50, "count": 0.02, "death_floor": 0, "term_floor": 0} for row in UNITS
        ],
    }
    closing = with_row(later(opening, years), "savings", opening["savings"][0] | {"id": "new", "reserve": 1})
    closing["assets"] = tables["assets"].replace("state,bond,government,1500", "state,bond,government,1490")
    results = analysed(tmp_path, opening, closing).results
    steps = {step["name"]: step for step in results["change"]["steps"]}
    assert results["checks"]["passed"]
    assert were_run(steps) == ["time", "market_values", "asset_trades", "experience", "new_business"]
    assert 0 < steps["time"]["change"]["own_funds"] < 2 * RATE * years * steps["opening"]["own_funds"]


def test_a_foreseen_dividend_that_is_paid_moves_no_own_funds_and_is_asked_for_if_it_is_not_given(tmp_path):
    opening = {"settings": {"foreseeable_dividends": 30}, "cash_flows": "time,amount\n5,100", "assets": [cash(500)]}
    closing = later({"cash_flows": "time,amount\n4,100", "assets": [cash(500 * (1 + RATE) - 30)]}, 1)
    assert warned(analysed(tmp_path, opening, closing).results, "dividends_paid", "it is blank") == 1
    steps = steps_of(tmp_path, opening, with_settings(closing, dividends_paid=30))
    assert [steps[name]["change"]["own_funds"] for name in ("asset_trades", "capital")] == pytest.approx(
        [0, 0], abs=1e-9
    )


def test_a_later_date_alone_shows_in_time_and_is_warned_of(tmp_path):
    opening = {"annuities": "id,sex,birth_date,amount\nA,M,1955-06-01,1000"}
    opening["assets"] = (
        "id,kind,category,market_value,nominal,coupon,maturity_date\nG,bond,government,3e4,3e4,0.03,2035-05-25"
    )
    results = analysed(tmp_path, opening, later(opening, 0.25)).results
    assert were_run({step["name"]: step for step in results["change"]["steps"]}) == ["time"]
    assert warned(results, "Check that this case has the closing's") == 3


@pytest.mark.parametrize(
    ("first", "last", "years"),
    [("2025-12-31", "2026-03-31", 0.25), ("2027-11-30", "2028-02-29", 0.25), ("2026-01-15", "2026-07-15", 0.5)],
)
def test_months_count_as_equal(first, last, years):
    assert years_between(date.fromisoformat(first), date.fromisoformat(last)) == years
