"""Small insurers on a flat curve, whose charges can be worked out by hand."""

import json
import tempfile
from pathlib import Path

from bestimate.catalogue import STUDIES
from bestimate.inputs.case import load_case
from bestimate.reports.report import report_files
from bestimate.simulation.blocks import ALL_CORES
from tests.cases import write_case

RATE = 0.02
FLAT_CURVE = [["maturity", "rate"], [1, RATE], [150, RATE]]
SETTINGS = {"curve_method": "spot", "va_bp": 0, "cra_bp": 0, "sensitivities": False, "rule.mcr_floor": 0}
MODEL = {"hw_a": 0.05, "hw_sigma": 0.008, "equity_volatility": 0.16, "horizon": 20, "scenarios": 256}
STILL = MODEL | {"hw_sigma": 0, "equity_volatility": 0, "scenarios": 2}


def table(*rows):
    """From dicts, which need not have the same keys."""
    header = list(dict.fromkeys(key for row in rows for key in row))
    return [header, *([row.get(key) for key in header] for row in rows)]


def bond(name, value, category="government", **more):
    terms = {"nominal": value, "coupon": 0.02, "maturity": 6}
    return {"id": name, "kind": "bond", "category": category, "market_value": value} | terms | more


def line(name, kind, value, **more):
    return {"id": name, "kind": kind, "market_value": value} | more


def run(folder, settings=None, study="run", **tables):
    """Gives results.json."""
    case_folder = Path(tempfile.mkdtemp(dir=folder))
    write_case(case_folder, SETTINGS | (settings or {}), **({"curve": FLAT_CURVE, "annuities": None} | tables))
    case = load_case(case_folder)
    (content,) = report_files(STUDIES[study].run(case, ALL_CORES), case)["results.json"]
    return json.loads(content)
