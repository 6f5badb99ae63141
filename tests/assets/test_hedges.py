"""Holdings that must offset, or equal, one another."""

import re

import pytest

from bestimate import InputError
from tests.assets.cases import BANK, CORPORATE, DOLLARS, by_line, market, table, valued
from tests.inputs.text_cases import RATE, warned
from tests.test_manual import page, table_after

AT_PAR = {"market_value": 1000, "nominal": 1000, "coupon": RATE}
BOND = {"id": "bond", "kind": "bond", "category": "government", **AT_PAR, "maturity": 10}
SHARES = {"id": "shares", "kind": "equity", "category": "type1", "currency": "USD", "market_value": 400}
HEDGE = {"id": "hedge", "kind": "currency_forward", **BANK, "currency": "USD", "market_value": 0, "maturity": 0.25}
HEDGE |= {"nominal": -400 * (1 + RATE) ** 0.25}
SHOCKS = ("interest_up", "interest_down")


@pytest.mark.parametrize("regime", ["2016", "2027"])
def test_a_bond_with_its_swap_has_the_interest_charge_of_a_floater(tmp_path, regime):
    swap = {"id": "swap", "kind": "interest_swap", **BANK, **AT_PAR, "market_value": 0, "maturity": 10, "side": "payer"}
    floater = BOND | {"kind": "floating_rate_note", "coupon": "", "coupons": 2, "margin": 0}
    hedged, floating, bare = (
        market(tmp_path, table(*rows), {"regime": regime}) for rows in ([BOND, swap], [floater], [BOND])
    )
    assert [hedged[shock] for shock in SHOCKS] == pytest.approx([floating[shock] for shock in SHOCKS], abs=1e-8)
    assert 0 < hedged["interest"] < bare["interest"] / 8


def test_a_rolled_hedge_removes_the_currency_charge(tmp_path):
    assert market(tmp_path, table(SHARES))["currency"] == pytest.approx(100)
    assert market(tmp_path, table(SHARES, HEDGE | {"rolled": True}), foreign_curves=DOLLARS)["currency"] < 1e-9


def test_a_hedge_of_three_months_that_is_not_rolled_counts_for_a_quarter(tmp_path):
    results = valued(tmp_path, table(SHARES, HEDGE), foreign_curves=DOLLARS).results
    assert results["scr"]["market"]["currency"] == pytest.approx(75)
    assert warned(results, "rolled", "pro rata") == 1


def test_a_short_forward_that_hedges_nothing_loses_in_full_when_the_currency_rises(tmp_path):
    assert market(tmp_path, table(BOND, HEDGE), foreign_curves=DOLLARS)["currency_USD"] == pytest.approx(100)


def test_a_future_that_is_sold_removes_the_equity_charge_of_its_own_type_only(tmp_path):
    shares = SHARES | {"currency": ""}
    future = {"id": "future", "kind": "equity_future", **BANK, "market_value": 0, "nominal": -400, "maturity": 1}
    assert market(tmp_path, table(shares, future | {"category": "type1"}))["equity"] < 1e-9
    assert market(tmp_path, table(shares, future | {"category": "type2"}))["equity"] == pytest.approx(0.39 * 400)


def test_a_gain_on_one_currencys_rates_does_not_offset_a_loss_on_anothers(tmp_path):
    swap = {"id": "swap", "kind": "interest_swap", **BANK, **AT_PAR, "market_value": 0, "maturity": 10, "side": "payer"}
    alone = market(tmp_path, table(BOND))["interest_up"]
    beside = market(tmp_path, table(BOND, swap | {"currency": "USD"}), foreign_curves=DOLLARS)
    both = market(tmp_path, table(BOND, BOND | {"id": "dollars", "currency": "USD"}), foreign_curves=DOLLARS)
    assert (beside["interest_up"], both["interest_up"]) == pytest.approx((alone, 2 * alone), abs=1e-6)


