"""What users stored with a release opens whole. The files are as that release read or wrote them."""

import hashlib
import json
import shutil

import pytest

from tests.promises import observations
from tests.promises.observations import RELEASES, changes, entries, recorded, run_study, short_id, table_cells

every_release = pytest.mark.parametrize("snapshot", RELEASES, ids=short_id)
every_scenario_table = pytest.mark.parametrize(("snapshot", "name"), entries("scenario_tables"), ids=short_id)

SETTLED_BOOKS = ("annuities", "cash_flows", "unit_linked")
"""Those whose best estimate has no reason to change."""
TRADED_ASSETS = ("Deflator", "Ten-year bond", "Equity", "Property")
WITHOUT_EXTRAS = {"sensitivities": False}


def assert_same_columns(file, stored):
    """Later releases may add columns on the right."""
    old, new = len(observations.heading(stored)), len(observations.heading(file))
    kept = [cell for at, cell in enumerate(table_cells(file)) if at % new < old]
    assert changes(kept, table_cells(stored)) == []


# Cases and results


@every_release
def test_the_checkout_has_kept_the_bytes_of_the_stored_case(snapshot):
    files = [*(snapshot / "cases" / "insurer").iterdir(), *(snapshot / "cases" / "linked").iterdir()]
    hashes = {file.name: hashlib.sha256(file.read_bytes()).hexdigest() for file in files if file.stem != "notes"}
    assert hashes == recorded(snapshot, "written/results")["audit"]["inputs"]


@every_release
def test_a_stored_case_is_read_whole_and_keeps_its_settled_figures(snapshot, cli, tmp_path):
    then = recorded(snapshot, "written/results")
    now = run_study(cli, "run", snapshot / "cases" / "insurer", tmp_path)
    assert now["audit"]["inputs"] == then["audit"]["inputs"]
    assert [note for note in now["notes"] if "ignored" in note or "Not read" in note] == []
    assert observations.key_paths(then).keys() - {"notes[]"} <= observations.key_paths(now).keys()
    assert changes(now["curve"], then["curve"]) == []
    for book in SETTLED_BOOKS:
        assert changes(now["best_estimate"][book], then["best_estimate"][book]) == [], book
    assert_same_columns(tmp_path / "annuity_values.csv", snapshot / "written" / "annuity_values.csv")


@every_release
def test_a_stored_workbook_gives_what_its_folder_of_tables_gives(snapshot, cli, tmp_path):
    from_workbook, from_folder = (
        run_study(cli, "run", snapshot / "cases" / case, tmp_path, WITHOUT_EXTRAS)
        for case in ("workbook/insurer.xlsx", "insurer")
    )
    assert from_workbook["audit"]["settings"] == from_folder["audit"]["settings"]
    assert changes(from_workbook | {"audit": None}, from_folder | {"audit": None}) == []


@every_release
def test_a_stored_case_is_read_under_the_other_names_of_its_tables(snapshot, cli, tmp_path):
    aliases = {name: table["aliases"] for name, table in recorded(snapshot, "tables").items()}
    for turn in range(max(map(len, aliases.values()))):
        case = shutil.copytree(snapshot / "cases", tmp_path / str(turn)) / "insurer"
        renamed = {
            file.rename(file.with_stem(aliases[file.stem][turn])).name
            for file in sorted(case.iterdir())
            if turn < len(aliases.get(file.stem, ()))
        }
        assert renamed <= run_study(cli, "check", case, tmp_path / "out")["audit"]["inputs"].keys()


@every_release
def test_a_stored_case_keeps_its_curves(snapshot, cli, tmp_path):
    run_study(cli, "curve", snapshot / "cases" / "insurer", tmp_path)
    assert_same_columns(tmp_path / "curves.csv", snapshot / "written" / "curves.csv")


# Scenario tables


def martingale_means(results):
    rows = results["scenarios"]["tests"]
    return {f"{row['name']} {row['year']}": row["value"] for row in rows if row["name"] in TRADED_ASSETS}


@every_scenario_table
def test_a_scenario_table_is_written_again_from_its_seed_and_reads_back_the_same(snapshot, name, cli, tmp_path):
    case, stored = snapshot / "cases" / "insurer", snapshot / "written" / name
    generated = run_study(cli, "scenarios", case, tmp_path, recorded(snapshot, "scenario_tables")[name]["settings"])
    assert_same_columns(tmp_path / f"scenarios{stored.suffix}", stored)
    imported = run_study(cli, "scenarios", case, tmp_path, {"scenario_file": stored, "seed": 2})
    assert imported["scenarios"]["count"] == generated["scenarios"]["count"]
    assert martingale_means(generated)
    assert changes(martingale_means(imported), martingale_means(generated)) == []


@every_scenario_table
def test_a_case_is_valued_on_a_stored_scenario_table(snapshot, name, cli, tmp_path):
    overrides = WITHOUT_EXTRAS | {"scenario_file": snapshot / "written" / name}
    results = run_study(cli, "run", snapshot / "cases" / "insurer", tmp_path, overrides)
    assert (
        changes(results["best_estimate"]["unit_linked"], recorded(snapshot, "scenario_tables")[name]["unit_linked"])
        == []
    )


# Checkpoints


def with_last_block_raised(content):
    """A sound checkpoint with other values in one block. A run that uses the block gives another result."""
    *lines, last = content.splitlines(keepends=True)
    block = json.loads(last.partition(b" ")[2])
    block["values"] = [[value + 1e5 for value in row] for row in block["values"]]
    text = json.dumps(block).encode()
    return b"".join([*lines, hashlib.sha256(text).hexdigest()[:32].encode(), b" ", text, b"\n"])


def starts_again(results):
    return any("starts again" in note for note in results["notes"])


@every_release
@pytest.mark.parametrize("kept", ["whole", "half of the blocks", "cut within a block"])
def test_a_checkpoint_is_used_or_left_whole_with_the_reason(snapshot, kept, cli, tmp_path):
    case, checkpoint = snapshot / "cases" / "nested", tmp_path / "checkpoint.txt"
    lines = (snapshot / "written" / "checkpoint.txt").read_bytes().splitlines(keepends=True)
    finished = b"".join(lines if kept == "whole" else lines[: len(lines) // 2 + 1])
    unfinished = lines[len(lines) // 2 + 1][:100] if kept == "cut within a block" else b""

    def run_from(content):
        checkpoint.write_bytes(content)
        return run_study(cli, "nested", case, tmp_path / "out", {"checkpoint": checkpoint})

    afresh = run_study(cli, "nested", case, tmp_path / "out")["nested"]
    resumed = run_from(finished + unfinished)
    assert changes(resumed["nested"], afresh) == []
    assert checkpoint.read_bytes().startswith(finished)
    if not starts_again(resumed):
        misled = run_from(with_last_block_raised(finished))
        assert starts_again(misled) or changes(misled["nested"], afresh)
