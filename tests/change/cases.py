"""Pairs of small closings."""

from bestimate import api
from tests.assets.cases import table
from tests.inputs.text_cases import write
from tests.products.cases import PLAIN

NAMES = [
    *("opening", "rules", "time", "curve", "va", "market_values", "volatilities", "asset_trades", "mortality"),
    *("lapses", "expenses", "management_rules", "experience", "new_business", "capital", "closing"),
]


def written(folder, case, **more_settings):
    """A case is a dict of its settings and its tables, which are texts or lists of dicts."""
    tables = {
        name: rows if isinstance(rows, str) else table(*rows) for name, rows in case.items() if name != "settings"
    }
    return write(folder, PLAIN | case.get("settings", {}) | more_settings, **tables)


def valued(folder, case):
    return api.run_case(written(folder, case)).results


def analysed(folder, opening, closing):
    return api.run_case(written(folder, closing, opening_case=written(folder, opening)), "change")


def steps_of(folder, opening, closing):
    return {step["name"]: step for step in analysed(folder, opening, closing).results["change"]["steps"]}


def were_run(steps):
    return [name for name, step in steps.items() if step["was_run"] and name != "opening"]


def with_settings(case, **settings):
    return case | {"settings": case.get("settings", {}) | settings}


def with_cells(case, name, row_id, **cells):
    key = "fund" if name == "funds" else "id"
    assert any(row[key] == row_id for row in case[name])
    return case | {name: [row | cells if row[key] == row_id else row for row in case[name]]}


def with_row(case, name, row):
    return case | {name: [*case.get(name, ()), row]}


def without_row(case, name, row_id):
    return case | {name: [row for row in case[name] if row["id"] != row_id]}
