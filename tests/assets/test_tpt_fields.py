"""The ways in which a TPT file's coupons, codes, dates and issuers may be written."""

import pytest

from bestimate import InputError
from bestimate.excel import call
from tests.assets.cases import market, table
from tests.assets.test_tpt import BOND, CASH, CURVES, as_file, charges_of, labelled, tpt, warns

BY_DURATION = {"f12": "FR21", "f24": 100, "f90": 4}


@pytest.mark.parametrize("step", [4, 5, 9])
@pytest.mark.parametrize(("written", "percent"), [(0.065, 6.5), (0.08, 8), (0.12, 12), ("8%", 8), ("0.1 %", 0.1)])
def test_a_coupon_as_a_fraction_or_with_its_sign_has_the_charges_of_the_same_in_percent(written, percent, step):
    bond = BOND | {"f59": step}
    ordinary = bond | {"f33": 5}
    as_written = charges_of(bond | {"f33": written}, bond | {"f33": "5%"})
    assert as_written == pytest.approx(charges_of(bond | {"f33": percent}, ordinary))
    assert warns([bond | {"f33": written}], "field 33") == 0


def test_a_cell_with_its_sign_keeps_its_unit_in_a_column_of_bare_percentages():
    floater = BOND | {"f32": "Floating", "f37": 0.5}
    assert charges_of(floater, floater | {"f33": "3.5%", "f37": "50 bp"}) == pytest.approx(charges_of(floater, floater))


@pytest.mark.parametrize(
    ("fields", "day", "warnings"),
    [
        ({"f33": 0.125, "f24": 80}, "2025-12-31", 0),
        ({"f33": 0.1, "f24": 115, "f32": "Inflation_linked"}, "2025-12-31", 0),
        ({"f33": 0.125, "f24": 125, "f12": "FR22"}, "2025-12-31", 0),
        ({"f33": 0.1, "f24": 101}, "2020-12-31", 1),
        ({"f33": 0.1, "f21": "JPY", "f24": 99.9}, "2025-12-31", 0),
    ],
)
def test_a_small_coupon_in_percent_stays_so_where_its_yield_is_believable(fields, day, warnings):
    assert labelled(call("S2_TPT_SUMMARY", tpt(BOND | fields, f6=day)))["coupon_unit"] == "percent"
    assert warns([BOND | fields], "row 2, field 33", f6=day) == warnings


@pytest.mark.parametrize("step", ["5 - Credit quality step 5", "5. Credit quality step 5", "5.0", "5,00", "CQS 5"])
def test_a_step_is_read_with_its_label(step):
    assert charges_of(BY_DURATION | {"f59": step})["spread"] == pytest.approx(4 * 0.075)  # Article 176(3)


@pytest.mark.parametrize(
    ("fields", "warnings"),
    [({"f59": "junk"}, 1), ({"f112": "junk"}, 1), ({"f59": "9 - No rating available"}, 0), ({"f59": "NR"}, 0)],
)
def test_a_step_that_cannot_be_read_is_warned_of(fields, warnings):
    assert charges_of(BY_DURATION | fields)["spread"] == pytest.approx(4 * 0.03)  # Article 176(4)
    assert warns([BY_DURATION | fields], "row 2, field 59") == warnings


def test_a_rating_in_place_of_a_step_keeps_its_last_letters():
    assert charges_of(BY_DURATION | {"f59": "Baa"})["spread"] == pytest.approx(4 * 0.025)  # Article 176(3)


@pytest.mark.parametrize(("code", "zone", "shock"), [("XV31", "1.0", 0.39), ("FR31", "0.0", 0.49)])
def test_a_zone_may_have_decimals(code, zone, shock):
    assert charges_of({"f12": code, "f24": 100, "f13": zone})["equity"] == pytest.approx(shock)


def test_a_row_without_a_code_is_a_securitisation_if_field_56_says_so():
    row = BY_DURATION | {"f12": "", "f56": "e", "f59": 3}
    assert charges_of(row)["spread_securitisations"] == pytest.approx(4 * 0.197)  # Article 178(8)
    assert warns([row], "row 2, field 12") == 1


@pytest.mark.parametrize(("typology", "warnings"), [("e", 1), ("j", 0), ("FALSE", 0)])
def test_a_bond_that_field_56_calls_a_securitisation_is_warned_of(typology, warnings):
    assert warns([BOND | {"f56": typology}], "row 2, field 56") == warnings


