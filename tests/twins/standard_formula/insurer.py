"""A small insurer as plain data. Names and defaults are those of docs/case-reference.md."""

from dataclasses import dataclass

VALUATION_YEAR = 2025


@dataclass(frozen=True, kw_only=True)
class Asset:
    """`rating` is a credit quality step, or None if there is none."""

    id: str
    kind: str
    market_value: float | None = None
    book_value: float | None = None
    fund: str | None = None
    nominal: float | None = None
    coupon: float | None = None
    coupons: int = 1
    maturity: float | None = None
    category: str | None = None
    holding: str | None = None
    rating: int | None = None
    issuer: str | None = None
    currency: str = "EUR"
    counterparty_type: str | None = None
    solvency_ratio: float | None = None
    look_through: str | None = None
    duration: float | None = None
    spread: float | None = None
    margin: float | None = None
    call: float | None = None
    call_price: float = 1
    repayment: str = "bullet"
    property_value: float | None = None
    guarantee: float = 0
    side: str | None = None
    start: float | None = None
    strike: float | None = None
    volatility: float | None = None
    underlying: str | None = None
    underlying_rating: int | None = None
    rolled: bool | None = None
    margining: str = "none"
    collateral: float = 0
    netting_set: str | None = None

    @property
    def book(self):
        return self.market_value if self.book_value is None else self.book_value


@dataclass(frozen=True, kw_only=True)
class Component(Asset):
    name: str
    id: str | None = None
    weight: float | None = None


@dataclass(frozen=True, kw_only=True)
class ShockedValue:
    id: str
    stress: str
    value: float


@dataclass(frozen=True, kw_only=True)
class ForeignRate:
    currency: str
    maturity: float
    rate: float


@dataclass(frozen=True, kw_only=True)
class Annuity:
    id: str
    sex: str
    age: float
    amount: float
    count: float = 1
    frequency: int = 1
    timing: str = "arrears"
    start_age: float | None = None
    term: float | None = None
    guarantee_years: float = 0
    growth: float = 0
    reversion: float = 0
    spouse_sex: str | None = None
    spouse_age: float | None = None
    fund: str | None = None
    technical_rate: float | None = None
    fee: float = 0
    profit_share: float = 0.85


@dataclass(frozen=True, kw_only=True)
class Cover:
    """A row of protection. It has a `lapse_rate`, or else a `lapse_law` and a `seniority`."""

    id: str
    sex: str
    age: float
    product: str
    sum_assured: float
    premium: float
    term: float | None = None
    count: float = 1
    seniority: float | None = None
    frequency: int = 12
    premium_term: float | None = None
    loan_rate: float | None = None
    lapse_law: str | None = None
    lapse_rate: float | None = None
    surrender_value: float = 0
    final_surrender_value: float | None = None
    commission: float = 0
    expense: float = 0
    contract_boundary: float | None = None
    reserve: float | None = None


@dataclass(frozen=True, kw_only=True)
class Treaty:
    book: str
    reinsurer: str
    ceded_share: float | None = None
    retention: float | None = None
    rating: int | None = None
    solvency_ratio: float | None = None
    commission: float = 0
    collateral: float = 0


@dataclass(frozen=True, kw_only=True)
class CashFlow:
    time: float
    amount: float
    book: str = "cash_flows"
    line_of_business: str = "other life"
    stress: str = "base"


@dataclass(frozen=True, kw_only=True)
class Saving:
    """It has a `death_rate` or else a sex and a whole age, and a `lapse_rate` or else a `lapse_law`."""

    id: str
    fund: str
    reserve: float
    count: float = 1
    sex: str | None = None
    age: int | None = None
    death_rate: float | None = None
    seniority: int = 0
    term: int | None = None
    guaranteed_rate: float = 0
    fee: float = 0
    profit_share: float = 0.85
    premium: float = 0
    loading: float = 0
    commission: float = 0
    expense: float = 0
    lapse_law: str | None = None
    lapse_rate: float | None = None
    contract: str | None = None


