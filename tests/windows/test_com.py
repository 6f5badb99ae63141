"""The installed product, reached as Excel reaches it: through xlwings' own DLL and COM server."""

import shutil

import numpy as np
import pytest

from bestimate.catalogue import CASE
from bestimate.excel import call as on_linux
from bestimate.excel.functions import FUNCTIONS
from bestimate.excel.functions.examples import POLICIES, SWAPS
from bestimate.excel.windows.protocol import ERROR_TAG, UDF_MODULE
from tests.cases import results
from tests.windows import com_session
from tests.windows.com_session import OMITTED, activate, cell_error, poll, result_of, server_command, terminate
from tests.windows.conftest import SLOW

pytestmark = pytest.mark.wine


def call(name, *arguments, **options):
    return com_session.call(UDF_MODULE, name, *arguments, **options)


def play(installed, *steps):
    return com_session.run(installed.wine, installed.home, steps, timeout=SLOW)


def flat(value):
    return np.array(value, dtype=object).ravel().tolist()


def test_every_function_returns_what_it_returns_on_linux(installed, release):
    def example(function, file):
        return (file, *function.example[1:]) if function.needs_file else function.example

    file = installed.wine.windows_path(release)
    outcomes = play(installed, *(call(name, *example(function, file)) for name, function in FUNCTIONS.items()))
    different = {}
    for (name, function), outcome in zip(FUNCTIONS.items(), outcomes, strict=True):
        assert outcome.failure is None
        expected = flat(on_linux(name, *example(function, str(release))))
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


def test_a_background_run_outlives_a_killed_engine_and_finishes_with_a_report(installed, tmp_path, cli):
    wine, workbook = installed.wine, installed.profile / "Documents" / "Clôture & co.xlsx"
    (prepared,) = play(installed, call("prepare_run", workbook.name))
    job, copy = prepared.value
    shutil.copyfile(CASE.path, wine.host_path(copy))
    *_, dead, _, finished = play(
        installed,
        call("describe_engine"),
        call("start_run", job, "run", wine.windows_path(workbook)),
        terminate(result_of(0, 1)),
        call("poll_run", job, reactivate=False),
        activate(server_command(wine, installed.home, restarts=1)),
        poll(call("poll_run", job), until=["done", "failed"], at=[0], timeout=SLOW),
    )
    assert dead.failure
    assert finished.value[:2] == ["done", ""]
    report = wine.host_path(finished.value[2])
    assert report.stat().st_size > 10_000
    assert cli("run", CASE.path, "--out", tmp_path)[0] == 0
    found, expected = (results(folder)["best_estimate"] for folder in (report.parent, tmp_path))
    # The error is made of differences between best estimates, so it carries their rounding.
    assert found.pop("standard_error") == pytest.approx(expected.pop("standard_error"), abs=1e-9 * expected["total"])
    assert found == pytest.approx(expected, rel=1e-9)


def test_doctor_follows_each_link_and_names_a_blocking_policy(installed):
    rules = r"HKLM\SOFTWARE\Policies\Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules"
    installed.wine.run("reg", "add", rules, "/v", "D4F940AB-401B-4EFC-AADC-AD5F3C50688A", "/d", "1", "/f", check=True)
    done = installed.python("-m", "bestimate", "doctor")
    assert done.returncode == 0, done.stdout + done.stderr
    for line in ("ok: Add-in", "ok: COM server", "warning: Policies: Defender blocks Office from starting programs"):
        assert line in done.stdout
