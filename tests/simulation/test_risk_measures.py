import numpy as np
import pytest

from bestimate.excel import call


def tail_value(losses, level):
    return call("S2_TVAR", -np.array(losses, dtype=float)[:, None], level)[0]


def test_the_draw_on_the_edge_of_the_tail_counts_in_part():
    value, _, _ = tail_value([0] * 85 + [10, 20, 30, 40, 50], level=0.95)
    assert value == pytest.approx((50 + 40 + 30 + 20 + 0.5 * 10) / 4.5)


@pytest.mark.parametrize("count", [368, 380, 399, 400, 450])
@pytest.mark.parametrize("hits", [0, 1, 3, 4, 5, 30])
def test_the_tvar_of_one_possible_loss_and_its_interval_stay_within_that_loss(count, hits):
    value, low, high = tail_value([0] * (count - hits) + [7] * hits, level=0.99)
    assert value == pytest.approx(7 * min(1, hits / (0.01 * count)))
    assert 0 <= low <= value <= high <= 7


def test_a_tail_that_is_only_just_full_of_equal_losses_is_not_taken_as_certain():
    _, low, _ = tail_value([0] * 376 + [7] * 4, level=0.99)
    assert low < 7 / 2
