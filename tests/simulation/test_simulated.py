import numpy as np
import pytest

from bestimate.simulation.sampling import Sampling
from bestimate.simulation.simulated import Simulated, larger

PLAIN = Sampling(1)
DRAWS = np.random.default_rng(1).normal([[5.0], [2.0]], 1.0, (2, 3200))


def test_the_error_of_a_mean_is_that_of_the_means_of_its_groups():
    by_group = DRAWS[0].reshape(-1, 32).mean(axis=0)
    mean = Simulated.mean(DRAWS[0], PLAIN)
    assert (mean.value, mean.standard_error) == pytest.approx((DRAWS[0].mean(), by_group.std(ddof=1) / 32**0.5))


def test_the_error_of_a_ratio_is_the_delta_methods():
    top, bottom = DRAWS.mean(axis=1)
    linear = Simulated.mean((DRAWS[0] - top / bottom * DRAWS[1]) / bottom, PLAIN)
    ratio = Simulated.mean(DRAWS[0], PLAIN) / Simulated.mean(DRAWS[1], PLAIN)
    assert ratio.standard_error == pytest.approx(linear.standard_error, rel=0.01)


def test_shared_noise_cancels_and_an_exact_figure_has_none():
    mean = Simulated.mean(DRAWS[0], PLAIN)
    assert (3 * mean - mean * 3.0 + 7).standard_error == larger(-mean, 0.0).standard_error == 0
    assert (np.array([1.0, 2.0]) * mean).sum().standard_error == pytest.approx(3 * mean.standard_error)
