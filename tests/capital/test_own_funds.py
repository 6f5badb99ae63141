"""Own funds by tier, against published reports and values worked by hand from Articles 69 to 82."""

import pytest

from bestimate import api
from bestimate.errors import InputError
from bestimate.excel import call
from tests.capital.small_cases import FLAT_CURVE, MODEL, RATE, SETTINGS, STILL, bond, line, run, table

AT_THE_STATE = {"counterparty_type": "state"}
ANNUITY = table({"id": "A", "sex": "F", "age": 70, "amount": 100})

# In thousands of euros, from S.23.01, S.25.01 and S.28.01 of each insurer's solvency report for 2025.
PUBLISHED = {
    "Credit Agricole Vita": {
        "modules": (1467105, 3952, 1022431),
        "diversification": -505347,
        "adjustments": (131691, -1026389, -127828),
        "scr": 965615,
        "mcr_bases": (14819487, 1255825, 8494785, 374, 5550293),
        "linear_mcr": 546375,
        "mcr": 434527,
        "tiers": (1378477, 225359, 457618, 0),
        "eligible": (2061453, 1690741),
    },
    "Zurich Investments Life": {
        "modules": (456710, 25130, 320075),
        "diversification": -173811,
        "adjustments": (44969, -184054, -117365),
        "scr": 371654,
        "mcr_bases": (4016140, 360788, 5941706, 0, 27735487),
        "linear_mcr": 190843,
        "mcr": 167244,
        "tiers": (750308, 0, 0, 0),
        "eligible": (750308, 750308),
    },
    "Athora Italia": {
        "modules": (141241, 33006, 157699),
        "diversification": -82993,
        "adjustments": (22693, -61646, -9250),
        "scr": 200750,
        "mcr_bases": (4411248, 97698, 640129, 21091, 1872538),
        "linear_mcr": 164370,
        "mcr": 90338,
        "tiers": (283711, 0, 81858, 49152),
        "eligible": (384086, 301778),
    },
}


def eligible(*arguments):
    return dict(call("S2_ELIGIBLE_OWN_FUNDS", *arguments))


def warned(results, *words):
    return sum(all(word in warning for word in words) for warning in results["warnings"])


@pytest.mark.parametrize("name", PUBLISHED)
def test_a_published_insurer_comes_back_from_its_parts_within_one(name):
    published = PUBLISHED[name]
    modules = [list(pair) for pair in zip(("market", "default", "life"), published["modules"], strict=True)]
    bscr = call("S2_SCR_AGGREGATE", "bscr", modules, "2016")
    scr = bscr + sum(published["adjustments"])
    mcr = call("S2_MCR", scr, *published["mcr_bases"], 4000)
    funds = eligible(*published["tiers"], scr, mcr)
    assert bscr == pytest.approx(sum(published["modules"]) + published["diversification"], abs=1)
    assert (scr, mcr) == pytest.approx((published["scr"], published["mcr"]), abs=1)
    assert (funds["scr"], funds["mcr"]) == pytest.approx(published["eligible"], abs=1)

    within_the_corridor = 3 * published["linear_mcr"]
    linear = call("S2_MCR", within_the_corridor, *published["mcr_bases"], 4000)
    assert linear == pytest.approx(published["linear_mcr"], abs=1)


@pytest.mark.parametrize(
    ("tiers", "for_scr", "for_mcr"),
    [
        pytest.param((400, 50, 7, 5), 462, 457, id="no limit binds"),
        pytest.param((40, 12, 3, 0), 40 + 10 + 5, 40 + 10 + 5, id="restricted beyond a fifth of tier 1 is tier 2"),
        pytest.param((40, 90, 0, 0), 40 + 10 + 50, 40 + 10 + 8, id="and bears the limits of tier 2"),
        pytest.param((400, 0, 70, 0), 400 + 50, 400 + 8, id="tier 2 within half the SCR and a fifth of the MCR"),
        pytest.param((400, 0, 0, 30), 400 + 15, 400, id="tier 3 within 15% of the SCR, and none for the MCR"),
        pytest.param((400, 0, 44, 30), 400 + 44 + 6, 400 + 8, id="tier 3 within what tier 2 leaves"),
        pytest.param((-20, 30, 5, 0), -20 + 35, -20 + 8, id="negative unrestricted funds admit no restricted ones"),
        pytest.param((400, None, "", None), 400, 400, id="a blank tier is empty"),
    ],
)
def test_each_limit_binds_in_turn_on_an_scr_of_100_and_an_mcr_of_40(tiers, for_scr, for_mcr):
    assert call("S2_ELIGIBLE_OWN_FUNDS", *tiers, 100, 40)[:2] == [["scr", for_scr], ["mcr", for_mcr]]


