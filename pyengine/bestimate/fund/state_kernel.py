"""The fund's inputs and state as the kernel holds them. Every field of the state is a row of 64 scenarios.

Fields of one record lie at fixed distances, which lets the compiler vectorise a step that touches twenty of them.
"""

from typing import Any, NamedTuple

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.simulation.compiled import LANES

VINTAGES = 8
CONTRACTUAL, MARKET, TARGET = range(3)

FLOWS = ("benefits", "guaranteed_benefits", "premiums", "expenses", "investment_costs", "tax", "profit")
ACCOUNTS = (
    *FLOWS,
    *(
        "income",
        "financial",
        "legal",
        "credited",
        "released",
        "endowed",
        "credited_rate",
        "exit_rate",
        "guarantee_margin",
    ),
    *("reserve", "ppe", "capitalisation", "pdd", "pre", "paf", "cash", "equity", "real_estate", "bonds", "book_assets"),
)
"""The first fields of the fund's record, which can be kept year by year."""
_OTHERS = (
    *(
        "equity_book",
        "real_estate_book",
        "bonds_book",
        "linked_share",
        "price_level",
        "one_year_price",
        "expected_rate",
    ),
    *(
        "ten_year_rate",
        "last_ten_year_rate",
        "target",
        "opening_reserve",
        "opening_assets",
        "leaving",
        "loadings",
        "fees",
    ),
    *(
        "guaranteed",
        "mean_share",
        "wanted",
        "budget",
        "quota",
        "paf_rise",
        "aim",
        "kept",
        "bought",
        "coupon",
        "spread_share",
    ),
    *("spread_extra", "guaranteed_reserve", "first", "second"),
)


def _record(*names: str) -> Any:
    return np.dtype([(name, np.float64, (LANES,)) for name in names])


FUND = _record(*ACCOUNTS, *_OTHERS)
GROUP = _record(
    "reserve",
    "guaranteed",
    "rate",
    "last_rate",
    "aim",
    "dynamic",
    "leaving",
    "guaranteed_leaving",
    "premiums",
    "loadings",
    "expenses",
)
"""Model points with the same guarantee, fee and share, which therefore get the same rate."""
POINT = _record("reserve", "guaranteed", "policies")
"""Reserves are held before the last year's interest and premiums, which are added on the next pass."""

Record = Any


class State(NamedTuple):
    """Views of one matrix, `rows`, so that a scenario's whole state is one column of it."""

    rows: Floats
    fund: Record
    groups: Record
    points: Record
    vintages: Floats
    bond_flows: Floats
    bond_runoff: Floats


def new_state(groups: int, points: int, years: int) -> State:
    sizes = np.cumsum([len(FUND), groups * len(GROUP), points * len(POINT), VINTAGES, years, years])
    memory = np.zeros(sizes[-1] * LANES + 8)
    rows = memory[-memory.ctypes.data // 8 % 8 :][: sizes[-1] * LANES].reshape(-1, LANES)
    parts = np.split(rows, sizes[:-1])
    fund, group_records, point_records = (
        part.reshape(-1).view(kind) for part, kind in zip(parts, (FUND, GROUP, POINT), strict=False)
    )
    return State(rows, fund, group_records, point_records, parts[3], parts[4], parts[5])


class Policies(NamedTuple):
    """Model points in order of their group; `bounds` are where each group starts. Yearly tables have years down."""

    bounds: Integers
    guarantee: Floats
    fee: Floats
    share: Floats
    premium: Floats
    loading: Floats
    commission: Floats
    expense: Floats
    lapse_factor: Floats
    surviving: Floats
    """Neither dead nor at the term."""
    lapses: Floats
    partial_lapses: Floats


class Rules(NamedTuple):
    crediting: int
    at_book_value: bool
    corridor: float
    bond_share: float
    equity_share: float
    property_share: float
    new_bond_term: int
    expected_rate_term: int
    dividend_yield: float
    rent_yield: float
    investment_cost: float
    tax_rate: float
    paf_years: float
    last_credited_rate: float
    """NaN if it is not known."""
    lapse_gap_1: float
    lapse_gap_2: float
    lapse_gap_3: float
    lapse_gap_4: float
    dynamic_lapse_max: float
    dynamic_lapse_min: float
    target_sensitivity: float
    target_reversion: float
    poor_threshold: float
    poor_cut: float
    ppe_cap: float
    first_year_bonus: float
    """The share of the first year's aim above the guarantee that is kept."""
    extra_inflation: float
    largest_lapse_fall: float
    financial_share: float
    technical_share: float
    impairment_threshold: float
    paf_yield_share: float
    dust: float


class Market(NamedTuple):
    """Dates down and scenarios across. Bond prices are given by date, term and scenario, or if that array is empty
    they are exp(offset - loading x state).
    """

    deflator: Floats
    equity: Floats
    real_estate: Floats
    price_index: Floats
    linked_flow: Floats
    linked_value: Floats
    prices: Floats
    states: Floats
    offsets: Floats
    loadings: Floats
