"""Why the figures moved since the last closing: a full valuation after each kind of change."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from bestimate.analyses.change.doubts import warnings_on
from bestimate.analyses.change.figures import Figures, figures_of
from bestimate.analyses.change.inputs import TwoCases
from bestimate.analyses.change.states import States
from bestimate.analyses.change.steps import Difference, Step
from bestimate.analyses.fund import scenarios_for_precision
from bestimate.assembly.opening import open_case
from bestimate.assembly.situation import Situation
from bestimate.errors import InputError
from bestimate.folders import shipped
from bestimate.inputs.case import Case, load_case
from bestimate.inputs.reading.cells import label
from bestimate.inputs.settings.closing import EXAMPLE_WORDS
from bestimate.notes import warnings_among
from bestimate.simulation.blocks import ALL_CORES, Runner
from bestimate.simulation.checks import Check

_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False, kw_only=True)
class Change:
    opening: Case
    figures: dict[Step, Figures]
    """After each step. One that was not run has the very figures of the step before it."""
    differences: tuple[Difference, ...]
    resolved: dict[str, Any]
    """Of the closing case."""
    checks: tuple[Check, ...]
    notes: tuple[str, ...]

    def before(self, step: Step) -> Figures:
        return self.figures[Step(max(step - 1, Step.OPENING))]

    def was_run(self, step: Step) -> bool:
        return step is Step.OPENING or self.figures[step] is not self.before(step)


def explain_change(case: Case, runner: Runner = ALL_CORES) -> Change:
    (written,) = case.settings.need("an analysis of change", "opening_case")
    with _in_the_opening_case():
        path = shipped("workbooks") / "case.xlsx" if label(written) in EXAMPLE_WORDS else Path(written)
        opening = load_case(path, is_opening=True)
        opened = _situation(opening, runner)
    cases = TwoCases(opening, case)
    closed = _situation(case, runner)
    differences = cases.differences
    steps = sorted({difference.step for difference in differences})

    def valued(step: Step, situation: Situation) -> Figures:
        runner.progress("Analysing the change", sum(earlier < step for earlier in steps) / (len(steps) + 1))
        return figures_of(situation, runner.silent)

    with _in_the_opening_case():
        found = {Step.OPENING: valued(Step.OPENING, opened)}
    notes = [*closed.curves.notes, *closed.economy.notes, *closed.warnings, *warnings_on(cases)]
    states = States(cases, closed, runner.silent)
    for step in steps[:-1]:
        try:
            found[step] = valued(step, states.at(step))
        except InputError as error:
            notes.append(f"{step.key}: warning: it could not be valued alone, so the next step includes it: {error}")
    if Step.TIME in found:
        notes += states.notes_on_payment_dates
    closing = valued(Step.CLOSING, closed)
    if steps:
        found[steps[-1]] = closing
    elif not _agree(found[Step.OPENING], closing):
        differences = [Difference(Step.RULES, "settings")]
        found[Step.RULES] = closing

    figures = {step: found[max(run for run in found if run <= step)] for step in Step}
    if count := len(warnings_among([*opening.notes, *opened.warnings])):
        notes.append(f"opening_case: the warnings on its own inputs, {count:,} in all, are in its own valuation.")
    return Change(
        opening=opening,
        figures=figures,
        differences=tuple(differences),
        resolved=closed.resolved,
        checks=(*closed.curves.checks, *_leaks(found)),
        notes=tuple(notes),
    )


@contextmanager
def _in_the_opening_case() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"settings, opening_case: {error}") from None


def _situation(case: Case, runner: Runner) -> Situation:
    """As a valuation of that case has it."""
    situation = open_case(case, runner)
    return replace(situation, scenario_count=scenarios_for_precision(situation, runner))


def _agree(first: Figures, second: Figures) -> bool:
    pairs = [(first.best_estimate, second.best_estimate), (first.own_funds, second.own_funds), (first.scr, second.scr)]
    return all(
        abs(one.value - other.value) <= _ROUNDING * abs(one.value)
        for one, other in pairs
        if one is not None and other is not None
    )


def _leaks(found: dict[Step, Figures]) -> list[Check]:
    """Each check of a valuation, in the step where it comes nearest to its limit."""
    nearest: dict[str, Check] = {}
    checks = (check for figures in found.values() for check in figures.checks)
    for check in sorted(checks, key=lambda check: abs(check.figure) / check.limit):
        nearest[check.key] = check
    return [nearest[key] for key in sorted(nearest)]
