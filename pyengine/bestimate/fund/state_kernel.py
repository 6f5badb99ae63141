"""The fund's inputs and state as the kernel holds them. Every field of the state is a row of 64 scenarios.

In every step, `i` is the scenario within that row. Fields of one record lie at fixed distances, which lets the compiler
vectorise a step that touches twenty of them. A stock holds its opening amount until the step that moves it.
"""

from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.simulation.compiled import LANES, lane

inlined_step = lane
"""Compiles a step into its caller, where the call would be a noticeable part of its cost."""

VINTAGES = 8
"""The years for which the PPE may hold an amount. It sizes the state, and is checked against the rule `ppe_years`."""


class Crediting(IntEnum):
    """How the insurer chooses the rate that it aims to credit."""

    CONTRACTUAL = 0
    """Each contract's share of the year's yield, less its fee."""
    MARKET = 1
    """What the year affords, kept near enough to the expected rate to cause no dynamic lapse."""
    TARGET = 2
    """A rate that follows the ten-year rate slowly."""


_FLOWS = {
    "benefits": "Paid on deaths, lapses and maturities, with the year's interest",
    "guaranteed_benefits": "What those benefits would be if only the guaranteed rates were ever credited",
    "premiums": "Received, before loadings",
    "expenses": "Costs of the policies, and commissions",
    "investment_costs": "Costs of holding the bonds, equity, property and investment funds",
    "tax": "On the year's result",
    "profit": "Paid to the shareholder after tax; negative when the shareholder makes good a loss",
}
_ACCOUNTS = _FLOWS | {
    "income": "Interest, dividends, rent and the income of bonds, less investment costs",
    "financial": "The financial result: income and realised gains, less the rise in the PDD and the PRE",
    "legal": "The least that the law gives policyholders for the year, net of fees",
    "credited": "Interest given to the policies, guaranteed interest included",
    "released": "Taken from the PPE",
    "endowed": "Put into the PPE",
    "credited_rate": "What is credited, over the opening reserve",
    "exit_rate": "The share of the opening reserve that leaves",
    "guarantee_margin": "The smallest excess of any group's credited rate over its guarantee",
    "reserve": "The mathematical reserve",
    "ppe": "The profit-sharing reserve, all vintages together",
    "capitalisation": "The capitalisation reserve",
    "pdd": "The provision for lasting impairment",
    "pre": "The provision for an overall unrealised loss",
    "paf": "The provision for a yield below the guarantees",
    "cash": "It may be negative",
    "equity": "At market value",
    "real_estate": "Property, at market value",
    "bonds": "Bonds and loans, at market value",
    "investment_funds": "At market value",
    "derivative_income": "What the derivatives pay, less the fall in their book value; it is part of the income",
    "mortality_result": "What the annuities' reserve held beyond their payments and the survivors' reserve",
    "annuity_reserve": "The part of the mathematical reserve that is for annuities",
    "book_assets": "All assets at book value, before the PDD",
}
_MARKETS = {
    "equity_growth": "The equity index over last year's",
    "real_estate_growth": "The property index over last year's",
    "equity_level": "The equity index, from 1 on the valuation date",
    "price_growth": "The price index over last year's",
    "price_level": "What an expense of 1 on the valuation date now costs",
    "one_year_price": "The price of the one-year bond, which sets the interest on cash for the coming year",
    "expected_rate": "The rate that policyholders expect",
    "ten_year_rate": "The annual zero rate of ten years",
    "last_ten_year_rate": "The same a year earlier",
}
_ASSETS = {
    "equity_book": "Equity at book value",
    "real_estate_book": "Property at book value",
    "bonds_book": "Bonds at book value",
    "investment_funds_book": "Investment funds at book value",
    "derivatives_book": "Derivatives at book value",
    "opening_assets_inverse": "1 over the opening book value of the assets",
    "cash_income": "Interest on cash, dividends, rent and distributions, less investment costs",
    "cash_loss": "Cash lost in a shock on the valuation date, until the first year's result takes it",
    "indexed_held": "The share of the opening indexed and floating bonds that is still held",
    "bonds_kept": "The share of the bonds that the year's rebalancing does not sell",
    "bonds_bought": "The face value of the bonds that it buys",
    "annuity_factor": "The price of 1 a year for the term of a new bond",
    "new_coupons": "What the bonds that are bought pay each year",
}
_POLICIES = {
    "opening_reserve": "The mathematical reserve at the start of the year",
    "opening_reserve_inverse": "1 over that reserve",
    "guaranteed_reserve": "What the reserve would be if only the guaranteed rates were ever credited",
    "leaving": "The part of the opening reserve that leaves in the year",
    "loadings": "Taken from the premiums",
    "fees": "Taken on the opening reserve",
    "guaranteed_interest": "The guaranteed rates on the opening reserve",
    "staying_guaranteed_interest": "The guaranteed rates on the part of it that stays",
    "share_weighted_reserve": "The sum of each group's opening reserve times its contractual share",
}
_SHARING = {
    "paf_rise": "The year's rise in the PAF",
    "quota": "The part of the assets, and so of the financial result, that stands for the reserve and the PPE",
    "financial_yield": "The financial result over the opening assets, before gains are realised to meet the aim",
    "profit_share": "The share of that part of the financial result that the insurer means to give this year",
    "debit_balance": "What the legal profit-sharing account falls short of zero, and carries forward",
    "last_debit_balance": "The same a year earlier",
    "budget": "What policyholders get from the year's results, whether it is credited or put into the PPE",
    "target_rate": "The target policy's rate, before any cut",
    "aimed_rate": "The rate that the market or target policy aims to credit",
    "wanted": "The interest that would give each group the rate it aims at",
    "early_release": "What remains to be taken from the vintages of the PPE that are not yet due",
    "bonus_met": "The share of the interest wanted above the guarantees that is credited",
    "extra_rate": "The rate that every group gets on top when more is credited than was wanted",
    "interest_paid_out": "The part of what is credited that is paid in cash, and joins no reserve",
}
_GROUP = {
    "reserve": "The mathematical reserve",
    "guaranteed_reserve": "What it would be if only the guaranteed rate were ever credited",
    "staying": "The part of the opening reserve that stays through the year",
    "guaranteed_staying": "The same part of the guaranteed reserve",
    "leaving": "The rest of the opening reserve",
    "pending_rate": "Last year's rate, which the model points have yet to add; 0 in the first year",
    "last_credited_rate": "The rate that policyholders compare with the one they expect",
    "aimed_rate": "The rate aimed at this year, which is at least the guarantee",
    "revaluation": "For a pool of annuities, the factor by which the bonuses of earlier years have raised them",
    "dynamic_lapse": "Added to the structural lapse rates this year",
    "price_level": "A copy of the fund's, so that the pass over the model points touches two records and not three",
    "premiums": "Received, before loadings",
    "loadings": "Taken from the premiums",
    "expenses": "Costs of the policies, and commissions",
}
_POINT = {
    "staying": "The reserve that stayed through the last year, before that year's interest and premiums",
    "guaranteed_staying": "The same for the guaranteed reserve",
    "policies": "How many are in force",
}


