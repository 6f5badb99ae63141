"""The steps of an analysis of change, and the step in which each input takes its closing value."""

from enum import IntEnum, auto
from typing import Any, NamedTuple

from bestimate.inputs.settings import KEYS


class Step(IntEnum):
    """In their order. Each keeps what those before it have changed."""

    OPENING = auto()
    RULES = auto()
    TIME = auto()
    CURVE = auto()
    VA = auto()
    MARKET_VALUES = auto()
    VOLATILITIES = auto()
    ASSET_TRADES = auto()
    MORTALITY = auto()
    LAPSES = auto()
    EXPENSES = auto()
    MANAGEMENT_RULES = auto()
    EXPERIENCE = auto()
    NEW_BUSINESS = auto()
    CAPITAL = auto()
    CLOSING = auto()

    @property
    def key(self) -> str:
        return self.name.lower()


class Difference(NamedTuple):
    """An input that is not the same in the two cases."""

    step: Step
    input: str
    """A setting, a table, or a table and its column."""
    how: str = "changed"
    """Or else new, gone, or actual where it takes the place of what was expected."""
    rows: int | None = None
    opening: Any = None
    closing: Any = None


_BY_SECTION = {
    "curve": Step.CURVE,
    "measures": Step.VA,
    "mortality": Step.MORTALITY,
    "annuities": Step.EXPENSES,
    "protection": Step.RULES,
    "pensions": Step.EXPERIENCE,
    "fund": Step.MANAGEMENT_RULES,
    "economy": Step.VOLATILITIES,
    "simulation": Step.RULES,
    "capital": Step.CAPITAL,
    "own_funds": Step.CAPITAL,
}
_APART_FROM_THEIR_SECTION = {
    Step.RULES: ("regime", "phase_in", "round_curve", "technical_rate", "pension_method", "tax_rate"),
    Step.TIME: ("valuation_date",),
    Step.MARKET_VALUES: ("inflation", "symmetric_adjustment", "dividend_yield", "rent_yield", "investment_fund_yield"),
    Step.VOLATILITIES: ("scenario_file",),
    Step.LAPSES: ("lapse_gap_1", "lapse_gap_2", "lapse_gap_3", "lapse_gap_4", "dynamic_lapse_max", "dynamic_lapse_min"),
    Step.EXPENSES: ("investment_cost", "fixed_expense_share"),
    Step.EXPERIENCE: (
        *("ppe", "capitalisation_reserve", "pdd", "pre", "paf", "debit_balance", "last_credited_rate"),
        *("group_pension", "revisable_share", "disability_charge", "health_charge", "nonlife_charge"),
    ),
    Step.NEW_BUSINESS: ("earned_premiums", "previous_premiums"),
}
_MOVING_NO_FIGURE = (
    *("group_by", "trace_scenario", "scheduler", "sensitivities", "smoothing_months"),
    *("capital_share", "capital_cost", "share_capital", "share_premium"),
)
STEP_OF_SETTING = {
    name: _BY_SECTION[key.section]
    for name, key in KEYS.items()
    if key.section in _BY_SECTION and name not in _MOVING_NO_FIGURE
} | {name: step for step, names in _APART_FROM_THEIR_SECTION.items() for name in names}
"""The other settings do not enter a valuation."""

ASSUMPTION_COLUMNS = {
    Step.MORTALITY: ("table", "spouse_table", "death_rate", "reserve_table", "spouse_reserve_table"),
    Step.LAPSES: ("lapse_law", "lapse_rate", "stressed_lapse_rate", "lapse_threshold"),
    Step.EXPENSES: ("expense", "commission"),
}
"""Of any table of policies. Their other columns are facts, which change by experience."""
UNIT_COLUMNS = ("look_through", "rolled", "equity_share", "plain_units")
"""What the units of a unit-linked contract hold. It changes with their value."""
STEP_OF_TABLE = {"lapses": Step.LAPSES, "turnover": Step.LAPSES, "treaties": Step.MANAGEMENT_RULES}
"""Those that are replaced whole."""
