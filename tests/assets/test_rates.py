"""The curves of several currencies, read together."""

import numpy as np
import pytest

from bestimate.assets.rates import Rates
from bestimate.curves.curve import Curve


def test_each_payment_is_discounted_on_its_currencys_curve_in_whatever_order_they_come():
    """The logs are linear between the rows, and beyond the last."""
    rates = Rates(Curve(np.array([1.0, 2.0, 4.0]), np.array([0.01, 0.02, 0.03])), {"USD": Curve.flat(0.05)})
    currencies = np.array(["USD", "EUR", "without a curve"], dtype=object)
    payments = [
        (1, 6.0, 1.03**-8 * 1.02**2),
        (0, 30.0, 1.05**-30),
        (1, 0.5, 1.01**-0.5),
        (2, 3.0, 1.02**-1 * 1.03**-2),
        (1, 2.0, 1.02**-2),
        (0, 0.0, 1.0),
    ]
    lines, times, expected = map(np.array, zip(*payments, strict=True))
    assert rates.discounts(currencies, lines, times) == pytest.approx(expected, rel=1e-14)
