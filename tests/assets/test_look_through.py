"""Investment funds, for asset lines and for units."""

import re

import pytest

from bestimate import InputError
from tests.assets.cases import EACH_KIND, WITH_EACH_KIND, by_line, market, table, valued
from tests.capital.second_calculation import flattened
from tests.inputs.text_cases import BOND, MODEL, warned
from tests.test_manual import page

CURVES = {name: WITH_EACH_KIND[name] for name in ("foreign_curves", "shocked_values")}
SHARES = {"id": "shares", "kind": "equity", "category": "type1", "issuer": "Alpha", "market_value": 200}
LINES = [{"id": name} | row for name, row in EACH_KIND.items() if name not in ("balanced", "later swap")]
LINES += [
    SHARES,
    {"id": "tower", "kind": "property", "market_value": 150},
    {"id": "cash", "kind": "cash", "market_value": 40},
]
VALUE = sum(line["market_value"] for line in LINES)
VOLATILE = MODEL | {"equity_volatility": 0.18, "property_volatility": 0.1}


def fund(name, value=100, **more):
    return {"id": f"in {name}", "kind": "investment_fund", "market_value": value, "look_through": name} | more


def components(name, *lines):
    return [{"name": name} | line for line in lines]


@pytest.mark.parametrize("regime", ["2016", "2027"])
def test_a_fund_has_the_charges_of_its_lines_held_directly(tmp_path, regime):
    direct = valued(tmp_path, table(*LINES), {"regime": regime}, **CURVES).results
    content = table(*components("Whole", *LINES), *components("Outer", fund("Whole", 7)))
    through, in_parts = (
        valued(tmp_path, table(*funds), {"regime": regime}, components=content, **CURVES).results
        for funds in ([fund("Outer", VALUE)], [fund("Whole", VALUE / 4), fund("Outer", 3 * VALUE / 4)])
    )
    # Parts of one derivative are contracts of their own, whose mitigation does not add up exactly.
    assert in_parts["scr"]["market"] == pytest.approx(direct["scr"]["market"], rel=1e-9, abs=1e-9)
    assert flattened(through["scr"]) == pytest.approx(flattened(direct["scr"]), rel=1e-9, abs=1e-9)
    assert all(
        direct["scr"]["market"][risk] > 1
        for risk in ("interest", "equity", "property", "spread", "concentration", "currency")
    )


def test_weights_scale_a_funds_lines(tmp_path):
    bond = {
        "id": "bond",
        "kind": "bond",
        "category": "corporate",
        "rating": "A",
        "coupon": 0.04,
        "maturity": 6,
        "spread": 0.01,
    }
    content = table(*components("F", SHARES | {"market_value": "", "weight": "25%"}, bond | {"weight": "75%"}))
    through = market(tmp_path, table(fund("F", 1000)), components=content)
    direct = market(tmp_path, table(SHARES | {"market_value": 250}, bond | {"nominal": 750}))
    assert through == pytest.approx(direct, rel=1e-9)


def test_an_issuer_adds_up_across_direct_lines_and_funds(tmp_path):
    content = table(*components("F", SHARES | {"id": "other shares", "issuer": "ALPHA"}))
    found = market(tmp_path, table(SHARES, fund("F", 100)), components=content)
    assert found["concentration"] == pytest.approx(0.73 * (300 - 0.015 * 300))


def test_a_target_mix_bears_no_concentration_and_is_warned_of_beyond_a_fifth_of_the_assets(tmp_path):
    content = re.search(r"```csv\n(.*?)```", page("investment-funds.md"), re.DOTALL)[1]
    state = {
        "id": "state",
        "kind": "bond",
        "category": "government",
        "nominal": 800,
        "market_value": 800,
        "coupon": 0.03,
        "maturity": 5,
    }
    small, large = (
        valued(tmp_path, table(state, fund("Balanced", value)), components=content).results for value in (199, 201)
    )
    charges = small["scr"]["market"]
    assert (charges["equity"], charges["spread"], charges["concentration"]) == pytest.approx(
        (199 * 0.4 * 0.39, 199 * 0.25 * 0.025 * 4, 0)
    )
    assert (warned(small, "Article 84(3)"), warned(large, "Article 84(3)")) == (0, 1)


