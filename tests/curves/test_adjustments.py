"""Each expected value is worked by hand from the rule."""

import numpy as np
import pandas as pd
import pytest

from bestimate import InputError
from bestimate.excel import call
from tests.cases import results, write_case


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (("S2_CRA", [[0.031, 0.033]], [[0.028, 0.028]]), 20),
        (("S2_CRA", 0.02, 0.02), 10),
        (("S2_CRA", 0.03, 0.02), 35),
        (("S2_UFR", [[0.01, 0.014]], 0.02), 0.032),
        (("S2_UFR", 0.012, 0.02, 0.033), 0.033),
        (("S2_UFR", 0.0165, 0.02, 0.042), 0.0405),  # EIOPA's first step, for 2018
        (("S2_UFR", 0.0145, 0.02, 0.033), 0.0345),
        (("S2_EURO_UFR", 2020), 0.0375),
        (("S2_VA_2016", [[0.5, 60, 20], [0.25, 120, 40]]), 26),
        (("S2_VA_2016", [[0.5, -30, 0], [0.25, 120, 40]]), 13),
        (("S2_VA_2016", [[1, 20, 0]], [[1, 85, 0]]), 13),
        (("S2_VA_2016", [[1, 20, 0]], [[1, 100, 0]]), 52),
        (("S2_VA_2027", 50, 0.8), 34),
        (("S2_VA_2027", -20, 1), -17),
        (("S2_VA_2027", 40, 1, 100, 0.75), 34 + 20),  # omega is a half: 0.85 x 48 / 2
        (("S2_VA_2027", 40, 1, 100, 0.5), 34),
        (("S2_VA_OPINION", 100, 0.8, 0.75), 51),
        (("S2_RISK_CORRECTION", 150, 100, "government"), 40),
        (("S2_RISK_CORRECTION", 500, 100, "government"), 65),
        (("S2_RISK_CORRECTION", 250, 100, "other"), 105),
        (("S2_RISK_CORRECTION", -5, 100, "other"), 0),
        (("S2_CSSR", 0, 0.0085, 100, [[5, 10]], [[100, 0]], [[0, 100]], 100), (1 - 1.0085**-5) / (1 - 1.0085**-10)),
        (("S2_CSSR", 0, 0.0085, 100, [[5, 10]], [[0, 100]], [[100, 0]], 100), 1),
        # Article 51a(1): a best estimate that stays, one that rises, and a negative spread, under which both rise.
        (("S2_CSSR", 0, 0.0085, 100, [[0, 10]], [[0, 100]], [[100, 0]], 100), 1),
        (("S2_CSSR", 0, 0.0085, 100, [[5, 10]], [[100, 0]], [[0, -100]], 100), 1),
        (("S2_CSSR", 0, -0.0085, -100, [[5, 10]], [[100, 0]], [[0, 100]], 100), (1 - 0.9915**-5) / (1 - 0.9915**-10)),
        (("S2_CSSR", 0, -0.0085, -100, [[5, 10]], [[100, 0]], [[0, -100]], 100), 1),
    ],
)
def test_figures(formula, expected):
    assert call(*formula) == pytest.approx(expected, abs=1e-12)


def test_matching_adjustment_and_mismatch():
    price = 100 / 1.035 + 100 / 1.035**2
    found = dict(call("S2_MATCHING_ADJUSTMENT", 0.02, [[1, 2]], [[100, 100]], price, 40, [[130, 80]]))
    assert found["matching_adjustment_bp"] == pytest.approx(110)
    assert found["mismatch"] == pytest.approx(20 / 202)


def test_premium_and_transitional_blend():
    curve = [[10, 0.02], [30, 0.03]]
    np.testing.assert_allclose(call("S2_SHIFT_CURVE", curve, 50, 20), [[10, 0.025], [30, 0.03]])
    np.testing.assert_allclose(call("S2_TRANSITIONAL_CURVE", curve, 0.04, 0.25), [[10, 0.025], [30, 0.0325]])


@pytest.mark.parametrize(
    ("settings", "rate"),
    [
        ({"matching_adjustment_bp": 70}, 0.027),
        ({"technical_rate": 0.04, "transitional_weight": 0.5}, 0.03),
        ({"premium_bp": 100, "curve_method": None}, 0.03),
    ],
)
def test_a_case_applies_each_measure(tmp_path, cli, settings, rate):
    flat = {"curve_method": "spot", "cra_bp": 0, "va_bp": 0, "instrument": "zero"}
    case = write_case(
        tmp_path / "case",
        flat | settings,
        curve=[[10, 0.02]],
        annuities=None,
        cash_flows=[["time", "amount"], [10, 100]],
    )
    assert cli("run", case)[0] == 0
    assert results(tmp_path / "case-results")["best_estimate"]["total"] == pytest.approx(100 / (1 + rate) ** 10)


def test_smoothing_eiopas_monthly_curves(data):
    history = pd.read_csv(data / "eiopa" / "eur_monthly_2018_2021.csv")
    rows = [list(history), *history.to_numpy().tolist()]
    np.testing.assert_allclose(np.array(call("S2_SMOOTH_CURVE", rows, 12))[:, 1], history.iloc[-12:, 1:].mean())
    with pytest.raises(InputError, match="one curve a month"):
        call("S2_SMOOTH_CURVE", rows[:-3] + rows[-2:], 12)
    with pytest.raises(InputError, match="there are 37"):
        call("S2_SMOOTH_CURVE", rows, 48)
