import re
import subprocess
import sys

import pytest

from bestimate import log
from bestimate.catalogue import CASE
from bestimate.excel import doctor
from bestimate.excel.libreoffice import profile
from bestimate.excel.libreoffice.recalc import recalculate
from bestimate.excel.manual import manual_html
from bestimate.folders import PACKAGE, shipped
from tests.cases import write_case


def test_new_copies_a_template_and_never_overwrites(cli, tmp_path):
    assert cli("new", "--out", tmp_path / "mine.xlsx")[0] == 0
    assert (tmp_path / "mine.xlsx").read_bytes() == CASE.path.read_bytes()
    assert cli("new", "formulas", "--out", tmp_path / "mine.xlsx")[0] == 2
    assert "they are case" in cli("new", "nothing")[2]


def test_installing_in_libreoffice_and_removing_leave_other_macros_alone(cli, tmp_path):
    index = tmp_path / "user" / "basic" / "Standard" / "script.xlb"
    index.parent.mkdir(parents=True)
    theirs = '<library:library library:name="Standard">\n <library:element library:name="Mine"/>\n</library:library>'
    index.write_text(theirs)
    for _ in range(2):
        assert cli("addin", "install", "--profile", tmp_path)[0] == 0
    assert re.findall('element library:name="(.*)"', index.read_text()) == ["Mine", "Bestimate"]
    assert profile.is_current(tmp_path)
    assert cli("addin", "uninstall", "--profile", tmp_path)[0] == 0
    assert index.read_text() == theirs
    assert not list(tmp_path.rglob("[Bb]estimate*"))


@pytest.mark.libreoffice
def test_doctor_passes_here_and_names_the_cure_for_a_wrong_kernel(cli, monkeypatch):
    code, out, _ = cli("doctor")
    assert (code, "ok: LibreOffice: a formula reaches the engine" in out) == (0, True)
    monkeypatch.setattr(doctor, "call", lambda *arguments: 20.0)
    monkeypatch.setattr(profile, "find_soffice", lambda: None)
    code, out, _ = cli("doctor")
    assert code == 1
    assert re.search("FAILED: Kernels.*Cure: delete", out)


@pytest.mark.libreoffice
def test_the_self_test_fails_in_libreoffice_only_what_is_for_excel():
    path = shipped("workbooks") / "self-test.xlsx"
    found = [cell for cell in recalculate(path).formulas if cell.sheet == "Tests" and "IFERROR" in cell.formula]
    for_excel = ["S2_ERROR" in cell.formula.upper() or "ERROR.TYPE" in cell.formula for cell in found]
    assert [cell.values[0][0] for cell in found] == ["fail" if only else "pass" for only in for_excel]


def test_the_log_rotates_and_holds_no_text_from_the_input(tmp_path, monkeypatch):
    monkeypatch.setenv("BESTIMATE_HOME", str(tmp_path))
    monkeypatch.setattr(log, "_LARGEST_BYTES", 500)
    for _ in range(50):
        try:
            {}["policy 4711"]
        except KeyError as error:
            assert "policy 4711" in log.explain(error, "a test")
    texts = [file.read_text() for file in (tmp_path / "log").iterdir()]
    assert len(texts) == 4
    assert all("KeyError" in text and "4711" not in text for text in texts)


def test_a_write_that_the_system_refuses_gives_exit_code_1_and_keeps_the_earlier_results(cli, tmp_path):
    resource = pytest.importorskip("resource")
    case, out = write_case(tmp_path / "case"), tmp_path / "out"
    assert cli("run", case, "--out", out)[0] == 0
    before = {file.name: file.read_bytes() for file in out.iterdir()}
    done = subprocess.run(
        [sys.executable, "-m", "bestimate", "run", case, "--out", out, "--set", "va_bp=0"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (10_000, 10_000)),
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert "earlier results are untouched" in done.stderr
    assert {file.name: file.read_bytes() for file in out.iterdir()} == before


def test_nothing_in_the_product_uses_a_shell():
    sources = [*PACKAGE.rglob("*.py"), *filter(lambda file: file.suffix != ".pyc", shipped("addin").rglob("*.*"))]
    shell = re.compile(r"shell\s*=\s*True|os\.(system|popen)|\bShell\b|CreateObject|\beval\(|\bexec\(")
    assert [file.name for file in sources if shell.search(file.read_text(encoding="utf-8"))] == []


def test_every_link_in_the_manual_leads_to_one_of_its_pages():
    page = manual_html()
    assert set(re.findall('href="#([^"]+)"', page)) == set(re.findall('section id="([^"]+)"', page))
