"""The installed product, reached as Excel reaches it: through xlwings' own DLL and COM server."""

import numpy as np
import openpyxl
import pytest

from bestimate.catalogue import CASE
from bestimate.excel import call as on_linux
from bestimate.excel.functions import FUNCTIONS
from bestimate.excel.functions.examples import POLICIES, SWAPS
from bestimate.excel.windows.protocol import ERROR_TAG, UDF_MODULE
from tests.cases import ANNUITIES, SETTINGS, results, write_case
from tests.cases import SWAPS as QUOTES
from tests.excel.test_ribbon import LONG_RUN
from tests.windows import com_session
from tests.windows.com_session import (
    OMITTED,
    activate,
    cell_error,
    copy_file,
    poll,
    poll_while,
    result_of,
    server_command,
    set_environment,
    stop,
    terminate,
)
from tests.windows.conftest import SLOW

pytestmark = pytest.mark.wine


JOB = result_of(1, 0)


def call(name, *arguments, **options):
    return com_session.call(UDF_MODULE, name, *arguments, **options)


def play(installed, *steps):
    return com_session.run(installed.wine, installed.home, steps, timeout=SLOW)


def flat(value):
    return np.array(value, dtype=object).ravel().tolist()


def test_every_function_returns_what_it_returns_on_linux(installed, release, tmp_path, cli):
    def example(function, file):
        if function.name == "S2_COMPARE":
            return file(tmp_path), file(tmp_path)
        if function.reads_a_run:
            return "best_estimate" + ".total" * function.takes_ranges, file(tmp_path)
        return (file(release), *function.example[1:]) if function.needs_file else function.example

    assert cli("run", write_case(tmp_path / "case"), "--out", tmp_path)[0] == 0
    file = installed.wine.windows_path
    outcomes = play(installed, *(call(name, *example(function, file)) for name, function in FUNCTIONS.items()))
    different = {}
    for (name, function), outcome in zip(FUNCTIONS.items(), outcomes, strict=True):
        assert outcome.failure is None
        expected = flat(on_linux(name, *example(function, str)))
        if flat(outcome.value) != [
            pytest.approx(cell, rel=1e-6, abs=1e-9) if isinstance(cell, float) else cell for cell in expected
        ]:
            different[name] = outcome.value, expected
    assert not different, str(different)


def test_blanks_omitted_arguments_dates_and_error_cells(installed):
    alpha, dated, not_available, spill = play(
        installed,
        call("S2_SMITH_WILSON_ALPHA", [*SWAPS, [None, None]], 0.033, OMITTED, 10, None),
        call("S2_ANNUITY_BE", POLICIES, 0.02, 44560, None, 1904),
        call("S2_PV", [[1, 0.02], [2, cell_error("#N/A")]], 1, 1),
        call("S2_PV", 0.02, 1, cell_error("#SPILL!")),
    )
    assert alpha.value == on_linux("S2_SMITH_WILSON_ALPHA", SWAPS, 0.033, "swap", 10)
    assert dated.value == pytest.approx(on_linux("S2_ANNUITY_BE", POLICIES, 0.02, "2025-12-31"), rel=1e-12)
    assert not_available.value.startswith(f'{ERROR_TAG}curve row 2, rate: "#N/A" is an error value')
    assert spill.value.startswith(f'{ERROR_TAG}amounts: "#SPILL!" is an error value')


def garbled_environment(installed):
    """Wine hands the DLL its environment as ANSI text. Windows hands it OEM text, which the engine gets like this."""
    profile = installed.wine.windows_path(installed.profile).encode("cp437").decode("cp1252")
    assert profile.endswith("Zo\N{SINGLE LOW-9 QUOTATION MARK}")
    folders = {"USERPROFILE": "", "APPDATA": r"\AppData\Roaming", "LOCALAPPDATA": r"\AppData\Local"}
    folders |= {"TEMP": r"\Temp", "TMP": r"\Temp"}
    return set_environment(**{name: profile + folder for name, folder in folders.items()})


def compiled_kernels(installed):
    return {
        file: file.stat().st_mtime for file in (installed.profile / "AppData" / "Local" / "Bestimate").rglob("*.nb?")
    }


def starting_a_run(installed, case, full_name):
    """Three steps, as in StartRun. Where they follow one other step, the job is `JOB`."""
    return (
        call("prepare_run", "case.xlsx"),
        copy_file(installed.wine.windows_path(case), result_of(1, 1)),
        call("start_run", JOB, "run", full_name),
    )


