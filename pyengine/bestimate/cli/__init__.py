"""The command line. Exit code 0 is success, 2 is bad input, and 1 is anything else."""

import io
import sys
from typing import Annotated

import typer

from bestimate import __version__
from bestimate.cli import addin, compare, mapping, recalc, studies, tpt
from bestimate.errors import InputError
from bestimate.log import explain
from bestimate.notes import escaped

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
studies.add_commands(app)
app.command()(compare.compare)
app.command("map")(mapping.map_files)
app.command()(tpt.tpt)
app.command()(recalc.recalc)
addin.add_commands(app)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"Bestimate {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Solvency II curves, best estimates and shocks for life actuaries."""


def main(arguments: list[str] | None = None) -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a Windows console may lack a letter of the user's
    try:
        app(arguments, prog_name="bestimate")
    except Exception as error:
        lines = f"Error: {explain(error, 'a command')}".split("\n")
        print(*map(escaped, lines), sep="\n", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