def test_an_ancillary_item_covers_the_scr_alone():
    funds = eligible(400, 0, 3, 0, 100, 40, 30)
    assert (funds["scr"], funds["tier_2"], funds["mcr"], funds["tier_2_for_mcr"]) == (433, 33, 403, 3)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((400, 0, 0, 0, None, 40), "scr is blank"),
        ((None, 0, 0, 0, 1, 1), "unrestricted"),
        ((1, 0, -5, 0, 1, 1), "tier_2"),
    ],
)
def test_the_formula_names_an_argument_that_it_cannot_use(arguments, message):
    with pytest.raises(InputError, match=message):
        eligible(*arguments)


def item(tier, value, **more):
    return {"id": f"{tier} {value}", "tier": tier, "value": value} | more


def plain(folder, *items, cash=1180.625, **settings):
    """It holds 1,300 and owes 1,000 today, so it has no risk margin.

    Its SCR is 100: 80% of its intangible assets, and 0.45% of its provisions. Its MCR is a quarter of that.
    """
    assets = table(line("K", "cash", cash, **AT_THE_STATE), line("I", "intangible", 119.375))
    capital_items = table(*items) if items else None
    return run(folder, settings, assets=assets, cash_flows=[["time", "amount"], [0, 1000]], capital_items=capital_items)


def funds_of(results):
    """For the SCR, and for the MCR."""
    assert results["checks"]["passed"]
    return pytest.approx((results["own_funds"], results["mcr_ratio"] * results["mcr"]))


@pytest.mark.parametrize(("cash", "excess"), [(1180.625, 280), (780.625, -120)])
def test_without_capital_items_own_funds_are_the_excess_of_assets_as_in_release_1_0(tmp_path, cash, excess):
    results = plain(tmp_path, cash=cash, other_liabilities=20)
    assert (results["scr"]["total"], results["mcr"]) == pytest.approx((100, 25))
    assert funds_of(results) == (excess, excess)


@pytest.mark.parametrize(
    ("items", "expected"),
    [
        ([item("restricted-1", 50)], (250 + 50, 250 + 50)),
        ([item("restricted-1", 100)], (200 + 50 + 50, 200 + 50 + 5)),
        ([item(2, 30), item(2, 50)], (220 + 50, 220 + 5)),
        ([item(3, 40)], (260 + 15, 260)),
        ([item(2, 45), item(3, 40)], (215 + 45 + 5, 215 + 5)),
        ([item(2, 30, ancillary=True), item(3, 10, ancillary=True)], (300 + 40, 300)),
    ],
)
def test_a_debt_comes_off_the_excess_and_returns_within_its_limit(tmp_path, items, expected):
    results = plain(tmp_path, *items)
    assert funds_of(results) == expected
    assert results["solvency_ratio"] == pytest.approx(expected[0] / 100)


def test_dividends_and_own_shares_come_off_tier_1_and_narrow_the_room_for_restricted_items(tmp_path):
    results = plain(tmp_path, item("restricted-1", 60), foreseeable_dividends=30, own_shares=10)
    assert results["excess_of_assets"] == pytest.approx(240)
    expected = {"total": 260, "unrestricted": 200, "restricted": 50, "tier_2": 10, "tier_3": 0}
    assert results["tiers"]["eligible_for_scr"] == pytest.approx(expected)


def test_a_deferred_tax_asset_is_tier_3(tmp_path):
    results = plain(tmp_path, item(3, 4), deferred_tax_asset=20)
    assert (results["excess_of_assets"], results["tiers"]["basic"]["tier_3"]) == pytest.approx((316, 24))
    assert funds_of(results) == (296 + 15, 296)


@pytest.mark.parametrize(("asset", "net_liability", "expected"), [(5, 7, (293, 293)), (20, 0, (308, 300))])
def test_a_deferred_tax_asset_is_netted_against_the_liability_with_a_warning(tmp_path, asset, net_liability, expected):
    results = plain(tmp_path, deferred_tax_asset=asset, deferred_tax_liability=12, tax_rate=0.25)
    assert funds_of(results) == expected
    assert results["deferred_tax_liability"] == results["scr"]["absorbed_by_tax"] == net_liability
    assert warned(results, "deferred_tax_asset", f"{min(asset, 12)} of it") == 1