def test_with_accents_in_the_users_name_the_engine_finds_its_cache_its_manual_and_its_imports(installed, release):
    wine, home = installed.wine, installed.profile / "AppData" / "Local" / "Bestimate"
    compiled = compiled_kernels(installed)
    _, annuity, manual, imported = play(
        installed,
        garbled_environment(installed),
        call("S2_ANNUITY", "TGH05", 65, 0.0175, 1960),
        call("manual_path"),
        call("import_eiopa", wine.windows_path(release), "EUR"),
    )
    assert annuity.value == pytest.approx(1000 / 51.04, rel=1e-4)
    assert compiled_kernels(installed) == compiled != {}
    assert wine.host_path(manual.value) == home / "manual" / "manual.html"
    assert wine.host_path(imported.value) == home / "imports" / "EIOPA.xlsx"
    assert {user.name for user in installed.profile.parent.iterdir()} == {"Public", installed.profile.name}


def test_the_users_token_restores_a_folder_that_does_not_exist_yet(installed):
    folder = installed.wine.windows_path(installed.profile / "Not yet there")
    code = "import os, bestimate.folders as f; f.restore_environment(); print(ascii(os.environ['BESTIMATE_HOME']))"
    done = installed.python("-c", code, env={"BESTIMATE_HOME": folder.encode("cp437").decode("cp1252")})
    assert done.stdout.strip() == ascii(folder)


def test_a_run_on_sharepoint_outlives_a_killed_engine_and_finishes_beside_its_workbook(installed, tmp_path, cli):
    """The calls to the DLL are those that `tests/excel/test_ribbon.py` sees the VBA make."""
    wine, library = installed.wine, installed.profile / "Société Vie" / "Actuariat - Documents"
    library.mkdir(parents=True)
    (library / "Clôture & co.xlsx").touch()
    address, key = (
        "https://example.com/sites/actuariat/Shared Documents/",
        r"HKCU\Software\SyncEngines\Providers\OneDrive\1",
    )
    for name, value in (("UrlNamespace", address), ("MountPoint", wine.windows_path(library))):
        wine.run("reg", "add", key, "/v", name, "/d", value, "/f", check=True)
    compiled = compiled_kernels(installed)
    *_, dead, _, finished, _ = play(
        installed,
        garbled_environment(installed),
        *starting_a_run(installed, CASE.path, f"{address}Clôture & co.xlsx"),
        call("describe_engine"),
        terminate(result_of(4, 1)),
        call("poll_run", JOB, reactivate=False),
        activate(server_command(wine, installed.home, restarts=1)),
        poll(call("poll_run", JOB), until=["done", "failed"], at=[0], timeout=SLOW),
        stop(server_command(wine, installed.home)),
    )
    assert dead.failure
    assert compiled_kernels(installed) == compiled
    assert finished.value[:2] == ["done", ""]
    report = wine.host_path(finished.value[2])
    assert report.parent == library / "Clôture & co-results"
    assert report.stat().st_size > 10_000
    assert cli("run", CASE.path, "--out", tmp_path)[0] == 0
    found, expected = (results(folder)["best_estimate"] for folder in (report.parent, tmp_path))
    # The error is made of differences between best estimates, so it carries their rounding.
    assert found.pop("standard_error") == pytest.approx(expected.pop("standard_error"), abs=1e-9 * expected["total"])
    assert found == pytest.approx(expected, rel=1e-9)


def test_stopping_the_engine_ends_its_run_and_the_next_engine_says_so_at_once(installed, tmp_path):
    book = openpyxl.Workbook()
    for name, rows in {"settings": (SETTINGS | LONG_RUN).items(), "curve": QUOTES, "annuities": ANNUITIES}.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "long.xlsx")
    *_, running, _, _, ended = play(
        installed,
        call("describe_engine"),
        *starting_a_run(installed, tmp_path / "long.xlsx", "Book1"),
        poll_while(call("poll_run", JOB), "Starting", at=[1], timeout=SLOW),
        stop(),
        activate(server_command(installed.wine, installed.home, restarts=1)),
        call("poll_run", JOB),
    )
    assert running.value[0] == "running"
    assert ended.value[0] == "failed"
    assert ended.value[1].startswith("The run ended before it had finished")


def test_doctor_follows_each_link_and_names_a_blocking_policy(installed):
    rules = r"HKLM\SOFTWARE\Policies\Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules"
    installed.wine.run("reg", "add", rules, "/v", "D4F940AB-401B-4EFC-AADC-AD5F3C50688A", "/d", "1", "/f", check=True)
    done = installed.python("-m", "bestimate", "doctor")
    assert done.returncode == 0, done.stdout + done.stderr
    for line in ("ok: Add-in", "ok: COM server", "warning: Policies: Defender blocks Office from starting programs"):
        assert line in done.stdout
