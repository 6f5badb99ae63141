"""The same holdings, as other fund managers write them in a TPT file."""

import pytest

from bestimate.excel import call
from tests.assets.cases import table, valued
from tests.assets.test_tpt import BOND, CASH, LEG, REAL_FUNDS, RISKS, as_file, charges_of, labelled, real_rows, tpt
from tests.inputs.text_cases import warned

FLOATER = BOND | {"f32": "Floating", "f37": 0.5, "f38": 4, "f90": 0.2}


def on_every_row(change):
    return lambda rows: [row | change(row) for row in rows]


def floating_as(word):
    return on_every_row(lambda row: {"32": row["32"].replace("Floating", word)})


def with_the_other_legs_currency(rows):
    def other(leg):
        return next(row["21"] for row in rows if row["16"] == leg["16"] and row is not leg)

    return [row | {"16": "", "71": other(row)} if row["12"] == "XLE2" else row for row in rows]


HABITS = {
    "forwards that name the other currency": with_the_other_legs_currency,
    "exposures in the quotation currency alone": on_every_row(lambda row: {"28": "", "30": ""}),
    "exposures as weights alone": on_every_row(lambda row: {"27": "0", "28": "0"}),
    "steps with their labels": on_every_row(lambda row: {"59": row["59"] and f"{row['59']} - Step", "112": ""}),
    "no grouping code": on_every_row(lambda row: {"16": ""}),
    "0 for no grouping code": on_every_row(lambda row: {"16": row["16"] or "0"}),
    "one code for all credit swaps": on_every_row(lambda row: {"16": "CDS"} if row["12"] == "XLF1" else {}),
    "variable": floating_as("Variable"),
    "FRN": floating_as("FRN"),
    "no rate type": on_every_row(lambda row: {"32": ""}),
    "N.A.": on_every_row(lambda row: {field: cell or "N.A." for field, cell in row.items()}),
    "a vendor's N/A": on_every_row(lambda row: {field: cell or "#N/A N/A" for field, cell in row.items()}),
    "no group": on_every_row(lambda row: {"46": row["49"] or row["46"], "49": "Not available"}),
    "three letters for a country": on_every_row(lambda row: {"52": "SWE"} if row["14"].startswith("SE0") else {}),
    "unsigned forwards": on_every_row(lambda row: {"28": row["28"].lstrip("-")} if row["12"] == "XLE2" else {}),
    "the fund's currency in either case": lambda rows: [rows[0] | {"4": rows[0]["4"].lower()}, *rows[1:]],
    "names under the numbers": lambda rows: [dict.fromkeys(rows[0], "Name of the field"), *rows],
}


@pytest.mark.parametrize("name", ["green_bond", "high_yield"])
@pytest.mark.parametrize("habit", HABITS)
def test_a_real_fund_keeps_its_charges_in_another_managers_hand(data, name, habit):
    def charges(rows):
        cells = [list(rows[0]), *(list(row.values()) for row in rows)]
        eiopa_file = str(data / "eiopa" / "EIOPA_RFR_20251231.zip")
        found = labelled(call("S2_TPT_SCR", cells, eiopa_file, "2016", None, None, None, True))
        return [found[risk] for risk in (*RISKS, "concentration")]

    rows = real_rows(data / "tpt" / f"captor_{name}.csv")
    assert charges(HABITS[habit](rows)) == pytest.approx(charges(rows), rel=1e-9, abs=1e-12)


def test_each_option_of_a_strategy_counts_though_they_share_a_code():
    put = {"f12": "DEC1", "f20": 10, "f72": 5, "f60": "Put", "f39": "2027-12-31"}
    options = [put | {"f24": 6, "f18": 2, "f61": 4.75, "f28": -35}, put | {"f24": -3, "f18": -2, "f61": 4, "f28": 32}]
    shares = {"f12": "DE31", "f24": 100}
    assert charges_of(shares, *(option | {"f16": "spread"} for option in options)) == charges_of(shares, *options)