def test_a_limit_can_be_overridden(tmp_path):
    assert plain(tmp_path, item(3, 40), **{"rule.own_funds_limits.share.tier_3": 0.2})["own_funds"] == pytest.approx(
        280
    )


# The transitional deduction


@pytest.mark.parametrize(
    ("day", "left"),
    [
        ("2016-12-31", 160),
        ("2025-12-31", 70),
        ("2026-01-01", 60),
        ("2031-12-31", 10),
        ("2032-01-01", 0),
        ("2040-06-30", 0),
    ],
)
def test_the_deduction_loses_a_sixteenth_each_first_of_january(tmp_path, day, left):
    results = plain(tmp_path, transitional_deduction=160, valuation_date=day)
    assert funds_of(results) == (300 + left, 300 + left)
    assert results["scr"]["total"] == pytest.approx(100)
    assert warned(results, "transitional_deduction", "above the risk margin") == (left > 0)


def test_the_deduction_is_taxed_and_that_tax_absorbs_losses(tmp_path):
    results = plain(tmp_path, transitional_deduction=160, tax_rate=0.2)
    assert (results["deferred_tax_liability"], results["own_funds"]) == pytest.approx((14, 356))
    assert results["scr"]["total"] == pytest.approx(100 - 14)


def test_no_shock_moves_the_deduction(tmp_path):
    tables = {"annuities": ANNUITY, "assets": table(bond("G", 3000))}
    without, with_it = (run(tmp_path, {"transitional_deduction": amount}, **tables) for amount in (0, 160))
    assert with_it["scr"] == without["scr"]
    assert (with_it["risk_margin"], with_it["best_estimate"]) == (without["risk_margin"], without["best_estimate"])


@pytest.mark.parametrize(
    ("settings", "words"),
    [({"transitional_deduction": 3200}, "above the provisions of 1,000"), ({"own_shares": 5}, "above all the equity")],
)
def test_an_amount_that_is_larger_than_what_it_is_part_of_is_warned_of(tmp_path, settings, words):
    assert warned(plain(tmp_path, **settings), words) == 1


def test_the_two_transitional_measures_exclude_each_other(tmp_path):
    with pytest.raises(InputError, match="exclude each other"):
        plain(tmp_path, transitional_deduction=160, transitional_weight=0.5, technical_rate=0.03)


def test_a_case_without_assets_says_that_its_capital_items_are_not_used(tmp_path):
    assert warned(run(tmp_path, annuities=ANNUITY, capital_items=table(item(2, 5))), "capital_items", "not used") == 1


# Surplus funds

SAVER = {"id": "S", "reserve": 1000, "death_rate": 0, "lapse_rate": 0.05, "fee": 0.005, "guaranteed_rate": 0}
STEADY = STILL | {"dynamic_lapse_max": 0, "dynamic_lapse_min": 0}
FUND_ASSETS = table(bond("G", 1000, maturity=12), line("E", "equity", 300, category="type1"))


def fund(folder, study="run", saver=SAVER, **settings):
    return run(folder, MODEL | {"scenarios": 64, "ppe": 80} | settings, study, savings=table(saver), assets=FUND_ASSETS)


def test_surplus_funds_are_off_by_default(tmp_path):
    assert fund(tmp_path)["surplus_funds"] == 0


@pytest.mark.parametrize(("horizon", "paid_in"), [(5, 8), (8, 8), (9, 9), (15, 15)])
def test_seven_vintages_of_eight_leave_with_the_benefits_and_never_before_eight_years(tmp_path, horizon, paid_in):
    results = fund(tmp_path, saver=SAVER | {"lapse_rate": 0}, **STEADY | {"horizon": horizon}, surplus_funds=True)
    assert results["surplus_funds"] == pytest.approx(70 / (1 + RATE) ** paid_in)


def test_surplus_funds_follow_the_pace_of_the_benefits_and_leave_out_the_oldest_vintage(tmp_path):
    """The benefits are those of the report's mean accounts."""
    funds = table({"fund": "euro", "ppe_1": 30, "ppe_7": 20, "ppe_8": 45})
    tables = {"curve": FLAT_CURVE, "savings": table(SAVER), "assets": FUND_ASSETS, "funds": funds}
    result = api.run_case(tables, valuation_date="2025-12-31", **SETTINGS | MODEL, surplus_funds=True)
    later = result.tables["Accounts"].set_index("Year").loc[9:, "Benefits"]
    assert len(later) == 12
    assert result.results["surplus_funds"] == pytest.approx(
        50 * (later / (1 + RATE) ** later.index).sum() / later.sum()
    )


