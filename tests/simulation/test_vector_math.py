import numba
import numpy as np
import pytest
from scipy.special import ndtri

from bestimate.simulation import vector_math


def over_arrays(function):
    @numba.njit
    def apply(values):
        return np.array([function(value) for value in values])

    return apply


exp, log = over_arrays(vector_math.exp), over_arrays(vector_math.log)


@numba.njit
def inverse_normal(probabilities):
    values = probabilities.copy()
    vector_math.make_normal(values, np.full(values.size, 0.5), np.zeros(values.size, np.int64))
    return values


def test_exp_matches_numpy_over_its_whole_range():
    x = np.concatenate([np.linspace(-708, 709.7, 200_001), np.linspace(-1, 1, 20_001)])
    np.testing.assert_allclose(exp(x), np.exp(x), rtol=5e-16)


def test_exp_overflows_underflows_and_keeps_nan_like_numpy():
    x = np.array([709.79, 1e4, 1e300, np.inf, -720, -745, -746, -1e300, -np.inf, np.nan, 0])
    with np.errstate(over="ignore"):
        np.testing.assert_allclose(exp(x), np.exp(x), rtol=1e-9)


def test_log_matches_numpy_from_subnormals_to_the_largest_number():
    x = np.concatenate(
        [np.geomspace(5e-324, 1e308, 100_001), np.linspace(0.5, 2, 20_001), 1 + np.geomspace(1e-15, 1e-3, 99)]
    )
    np.testing.assert_allclose(log(x), np.log(x), rtol=6e-16)
    np.testing.assert_equal(log(np.array([0, -1, np.inf, np.nan])), [-np.inf, np.nan, np.inf, np.nan])


@pytest.mark.parametrize(
    "probabilities",
    [np.linspace(1e-5, 1 - 1e-5, 100_001), np.geomspace(1e-307, 0.07, 10_001), 1 - np.geomspace(2.0**-53, 0.07, 1_001)],
    ids=["centre", "lower tail", "upper tail"],
)
def test_inverse_normal_matches_scipy(probabilities):
    np.testing.assert_allclose(inverse_normal(probabilities), ndtri(probabilities), rtol=3e-15, atol=1e-16)
