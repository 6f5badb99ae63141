import numba
import numpy as np
import pytest
from scipy import stats

from bestimate.simulation.random_numbers import normals, philox
from tests.twins.philox import normal_pair


@numba.njit
def words(given):
    return philox(given[0], given[1], given[2], given[3], given[4], given[5])


@pytest.mark.parametrize(
    ("counter_and_key", "expected"),
    [
        ("0 0 0 0 0 0", "6627e8d5 e169c58d bc57ac4c 9b00dbd8"),
        ("ffffffff " * 6, "408f276d 41c83b0e a20bc7c6 6d5451fd"),
        ("243f6a88 85a308d3 13198a2e 03707344 a4093822 299f31d0", "d16cfe09 94fdcceb 5001e420 24126ea1"),
    ],
)
def test_philox_gives_the_vectors_published_with_random123(counter_and_key, expected):
    given = np.array([int(word, 16) for word in counter_and_key.split()], dtype=np.uint64)
    assert words(given) == tuple(int(word, 16) for word in expected.split())


def test_normals_match_the_twin_with_a_seed_past_32_bits():
    seed = 2**40 + 7
    expected = [normal_pair(seed, np.arange(100, 164), step // 2, 3)[step % 2] for step in range(5)]
    np.testing.assert_allclose(normals(seed, 100, 64, 5, 3), expected, rtol=1e-13)


def test_scenario_17_is_the_same_in_any_block():
    np.testing.assert_array_equal(normals(1, 0, 64, 9, 0)[:, 17], normals(1, 16, 128, 9, 0)[:, 1])


def test_normals_are_standard_and_uncorrelated_across_steps_and_factors():
    draws = np.vstack([normals(1, 0, 100_032, 3, factor) for factor in (0, 1)])
    assert stats.kstest(draws.ravel(), "norm").pvalue > 0.001
    np.testing.assert_allclose(np.corrcoef(draws), np.eye(6), atol=4 / np.sqrt(100_032))