def test_surplus_funds_move_from_the_best_estimate_to_tier_1_untaxed_and_no_shock_moves_them(tmp_path):
    before, after = (fund(tmp_path, surplus_funds=amount, tax_rate=0.25) for amount in (False, 30))
    assert after["best_estimate"]["total"] == pytest.approx(before["best_estimate"]["total"] - 30)
    for module in ("market", "life", "net", "bscr"):
        assert after["scr"][module] == before["scr"][module]
    assert after["scr"]["operational"] == pytest.approx(before["scr"]["operational"] - 0.0045 * 30)
    assert before["deferred_tax_liability"] == 0
    saved_margin = before["risk_margin"] - after["risk_margin"]
    assert after["tiers"]["basic"]["unrestricted"] == pytest.approx(before["own_funds"] + 30 + saved_margin)


def test_surplus_funds_add_nothing_to_a_deferred_tax_liability(tmp_path):
    assets = table(bond("G", 1500, maturity=12, book_value=1100))
    settings = STILL | {"ppe": 80, "tax_rate": 0.25}
    before, after = (
        run(tmp_path, settings | {"surplus_funds": amount}, savings=table(SAVER), assets=assets) for amount in (0, 30)
    )
    on_saved_margin = 0.25 * (before["risk_margin"] - after["risk_margin"])
    assert before["deferred_tax_liability"] > 1
    assert after["deferred_tax_liability"] == pytest.approx(before["deferred_tax_liability"] + on_saved_margin)


def test_surplus_funds_come_off_the_discretionary_benefits_that_cap_loss_absorption(tmp_path):
    before = fund(tmp_path)
    discretionary = before["funds"]["euro"]["discretionary"]["value"]
    after = fund(tmp_path, surplus_funds=discretionary - 10)
    assert before["scr"]["absorbed_by_provisions"] > 20
    assert after["scr"]["absorbed_by_provisions"] == pytest.approx(10)


def test_surplus_funds_raise_the_linear_mcr_by_the_factor_of_discretionary_benefits(tmp_path):
    no_corridor = {"rule.mcr.share.least": 0, "rule.mcr.share.most": 1}
    before, after = (fund(tmp_path, surplus_funds=amount, **no_corridor)["mcr"] for amount in (False, 30))
    assert after - before == pytest.approx(0.052 * 30)


@pytest.mark.parametrize(("written", "amount"), [("30", 30), ("30.5", 30.5), ("FAUX", 0), ("no", 0), ("0", 0)])
def test_surplus_funds_are_an_amount_or_a_truth(tmp_path, written, amount):
    assert fund(tmp_path, **STILL, surplus_funds=written)["surplus_funds"] == amount


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"surplus_funds": True, "ppe": 0}, "no euro fund has a PPE"),
        ({"surplus_funds": 900}, "above the future discretionary benefits"),
        ({"surplus_funds": 30, "ppe": 20}, "above the PPE of 20"),
        ({"surplus_funds": 1}, "1 is read as an amount"),
    ],
)
def test_doubtful_surplus_funds_are_warned_of(tmp_path, settings, words):
    results = fund(tmp_path, **STILL | settings)
    assert warned(results, "surplus_funds", words) == 1
    assert results["checks"]["passed"]


@pytest.mark.parametrize(("written", "message"), [("some", "neither TRUE, FALSE nor an amount"), (-5, "surplus_funds")])
def test_unreadable_surplus_funds_are_refused(tmp_path, written, message):
    with pytest.raises(InputError, match=message):
        fund(tmp_path, surplus_funds=written)


def test_surplus_funds_need_with_profits_business(tmp_path):
    with pytest.raises(InputError, match="surplus_funds: they come off with-profits provisions"):
        plain(tmp_path, surplus_funds=30)


# The other studies

EVERYTHING = {"surplus_funds": True, "foreseeable_dividends": 5, "transitional_deduction": 16, "tax_rate": 0.25}
DEBTS = table(item("restricted-1", 50), item(2, 120), item(3, 20))


def with_debts(folder, study="run", **settings):
    settings = MODEL | {"scenarios": 64, "ppe": 80, "va_bp": 20} | EVERYTHING | settings
    return run(folder, settings, study, savings=table(SAVER), assets=FUND_ASSETS, capital_items=DEBTS)


