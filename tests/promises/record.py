"""Records what this release offers and writes: `python -m tests.promises.record EIOPA_RFR_20251231.zip`.

Run it once, on the commit that is released. It makes the folder `release_MAJOR_MINOR`, which the tests then find.
"""

import io
import json
import re
import shutil
import sys
import tempfile
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

from bestimate import __version__
from bestimate.cli import main
from tests.promises import internals, observations, synthetic_cases
from tests.promises.observations import EIOPA_FILE, run_study

SETTLED_FUNCTIONS = (
    *("S2_SMITH_WILSON", "S2_SMITH_WILSON_ALPHA", "S2_FSP_CURVE", "S2_LLFR", "S2_EIOPA_CURVE"),
    *("S2_PV", "S2_DISCOUNT", "S2_SPOT", "S2_FORWARD", "S2_ANNUITY", "S2_HW_BOND", "S2_HW_SWAPTION", "S2_HW_PATHS"),
)
"""Those whose numbers have no reason to change. Of the others, only the shape and the labels are recorded."""
PYTHON_NAMES = (
    "bestimate.excel:call",
    *(f"bestimate.api:{name}" for name in ("Curve", "Curve.discount", "Curve.spot", "HullWhite", "Runner")),
    *(f"bestimate.api:{name}" for name in ("simulate_short_rates", "simulate_deflators", "value_annuities")),
    *(f"bestimate.api:{name}" for name in ("built_in_table", "Mortality", "Lives", "Annuities.of")),
)
OTHER_THAN_DEFAULT = {
    "valuation_date": "2024-12-31",
    "currency": "CHF",
    "male_table": "TH00-02",
    "female_table": "TF00-02",
    "seed": 7,
    "technical_rate": 0.015,
}
"""For each setting that has another name, a value that shows that the name was understood."""
FEW_SCENARIOS = {"scenarios": 16, "export_terms": "1 5 10"}
SCENARIO_TABLES = {
    "long.csv": FEW_SCENARIOS,
    "wide.csv": FEW_SCENARIOS | {"export_layout": "wide"},
    "long.parquet": FEW_SCENARIOS | {"export": "parquet"},
}
RUNS = {
    "check": ("check", "insurer", {}),
    "run": ("run", "insurer", {}),
    "run grouped, under 2027": ("run", "nested", {"regime": 2027, "group_savings": True, "sensitivities": False}),
    "run without assets": ("run", "annuitants", {}),
    "curve": ("curve", "insurer", {}),
    "curve under 2027": ("curve", "annuitants", {"regime": 2027}),
    "impact": ("impact", "annuitants", {}),
    "scenarios calibrated": ("scenarios", "insurer", {"hw_a": "", "hw_sigma": ""}),
    "scenarios wide": ("scenarios", "insurer", {"export_layout": "wide", "export": "parquet"}),
    "scenarios of the real world": ("scenarios", "insurer", {"world": "real"}),
    "ruin": ("ruin", "annuitants", {"scenarios": 1024}),
    "allocate": ("allocate", "nested", {"mixes": 3, "allocation_years": 10}),
    "nested": ("nested", "nested", {"nested_method": "screening"}),
    "nested by regression": ("nested", "nested", {"nested_method": "regression", "outer_scenarios": 2048}),
}


def cli(*arguments):
    with redirect_stdout(io.StringIO()) as output, redirect_stderr(io.StringIO()) as errors:
        try:
            main(list(map(str, arguments)))
        except SystemExit as ended:
            code = ended.code
    return code, output.getvalue(), errors.getvalue()


def as_json(value):
    return json.dumps(value, ensure_ascii=False, default=lambda day: {"date": day.isoformat()})


def save(release, name, record):
    """A line for each entry."""
    lines = ",\n".join(f"{as_json(key)}: {as_json(entry)}" for key, entry in record.items())
    (release / f"{name}.json").write_bytes(f"{{\n{lines}\n}}\n".encode())


def functions(eiopa_file):
    record = {}
    for name, (given, needs_file) in internals.examples().items():
        example = json.loads(as_json([EIOPA_FILE, *given[1:]] if needs_file else given))
        result = observations.call_example(name, example, eiopa_file)
        record[name] = {
            "arguments": internals.arguments_of(name),
            "example": example,
            "layout": observations.layout(result),
        }
        if name in SETTLED_FUNCTIONS:
            record[name]["sample"] = observations.sample(result)
    return record


