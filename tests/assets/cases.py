"""Small cases whose assets are typed as text, and what they give."""

import numpy as np

from bestimate import api
from tests.inputs.text_cases import RATE, write

NOTHING_OWED = "time,amount\n1,0.000001"
DOLLARS = f"currency,maturity,rate\nUSD,1,{RATE}\nUSD,150,{RATE}"


def table(*rows):
    """From dicts, whose keys may differ."""
    header = list(dict.fromkeys(name for row in rows for name in row))
    return "\n".join([",".join(header), *(",".join(str(row.get(name, "")) for name in header) for row in rows)])


def valued(folder, assets, given=None, others=None, study="run", **tables):
    """An insurer that owes next to nothing, unless it is given liabilities."""
    owed = {} if {"savings", "unit_linked"} & tables.keys() else {"cash_flows": NOTHING_OWED}
    given = {"symmetric_adjustment": 0, "decimal_mark": "point"} | (given or {})
    return api.run_case(write(folder, given, others, **owed | tables, assets=assets), study)


def market(folder, assets, given=None, others=None, **tables):
    return valued(folder, assets, given, others, **tables).results["scr"]["market"]


def by_line(result):
    return result.tables["asset_values"].set_index("id")


def flat_discounts(times, rate=RATE):
    return (1 + rate) ** -np.asarray(times, dtype=float)
