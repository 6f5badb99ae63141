"""A derivative's size and side, from whichever fields of a TPT file give them."""

import pytest

from bestimate import InputError
from tests.assets.test_tpt import BOND, CASH, RISKS, charges_of, warns
from tests.inputs.text_cases import RATE

SHARES = {"f12": "DE31", "f24": 100}
FUTURE = {"f12": "DEA1", "f24": 0, "f18": 2, "f20": 10, "f39": "2026-12-31"}
STATE_BOND = {"f12": "DE11", "f52": "DE", "f24": 100, "f90": 8}


def risks_of(*rows):
    charges = charges_of(*rows)
    return [charges[risk] for risk in RISKS]


@pytest.mark.parametrize(
    ("fields", "warnings"),
    [
        ({"f27": 100}, 0),
        ({"f28": 0, "f30": 1}, 0),
        ({"f24": 5, "f28": 5, "f27": 100}, 0),
        ({"f28": 0, "f72": 5}, 1),
        ({"f19": 100}, 1),
        ({"f24": 5, "f27": 5, "f28": 5, "f30": 0.05, "f72": 5}, 1),
        ({"f24": -5, "f28": -5, "f19": 100}, 1),
        ({"f28": 100, "f72": 50}, 1),
    ],
)
def test_a_future_on_the_whole_fund_bears_the_whole_equity_shock(fields, warnings):
    future = FUTURE | fields
    rows = [future, CASH | {"f24": 100 - future["f24"]}]
    assert charges_of(*rows)["equity_type_1"] == pytest.approx(0.39)
    assert warns(rows, "row 2, field 28") == warnings


def test_exposures_as_weights_may_be_in_percent():
    assert charges_of(FUTURE | {"f30": 50}, CASH | {"f30": 100})["equity_type_1"] == pytest.approx(0.39 / 2)


@pytest.mark.parametrize("fields", [{"f27": 100}, {"f19": 100}, {"f18": 1, "f20": 80, "f72": 125}])
def test_a_bond_future_without_field_28_has_the_charge_of_its_bond(fields):
    future = FUTURE | {"f12": "DEA2", "f90": 8} | fields
    assert charges_of(future, CASH)["interest"] == pytest.approx(charges_of(STATE_BOND)["interest"])


def test_an_open_future_without_any_amount_is_refused():
    with pytest.raises(InputError, match=r"row 2, field 28 \(market exposure\): it is blank or 0 for an open future"):
        charges_of(FUTURE | {"f28": 0}, CASH)


@pytest.mark.parametrize(
    ("row", "warnings"),
    [
        (FUTURE | {"f24": 0.1, "f28": 0.1}, 1),
        (FUTURE | {"f24": 0.1}, 1),
        ({"f12": "XLD1", "f24": 0}, 1),
        ({"f12": "", "f24": 0, "f19": 100}, 1),
        (FUTURE | {"f18": 0}, 0),
    ],
)
def test_a_position_of_unknown_size_is_warned_of_unless_it_is_closed(row, warnings):
    assert warns([row, CASH], "row 2, field 28", "market value alone") == warnings


@pytest.mark.parametrize(
    ("fields", "warnings"),
    [
        ({"f12": "XLE1", "f39": "2026-03-31"}, 0),
        ({"f12": "DEC2", "f18": 1, "f39": "2026-03-31"}, 0),
        ({"f12": "DEC2", "f18": 1, "f24": 1e-9, "f28": 100, "f39": "2026-03-31"}, 0),
        ({"f12": "DEA2"}, 1),
        ({"f12": "DEA2", "f39": "2035-02-15"}, 1),
    ],
)
def test_any_cover_of_rates_for_a_quarter_counts_for_a_quarter(fields, warnings):
    """Article 209(2). A hedge that does not give its expiry has that long."""
    hedge = {"f24": 0, "f28": -100, "f90": 8, "f38": 4, "f65": "N"} | fields
    assert charges_of(STATE_BOND, hedge)["interest"] == pytest.approx(0.75 * charges_of(STATE_BOND)["interest"])
    assert warns([STATE_BOND, hedge], "row 3, field 39") == warnings


