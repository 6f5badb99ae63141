"""Whatever comes in, the outcome is a finite result or an InputError."""

import math
import os
import random
from contextlib import suppress
from datetime import date

import pytest

from bestimate import InputError
from bestimate.catalogue import STUDIES
from bestimate.excel import call
from bestimate.excel.functions import FUNCTIONS
from bestimate.inputs.case import TABLES, load_case
from bestimate.inputs.reading.cells import CellError
from bestimate.inputs.settings import KEYS
from bestimate.reports.report import report_files
from bestimate.simulation.blocks import ALL_CORES
from tests.studies.test_nested import nested_case

ROUNDS = int(os.environ.get("BESTIMATE_FUZZ_ROUNDS", "1"))
NUMBERS = [0, 1, -1, 2, 0.5, -0.05, 0.1, 0.9, 1e-9, 1e-300, 7.3, 100, 150, 1e6, 1e300, -1e300, math.nan, math.inf]
CELLS = [*NUMBERS, None, "", " ", "x", "1,5", "5%", "10Y", "=1+1", "é\0", True, date(2025, 12, 31), CellError("#N/A")]


def spoiled(value, draw):
    if draw.random() < 0.2:
        width = draw.randint(1, 3)
        return [[draw.choice(CELLS) for _ in range(width)] for _ in range(draw.randint(1, 3))]
    if not isinstance(value, list) or draw.random() < 0.2:
        return draw.choice(CELLS)
    rows = [list(row) for row in value]
    row = draw.choice(rows)
    row[draw.randrange(len(row))] = draw.choice(CELLS)
    return rows[: draw.randint(1, len(rows))] if draw.random() < 0.2 else rows


@pytest.mark.parametrize("name", FUNCTIONS)
def test_any_cells_in_any_function(name):
    draw, function = random.Random(name), FUNCTIONS[name]
    most = function.signature.count(",") + 1
    for _ in range(ROUNDS * (8 if "FIT" in name else 40)):
        arguments = [*function.example, *[None] * (most - len(function.example))]
        for at in draw.sample(range(most), min(most, draw.choice([1, 1, 2]))):
            arguments[at] = spoiled(arguments[at], draw)
        with suppress(InputError):
            result = call(name, *arguments)
            cells = [cell for row in result for cell in row] if isinstance(result, list) else [result]
            assert all(math.isfinite(cell) for cell in cells if isinstance(cell, float)), arguments


def damaged(content, draw):
    if draw.random() < 0.15:
        return draw.randbytes(draw.randint(0, 200))
    pieces = bytearray(content)
    for _ in range(draw.randint(1, 3)):
        at = draw.randrange(len(pieces))
        pieces[at : at + draw.choice([0, 1, 1, 5])] = draw.choice(
            [draw.randbytes(1), b",", b"\n", b'"', b"", b"-", b"e99", b"0"]
        )
    return bytes(pieces)


@pytest.mark.parametrize("table", TABLES)
def test_any_bytes_in_any_table(tmp_path, table):
    draw, path = random.Random(table), nested_case(tmp_path) / f"{table}.csv"
    names = [column.name for column in TABLES[table].columns]
    content = path.read_bytes() if path.exists() else (",".join(names) + "\n" + ",".join("1" * len(names))).encode()
    for _ in range(ROUNDS * 25):
        path.write_bytes(damaged(content, draw))
        with suppress(InputError):
            assert load_case(path.parent).row_counts


@pytest.mark.parametrize("suffix", ["xlsx", "zip", "csv", "parquet"])
def test_any_bytes_in_a_workbook_or_a_linked_file(tmp_path, suffix):
    draw, path, case = random.Random(suffix), tmp_path / f"file.{suffix}", nested_case(tmp_path)
    content = STUDIES["nested"].template.path.read_bytes()
    for _ in range(ROUNDS * 6):
        path.write_bytes(damaged(content, draw))
        for given in ((path,), (case, {"eiopa_file": str(path)}), (case, {"scenario_file": str(path)})):
            with suppress(InputError):
                assert load_case(*given).row_counts


@pytest.mark.parametrize("study", ["run", "ruin", "allocate"])
def test_any_numbers_among_the_settings_of_a_study(tmp_path, study):
    draw, case = (
        random.Random(study),
        nested_case(tmp_path, scenarios=64, horizon=12, technical_rate=0.02, ruin_level=0.1, mixes=1),
    )
    keys = [key for key in KEYS if key not in ("scheduler", "scenarios", "precision", "mixes", "horizon")]
    for _ in range(ROUNDS * 30):
        settings = {}
        for key in draw.sample(keys, 12):
            with suppress(InputError):
                settings[key] = KEYS[key].kind.read(draw.choice(NUMBERS[:12]), key)
        with suppress(InputError):
            loaded = load_case(case, settings)
            assert report_files(STUDIES[study].run(loaded, ALL_CORES), loaded)  # results.json refuses a NaN
