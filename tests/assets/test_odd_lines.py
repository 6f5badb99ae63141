"""Lines at the edge of what is priced: their charges, and what the run says of them."""

import math

import pytest

from bestimate import InputError
from tests.assets.cases import BANK, DOLLARS, EACH_KIND, market, table, valued
from tests.inputs.text_cases import MODEL, warned

CASH = {"id": "cash", "kind": "cash", "market_value": 1000, "counterparty_type": "state"}


@pytest.mark.parametrize("in_a_fund", [False, True])
@pytest.mark.parametrize(("value", "warnings"), [(9, 0), (11, 1)])
def test_a_volatility_at_its_limit_is_warned_of(tmp_path, in_a_fund, value, warnings):
    """At the money and at 5%, Bachelier gives 0.05 x sqrt(0.25 / 2 pi) x an annuity of 0.96, or 9.6 for 1,000."""
    option = EACH_KIND["swaption"] | {"id": "option", "market_value": value, "nominal": 1000, "strike": 0.03}
    option |= {"start": 0.25, "maturity": 1.25}
    fund = {"id": "Options", "kind": "investment_fund", "market_value": value}
    content = {"components": table({"name": "Options"} | option)} if in_a_fund else {}
    results = valued(tmp_path, table(CASH, fund if in_a_fund else option), **content).results
    assert warned(results, "option", "volatility above 5%") == warnings


@pytest.mark.parametrize("curves", [{}, {"foreign_curves": DOLLARS}])
def test_a_stated_gain_in_one_currency_offsets_no_interest_loss_in_another(tmp_path, curves):
    """Article 165(1)."""
    notes = [{"id": code, "kind": "other", "currency": code, "market_value": 100} for code in ("EUR", "USD")]
    stated = "id,stress,value\nEUR,interest_up,90\nEUR,interest_down,107\nUSD,interest_up,106\nUSD,interest_down,96"
    charges = market(tmp_path, table(*notes), shocked_values=stated, **curves)
    assert (charges["interest_up"], charges["interest_down"]) == pytest.approx((10, 4), abs=1e-5)


def test_an_unrated_non_senior_sts_position_has_the_senior_shock_of_step_5_and_a_warning(tmp_path):
    """Article 178(6) refers to the table of paragraph 3, which has 9.4% a year."""
    line = {"id": "S", "kind": "securitisation", "category": "sts_non_senior", "market_value": 100, "duration": 3}
    results = valued(tmp_path, table(line)).results
    assert results["scr"]["market"]["spread"] == pytest.approx(3 * 9.4)
    assert warned(results, "Article 178(6)") == 1


def test_a_hedges_mitigation_counts_what_the_units_fees_gain(tmp_path):
    """Article 196 itself: the market charge of a run without the forward, less that of a run with it."""
    owed = CASH | {"id": "owed", "currency": "USD", "market_value": -400}
    forward = {"id": "forward", "kind": "currency_forward", **BANK, "currency": "USD", "market_value": 0}
    forward |= {"nominal": 410, "maturity": 1 / 365, "rolled": True}
    units = {
        "unit_linked": "id,value,fee,death_rate,lapse_rate,term,look_through\nU,1000,0.01,0.01,0.05,10,Dollars",
        "components": "name,weight,kind,currency\nDollars,1,cash,USD",
        "foreign_curves": DOLLARS,
    }
    bare, hedged = (
        valued(tmp_path, table(CASH, *rows), MODEL, **units).results["scr"] for rows in ([owed], [owed, forward])
    )
    mitigation = bare["market"]["total"] - hedged["market"]["total"]
    probability = 0.0005  # of step 2, in Article 199(2)
    deviation = 0.9 * mitigation * math.sqrt(probability * (1 - probability))
    assert mitigation > 10
    assert hedged["default"] == pytest.approx(3 * deviation, rel=1e-6)


@pytest.mark.parametrize(("currency", "warnings"), [("EUR", 0), ("USD", 1)])
def test_a_government_bond_in_no_members_currency_is_not_exempt_in_silence(tmp_path, currency, warnings):
    bond = EACH_KIND["dollar bond"] | {"id": "Italy", "category": "government", "currency": currency}
    assert warned(valued(tmp_path, table(bond), foreign_curves=DOLLARS).results, "Article 180(2)") == warnings


def test_a_strike_in_points_is_not_called_blank(tmp_path):
    with pytest.raises(InputError, match='strike: "4500" is outside'):
        valued(tmp_path, table(EACH_KIND["put"] | {"id": "put", "strike": 4500}))