CREDIT = {"f12": "XLF1", "f16": "C", "f24": 0, "f19": 100, "f39": "2030-12-31", "f89": 3}
ON_SHARES = {"f12": "XLD4", "f16": "T", "f24": 0, "f39": "2027-12-31", "f67": "FR31"}


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("side", [1, -1])
def test_a_credit_swap_in_two_legs_is_sold_if_its_premium_is_received(order, side):
    premium = CREDIT | {"f28": side * 100, "f32": "Fixed", "f33": 1}
    legs = [CREDIT | {"f28": -side * 100, "f32": "Variable"}, premium][::order]
    charges = charges_of(*legs, CASH)
    assert charges == charges_of(premium, CASH)
    assert (charges["spread_derivatives_up"] > 0) == (side > 0)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize(
    ("interest", "shares"), [({"f32": "Floating"}, {"f32": "Variable"}), ({"f67": "XT72"}, {}), ({"f33": 2}, {})]
)
def test_an_equity_swap_has_the_side_of_its_leg_on_shares(order, side, interest, shares):
    legs = [ON_SHARES | {"f28": -side * 51} | interest, ON_SHARES | {"f28": side * 50} | shares][::order]
    assert charges_of(SHARES, *legs)["equity_type_1"] == pytest.approx(0.39 * (1 + side / 2))


@pytest.mark.parametrize("order", [1, -1])
def test_legs_that_nothing_tells_apart_never_pass_for_a_hedge(order):
    legs = [ON_SHARES | {"f28": -50}, ON_SHARES | {"f28": 50}][::order]
    assert charges_of(SHARES, *legs)["equity_type_1"] == pytest.approx(0.39 * 1.5)
    assert warns([SHARES, *legs], "field 32", "which leg") == 1


@pytest.mark.parametrize("profit", [2, -2])
@pytest.mark.parametrize(
    "contract",
    [
        CREDIT | {"f33": 1},
        {"f12": "XLD1", "f19": 100, "f32": "Fixed", "f33": 3, "f39": "2032-12-31"},
        {"f12": "XLE2", "f19": -100, "f21": "USD", "f39": "2026-12-31"},
    ],
)
def test_an_exposure_that_repeats_the_value_does_not_give_the_side(contract, profit):
    copied, signed = (contract | {"f24": profit, "f28": exposure} for exposure in (profit, contract["f19"]))
    assert risks_of(copied, CASH) == pytest.approx(risks_of(signed, CASH), abs=1e-9)
    assert warns([copied, CASH], "row 2, field 28", "repeats the market value") == 1


def test_a_total_return_swap_has_the_charges_of_its_bond_however_soon_it_ends():
    swap = CREDIT | {"f12": "XLF4", "f28": 100, "f39": "2026-03-31", "f77": "2035-12-31", "f90": 8}
    charges = charges_of(swap, CASH)
    assert charges["interest"] == pytest.approx(charges_of(STATE_BOND)["interest"])
    assert charges["spread"] == pytest.approx(
        charges_of(CREDIT | {"f28": 100, "f39": "2035-12-31"}, CASH)["spread"], rel=1e-9
    )


@pytest.mark.parametrize(("step", "warnings"), [("", 1), ("junk", 1), (9, 0), (5, 0)])
def test_a_credit_swap_without_the_step_of_its_underlying_is_warned_of(step, warnings):
    assert warns([CREDIT | {"f28": 100, "f59": 5, "f89": step}, CASH], "row 2, field 89") == warnings


DOLLAR_SHARES = {"f12": "US31", "f21": "USD", "f24": 100}
FORWARD = {"f12": "XLE2", "f24": 0, "f39": "2026-12-31", "f46": "Bank"}
EUROS, DOLLARS = FORWARD | {"f71": "USD"}, FORWARD | {"f21": "USD", "f71": "EUR"}
SALES_OF_DOLLARS = {
    "in euros, with field 29": ([EUROS | {"f28": 100, "f29": -110}], 0),
    "in euros, with field 31": ([EUROS | {"f28": 100, "f31": -1}], 0),
    "in euros alone": ([EUROS | {"f28": 100}], 1),
    "in euros, signed as the dollars": ([EUROS | {"f28": -100, "f29": -110}], 1),
    "in dollars": ([DOLLARS | {"f28": -100}], 0),
    "legs without a code": ([EUROS | {"f28": 100}, DOLLARS | {"f28": -100}], 0),
    "legs signed by their values": ([EUROS | {"f19": 100, "f24": 100}, DOLLARS | {"f19": 100, "f24": -100}], 0),
    "a future on dollars": ([EUROS | {"f12": "DEA3", "f18": -1, "f19": 100}], 1),
    "a future on euros": ([DOLLARS | {"f12": "USA3", "f18": 1, "f28": 100}], 1),
}


