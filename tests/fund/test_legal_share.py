"""The legal minimum of Article A132-11, on a fund in cash that keeps its reserve of 1,000 and earns 2%."""

import numpy as np
import pytest

from bestimate.fund.model import Fund, Provisions
from bestimate.fund.valuation import trace
from tests.fund.books import curve_of, holdings_of, points_of, rules_of, scenarios_on


def legal_minimums(expense, debit_balance=0.0):
    points = points_of(3, reserve=1000, share=0, fee=0.005, expense=expense)
    rules = rules_of(dynamic_lapse_max=0, dynamic_lapse_min=0)
    fund = Fund("euro", points, Provisions(np.zeros(8), debit_balance=debit_balance), rules)
    return trace(fund, holdings_of(("cash", 1000, 1000)), scenarios_on(curve_of(0.02), 3), 0)["legal"]


def test_policyholders_get_nine_tenths_of_a_technical_profit():
    assert legal_minimums(expense=1)[0] == pytest.approx(0.85 * 20 + 0.9 * (5 - 1) - 5)


def test_they_bear_the_whole_of_a_technical_loss():
    assert legal_minimums(expense=9)[0] == pytest.approx(0.85 * 20 + (5 - 9) - 5)


def test_a_debit_balance_is_carried_forward_until_it_is_made_good():
    """Each year's account is 17. It takes two years and 6 of the third to clear 40."""
    assert legal_minimums(expense=5, debit_balance=40) == pytest.approx([-5, -5, 17 - 6 - 5])