def _record(meanings: dict[str, str]) -> Any:
    return np.dtype([(name, np.float64, (LANES,)) for name in meanings])


FLOWS = tuple(_FLOWS)
"""The first fields of the fund's record, whose present values are the result."""
ACCOUNTS = tuple(_ACCOUNTS)
"""Those and the next fields, which can be kept year by year."""
FUND = _record(_ACCOUNTS | _MARKETS | _ASSETS | _POLICIES | _SHARING)
GROUP = _record(_GROUP)
"""Model points with the same guarantee, fee and share, which therefore get the same rate."""
POINT = _record(_POINT)
"""A model point adds a year's interest and premiums in the next year's pass, so that one pass a year is enough."""

Record = Any


class State(NamedTuple):
    """Views of one matrix, `rows`, so that a scenario's whole state is one column of it."""

    rows: Floats
    fund: Record
    groups: Record
    points: Record
    vintages: Floats
    """The PPE by age, the newest first."""
    bond_flows: Floats
    """What the fixed bonds pay, by year."""
    bond_runoff: Floats
    """By how much their book value falls, by year."""


def new_state(groups: int, points: int, years: int) -> State:
    """All zeros, with each row starting on a cache line."""
    ends = np.cumsum([len(FUND), groups * len(GROUP), points * len(POINT), VINTAGES, years, years])
    size = ends[-1] * LANES
    memory = np.zeros(size + 8)
    start = -memory.ctypes.data // 8 % 8
    rows = memory[start : start + size].reshape(-1, LANES)
    fund_rows, group_rows, point_rows, vintages, bond_flows, bond_runoff = np.split(rows, ends[:-1])
    return State(
        rows=rows,
        fund=fund_rows.reshape(-1).view(FUND),
        groups=group_rows.reshape(-1).view(GROUP),
        points=point_rows.reshape(-1).view(POINT),
        vintages=vintages,
        bond_flows=bond_flows,
        bond_runoff=bond_runoff,
    )


