"""A run's results."""

from typing import Annotated, Any

from bestimate.analyses.comparison import compare_runs
from bestimate.errors import InputError
from bestimate.excel import run_results
from bestimate.excel.registry import OneValue, worksheet_function
from bestimate.inputs.past_runs import read_past_run
from bestimate.inputs.reading.kinds import TEXT, Choice

Folder = Annotated[
    str | None, TEXT, "The folder of a run's results. Default: that of this workbook's last run of the study."
]


@worksheet_function("S2_RESULT", "solvency_ratio", reads_a_run=True)
def result(
    key: Annotated[str, TEXT, "Its dotted key in results.json, such as scr.market.equity or bridge.2.scr."],
    folder: Folder = None,
    *,
    workbook: str | None,
) -> OneValue:
    """A figure of the workbook's last run. It refreshes when a run ends, and is #N/A before any.

    A row of a list goes by its number, from 1, or by its name.
    """
    return run_results.figure(run_results.folder_of(key, folder, workbook), key)


@worksheet_function("S2_RESULT_TABLE", "sensitivities", reads_a_run=True)
def result_table(
    table_name: Annotated[str, TEXT, "A key of results.json that holds several figures, or a table of the report."],
    folder: Folder = None,
    *,
    workbook: str | None,
) -> list[list[Any]]:
    """A table of the workbook's last run, with its header. It refreshes when a run ends, and is #N/A before any.

    The first table of a report's sheet has the sheet's name, such as Cash flows. A later one adds its first title, as
    in Summary: Balance sheet.
    """
    return run_results.table(run_results.folder_of(table_name, folder, workbook), table_name)


_PART = Choice({"figures": ("chiffres",), "settings": ("paramètres",), "rules": ("règles",), "inputs": ("données",)})


@worksheet_function("S2_COMPARE", "last-quarter-results", reads_a_run=True)
def compare(
    folder_a: Annotated[str, TEXT, "The folder of a run's results."],
    folder_b: Annotated[str | None, TEXT, "That of another run. Default: this workbook's last valuation."] = None,
    part: Annotated[str | None, _PART, "figures, settings, rules or inputs. Default: all four."] = None,
    *,
    workbook: str | None,
) -> list[list[Any]]:
    """Rows of part, key, A, B and B less A: the main figures of two runs, and all that differs between them.

    The difference of two solvency ratios is in points. The last columns have that unit, and the standard errors.
    """
    from bestimate.reports.comparison import COLUMNS, as_row, parts  # other formulas should not wait for the reports

    if not (folder_b or workbook):
        raise InputError("folder_b is needed here, since there is no workbook whose last run it could be")
    a, b = (read_past_run(run_results.folder_of("", folder, workbook)) for folder in (folder_a, folder_b))
    chosen = {name: pairs for name, pairs in parts(compare_runs(a, b)).items() if part in (None, name)}
    rows = (as_row(name, pair) for name, pairs in chosen.items() for pair in pairs)
    return [list(COLUMNS), *(["" if cell is None else cell for cell in row] for row in rows)]
