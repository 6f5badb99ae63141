"""The life shocks, the risk margin and the settings that bear on them, against values worked by hand."""

import math

import pytest

from tests.capital.small_cases import MODEL, RATE, STILL, bond, line, run, table

STATE = table(bond("G", 3000))
AT_THE_STATE = {"counterparty_type": "state"}
DISCOUNT = 1 / (1 + RATE)
ANNUITY = table({"id": "A", "sex": "F", "age": 70, "amount": 100})


def saver(name, **terms):
    return {"id": name, "reserve": 1000, "death_rate": 0, "lapse_rate": 0} | terms


def one_year_fund(folder, *rows, **settings):
    """All in cash for one year. The contracts give away the whole yield, less the fee, which is more than the law."""
    savings = table(*(row | {"profit_share": 1} for row in rows))
    assets = table(line("K", "cash", 1000 * len(rows), **AT_THE_STATE))
    no_law = {"rule.legal_financial_share": 0, "rule.legal_technical_share": 0}
    return run(folder, STILL | {"horizon": 1} | no_law | settings, savings=savings, assets=assets)["scr"]["net"]["life"]


def test_a_loss_making_policy_does_not_offset_a_profitable_one_of_the_same_guarantee(tmp_path):
    life = one_year_fund(tmp_path, saver("gains", fee=0.01), saver("loses", fee=0.01, expense=25))
    assert life["lapse_mass"] == pytest.approx(0.4 * 10 * DISCOUNT)


def test_group_pensions_lose_seventy_percent(tmp_path):
    life = one_year_fund(tmp_path, saver("S", fee=0.01), group_pension=True)
    assert life["lapse_mass"] == pytest.approx(0.7 * 10 * DISCOUNT)


def test_fixed_costs_stay_after_a_mass_lapse(tmp_path):
    life = one_year_fund(tmp_path, saver("S", fee=0.01, expense=4), fixed_expense_share=0.25)
    assert life["lapse_mass"] == pytest.approx(0.4 * (10 - 0.75 * 4) * DISCOUNT)


@pytest.mark.parametrize(("loading", "costs", "expected"), [(0.05, 5, 0.4 * 10), (0.2, 15, 0.4 * 20)])
def test_a_policy_discontinues_in_the_way_that_costs_more(tmp_path, loading, costs, expected):
    """Made paid-up, it loses the loading on a premium of 100. Surrendered, it also loses a fee of 10, and its costs."""
    life = one_year_fund(tmp_path, saver("S", fee=0.01, expense=costs, premium=100, loading=loading))
    assert life["lapse_mass"] == pytest.approx(expected * DISCOUNT)


def test_one_row_is_surrendered_and_another_made_paid_up(tmp_path):
    life = one_year_fund(tmp_path, saver("leaves", fee=0.01), saver("stops", expense=30, premium=100, loading=0.08))
    assert life["lapse_mass"] == pytest.approx(0.4 * (10 + 8) * DISCOUNT)


@pytest.mark.parametrize("cost", [{"expense": 25}, {"commission": 0.025}])
def test_grouping_does_not_merge_a_loss_making_row_with_a_profitable_one(tmp_path, cost):
    life = one_year_fund(tmp_path, saver("gains", fee=0.01), saver("loses", fee=0.01, **cost), group_savings=True)
    assert life["lapse_mass"] == pytest.approx(0.4 * 10 * DISCOUNT)


@pytest.mark.parametrize("kind", ["bond", "indexed_bond"])
def test_a_funds_bond_of_a_broken_term_is_two_bonds_of_whole_terms(tmp_path, kind):
    def best_estimate(*bonds):
        assets = table(*(row | {"kind": kind, "book_value": 0.98 * row["market_value"]} for row in bonds))
        savings = table(saver("S", guaranteed_rate=0.015, fee=0.007, lapse_rate=0.05))
        return run(tmp_path, MODEL | {"inflation": 0.02}, savings=savings, assets=assets)["best_estimate"]["total"]

    whole_terms = best_estimate(bond("A", 900, maturity=3), bond("B", 300, maturity=4))
    assert best_estimate(bond("A", 1200, maturity=3.25)) == pytest.approx(whole_terms, rel=1e-10)


