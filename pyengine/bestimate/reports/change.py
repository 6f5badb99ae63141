"""The report of an analysis of change."""

from collections.abc import Callable, Mapping
from datetime import date
from functools import partial
from typing import Any

from bestimate.analyses.change.figures import Figures
from bestimate.analyses.change.steps import Difference, Step
from bestimate.inputs.case import Case
from bestimate.reports.charts import waterfall
from bestimate.reports.figures import error_of, named, numbers, simulated, value_of
from bestimate.reports.pages import Field, Figure, Page, Workbook
from bestimate.reports.report import Report, verdict
from bestimate.reports.styles import GENERAL, MONEY, PERCENT, POINTS, UNSIGNED_POINTS
from bestimate.simulation.simulated import ZERO, Simulated
from bestimate.studies.change import Change
from bestimate.wording.verbatim import Verbatim

_LABELS = {
    Step.RULES: "Rules and methods",
    Step.TIME: "Passage of time",
    Step.CURVE: "Risk-free curve",
    Step.MORTALITY: "Mortality assumptions",
    Step.LAPSES: "Lapse assumptions",
    Step.EXPENSES: "Expense assumptions",
    Step.EXPERIENCE: "Experience of policies in force",
    Step.CAPITAL: "Capital and dividends",
}
_TITLES = {
    "solvency_ratio": "Solvency ratio",
    "own_funds": "Own funds",
    "scr": "SCR",
    "assets": "Assets",
    "best_estimate": "Best estimate",
    "risk_margin": "Risk margin",
}
_PARTS_OF_THE_SCR = {
    "operational": "Operational risk",
    "absorbed_by_provisions": "Absorbed by provisions",
    "absorbed_by_tax": "Absorbed by deferred tax",
}
_HOW = {"changed": "Changed", "new": "New", "gone": "Gone", "actual": "Actual in place of expected"}
_ENDS = (Step.OPENING, Step.CLOSING)
_ROWS_OF_THE_ENDS = (0, len(Step) - 1)


def _label(step: Step) -> str:
    return _LABELS.get(step) or named(step.key)


def _move(change: Change, step: Step, key: str) -> Simulated | None:
    after, before = getattr(change.figures[step], key), getattr(change.before(step), key)
    return None if after is None or before is None else after - before


def _shown(change: Change, step: Step, key: str) -> Simulated | None:
    """The level at each end, and the move in each step between them."""
    return getattr(change.figures[step], key) if step in _ENDS else _move(change, step, key)


def _main_key(change: Change) -> str:
    """The figure that the report leads with."""
    everywhere = (
        key
        for key in ("solvency_ratio", "own_funds")
        if all(getattr(at, key) is not None for at in change.figures.values())
    )
    return next(everywhere, "best_estimate")


def _format(step: Step, key: str) -> str:
    if key != "solvency_ratio":
        return MONEY
    return PERCENT if step in _ENDS else POINTS


def change_report(change: Change, case: Case) -> Report:
    key = _main_key(change)
    headline = [
        simulated(_label(step), figure, _format(step, key), total=step in _ENDS, indent=step not in _ENDS)
        for step in Step
        if (figure := _shown(change, step, key)) is not None and (step in _ENDS or change.was_run(step))
    ]
    return Report(
        title=f"Analysis of change: {_TITLES[key]}",
        headline=headline,
        results={"change": _results(change)},
        draw=partial(_draw, change, case),
        checks=change.checks,
        notes=change.notes,
        resolved=change.resolved,
    )


def _results(change: Change) -> dict[str, Any]:
    return {
        "opening_date": change.opening.settings.valuation_date,
        "opening_inputs": dict(change.opening.hashes),
        "steps": [_step_results(change, step) for step in Step],
    }


def _step_results(change: Change, step: Step) -> dict[str, Any]:
    figures = change.figures[step]
    moves = {key: _move(change, step, key) for key in _TITLES}
    return {
        "name": step.key,
        **{key: value_of(getattr(figures, key)) for key in _TITLES},
        "best_estimate_by_book": numbers(figures.by_book),
        "risk_margin_by_line": figures.margin_by_line,
        "scr_parts": numbers(figures.scr_parts),
        "change": {key: value_of(move) for key, move in moves.items()},
        "standard_error_of_change": {key: error_of(move) for key, move in moves.items()},
        "was_run": change.was_run(step),
        "differences": [
            {name: value for name, value in found._asdict().items() if name != "step"}
            for found in change.differences
            if found.step is step
        ],
    }


