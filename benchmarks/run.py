"""Measure Bestimate beside its peers: python benchmarks/run.py [--json] [WORKLOAD ...]"""

import argparse
import importlib
import json
import os
import subprocess
import sys
from dataclasses import asdict
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
WORKLOADS = (
    "start_up.compilation",
    "machine.limits",
    "start_up.first_formula",
    "start_up.warm_formula",
    "start_up.range_of_ages",
    "curves.smith_wilson",
    "curves.eiopa_file",
    "hull_white.paths",
    "hull_white.calibration",
    "hull_white.bermudan",
    "hull_white.export",
    "annuities.monthly",
    "annuities.million",
    "annuities.from_csv",
    "annuities.lifetimes",
    "protection.million",
    "fund.projection",
    "fund.standard_formula",
    "fund.against_release",
    "fund.demo",
    "assets.large_portfolios",
    "change.against_valuations",
    "real_world.ruin",
    "real_world.allocation",
    "nested.methods",
)


def measure_here(workload: str) -> None:
    sys.path[0] = str(ROOT)
    module, function = workload.split(".")
    rows = getattr(importlib.import_module(f"benchmarks.{module}"), function)()
    print(json.dumps([asdict(row) | {"met": bool(row.met)} for row in rows]))


def measure_apart(workload: str) -> list[dict[str, Any]]:
    """In a process of its own, so that its peak memory is its own."""
    command = [sys.executable, __file__, "--here", workload]
    output = subprocess.check_output(command, env=os.environ | {"BESTIMATE_MEMOISE": "0"}, text=True)
    rows: list[dict[str, Any]] = json.loads(output.splitlines()[-1])
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="*", metavar="WORKLOAD", help=f"any part of: {', '.join(WORKLOADS)}")
    parser.add_argument("--json", action="store_true", help="print the rows as JSON")
    parser.add_argument("--here", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.here:
        return measure_here(options.here)
    chosen = [name for name in WORKLOADS if not options.only or any(part in name for part in options.only)]
    rows = (row for name in chosen for row in measure_apart(name))
    if options.json:
        return print(json.dumps(list(rows), indent=1))
    print("| Workload | Ratio | Target | Met | Measured |\n|---|---|---|---|---|")
    for row in rows:
        target = f"{'at most ' * row['at_most']}{row['target']:g}"
        ratio = f"{row['ratio']:,.0f}" if row["ratio"] >= 100 else f"{row['ratio']:.3g}"
        verdict = f"{target} | {'yes' if row['met'] else 'NO'}" if row["target"] else "none |"
        print(f"| {row['workload']} | {ratio} | {verdict} | {row['detail']} |", flush=True)
    return None


if __name__ == "__main__":
    main()