@pytest.mark.parametrize(
    ("day", "maturity", "call_date"),
    [
        ("31.12.2025", "05.06.2035", "05.03.2031"),
        ("12/31/2025", "06/05/2035", "03/05/2031"),
        ("2025-12-31", "05/06/2035", "2031-03-05"),
    ],
)
def test_one_date_that_shows_the_order_settles_it_for_the_file(day, maturity, call_date):
    callable_bond = BOND | {"f42": "Cal", "f33": 6}
    deposit = CASH | {"f63": "25/06/2025" if day == "2025-12-31" else ""}
    as_written = charges_of(callable_bond | {"f39": maturity, "f43": call_date}, deposit, f6=day)
    assert as_written == charges_of(callable_bond | {"f39": "2035-06-05", "f43": "2031-03-05"}, CASH)


@pytest.mark.parametrize(("day", "start"), [("2025-12-31", ""), ("31/12/2025", "06/25/2025")])
def test_a_date_whose_order_the_file_does_not_show_is_refused(day, start):
    with pytest.raises(InputError, match=r"row 2, field 39 .* the file's other dates do not tell"):
        charges_of(BOND | {"f39": "05/06/2035", "f63": start}, f6=day)


LEI = "SYNTHETIC00000000"
LEI += f"1{98 - int(''.join(str(int(character, 36)) for character in LEI) + '100') % 97:02}"
"""With the check digits of ISO 17442."""
STATE = {"f12": "FR11", "f52": "FR", "f24": 800, "f90": 4}
ONE_NAME = 0.21 * (200 - 0.03 * 1000)
"""Articles 184 to 186, for 200 of step 2 in assets of 1,000."""


@pytest.mark.parametrize("field", ["f47", "f50"])
@pytest.mark.parametrize("other", ["Acme SA", ""])
def test_two_spellings_of_one_lei_are_one_name(field, other):
    bonds = [BOND | {"f46": name, field: LEI} for name in ("Acme", other)]
    assert 1000 * charges_of(*bonds, STATE)["concentration"] == pytest.approx(ONE_NAME)


@pytest.mark.parametrize("filler", ["0" * 20, "X" * 20, "9"])
def test_a_filler_for_an_lei_joins_no_names(filler):
    bonds = [BOND | {"f47": filler}] * 2
    assert 1000 * charges_of(*bonds, STATE)["concentration"] == pytest.approx(2**0.5 * 0.21 * (100 - 30))


def test_an_lei_joins_the_spellings_of_two_files_and_the_direct_lines_of_either(tmp_path):
    files = {f"{name}.csv": as_file(tpt(BOND | {"f46": name, "f47": LEI})) for name in ("Acme", "Acme Group")}
    funds = [{"id": file, "kind": "investment_fund", "market_value": 50, "look_through": file} for file in files]
    bond = {"kind": "bond", "duration": 4, "rating": "A"}
    direct = bond | {"id": "direct", "category": "corporate", "issuer": "ACME GROUP", "market_value": 100}
    state = bond | {"id": "state", "category": "government", "market_value": 800}
    assert market(tmp_path, table(*funds, direct, state), {}, files)["concentration"] == pytest.approx(ONE_NAME)


@pytest.mark.parametrize(
    ("written", "shock", "warnings"),
    [("b", 0.012, 0), ("b)", 0.012, 0), ("B Senior STS", 0.012, 0), ("", 0.134, 1), ("I do not know", 0.134, 1)],
)
def test_a_securitisations_type_is_read_with_its_label_or_else_warned_of(written, shock, warnings):
    """Article 178(3) and (8), at step 1."""
    line = BY_DURATION | {"f12": "XL64", "f56": written, "f59": 1}
    assert charges_of(line)["spread"] == pytest.approx(4 * shock)
    assert warns([line], "row 2, field 56") == warnings


@pytest.mark.parametrize(
    ("fields", "words"),
    [({"f24": 115, "f42": "Cal", "f43": "2026-02-28"}, "the call was set aside"), ({"f24": 20}, "far from usual")],
)
def test_a_formula_warns_of_a_price_as_a_case_does(fields, words):
    file = tpt(BOND | fields, BOND, BOND)
    ((warning,),) = call("S2_TPT_WARNINGS", file, CURVES)
    assert words in warning
    assert call("S2_TPT_SCR", file, CURVES, "2016")[-1] == ["warnings", 1]
