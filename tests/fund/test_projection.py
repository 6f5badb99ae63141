from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import norm

from bestimate import InputError
from bestimate.fund.model import Fund, Provisions
from bestimate.fund.projection import set_up
from bestimate.fund.state_kernel import ACCOUNTS, VINTAGES
from bestimate.fund.valuation import trace, value_fund
from bestimate.rules.figures import STATUTORY
from bestimate.simulation.blocks import Runner
from tests.fund.books import (
    POLICIES,
    accounts_of,
    curve_of,
    for_twin,
    holdings_of,
    points_of,
    random_fund,
    rules_of,
    scenarios_on,
)
from tests.fund.worked_example import worked_example
from tests.twins import fund as twin

YEARS = 50
NO_PROVISIONS = Provisions(np.zeros(8))
every_book = pytest.mark.parametrize(
    ("crediting", "seed"), [(policy, seed) for policy in POLICIES for seed in range(12)]
)


def volatile(curve):
    return scenarios_on(curve, YEARS, 0.012, 0.2, 0.02)


@every_book
def test_kernel_matches_its_twin(crediting, seed):
    fund, holdings, curve = random_fund(seed, YEARS, crediting)
    ours = accounts_of(fund, holdings, volatile(curve))
    expected = twin.project(*for_twin(fund, holdings, volatile(curve)))
    assert len(expected) == 23
    for name, values in expected.items():
        np.testing.assert_allclose(ours[name], values, rtol=0, atol=1e-10 * fund.points.reserve.sum(), err_msg=name)


@every_book
def test_nothing_leaks_without_volatility(crediting, seed):
    fund, holdings, curve = random_fund(100 + seed, YEARS, crediting)
    values = value_fund(
        fund.after_surrenders(np.full(6, 0.4 * (seed % 2))), holdings, scenarios_on(curve, YEARS, inflation=0.02), 1
    )
    assert abs(values.leak[0]) < 1e-10 * values.assets


@pytest.mark.parametrize("crediting", POLICIES)
def test_leak_is_within_the_sampling_error(crediting):
    fund, holdings, curve = random_fund(5, YEARS, crediting)
    leak = volatile(curve).sampling.estimate(value_fund(fund, holdings, volatile(curve), 20_000).leak)
    assert abs(leak.value) < 3 * leak.standard_error < 0.01 * holdings.market_value.sum()


@every_book
def test_accounts_balance_and_promises_are_kept(crediting, seed):
    fund, holdings, curve = random_fund(200 + seed, YEARS, crediting)
    accounts = accounts_of(fund, holdings, volatile(curve))
    rounding = 1e-10 * fund.points.reserve.sum()
    surplus = holdings.book_value.sum() - fund.points.reserve.sum() - fund.provisions.total
    owed = sum(accounts[name] for name in ("reserve", "ppe", "capitalisation", "pdd", "pre", "paf"))
    np.testing.assert_allclose(accounts["book_assets"] - owed, surplus, rtol=0, atol=10 * rounding)
    assert accounts["guarantee_margin"].min() >= -1e-12
    assert (accounts["credited"] + accounts["endowed"] - accounts["released"] >= accounts["legal"] - rounding).all()
    assert min(accounts[name].min() for name in ("ppe", "capitalisation", "reserve")) >= -rounding
    endowed = np.vstack([fund.provisions.ppe[::-1, None] + 0 * accounts["ppe"][:1], accounts["endowed"]])
    assert (accounts["released"].cumsum(axis=0) >= endowed.cumsum(axis=0)[:YEARS] - rounding).all()


def test_one_year_fund_is_a_bond_and_a_call():
    """All in equity and all paid out: the policyholder gets the guarantee, or 90% of the return if that is more."""
    rate, guarantee, volatility = 0.02, 0.01, 0.2
    # The equity is sold at the year end, so its return is the financial result.
    fund = Fund(
        "euro",
        points_of(1, reserve=100, guarantee=guarantee),
        NO_PROVISIONS,
        rules_of(equity_share=0, bond_share=0, property_share=0, paf_years=0),
    )
    scenarios = scenarios_on(curve_of(rate), 1, equity=volatility)
    found = scenarios.sampling.estimate(
        value_fund(fund, holdings_of(("equity", 100, 100)), scenarios, 400_000).liabilities
    )
    strike = 1 + guarantee / 0.9
    above = np.log((1 + rate) / strike) / volatility + volatility / 2
    call = norm.cdf(above) - strike / (1 + rate) * norm.cdf(above - volatility)
    assert abs(found.value - 100 * ((1 + guarantee) / (1 + rate) + 0.9 * call)) < 3 * found.standard_error < 0.06


