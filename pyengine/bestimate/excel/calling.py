"""The path from cell values to a worksheet function and back."""

import hashlib
import math
import os
import pickle
import sys
from collections.abc import Sequence
from itertools import chain, zip_longest
from typing import Any

import numpy as np

from bestimate.curves.curve import Curve
from bestimate.errors import InputError
from bestimate.excel.broadcasting import broadcast, read_spread, spread_arguments
from bestimate.excel.explaining import is_listening
from bestimate.excel.functions import FUNCTIONS
from bestimate.excel.memory import Memory
from bestimate.excel.ranges import Vector
from bestimate.excel.registry import Argument, WorksheetFunction
from bestimate.inputs.frames import cells_of, is_pandas, rows_of
from bestimate.inputs.reading.cells import Cell, Grid, Row, is_blank, nearest
from bestimate.inputs.reading.files import watch_files
from bestimate.inputs.reading.kinds import UNSTATED, Conventions, Kind
from bestimate.limits import check_fits_a_sheet

_BY_NAME = {name.upper(): function for name, function in FUNCTIONS.items()}
_MEMORY = Memory()
_NUMPY, _SEQUENCES = (np.ndarray, np.generic), (list, tuple)


def call(name: str, *arguments: Any, date_system: int = 1900, workbook: str | None = None) -> Any:
    """Evaluate a worksheet function as a cell does.

    Each argument is a scalar or a list of rows, with None for a blank or omitted one. So is the result.
    A range may also be an array, a Series or a DataFrame. One in place of a single value gives a range of results.
    `date_system` is the workbook's, 1900 or 1904, for dates given as serial numbers. `workbook` is its full
    name, beside which S2_RESULT finds its last run. Raises InputError.
    """
    function = _BY_NAME.get(name.upper())
    if function is None:
        raise InputError(f"there is no function {name}; the nearest is {nearest(name, FUNCTIONS, cutoff=0.0)}")
    if len(arguments) > len(function.arguments):
        raise InputError(f"{len(arguments)} arguments are too many for {function.signature}")
    if "pandas" in sys.modules:
        arguments = tuple(map(_without_pandas, arguments, function.arguments))
    if not function.memoised or is_listening() or os.environ.get("BESTIMATE_MEMOISE") == "0":
        return _evaluate(function, arguments, date_system, workbook)
    key = hashlib.blake2b(pickle.dumps((function.name, arguments, date_system))).digest()
    result = _MEMORY.recall(key)
    if result is None:
        files_were_read = watch_files()
        result = _evaluate(function, arguments, date_system)
        if not files_were_read():  # a file can change behind the same arguments
            _MEMORY.keep(key, result)
    return [list(row) for row in result] if isinstance(result, list) else result


def _without_pandas(given: Any, argument: Argument) -> Any:
    """The index of a Series holds the maturities or the ages of a table, and means nothing for a list of values."""
    if not is_pandas(given):
        return given
    takes_a_table = not isinstance(argument.reader, Kind | Vector)
    if takes_a_table:
        return rows_of(given.rename(None) if given.ndim == 1 and given.index.name is None else given)
    return [[cell] for cell in cells_of(given)] if given.ndim == 1 else rows_of(given.reset_index(drop=True))


def _evaluate(
    function: WorksheetFunction, arguments: Sequence[Any], date_system: int, workbook: str | None = None
) -> Any:
    conventions = UNSTATED if date_system == 1900 else Conventions(date_system=date_system)
    given = [None if cell is None else _as_rows(cell) for cell in arguments]
    spread = spread_arguments(function, given)
    values: dict[str, Any] = {"workbook": workbook} if function.reads_a_run else {}
    spreads = []
    for argument, rows in zip_longest(function.arguments, given, fillvalue=None):
        assert argument is not None
        if rows is None and argument.optional:
            values[argument.name] = argument.default
        elif rows and argument in spread:
            spreads.append(read_spread(argument, rows, conventions))
        else:
            values[argument.name] = _convert(function, argument, rows or (), conventions)
    with np.errstate(all="ignore"):  # a result that is not finite is refused
        return broadcast(function, values, spreads, _as_cells) if spreads else _as_cells(function.compute(**values))


def _convert(function: WorksheetFunction, argument: Argument, rows: Sequence[Row], conventions: Conventions) -> Any:
    if all(map(is_blank, chain.from_iterable(rows))):
        if argument.optional:
            return argument.default
        if isinstance(argument.reader, Kind) and argument.reader.blank_is_zero:
            return 0.0
        raise InputError(f"{argument.name} is blank, and a value is needed")
    if not isinstance(argument.reader, Kind):
        return argument.reader(Grid.of(argument.name, rows, conventions.date_system or 1900))
    if len(rows) != 1 or len(rows[0]) != 1:
        raise InputError(
            f"{argument.name} takes one cell, not a range of {len(rows)} by {len(rows[0])}, since {function.name} "
            "gives a whole table for each value"
        )
    return argument.reader.read(rows[0][0], argument.name, conventions)


def _as_rows(cell: Cell) -> Sequence[Sequence[Cell]]:
    if isinstance(cell, _NUMPY):
        cell = (cell.astype("datetime64[us]") if cell.dtype.kind == "M" else cell).tolist()
    if not isinstance(cell, _SEQUENCES):
        return ((cell,),)
    return cell if not cell or isinstance(cell[0], _SEQUENCES) else (cell,)


def _as_cells(result: Any) -> Any:
    if isinstance(result, Curve):
        result = np.column_stack((result.maturities, result.spots))
    if isinstance(result, np.ndarray):
        table = result[:, None] if result.ndim == 1 else result
        check_fits_a_sheet(*(table.shape or (1, 1)))
        finite, result = bool(np.isfinite(table).all()), table.item() if table.size == 1 else table.tolist()
    elif isinstance(result, list):
        width = max(map(len, result))
        check_fits_a_sheet(len(result), width)
        result = [[*map(_plain, row), *[""] * (width - len(row))] for row in result]
        finite = all(math.isfinite(cell) for row in result for cell in row if isinstance(cell, float))
    else:
        result = _plain(result)
        finite = not isinstance(result, float) or math.isfinite(result)
    if not finite:
        raise InputError("these inputs give no finite result; check their sizes and units")
    return result


def _plain(cell: Cell) -> Cell:
    """Cells hold text, truth values and floats. A whole number would be taken for an error code on its way to Excel."""
    return (
        ""
        if cell is None
        else str(cell)
        if isinstance(cell, str)
        else bool(cell)
        if isinstance(cell, bool | np.bool_)
        else float(cell)
    )
