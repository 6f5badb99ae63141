"""Runs inside LibreOffice's own Python: passes formulas to one engine process, and recalculates workbooks headless.

It uses the standard library only. `bestimate.json`, in the profile's user folder, holds the engine's command.
"""

import json
import os
import re
import subprocess
from pathlib import Path
from typing import Any, Optional

import uno

_FORMULA_CELLS = 16  # com.sun.star.sheet.CellFlags.FORMULA
_OUR_CALL = re.compile(r"(?:S2_\w+|SMITHWILSONBRUTEFORCE)$", re.IGNORECASE)
_MENTIONS_US = re.compile(r"\b(?:S2_\w+|SMITHWILSONBRUTEFORCE)\(", re.IGNORECASE)
_TOKEN = re.compile(r""""(?:[^"]|"")*"|'(?:[^']|'')*'|[\w.]*\(|\s+|.""")
_EXPORT_FILTERS = {".pdf": "calc_pdf_Export", ".xlsx": "Calc MS Excel 2007 XML", ".ods": "calc8"}


class _State:
    engine: Optional["subprocess.Popen[str]"] = None
    refusal = ""
    null_year = 0
    workbook = ""
    """Known only in a headless recalculation, since a Basic function is not told its document."""
    gaps_filled = False


def _service(name: str) -> Any:
    context = uno.getComponentContext()
    return context.ServiceManager.createInstanceWithContext(name, context)


def _engine() -> "subprocess.Popen[str]":
    if _State.engine is None or _State.engine.poll() is not None:
        user = uno.fileUrlToSystemPath(
            _service("com.sun.star.util.PathSubstitution").substituteVariables("$(user)", True)
        )
        command = json.loads((Path(user) / "bestimate.json").read_text(encoding="utf-8"))["command"]
        # LibreOffice points these at its own libraries, which must not stand in for the engine's.
        environment = {key: value for key, value in os.environ.items() if key != "LD_LIBRARY_PATH"}
        no_window = getattr(subprocess, "CREATE_NO_WINDOW", 0)
        pipe = subprocess.PIPE
        _State.engine = subprocess.Popen(
            command, stdin=pipe, stdout=pipe, encoding="utf-8", env=environment, creationflags=no_window
        )
    return _State.engine


def _exchange(request: str) -> Any:
    for _ in range(2):  # an engine that died is started again, once
        try:
            engine = _engine()
            assert engine.stdin and engine.stdout
            engine.stdin.write(request + "\n")
            engine.stdin.flush()
            return json.loads(engine.stdout.readline())
        except (OSError, ValueError):
            if _State.engine is not None:
                _State.engine.kill()
            _State.engine = None
    return {"error": "the Bestimate engine stopped or does not start; run bestimate doctor"}


def _null_year() -> int:
    document = _service("com.sun.star.frame.Desktop").getCurrentComponent()
    return _State.null_year or (int(document.NullDate.Year) if hasattr(document, "NullDate") else 1899)


def ask(name: str, arguments: Any) -> Any:
    """A function's result, or None if it is refused."""
    request = {"name": name, "arguments": arguments, "zero_may_be_blank": not _State.gaps_filled}
    if name.startswith(("S2_RESULT", "S2_COMPARE")):
        request["workbook"] = _State.workbook
    reply = _exchange(json.dumps(request | {"date_system": 1904 if _null_year() == 1904 else 1900}))
    if "error" in reply:
        _State.refusal = reply["error"]
        return None
    return tuple(map(tuple, reply["value"])) if isinstance(reply["value"], list) else reply["value"]


def recalculate(*_: Any) -> None:
    """Do the job that the environment names, write its outcome beside it, and quit."""
    job_file = Path(os.environ["BESTIMATE_RECALC_JOB"])
    desktop = _service("com.sun.star.frame.Desktop")
    try:
        outcome = _recalculate(desktop, json.loads(job_file.read_text(encoding="utf-8")))
    except Exception as error:
        outcome = {"failure": str(error) or repr(error)}
    job_file.with_name("outcome.json").write_text(json.dumps(outcome), encoding="utf-8")
    desktop.terminate()


def _options(**values: Any) -> tuple[Any, ...]:
    return tuple(
        uno.createUnoStruct("com.sun.star.beans.PropertyValue", key, 0, value, 0) for key, value in values.items()
    )