def test_the_example_of_the_manual():
    curve = curve_of(0.02)
    price = sum(24 / 1.02**year for year in range(1, 5)) + 800 / 1.02**4
    rules = rules_of(
        crediting="market",
        expected_rate_term=1,
        tax_rate=0.25,
        bond_share=0.75,
        equity_share=0.15,
        property_share=0,
        new_bond_term=5,
        dividend_yield=0.03,
    )
    points = points_of(3, reserve=1000, count=10, guarantee=0.01, fee=0.005, lapses=0.1, expense=0.2)
    holdings = holdings_of(("bond", price, 800, 0.03, 4), ("equity", 150, 100), ("cash", 150, 150))
    ours = trace(Fund("euro", points, Provisions(20 * np.eye(8)[7], 10), rules), holdings, scenarios_on(curve, 3), 0)
    assert len(worked_example()) == 23
    for name, expected in worked_example().items():
        assert ours[name] == pytest.approx(expected, abs=5e-5 + 1e-12), name  # one figure is a tie at four decimals


def test_a_projection_resumes_from_its_state():
    fund, holdings, curve = random_fund(3, YEARS, "target")
    scenarios = volatile(curve)
    projection = set_up(fund, holdings, scenarios)
    market = projection.market(scenarios.block(0))

    def during(dates):
        dated = {name: values[dates] for name, values in market._asdict().items() if name != "bond_loadings"}
        return market._replace(**dated)

    closing = projection.run(during(slice(0, 2)), closing=True).closing
    later = projection.resumed(closing[:, 17], 1).run(during(slice(1, None)), accounts=True).accounts
    whole = projection.run(market, accounts=True).accounts
    assert whole.shape[1] == len(ACCOUNTS)
    np.testing.assert_allclose(later[:, :, 17], whole[1:, :, 17], rtol=1e-12, atol=1e-10)


def test_threads_and_count_do_not_change_a_scenario():
    fund, holdings, curve = random_fund(1, YEARS, "market")
    one, two = (
        value_fund(fund, holdings, volatile(curve), count, Runner(threads)).liabilities
        for count, threads in ((700, 1), (1001, 2))
    )
    assert two.size == 1001
    assert (one == two[:700]).all()


def test_splitting_a_model_point_changes_nothing():
    fund, holdings, curve = random_fund(2, YEARS, "target")
    halves = {
        name: np.concatenate([values, values]) / (2 if name in ("reserve", "count") else 1)
        for name, values in vars(fund.points).items()
    }
    split = fund.with_points(**halves)
    regrouped = replace(fund, points=split.points.grouped(np.tile(np.arange(6.0), 2)[:, None]))
    expected = value_fund(fund, holdings, volatile(curve), 64).liabilities
    for same_fund in (split, regrouped):
        found = value_fund(same_fund, holdings, volatile(curve), 64).liabilities
        np.testing.assert_allclose(found, expected, rtol=1e-11)


@pytest.mark.parametrize(("years", "expected"), [(None, [5, 10, 15, 15]), (2, [7.5, 15, 15, 15])])
def test_the_pre_reaches_a_standing_loss_in_the_years_of_its_rule(years, expected):
    """Article R343-5: a third each year. The loss of 15 is too small for a PDD, and nothing is traded or moves."""
    law = STATUTORY.overridden("pre_years", years) if years else STATUTORY
    fund = Fund("euro", points_of(4, reserve=100), NO_PROVISIONS, rules_of(corridor=1, rules=law))
    accounts = trace(fund, holdings_of(("equity", 85, 100)), scenarios_on(curve_of(0.0), 4), 0)
    assert accounts["pre"] == pytest.approx(expected)


def test_the_ppe_has_a_vintage_for_each_year_of_its_rule():
    assert STATUTORY.figure("ppe_years") == VINTAGES


@pytest.mark.parametrize(("rule", "years"), [("ppe_years", 15), ("pre_years", 0)])
def test_years_that_the_projection_cannot_follow_are_refused(rule, years):
    with pytest.raises(InputError, match=f"rule.{rule}: it is {years}"):
        rules_of(rules=STATUTORY.overridden(rule, years))
