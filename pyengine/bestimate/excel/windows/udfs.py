"""The module that xlwings' COM server calls: one UDF for each worksheet function and each ribbon service."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any

import xlwings as xw

from bestimate.excel.calling import call
from bestimate.excel.functions import FUNCTIONS
from bestimate.excel.registry import WorksheetFunction
from bestimate.excel.windows.protocol import ERROR_TAG, SERVICES
from bestimate.inputs.reading.cells import CellError
from bestimate.log import explain

_FIRST_ERROR = -2146828288  # COM's code for Excel's error number 0
_ERRORS = {2000: "#NULL!", 2007: "#DIV/0!", 2015: "#VALUE!", 2023: "#REF!", 2029: "#NAME?", 2036: "#NUM!"}
_ERRORS |= {2042: "#N/A", 2045: "#SPILL!", 2050: "#CALC!"}


def _from_com(value: Any) -> Any:
    """Every number in a cell arrives as a float, so an int in the range of the error codes is one."""
    if isinstance(value, tuple):
        return value if set(map(type, value)) <= {float, str, type(None)} else [_from_com(inner) for inner in value]
    if type(value) is int and 0 <= value - _FIRST_ERROR < 65536:
        return CellError(_ERRORS.get(value - _FIRST_ERROR, "#ERROR!"))
    return float(value) if isinstance(value, Decimal) else value


def _publish(name: str, answer: Callable[..., Any]) -> None:
    def udf(*arguments):  # type: ignore[no-untyped-def]  # xlwings would take annotations for converters
        try:
            result = answer(*map(_from_com, arguments))
        except Exception as error:
            result = ERROR_TAG + explain(error, name)
        return result if isinstance(result, list) else [[result]]  # xlwings takes a tuple for something else

    udf.__name__ = name
    globals()[name] = xw.func(xw.arg("*arguments", "raw")(xw.ret("raw")(udf)))


def _formula(function: WorksheetFunction) -> Callable[..., Any]:
    def answer(*arguments: Any) -> Any:
        """The wrapper sends the workbook's date system after the arguments."""
        count = len(function.arguments)
        return call(function.name, *arguments[:count], date_system=int((*arguments[count:], 1900)[0]))

    return answer


def _service(name: str) -> Callable[..., Any]:
    def answer(*arguments: Any) -> Any:
        from bestimate.excel import services  # brings in every study, which a first formula should not wait for

        result = getattr(services, name)(*arguments)
        return [result] if isinstance(result, list) else result

    return answer


for _function in FUNCTIONS.values():
    _publish(_function.name, _formula(_function))
for _name in SERVICES:
    _publish(_name, _service(_name))
