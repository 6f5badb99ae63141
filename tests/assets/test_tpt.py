"""Fund managers' TPT files: the real ones, the faulty samples, and what else a manager may send."""

import csv

import pytest

from bestimate import InputError
from bestimate.excel import call
from tests.assets.cases import CORPORATE, by_line, market, table, valued
from tests.inputs.text_cases import RATE, warned

REAL_FUNDS = ("global_equity", "green_bond", "high_yield", "long_bond", "short_bond")
RISKS = ("interest_up", "interest_down", "equity_type_1", "equity_other", "property", "spread", "currency")
CURVES = [["currency", "maturity", "rate"], *([code, term, RATE] for code in ("EUR", "USD") for term in (1, 150))]
CURVES_AS_TEXT = "\n".join(",".join(map(str, row)) for row in CURVES)


def labelled(rows):
    return {name: value for name, value, *_ in rows}


@pytest.fixture
def eiopa_file(data):
    return str(data / "eiopa" / "EIOPA_RFR_20251231.zip")


def real_rows(path):
    with path.open(encoding="utf-8") as file:
        return [
            {name.partition("_")[0]: cell for name, cell in row.items()} for row in csv.DictReader(file, delimiter=";")
        ]


@pytest.mark.parametrize("name", REAL_FUNDS)
def test_a_real_fund_reconciles_and_every_line_is_accounted_for(data, eiopa_file, name):
    path = data / "tpt" / f"captor_{name}.csv"
    rows = real_rows(path)
    summary = call("S2_TPT_SUMMARY", str(path))
    assert summary[:3] == [
        ["net_asset_value", pytest.approx(float(rows[0]["5"]))],
        ["lines", len(rows)],
        ["market_value", pytest.approx(sum(float(row["24"]) for row in rows))],
    ]
    figures = labelled(summary)
    assert abs(figures["gap"]) < 1e-4
    assert sum(count for label, count in figures.items() if label.startswith("lines_")) == len(rows)
    assert sum(share for label, share in figures.items() if label.startswith("share_in_")) == pytest.approx(1)
    assert figures["lines_as_type_2"] == sum(not row["12"] for row in rows)
    for regime in ("2016", "2027"):
        charges = labelled(call("S2_TPT_SCR", str(path), eiopa_file, regime))
        assert 0.01 < charges["total"] < 0.6
        assert charges["share_without_a_curve"] == 0


@pytest.mark.parametrize("name", ["green_bond", "long_bond", "short_bond"])
def test_a_real_funds_duration_from_its_terms_is_near_its_managers(tmp_path, data, eiopa_file, name):
    """Field 10, which the reader never sees. It holds only if each swap and swaption goes the right way."""
    path = data / "tpt" / f"captor_{name}.csv"
    held = table({"id": "fund", "kind": "investment_fund", "market_value": 1, "look_through": path})
    settings = {"eiopa_file": eiopa_file, "currency": "SEK", "curve_method": "eiopa"}
    lines = by_line(valued(tmp_path, held, settings, curve=None))
    manager = float(real_rows(path)[0]["10"])
    rise = (
        call("S2_EIOPA_CURVE", eiopa_file, "SEK", False, "up")[7][1] - call("S2_EIOPA_CURVE", eiopa_file, "SEK")[7][1]
    )
    assert lines["interest_up"].sum() == pytest.approx(manager * rise, rel=0.2)


def test_a_real_equity_funds_charges_follow_from_its_rows(data, eiopa_file):
    path = data / "tpt" / "captor_global_equity.csv"
    rows = real_rows(path)
    value = sum(float(row["24"]) for row in rows)
    shares = [row for row in rows if row["12"][2:3] == "3"]
    outside_oecd = sum(float(row["24"]) for row in shares if row["12"][:2] in ("HK", "SG", "XL"))
    swapped = sum(float(row["28"]) for row in rows if not row["12"])
    charges = labelled(call("S2_TPT_SCR", str(path), eiopa_file, "2016"))
    assert charges["equity_type_1"] == pytest.approx(
        0.39 * (sum(float(row["24"]) for row in shares) - outside_oecd) / value
    )
    assert charges["equity_other"] == pytest.approx(0.49 * (outside_oecd + swapped) / value)
    assert charges["currency_JPY"] == pytest.approx(
        0.25 * sum(float(row["24"]) for row in rows if row["21"] == "JPY") / value
    )


def test_a_real_hedged_fund_has_almost_no_currency_charge_once_its_hedges_are_rolled(data, eiopa_file):
    path = str(data / "tpt" / "captor_green_bond.csv")
    as_filed, rolled = (
        labelled(call("S2_TPT_SCR", path, eiopa_file, "2016", None, None, None, flag)) for flag in (False, True)
    )
    assert rolled["currency"] < 0.01 < 0.1 < as_filed["currency"]
    assert rolled["exposure_not_known_to_be_rolled"] == 0 < as_filed["exposure_not_known_to_be_rolled"]