def _recalculate(desktop: Any, job: dict[str, Any]) -> dict[str, Any]:
    options = _options(Hidden=True, MacroExecutionMode=0, UpdateDocMode=0)  # neither its own macros nor its links
    document = desktop.loadComponentFromURL(uno.systemPathToFileUrl(job["book"]), "_blank", 0, options)
    if not hasattr(document, "Sheets"):
        raise ValueError("LibreOffice cannot open it as a spreadsheet")
    try:
        _State.null_year, _State.gaps_filled = document.NullDate.Year, True
        _State.workbook = job["original"]
        document.enableAutomaticCalculation(False)
        for place, value in job["changes"]:
            cell = _find_cell(document, place)
            cell.setString(value) if isinstance(value, str) else cell.setValue(value)
        for _, block, formula in _formulas(document):
            if (filled := _fill_gaps(formula)) != formula:
                _enter(block, filled)
        document.calculateAll()
        document.enableAutomaticCalculation(True)
        outcome = {"formulas": [_describe(*found) for found in _formulas(document)]}
        if job["export"]:
            url, suffix = uno.systemPathToFileUrl(job["export"]), Path(job["export"]).suffix.lower()
            document.storeToURL(url, _options(FilterName=_EXPORT_FILTERS[suffix]))
        return outcome
    finally:
        document.close(True)


def _find_cell(document: Any, place: str) -> Any:
    sheet, _, address = place.rpartition("!")
    try:
        if sheet:
            return document.Sheets.getByName(sheet.strip("'")).getCellRangeByName(address).getCellByPosition(0, 0)
        return document.NamedRanges.getByName(address).getReferredCells().getCellByPosition(0, 0)
    except Exception:
        raise ValueError(f'there is no cell "{place}"; give one like Sheet!B5, or a defined name') from None


def _formulas(document: Any) -> list[tuple[Any, Any, str]]:
    """Sheet, range and text of each formula; an array formula counts once."""
    found = []
    for sheet in document.Sheets:
        covered: set[tuple[int, int]] = set()
        for cell in sheet.queryContentCells(_FORMULA_CELLS).getCells():
            if (cell.CellAddress.Row, cell.CellAddress.Column) in covered:
                continue
            block = cell
            if cell.getArrayFormula():
                block = sheet.createCursorByRange(cell)
                block.collapseToCurrentArray()
                at = block.RangeAddress
                covered |= {
                    (r, c) for r in range(at.StartRow, at.EndRow + 1) for c in range(at.StartColumn, at.EndColumn + 1)
                }
            text = cell.getFormula()
            found.append((sheet, block, text[1:-1] if text.startswith("{") else text))
    return found


def _enter(block: Any, formula: str) -> None:
    if block.getArrayFormula():
        block.setArrayFormula(formula)
    else:
        block.setFormula("")
        block.setFormula(formula)


def _fill_gaps(formula: str) -> str:
    """Write "" for each empty argument of our functions, which LibreOffice would pass as 0."""
    out: list[str] = []
    ours, last = [False], ""
    for token in _TOKEN.findall(formula):
        if ours[-1] and (last.endswith("(") or last == ";") and token in (";", ")") and last[-1] + token != "()":
            out.append('""')
        if token == "{" or (token.endswith("(") and token[0] not in "\"'"):
            ours.append(bool(_OUR_CALL.match(token[:-1])))
        elif token in (")", "}") and len(ours) > 1:
            ours.pop()
        out.append(token)
        last = token if token.strip() else last
    return "".join(out)


def _describe(sheet: Any, block: Any, formula: str) -> dict[str, Any]:
    corner = block.getCellByPosition(0, 0)
    error = corner.getString() if corner.getError() else None
    values = block.getDataArray()
    if error and _MENTIONS_US.search(formula):
        # A Basic function is not told its cell, so the formula is entered again to hear its own refusal.
        _State.refusal = ""
        _enter(block, formula)
        corner.getError()  # calculates it
        error += f" {_State.refusal}" if _State.refusal else ""
    cells = block.AbsoluteName.rpartition(".")[2].replace("$", "")
    return {"sheet": sheet.Name, "cells": cells, "formula": formula, "values": values, "error": error}


g_exportedScripts = (ask, recalculate)