def test_a_new_fund_that_has_yet_to_buy_its_equity_loses_nothing_when_it_falls(tmp_path):
    savings = table(saver("S", fund="old"), saver("N", fund="new", reserve=0, premium=100))
    mix = {"bond_share": 0.8, "equity_share": 0.2, "property_share": 0}
    scr = run(tmp_path, MODEL | mix, savings=savings, assets=table(bond("G", 1000, fund="old")))["scr"]
    assert scr["market"]["equity"] == 0


def test_commissions_rise_without_inflating(tmp_path):
    life = one_year_fund(tmp_path, saver("S", fee=0.01, commission=0.003, expense=2))
    assert life["expense"] == pytest.approx((0.1 * 3 + 2 * (1.1 * 1.01 - 1)) * DISCOUNT)


def test_units_pay_commissions_which_count_in_their_shocks_and_their_operational_charge(tmp_path):
    units = {"id": "U", "value": 1000, "death_rate": 0, "equity_share": 0, "term": 2, "fee": 0.01}
    costs = {"commission": 0.004, "expense": 2}
    found = run(tmp_path, STILL | {"fixed_expense_share": 0.5}, unit_linked=table(units | costs), assets=STATE)
    held = 1000 * (1 + 0.99)
    per_policy = 2 * (DISCOUNT + DISCOUNT**2)
    dearer = 2 * 1.1 * (1.01 * DISCOUNT + (1.01 * DISCOUNT) ** 2)
    assert found["best_estimate"]["unit_linked"] == pytest.approx(1000 - 0.006 * held + per_policy)
    assert found["scr"]["life"]["expense"] == pytest.approx(0.1 * 0.004 * held + dearer - per_policy)
    assert found["scr"]["life"]["lapse_mass"] == pytest.approx(0.4 * (0.006 * held - 0.5 * per_policy))
    assert found["scr"]["operational"] == pytest.approx(0.25 * (4 + 2))


def test_revision_raises_the_revisable_share(tmp_path):
    found = run(tmp_path, {"revisable_share": 0.4}, annuities=ANNUITY, assets=STATE)
    assert found["scr"]["life"]["revision"] == pytest.approx(0.03 * 0.4 * found["best_estimate"]["total"])


MEASURES = [
    {"va_bp": 60},
    {"matching_adjustment_bp": 80},
    {"technical_rate": 0.04, "transitional_weight": 0.5},
    {"regime": 2027, "rcs_bp": 70},
]


@pytest.mark.parametrize("measure", MEASURES)
def test_no_adjustment_to_the_curve_moves_the_risk_margin(tmp_path, measure):
    tables = {
        "annuities": ANNUITY,
        "savings": table(saver("S", fee=0.008, lapse_rate=0.05), saver("T", guaranteed_rate=0.025, lapse_rate=0.05)),
        "unit_linked": table({"id": "U", "value": 500, "death_rate": 0.02, "equity_share": 0.5, "death_floor": 600}),
        "assets": table(bond("F", 2100, fund="euro"), bond("G", 2000)),
    }
    plain = run(tmp_path, MODEL | {"regime": measure.get("regime")}, **tables)
    adjusted = run(tmp_path, MODEL | measure, **tables)
    assert adjusted["best_estimate"]["total"] < plain["best_estimate"]["total"] - 10
    assert adjusted["risk_margin"] == pytest.approx(plain["risk_margin"], rel=1e-10)


