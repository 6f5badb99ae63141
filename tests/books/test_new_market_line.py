"""A line whose flows depend on markets, defined here alone, and the mistakes that its author could make."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pytest
from scipy.stats import norm

from bestimate.books.book import Book, LineOfBusiness
from bestimate.books.flows import over_all_years
from bestimate.books.one_year import ProjectedModel
from bestimate.books.stresses import LIFE_STRESSES, MARKET_STRESSES, EquityFall, UnknownStressError
from bestimate.books.values import NOTHING_AT_DEATH, BookValue, Profile, RunOff
from bestimate.inputs.case import load_case
from bestimate.inputs.case_tables import Line
from bestimate.inputs.lines import LINES
from bestimate.simulation.simulated import Simulated
from bestimate.studies.nested import study_nested
from bestimate.studies.valuation import value_case
from tests.capital.small_cases import FLAT_CURVE, RATE, SETTINGS, bond, table
from tests.cases import write_case

TERM = 3
VOLATILITY = 0.2
STRIKE = 100


def shortfalls(block, level, years):
    return block.deflator[years] * np.maximum(STRIKE - level * block.equity[years], 0)


def by_scenario(scenarios, count, level):
    return np.concatenate([shortfalls(scenarios.block(first), level, TERM) for first in range(0, count, 64)])[:count]


@dataclass(frozen=True, eq=False)
class Floor(Book):
    """At its term it makes good what an equity holding of its client's is short of the strike."""

    level: float = 100

    name = "floor"
    line = LineOfBusiness.OTHER_LIFE
    indices = frozenset({"equity"})

    def value(self, market, runner, *, in_full=False):
        owed = Simulated.mean(by_scenario(market.scenarios, market.scenario_count, self.level), market.sampling)
        run_off = RunOff(other=over_all_years(np.full(TERM, owed.value)))
        return BookValue(best_estimate=owed, profile=Profile(run_off=run_off, death_strains=NOTHING_AT_DEATH))

    def after(self, stress):
        if isinstance(stress, EquityFall):
            return replace(self, level=self.level * (1 - stress.of_index))
        if isinstance(stress, (*MARKET_STRESSES, *LIFE_STRESSES)):
            return self
        raise UnknownStressError(self, stress)

    def over_one_year(self, base, world):
        return FloorOverOneYear(self.level)


@dataclass(frozen=True, eq=False)
class FloorOverOneYear(ProjectedModel):
    level: float

    def known_part(self, year):
        return np.zeros(year.block.equity.shape[1])

    def continuation(self, block):
        return lambda scenario, inner: -shortfalls(inner, self.level * block.equity[1, scenario], TERM - 1)

    def today(self, scenarios, count, runner):
        return -by_scenario(scenarios, count, self.level)


def case_with(book, folder):
    model = {"hw_a": 0.05, "hw_sigma": 0, "equity_volatility": VOLATILITY, "horizon": TERM, "scenarios": 8192}
    nested = {"reextrapolate": False, "outer_scenarios": 20_000, "inner_scenarios": 1024, "nested_method": "screening"}
    assets = table(bond("G", 200, maturity=1))
    path = write_case(folder, SETTINGS | model | nested, curve=FLAT_CURVE, annuities=None, assets=assets)
    return load_case(path, lines=(*LINES, Line({}, lambda tables: [book])))


def put(level, years):
    """Black and Scholes."""
    strike = STRIKE / (1 + RATE) ** years
    deviation = VOLATILITY * math.sqrt(years)
    upper = math.log(level / strike) / deviation + deviation / 2
    return strike * norm.cdf(deviation - upper) - level * norm.cdf(-upper)


def test_it_has_its_best_estimate_and_its_equity_charge(tmp_path):
    solvency = value_case(case_with(Floor(), tmp_path)).solvency
    found = {
        put(100, TERM): solvency.position.best_estimate,
        put(61, TERM) - put(100, TERM): solvency.net.risks["market"]["equity"],
    }
    for exact, figure in found.items():
        assert figure.value == pytest.approx(exact, abs=3 * figure.standard_error)


def test_it_has_its_nested_scr(tmp_path):
    study = study_nested(case_with(Floor(), tmp_path))
    worst_level = 100 * (1 + RATE) * math.exp(VOLATILITY * norm.ppf(0.005) - VOLATILITY**2 / 2)
    exact = put(worst_level, TERM - 1) / (1 + RATE) - put(100, TERM)
    scr = study.outcomes.scr(study.today)
    assert 0.85 * exact < scr.low < exact < scr.high < 1.15 * exact
    assert not any("Do not rely" in note for note in study.notes)


class Unshocked(Floor):
    def after(self, stress):
        return self


class UnshockedWithProfits(Unshocked):
    line = LineOfBusiness.WITH_PROFITS


class Misnamed(Floor):
    indices = frozenset({"real_estate"})


class SharingProfits(Floor):
    def value(self, market, runner, *, in_full=False):
        return replace(super().value(market, runner), discretionary=Simulated.of(1))


class WithHiddenAssets(Floor):
    def value(self, market, runner, *, in_full=False):
        return replace(super().value(market, runner), assets=50)


@pytest.mark.parametrize(
    ("book", "message"),
    [
        (Unshocked(), "follows equity, so it must apply its of_index"),
        (UnshockedWithProfits(), "follows equity, so it must apply its of_index"),
        (Misnamed(), "and not real_estate"),
        (SharingProfits(), "its line is WITH_PROFITS"),
        (WithHiddenAssets(), "needs their holdings"),
    ],
)
def test_a_mistake_that_would_lose_a_charge_is_an_error(tmp_path, book, message):
    with pytest.raises((NotImplementedError, ValueError), match=message):
        value_case(case_with(book, tmp_path))


def test_a_nested_model_that_does_not_give_todays_value_is_a_warning(tmp_path, monkeypatch):
    monkeypatch.setattr(
        FloorOverOneYear, "today", lambda _, scenarios, count, runner: by_scenario(scenarios, count, 100)
    )
    study = study_nested(case_with(Floor(), tmp_path).with_settings(outer_scenarios=1024, inner_scenarios=4))
    assert any("Do not rely" in note for note in study.notes)