def test_the_bridge_and_the_sensitivities_apply_the_limits_at_each_step_as_a_run_of_its_own_does(tmp_path):
    results = with_debts(tmp_path, sensitivities=True)
    steps = {step["name"]: step for step in (*results["bridge"], *results["sensitivities"])}
    assert results["tiers"]["eligible_for_scr"]["tier_2"] == pytest.approx(0.5 * results["scr"]["total"])
    alone = {
        "2016": results,
        "risk_margin": with_debts(tmp_path, regime="2027"),
        "No VA": with_debts(tmp_path, va_bp=0),
    }
    for name, expected in alone.items():
        assert steps[name]["own_funds"] == pytest.approx(expected["own_funds"], rel=1e-9), name
        assert steps[name]["scr"] == pytest.approx(expected["scr"]["total"], rel=1e-9), name


def test_a_nested_run_starts_from_the_eligible_own_funds_and_the_new_items_change_no_loss(tmp_path):
    few = {"outer_scenarios": 768, "inner_scenarios": 4, "nested_method": "brute-force", "horizon": 10}
    with_items = with_debts(tmp_path, "nested", **few)
    without = fund(tmp_path, "nested", va_bp=20, tax_rate=0.25, **few)
    added = with_debts(tmp_path, **few)["own_funds"] - fund(tmp_path, va_bp=20, tax_rate=0.25, **few)["own_funds"]
    today = [results["nested"]["own_funds"]["value"] for results in (with_items, without)]
    assert today[0] - today[1] == pytest.approx(added)
    assert with_items["nested"]["scr"] == pytest.approx(without["nested"]["scr"])
    assert warned(with_items, "own funds today") == 0


# The risk margin by line


def test_each_line_bears_the_risk_margin_in_proportion_to_the_margin_that_it_has_alone(tmp_path):
    units = table({"id": "U", "value": 2000, "fee": 0.01, "term": 15, "death_rate": 0.01, "equity_share": 0.5})
    own_assets = table(bond("H", 3000))
    settings = STILL | {"va_bp": 20}
    lines = {"with_profits": {"savings": table(SAVER)}, "unit_linked": {"unit_linked": units}}
    lines["other_life"] = {"annuities": ANNUITY}
    in_fund = table(bond("G", 1100, fund="euro"))
    with_fund = table(bond("G", 1100, fund="euro"), bond("H", 3000))
    assets = {"with_profits": in_fund, "unit_linked": own_assets, "other_life": own_assets}
    alone = {name: run(tmp_path, settings, assets=assets[name], **lines[name])["risk_margin"] for name in lines}
    together = run(tmp_path, settings, assets=with_fund, savings=table(SAVER), unit_linked=units, annuities=ANNUITY)
    assert min(alone.values()) > 1
    assert together["risk_margin"] < 0.95 * sum(alone.values())
    expected = {name: together["risk_margin"] * margin / sum(alone.values()) for name, margin in alone.items()}
    assert together["risk_margin_by_line"] == pytest.approx(expected)


# The capital_items table


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([item(1, 50)], "capital_items row 2, tier.*restricted-1"),
        ([item("unrestricted", 50)], "capital_items row 2, tier"),
        ([item(2, 5), item("", 50)], "capital_items row 3, tier"),
        ([item(2, -50)], "capital_items row 2, value"),
        ([item(2, "a lot")], "capital_items row 2, value"),
        ([item(2, "")], "capital_items row 2, value"),
        ([item(2, 50), item(2, 50)], "capital_items row 3, id"),
        ([item(2, 50, ancillary="perhaps")], "capital_items row 2, ancillary"),
        ([item("restricted-1", 50, ancillary=True)], "capital_items row 2, tier.*cannot be ancillary"),
        ([{"id": "A", "value": 50}], "tier"),
    ],
)
def test_a_bad_capital_item_is_refused_by_row_and_column(tmp_path, rows, message):
    with pytest.raises(InputError, match=message):
        plain(tmp_path, *rows)


def test_capital_items_are_read_in_the_words_of_the_trade(tmp_path):
    tiers = {"RT1": 1, "Tier 1 - restricted": 2, "Tier 2": 4, "2.0": 8, "niveau 3": 16}
    rows = [{"Identifiant": tier, "Niveau": tier, "Montant": value} for tier, value in tiers.items()]
    basic = plain(tmp_path, *rows)["tiers"]["basic"]
    assert (basic["restricted"], basic["tier_2"], basic["tier_3"]) == (3, 12, 16)