@pytest.mark.parametrize(
    ("file", "messages"),
    [
        (
            "sample_02_missing_mandatory.csv",
            ["row 2, field 5 ", "row 2, field 6 ", "row 3, field 14 ", "row 4, field 4 "],
        ),
        ("sample_07_weights_dont_sum.xlsx", ["row 2, field 26 ", "70.00%"]),
        ("sample_08_nav_mismatch.xlsx", ["row 2, field 5 ", "field 8 ", "15,000,000"]),
    ],
)
def test_a_faulty_sample_gives_a_message_that_names_the_line_and_the_field(tmp_path, data, file, messages):
    path = data / "tpt" / file
    with pytest.raises(InputError) as in_a_formula:
        call("S2_TPT_SUMMARY", str(path))
    try:
        held = table({"id": "fund", "kind": "investment_fund", "market_value": 1, "look_through": path})
        in_a_case = " ".join(valued(tmp_path, held).results["warnings"])
    except InputError as error:
        in_a_case = str(error)
    assert all(message in text for message in messages for text in (str(in_a_formula.value), in_a_case))


def test_a_file_of_several_funds_gives_the_one_that_is_named(data):
    path = str(data / "tpt" / "sample_12_multi_fund_clean.xlsx")
    by_id, by_name = (labelled(call("S2_TPT_SUMMARY", path, fund)) for fund in ("DE0010000002", "demo equity fund de"))
    assert by_id == by_name
    assert (by_id["lines"], by_id["coupon_unit"]) == (3, "fraction")
    with pytest.raises(InputError, match="several funds, so name one; its funds are FR0010000001, DE0010000002"):
        call("S2_TPT_SUMMARY", path)


def tpt(*rows, fund="F", **shared):
    """A synthetic fund from rows by field number, as a range."""
    value = sum(row["f24"] for row in rows)
    common = {"f1": fund, "f4": "EUR", "f5": value, "f6": "2025-12-31", "f21": "EUR"} | shared
    rows = [
        common | {"f14": f"line {at}", "f46": f"issuer {at}", "f22": row["f24"]} | row for at, row in enumerate(rows)
    ]
    header = list(dict.fromkeys(name for row in rows for name in row))
    return [[f"{name[1:]}_Field" for name in header], *([row.get(name, "") for name in header] for row in rows)]


def as_file(rows, delimiter=",", mark="."):
    return "\n".join(delimiter.join(str(cell).replace(".", mark) for cell in row) for row in rows)


def charges_of(*rows, **shared):
    *charges, _count_of_warnings = call("S2_TPT_SCR", tpt(*rows, **shared), CURVES, "2016")
    return labelled(charges)


def warns(rows, *words, **shared):
    """How many of the fund's warnings hold all these words."""
    warnings = call("S2_TPT_WARNINGS", tpt(*rows, **shared))
    return sum(all(word in warning for word in words) for (warning,) in warnings)


