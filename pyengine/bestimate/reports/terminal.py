"""A report's summary in the terminal. Nothing that a user wrote is read as markup."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from rich.console import Console
from rich.table import Table
from rich.text import Text

from bestimate.notes import escaped, is_warning, warnings_among, without_mark
from bestimate.reports.report import Report, verdict
from bestimate.reports.styles import as_shown, format_of_error


def plain_console(stderr: bool = False) -> Console:
    return Console(markup=False, highlight=False, emoji=False, soft_wrap=True, stderr=stderr)


def print_summary(report: Report, notes: Sequence[str], written: Mapping[str, Path]) -> None:
    console = plain_console()
    table = Table(report.title, "", "", box=None, header_style="bold", pad_edge=False)
    table.columns[1].justify = "right"
    for figure in report.headline:
        error = (
            ""
            if figure.standard_error is None
            else f"standard error {as_shown(figure.standard_error, format_of_error(figure.number_format))}"
        )
        table.add_row(
            Text("  " * figure.indent + escaped(figure.label)),
            Text(escaped(as_shown(figure.value, figure.number_format))),
            error,
        )
    if report.checks:
        table.add_row("Checks", verdict(report.checks), "")
    console.print(table, "", soft_wrap=False)
    for check in report.checks:
        if not check.passed:
            console.print(
                f"FAILED: {escaped(check.title)} is {check.figure:.3g}, against a limit of {check.limit:.3g}",
                style="red",
            )
    for warning in warnings_among(notes):
        console.print(f"Warning: {escaped(without_mark(warning))}", style="yellow")
    for note in notes:
        if not is_warning(note):
            console.print(f"Note: {escaped(note)}")
    for name, path in written.items():
        console.print(
            f"Wrote {escaped(str(path))}" + (f", since {name} is open or is yours" if path.name != name else "")
        )
