import numpy as np
import pandas as pd
import pytest

from bestimate.curves.curve import Curve
from bestimate.excel import call
from bestimate.rules.figures import STATUTORY
from tests.twins import curve as twin

CURVE = [[0.5, 0.02], [1, -0.005], [2, -0.02], [10, 0.04], [55, 0.05], [120, 0.03]]


def test_2016_up_shock_worked_from_article_166():
    expected = [0.034, 0.005, -0.006, 0.0568, 0.05 * 1.23, 0.04]
    np.testing.assert_allclose(np.array(call("S2_SHOCK_CURVE", CURVE, "up", 2016))[:, 1], expected, atol=1e-15)


def test_2016_down_shock_worked_from_article_167():
    expected = [0.005, -0.005, -0.02, 0.0276, 0.05 * 0.755, 0.024]
    np.testing.assert_allclose(np.array(call("S2_SHOCK_CURVE", CURVE, "down", "2016"))[:, 1], expected, atol=1e-15)


def test_the_va_is_added_back_unshocked_and_a_flat_rate_is_shocked_at_each_maturity():
    shocked = call("S2_SHOCK_CURVE", 0.04, "down", 2016, 0.042)
    assert (shocked[0], shocked[9]) == (pytest.approx([1, 0.012]), pytest.approx([10, 0.0296]))


def test_the_2016_table_equals_a_separate_copy(data):
    np.testing.assert_array_equal(
        STATUTORY["interest_shocks_2016"].rows, pd.read_csv(data / "rules" / "ir_shocks_2016.csv")
    )


def test_discount_factors_are_log_linear_and_the_last_forward_continues():
    assert call("S2_PV", [[1, 0.01], [3, 0.02]], 2, 1) == pytest.approx((1.01 * 1.02**3) ** -0.5, rel=1e-14)
    assert call("S2_PV", [[1, 0.01], [3, 0.02]], 5, 1) == pytest.approx(1.01 / 1.02**6, rel=1e-14)
    rows, times = np.array(CURVE).T, np.array([0, 0.2, 1, 9.9, 10, 140])
    np.testing.assert_allclose(Curve(*rows).forward_intensity(times), twin.forward(*rows, times), rtol=1e-12)


def test_maturities_are_shocked_each_by_its_own_factor_beyond_and_between_the_rows():
    short = [[2, 0.04], [5, 0.04]]
    shocked = call("S2_SHOCK_CURVE", short, "down", 2016, 0.042, None, None, None, [[1, 3, 20, 100]])
    np.testing.assert_allclose(shocked, [[1, 0.012], [3, 0.0196], [20, 0.0304], [100, 0.034]])
    one = call("S2_SHOCK_CURVE", short, "up", 2016, None, None, None, None, 2.5)
    np.testing.assert_allclose(one, [[2.5, 0.04 * 1.67]])
    reviewed = call("S2_SHOCK_CURVE", short, "up", 2027, None, 0.033, 20, 0.11, [[1, 10]])
    np.testing.assert_allclose(reviewed, [[1, 0.04 * 1.61 + 0.0214], [10, 0.04 * 1.3 + 0.0105]])
    assert len(call("S2_SHOCK_CURVE", short, "down", 2016)) == 2