@pytest.mark.parametrize("name", SALES_OF_DOLLARS)
def test_a_sale_of_dollars_in_a_year_leaves_only_a_years_interest_exposed(name):
    """Article 188. Both curves are flat at one rate, so the dollars that are owed are worth 100 / (1 + rate)."""
    legs, warnings = SALES_OF_DOLLARS[name]
    assert charges_of(DOLLAR_SHARES, *legs)["currency"] == pytest.approx(0.25 * RATE / (1 + RATE))
    assert warns([DOLLAR_SHARES, *legs], "row 3, field 29") == warnings


def test_legs_in_two_foreign_currencies_that_name_each_other_are_one_forward():
    legs = [DOLLARS | {"f71": "GBP", "f28": -100}, FORWARD | {"f21": "GBP", "f71": "USD", "f28": 100}]
    charges = charges_of(DOLLAR_SHARES, *legs)
    assert charges["currency_USD"] == pytest.approx(0.25 * RATE / (1 + RATE))
    assert charges["currency_GBP"] == pytest.approx(0.25 / (1 + RATE))


PUT = {"f12": "DEC1", "f60": "Put", "f18": 2, "f20": 10, "f72": 5, "f61": 4.5, "f24": 3, "f39": "2027-12-31"}
WITH_DELTA = {"f28": -25, "f93": -0.25}


@pytest.mark.parametrize(
    ("fields", "warnings"),
    [
        (WITH_DELTA, 0),
        ({"f28": -25, "f93": 25}, 0),
        ({"f28": -100, "f93": -0.25}, 0),
        ({"f19": 90}, 0),
        ({"f19": 20}, 0),
        (WITH_DELTA | {"f18": 20}, 1),
        (WITH_DELTA | {"f20": ""}, 1),
        (WITH_DELTA | {"f28": 25}, 1),
        ({"f18": 20, "f19": 90}, 1),
    ],
)
def test_a_put_is_on_the_shares_that_the_files_other_fields_give(fields, warnings):
    """By the standard, field 28 is 100 times the delta, and field 19 is 100 times the strike over the price."""
    assert risks_of(SHARES, PUT | fields) == pytest.approx(risks_of(SHARES, PUT), abs=1e-9)
    assert warns([SHARES, PUT | fields], "row 3, field 18") == warnings


@pytest.mark.parametrize(
    ("fields", "exposure"),
    [
        ({"f18": -2, "f24": -3, "f28": -25}, 25),
        ({"f18": 2, "f24": -3, "f28": -25}, 25),
        ({"f18": 2, "f24": 3, "f28": 25}, -25),
        ({"f18": 2, "f24": 3, "f19": 100, "f93": -0.25}, -25),
        ({"f18": -2, "f24": -3, "f19": 100}, 100),
        ({"f12": "DEB1", "f60": "Cal", "f18": -2, "f24": -3, "f28": 25}, -25),
        ({"f12": "DEB1", "f60": "Cal", "f18": 2, "f24": -3, "f28": 25}, 25),
    ],
)
def test_an_option_without_a_price_for_its_shares_counts_on_the_side_that_it_is_held(fields, exposure):
    option = PUT | {"f72": ""} | fields
    rows = [SHARES, option, CASH | {"f24": -option["f24"]}]
    assert charges_of(*rows)["equity_type_1"] == pytest.approx(0.39 * (1 + exposure / 100))
    assert warns(rows, "row 3, field") == 1


def test_a_put_that_is_coded_as_a_call_is_warned_of():
    assert warns([SHARES, PUT | {"f12": "DEB1"}], "row 3, field 60") == 1


def test_a_swaption_with_a_negative_quantity_is_sold():
    swaption = {"f12": "XLC6", "f24": 0, "f19": 100, "f61": 3.2, "f39": "2027-12-31", "f77": "2037-12-31"}
    assert charges_of(BOND, swaption | {"f18": -1}) == charges_of(BOND, swaption | {"f94b": -1})
