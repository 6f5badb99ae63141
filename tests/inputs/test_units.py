"""The limits that catch a slip of unit must not refuse a value that is no slip."""

import numpy as np
import pytest

from bestimate import InputError
from bestimate.excel import call
from bestimate.inputs.case import load_case
from tests.cases import write_case


@pytest.mark.parametrize("curve", ["120%", "12000bp", [[1, "120 %"]], [["maturity", "Rate (%)"], [1, 120]]])
def test_a_rate_with_its_unit_may_be_high(curve):
    assert call("S2_DISCOUNT", curve, 1) == pytest.approx(1 / 2.2)


def test_so_may_a_spread_and_a_setting(tmp_path):
    assert call("S2_SHIFT_CURVE", [[1, 0.02]], "1500bp") == [[1, pytest.approx(0.17)]]
    assert call("S2_SHIFT_CURVE", [[1, 0.02]], "0.01bp") == [[1, pytest.approx(0.020001)]]
    assert load_case(write_case(tmp_path, {"ufr": "18%"})).settings.curve.ufr == 0.18


@pytest.mark.parametrize("regime", [2016, 2027, "opinion-2020"])
@pytest.mark.parametrize("curve", [0.6, 0.9, [[1, 0.7], [10, 0.45]], [[1, 0.45], [5, 0.62]]])
def test_a_high_curve_is_read_back_after_the_up_shock(tmp_path, curve, regime):
    shocked = call("S2_SHOCK_CURVE", curve, "up", regime, None, 0.055, 10, 0.11)
    assert call("S2_DISCOUNT", shocked, 1) == pytest.approx(1 / (1 + shocked[0][1]))
    np.testing.assert_array_equal(load_case(write_case(tmp_path, curve=shocked)).rates.rates, np.array(shocked)[:, 1])


@pytest.mark.parametrize(
    "curve",
    [
        1.2,
        "900%",
        [[1, 1.2]],
        [[1, 0.6], [5, 1.1]],
        [[1, 3.5], [10, 2.9]],
        [[1, 1.2], [2, 0.013]],
        [[1, 1.4], [30, 1.3]],
    ],
)
def test_percentages_without_their_sign_are_still_refused(curve):
    with pytest.raises(InputError, match="is outside"):
        call("S2_DISCOUNT", curve, 1)


@pytest.mark.parametrize(
    "volatilities",
    [
        [["expiry", "tenor", "vol"], [1, 1, "700bp"]],
        [["expiry", "tenor", "Vol (bp)"], [1, 1, 700]],
        [[None, 1], [1, "7%"]],
    ],
)
def test_a_normal_volatility_with_its_unit_may_be_high(volatilities):
    sigma = dict(call("S2_HW_CALIBRATE", 0.3, volatilities, "normal", 0, 0))["sigma"]
    # Without mean reversion, one plus the one-year rate is lognormal with volatility sigma.
    black_price = call("S2_BLACK", 1.3, 1.3, sigma, 1)
    assert black_price == pytest.approx(0.07 / np.sqrt(2 * np.pi), rel=1e-6)


def test_a_black_volatility_in_percent_is_still_not_taken_for_a_normal_one():
    with pytest.raises(InputError, match="set vol_type to black; if it is normal, write 2500bp"):
        call("S2_HW_CALIBRATE", 0.03, [[None, 1], [1, "25%"]], "normal", 0, 0)
