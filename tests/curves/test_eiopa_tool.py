import numpy as np
import pandas as pd
import pytest

from bestimate import InputError
from bestimate.excel import call
from tests.cases import SWAPS


def test_the_2015_tools_example_matches_with_its_alpha(data):
    example = pd.read_csv(data / "eiopa" / "sw_tool_2015_example.csv")
    rows = [[0, None, None] if np.isnan(rate) else [1, maturity, rate] for maturity, rate, _ in example.to_numpy()]
    table = np.array(call("SmithWilsonBruteForce", "Zero", rows, 1, 0, 0.042, 0.05, 1, 60))
    assert table[121].tolist() == [0.142068, 0, 0, 0, 0, 0]
    np.testing.assert_allclose(table[example.maturity, 2], example.expected_spot, atol=1e-9, rtol=0)


def test_the_six_columns_are_those_of_one_curve():
    table = np.array(
        call("SmithWilsonBruteForce", "Swap", [[1, *row] for row in SWAPS] + [[0, 25, 9]], 1, 10, 0.033, 0.05, 1, 60)
    )
    assert (table.shape, table[121, 0]) == ((122, 6), 0.073632)
    years, (discount, continuous, annual, intensity, forward, annual_forward) = np.arange(1, 121), table[1:121].T
    np.testing.assert_allclose(
        [np.exp(-years * continuous), (1 + annual) ** -years, np.exp(-forward.cumsum())], [discount] * 3
    )
    np.testing.assert_allclose(annual_forward, np.expm1(forward))

    def log_discount(times):
        spots = np.array(call("S2_SMITH_WILSON", SWAPS, 0.033, "swap", 10, *[None] * 4, times[:, None]))[:, 1]
        return -times * np.log1p(spots)

    np.testing.assert_allclose(intensity, (log_discount(years - 1e-4) - log_discount(years + 1e-4)) / 2e-4, atol=1e-8)
    short = -log_discount(np.array([1e-4]))[0] / 1e-4
    np.testing.assert_allclose(table[0], [1, short, 0, short, 0, 0], atol=1e-8)


def test_a_flagged_row_without_a_rate_is_refused():
    with pytest.raises(InputError, match="DataIn row 2, rate"):
        call("SmithWilsonBruteForce", "Swap", [[1, 1, 0.02], [1, 2, None]], 1, 10, 0.033, 0.05, 1, 60)
