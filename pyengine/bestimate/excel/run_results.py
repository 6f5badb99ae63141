"""The figures and tables that a run left in its folder, for formulas."""

from collections.abc import Iterator, Mapping
from itertools import zip_longest
from pathlib import Path
from typing import Any

from bestimate.errors import InputError, NoResultError
from bestimate.excel.locations import original_path
from bestimate.folders import output_folder
from bestimate.inputs.past_runs import read_document
from bestimate.inputs.reading.cells import Cell, nearest, quoted

_STUDY_OF_KEY = {
    "change": "change",
    "scenarios": "scenarios",
    "impact": "impact",
    "ruin": "ruin",
    "allocation": "allocate",
    "nested": "nested",
}

Rows = list[list[Cell]]


def folder_of(name: str, folder: str | None, workbook: str | None) -> Path:
    """The one that is given, from the workbook's own; or that of the study which gives that key or table."""
    original = original_path(workbook) if workbook else None
    if folder:
        path = Path(folder.strip('"')).expanduser()
        path = path.parent if path.name in ("results.json", "report.xlsx") else path
        return original.parent / path if original else path
    if original is None:
        raise InputError("folder is needed here, since there is no workbook whose last run it could be")
    return output_folder(original, _STUDY_OF_KEY.get(name.partition(".")[0], "run"))


def _branches(node: Any) -> Mapping[str, Any]:
    """A row of a list goes by its number, from 1, or by its name."""
    if not isinstance(node, list):
        return node if isinstance(node, dict) else {}
    named = {row["name"]: row for row in node if isinstance(row, dict) and isinstance(row.get("name"), str)}
    return {str(number): row for number, row in enumerate(node, 1)} | named


def _found(node: Any, key: str) -> Iterator[Any]:
    """A name may hold a dot of its own, as a fund's can."""
    branches = _branches(node)
    if key in branches:
        yield branches[key]
    for at, letter in enumerate(key):
        if letter == "." and key[:at] in branches:
            yield from _found(branches[key[:at]], key[at + 1 :])


def _missing(results: Mapping[str, Any], key: str, others: tuple[str, ...] = ()) -> NoResultError:
    known, _, _ = key.rpartition(".")
    while known and not any(map(_branches, _found(results, known))):
        known, _, _ = known.rpartition(".")
    node = next(_found(results, known)) if known else results
    choices = [*(f"{known}.{name}".lstrip(".") for name in _branches(node)), *others]
    return NoResultError(f"the last run gave no {quoted(key)}; the nearest is {nearest(key, choices, cutoff=0.0)}")


def figure(folder: Path, key: str) -> float | str | bool:
    results = read_document(folder / "results.json")
    for value in _found(results, key):
        value = value.get("value", value) if isinstance(value, dict) else value  # a figure beside its error
        if value is None:
            raise NoResultError(f"the last run left {quoted(key)} blank")
        if isinstance(value, dict | list):
            example = f", or a key such as {key}.{next(iter(_branches(value)))}" if value else ""
            raise InputError(f"{quoted(key)} holds several figures; use S2_RESULT_TABLE{example}")
        return value if isinstance(value, str | bool) else float(value)
    raise _missing(results, key)


def table(folder: Path, name: str) -> Rows:
    results = read_document(folder / "results.json")
    for node in _found(results, name):
        return _as_rows(node, name)
    tables = read_document(folder / "tables.json")["tables"] if (folder / "tables.json").exists() else {}
    for title, columns in tables.items():
        if title.casefold() == name.casefold():
            return _from_columns(columns)
    raise NoResultError(f"{_missing(results, name, tuple(tables))}. For another study's report, give its folder")


def _as_rows(node: Any, name: str) -> Rows:
    if isinstance(node, list) and node and all(isinstance(row, dict) for row in node):
        rows = [dict(_leaves(row)) for row in node]
        titles = list(dict.fromkeys(title for row in rows for title in row))
        return [list(titles), *([row.get(title) for title in titles] for row in rows)]
    if isinstance(node, list):
        return [[name], *(row if isinstance(row, list) else [row] for row in node)]
    if not isinstance(node, dict):
        raise InputError(f"{quoted(name)} is one figure; use S2_RESULT")
    columns = {title: values for title, values in node.items() if _is_a_column(values)}
    return _from_columns(columns) if len(columns) > 1 else [["key", "value"], *map(list, _leaves(node))]


def _is_a_column(values: Any) -> bool:
    return isinstance(values, list) and not any(isinstance(value, dict | list) for value in values)


def _leaves(node: Any, path: str = "") -> Iterator[tuple[str, Cell]]:
    if not isinstance(node, dict | list):
        yield path, node
        return
    for name, branch in node.items() if isinstance(node, dict) else enumerate(node, 1):
        yield from _leaves(branch, f"{path}.{name}" if path else str(name))


def _from_columns(columns: Mapping[str, list[Cell]]) -> Rows:
    return [list(columns), *map(list, zip_longest(*columns.values()))]