def test_the_transitional_rate_is_one_addition_that_no_shock_moves(tmp_path):
    """The single rate of one flow is its spot rate. Article 167 lowers the ten-year rate by 31%."""
    settings = {"technical_rate": 0.035, "transitional_weight": 0.4}
    curve = [["maturity", "rate"], [1, 0.005], [10, 0.02], [150, 0.03]]
    found = run(tmp_path, settings, curve=curve, cash_flows=table({"time": 10, "amount": 1000}))
    addition = 0.4 * (0.035 - 0.02)
    assert found["best_estimate"]["total"] == pytest.approx(1000 / (1.02 + addition) ** 10)
    shocked = 1000 / (1 + 0.69 * 0.02 + addition) ** 10
    assert found["scr"]["market"]["interest_down"] == pytest.approx(shocked - found["best_estimate"]["total"])


def test_the_transitional_addition_is_the_same_at_every_maturity(tmp_path):
    """The single rate of two yearly flows solves a quadratic."""
    curve = [["maturity", "rate"], [1, 0.01], [2, 0.03], [150, 0.03]]
    flows = table({"time": 1, "amount": 100}, {"time": 2, "amount": 100})
    found = run(tmp_path, {"technical_rate": 0.04, "transitional_weight": 0.5}, curve=curve, cash_flows=flows)
    value = 1 / 1.01 + 1 / 1.03**2
    addition = 0.5 * (0.04 - (2 / (math.sqrt(1 + 4 * value) - 1) - 1))
    assert found["best_estimate"]["total"] == pytest.approx(100 / (1.01 + addition) + 100 / (1.03 + addition) ** 2)


DUE_IN_A_YEAR = table({"time": 1, "amount": 1020})
MATCHED = bond("G", 1000, maturity=1)


def test_the_reference_undertaking_bears_reinsurers_and_receivables_but_not_banks(tmp_path):
    others = (line("R", "reinsurance", 400, rating="A"), line("D", "receivable", 100), line("K", "cash", 500))
    found = run(tmp_path, cash_flows=DUE_IN_A_YEAR, assets=table(MATCHED, *others))
    reinsurer = 3 * 200 * math.sqrt(0.0005 * 0.9995)
    default = math.sqrt(reinsurer**2 + 1.5 * reinsurer * 15 + 15**2)
    assert found["risk_margin"] == pytest.approx(0.06 * (default + 0.0045 * 1000) * DISCOUNT)


def test_longevity_runs_off_with_the_annuities_whatever_the_other_flows(tmp_path):
    no_operational_risk = {"rule.operational.share.provisions": 0}
    alone = run(tmp_path, no_operational_risk, annuities=ANNUITY, assets=STATE)
    received = table({"time": 1, "amount": -5000})
    beside = run(tmp_path, no_operational_risk, annuities=ANNUITY, cash_flows=received, assets=STATE)
    assert beside["risk_margin"] == pytest.approx(alone["risk_margin"])


def test_a_tiny_annuity_does_not_shorten_the_longevity_risk_of_units(tmp_path):
    terms = {"death_rate": 0.03, "equity_share": 1, "term": 20, "term_floor": 2e6}
    units = table({"id": "U", "value": 1e6} | terms)
    annuity = table({"id": "A", "sex": "F", "age": 70, "amount": 1, "term": 1})
    alone = run(tmp_path, MODEL, unit_linked=units, assets=STATE)
    beside = run(tmp_path, MODEL, unit_linked=units, annuities=annuity, assets=STATE)
    assert alone["risk_margin"] > 0.06 * 5 * alone["scr"]["life"]["longevity"] > 0
    assert beside["risk_margin"] == pytest.approx(alone["risk_margin"], rel=1e-5)


