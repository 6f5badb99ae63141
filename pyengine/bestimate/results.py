"""A study run from Python, and its result as DataFrames."""

import json
from collections.abc import Mapping, Sequence
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bestimate.analyses.comparison import Pair, compare_runs
from bestimate.catalogue import STUDIES, computing, read_case
from bestimate.errors import InputError
from bestimate.inputs.case import Case
from bestimate.inputs.frames import held_table, is_pandas, plain_cell
from bestimate.inputs.past_runs import read_past_run
from bestimate.inputs.reading.cells import nearest
from bestimate.inputs.settings import KEYS
from bestimate.inputs.sources import HeldTables
from bestimate.reports.comparison import COLUMNS, as_row, save_comparison
from bestimate.reports.publishing import publish
from bestimate.reports.report import Report, report_files, report_tables, results_json
from bestimate.simulation.blocks import ALL_CORES

if TYPE_CHECKING:
    from pandas import DataFrame


class Result:
    """What a study found. Nothing is written until `save` is called."""

    def __init__(self, report: Report, case: Case) -> None:
        self._report = report
        self._case = case
        self.results: dict[str, Any] = json.loads(results_json(report, case))
        """The content of results.json."""

    @cached_property
    def tables(self) -> "dict[str, DataFrame]":
        """Each table of the report, and each list by policy in full."""
        import pandas

        return {
            name: pandas.DataFrame({title: pandas.Series(values) for title, values in columns.items()})
            for name, columns in report_tables(self._report, self._case).items()
        }

    def save(self, folder: str | PathLike[str]) -> dict[str, Path]:
        """Write the files that the command line would, and return where each went."""
        return publish(Path(folder), report_files(self._report, self._case), self._case.files)

    def __repr__(self) -> str:
        warnings = len(self.results["warnings"])
        return f"<Result: {self._report.title}, with {warnings} warning{'s' * (warnings != 1)}>"


class Differences:
    """Two runs side by side, by key. `figures` has them all, and the other tables only what differs."""

    def __init__(self, a: str | PathLike[str], b: str | PathLike[str]) -> None:
        self._comparison = compare_runs(read_past_run(Path(a)), read_past_run(Path(b)))
        self.figures = _frame("figures", self._comparison.figures)
        self.settings = _frame("settings", self._comparison.settings)[["a", "b"]]
        self.rules = _frame("rules", self._comparison.rules)[["a", "b"]]
        self.inputs = _frame("inputs", self._comparison.inputs)[["a", "b"]]
        self.notes = list(self._comparison.notes)

    def save(self, path: str | PathLike[str], language: str | None = None) -> Path:
        """Write the workbook, to a name that ends in .xlsx or into a folder, and return where it went."""
        chosen = None if language is None else KEYS["language"].kind.read(language, "language")
        return save_comparison(self._comparison, Path(path), chosen)


def _frame(part: str, pairs: Sequence[Pair]) -> "DataFrame":
    import pandas

    rows = [as_row(part, pair) for pair in pairs]
    return pandas.DataFrame(rows, columns=COLUMNS).drop(columns="part").set_index("key")


def run(case: str | PathLike[str] | Mapping[str, Any], study: str, settings: Mapping[str, Any]) -> Result:
    if study not in STUDIES:
        guess = nearest(str(study), STUDIES, cutoff=0.0)
        raise InputError(f'there is no study "{study}"; they are {", ".join(STUDIES)}. The nearest is {guess}')
    overrides = {key: plain_cell(value) for key, value in settings.items()}
    loaded = read_case(STUDIES[study], _source(case), overrides)
    with computing(STUDIES[study], loaded, ALL_CORES) as (report, _):
        return Result(report, loaded)


def _source(case: Any) -> Path | HeldTables:
    if isinstance(case, str | PathLike):
        return Path(case)
    if is_pandas(case) or not isinstance(case, Mapping):
        raise InputError("the case must be a path, or a mapping such as {'curve': frame, 'annuities': frame}")
    return {str(name): held_table(str(name), table) for name, table in case.items() if table is not None}
