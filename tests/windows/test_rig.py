"""What the add-in relies on in xlwings' COM server, seen through the real DLL."""

import cmath
import shutil
import zipfile

import pytest

from tests.windows import com_session, mingw, stand_in_python, wine_math
from tests.windows.com_session import OMITTED, activate, call, cell_error, result_of, server_command, terminate
from tests.windows.staging import stage
from tests.windows.wine import Wine

pytestmark = [
    pytest.mark.wine,
    pytest.mark.skipif(not (shutil.which("wine") and shutil.which(mingw.COMPILER)), reason="needs Wine and mingw"),
]

RPC_SERVER_UNAVAILABLE = 0x800706BA

PROBE = """
import os
import xlwings as xw

@xw.func
@xw.arg("*arguments", "raw")
@xw.ret("raw")
def received(*arguments):
    return [[repr(arguments)]]

@xw.func
@xw.arg("rows", "raw")
@xw.ret("raw")
def echo(rows):
    return [list(row) for row in rows]

@xw.func
def process_id():
    return os.getpid()
"""


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    folder = tmp_path_factory.mktemp("python")
    home = folder / "Zoé Martin"
    with zipfile.ZipFile(stand_in_python.build_archive(folder)) as archive:
        archive.extractall(home)
    stage(home, ["numpy", "pydantic"])
    wine_math.patch(home)
    (home / "probe.py").write_text(PROBE, encoding="utf-8")
    yield home
    shutil.rmtree(folder)


@pytest.fixture(scope="module")
def wine(tmp_path_factory):
    with Wine(tmp_path_factory.mktemp("wine")) as wine:
        yield wine
    shutil.rmtree(wine.folder)  # Hundreds of megabytes, which pytest would keep for three runs.


def test_raw_values_cross_com_with_their_type_and_shape(wine, home):
    table = [[1.5, "é", True], [4.0, "", False]]
    received, block, row, column = com_session.run(
        wine,
        home,
        [
            call("probe", "received", 1, None, OMITTED, cell_error("#N/A"), [[1, 2]], [[1], [2]]),
            call("probe", "echo", table),
            call("probe", "echo", [[1, 2]]),
            call("probe", "echo", [[1], [2]]),
        ],
    )
    assert received.value == repr((1.0, None, None, -2146826246, ((1.0, 2.0),), ((1.0,), (2.0,))))
    assert block.value == table
    assert (block.shape, row.shape, column.shape) == ([2, 3], [2], [2, 1])


def test_a_new_command_replaces_a_server_that_died(wine, home):
    first, _, dead, _, second = com_session.run(
        wine,
        home,
        [
            call("probe", "process_id"),
            terminate(result_of(0)),
            call("probe", "process_id", reactivate=False),
            activate(server_command(wine, home, restarts=1)),
            call("probe", "process_id"),
        ],
    )
    assert first.failure is None
    assert dead.hresult == RPC_SERVER_UNAVAILABLE
    assert second.failure is None


def test_complex_functions_work_after_patching_once_or_twice(wine, home):
    assert wine_math.patch(home) == []
    code = "import numpy; print(*(numpy.exp(numpy.array(1 + 2j, kind)) for kind in 'FDG'))"
    printed = wine.run(home / "python.exe", "-c", code, check=True).stdout
    assert [complex(number) for number in printed.split()] == pytest.approx([cmath.exp(1 + 2j)] * 3)


def test_an_extension_written_in_rust_loads(wine, home):
    code = "import pydantic; print(pydantic.TypeAdapter(float).validate_python('1.5'))"
    assert wine.run(home / "python.exe", "-c", code, check=True).stdout == "1.5\n"
