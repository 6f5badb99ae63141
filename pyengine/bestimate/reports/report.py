"""What a study hands over, and the parts that every report has: checks, notes and the audit trail."""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, date, datetime
from typing import Any

from bestimate import __version__
from bestimate.inputs.case import Case
from bestimate.inputs.settings import KEYS
from bestimate.notes import is_warning, warnings_among, without_mark
from bestimate.reports.contents import ReportWorkbook
from bestimate.reports.csv_files import csv_content
from bestimate.reports.pages import Field, Figure, Page, Workbook
from bestimate.reports.styles import GENERAL
from bestimate.simulation.blocks import ALL_CORES, Runner
from bestimate.simulation.checks import Check
from bestimate.wording.verbatim import Verbatim

RESULTS_FORMAT_VERSION = 1
TABLES_FORMAT_VERSION = 1
_WIDTH_OF_A_CHECK = 82

Content = Iterable[bytes]
"""A file's bytes, in pieces, so that a large one need not be held whole."""
Columns = Mapping[str, Any]
"""A table, as its values under each title."""


def _this_run() -> dict[str, str]:
    return {"version": __version__, "run_at": datetime.now(UTC).isoformat(timespec="seconds")}


@dataclass(frozen=True, eq=False)
class Report:
    title: str
    headline: Sequence[Figure]
    """What the terminal prints."""
    results: Mapping[str, Any]
    """The study's own keys of results.json."""
    draw: Callable[[Workbook], None]
    checks: Sequence[Check] = ()
    notes: Sequence[str] = ()
    resolved: Mapping[str, Any] = field(default_factory=dict)
    """The values that the study worked out for settings that were left blank."""
    listings: Mapping[str, Columns] = field(default_factory=dict)
    """Tables that are also written whole, each to a CSV file of its name."""
    exports: Mapping[str, Callable[[Runner], Content]] = field(default_factory=dict)
    """Files whose content is worked out as they are written."""
    run: dict[str, str] = field(default_factory=_this_run)


def subtitle(case: Case) -> str:
    settings = case.settings
    return f"At {settings.valuation_date}, under the rules of {settings.regime}. Amounts in {settings.currency}."


def verdict(checks: Sequence[Check]) -> str:
    failed = sum(not check.passed for check in checks)
    return f"{failed} of {len(checks)} FAILED" if failed else f"{len(checks)} of {len(checks)} passed"


def report_files(report: Report, case: Case, runner: Runner = ALL_CORES) -> dict[str, Content]:
    workbook = drawn_workbook(report, case)
    return {
        "report.xlsx": [workbook.finish()],
        "results.json": [results_json(report, case)],
        "tables.json": [_tables_json(workbook.tables)],
        **{f"{name}.csv": csv_content(columns) for name, columns in report.listings.items()},
        **{name: content(runner) for name, content in report.exports.items()},
    }


def _tables_json(tables: Mapping[str, Columns]) -> bytes:
    """For S2_RESULT_TABLE, since report.xlsx takes another name while an earlier one is open."""
    document = {"format_version": TABLES_FORMAT_VERSION, "tables": tables}
    return (json.dumps(document, allow_nan=False, default=_as_json) + "\n").encode()


def _as_json(value: Any) -> Any:
    return value.isoformat() if isinstance(value, date) else value.item()


def report_tables(report: Report, case: Case) -> dict[str, Columns]:
    return {**drawn_workbook(report, case).tables, **report.listings}


def _settings_used(report: Report, case: Case) -> dict[str, Any]:
    given = {key: case.settings.value_of(key) for key in KEYS}
    return {key: report.resolved.get(key) if value is None else value for key, value in given.items()}


def results_json(report: Report, case: Case) -> bytes:
    settings = case.settings
    used = _settings_used(report, case) | dict(settings.rule_changes)
    document = {
        "format_version": RESULTS_FORMAT_VERSION,
        "regime": settings.regime,
        "valuation_date": settings.valuation_date,
        **report.results,
        "checks": {
            "passed": all(check.passed for check in report.checks),
            **{check.key: check.figure for check in report.checks},
            **report.results.get("checks", {}),
        },
        "warnings": warnings_among([*case.notes, *report.notes]),
        "notes": [*case.notes, *report.notes],
        "audit": report.run | {"inputs": dict(case.hashes), "settings": used},
    }
    return (json.dumps(document, indent=2, allow_nan=False, default=date.isoformat) + "\n").encode()


