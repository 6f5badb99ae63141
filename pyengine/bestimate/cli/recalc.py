"""The command that recalculates a workbook."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from bestimate.cli.options import pairs
from bestimate.errors import InputError
from bestimate.excel.libreoffice.recalc import EXPORT_SUFFIXES, Formula, recalculate
from bestimate.inputs.quantities import ANY_NUMBER
from bestimate.inputs.reading.cells import as_text
from bestimate.inputs.reading.findings import Findings
from bestimate.inputs.reading.kinds import Conventions
from bestimate.reports.publishing import publish

_SAVED_AS = (".json", *EXPORT_SUFFIXES)


def recalc(
    book: Annotated[Path, typer.Argument(metavar="BOOK", help="A workbook with S2_ formulas. It is not changed.")],
    out: Annotated[Path | None, typer.Option("--out", metavar="FILE", help=f"Save as {', '.join(_SAVED_AS)}.")] = None,
    changes: Annotated[
        list[str] | None, typer.Option("--set", metavar="CELL=VALUE", help="First change Sheet!B5 or a defined name.")
    ] = None,
) -> None:
    """Recalculate a workbook's formulas in headless LibreOffice, and print or save their values."""
    suffix = out.suffix.lower() if out else None
    if out and suffix not in _SAVED_AS:
        raise InputError(f"--out {out.name}: the file must end in {', '.join(_SAVED_AS)}")
    typed = {cell: _typed(text) for cell, text in pairs(changes).items()}
    result = recalculate(book, typed, suffix if suffix in EXPORT_SUFFIXES else None)
    findings = Findings()
    for formula in result.formulas:
        if not out:
            print(_lines(formula))
        if formula.error:
            findings.refuse(f"{formula.sheet}!{formula.cells}", None, None, formula.error)
    findings.raise_problems()
    if out:
        content = result.exported or json.dumps(list(map(asdict, result.formulas)), indent=1).encode()
        print(f"Wrote {publish(out.parent, {out.name: [content]}, inputs=[book])[out.name]}")


def _typed(text: str) -> float | str:
    """A number if it reads as one, as typing it into a cell would give. The functions read any other text."""
    try:
        return float(ANY_NUMBER.read(text, "", Conventions(decimal_mark=".")))
    except InputError:
        return text


def _lines(formula: Formula) -> str:
    rows = [formula.error] if formula.error else ["\t".join(map(as_text, row)) for row in formula.values]
    separator = "\t" if len(rows) == 1 else "\n\t"
    return f"{formula.sheet}!{formula.cells}\t{formula.formula}{separator}{separator.join(rows)}"