def test_a_future_with_a_negative_quantity_is_sold_though_its_exposure_has_no_sign():
    future = {"f12": "DEA1", "f24": 0, "f18": -4, "f28": 40, "f39": "2026-12-31"}
    assert charges_of({"f12": "DE31", "f24": 100}, future)["equity_type_1"] == pytest.approx(0.39 * 0.6)


def test_a_bond_marked_floating_whose_duration_is_years_is_fixed_until_its_call():
    terms = BOND | {"f37": 2, "f42": "Cal", "f43": "2030-12-31", "f90": 4.5}
    assert charges_of(terms | {"f32": "Floating"}) == charges_of(terms | {"f32": "Variable"})
    assert charges_of(terms | {"f32": "Floating"})["interest"] > 5 * charges_of(FLOATER)["interest"]


def test_a_filler_for_a_maturity_or_a_duration_does_not_take_a_bonds_charges_away():
    assert charges_of(BOND | {"f39": "1900-01-01", "f90": 6})["spread"] == pytest.approx(0.07 + 0.007)  # Article 176(3)
    assert charges_of(BOND | {"f33": "", "f90": 0}) == charges_of(BOND | {"f33": ""})


@pytest.mark.parametrize("code", ["", "XLB9"])
def test_a_row_with_a_value_and_no_exposure_is_charged_on_its_value(code):
    assert charges_of({"f12": code, "f24": 25, "f28": 0}, CASH)["equity_other"] == pytest.approx(0.49 * 0.2)


def test_fees_to_pay_do_not_offset_the_equity_shock():
    fees = {"f12": "XT09", "f24": -20}
    assert charges_of({"f12": "HK31", "f24": 120}, fees)["equity_other"] == pytest.approx(0.49 * 1.2)


def results_with(folder, *rows):
    held = table({"id": "F", "kind": "investment_fund", "market_value": 100, "look_through": "fund.csv"})
    return valued(folder, held, {}, {"fund.csv": as_file(tpt(*rows))}).results


def payer_swap(nominal, fixed_exposure, floating_exposure):
    return [
        LEG | {"f19": -nominal, "f28": fixed_exposure, "f32": "Fixed", "f33": 3.5},
        LEG | {"f19": nominal, "f28": floating_exposure, "f32": "Floating"},
    ]


@pytest.mark.parametrize(("exposures", "warnings"), [((-40, 40), 0), ((40, 40), 1), (("", ""), 1), ((0, 0), 1)])
def test_a_swap_that_takes_its_side_from_its_nominal_is_warned_of(tmp_path, exposures, warnings):
    """The swap is on 40, in a fund of 100."""
    results = results_with(tmp_path, BOND, *payer_swap(40, *exposures))
    assert warned(results, "fund.csv", "their side") == warned(results, "40.0%", "field 28", "field 19") == warnings


@pytest.mark.parametrize("exposures", [(-40, 40), ("", "")])
@pytest.mark.parametrize(("share_class", "warnings"), [(1, 0), (0.25, 1), (4, 1)])
def test_nominals_on_another_scale_than_the_amounts_are_warned_of(tmp_path, exposures, share_class, warnings):
    """The bond is at par and the swap at the money, so each amount is its nominal over the share class's part."""
    results = results_with(tmp_path, BOND | {"f19": 100 * share_class}, *payer_swap(40 * share_class, *exposures))
    assert warned(results, "share class") == warned(results, f"about {1 / share_class:g} times field 19") == warnings


@pytest.mark.parametrize("name", REAL_FUNDS)
def test_a_real_funds_nominals_raise_no_doubt(tmp_path, data, name):
    path = data / "tpt" / f"captor_{name}.csv"
    held = table({"id": "fund", "kind": "investment_fund", "market_value": 1, "look_through": path})
    assert warned(valued(tmp_path, held).results, "field 19") == 0
