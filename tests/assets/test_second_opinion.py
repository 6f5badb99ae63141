"""The charges of securitisations, derivatives, mortgages and foreign bonds, against the solvency2 package."""

from itertools import product

import pytest

from tests.assets.cases import DOLLARS, by_line, market, table, valued
from tests.assets.test_securitisations_of_2027 import DURATIONS, spread_shocks

peer = pytest.importorskip("solvency2")
CONTEXTS = {
    "2016": peer.Context("2025-06-30", "2026-09-30", "EUR", "EU-S2-DOCUMENTS-2024-2025-v0.1"),
    "2027": peer.Context("2027-03-31", "2026-09-30", "EUR", "EU-S2-DOCUMENTS-2027-v0.1"),
}
pytestmark = pytest.mark.parametrize("regime", CONTEXTS)
SEEN = {"qualification_reference": "test"}
STEPS = [*range(7), None]
PARAGRAPHS = {"cleared": "3", "margined": "3b", "none": "3c"}  # of Article 192
CURVES = f"{DOLLARS}\nGBP,1,0.045\nGBP,150,0.045"
SHARES = {"id": "Shares", "kind": "equity", "category": "type1", "market_value": 1000}
PUT = {"kind": "equity_option", "category": "type1", "side": "put", "strike": 0.9, "maturity": 2, "nominal": 600}


def theirs(regime, name, *arguments, **more):
    return getattr(peer, name)(*arguments, context=CONTEXTS[regime], **more).value


def the_same(expected):
    return pytest.approx(expected, rel=1e-12, abs=1e-12)


def peers_category(regime, category, step):
    if category.startswith("sts"):
        return f"{category}_unrated" if step is None else f"{category}_rated"
    if step is None:
        return "residual"
    if category == "resecuritisation":
        return "resecuritisation_rated"
    return f"other_{category}_rated" if regime == "2027" else "other_rated"


@pytest.mark.parametrize("category", ["sts_senior", "sts_non_senior", "senior", "non_senior", "resecuritisation"])
def test_securitisation_shocks(tmp_path, regime, category):
    found = spread_shocks(tmp_path, regime, category, STEPS)
    expected = {
        (step, duration): theirs(
            regime,
            "securitisation_spread_stress",
            duration,
            category=peers_category(regime, category, step),
            credit_quality_step=None if step is None else str(step),
            **SEEN,
        )
        for step, duration in product(STEPS, DURATIONS)
    }
    assert found == the_same(expected)


def charges(folder, regime, *rows):
    return valued(folder, table(*rows), {"regime": regime}, foreign_curves=CURVES).results["scr"]


def mitigation(folder, regime, rows, *ids):
    """Article 196, by a second run without those contracts."""
    without = charges(folder, regime, *(row for row in rows if row["id"] not in ids))["market"]["total"]
    in_full = charges(folder, regime, *rows)["market"]["total"]
    return theirs(regime, "default_risk_mitigation", without, in_full, valuation_reference="test")


def derivative_loss(regime, value, mitigating_effect, collateral, margining):
    return theirs(
        regime,
        "default_derivative_lgd",
        value,
        mitigating_effect,
        collateral,
        variant=PARAGRAPHS[margining],
        collateral_basis="risk_adjusted" if margining == "none" else "market_value",
        collateral_ignored_in_estate_share=False,
        **SEEN,
    )


def probability(regime, category, step=None):
    step = None if step is None else str(step)
    return theirs(regime, "default_probability", category, classification_reference="test", credit_quality_step=step)


def type_1_charge(regime, *names):
    """Each name is a list of exposures, as pairs of a loss given default and a probability."""
    totals = [(sum(loss for loss, _ in name), sum(loss * chance for loss, chance in name)) for name in names]
    rows = [{"id": str(at), "lgd": loss, "pd": mean / loss if loss else 0} for at, (loss, mean) in enumerate(totals)]
    return theirs(regime, "default_type1", rows)


@pytest.mark.parametrize("collateral", [0, 25, 900])
@pytest.mark.parametrize("margining", PARAGRAPHS)
def test_a_derivatives_loss_given_default(tmp_path, regime, margining, collateral):
    put = PUT | {"id": "Put", "market_value": 40, "rating": 3, "margining": margining, "collateral": collateral}
    rows = [SHARES, put]
    loss = derivative_loss(regime, 40, mitigation(tmp_path, regime, rows, "Put"), collateral, margining)
    chance = probability(regime, "cleared_article192_3") if margining == "cleared" else probability(regime, "rated", 3)
    assert charges(tmp_path, regime, *rows)["default"] == the_same(type_1_charge(regime, [(loss, chance)]))


