"""Each kind in a euro fund's projection, and over a nested year."""

import numpy as np
import pytest

from bestimate import api
from bestimate.assembly.nested import insurer_model
from bestimate.assembly.opening import open_case
from bestimate.assembly.situation import capital_inputs
from bestimate.balance_sheet.position import Position
from bestimate.capital.market import market_shocks
from bestimate.fund.book import FundBook
from bestimate.fund.projection import set_up
from bestimate.fund.valuation import trace
from bestimate.simulation.blocks import ALL_CORES
from tests.assets.cases import EACH_KIND, NOTHING_OWED, with_kinds
from tests.inputs.text_cases import RATE, load, write

SAVINGS = "id,reserve,death_rate,guaranteed_rate,fee,lapse_rate\nS,1400,0.01,0.015,0.006,0.06"
SLOPED = "maturity,rate\n1,0.02\n10,0.03\n150,0.033"
STILL = {"hw_a": 0.05, "hw_sigma": 0, "equity_volatility": 0, "property_volatility": 0, "horizon": 20, "scenarios": 2}
STILL |= {"decimal_mark": "point", "investment_cost": 0.001, "investment_fund_yield": 0.01, "va_bp": 20}
VOLATILE = STILL | {"hw_sigma": 0.008, "equity_volatility": 0.18, "property_volatility": 0.1, "scenarios": 40_000}


def opened(folder, settings, names, **tables):
    return open_case(
        load(folder, settings, **{"savings": SAVINGS, "curve": SLOPED} | tables | with_kinds(*names)), ALL_CORES
    )


def leak_of(situation):
    (leak,) = Position.of(situation.insurer, situation.market, ALL_CORES, in_full=False).leaks
    return situation.market.sampling.estimate(leak.by_scenario / leak.assets)


@pytest.mark.parametrize("names", [*([name] for name in EACH_KIND), list(EACH_KIND)], ids=[*EACH_KIND, "all"])
@pytest.mark.parametrize(
    "more", [{"crediting": "market"}, {"crediting": "target", "rebalancing": "book", "horizon": 4}]
)
def test_a_fund_does_not_leak_without_volatility(tmp_path, names, more):
    assert abs(leak_of(opened(tmp_path, STILL | more, names)).value) < 1e-10


def test_nor_does_it_after_any_shock(tmp_path):
    situation = opened(tmp_path, STILL, EACH_KIND)
    base = Position.of(situation.insurer, situation.market, ALL_CORES)
    shocks = dict(market_shocks(base, situation.curves.shocked, capital_inputs(situation.case)))
    assert len(shocks) == 14
    for shocked in shocks.values():
        (leak,) = Position.of(shocked.insurer, shocked.market, ALL_CORES, in_full=False).leaks
        assert abs(leak.by_scenario.mean()) < 1e-10 * leak.assets


HESTON = {"equity_model": "heston", "heston_variance": 0.03, "heston_speed": 2, "heston_long_variance": 0.04}
HESTON |= {"heston_volatility": 0.3, "heston_correlation": -0.5, "scenarios": 8000}


@pytest.mark.parametrize(
    ("names", "more"),
    [
        (list(EACH_KIND), {}),
        (["swaption", "cap"], {}),
        (["put", "balanced"], {}),
        (["put"], HESTON),
        (["swap"], {"horizon": 8}),
    ],
)
def test_with_volatility_it_leaks_within_its_error(tmp_path, names, more):
    leak = leak_of(opened(tmp_path, VOLATILE | more, names))
    assert abs(leak.value) < 3 * leak.standard_error < 0.005


def test_on_imported_scenarios_options_add_no_leak(tmp_path):
    """Their price is the file's own mean, so the leak with them is that of the fund without."""
    settings = VOLATILE | {"scenarios": 512, "va_bp": 0, "export_terms": "1 2 3 5 7 10 15 20 30"}
    files = api.run_case(write(tmp_path, settings, curve=SLOPED), "scenarios").save(tmp_path / "out")
    imported = settings | {"scenario_file": next(path for name, path in files.items() if name.startswith("scenarios."))}
    bare, with_options = (leak_of(opened(tmp_path, imported, names)) for names in ([], ["swaption", "cap", "put"]))
    assert abs(with_options.value - bare.value) < 0.25 * bare.standard_error


def traced(situation, scenario=5):
    (book,) = (book for book in situation.insurer.books if isinstance(book, FundBook))
    return trace(book.fund, book.holdings, situation.market.scenarios, scenario), book


def test_a_cap_pays_in_each_scenario_what_last_years_rate_is_above_its_strike(tmp_path):
    situation = opened(tmp_path, VOLATILE | {"scenarios": 64}, ["cap"])
    paying = 0
    for scenario in range(8):
        accounts, _ = traced(situation, scenario)
        caplets = 300 * np.maximum(accounts["one_year_rate"][:8] - 0.035, 0)
        level_part = accounts["derivative_income"][1:9] - caplets
        assert np.ptp(level_part) < 1e-9
        assert not accounts["derivative_income"][10:].any()
        paying += np.count_nonzero(caplets)
    assert paying > 5