@pytest.mark.parametrize("opening_reserve", [0, 1, 100])
def test_the_margin_of_young_policies_is_at_most_a_third_above_that_of_revaluing_them_each_year(
    tmp_path, opening_reserve
):
    """Article 37 itself, on the book rolled forward at its expected rates."""
    years = 10

    def valued(reserve, policies, term):
        terms = {"death_rate": 0.005, "fee": 0.008, "lapse_rate": 0.04, "premium": 100, "loading": 0.03}
        savings = table(saver("S", reserve=reserve, count=policies, term=term, **terms))
        cash = table(line("K", "cash", reserve + 1, **AT_THE_STATE))
        return run(tmp_path, STILL | {"horizon": term}, savings=savings, assets=cash)

    margin = 0
    reserve, policies = opening_reserve, 1
    for year in range(years):
        scr = valued(reserve, policies, years - year)["scr"]
        margin += 0.06 * (scr["net"]["life"]["total"] + scr["operational"]) * DISCOUNT ** (year + 1)
        policies *= 0.995 * 0.96
        reserve = reserve * 0.995 * 0.96 * 1.01 + 97 * policies
    assert margin < valued(opening_reserve, 1, years)["risk_margin"] < 4 / 3 * margin


@pytest.mark.parametrize("received", [900, 960, 961.2, 1000])
def test_flows_that_nearly_cancel_do_not_inflate_the_margin(tmp_path, received):
    """What is owed after the first year is the largest size, so the charge keeps its present value for three years."""
    flows = table({"time": 1, "amount": -received}, {"time": 3, "amount": 1000})
    given = {"health_charge": 100, "rule.operational.share.provisions": 0}
    assert run(tmp_path, given, cash_flows=flows, assets=STATE)["risk_margin"] == pytest.approx(0.06 * 300 * DISCOUNT)


def test_a_book_worth_less_than_nothing_still_has_a_risk_margin(tmp_path):
    found = run(tmp_path, {"health_charge": 100}, cash_flows=table({"time": 2, "amount": -50}), assets=STATE)
    assert found["risk_margin"] == pytest.approx(0.06 * (100 * DISCOUNT + 100 * (1 + RATE) * DISCOUNT**2))


def test_an_insurer_without_risk_has_no_ratio(tmp_path):
    cash = table(line("K", "cash", 100, **AT_THE_STATE))
    found = run(tmp_path, {"sensitivities": True}, cash_flows=table({"time": 0, "amount": 10}), assets=cash)
    assert (found["scr"]["total"], found["solvency_ratio"]) == (0, None)


def test_the_mcr_is_net_of_reinsurance(tmp_path):
    no_corridor = {"rule.mcr.share.least": 0, "rule.mcr.share.most": 99}
    assets = table(MATCHED, line("R", "reinsurance", 400, rating="A"))
    assert run(tmp_path, no_corridor, cash_flows=DUE_IN_A_YEAR, assets=assets)["mcr"] == pytest.approx(0.021 * 600)


def test_given_charges_join_through_their_matrices(tmp_path):
    given = {"disability_charge": 30, "health_charge": 40, "nonlife_charge": 50}
    found = run(tmp_path, given, cash_flows=DUE_IN_A_YEAR, assets=table(MATCHED))
    assert found["scr"]["bscr"] == pytest.approx(math.sqrt(30**2 + 40**2 + 50**2 + 2 * 0.25 * 30 * 40))


def test_premiums_and_their_growth_set_the_operational_charge(tmp_path):
    given = {"health_charge": 900, "earned_premiums": 500, "previous_premiums": 300}
    found = run(tmp_path, given, cash_flows=DUE_IN_A_YEAR, assets=table(MATCHED))
    assert found["scr"]["operational"] == pytest.approx(0.04 * 500 + 0.04 * (500 - 1.2 * 300))


@pytest.mark.parametrize(("relief", "absorbed"), [(0, 8), (10, 18), (100, 0.25 * 104.5)])
def test_tax_absorbs_up_to_the_liability_and_the_justified_relief(tmp_path, relief, absorbed):
    tax = {"tax_rate": 0.25, "deferred_tax_liability": 8, "justified_tax_relief": relief}
    given = tax | {"health_charge": 100, "other_liabilities": 3}
    found = run(tmp_path, given, cash_flows=DUE_IN_A_YEAR, assets=table(MATCHED))
    assert found["scr"]["total"] == pytest.approx(104.5 - absorbed)
    assert found["own_funds"] == pytest.approx(-0.06 * 104.5 * DISCOUNT - 8 - 3)
