"""A bond given by its maturity date has exactly the coupons that are still to come, as QuantLib counts them."""

from datetime import date, timedelta

import numpy as np
import pytest
import QuantLib as ql

from bestimate.assets.terms import years_to_maturity
from tests.capital.small_cases import RATE, run, table


def quantlib_price(today, maturity, coupons):
    today, maturity = (ql.Date(day.day, day.month, day.year) for day in (today, maturity))
    ql.Settings.instance().evaluationDate = today
    rules = (ql.NullCalendar(), ql.Unadjusted, ql.Unadjusted, ql.DateGeneration.Backward, False)
    schedule = ql.Schedule(today - ql.Period(3, ql.Years), maturity, ql.Period(12 // coupons, ql.Months), *rules)
    days = ql.ActualActual(ql.ActualActual.ISMA, schedule)
    bond = ql.FixedRateBond(0, 100.0, schedule, [0.06], days)
    return bond.dirtyPrice(RATE, days, ql.Compounded, ql.Annual, today)


@pytest.mark.parametrize("today", [date(2025, 12, 31), date(2026, 6, 30), date(2028, 2, 29)])
def test_the_price_is_quantlibs_on_either_side_of_a_coupon(tmp_path, today):
    for coupons, years, days in [(1, 9, 1), (1, 28, 0), (1, 3, -1), (2, 4, 2), (2, 6, 183), (4, 2, 93), (12, 0, 1)]:
        maturity = date(today.year + years, today.month, 1) + timedelta(today.day - 1 + days)
        bond = {"id": "B", "nominal": 100, "coupon": 0.06, "coupons": coupons, "maturity_date": maturity, "spread": 0}
        owed = table({"time": 1, "amount": 1})
        found = run(tmp_path, {"valuation_date": today, "regime": 2016}, cash_flows=owed, assets=table(bond))
        assert found["assets"] == pytest.approx(quantlib_price(today, maturity, coupons), rel=1e-10), maturity


def test_a_date_that_is_past_gives_no_time_left():
    dates = np.array(["2025-12-31", "2025-12-30", "2019-06-01"], dtype="datetime64[D]")
    assert (years_to_maturity(dates, np.array([1.0, 2.0, 13.0]), date(2025, 12, 31)) <= 0).all()
