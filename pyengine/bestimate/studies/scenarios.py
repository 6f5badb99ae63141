"""The Scenarios study: calibrate, generate, validate, and measure the precision of the older schemes."""

from dataclasses import dataclass, field

from bestimate.analyses.schemes import SchemeTrial, compare_schemes, rectangle_errors
from bestimate.arrays import Floats
from bestimate.assembly.economy import CaseEconomy
from bestimate.assembly.real_world import premium_notes, real_world
from bestimate.assembly.term_structure import term_structure
from bestimate.economy.fans import fans
from bestimate.economy.precision import Precision
from bestimate.economy.scenarios import Scenarios
from bestimate.economy.validation import Validation, validate
from bestimate.errors import InputError
from bestimate.inputs.case import Case
from bestimate.inputs.settings.scenarios import EconomySettings
from bestimate.simulation.blocks import ALL_CORES, Runner
from bestimate.simulation.checks import Check


@dataclass(frozen=True, eq=False, kw_only=True)
class ScenarioStudy:
    economy: CaseEconomy
    scenarios: Scenarios
    fans: dict[str, Floats]
    notes: tuple[str, ...]
    validation: Validation | None = None
    precision: dict[tuple[int, int], Precision] = field(default_factory=dict)
    trials: list[SchemeTrial] = field(default_factory=list)
    checks: tuple[Check, ...] = ()


def study_scenarios(case: Case, runner: Runner = ALL_CORES) -> ScenarioStudy:
    settings = case.settings
    curves = term_structure(case)
    economy = CaseEconomy(case, curves)
    if settings.exports.world == "real":
        return _real_world_study(economy)
    scenarios = economy.scenarios(curves.with_va, settings.exports.steps_per_year)
    model = None if case.imported_scenarios else economy.on(curves.with_va)
    validation = validate(scenarios, economy.count, model, runner)
    return ScenarioStudy(
        economy=economy,
        scenarios=scenarios,
        fans=fans(scenarios, economy.count),
        notes=(*curves.notes, *economy.notes, *(_blank_volatilities(settings.economy) if model else ())),
        validation=validation,
        precision=rectangle_errors(model) if model else {},
        trials=compare_schemes(model, settings.simulation.seed, runner) if model else [],
        checks=_worst_of_each_family(validation),
    )


def _worst_of_each_family(validation: Validation) -> tuple[Check, ...]:
    worst: dict[str, float] = {}
    for test in validation.tests:
        worst[test.family] = max(worst.get(test.family, 0.0), test.score, key=abs)
    return tuple(
        Check(f"worst_{family.replace(' ', '_')}", f"Worst {family} test, in standard errors", score, validation.limit)
        for family, score in worst.items()
    )


def _blank_volatilities(model: EconomySettings) -> list[str]:
    is_blank = {
        "equity_volatility": model.equity_volatility is None and model.equity_model != "heston",
        "property_volatility": model.property_volatility is None,
    }
    return [f"{key} is blank, so that index only earns the short rate." for key, blank in is_blank.items() if blank]


def _real_world_study(economy: CaseEconomy) -> ScenarioStudy:
    settings = economy.case.settings
    if settings.exports.steps_per_year > 1 or settings.simulation.scenario_file:
        raise InputError("settings: real-world scenarios are generated yearly; clear steps_per_year and scenario_file")
    scenarios = real_world(economy, settings.simulation.horizon)
    notes = (
        "These are real-world scenarios. They do not price assets, so they have no martingale tests.",
        *premium_notes(economy),
    )
    return ScenarioStudy(economy=economy, scenarios=scenarios, fans=fans(scenarios, economy.count), notes=notes)