@pytest.mark.parametrize("described", [{"kind": "investment_fund"}, {"kind": "Monétaire"}, {"cic": "FR45"}])
def test_a_fund_without_its_content_is_type_2_equity(tmp_path, described):
    results = valued(tmp_path, table({"id": "opaque", "market_value": 100} | described)).results
    assert (results["scr"]["market"]["equity_other"], results["scr"]["default"]) == pytest.approx((49, 0))
    assert warned(results, "opaque", "type 2 equity") == 1


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ([*components("A", fund("B")), *components("B", fund("A"))], "assets row 2, look_through: .*A holds B holds A"),
        (components("A", fund("A")), "holds itself: A holds A"),
        (components("A", fund("Missing")), 'assets row 2, look_through: "A" holds "Missing", which is neither'),
        (components("Aa", SHARES), 'look_through: "A" is neither a name in components \\(is it "Aa"'),
        (components("A", SHARES | {"weight": 0.9}), 'components row 2, weight: the weights of "A" add up to 90.00%'),
        (components("A", SHARES | {"weight": 1}, SHARES | {"id": "b"}), "components row 3, weight: the cell is blank"),
        (components("A", {"kind": "bond", "weight": 1}), "components row 2, maturity"),
    ],
)
def test_a_faulty_content_is_refused(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        valued(tmp_path, table(fund("A")), components=table(*content))


UNITS = {"id": "U", "value": VALUE, "death_rate": 0, "term": 10, "fee": 0.01, "look_through": "Whole"}
KEPT_BY_FEES = 1 - 0.99**10


def test_units_pass_on_to_the_insurer_the_fees_on_what_their_content_loses(tmp_path):
    """Without floors or costs, the insurer owns a fixed share of the units."""
    still = VOLATILE | {"hw_sigma": 0, "equity_volatility": 0, "property_volatility": 0}
    content = table(*components("Whole", *LINES))
    direct = market(tmp_path, table(*LINES), **CURVES)
    cash = table({"id": "bank", "kind": "cash", "market_value": 10})
    result = valued(tmp_path, cash, still, unit_linked=table(UNITS), components=content, **CURVES)
    found = result.results["scr"]["market"]
    for risk in ("interest_up", "equity_type_1", "property", "spread", "currency"):
        assert found[risk] == pytest.approx(KEPT_BY_FEES * direct[risk], rel=1e-9)
    assert found["concentration"] == 0
    assert warned(result.results, "plain_units") == 0
    assert set(by_line(result)["held_in"]) == {"", "units"}


def test_units_of_both_sorts_do_not_leak_and_their_floors_follow_their_content(tmp_path):
    content = "name,weight,kind,category,duration\nShares,1,equity,type1,\nBonds,1,bond,government,8\nCash,1,cash,,"

    def results(**units):
        row = {"id": "U", "value": 1000, "death_rate": 0, "term": 10, "term_floor": 1200} | units
        return valued(
            tmp_path, BOND, VOLATILE | {"scenarios": 2048}, unit_linked=table(row), components=content
        ).results

    plain, shares, bonds, cash = (
        results(equity_share=1),
        *(results(look_through=name) for name in ("Shares", "Bonds", "Cash")),
    )
    assert shares["best_estimate"] == pytest.approx(plain["best_estimate"], rel=1e-9)
    assert shares["scr"]["market"]["equity"] == pytest.approx(plain["scr"]["market"]["equity"], rel=1e-9)
    assert all(found["checks"]["passed"] for found in (shares, bonds, cash))
    assert 1000 < bonds["best_estimate"]["total"] < shares["best_estimate"]["total"]


@pytest.mark.parametrize(("of_fund", "of_hedge", "charge"), [(True, "", 0), ("", "", 75), (True, False, 75)])
def test_a_funds_rolled_holds_for_the_components_that_do_not_say(tmp_path, of_fund, of_hedge, charge):
    """Article 209: three months of cover count for a quarter of 25% of 400."""
    hedge = EACH_KIND["forward"] | {"id": "hedge", "market_value": 0, "nominal": -400, "rolled": of_hedge}
    content = table(*components("Hedged", SHARES | {"currency": "USD", "market_value": 400}, hedge))
    no_interest = "currency,maturity,rate\nUSD,1,0\nUSD,30,0"
    held = table(fund("Hedged", 400, rolled=of_fund))
    results = valued(tmp_path, held, components=content, foreign_curves=no_interest).results
    assert results["scr"]["market"]["currency"] == pytest.approx(charge, abs=1e-9)
    assert warned(results, "rolled", "pro rata") == (of_fund == "")


def test_a_component_with_a_spread_and_no_value_is_asked_for_its_value(tmp_path):
    bond = {"id": "bond", "kind": "bond", "nominal": 100, "coupon": 0.03, "maturity": 5, "spread": 0.01}
    with pytest.raises(InputError, match=r"row 3, market_value: .*a component needs it or a weight"):
        valued(tmp_path, table(fund("Mix")), components=table(*components("Mix", SHARES, bond)))


@pytest.mark.parametrize(("currency", "charge", "warnings"), [("", 250, 1), ("USD", 250, 0), ("EUR", 0, 0)])
def test_a_component_that_names_no_currency_has_that_of_its_fund(tmp_path, currency, charge, warnings):
    """Article 188: 25% of a fund of 1,000 in dollars, which holds its shares through another."""
    held = table({"id": "F", "kind": "investment_fund", "market_value": 1000, "currency": "USD", "look_through": "A"})
    content = table(
        {"name": "A", "weight": 1, "kind": "investment_fund", "look_through": "B"},
        {"name": "B", "weight": 1, "kind": "equity", "category": "type1", "currency": currency},
    )
    results = valued(tmp_path, held, components=content).results
    assert results["scr"]["market"]["currency"] == pytest.approx(charge)
    assert warned(results, "look_through, F", "foreign currency") == warnings


@pytest.mark.parametrize("dollars_held", [1, 500])
def test_a_gain_on_the_insurers_own_lines_is_set_against_what_its_units_lose(tmp_path, dollars_held):
    """The units' fund has borrowed half its value in dollars. Without floors or costs, the insurer owns a fixed share
    of the units, and the dollar moves by a quarter (Article 188).
    """
    still = VOLATILE | {"hw_sigma": 0, "equity_volatility": 0, "property_volatility": 0}
    cash = {"name": "Whole", "kind": "cash"}
    content = table(cash | {"weight": 1.5}, cash | {"weight": -0.5, "currency": "USD"})
    held = table({"id": "bank", "kind": "cash", "currency": "USD", "market_value": dollars_held})
    results = valued(tmp_path, held, still, unit_linked=table(UNITS), components=content).results
    fees = results["assets"] - dollars_held - results["best_estimate"]["total"]
    assert 1 < fees / 2 < 500
    assert results["scr"]["market"]["currency"] == pytest.approx(0.25 * abs(dollars_held - fees / 2))