class GroupedPoints(NamedTuple):
    """Model points in order of their group. `guarantee`, `fee` and `share` are by group, and the rest by point.

    Yearly tables have years down. The last groups are the pools of annuities, which have no point.
    """

    bounds: Integers
    """Where each group starts, and where the last one ends."""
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
    annuity_payments: Floats
    """By pool, from today on. Like their reserves and costs, they are expected amounts with no bonus."""
    annuity_reserves: Floats
    annuity_costs: Floats
    annuity_cost_share: float


class FundRules(NamedTuple):
    """How the fund is managed, how policyholders behave, and the law. A field with no note is that setting."""

    crediting: int
    """The value of a `Crediting`. numba would take a member too, but more slowly on every call."""
    at_book_value: bool
    """Whether the mix is measured on book values, and not on market values."""
    corridor: float
    bond_share: float
    equity_share: float
    property_share: float
    investment_fund_share: float
    new_bond_term: int
    expected_rate_term: int
    dividend_yield: float
    rent_yield: float
    investment_fund_yield: float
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
    """Added to the yearly growth of expenses by the expense shock."""
    largest_lapse_fall: float
    """The most by which the downward lapse shock lowers a rate."""
    financial_share: float
    """The policyholders' legal share of the financial result."""
    technical_share: float
    """Their legal share of a technical profit. They bear the whole of a technical loss."""
    impairment_threshold: float
    """The fall below book value from which the PDD is set."""
    pre_years: float
    """The years over which the PRE is built up."""
    paf_yield_share: float
    """The share of the yield that counts towards the guarantees, in the PAF."""
    smallest_divisor: float
    """Stands for a smaller reserve or sum of assets wherever one divides, so that a fund can run off to nothing."""


class ScenarioPaths(NamedTuple):
    """Dates down and scenarios across.

    Zero-coupon prices are in `bond_prices`, by date, term and scenario. If that array is empty they are
    exp(bond_offsets[date, term] - bond_loadings[term] x rate_states[date]).
    """

    deflator: Floats
    equity: Floats
    real_estate: Floats
    price_index: Floats
    indexed_flow: Floats
    """What the opening indexed and floating bonds pay."""
    indexed_value: Floats
    """Their value just after that payment."""
    investment_fund_growth: Floats
    """Over the year that ends at each date."""
    derivative_flow: Floats
    derivative_value: Floats
    """After the last date, by scenario."""
    bond_prices: Floats
    rate_states: Floats
    bond_offsets: Floats
    bond_loadings: Floats