CASH = {"f12": "XL71", "f24": 100}
BOND = {"f12": "FR21", "f24": 100, "f19": 100, "f32": "Fixed", "f33": 3.5, "f38": 1, "f39": "2032-12-31", "f59": 2}
DIRECT_BOND = {"kind": "bond", **CORPORATE, "market_value": 100, "nominal": 100, "coupon": 0.035, "maturity": 7}
DERIVATIVE = {"market_value": 0, "nominal": 100}
LEG = {"f12": "XLD1", "f16": "S", "f24": 0, "f19": 100, "f39": "2032-12-31"}
ALIKE = {
    "floater": (
        [BOND | {"f32": "Floating", "f37": 0.5, "f38": 4, "f90": 0.2, "f92": 9999}],
        DIRECT_BOND | {"kind": "floating_rate_note", "margin": 0.005, "coupons": 4},
    ),
    "fractions": ([BOND | {"f33": 0.035, "f41": 0}], DIRECT_BOND),
    "small percentages": ([BOND | {"f33": 0.125, "f24": 80}], DIRECT_BOND | {"coupon": 0.00125, "market_value": 80}),
    "margin in points": (
        [BOND | {"f32": "Floating", "f37": 50, "f38": 4}],
        DIRECT_BOND | {"kind": "floating_rate_note", "margin": 0.005, "coupons": 4},
    ),
    "callable": (
        [BOND | {"f42": "Cal", "f43": "2028-12-31", "f45": 101}],
        DIRECT_BOND | {"call": 3, "call_price": 1.01},
    ),
    "perpetual": (
        [BOND | {"f39": "9999-12-31", "f42": "Cal", "f43": "2030-12-31"}],
        DIRECT_BOND | {"kind": "perpetual bond", "maturity": "", "call": 5},
    ),
    "duration alone": (
        [{"f12": "FR21", "f24": 100, "f90": 6, "f59": 2}],
        DIRECT_BOND | {"coupon": "", "maturity": "", "duration": 6},
    ),
    "no code": ([BOND | {"f12": ""}], DIRECT_BOND),
    "state abroad": ([BOND | {"f12": "IT11", "f52": "IT", "f21": "USD"}], DIRECT_BOND | {"currency": "USD"}),
    "treasury": (
        [BOND | {"f12": "US11", "f52": "US", "f21": "USD"}],
        DIRECT_BOND | {"currency": "USD", "category": "sovereign"},
    ),
    "securitisation": (
        [BOND | {"f12": "NL64", "f56": "b"}],
        DIRECT_BOND | {"kind": "securitisation", "category": "sts_senior"},
    ),
    "swap in legs": (
        [
            LEG | {"f32": "Fixed", "f33": 3, "f38": 1, "f28": -99},
            LEG | {"f32": "Floating", "f38": 2, "f19": -100, "f28": 99},
        ],
        DERIVATIVE | {"kind": "swap", "coupon": 0.03, "maturity": 7, "side": "payer"},
    ),
    "forward on one row": (
        [{"f12": "XLE2", "f24": 0, "f21": "USD", "f27": -110, "f28": -100, "f19": -110, "f39": "2026-12-31"}],
        DERIVATIVE | {"kind": "currency_forward", "currency": "USD", "nominal": -100, "maturity": 1},
    ),
    "future": (
        [{"f12": "DEA1", "f24": 0, "f28": 100, "f39": "2026-12-31"}],
        DERIVATIVE | {"kind": "equity_future", "category": "type1", "maturity": 1},
    ),
    "put": (
        [
            {
                "f12": "DEC1",
                "f24": 6,
                "f18": 2,
                "f20": 10,
                "f72": 5,
                "f61": 4.75,
                "f60": "Put",
                "f28": -35,
                "f39": "2027-12-31",
            }
        ],
        DERIVATIVE
        | {
            "kind": "equity_option",
            "category": "type1",
            "market_value": 6,
            "strike": 0.95,
            "side": "put",
            "maturity": 2,
        },
    ),
    "swaption": (
        [{"f12": "XLC6", "f24": 3, "f19": 100, "f60": "Put", "f61": 3.2, "f39": "2027-12-31", "f77": "2037-12-31"}],
        DERIVATIVE
        | {"kind": "swaption", "market_value": 3, "strike": 0.032, "side": "payer", "start": 2, "maturity": 12},
    ),
    "protection sold": (
        [{"f12": "XLF1", "f24": 8, "f19": 100, "f28": 108, "f39": "2030-12-31", "f89": 4}],
        DERIVATIVE
        | {"kind": "CDS", "market_value": 8, "coupon": 0.05, "maturity": 5, "side": "seller", "underlying_rating": 4},
    ),
    "unknown": ([{"f12": "XL56", "f24": 50}], {"kind": "equity", "category": "type2", "market_value": 50}),
}


@pytest.mark.parametrize("name", ALIKE)
def test_a_row_has_the_charges_of_the_same_line_in_the_assets_table(tmp_path, name):
    rows, line = ALIKE[name]
    value = 100 + line["market_value"]
    cash = {"id": "cash", "kind": "cash", "market_value": 100}
    direct = market(tmp_path, table({"id": "line"} | line, cash), foreign_curves=CURVES_AS_TEXT)
    found = charges_of(*rows, CASH)
    assert [value * found[risk] for risk in RISKS] == pytest.approx(
        [direct[risk] for risk in RISKS], rel=1e-8, abs=1e-6
    )
    assert max(direct[risk] for risk in RISKS) > 1


@pytest.mark.parametrize(("rolling", "cover"), [("Y", 1), ("N", 0.25), ("", 0.25)])
def test_a_bond_future_that_is_sold_offsets_a_bond_of_its_duration_for_as_long_as_it_lasts(rolling, cover):
    """Article 209(2) and (3). It ends in a quarter of a year."""
    bond = {"f12": "DE11", "f52": "DE", "f24": 100, "f90": 8}
    future = {"f12": "DEA2", "f24": 0, "f28": -100, "f90": 8, "f38": 4, "f39": "2026-03-31", "f65": rolling}
    unhedged = charges_of(bond)["interest"]
    hedged = charges_of(bond, future)
    assert unhedged > 0.05
    assert hedged["interest"] == pytest.approx((1 - cover) * unhedged, abs=1e-9)
    assert hedged["exposure_not_known_to_be_rolled"] == warns([bond, future], "rolled") == (not rolling)


