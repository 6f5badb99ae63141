"""The one-year SCR of a case by nested simulation, beside the standard formula."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from bestimate.assembly.nested import insurer_model, kept_checkpoint, temporary_checkpoint
from bestimate.assembly.opening import open_case
from bestimate.assets.mixes import indices_of
from bestimate.balance_sheet.insurer import Insurer
from bestimate.capital.aggregation import aggregate
from bestimate.capital.standard_formula import Solvency
from bestimate.errors import InputError
from bestimate.inputs.case import Case
from bestimate.inputs.settings.studies import NestedSettings
from bestimate.nested.checkpoint import Checkpoint, OutdatedCheckpointError
from bestimate.nested.insurer import InsurerModel
from bestimate.nested.methods import LEVEL, Driver, Outcomes
from bestimate.simulation.blocks import ALL_CORES, Runner
from bestimate.simulation.estimates import Estimate
from bestimate.simulation.risk_measures import bounding_ranks

_FAR_APART = 5
"""In standard errors."""
_ROUNDING = 1e-9
_SCOPE = "The year moves rates, equity, property and prices. Spreads, currencies, lives and tax relief are left out."


@dataclass(frozen=True, eq=False, kw_only=True)
class Nested:
    today: Estimate
    outcomes: Outcomes
    extrapolation_effect: Estimate | None
    """On the mean of own funds in one year."""
    standard: Solvency
    notes: tuple[str, ...]

    @property
    def same_risks(self) -> float:
        """The standard formula's net charge for interest, equity and property together."""
        net = self.standard.net
        risks = {risk: net.risks["market"][risk] for risk in ("interest", "equity", "property")}
        return aggregate("market", risks, self.standard.inputs.regime, net.direction, self.standard.inputs.rules).value


def study_nested(case: Case, runner: Runner = ALL_CORES) -> Nested:
    _refuse_what_cannot_be_nested(case)
    situation = open_case(case, runner)
    checkpoint = kept_checkpoint(case)
    situation.economy.require_volatilities(indices_of(situation.insurer.holdings))
    standard = situation.solvency(runner)
    model = insurer_model(situation, standard)
    settings = case.settings.nested
    notes = [_SCOPE, *model.notes, *situation.warnings]

    outcomes = None
    if checkpoint:
        try:
            outcomes = _outcomes(model, settings, checkpoint, runner)
        except OutdatedCheckpointError:
            notes.append(
                f"The checkpoint {settings.checkpoint} is from another version of Bestimate, and this one gives other "
                "values on these inputs. So the run starts again, and that file is left as it is."
            )
    if outcomes is None:
        checkpoint = temporary_checkpoint(case)
        outcomes = _outcomes(model, settings, checkpoint, runner)
        checkpoint.delete()
    today = model.today(scenarios_for_today(settings), runner)
    notes += _warnings_on_today(today, standard)
    return Nested(
        today=today,
        outcomes=outcomes,
        extrapolation_effect=model.extrapolation_effect(),
        standard=standard,
        notes=tuple(notes),
    )


def _warnings_on_today(today: Estimate, standard: Solvency) -> Iterator[str]:
    """The nested model values today's books in its own way, which must agree with the balance sheet."""
    error = math.hypot(today.standard_error, standard.position.surplus.standard_error)
    if abs(today.value - standard.own_funds.value) > _FAR_APART * error + _ROUNDING * standard.position.assets:
        yield (
            f"warning: own funds today are {today.value:,.0f} in the nested model and {standard.own_funds.value:,.0f} "
            "on the balance sheet, which sampling error does not explain. Do not rely on this SCR."
        )


def scenarios_for_today(settings: NestedSettings) -> int:
    """A hundredth of the paths of brute force, in pairs."""
    return min(max(settings.outer_scenarios * settings.inner_scenarios // 200 * 2, 1024), 1_000_000)


def _outcomes(model: InsurerModel, settings: NestedSettings, checkpoint: Checkpoint, runner: Runner) -> Outcomes:
    driver = Driver(model, settings.outer_scenarios, settings.inner_scenarios, runner, checkpoint)
    methods = {"brute-force": driver.brute_force, "screening": driver.screening, "regression": driver.regression}
    return methods[settings.nested_method]()


def _refuse_what_cannot_be_nested(case: Case) -> None:
    settings = case.settings
    bounding_ranks(settings.nested.outer_scenarios, LEVEL)
    is_vasicek = settings.real_world.rate_model == "vasicek"
    faults = {
        "it needs an assets table": not Insurer(case.books).has_assets,
        "it generates its own scenarios; clear scenario_file": settings.simulation.scenario_file,
        "Vasicek does not start from the case's curve; choose another rate_model": is_vasicek,
        "horizon must be at least 2": settings.simulation.horizon < 2,
        "inner_scenarios must be even, since they come in antithetic pairs": settings.nested.inner_scenarios % 2,
    }
    for fault, is_found in faults.items():
        if is_found:
            raise InputError(f"nested simulation: {fault}")
