"""The market of the examples: the euro swap quotes behind EIOPA's curve of 31 December 2025."""

import math
from datetime import date

VALUATION_DATE = date(2025, 12, 31)
UFR, CRA_BP, VA_BP = 0.033, 10, 14
SOURCE = "The quotes are the euro swaps of 31 December 2025 in EIOPA's example workbook of May 2026."

SWAPS = {
    1: 0.02176,
    2: 0.022621,
    3: 0.023795,
    4: 0.0248,
    5: 0.02569,
    6: 0.02651,
    7: 0.02732,
    8: 0.028,
    9: 0.028631,
    10: 0.02927,
    11: 0.02979,
    12: 0.03027,
    13: 0.030779,
    15: 0.03143,
    20: 0.03233,
    25: 0.0325,
    30: 0.032431,
    40: 0.03206,
    50: 0.03131,
}
LLFR_WEIGHTS = {20: 0.33, 25: 0.12, 30: 0.48, 40: 0.04, 50: 0.03}
LIQUID_SWAPS = {maturity: rate for maturity, rate in SWAPS.items() if maturity <= 20}

EXPIRIES, TENORS = (1, 2, 5, 7, 10, 15, 20), (2, 5, 10, 15, 20)
CORRELATIONS = {
    "rates": (1, 0.06, 0.10, -0.24),
    "equity": (0.06, 1, -0.07, -0.13),
    "property": (0.10, -0.07, 1, 0.35),
    "inflation": (-0.24, -0.13, 0.35, 1),
}


def synthetic_volatility(expiry: float, tenor: float) -> float:
    """A normal volatility with the hump and the decay of the euro market."""
    return round(0.0074 - 0.0011 * math.pow(0.6, expiry) - 0.00005 * expiry - 0.00004 * tenor, 5)
