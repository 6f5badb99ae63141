import numpy as np
import pytest

from bestimate.assets.holdings import Holdings, once_for_terms
from bestimate.assets.remembering import end_to_end


def test_a_joined_column_is_shared_while_its_parts_last_and_none_can_be_written_into():
    first, second = np.zeros(2), np.ones(1)
    joined = end_to_end(first, second)
    assert end_to_end(first, second) is joined
    for column in (first, joined):
        with pytest.raises(ValueError, match="read-only"):
            column[0] = 1


def test_a_new_column_at_a_dead_ones_address_is_joined_afresh():
    kept = np.zeros(1)
    assert [end_to_end(kept, np.full(1, number))[1] for number in range(50)] == list(range(50))


def test_work_on_the_terms_outlasts_a_change_of_value_and_not_one_of_spread():
    spreads = once_for_terms(lambda lines: lines.spread.copy())
    lines = Holdings.of(1, spread=0.01)
    assert spreads(lines.worth(np.ones(1))) is spreads(lines)
    assert spreads(lines.with_rows(np.array([0]), spread=0.02)) == 0.02
