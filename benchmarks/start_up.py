"""What a user waits for before the first answer."""

import os
import subprocess
import sys
import tempfile

from benchmarks.measure import Row, once, shown


def _python(code: str, **environment: str) -> None:
    subprocess.run([sys.executable, "-c", code], env=os.environ | environment, check=True)


def compilation() -> list[Row]:
    code = "from bestimate.excel.warm_up import warm_up; warm_up()"
    _python(code)  # for the workloads that follow
    with tempfile.TemporaryDirectory() as home:
        cold = once(lambda: _python(code, BESTIMATE_HOME=home))
    return [Row("Compiling everything from cold: share of 90 s", cold / 90, 1.0, shown(cold), at_most=True)]