def drawn_workbook(report: Report, case: Case) -> Workbook:
    notes = [*case.notes, *report.notes]
    warnings = warnings_among(notes)
    book = ReportWorkbook(report.title, warnings, case.settings.language, _state_of_checks(report.checks, warnings))
    report.draw(book)
    _draw_checks(book.checks, report.checks, notes)
    _draw_audit(book, report, case, report.run)
    return book


def _state_of_checks(checks: Sequence[Check], warnings: Sequence[str]) -> str:
    count = f"Warnings: {len(warnings)}."
    return f"Checks: {verdict(checks)}. {count}" if checks else count


def _draw_checks(page: Page, checks: Sequence[Check], notes: Sequence[str]) -> None:
    if warnings := warnings_among(notes):
        page.heading("Warnings")
        page.prose(map(without_mark, warnings), "warning")
    if checks:
        formats = ["0.000" if abs(check.figure) >= 0.001 or not check.figure else "0.0E+00" for check in checks]
        limits = [float(f"{check.limit:.3g}") for check in checks]
        page.table(
            [
                Field("Check", [check.title for check in checks]),
                Field("Figure", [check.figure for check in checks], formats),
                Field("Limit", limits, ["0.0E+00" if 0 < limit < 0.001 else GENERAL for limit in limits]),
                Field("Result", ["pass" if check.passed else "fail" for check in checks], style="verdict"),
            ]
        )
        page.widen(0, _WIDTH_OF_A_CHECK)
    page.heading("Notes")
    page.prose([note for note in notes if not is_warning(note)] or ["None."])


def _origin(key: str, report: Report, case: Case) -> str:
    if case.settings.value_of(key) is not None:
        return "the case" if key in case.settings.stated else "default"
    if key not in report.resolved:
        return "left blank"
    return "calibrated" if key in ("hw_a", "hw_sigma") else "worked out"


def _draw_audit(book: Workbook, report: Report, case: Case, run: dict[str, str]) -> None:
    settings = case.settings
    page = book.page("Audit", "Audit trail", f"Bestimate {run['version']}, run at {run['run_at']}.")
    page.heading("Inputs, with their SHA-256")
    page.prose(Verbatim(f"{name}: {digest}") for name, digest in case.hashes)
    used = _settings_used(report, case)
    origins = {key: _origin(key, report, case) for key in KEYS}
    page.heading("Settings that the case states, or that the run worked out")
    chosen = [key for key in KEYS if origins[key] not in ("default", "left blank")]
    changed_rules = dict(settings.rule_changes)
    page.extract(
        [
            Field("Setting", [*chosen, *changed_rules], verbatim=True),
            Field("Value", [*(used[key] for key in chosen), *changed_rules.values()], verbatim=True),
            Field("From", [*(origins[key] for key in chosen), *("the case" for _ in changed_rules)]),
        ]
    )
    page.end_of_print = page.row
    page.heading("Every setting, and every rule")
    page.table(
        [
            Field("Setting", list(KEYS), verbatim=True),
            Field("Value", list(used.values()), verbatim=True),
            Field("From", list(origins.values())),
            Field("Meaning", [key.help for key in KEYS.values()]),
        ]
    )
    rules = list(settings.rules.by_name.values())
    page.table(
        [
            Field("Rule", [rule.name for rule in rules], verbatim=True),
            Field("Value", ["table" if rule.value is None else rule.value for rule in rules]),
            Field("Seen", ["second hand" if rule.second_hand else "" for rule in rules]),
            Field("Source", [rule.source for rule in rules]),
        ]
    )
    if settings.rule_changes:
        page.figures("Rule overridden", [Figure(Verbatim(key), value) for key, value in settings.rule_changes])
