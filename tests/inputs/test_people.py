from datetime import date

import numpy as np
import pytest

from bestimate.excel import call
from bestimate.inputs.people import exact_ages, years_of_birth


@pytest.mark.parametrize("day", ["2025-01-01", "2025-03-31", "2024-02-29", "2024-06-30", "2025-12-30", "2024-12-31"])
def test_an_exact_age_gives_back_the_year_of_every_birth_date(day):
    births, today = np.arange("1959-01-01", "1963-01-01", dtype="datetime64[D]"), date.fromisoformat(day)
    expected = [birth.year for birth in births.tolist()]
    assert years_of_birth(exact_ages(births, today).round(4), today).tolist() == expected


def test_a_whole_age_and_any_age_at_a_year_end_count_back_from_the_valuation_year():
    assert years_of_birth(np.array([0.0, 70.0]), date(2026, 1, 1)).tolist() == [2026, 1956]
    assert years_of_birth(np.array([70.0, 70.5, 70.9999]), date(2025, 12, 31)).tolist() == [1955] * 3


def test_both_lives_are_valued_on_the_generation_of_a_birthday_that_is_still_to_come():
    policy = {"id": 1, "sex": "F", "age": 70.75, "amount": 1, "reversion": 1, "spouse_sex": "M", "spouse_age": 72.6}
    expected = call("S2_ANNUITY", "TGF05", 70.75, 0.02, 1954, *[None] * 5, 1, "TGH05", 72.6, 1952)
    assert call("S2_ANNUITY_BE", [list(policy), list(policy.values())], 0.02, "2025-06-30") == pytest.approx(expected)
