import os
import shutil
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from bestimate.cli import main
from bestimate.excel.libreoffice.profile import find_soffice

ROOT = Path(__file__).resolve().parents[1]

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=40, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_runtest_setup(item):
    if item.get_closest_marker("libreoffice") and not find_soffice():
        pytest.skip("needs LibreOffice Calc")
    if item.get_closest_marker("wine") and not all(map(shutil.which, ("wine", "x86_64-w64-mingw32-gcc", "makensis"))):
        pytest.skip("needs Wine, mingw and NSIS")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"nothing may be skipped in CI: {report.longrepr[2]}"
    return report


@pytest.fixture(scope="session")
def data():
    """The folder of reference data, which is not part of the project."""
    folder = Path(os.environ.get("BESTIMATE_REFERENCE_DATA") or ROOT.parent / "shared" / "data")
    if not folder.is_dir():
        pytest.skip("needs the reference data; set BESTIMATE_REFERENCE_DATA")
    return folder


@pytest.fixture
def cli(capsys):
    """Runs the command line in this process; gives the exit code, the output and the errors."""

    def run(*arguments):
        with pytest.raises(SystemExit) as ended:
            main(list(map(str, arguments)))
        return (ended.value.code, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def release(data):
    return data / "eiopa" / "EIOPA_RFR_20251231.zip"
