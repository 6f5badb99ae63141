"""The Scenarios study: calibrate, generate, validate, and measure the precision of the older schemes."""

from dataclasses import dataclass, replace

import numpy as np

from bestimate.arrays import Floats
from bestimate.economy.precision import SCHEMES, Precision, rectangle_precision
from bestimate.economy.risk_neutral import Economy, RiskNeutral
from bestimate.economy.scenarios import Scenarios, yearly_times
from bestimate.economy.validation import Validation, validate
from bestimate.errors import InputError
from bestimate.inputs.case import Case
from bestimate.liabilities.unit_linked import plain_contract, value_unit_linked
from bestimate.simulation.blocks import ALL_CORES, Runner
from bestimate.simulation.compiled import LANES
from bestimate.simulation.estimates import Estimate
from bestimate.simulation.sampling import Sampling
from bestimate.studies.checks import Check
from bestimate.studies.economy import CaseEconomy
from bestimate.studies.real_world import premium_notes, real_world
from bestimate.studies.term_structure import term_structure

FAN_LEVELS = (0.05, 0.25, 0.5, 0.75, 0.95)
_MOST_IN_A_FAN = 10_000
_TRIAL_YEARS, _TRIAL_COUNTS = 10, (1_000, 10_000)


@dataclass(frozen=True)
class SchemeTrial:
    """Both figures should be 1."""

    scheme: str
    steps_a_year: int
    scenarios: int
    zero_coupon: Estimate
    unit_linked: Estimate


@dataclass(frozen=True, eq=False)
class ScenarioStudy:
    economy: CaseEconomy
    scenarios: Scenarios
    fans: dict[str, Floats]
    """Quantiles down, and whole years across."""
    validation: Validation | None
    precision: dict[tuple[int, int], Precision]
    """By steps a year and maturity."""
    trials: list[SchemeTrial]
    checks: tuple[Check, ...]
    notes: tuple[str, ...]


def study_scenarios(case: Case, runner: Runner = ALL_CORES) -> ScenarioStudy:
    curves = term_structure(case)
    economy = CaseEconomy(case, curves)
    if case.settings.exports.world == "real":
        return _real_world_study(economy)
    scenarios = economy.scenarios(curves.with_va, case.settings.exports.steps_per_year)
    model = None if case.imported_scenarios else economy.on(curves.with_va)
    validation = validate(scenarios, economy.count, model, runner)
    worst = dict.fromkeys(dict.fromkeys(test.family for test in validation.tests), 0.0)
    for test in validation.tests:
        worst[test.family] = max(worst[test.family], test.score, key=abs)
    checks = tuple(
        Check(f"worst_{family.replace(' ', '_')}", f"Worst {family} test, in standard errors", score, validation.limit)
        for family, score in worst.items()
    )
    notes = [*curves.notes, *economy.notes]
    notes += [
        f"{key} is blank, so that index only earns the short rate."
        for key in ("equity_volatility", "property_volatility")
        if model and case.settings.value_of(key) is None and not (model.heston and "equity" in key)
    ]
    precision = (
        {
            (steps, years): rectangle_precision(model.rates, steps * years, 1 / steps)
            for steps in (1, 12, 52)
            for years in (10, 20, 30)
        }
        if model
        else {}
    )
    trials = compare_schemes(model, case.settings.simulation.seed, runner) if model else []
    return ScenarioStudy(
        economy, scenarios, fans(scenarios, economy.count), validation, precision, trials, checks, tuple(notes)
    )


def _real_world_study(economy: CaseEconomy) -> ScenarioStudy:
    settings = economy.case.settings
    if settings.exports.steps_per_year > 1 or settings.simulation.scenario_file:
        raise InputError("settings: real-world scenarios are generated yearly; clear steps_per_year and scenario_file")
    scenarios = real_world(economy, settings.simulation.horizon)
    notes = (
        "These are real-world scenarios. They do not price assets, so they have no martingale tests.",
        *premium_notes(economy),
    )
    return ScenarioStudy(economy, scenarios, fans(scenarios, economy.count), None, {}, [], (), notes)


def fans(scenarios: Scenarios, count: int) -> dict[str, Floats]:
    count, yearly, parts = min(count, _MOST_IN_A_FAN), slice(None, None, round(1 / scenarios.times[1])), []
    for block in map(scenarios.block, range(0, count, LANES)):
        ten_years = block.zero_coupons(np.array([10.0]))[:, 0] ** -0.1 - 1
        parts.append(
            np.array(
                [
                    own[yearly]
                    for own in (block.short_rate, ten_years, block.equity, block.real_estate, block.price_index)
                ]
            )
        )
    quantiles = np.quantile(np.concatenate(parts, axis=2)[:, :, :count], FAN_LEVELS, axis=2).swapaxes(0, 1)
    return dict(zip(("Short rate", "Ten-year rate", "Equity", "Property", "Price index"), quantiles, strict=True))


def compare_schemes(economy: Economy, seed: int, runner: Runner) -> list[SchemeTrial]:
    """A ten-year bond, and 1 invested for ten years, a fifth in equity, with lapses of 2%, or 7% below 0.8."""
    economy, sampling, trials = replace(economy, equity_volatility=0.16, heston=None), Sampling(seed), []
    contracts = plain_contract(_TRIAL_YEARS, 0.0, 0.0, 0.0, 0.0), plain_contract(_TRIAL_YEARS, 0.2, 0.02, 0.07, 0.8)
    for done, scheme in enumerate(SCHEMES):
        runner.progress("Comparing the schemes", done / len(SCHEMES))
        for steps in (1, 12):
            scenarios = RiskNeutral(economy, yearly_times(_TRIAL_YEARS, steps), sampling, scheme)
            paid = [value_unit_linked(own, scenarios, _TRIAL_COUNTS[-1], runner.silent).paid for own in contracts]
            trials += [
                SchemeTrial(scheme, steps, count, *(sampling.estimate(own[:count]) for own in paid))
                for count in _TRIAL_COUNTS
            ]
    return trials
