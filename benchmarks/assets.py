"""A large portfolio, held directly or through investment funds, against the example case."""

import csv
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from python_calamine import CalamineWorkbook

from benchmarks.measure import Row, shown
from bestimate.assets.kinds import DERIVATIVES
from bestimate.catalogue import CASE
from workbooks.scripts import synthetic_funds, synthetic_holdings, synthetic_insurer
from workbooks.scripts.synthetic_annuities import Draws, as_columns

LINES, FUNDS, LINES_OF_A_FUND, FUNDS_FOR_UNITS = 50_000, 500, 200, 50
_ISSUERS = 3000
_FOREIGN = ("USD", "GBP", "CHF", "JPY")
_AMOUNTS = ("market_value", "book_value", "nominal", "property_value")
_FIELDS_OF_A_REAL_FILE = 140
_HEADER_ROW = 3
_ROUNDS = 5


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float


def _cost(case: Path) -> Cost:
    """Of the whole command, in a process of its own."""
    command = [sys.executable, "-m", "bestimate", "run", str(case), "--out", f"{case}-results", "--threads", "2"]
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    return Cost(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, megabytes)


def _usual_costs(cases: list[Path]) -> list[Cost]:
    """Median times, and the most memory. The cases take turns, so that a busy moment falls on all alike."""
    rounds = [[_cost(case) for case in cases] for _ in range(_ROUNDS)]
    return [
        Cost(
            seconds=statistics.median(run.seconds for run in runs),
            cpu_seconds=statistics.median(run.cpu_seconds for run in runs),
            megabytes=max(run.megabytes for run in runs),
        )
        for runs in zip(*rounds, strict=True)
    ]


def _write(path: Path, rows: Any) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)


def _write_columns(path: Path, columns: dict[str, Any]) -> None:
    _write(path, [list(columns), *zip(*columns.values(), strict=True)])


def write_example(folder: Path) -> Path:
    folder.mkdir()
    book = CalamineWorkbook.from_path(CASE.path)
    for name in set(book.sheet_names) - {"Start", "dashboard"}:
        _write(folder / f"{name}.csv", book.get_sheet_by_name(name).to_python()[_HEADER_ROW:])
    return folder


def write_direct_lines(folder: Path) -> Path:
    """The example's lines, each split into many of other terms and issuers. One in 40 is a derivative."""
    write_example(folder)
    (folder / "shocked_values.csv").unlink()
    models = [row for row in synthetic_holdings.assets() if row["kind"] not in ("other", "investment_fund")]
    weights = [1 if row["kind"] in DERIVATIVES or row.keys() == models[0].keys() else 8 for row in models]
    draws, rows = Draws(1), []
    for model, weight in zip(models, weights, strict=True):
        parts = -(-LINES * weight // sum(weights))
        for part in range(parts):
            row = model | {name: model[name] / parts for name in _AMOUNTS if model.get(name)}
            stretch = draws.normal(1, 0.1, 0.7, 1.3)
            row |= {name: model[name] * stretch for name in ("maturity", "call", "start") if model.get(name)}
            if model.get("strike"):
                row["strike"] = model["strike"] * (0.8 + 0.05 * (part % 9))
            if model["issuer"] != "State" and model["kind"] not in DERIVATIVES:
                row["issuer"] = f"{model['issuer']}, {part % 20}"
            rows.append((part, row | {"id": f"{model['id']} {part}"}))
    rows.sort(key=lambda numbered: numbered[0])
    _write_columns(folder / "assets.csv", as_columns([row for _, row in rows[:LINES]]))
    return folder


def write_investment_funds(folder: Path) -> Path:
    """They take the place of 400 million of the example's bonds, and of its components."""
    write_example(folder)
    (folder / "components.csv").unlink()
    (folder / "tpt").mkdir()
    files = [f"tpt/fund {number}.csv" for number in range(FUNDS)]
    unread = {f"{200 + number}_Unread": ["text"] * LINES_OF_A_FUND for number in range(_FIELDS_OF_A_REAL_FILE)}
    for number, file in enumerate(files):
        table = synthetic_funds.tpt_table(f"F{number}", LINES_OF_A_FUND, number, _FOREIGN, _ISSUERS)
        _write_columns(folder / file, dict(list((table | unread).items())[:_FIELDS_OF_A_REAL_FILE]))
    for_units, held = files[:FUNDS_FOR_UNITS], files[FUNDS_FOR_UNITS:]
    assets = [row for row in synthetic_holdings.assets() if row["kind"] != "investment_fund"]
    for row in assets:
        if row["kind"] == "bond":
            row |= {name: 0.84 * row[name] for name in ("nominal", "book_value")}
    assets += [
        {"id": f"Fund {number}", "kind": "investment_fund", "fund": "euro" if number % 4 else None}
        | {"market_value": 400e6 / len(held), "look_through": file}
        for number, file in enumerate(held)
    ]
    _write_columns(folder / "assets.csv", as_columns(assets))
    units: dict[str, Any] = synthetic_insurer.unit_linked(FUNDS_FOR_UNITS) | {"look_through": for_units}
    units |= {name: [amount / 2 for amount in units[name]] for name in ("value", "count", "death_floor")}
    del units["equity_share"], units["plain_units"]
    _write_columns(folder / "unit_linked.csv", units)
    spots = synthetic_holdings.DOLLAR_SPOTS
    curves = [(code, term, rate - 0.008 * at) for at, code in enumerate(_FOREIGN) for term, rate in spots.items()]
    _write(folder / "foreign_curves.csv", [("currency", "maturity", "rate"), *curves])
    return folder


def large_portfolios() -> list[Row]:
    writers: dict[str, Callable[[Path], Path]] = {
        f"The example with {LINES:,} direct lines": write_direct_lines,
        f"The example with {FUNDS} TPT files of {LINES_OF_A_FUND} lines": write_investment_funds,
    }
    with tempfile.TemporaryDirectory() as scratch:
        cases = [write(Path(scratch, write.__name__)) for write in (write_example, *writers.values())]
        _cost(cases[0])  # compiles what is not yet in the cache
        usual, *others = _usual_costs(cases)
    rows = []
    for name, large in zip(writers, others, strict=True):
        detail = (
            f"{shown(large.seconds)} against {shown(usual.seconds)}; "
            f"CPU time {shown(large.cpu_seconds)} against {shown(usual.cpu_seconds)}"
        )
        memory = f"{large.megabytes:.0f} MB"
        rows += [
            Row(f"{name}: over the example's time", large.seconds / usual.seconds, 2, detail, at_most=True),
            Row(f"{name}: share of 1,000 MB", large.megabytes / 1000, 1, memory, at_most=True),
        ]
    return rows
