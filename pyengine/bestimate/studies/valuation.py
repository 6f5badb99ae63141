"""The valuation of a case: its best estimate, its charges and, if it has assets, its solvency."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TypeVar

from bestimate.analyses.assurance import leak_checks, solvency_notes
from bestimate.analyses.bridge import Bridge, bridge
from bestimate.analyses.fund import scenarios_for_precision
from bestimate.analyses.holdings import HoldingsStudy, study_holdings
from bestimate.analyses.products import ProductStudies, study_products
from bestimate.analyses.sensitivities import Month, monthly_ratios, sensitivities
from bestimate.analyses.side_runs import Outcome
from bestimate.analyses.templates.filling import Filing, fill_templates
from bestimate.assembly.consistency import warnings_on_size
from bestimate.assembly.curve_source import CurveSource
from bestimate.assembly.opening import open_case
from bestimate.assembly.situation import Situation, capital_inputs
from bestimate.balance_sheet.position import Position
from bestimate.capital.standard_formula import Revaluations, Solvency, solvency
from bestimate.economy.validation import Validation, validate
from bestimate.errors import InputError
from bestimate.inputs.case import Case
from bestimate.simulation.blocks import ALL_CORES, Runner
from bestimate.simulation.checks import Check

Found = TypeVar("Found")


@dataclass(frozen=True, eq=False, kw_only=True)
class Valuation:
    situation: Situation
    revaluations: Revaluations
    solvency: Solvency | None
    products: ProductStudies
    holdings: HoldingsStudy | None
    filing: Filing | None
    checks: tuple[Check, ...]
    notes: tuple[str, ...]
    martingales: Validation | None = None
    bridge: Bridge | None = None
    sensitivities: dict[str, Outcome] = field(default_factory=dict)
    monthly: dict[str, Month] = field(default_factory=dict)


def _martingale_tests(position: Position, runner: Runner) -> Validation | None:
    """On the very scenarios of the best estimate, if a book is projected on any."""
    if not position.leaks:
        return None
    return validate(position.market.scenarios, position.market.scenario_count, economy=None, runner=runner.silent)


def value_case(case: Case, runner: Runner = ALL_CORES) -> Valuation:
    situation = open_case(case, runner)
    situation = replace(situation, scenario_count=scenarios_for_precision(situation, runner))
    revaluations = situation.revaluations(runner)
    products = study_products(situation, revaluations.base, runner)
    main = solvency(revaluations, capital_inputs(case)) if situation.insurer.has_assets else None
    filing = fill_templates(situation, main, runner) if main else None
    notes = [
        *situation.curves.notes,
        *situation.economy.notes,
        *situation.warnings,
        *warnings_on_size(revaluations.base),
        *products.notes,
        *solvency_notes(main, situation.case),
        *(filing.notes if filing else ()),
    ]
    valuation = Valuation(
        situation=situation,
        revaluations=revaluations,
        solvency=main,
        products=products,
        holdings=study_holdings(revaluations, main.inputs) if main else None,
        filing=filing,
        checks=(
            *situation.curves.checks,
            *leak_checks(revaluations),
            *products.checks,
            *(filing.checks if filing else ()),
        ),
        notes=tuple(notes),
        martingales=_martingale_tests(revaluations.base, runner),
    )
    if main is None or not case.settings.capital.sensitivities:
        return valuation

    def unless_impossible(what: str, work: Callable[[], Found]) -> Found | None:
        """These need more of the curve than the valuation does, and must not cost the user its result."""
        try:
            return work()
        except InputError as error:
            notes.append(f"warning: {what} could not be run: {error}")
            return None

    steps = unless_impossible("the bridge to 2027", lambda: bridge(situation, main, CurveSource(case).va_bp, runner))
    moves = unless_impossible("the sensitivities", lambda: sensitivities(situation, main, runner))
    months = unless_impossible("the monthly curves", lambda: monthly_ratios(situation, main, runner))
    return replace(valuation, bridge=steps, sensitivities=moves or {}, monthly=months or {}, notes=tuple(notes))