@dataclass(frozen=True, kw_only=True)
class LapseBand:
    law: str
    seniority: int
    total: float
    partial: float = 0


@dataclass(frozen=True, kw_only=True)
class Fund:
    fund: str
    ppe: float = 0
    capitalisation_reserve: float = 0
    pdd: float = 0
    pre: float = 0
    paf: float = 0
    debit_balance: float = 0
    paf_years: float = 5
    crediting: str = "contractual"
    last_credited_rate: float | None = None
    expected_rate_term: int = 10
    target_sensitivity: float = 0.3
    target_reversion: float = 0.1
    poor_threshold: float = 0.02
    poor_cut: float = 0.002
    ppe_cap: float = 0.07
    group_pension: bool = False
    rebalancing: str = "market"
    bond_share: float | None = None
    equity_share: float | None = None
    property_share: float | None = None
    corridor: float = 0
    new_bond_term: int = 10
    dividend_yield: float = 0
    rent_yield: float = 0
    investment_fund_yield: float = 0
    investment_cost: float = 0
    lapse_gap_1: float = -0.05
    lapse_gap_2: float = -0.01
    lapse_gap_3: float = 0.005
    lapse_gap_4: float = 0.03
    dynamic_lapse_max: float = 0.3
    dynamic_lapse_min: float = -0.05


@dataclass(frozen=True, kw_only=True)
class UnitContract:
    id: str
    value: float
    equity_share: float | None = None
    look_through: str | None = None
    count: float = 1
    sex: str | None = None
    age: int | None = None
    death_rate: float | None = None
    term: int | None = None
    fee: float = 0
    commission: float = 0
    lapse_rate: float = 0
    stressed_lapse_rate: float | None = None
    lapse_threshold: float = 0
    death_floor: float = 0
    term_floor: float = 0
    expense: float = 0
    premium: float = 0
    loading: float = 0
    contract: str | None = None


@dataclass(frozen=True, kw_only=True)
class Quote:
    maturity: float
    rate: float
    llfr_weight: float = 0


@dataclass(frozen=True, kw_only=True)
class Settings:
    curve_method: str | None = None
    ufr: float | None = None
    fsp: float | None = None
    cra_bp: float = 0
    round_curve: bool = True
    va_bp: float = 0
    rcs_bp: float | None = None
    matching_adjustment_bp: float = 0
    technical_rate: float | None = None
    transitional_weight: float = 0

    expense_per_policy: float = 0
    expense_per_payment: float = 0
    expense_rate: float = 0
    expense_inflation: float | None = None
    revisable_share: float = 0
    fixed_expense_share: float = 0

    hw_a: float | None = None
    hw_sigma: float | None = None
    equity_volatility: float | None = None
    property_volatility: float | None = None
    inflation: float | None = None
    inflation_volatility: float = 0
    horizon: int = 50
    scenarios: int = 5000
    seed: int = 1
    sampling: str = "plain"

    tax_rate: float = 0
    deferred_tax_liability: float | None = None
    justified_tax_relief: float = 0
    other_liabilities: float = 0
    symmetric_adjustment: float = 0
    disability_charge: float = 0
    health_charge: float = 0
    nonlife_charge: float = 0
    earned_premiums: float | None = None
    previous_premiums: float | None = None


@dataclass(frozen=True, kw_only=True)
class Insurer:
    """Each field is a table of a case."""

    settings: Settings
    curve: tuple[Quote, ...]
    assets: tuple[Asset, ...]
    annuities: tuple[Annuity, ...] = ()
    cash_flows: tuple[CashFlow, ...] = ()
    protection: tuple[Cover, ...] = ()
    treaties: tuple[Treaty, ...] = ()
    funds: tuple[Fund, ...] = ()
    savings: tuple[Saving, ...] = ()
    lapses: tuple[LapseBand, ...] = ()
    unit_linked: tuple[UnitContract, ...] = ()
    components: tuple[Component, ...] = ()
    shocked_values: tuple[ShockedValue, ...] = ()
    foreign_curves: tuple[ForeignRate, ...] = ()
