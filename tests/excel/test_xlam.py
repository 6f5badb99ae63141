import re

import pytest
from pyopenvba import ExcelFile
from pyopenvba.interpreter._parse import parse_module
from pyvbaanalysis import analyze_office_file

from bestimate.excel.functions import FUNCTIONS
from bestimate.excel.windows.xlam import build_xlam
from tests.excel.vba_host import for_pyopenvba

RESERVED = (
    "and any array as boolean byte call case const currency date decimal dim do double each else empty end enum error "
    "event false for function get global goto if in input integer is len let like long loop me mod name new next not "
    "nothing null on open option optional or print private public put rem resume return scale seek select set shared "
    "single static step stop string sub then time to true type until variant while with write abs fix int sgn"
)


def test_the_build_is_reproducible(xlam):
    assert build_xlam() == xlam.read_bytes()


def test_both_checkers_accept_the_vba(xlam):
    assert {name: found for name, found in analyze_office_file(str(xlam)).items() if found} == {}
    with ExcelFile(xlam) as book:
        sources = {name: book.get_module(name) for name in book.module_names()}
    for name, source in sources.items():
        parse_module(for_pyopenvba(source), name=name)
        assert source.isascii()
        assert max(map(len, source.splitlines())) < 1023
    assert set(re.findall(r"Public Function (\w+)", sources["Functions"])) == {*FUNCTIONS, "S2_ERROR"}


@pytest.mark.parametrize("function", FUNCTIONS.values(), ids=FUNCTIONS)
def test_names_and_help_fit_excels_limits(function):
    names = [argument.name.lower() for argument in function.arguments]
    assert not {*RESERVED.split(), function.name.lower(), "plain"} & set(names)
    assert len(",".join(names)) <= 250
    for text in (function.help, *(argument.help for argument in function.arguments)):
        assert text.isascii()
        assert 0 < len(text) <= 255