def test_a_callable_bond_is_called_when_rates_fall_and_runs_on_when_they_rise(tmp_path):
    long = BOND | CORPORATE | {"id": "long", "maturity": 20}
    rows = [long, long | {"id": "short", "maturity": 3}, long | {"id": "callable", "call": 3}]
    lines = by_line(valued(tmp_path, table(*rows)))
    for shock, like in (("interest_up", "long"), ("interest_down", "short"), ("spread_bonds", "long")):
        assert lines.loc["callable", shock] == pytest.approx(lines.loc[like, shock], rel=1e-9)


@pytest.mark.parametrize("repayment", ["linear", "annuity"])
def test_an_amortising_loan_is_the_sum_of_its_repayments(tmp_path, repayment):
    level = 1000 * RATE / (1 - (1 + RATE) ** -4)
    repaid = [250] * 4 if repayment == "linear" else [level * (1 + RATE) ** (year - 5) for year in (1, 2, 3, 4)]
    parts = [
        BOND | {"id": year, "market_value": part, "nominal": part, "maturity": year}
        for year, part in enumerate(repaid, 1)
    ]
    loan = BOND | {"kind": "loan", "maturity": 4, "repayment": repayment}
    assert market(tmp_path, table(loan))["interest_up"] == pytest.approx(
        market(tmp_path, table(*parts))["interest_up"], rel=1e-9
    )


@pytest.mark.parametrize(("duration", "maturity"), [(7.0, 8.5), (7.0, ""), (4.0, 30), (12.0, 8)])
def test_a_bond_without_its_terms_has_the_duration_that_it_states(tmp_path, duration, maturity):
    bond = {"id": "bond", "kind": "bond", **CORPORATE, "market_value": 1000, "duration": duration, "maturity": maturity}
    result = valued(tmp_path, table(bond))
    assert by_line(result).loc["bond", ["duration", "spread_duration"]].tolist() == pytest.approx(
        [duration] * 2, rel=1e-4
    )
    assert warned(result.results, "taken from its duration") == 1


def test_a_line_of_the_kind_other_loses_what_the_user_states(tmp_path):
    note = {"id": "note", "kind": "structured note", **BANK, "market_value": 100, "currency": "USD"}
    values = "id,stress,value\nnote,interest_up,93\nnote,equity_type_1,80\nnote,spread,96"
    results = valued(tmp_path, table(note), shocked_values=values).results
    charges = [results["scr"]["market"][risk] for risk in ("interest", "equity", "spread", "currency")]
    assert charges == pytest.approx([7, 20, 4, 25], abs=1e-6)
    assert warned(results, "note", "interest_down, equity_other, property") == 1


SWAP = {"id": "x", "kind": "swap", "nominal": 100, "coupon": 0.03, "maturity": 5, "side": "payer"}
OPTION = {"id": "x", "kind": "swaption", "market_value": 2, "nominal": 100, "strike": 0.03, "start": 2, "maturity": 7}
OPTION |= {"side": "payer"}


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (
            {"id": "x", "kind": "convertible", "market_value": 5},
            'row 2, kind: "convertible" is not priced.*shocked_values',
        ),
        ({"id": "x", "cic": "FR51", "market_value": 5}, 'row 2, cic: "FR51" is not priced'),
        ({"id": "x", "kind": "weather swap", "market_value": 5}, 'row 2, kind: "weather swap" is not one of'),
        (BOND | {"currency": "USD"}, "row 2, currency: .*foreign_curves"),
        (BOND | {"market_value": -5}, "short positions are not covered"),
        (BOND | {"kind": "mortgage", "category": ""}, "row 2, property_value"),
        (BOND | {"kind": "callable bond"}, "row 2, call: .*callable bond needs it"),
        (BOND | {"call": 3, "repayment": "linear"}, "row 2, repayment: .*not covered"),
        (BOND | {"kind": "securitisation"}, "row 2, category: .*sts_senior"),
        (BOND | {"look_through": "x.csv"}, "row 2, look_through: .*investment_fund"),
        (SWAP | {"side": ""}, "row 2, side: .*receiver or payer"),
        (SWAP | {"coupon": ""}, "row 2, coupon"),
        (SWAP | {"nominal": -100}, "row 2, nominal: .*side gives the direction"),
        (SWAP | {"maturity": -1}, "row 2, maturity: .*already ended"),
        (OPTION | {"strike": 3}, "row 2, strike: .*no rate"),
        (OPTION | {"start": ""}, "row 2, start: .*expiry"),
        (OPTION | {"start": 8}, "row 2, start: .*not before the maturity"),
        (OPTION | {"market_value": -2}, "row 2, market_value: .*sign of the nominal"),
        (OPTION | {"market_value": ""}, "row 2, market_value"),
        (OPTION | {"volatility": 0.3}, "row 2, volatility: .*normal"),
        (HEDGE | {"currency": "EUR"}, "row 2, currency: .*foreign currency"),
    ],
)
def test_what_is_not_covered_is_refused_by_name(tmp_path, row, message):
    with pytest.raises(InputError, match=message):
        valued(tmp_path, table(row))


