"""The command that reads a fund manager's TPT file."""

from pathlib import Path
from typing import Annotated

import typer

from bestimate.excel import call
from bestimate.notes import escaped

File = Annotated[Path, typer.Argument(metavar="FILE", help="A TPT file, as a workbook or as text.")]
EiopaFile = Annotated[
    Path | None, typer.Option("--eiopa-file", help="EIOPA's monthly file. With it, the charges are shown.")
]
Regime = Annotated[str, typer.Option("--regime", help="2016, 2027 or opinion-2020.")]
Fund = Annotated[str | None, typer.Option("--fund", help="The fund's identifier or name, if the file has several.")]
Adjustment = Annotated[str | None, typer.Option("--adjustment", help="The symmetric adjustment, such as 5%.")]
Currency = Annotated[str | None, typer.Option("--currency", help="The investor's currency; by default the fund's.")]
Rolled = Annotated[bool, typer.Option("--rolled", help="Short hedges are always renewed, where the file does not say.")]


def tpt(
    file: File,
    eiopa_file: EiopaFile = None,
    regime: Regime = "2016",
    fund: Fund = None,
    adjustment: Adjustment = None,
    currency: Currency = None,
    rolled: Rolled = False,
) -> None:
    """Show what a fund manager's TPT file holds, its warnings and, with EIOPA's file, the fund's market charges."""
    curves = str(eiopa_file) if eiopa_file else None
    *rows, _ = call("S2_TPT_SUMMARY", str(file), fund)
    if curves:
        *charges, _ = call("S2_TPT_SCR", str(file), curves, regime, fund, adjustment, currency, rolled)
        rows += [[""], [f"Market charges under the rules of {regime}, as shares of the value; then the manager's own"]]
        rows += charges
    for name, *values in rows:
        shown = (_shown(name, value) for value in values)
        print(escaped(f"{name:32}{''.join(f'{text:>20}' for text in shown)}".rstrip()))
    print("\nWarnings")
    for (warning,) in call("S2_TPT_WARNINGS", str(file), curves, fund, currency, rolled):
        print(escaped(f"  {warning}"))


def _shown(name: str, value: float | str) -> str:
    if isinstance(value, str):
        return value
    return f"{value:,.0f}" if name.startswith("lines") or name.endswith("_value") else f"{value:.2%}"
