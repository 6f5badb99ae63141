"""Curves."""

import math
import sys
from pathlib import Path
from typing import Any

import lifelib
import numpy as np
import pandas as pd

from benchmarks.measure import REFERENCE_DATA, Row, faster, same_answer
from bestimate.excel import call
from bestimate.inputs import eiopa
from workbooks.scripts.market import LIQUID_SWAPS, UFR


def smith_wilson() -> list[Row]:
    sys.path.append(str(Path(lifelib.__file__).parent / "libraries" / "smithwilson" / "smith-wilson-py"))
    from smithwilson import fit_smithwilson_rates

    quotes = [[float(maturity), rate] for maturity, rate in LIQUID_SWAPS.items() if maturity != 13]
    maturities, rates = np.array(quotes).T
    around_60 = np.array([59.999, 60.001])

    def converges(millionths: int) -> bool:
        logs = around_60 * np.log1p(fit_smithwilson_rates(rates, maturities, around_60, millionths / 1e6, UFR).ravel())
        return bool(abs((logs[1] - logs[0]) / 0.002 - math.log1p(UFR)) <= 1e-4)

    def peer() -> Any:
        # lifelib takes alpha as given, so it gets a plain bisection to the same six decimals.
        low, high = 49_999, 1_000_000
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if converges(middle) else (middle, high)
        return fit_smithwilson_rates(rates, maturities, np.arange(1.0, 151), high / 1e6, UFR).ravel()

    def ours() -> Any:
        return call("S2_SMITH_WILSON", quotes, UFR, "zero")

    same_answer(np.array(ours())[:, 1], peer(), atol=1e-10)
    return [faster("Smith-Wilson, 14 zero rates, alpha search, 150 spots, against lifelib", ours, peer, 10)]


def eiopa_file() -> list[Row]:
    path = REFERENCE_DATA / "eiopa" / "EIOPA_RFR_20260630_Term_Structures.xlsx"
    if not path.exists():
        print(f"EIOPA's file is not measured: {path} is missing", file=sys.stderr)
        return []

    def ours() -> Any:
        eiopa._release.cache_clear()
        return call("S2_EIOPA_CURVE", str(path))

    def peer() -> Any:
        return pd.read_excel(path, "RFR_spot_no_VA", header=None, engine="openpyxl").iloc[10:160, 1:3].to_numpy(float)

    same_answer(ours(), peer())
    return [faster("Reading a curve from EIOPA's workbook, against pandas with openpyxl", ours, peer, 5)]
