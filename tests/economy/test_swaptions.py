from itertools import product

import numpy as np
import pytest
from scipy import integrate, stats

from bestimate.excel import call
from tests.economy import quantlib
from tests.economy.quantlib import NEGATIVE, RISING


def by_quadrature(rate, a, sigma, expiry, tenor, strike):
    """A payer on a flat curve: its payoff integrated over the forward measure's normal law."""
    terms = np.arange(1, tenor + 1)
    loadings = terms if a == 0 else (1 - np.exp(-a * terms)) / a
    deviations = loadings * sigma * np.sqrt(expiry if a == 0 else (1 - np.exp(-2 * a * expiry)) / (2 * a))
    flows = (strike + (terms == tenor)) * (1 + rate) ** -terms
    z = np.linspace(-9, 9, 200_001)
    payoff = np.maximum(1 - np.exp(-np.outer(z, deviations) - deviations**2 / 2) @ flows, 0)
    return integrate.trapezoid(payoff * stats.norm.pdf(z), z) * (1 + rate) ** -expiry


@pytest.mark.parametrize("curve", [RISING, NEGATIVE], ids=["rising", "negative"])
def test_swaption_matches_quantlib(curve):
    grid = product(
        [(0.03, 0.007), (0.3, 0.02)], [0.5, 10], [1, 20], [None, -0.005, 0.0, 0.04], ["payer", "receiver"], [1, 2]
    )
    for model, *terms in grid:
        expected = quantlib.european(curve, *model, *terms)
        assert call("S2_HW_SWAPTION", curve, *model, *terms) == pytest.approx(expected, abs=1e-8), terms


@pytest.mark.parametrize("a", [0, 1e-9, -0.04])
@pytest.mark.parametrize("strike", [-0.01, 0.025])
def test_zero_and_negative_mean_reversion_match_a_quadrature(a, strike):
    expected = by_quadrature(0.02, 0 if abs(a) < 1e-6 else a, 0.01, 5, 10, strike)
    assert call("S2_HW_SWAPTION", 0.02, a, 0.01, 5, 10, strike) == pytest.approx(expected, abs=2e-9)


@pytest.mark.parametrize(("sigma", "expiry"), [(0, 5), (0.01, 0)])
def test_without_volatility_or_time_the_price_is_the_intrinsic_value(sigma, expiry):
    annuity = sum(1.03 ** -(expiry + year) for year in range(1, 11))
    assert call("S2_HW_SWAPTION", 0.03, 0.1, sigma, expiry, 10, 0.02) == pytest.approx(0.01 * annuity, rel=1e-12)
    assert call("S2_HW_SWAPTION", 0.03, 0.1, sigma, expiry, 10, 0.02, "receiver") == 0
