"""Two past runs side by side: as a workbook, and as rows for a formula, a program or the terminal."""

from collections.abc import Sequence
from pathlib import Path

from bestimate.analyses.comparison import MAIN_FIGURES, STATUTORY, Comparison, Pair, Value
from bestimate.inputs.past_runs import PastRun
from bestimate.notes import escaped, warnings_among
from bestimate.reports.pages import Field, Page, Workbook
from bestimate.reports.publishing import publish
from bestimate.reports.styles import CENTS, FACTOR, GENERAL, MONEY, PERCENT, POINTS, UNSIGNED_POINTS, in_cell
from bestimate.wording.translator import Language
from bestimate.wording.verbatim import Verbatim

COLUMNS = ("part", "key", "a", "b", "difference", "unit", "standard_error_a", "standard_error_b")
_FILE_NAME = "comparison.xlsx"
_LABELS = {
    "solvency_ratio": "Solvency ratio",
    "own_funds": "Own funds",
    "scr.total": "SCR",
    "mcr_ratio": "MCR ratio",
    "mcr": "MCR",
    "assets": "Assets",
    "best_estimate.total": "Best estimate",
    "risk_margin": "Risk margin",
}


def parts(comparison: Comparison) -> dict[str, Sequence[Pair]]:
    """What differs, with the main figures even if they do not."""
    return {
        "figures": [pair for pair in comparison.figures if pair.differs or pair.key in MAIN_FIGURES],
        "settings": comparison.settings,
        "rules": comparison.rules,
        "inputs": comparison.inputs,
    }


def as_row(part: str, pair: Pair) -> list[Value]:
    """Under COLUMNS. Ratios and their errors stay fractions, and only their difference is in points."""
    is_in_points = part == "figures" and pair.is_ratio
    difference = in_cell(pair.difference, POINTS) if is_in_points else pair.difference
    return [part, pair.key, pair.a, pair.b, difference, "points" if is_in_points else "", pair.error_a, pair.error_b]


def value_format(pair: Pair) -> str:
    """results.json has no units, so it goes by the figure's size."""
    if pair.is_ratio:
        return PERCENT
    sizes = [abs(value) for value in (pair.a, pair.b) if isinstance(value, float)]
    if max(sizes, default=0.0) >= 1000 or all(size.is_integer() for size in sizes):
        return MONEY
    return CENTS if max(sizes) >= 10 else FACTOR


def difference_format(pair: Pair) -> str:
    return POINTS if pair.is_ratio else value_format(pair)


def language_of(comparison: Comparison) -> Language:
    """That of B's report."""
    return "fr" if comparison.b.settings.get("language") == "fr" else "en"


def save_comparison(comparison: Comparison, out: Path, language: Language | None = None) -> Path:
    """`out` is a workbook, or the folder for one. Neither run's own report is ever replaced."""
    target = out if out.suffix.lower() == ".xlsx" else out / _FILE_NAME
    content = comparison_workbook(comparison, language or language_of(comparison)).finish()
    reports = [run.path.with_name("report.xlsx") for run in (comparison.a, comparison.b)]
    return publish(target.parent, {target.name: [content]}, reports)[target.name]


def comparison_workbook(comparison: Comparison, language: Language) -> Workbook:
    notes = [escaped(note) for note in comparison.notes]
    book = Workbook("Comparison", warnings_among(notes), language)
    summary = book.page("Summary", "Two runs side by side", "A difference is B less A. That of a ratio is in points.")
    _draw_runs(summary, comparison.a, comparison.b)
    if main := [pair for pair in comparison.figures if pair.key in MAIN_FIGURES]:
        summary.table([Field("Figure", [_LABELS[pair.key] for pair in main]), *_amounts(main)])
    differing = [pair for pair in comparison.figures if pair.differs]
    _draw_pairs(summary, "Settings that differ", "Setting", comparison.settings)
    _draw_pairs(summary, "Rules that differ", "Rule", comparison.rules)
    _draw_inputs(summary, comparison.inputs)
    summary.notes([f"{len(differing):,} of {len(comparison.figures):,} figures differ.", *notes])

    if figures := [*differing, *(pair for pair in comparison.figures if not pair.differs)]:
        page = book.page("Figures", "Every figure", "By its key in results.json. Those that differ come first.")
        page.table([_verbatim("Figure", [pair.key for pair in figures]), *_amounts(figures)], freeze=True)
    return book


def _verbatim(title: str, values: Sequence[Value], number_formats: str | Sequence[str] = GENERAL) -> Field:
    shown = [escaped(value) if isinstance(value, str) else value for value in values]
    return Field(title, shown, number_formats, verbatim=True)


def _draw_runs(page: Page, *runs: PastRun) -> None:
    page.table(
        [
            _verbatim("Results of", [f"{name}: {run.path.parent}" for name, run in zip("AB", runs, strict=True)]),
            _verbatim("Valuation date", [str(run.settings.get("valuation_date", "")) for run in runs]),
            _verbatim("Study", [run.study for run in runs]),
            _verbatim("Release", [run.version for run in runs]),
            _verbatim("Run at", [run.run_at for run in runs]),
        ]
    )


def _amounts(pairs: Sequence[Pair]) -> list[Field]:
    formats = list(map(value_format, pairs))
    fields = [
        _verbatim(Verbatim("A"), [pair.a for pair in pairs], formats),
        _verbatim(Verbatim("B"), [pair.b for pair in pairs], formats),
        Field("Difference", [pair.difference for pair in pairs], list(map(difference_format, pairs))),
    ]
    if any(pair.error_a or pair.error_b for pair in pairs):
        of_errors = [UNSIGNED_POINTS if pair.is_ratio else value_format(pair) for pair in pairs]
        fields.append(Field("Standard error of A", [pair.error_a for pair in pairs], of_errors))
        fields.append(Field("Standard error of B", [pair.error_b for pair in pairs], of_errors))
    return fields


def _draw_pairs(page: Page, heading: str, title: str, pairs: Sequence[Pair]) -> None:
    def shown(value: Value) -> Value:
        return page.word("As in the law") if value == STATUTORY else value

    page.heading(heading)
    if not pairs:
        page.prose(["None."])
        return
    page.table(
        [
            _verbatim(title, [pair.key for pair in pairs]),
            _verbatim(Verbatim("A"), [shown(pair.a) for pair in pairs]),
            _verbatim(Verbatim("B"), [shown(pair.b) for pair in pairs]),
        ]
    )


def short_hash(digest: Value) -> str | None:
    return None if digest is None else str(digest)[:12]


def _draw_inputs(page: Page, inputs: Sequence[Pair]) -> None:
    shortened = [Pair(pair.key, short_hash(pair.a), short_hash(pair.b)) for pair in inputs]
    _draw_pairs(page, "Inputs that differ, by the start of their SHA-256", "File", shortened)
