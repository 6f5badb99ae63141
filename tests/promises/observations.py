"""What a user can see of a release. The recorder writes these observations down, and the tests make them again."""

import csv
import inspect
import json
import math
import pkgutil
import re
from datetime import date
from itertools import groupby
from pathlib import Path

import numpy as np
from pyarrow import parquet
from pyopenvba import ExcelFile
from python_calamine import CalamineWorkbook

from bestimate import api
from bestimate.excel import call

RELEASES = sorted(Path(__file__).parent.glob("release_*"))
NUMBER = "#"
EIOPA_FILE = "<EIOPA's file for 31 December 2025>"
_ROW_NAMES = ("name", "curve")


def recorded(release, name):
    return json.loads((release / f"{name}.json").read_text(encoding="utf-8"))


def entries(name):
    """Each release with each key of one of its records."""
    return [(release, key) for release in RELEASES for key in recorded(release, name)]


def short_id(value):
    return getattr(value, "name", None)


def changes(now, then, path=""):
    """Where a value differs from an earlier one, beyond rounding. A mapping may have gained keys."""
    if isinstance(then, dict) and isinstance(now, dict):
        missing = [f"{path}/{key} is gone" for key in then if key not in now]
        return missing + [
            found for key in then if key in now for found in changes(now[key], then[key], f"{path}/{key}")
        ]
    if isinstance(then, list) and isinstance(now, list) and len(now) == len(then):
        return [found for at, item in enumerate(then) for found in changes(now[at], item, f"{path}/{at}")]
    if isinstance(then, float) and isinstance(now, int | float):
        is_same = math.isclose(now, then, rel_tol=1e-9, abs_tol=1e-12)
    else:
        is_same = now == then
    return [] if is_same else [f"{path} was {then!r}, and is {now!r}"]


# Worksheet functions


def call_example(function, example, eiopa_file=None):
    def cell(value):
        if isinstance(value, list):
            return [cell(inner) for inner in value]
        if isinstance(value, dict):
            return date.fromisoformat(value["date"])
        return str(eiopa_file) if value == EIOPA_FILE else value

    return call(function, *cell(example))


def layout(result):
    """A result with its labels kept and its numbers masked. Like rows that follow each other are counted."""
    if not isinstance(result, list):
        return NUMBER if isinstance(result, float) else result
    rows = ([layout(cell) for cell in row] for row in result)
    return [[len(list(like)), row] for row, like in groupby(rows)]


