import os
import subprocess
import sys
import zipfile

import pytest

from tests.cases import results
from tests.conftest import ROOT


@pytest.mark.install
def test_the_wheel_runs_the_demo_and_builds_the_addin_outside_the_checkout(tmp_path):
    subprocess.run([sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "-w", tmp_path, ROOT], check=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    options = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(tmp_path / "site")}, "text": True}
    where = subprocess.check_output([sys.executable, "-c", "import bestimate; print(bestimate.__file__)"], **options)
    assert where.startswith(str(tmp_path))
    for command in (["demo", "--set", "scenarios=256"], ["addin", "build"]):
        subprocess.check_output([sys.executable, "-m", "bestimate", *command], **options)
    assert results(tmp_path / "bestimate-demo")["best_estimate"]["total"] > 0
    assert zipfile.is_zipfile(tmp_path / "Bestimate.xlam")
