"""The command that sets two folders of results side by side."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Annotated

import typer

from bestimate.analyses.comparison import Comparison, Pair, compare_runs
from bestimate.inputs.past_runs import read_past_run
from bestimate.inputs.settings import KEYS
from bestimate.notes import escaped, is_warning, without_mark
from bestimate.reports.comparison import difference_format, parts, save_comparison, short_hash, value_format
from bestimate.reports.styles import GENERAL, as_shown

_MOST_FIGURES = 40
_ABSENT = "-"

First = Annotated[Path, typer.Argument(metavar="A", help="The folder of a run's results.")]
Second = Annotated[Path, typer.Argument(metavar="B", help="That of another run.")]
Out = Annotated[Path | None, typer.Option("--out", help="Also write a workbook: a name ending in .xlsx, or a folder.")]
Wording = Annotated[str | None, typer.Option("--language", help="Of the workbook, en or fr; by default that of B.")]
Every = Annotated[bool, typer.Option("--all", help=f"Print every figure that differs, and not only {_MOST_FIGURES}.")]


def compare(a: First, b: Second, out: Out = None, language: Wording = None, every: Every = False) -> None:
    """Set two folders of results side by side, without a run: their figures, settings, rules and inputs."""
    chosen_language = None if language is None else KEYS["language"].kind.read(language, "--language")
    comparison = compare_runs(read_past_run(a), read_past_run(b))
    written = save_comparison(comparison, out, chosen_language) if out else None

    for name, run in (("A", comparison.a), ("B", comparison.b)):
        day = run.settings.get("valuation_date")
        print(escaped(f"{name}: {run.path.parent} ({run.study} at {day}, by Bestimate {run.version})"))
    _print_figures(comparison, every)
    _print_part("Settings", map(_as_stated, comparison.settings))
    _print_part("Rules", map(_as_stated, comparison.rules))
    _print_part("Inputs", ([pair.key, short_hash(pair.a), short_hash(pair.b)] for pair in comparison.inputs))
    for note in comparison.notes:
        print(escaped(f"Warning: {without_mark(note)}" if is_warning(note) else f"Note: {note}"))
    if written:
        print(escaped(f"Wrote {written}"))


def _print_figures(comparison: Comparison, every: bool) -> None:
    figures = parts(comparison)["figures"]
    shown = figures if every else figures[:_MOST_FIGURES]
    if shown:
        of_errors = "Standard errors" if any(pair.error_a or pair.error_b for pair in shown) else " "
        _print_table(["Figures", "A", "B", "B less A", of_errors], map(_as_figure, shown))
    differing = sum(pair.differs for pair in comparison.figures)
    in_one = sum(not pair.is_in_both for pair in comparison.figures)
    of_one = f", of which {in_one:,} are in one run only" if in_one else ""
    left_out = " Add --all or --out to see them all." if len(shown) < len(figures) else ""
    print(f"\n{differing:,} of {len(comparison.figures):,} figures differ{of_one}.{left_out}")


def _as_figure(pair: Pair) -> list[str]:
    values = [as_shown(value, value_format(pair)) for value in (pair.a, pair.b)]
    errors = [as_shown(error, difference_format(pair)).lstrip("+") or _ABSENT for error in (pair.error_a, pair.error_b)]
    both_errors = " and ".join(errors) if pair.error_a or pair.error_b else " "
    return [pair.key, *values, as_shown(pair.difference, difference_format(pair)), both_errors]


def _as_stated(pair: Pair) -> list[str]:
    return [pair.key, as_shown(pair.a, GENERAL), as_shown(pair.b, GENERAL)]


def _print_part(title: str, rows: Iterable[Sequence[str | None]]) -> None:
    if listed := list(rows):
        _print_table([title, "A", "B"], listed)
    else:
        print(f"\n{title}: the same.")


def _print_table(header: Sequence[str], rows: Iterable[Sequence[str | None]]) -> None:
    """Nothing is cut short or wrapped, so that a key can be copied into a formula."""
    lines = [[escaped(cell or _ABSENT) for cell in row] for row in (header, *rows)]
    first, *widths = (max(map(len, column)) for column in zip(*lines, strict=True))
    print()
    for key, *cells in lines:
        print("  ".join([key.ljust(first), *map(str.rjust, cells, widths)]).rstrip())
