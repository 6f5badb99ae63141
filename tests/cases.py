"""Small cases, written as folders of CSV files."""

import csv
import json

from workbooks.scripts.market import LIQUID_SWAPS

SWAPS = [[maturity, rate] for maturity, rate in LIQUID_SWAPS.items()]
SETTINGS = {"valuation_date": "2025-12-31", "ufr": 0.033, "cra_bp": 10, "va_bp": 14}
ANNUITIES = [
    ["id", "sex", "birth_date", "amount", "frequency", "reversion", "spouse_sex", "spouse_birth_date"],
    ["A1", "M", "1958-02-17", 12000.5, 12, 0.6, "F", "1961-07-23"],
    ["A2", "F", "1949-11-30", 8000, 4, None, None, None],
    ["A3", "F", "1960-12-31", 1500.25, 1, None, None, None],
]


def write_case(folder, settings=None, **tables):
    """The default tables, with these in their place; None leaves one out."""
    folder.mkdir(parents=True, exist_ok=True)
    rows = [["key", "value"], *(SETTINGS | (settings or {})).items()]
    for name, table in (
        {"settings": rows, "curve": [["maturity", "rate"], *SWAPS], "annuities": ANNUITIES} | tables
    ).items():
        if table is not None:
            with (folder / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
                csv.writer(file).writerows(table)
    return folder


def changed(table, row, column, value):
    """A copy with one cell changed; `row` is as a spreadsheet numbers it."""
    copy = [list(cells) for cells in table]
    copy[row - 1][table[0].index(column)] = value
    return copy


def results(folder):
    return json.loads((folder / "results.json").read_text())