def commands(command=""):
    record = {command: observations.usage(cli, command)}
    for inner in record[command]["commands"]:
        record |= commands(f"{command} {inner}".strip())
    return record


def templates():
    """The refusal of an unknown template lists those that exist."""
    return cli("new", "?")[2].partition("they are ")[2].strip().split(", ")


def tables():
    aliases = internals.table_aliases()
    return {name: {"aliases": aliases[name], "columns": internals.columns_of(name)} for name in aliases}


def settings(release, scratch):
    defaults = run_study(cli, "check", release / "cases" / "bare", scratch)["audit"]["settings"]
    record = {key: {"default": default} for key, default in defaults.items()}
    for key, words in internals.setting_words().items():
        record[key]["words"] = words
    for alias, key in internals.setting_aliases().items():
        record[key].setdefault("aliases", []).append(alias)
        record[key]["other_value"] = OTHER_THAN_DEFAULT[key]
    return record


def runs(release, scratch):
    record = {}
    for number, (name, (command, case, overrides)) in enumerate(RUNS.items()):
        folder = scratch / f"run-{number}"
        results = run_study(cli, command, release / "cases" / case, folder, overrides)
        results["audit"] |= {"settings": {}, "inputs": {}}  # these have tests of their own
        results["notes"] = []
        record[name] = {
            "command": command,
            "case": case,
            "settings": overrides,
            "files": {file.name: observations.heading(file) for file in sorted(folder.iterdir())},
            "keys": {path: " ".join(sorted(kinds)) for path, kinds in observations.key_paths(results).items()},
        }
    return record


def store_cases(cases):
    for name in ("bare", "annuitants", "insurer", "nested", "linked"):
        synthetic_cases.write_folder(cases / name, getattr(synthetic_cases, name.upper()))
    synthetic_cases.write_workbook(cases / "workbook" / "insurer.xlsx", synthetic_cases.INSURER)


def store_outputs(release, scratch):
    insurer, written = release / "cases" / "insurer", release / "written"
    written.mkdir()
    for command, names in {"run": ("results.json", "annuity_values.csv"), "curve": ("curves.csv",)}.items():
        run_study(cli, command, insurer, scratch / command)
        for name in names:
            shutil.copy(scratch / command / name, written)
    run_study(cli, "nested", release / "cases" / "nested", scratch, {"checkpoint": written / "checkpoint.txt"})

    record = {}
    for name, overrides in SCENARIO_TABLES.items():
        table = written / f"scenarios_{name}"
        run_study(cli, "scenarios", insurer, scratch / name, overrides)
        shutil.copy(scratch / name / f"scenarios{table.suffix}", table)
        results = run_study(cli, "run", insurer, scratch, {"scenario_file": table, "sensitivities": False})
        record[table.name] = {"settings": overrides, "unit_linked": results["best_estimate"]["unit_linked"]}
    save(release, "scenario_tables", record)


def record_release(eiopa_file, scratch):
    major, minor = re.match(r"(\d+)\.(\d+)", __version__).groups()
    release = Path(__file__).resolve().with_name(f"release_{major}_{minor}")
    if release.exists():
        sys.exit(f"{release.name} exists already, and a release is recorded only once")
    store_cases(release / "cases")
    store_outputs(release, scratch)
    save(release, "functions", functions(eiopa_file))
    save(release, "commands", commands())
    save(release, "templates", dict.fromkeys(templates(), ".xlsx"))
    cli("addin", "build", "--out", scratch)
    save(release, "add_ins", {file.name: observations.macros(file) for file in scratch.glob("*.xlam")})
    save(release, "settings", settings(release, scratch))
    save(release, "tables", tables())
    save(release, "rules", internals.rule_figures())
    save(release, "runs", runs(release, scratch))
    save(release, "python_names", {name: observations.parameters(name) for name in PYTHON_NAMES})
    save(release, "python_figures", observations.python_figures())


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        record_release(Path(sys.argv[1]), Path(temporary))