def sample(result):
    """At most a dozen rows of a result of numbers, as one list."""
    rows = np.atleast_2d(result)
    return rows[:: len(rows) // 12 + 1].ravel().tolist()


# The command line and the add-in


def run_study(cli, command, case, folder, settings=None):
    """The results.json of a run that must succeed."""
    flags = [part for key, value in (settings or {}).items() for part in ("--set", f"{key}={value}")]
    code, _, errors = cli(command, case, "--out", folder, *flags)
    assert code == 0, errors
    return json.loads((folder / "results.json").read_text(encoding="utf-8"))


def usage(cli, command):
    """What `--help` says that a command takes. Each flag has what follows it: nothing, a value or a choice."""
    code, text, errors = cli(*command.split(), "--help")
    assert code == 0, errors
    sections = dict(re.findall(r"^(Arguments|Options|Commands):\n((?:  .*\n)+)", text, re.MULTILINE))
    arguments = re.split(r"^  (?=\S)", sections.get("Arguments", ""), flags=re.MULTILINE)[1:]
    flags = re.findall(r"^  (--[\w-]+)(?: (\S+))?", sections["Options"], re.MULTILINE)
    return {
        "arguments": ["required" if "required]" in argument else "optional" for argument in arguments],
        "flags": {flag: re.findall(r"[\w-]+", value) if "|" in value else bool(value) for flag, value in flags},
        "needs_a_flag": "required]" in sections["Options"],
        "commands": re.findall(r"^  (\S+)", sections.get("Commands", ""), re.MULTILINE),
    }


def macros(add_in):
    """The procedures that a workbook can call, with their parameters: those that are public in a public module."""
    found = {}
    with ExcelFile(add_in) as book:
        sources = [book.get_module(name) for name in book.module_names()]
    for source in sources:
        if "Option Private Module" not in source:
            joined = re.sub(r" _\s+", " ", source)
            for name, parameters in re.findall(r"^Public (?:Function|Sub) (\w+)\((.*)\)", joined, re.MULTILINE):
                found[name] = re.sub(r"ByVal |ByRef | As \w+", "", parameters)
    return found


# Results and exported files


def key_paths(value, path=""):
    """Each path of a JSON document with the types found there. Rows of a list share `[]`, and add their names."""
    if isinstance(value, dict):
        kind, inner = "object", [(f"{path}.{key}".lstrip("."), item) for key, item in value.items()]
    elif isinstance(value, list):
        kind, inner = "list", [(f"{path}[]", item) for item in value]
    else:
        kind, inner = {bool: "truth", str: "text", type(None): "null"}.get(type(value), "number"), []
    found = {path: {kind}}
    if kind == "text" and path.rpartition("[].")[2] in _ROW_NAMES:
        found[f"{path}={value}"] = {kind}
    for inner_path, item in inner:
        for deeper, kinds in key_paths(item, inner_path).items():
            found.setdefault(deeper, set()).update(kinds)
    return found


def heading(file):
    """The columns of a table, with any byte order mark, or the sheets of a workbook."""
    if file.suffix == ".csv":
        return file.read_text(encoding="utf-8").partition("\n")[0].split(",")
    if file.suffix == ".parquet":
        return parquet.read_schema(file).names
    if file.suffix == ".xlsx":
        return CalamineWorkbook.from_path(file).sheet_names
    return []


def table_cells(file):
    """The cells of an exported table as one list, with numbers as numbers."""

    def parsed(text):
        try:
            return float(text)
        except ValueError:
            return text

    if file.suffix == ".parquet":
        table = parquet.read_table(file)
        return [*table.column_names, *(cell for row in table.to_pylist() for cell in row.values())]
    with file.open(newline="", encoding="utf-8-sig") as lines:
        return [parsed(cell) for row in csv.reader(lines) for cell in row]


# Python


def parameters(name):
    """The signature of a public name. A default that is not a plain value is only known to exist."""
    found = []
    for parameter in inspect.signature(pkgutil.resolve_name(name)).parameters.values():
        entry = {"name": parameter.name, "kind": parameter.kind.name}
        if parameter.default is not parameter.empty:
            is_plain = isinstance(parameter.default, str | int | float | None)
            entry["default"] = parameter.default if is_plain else "..."
        found.append(entry)
    return found


def python_figures():
    """A program that uses each name and attribute of docs/python.md. Add to it, but change nothing that is there."""
    quotes = [[1, 0.02176], [10, 0.02927], [20, 0.03233]]
    maturities, spots = np.array(call("S2_SMITH_WILSON", quotes, 0.033, "swap", 10)).T
    curve = api.Curve(maturities, spots)
    model = api.HullWhite(curve, 0.05, 0.008)
    times = np.array([0.0, 1.0, 2.5, 10.0])
    mortality = api.Mortality((api.built_in_table("TGH05"), api.built_in_table("TGF05")))
    lives = api.Lives(table=np.array([0, 0]), age=np.array([65.0, 71.4]), birth_year=np.array([1960, 1954]))
    spouses = api.Lives(table=np.array([1, 1]), age=np.array([62.0, 70.0]), birth_year=np.array([1963, 1955]))
    plain = api.value_annuities(api.Annuities.of(mortality, lives, amount=[9000, 4000], frequency=12), curve)
    terms = {"count": 2, "in_advance": True, "deferral": [2, 0], "term": [30, 20], "guarantee": [0, 5], "growth": 0.01}
    book = api.Annuities.of(mortality, lives, spouses, amount=1000, indexed=False, reversion=[0, 0.6], **terms)
    figures = {
        "discount": curve.discount(times),
        "spot": curve.spot(times[1:]),
        "short_rates": api.simulate_short_rates(model, times, 3, 7),
        "deflators": api.simulate_deflators(model, times, 3, 7, runner=api.Runner(1)),
        "best_estimate": plain.best_estimate,
        "by_policy": plain.by_policy,
        "benefits": plain.benefits[:5],
        "duration": plain.duration,
        "with_every_term": api.value_annuities(book, curve, runner=api.Runner(1)).by_policy,
    }
    return {name: np.asarray(figure).tolist() for name, figure in figures.items()}
