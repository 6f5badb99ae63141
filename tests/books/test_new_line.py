"""A line of business that the package does not have, defined here alone: two-year cover on a single premium."""

import json
import math
from dataclasses import dataclass, replace

import numpy as np
import openpyxl
import pytest

from bestimate.books.fixed_flows import FixedFlowBook
from bestimate.books.flows import DiscountedFlows, over_all_years
from bestimate.books.stresses import (
    MARKET_STRESSES,
    DeathRateChange,
    Disability,
    Discontinuance,
    ExpenseRise,
    LapseRateChange,
    Revision,
    UnknownStressError,
)
from bestimate.books.values import Profile, RunOff
from bestimate.catalogue import STUDIES, run_study
from bestimate.inputs import quantities as q
from bestimate.inputs.case import load_case
from bestimate.inputs.case_tables import Line, TableFormat
from bestimate.inputs.lines import LINES
from bestimate.inputs.reading.columns import Column
from bestimate.simulation.blocks import ALL_CORES
from bestimate.simulation.simulated import Simulated
from tests.cases import write_case


@dataclass(frozen=True, eq=False)
class Cover(FixedFlowBook):
    """Each policy pays `at_death` or `on_survival` at the end of its term, by whether the insured died on the way."""

    at_death: np.ndarray
    on_survival: np.ndarray
    death_rates: np.ndarray

    name = "cover"

    def discounted(self, curve, runner):
        term = self.death_rates.shape[1]
        survival = (1 - self.death_rates).prod(axis=1)
        expected = (1 - survival) * self.at_death + survival * self.on_survival
        values = expected * curve.discount(float(term))
        last_year = over_all_years(np.eye(term)[-1])
        return DiscountedFlows(
            by_policy=values,
            benefits=expected.sum() * last_year,
            expenses=0 * last_year,
            present_values=values.sum() * last_year,
            present_values_by_month=values.sum() * np.eye(12 * term + 1)[-1],
            duration=term,
        )

    def profile(self, flows, market, runner):
        left = over_all_years(np.full(self.death_rates.shape[1], flows.best_estimate))
        strains = Simulated.of(self.at_death - flows.by_policy)
        return Profile(run_off=RunOff(in_force=left), statutory_reserve=flows.best_estimate, death_strains=strains)

    def after(self, stress):
        if isinstance(stress, DeathRateChange):
            return replace(self, death_rates=stress.applied_to(self.death_rates))
        if isinstance(stress, (*MARKET_STRESSES, ExpenseRise, Revision, Disability, LapseRateChange, Discontinuance)):
            return self
        raise UnknownStressError(self, stress)


COLUMNS = (Column("at_death", q.MONEY), Column("on_survival", q.MONEY), Column("death_rate", q.SHARE))


def read_cover(grid, reader):
    table = reader.read(grid, COLUMNS)
    return Cover(table["at_death"], table["on_survival"], np.outer(table["death_rate"], np.ones(2)))


COVER = Line({"cover": TableFormat((), COLUMNS, "Two-year cover.")}, lambda tables: [tables.read("cover", read_cover)])

RATE = 0.03
SETTINGS = {"curve_method": "spot", "va_bp": 0, "cra_bp": 0, "rule.mcr_floor": 0, "sensitivities": True}
NESTED = {"hw_a": 0.05, "hw_sigma": 0.008, "reextrapolate": False, "outer_scenarios": 4096, "inner_scenarios": 4}


def run(folder, study="run", **settings):
    """One policy pays at death and the other on survival. A bond of one year, with no risk, backs them."""
    path = write_case(
        folder / "case",
        SETTINGS | settings,
        curve=[["maturity", "rate"], [1, RATE], [150, RATE]],
        annuities=None,
        cover=[["at_death", "on_survival", "death_rate"], [10_000, 0, 0.01], [0, 500, 0.02]],
        assets=[["id", "nominal", "maturity", "spread", "category"], ["G", 1030, 1, 0, "government"]],
    )
    run_study(STUDIES[study], load_case(path, lines=(*LINES, COVER)), folder, ALL_CORES)
    return json.loads((folder / "results.json").read_text())


def assurance(first=0.01, second=0.01):
    return 10_000 * (1 - (1 - first) * (1 - second)) / (1 + RATE) ** 2


def endowment(rate=0.02):
    return 500 * (1 - rate) ** 2 / (1 + RATE) ** 2


BEST_ESTIMATE = assurance() + endowment()
MORTALITY = assurance(0.0115, 0.0115) - assurance()
LONGEVITY = endowment(0.016) - endowment()
CATASTROPHE = assurance(first=0.0115) - assurance()


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("cover")


@pytest.fixture(scope="module")
def found(folder):
    return run(folder)


def test_it_has_its_best_estimate(found):
    assert found["best_estimate"]["cover"] == found["best_estimate"]["total"] == pytest.approx(BEST_ESTIMATE)


def test_each_life_shock_hits_the_policies_that_it_makes_dearer(found):
    life = found["scr"]["life"]
    assert [life["mortality"], life["longevity"], life["catastrophe"]] == pytest.approx(
        [MORTALITY, LONGEVITY, CATASTROPHE]
    )


def test_it_follows_the_interest_shock(found):
    """Article 167 lowers the one-year rate by 75%, and the two-year rate by 65%."""
    rise_in_provisions = BEST_ESTIMATE * ((1 + RATE) ** 2 / (1 + 0.35 * RATE) ** 2 - 1)
    rise_in_assets = 1030 / (1 + 0.25 * RATE) - 1000
    assert found["scr"]["market"]["interest_down"] == pytest.approx(rise_in_provisions - rise_in_assets)


def test_it_has_its_risk_margin(found):
    squares = MORTALITY**2 + LONGEVITY**2 + CATASTROPHE**2
    life = math.sqrt(squares - 0.5 * MORTALITY * LONGEVITY + 0.5 * MORTALITY * CATASTROPHE)
    scr_today = life + 0.0045 * BEST_ESTIMATE
    scr_in_a_year = scr_today * (1 + RATE)
    assert found["risk_margin"] == pytest.approx(0.06 * (scr_today / (1 + RATE) + scr_in_a_year / (1 + RATE) ** 2))


def test_it_has_its_part_of_the_mcr(tmp_path):
    without_corridor = run(tmp_path, **{"rule.mcr.share.least": 0, "rule.mcr.share.most": 9})
    assert without_corridor["mcr"] == pytest.approx(0.021 * BEST_ESTIMATE + 0.0007 * (10_000 - assurance()))


def test_it_has_its_line_in_the_report_and_its_place_in_the_what_ifs(found, folder):
    summary = openpyxl.load_workbook(folder / "report.xlsx")["Summary"]
    assert {row[0]: row[1] for row in summary.values}["Cover"] == pytest.approx(BEST_ESTIMATE)
    assert len(found["bridge"]) == 6
    assert len(found["sensitivities"]) == 5


def test_it_is_valued_in_a_nested_run(tmp_path):
    """Only the one-year rate in a year moves its value. That rate is normal, with Hull-White's deviation."""
    nested = run(tmp_path, "nested", nested_method="brute-force", **NESTED)["nested"]
    deviation = 0.008 * (1 - math.exp(-0.05)) / 0.05 * math.sqrt((1 - math.exp(-0.1)) / 0.1)
    exact = BEST_ESTIMATE * (math.exp(2.5758 * deviation - deviation**2 / 2) - 1)
    assert 0.85 * exact < nested["low"] < exact < nested["high"] < 1.15 * exact