def test_shocked_values_for_a_line_that_does_not_take_them_are_refused(tmp_path):
    with pytest.raises(InputError, match='shocked_values row 2, id: "bond" is not that of a line of the kind other'):
        valued(tmp_path, table(BOND), shocked_values="id,stress,value\nbond,spread,900")


def test_the_manuals_example_gives_its_table(tmp_path):
    text = page("assets.md")
    lines = by_line(valued(tmp_path, re.search(r"```csv\n(.*?)```", text, re.DOTALL)[1], foreign_curves=DOLLARS))
    found = lines[["interest_up", "spread_bonds", "equity_type_1", "currency"]].round().astype(int).astype(str)
    assert found.reset_index().values.tolist() == table_after("| id | interest_up |", text)


@pytest.mark.parametrize(
    ("bought", "shares", "charge"),
    [(1000, 0, 0), (1400, 0, 100), (600, 400, 100 - 0.25 * 100), (1000, 400, 100)],
)
def test_like_forwards_are_netted_before_their_cover_is_cut(tmp_path, bought, shares, charge):
    """1,000 are sold for three months. Articles 188 and 209(2): 25% of the net position, of which a gain counts a
    quarter. Where the net position is sold, the shares lose 100 when the dollar falls, and nothing when it rises.
    """
    growth = (1 + RATE) ** 0.25
    sold = HEDGE | {"nominal": -1000 * growth}
    rows = [sold, HEDGE | {"id": "bought", "nominal": bought * growth}, SHARES | {"market_value": shares}]
    charges = market(tmp_path, table(*rows), foreign_curves=DOLLARS)
    assert charges["currency"] == pytest.approx(charge, abs=1e-9)


def test_forwards_that_end_on_different_dates_are_not_netted(tmp_path):
    sold = HEDGE | {"nominal": -1000 * (1 + RATE) ** 0.25}
    bought = HEDGE | {"id": "bought", "nominal": 1000 * (1 + RATE) ** 0.5, "maturity": 0.5}
    charges = market(tmp_path, table(sold, bought), foreign_curves=DOLLARS)
    assert charges["currency"] == pytest.approx(250 - 0.25 * 250)


@pytest.mark.parametrize(("bought", "sold", "charge"), [("DAX", "dax", 0), ("DAX", "CAC 40", 312), ("", "", 312)])
def test_futures_are_netted_only_if_they_name_one_underlying(tmp_path, bought, sold, charge):
    """Otherwise the one loses 390, and the other gains a fifth of that (Article 209(2))."""
    future = {"kind": "equity_future", "category": "type1", **BANK, "market_value": 0, "maturity": 0.2}
    rows = [
        future | {"id": "bought", "nominal": 1000, "underlying": bought},
        future | {"id": "sold", "nominal": -1000, "underlying": sold},
    ]
    assert market(tmp_path, table(BOND, *rows))["equity"] == pytest.approx(charge, abs=1e-9)