def test_a_swap_pays_in_each_scenario_its_fixed_rate_less_last_years_rate(tmp_path):
    accounts, _ = traced(opened(tmp_path, VOLATILE | {"scenarios": 64}, ["swap"]))
    assert np.ptp(accounts["derivative_income"][1:] + 200 * accounts["one_year_rate"][:-1]) < 1e-9
    assert np.ptp(accounts["derivative_income"]) > 1


def test_an_investment_fund_stays_at_cost_and_feeds_no_capitalisation_reserve(tmp_path):
    settings = VOLATILE | {"scenarios": 64, "investment_fund_yield": 0, "crediting": "contractual", "corridor": 1}
    accounts, book = traced(
        opened(tmp_path, settings | {"investment_cost": 0}, ["balanced"], curve=f"maturity,rate\n1,{RATE}")
    )
    bare, _ = traced(opened(tmp_path, settings | {"investment_cost": 0}, [], curve=f"maturity,rate\n1,{RATE}"))
    assert book.holdings.book_value[~book.holdings.is_direct].sum() == pytest.approx(260)
    assert accounts["income"][0] == pytest.approx(bare["income"][0])
    assert accounts["investment_funds"][0] != pytest.approx(300)
    assert not accounts["capitalisation"].any()


def test_a_fund_that_is_resumed_after_a_year_goes_on_as_it_would_have(tmp_path):
    """On the same scenario's later dates, with its indices from 1 again, as a nested run resumes it."""
    situation = opened(tmp_path, VOLATILE | {"scenarios": 64}, EACH_KIND)
    _, book = traced(situation)
    scenarios = situation.market.scenarios
    projection = set_up(book.fund, book.holdings, scenarios)
    block = scenarios.block(0)

    class Dates:
        def __init__(self, first, last):
            self.kept = slice(first, last)
            for name in ("deflator", "equity", "real_estate", "price_index"):
                setattr(self, name, getattr(block, name)[self.kept] / getattr(block, name)[first])

        def zero_coupons(self, terms, dates=None):
            return np.ascontiguousarray(block.zero_coupons(terms)[self.kept])

        def affine_bonds(self, terms):
            return None

    whole = projection.run(projection.market(block), accounts=True).accounts
    resumed = projection.resumed(projection.run(projection.market(Dates(0, 2)), closing=True).closing[:, 3], 1)
    later = resumed.run(resumed.market(Dates(1, None)), accounts=True).accounts
    assert later[:, :, 3] == pytest.approx(whole[1:, :, 3], rel=1e-8, abs=1e-8)


def over_a_year(folder, names, settings, count):
    """Own funds today, and by scenario in a year, of an insurer without a euro fund."""
    settings = settings | {"va_bp": 0, "equity_premium": 0, "property_premium": 0, "reextrapolate": False}
    situation = open_case(
        load(folder, settings, cash_flows=NOTHING_OWED, curve=SLOPED, **with_kinds(*names)), ALL_CORES
    )
    standard = situation.solvency(ALL_CORES)
    factors, values = insurer_model(situation, standard).outer(count)
    return standard.own_funds.value, values, factors


NOT_OPTIONS = [name for name in EACH_KIND if name not in ("swaption", "cap", "floor", "put")]


@pytest.mark.parametrize("name", NOT_OPTIONS)
def test_without_volatility_a_line_earns_the_years_rate(tmp_path, name):
    today, later, _ = over_a_year(tmp_path, [name], STILL, 64)
    assert later == pytest.approx(today, abs=1e-7)


@pytest.mark.parametrize("name", ["swaption", "cap", "floor", "put", "swap", "future"])
def test_a_derivatives_mean_value_in_a_year_is_its_price_when_the_volatilities_are_the_models(tmp_path, name):
    row = EACH_KIND[name]
    model = VOLATILE | {"hw_a": 0.001, "hw_sigma": 0.007, "scenarios": 64}
    stated = {"volatility": 0.18 if name == "put" else 0.007} if "strike" in row else {}
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(EACH_KIND, name, row | stated)
        (today, later, _), (bare_today, bare, _) = (
            over_a_year(tmp_path, names, model, 20_000) for names in ([name], [])
        )
    gains = later - bare - (today - bare_today)
    assert gains.std() > 0.05
    assert abs(gains.mean()) < 0.04 * gains.std() + 0.02 * abs(row["market_value"])


def test_over_a_year_a_callable_bond_gains_less_than_it_loses(tmp_path):
    (today, later, factors), (bare_today, bare, _) = (
        over_a_year(tmp_path, names, VOLATILE, 4096) for names in (["callable"], [])
    )
    gains = later - bare - (today - bare_today)
    assert np.corrcoef(gains, factors[1])[0, 1] < -0.9
    assert np.quantile(gains, 0.99) < -0.7 * np.quantile(gains, 0.01)


def test_over_a_year_a_floater_hardly_moves_and_a_fixed_bond_does(tmp_path):
    bare, floater, fixed = (
        over_a_year(tmp_path, names, VOLATILE, 1024)[1] for names in ([], ["floater"], ["dollar bond"])
    )
    assert (floater - bare).std() < 0.05 < 3 < (fixed - bare).std()