def _draw(change: Change, case: Case, workbook: Workbook) -> None:
    dates = change.opening.settings.valuation_date, case.settings.valuation_date
    subtitle = f"From {dates[0]} to {dates[1]}. Amounts in {case.settings.currency}."
    summary = workbook.page("Summary", "Analysis of change", subtitle)
    keys = [key for key in _TITLES if any(getattr(figures, key) is not None for figures in change.figures.values())]
    _draw_moves(summary, change, [key for key in keys if key != "assets"])
    summary.figures("Assurance", [Figure("Checks", verdict(change.checks))])
    summary.notes(change.notes)
    _draw_waterfall(summary, change, _main_key(change))

    page = workbook.page("Levels", "After each step", "Each step keeps the changes of those above it.")
    levels = (
        Field(_TITLES[key], [value_of(getattr(change.figures[step], key)) for step in Step], _format(Step.OPENING, key))
        for key in keys
    )
    page.table([Field("Step", list(map(_label, Step))), *levels], totals=_ROWS_OF_THE_ENDS)
    for key in ("own_funds", "scr"):
        if key in keys:
            _draw_waterfall(page, change, key)

    page = workbook.page("By book", "Best estimate by book", "The levels at each end, and the moves between them.")
    _draw_parts(page, change, lambda figures: figures.by_book)
    _draw_waterfall(page, change, "best_estimate")
    if "scr" in keys:
        page.heading("Risk margin by line of business")
        _draw_parts(page, change, lambda figures: figures.margin_by_line)
        page = workbook.page("By risk", "SCR by module", "The levels at each end, and the moves between them.")
        _draw_parts(page, change, lambda figures: figures.scr_parts)
    _draw_differences(workbook, change)


def _draw_moves(page: Page, change: Change, keys: list[str]) -> None:
    fields = [Field("Step", list(map(_label, Step)))]
    for key in keys:
        shown = [_shown(change, step, key) if step in _ENDS or change.was_run(step) else None for step in Step]
        formats = [_format(step, key) for step in Step]
        fields.append(Field(_TITLES[key], list(map(value_of, shown)), formats))
        if key == _main_key(change) and any(errors := list(map(error_of, shown))):
            fields.append(Field("Its standard error", errors, UNSIGNED_POINTS if key == "solvency_ratio" else MONEY))
    page.table(fields, totals=_ROWS_OF_THE_ENDS)
    page.prose([_main_causes(change), "A blank step had no change in its inputs, and was not run."])


def _main_causes(change: Change) -> str:
    key = _main_key(change)
    moves = {step: value_of(_move(change, step, key)) or 0.0 for step in Step}
    highest, lowest = max(moves, key=moves.__getitem__), min(moves, key=moves.__getitem__)
    sentences = [f"The step that adds most is: {_label(highest)}."] * (moves[highest] > 0)
    sentences += [f"The step that takes most away is: {_label(lowest)}."] * (moves[lowest] < 0)
    return " ".join(sentences) or "Nothing has moved."


def _draw_waterfall(page: Page, change: Change, key: str) -> None:
    steps = [step for step in Step if step in _ENDS or change.was_run(step)]
    levels = [getattr(change.figures[step], key).value for step in steps]
    page.has_charts_below = True
    waterfall(page, _TITLES[key], list(map(_label, steps)), levels, _format(Step.OPENING, key))


def _draw_parts(page: Page, change: Change, parts_of: Callable[[Figures], Mapping[str, Simulated | float]]) -> None:
    def part(figures: Figures, name: str) -> float:
        return Simulated.of(parts_of(figures).get(name, ZERO)).value

    def shown(step: Step, name: str) -> float | None:
        level = part(change.figures[step], name)
        if step in _ENDS:
            return level
        return level - part(change.before(step), name) if change.was_run(step) else None

    names = dict.fromkeys(name for at in change.figures.values() for name in parts_of(at) if part(at, name))
    columns = (
        Field(_PARTS_OF_THE_SCR.get(name) or named(name), [shown(step, name) for step in Step], MONEY) for name in names
    )
    page.table([Field("Step", list(map(_label, Step))), *columns], totals=_ROWS_OF_THE_ENDS)


def _draw_differences(workbook: Workbook, change: Change) -> None:
    page = workbook.page("Differences", "What differs between the two cases", "Rows are matched by their id.")
    if found := change.differences:
        page.table(
            [
                Field("Step", [_label(difference.step) for difference in found]),
                Field("Input", [difference.input for difference in found], verbatim=True),
                Field("What happened", [_HOW[difference.how] for difference in found]),
                Field("Rows", [difference.rows for difference in found], MONEY),
                Field("Opening", [_cell(difference.opening) for difference in found], _formats(found), verbatim=True),
                Field("Closing", [_cell(difference.closing) for difference in found], _formats(found), verbatim=True),
            ],
            freeze=True,
        )
    else:
        page.prose(["None."])
    page.heading("The opening case's inputs, with their SHA-256")
    page.prose(Verbatim(f"{name}: {digest}") for name, digest in change.opening.hashes)


def _cell(value: Any) -> Any:
    return value if value is None or isinstance(value, int | float | date) else str(value)


def _formats(differences: tuple[Difference, ...]) -> list[str]:
    def is_large(value: Any) -> bool:
        return isinstance(value, float) and abs(value) >= 1000

    return [MONEY if is_large(found.opening) or is_large(found.closing) else GENERAL for found in differences]