def test_a_derivative_that_is_not_understood_never_passes_for_a_hedge():
    shares = {"f12": "HK31", "f24": 100}
    assert charges_of(shares, {"f12": "XLD9", "f24": 0, "f28": -50})["equity_other"] == pytest.approx(0.49 * 1.5)


def test_the_managers_contributions_stand_beside_ours():
    rows = call(
        "S2_TPT_SCR", tpt({"f12": "FR31", "f24": 60, "f99": 0.2}, {"f12": "DE31", "f24": 40, "f99": 0.18}), RATE, "2016"
    )
    assert {row[0]: row[1:] for row in rows if row[2] != ""} == {"equity_type_1": pytest.approx([0.39, 0.38])}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"f5": 300}, r"row 2, field 5 \(net asset value\): it is 300.00, and the fund's 2 rows add up to 200.00"),
        ({"f39": "soon"}, r'row 2, field 39 \(maturity date\): "soon" is not a date'),
        ({"f33": "high"}, r"row 2, field 33 \(coupon rate\)"),
        ({"f21": "euros"}, r'row 2, field 21 \(quotation currency\): "euros"'),
    ],
)
def test_a_faulty_cell_is_refused_by_row_and_field(changes, message):
    with pytest.raises(InputError, match=message):
        call(
            "S2_TPT_SUMMARY", tpt(BOND | changes, CASH | {key: value for key, value in changes.items() if key == "f5"})
        )


def test_a_table_that_is_no_tpt_file_is_refused():
    with pytest.raises(InputError, match="not a TPT file"):
        call("S2_TPT_SUMMARY", [["id", "value"], ["A", 1]])


def test_a_case_finds_funds_in_its_folder_and_funds_within_funds(tmp_path):
    inner = tpt(BOND | {"f26": 1.0}, fund="LU1")
    outer = tpt(
        {"f12": "LU42", "f14": "LU1", "f24": 50.5, "f26": 0.5},
        CASH | {"f24": 50.5, "f26": 0.5},
        fund="LU2",
        f6="2025-06-30",
    )
    files = {"tpt/inner.csv": as_file(inner), "tpt/outer.csv": as_file(outer, ";", ",")}
    result = valued(tmp_path, table({"id": "LU2", "cic": "LU44", "market_value": 200}), {"tpt_folder": "tpt"}, files)
    direct = market(tmp_path, table({"id": "line"} | DIRECT_BOND))
    assert result.results["scr"]["market"]["spread"] == pytest.approx(direct["spread"])
    assert by_line(result).index.tolist() == ["LU2 / LU1 / line 0", "LU2 / line 1"]
    assert warned(result.results, "outer.csv", "2025-06-30") == 1
    assert {"inner.csv", "outer.csv"} <= result.results["audit"]["inputs"].keys()


def test_the_command_prints_the_summary_and_the_charges(data, eiopa_file, cli):
    code, printed, _ = cli(
        "tpt", data / "tpt" / "sample_01_clean.xlsx", "--eiopa-file", eiopa_file, "--adjustment", "1%"
    )
    assert code == 0
    assert {"net_asset_value 10,000,000", "equity 12.00%"} <= {" ".join(line.split()) for line in printed.splitlines()}


def test_the_formulas_and_the_command_give_the_warnings_of_a_case(tmp_path, cli):
    """One for a short share, one for a fund that is not looked through, and one for a curve."""
    rows = tpt(BOND | {"f21": "GBP", "f22": 100}, {"f12": "FR31", "f24": -10}, {"f12": "LU41", "f24": 10})
    held = table({"id": "F", "kind": "investment_fund", "market_value": 100, "look_through": "fund.csv"})
    in_a_case = valued(tmp_path, held, {}, {"fund.csv": as_file(rows)}).results["warnings"]
    path = tmp_path / "alone" / "fund.csv"
    path.parent.mkdir()
    path.write_text(as_file(rows))
    texts = [text for (text,) in call("S2_TPT_WARNINGS", str(path), CURVES)]
    assert len(texts) == 3
    assert all(any(text in warning.replace("warning: ", "") for warning in in_a_case) for text in texts)
    assert call("S2_TPT_SCR", str(path), CURVES, "2016")[-1] == ["warnings", 3]
    assert call("S2_TPT_SUMMARY", str(path))[-1] == ["warnings", 2]
    assert "fund.csv row 3, field 24 (market value): it is a short position" in cli("tpt", path)[1]


def test_a_file_that_leaves_no_doubt_has_no_warning():
    assert call("S2_TPT_SUMMARY", tpt(BOND, CASH))[-1] == ["warnings", 0]
    assert call("S2_TPT_WARNINGS", tpt(BOND, CASH)) == [["None"]]
