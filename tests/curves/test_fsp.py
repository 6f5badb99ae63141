import numpy as np
import pandas as pd
import pytest

from bestimate import InputError
from bestimate.curves.curve import WHOLE_YEARS
from bestimate.excel import call
from bestimate.rules.figures import STATUTORY
from tests.cases import SWAPS, results, write_case
from tests.twins import fsp as twin
from workbooks.scripts import market

QUOTES = [[maturity, rate, market.LLFR_WEIGHTS.get(maturity, 0)] for maturity, rate in market.SWAPS.items()]
FACTORS = ("s_up", "b_up", "s_down", "b_down")


def spots(instrument="swap", va_bp=0, shock=None, quotes=QUOTES, coupons=1):
    return np.array(call("S2_FSP_CURVE", quotes, 0.033, 20, 0.11, instrument, 10, va_bp, coupons, shock))[:, 1]


def test_the_68_shocked_values_of_eiopas_example_match(data):
    expected = pd.read_csv(data / "eiopa" / "eiopa_2027_workbook_shocked_GVT_expected.csv", index_col="maturity")
    assert expected.size == 68
    for name, column in expected.items():
        ours = spots("zero", 34 * ("va34" in name), name.partition("_")[0])
        np.testing.assert_allclose(ours[column.index - 1], column, atol=0.051e-4, rtol=0)


@pytest.mark.parametrize(
    ("va_bp", "shock", "expected"),
    [
        (0, None, [0.02076, 0.03209, 0.03287]),
        (34, None, [0.02423, 0.0356, 0.0334]),
        (34, "down", [0.00051, 0.01448, 0.02798]),
    ],
)
def test_swaps_match_a_third_partys_port_of_that_example(va_bp, shock, expected):
    np.testing.assert_allclose(spots("swap", va_bp, shock)[[0, 19, 149]], expected, atol=0.051e-4, rtol=0)


@pytest.mark.parametrize("coupons", [1, 4])
@pytest.mark.parametrize("shift", [0, -0.045])
@pytest.mark.parametrize("shock", ["up", "down"])
def test_shocked_curves_match_the_twin(coupons, shift, shock):
    quotes = np.array(QUOTES) + np.array([0, shift, 0])
    table = {name: STATUTORY["interest_shocks_2027"].interpolate(name, WHOLE_YEARS) for name in FACTORS}
    table["floor"] = STATUTORY["interest_floor_2027"].interpolate("floor", WHOLE_YEARS)
    expected = twin.curve(
        quotes[:, 0], quotes[:, 1] - 0.001, quotes[:, 2], "swap", coupons, 0.033, 20, 0.11, 0.002, shock, table
    )
    np.testing.assert_allclose(spots("swap", 20, shock, quotes, coupons), expected, atol=1e-10)


def test_the_down_floor_of_article_167_binds_on_the_basic_rate():
    quotes = [[1, -0.009], [10, -0.009], [15, -0.009], [20, -0.009]]
    floors = np.array([-0.0125, -0.0125 + 3 * 0.00357 / 13, -0.00893])
    assert spots("zero", 0, "down", quotes)[[0, 9, 19]] == pytest.approx(floors)
    for va_bp in (-10, 10, 80):
        added_to_a_rate_of_minus_one_percent = 0.99 * va_bp / 1e4
        expected = floors + added_to_a_rate_of_minus_one_percent
        assert spots("zero", va_bp, "down", quotes)[[0, 9, 19]] == pytest.approx(expected)


@pytest.mark.parametrize(("file", "rule"), [("2027", "2027"), ("opinion2020", "opinion")])
def test_the_shock_tables_equal_a_separate_copy_at_every_maturity(data, file, rule):
    copy = pd.read_csv(data / "rules" / f"ir_shocks_{file}.csv")
    for name in FACTORS:
        np.testing.assert_allclose(
            STATUTORY[f"interest_shocks_{rule}"].interpolate(name, copy.maturity), copy[name], atol=1e-11
        )
    if rule == "2027":
        np.testing.assert_allclose(
            STATUTORY["interest_floor_2027"].interpolate("floor", copy.maturity), copy.floor, atol=1e-11
        )


def test_the_opinions_shock_worked_by_hand():
    curve = [[1, -0.005], [20, 0.02]]
    np.testing.assert_allclose(call("S2_SHOCK_CURVE", curve, "up", "opinion-2020"), [[1, 0.01335], [20, 0.0338]])
    np.testing.assert_allclose(call("S2_SHOCK_CURVE", curve, "down", "opinion-2020"), [[1, -0.0125], [20, 0.005]])


@pytest.mark.parametrize("way", ["up", "down"])
def test_shocking_a_2027_curve_without_its_quotes_finds_the_last_liquid_tenor(way):
    basic, with_va = (call("S2_FSP_CURVE", SWAPS, 0.033, 20, 0.11, "swap", 10, va_bp) for va_bp in (0, 25))
    shocked = np.array(call("S2_SHOCK_CURVE", basic, way, 2027, with_va, 0.033, 20, 0.11))[:, 1]
    np.testing.assert_allclose(shocked, spots("swap", 25, way, SWAPS), atol=1e-12)
    rounded = np.array(call("S2_SHOCK_CURVE", np.round(basic, 5), way, 2027, None, 0.033, 20, 0.11))[:, 1]
    np.testing.assert_allclose(rounded, spots("swap", 0, way, SWAPS), atol=0.2e-4)


def test_unsorted_quotes_give_the_same_curve_and_bad_weights_are_refused():
    np.testing.assert_array_equal(spots(quotes=QUOTES[::-1]), spots())
    for last, cause in (
        ([50, 0.03, 0.5], "sum to 1.47"),
        ([50, 0.03, 3], "outside 0% to 100%"),
        ([14, 0.03, 0.03], "before the FSP"),
    ):
        with pytest.raises(InputError, match=cause):
            spots(quotes=[*QUOTES[:-1], last])


def test_the_regime_and_its_method_follow_the_valuation_date(tmp_path, cli):
    found = {}
    for day in ("2027-01-29", "2027-01-30"):
        case = write_case(tmp_path / day, {"valuation_date": day, "va_bp": 34}, curve=QUOTES)
        assert cli("curve", case, "--out", tmp_path / "out")[0] == 0
        found[results(tmp_path / "out")["regime"]] = results(tmp_path / "out")["curve"]
    assert (found["2016"]["curve_method"], found["2016"]["alpha"], found["2027"]["curve_method"]) == (
        "smith-wilson",
        0.073632,
        "fsp",
    )
    assert [found["2027"][name][19] for name in ("basic", "with_va", "up_with_va")] == [0.03209, 0.0356, 0.05248]
    assert cli("curve", case, "--set", "phase_in=true", "--out", tmp_path / "out")[0] == 0
    assert results(tmp_path / "out")["curve"]["fsp_alpha"] == 0.2
    assert "ufr is needed" in cli("curve", case, "--set", "ufr=")[2]
    assert [call("S2_FSP_ALPHA", *arguments) for arguments in (["EUR"], ["SEK"], ["SEK", 2029], ["EUR", 2040])] == [
        0.11,
        0.4,
        0.58,
        0.11,
    ]