def test_the_type_1_charge_of_cash_and_derivatives_with_several_names(tmp_path, regime):
    bond = {"kind": "bond", "market_value": 3000, "nominal": 3000, "coupon": 0.03, "maturity": 12, "rating": 1}
    swap = {"kind": "interest_swap", "coupon": 0.03, "maturity": 10, "issuer": "Beta", "netting_set": "master"}
    forward = {"kind": "currency_forward", "currency": "USD", "nominal": -700, "maturity": 1.5, "market_value": -6}
    rows = [
        SHARES | {"currency": "USD"},
        bond | {"id": "Bond"},
        {"id": "Cash", "kind": "cash", "market_value": 150, "issuer": "Alpha", "rating": 2},
        PUT | {"id": "Put", "market_value": 40, "issuer": "Alpha", "rating": 2, "margining": "margined"},
        swap | {"id": "Payer", "side": "payer", "nominal": 2500, "market_value": 30, "collateral": 10},
        swap | {"id": "Receiver", "side": "receiver", "nominal": 600, "market_value": -8},
        forward | {"id": "Forward", "issuer": "Gamma", "margining": "cleared"},
    ]

    def loss(value, collateral, margining, *ids):
        return derivative_loss(regime, value, mitigation(tmp_path, regime, rows, *ids), collateral, margining)

    rated = probability(regime, "rated", 2)
    expected = type_1_charge(
        regime,
        [(150, rated), (loss(40, 0, "margined", "Put"), rated)],
        [(loss(30 - 8, 10, "none", "Payer", "Receiver"), probability(regime, "unrated_bank"))],
        [(loss(-6, 0, "cleared", "Forward"), probability(regime, "cleared_article192_3"))],
    )
    assert charges(tmp_path, regime, *rows)["default"] == the_same(expected)


@pytest.mark.parametrize(("house", "guarantee"), [(900, 0), (1230, 0), (2000, 0), (900, 100), (900, 400), (500, 1200)])
def test_a_mortgages_loss_given_default(tmp_path, regime, house, guarantee):
    loan = {"id": "Loan", "kind": "mortgage", "market_value": 1000, "nominal": 950, "coupon": 0.04, "maturity": 15}
    found = charges(tmp_path, regime, loan | {"property_value": house, "guarantee": guarantee})
    assert found["default"] == the_same(0.15 * theirs(regime, "default_mortgage_lgd", 1000, house, guarantee, **SEEN))
    assert found["market"]["spread"] == found["market"]["concentration"] == 0


def test_the_spreads_under_a_credit_default_swap(tmp_path, regime):
    """Each shock takes a swap to the value of one whose spread is the peer's shocked one."""
    swap = {"kind": "credit_default_swap", "side": "seller", "nominal": 1000, "coupon": 0.01, "maturity": 5}
    rows = []
    for step in STEPS:
        rows.append(swap | {"id": f"{step}", "spread": 0.012, "underlying_rating": "" if step is None else step})
        for way in ("widening", "tightening"):
            rated = {"category": "rated", "credit_quality_step": str(step)}
            standing = {"category": "unrated"} if step is None else rated
            spread = theirs(regime, "credit_spread_stress", 0.012, way, **standing, **SEEN)
            rows.append(swap | {"id": f"{step} {way}", "spread": spread})
    lines = by_line(valued(tmp_path, table(*rows, SHARES), {"regime": regime}))
    for step, (way, name) in product(STEPS, [("widening", "up"), ("tightening", "down")]):
        loss = lines.loc[f"{step}", "market_value"] - lines.loc[f"{step} {way}", "market_value"]
        assert lines.loc[f"{step}", f"spread_derivatives_{name}"] == the_same(loss)


@pytest.mark.parametrize("pounds_swapped", [500, 9000])
def test_interest_losses_add_up_over_currencies_and_gains_offset_nothing(tmp_path, regime, pounds_swapped):
    bond = {"kind": "bond", "category": "government", "market_value": 1000, "nominal": 1000, "coupon": 0.03}
    swap = {"kind": "interest_swap", "side": "payer", "nominal": pounds_swapped, "coupon": 0.045, "maturity": 9}
    rows = [
        bond | {"id": "EUR", "maturity": 6},
        bond | {"id": "USD", "maturity": 14, "currency": "USD"},
        swap | {"id": "GBP", "currency": "GBP"},
    ]

    def interest(*held):
        owed = "time,amount\n1,1e-15"
        return market(tmp_path, table(*held), {"regime": regime}, foreign_curves=CURVES, cash_flows=owed)

    alone = {row["id"]: interest(row, SHARES) for row in rows}
    losses = {code: {way: found[f"interest_{way}"] for way in ("up", "down")} for code, found in alone.items()}
    expected = theirs(regime, "interest_scenario_charge", losses, losses, valuation_reference="test")
    together = interest(*rows)
    assert together["interest"] == the_same(expected)
    assert together["interest"] == together["interest_up" if pounds_swapped == 500 else "interest_down"]
