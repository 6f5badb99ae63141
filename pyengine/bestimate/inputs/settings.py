"""The settings of a case. Each field gives its kind and its help, from which the reader and the manual are made."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from datetime import date
from typing import Annotated, Any, Literal

from bestimate.curves.quotes import Instrument
from bestimate.economy.option_formulas import VolatilityType
from bestimate.errors import InputError
from bestimate.inputs import quantities as q
from bestimate.inputs.reading.cells import Cell, Grid, Row, as_text, error_reason, is_blank, label, nearest, quoted
from bestimate.inputs.reading.dates import DATE
from bestimate.inputs.reading.findings import Findings
from bestimate.inputs.reading.kinds import TEXT, TRUTH, Choice, Conventions, Kind
from bestimate.inputs.reading.layout import Column, gather
from bestimate.inputs.reading.numbers import FRACTIONS, Number
from bestimate.inputs.settings_of_capital import CapitalSettings
from bestimate.inputs.settings_of_funds import FundSettings
from bestimate.inputs.settings_of_nested import NestedSettings
from bestimate.inputs.settings_of_real_world import RealWorldSettings
from bestimate.liabilities.annuities import Expenses
from bestimate.liabilities.pensions import Attribution
from bestimate.rules.figures import STATUTORY, Rules
from bestimate.rules.regimes import Regime, regime_in_force
from bestimate.simulation.sampling import Method

CASE_FORMAT_VERSION = 1

_CURVE_METHOD = Choice({"smith-wilson": ("sw",), "fsp": (), "spot": (), "eiopa": ()})
_DECIMAL_MARK = Choice({"point": (".", "dot"), "comma": (",", "virgule")})
_DATE_ORDER = Choice({"day-first": ("dmy", "jour"), "month-first": ("mdy", "mois")})
_ATTRIBUTION = Choice({"whole-benefit": ("whole",), "unit-credit": ("puc", "projected unit credit")})


@dataclass(frozen=True, kw_only=True)
class Settings(NestedSettings, RealWorldSettings, CapitalSettings, FundSettings):
    valuation_date: Annotated[date, DATE, "The date of the valuation"]
    regime: Annotated[Regime, q.REGIME, "The rules to apply; by default those in force on the valuation date"]
    format_version: Annotated[int, Number(1, whole=True), "The version of the case format"] = CASE_FORMAT_VERSION

    currency: Annotated[str, TEXT, "The currency of the curve; with eiopa_file it may be a country"] = "EUR"
    curve_method: Annotated[str | None, _CURVE_METHOD, "How the curve is built; by default as the regime says"] = None
    eiopa_file: Annotated[str | None, TEXT, "EIOPA's monthly zip or workbook, as the curve or to check yours"] = None
    eiopa_va: Annotated[bool, TRUTH, "Apply the VA that eiopa_file gives"] = False
    instrument: Annotated[Instrument, q.INSTRUMENT, "What the rates of the curve table are quoted on"] = "swap"
    coupons: Annotated[int, q.COUPONS, "Fixed coupons a year of the quoted swaps or bonds"] = 1
    ufr: Annotated[float | None, q.UFR, "Ultimate forward rate; for the euro, by default EIOPA's for that year"] = None
    cra_bp: Annotated[float, q.SPREAD_BP, "Credit risk adjustment taken off the quotes, in basis points"] = 0.0
    va_bp: Annotated[float, q.SPREAD_BP, "Volatility adjustment, in basis points"] = 0.0
    llp: Annotated[float | None, q.MATURITY, "Last liquid point; 20 for the euro, otherwise the last quote"] = None
    convergence_point: Annotated[float | None, Number(1, 500), "By default the LLP plus 40, and at least 60"] = None
    alpha: Annotated[float | None, q.ALPHA, "Smith-Wilson's speed of convergence; searched by default"] = None
    fsp: Annotated[float | None, q.MATURITY, "First smoothing point; 20 for the euro"] = None
    fsp_alpha: Annotated[float | None, q.ALPHA, "Speed of convergence beyond it; by default as the regime says"] = None
    phase_in: Annotated[bool, TRUTH, "Use the phase-in of that speed, which needs the supervisor's approval"] = False
    premium_bp: Annotated[float, q.SPREAD_BP, "A premium on the quotes up to the LLP, in basis points"] = 0.0
    matching_adjustment_bp: Annotated[
        float, q.SPREAD_BP, "For annuities, pensions and fixed flows, in basis points"
    ] = 0.0
    technical_rate: Annotated[float | None, q.RATE, "The Solvency I discount rate"] = None
    transitional_weight: Annotated[float, q.SHARE, "Its weight in the transitional curve of those same books"] = 0.0
    round_curve: Annotated[bool, TRUTH, "Round a fitted curve to five decimals, as EIOPA publishes it"] = True

    male_table: Annotated[str, TEXT, "The life table for men"] = "TGH05"
    female_table: Annotated[str, TEXT, "The life table for women"] = "TGF05"
    unisex_table: Annotated[str, TEXT, "The life table where the sex is given as unisex"] = "TGHF05"
    mortality_multiplier: Annotated[float, q.MULTIPLIER, "Multiplies every death rate"] = 1.0
    deaths_within_year: Annotated[str, q.DEATHS, "How deaths fall within a year of age"] = "uniform"
    inflation: Annotated[float | None, q.GROWTH, "Expected inflation: for indexed annuities, and in the scenarios"] = (
        None
    )
    expense_per_policy: Annotated[float, q.MONEY, "Yearly cost of an annuity in force"] = 0.0
    expense_per_payment: Annotated[float, q.MONEY, "Cost of making one payment"] = 0.0
    expense_rate: Annotated[float, q.SHARE, "Cost as a share of each payment"] = 0.0
    expense_inflation: Annotated[float | None, q.GROWTH, "Yearly growth of costs; by default inflation, or 0"] = None

    group_by: Annotated[str, TEXT, "The column of the annuities table by which the report splits them"] = "sex"

    pension_method: Annotated[Attribution, _ATTRIBUTION, "Which part of an active member's pension is owed"] = (
        "whole-benefit"
    )
    retirement_age: Annotated[float | None, q.MATURITY, "The plan's retirement age"] = None
    full_career: Annotated[float | None, q.MATURITY, "Years of service for a full pension"] = None
    pension_low_rate: Annotated[float | None, q.SHARE, "Full pension as a share of salary up to the ceiling"] = None
    pension_high_rate: Annotated[float | None, q.SHARE, "The same above the ceiling"] = None
    pension_ceiling: Annotated[float | None, q.MONEY, "That ceiling today, as a yearly salary"] = None
    ceiling_growth: Annotated[float, q.GROWTH, "Yearly growth of the ceiling"] = 0.0
    salary_growth: Annotated[float | None, q.GROWTH, "Yearly growth of salaries"] = None
    late_career_age: Annotated[float, q.TIME, "The age from which late_salary_growth applies"] = 50.0
    late_salary_growth: Annotated[float | None, q.GROWTH, "By default the same as salary_growth"] = None
    pension_growth: Annotated[float, q.GROWTH, "Yearly indexation of pensions in payment"] = 0.0
    pension_frequency: Annotated[int, q.FREQUENCY, "Pension payments a year, in advance"] = 1

    hw_a: Annotated[float | None, q.MEAN_REVERSION, "Hull-White mean reversion; calibrated if blank"] = None
    hw_sigma: Annotated[float | None, q.RATE_VOLATILITY, "Hull-White volatility; calibrated if blank"] = None
    vol_type: Annotated[VolatilityType, q.VOLATILITY_TYPE, "The kind of volatility in the swaptions table"] = "normal"
    vol_shift: Annotated[float, q.FEE, "The shift of its Black volatilities"] = 0.0
    equity_model: Annotated[
        str, Choice({"black-scholes": ("lognormal",), "heston": ("bates",)}), "The model of equity"
    ] = "black-scholes"
    equity_volatility: Annotated[float | None, q.VOLATILITY, "Yearly volatility of equity"] = None
    property_volatility: Annotated[float | None, q.VOLATILITY, "Yearly volatility of property"] = None
    inflation_volatility: Annotated[float, q.RATE_VOLATILITY, "Yearly volatility of the price index"] = 0.0
    heston_variance: Annotated[float | None, q.VARIANCE, "Heston: the variance today"] = None
    heston_speed: Annotated[float | None, q.SPEED, "Heston: its speed of mean reversion"] = None
    heston_long_variance: Annotated[float | None, q.VARIANCE, "Heston: its long-term level"] = None
    heston_volatility: Annotated[float | None, q.VOLATILITY_OF_VARIANCE, "Heston: its volatility"] = None
    heston_correlation: Annotated[float | None, q.CORRELATION, "Heston: its correlation with the index"] = None
    jump_intensity: Annotated[float, q.INTENSITY, "Heston: jumps a year"] = 0.0
    jump_mean: Annotated[float, q.JUMP, "Heston: the mean relative jump"] = 0.0
    jump_deviation: Annotated[float, q.VOLATILITY, "Heston: the deviation of the log of a jump"] = 0.0
    horizon: Annotated[int, q.WHOLE_YEARS, "Years of scenarios, and of the projection of savings"] = 50
    sampling: Annotated[Method, q.SAMPLING, "How the scenarios are drawn, imported ones too"] = "plain"
    steps_per_year: Annotated[int, Choice({1: ("annual",), 12: ("monthly",)}), "For the Scenarios study"] = 1
    scenario_file: Annotated[str | None, TEXT, "A scenario table to use in place of the generator"] = None
    export: Annotated[str, Choice({"csv": (), "parquet": (), "none": ()}), "How the Scenarios study exports"] = "csv"
    export_layout: Annotated[str, Choice({"long": (), "wide": ()}), "A row a date, or a row a variable"] = "long"
    export_terms: Annotated[str, TEXT, "The terms of the exported zero-coupon prices"] = "1 2 3 5 7 10 15 20 30"
    scenarios: Annotated[int, q.SCENARIOS, "Number of Monte Carlo scenarios"] = 5000
    seed: Annotated[int, q.SEED, "Seed of the random numbers"] = 1

    precision: Annotated[
        float | None, Number(1e-6, 0.1, units=FRACTIONS), "Add scenarios until the funds' 95% interval is this share"
    ] = None
    control_variate: Annotated[bool, TRUTH, "Use a fund's leak, once tested, to narrow its errors"] = True
    group_savings: Annotated[bool, TRUTH, "Group the savings into model points, and report the error"] = False
    trace_scenario: Annotated[int, Number(1, whole=True), "The scenario whose accounts the report lists"] = 1
    tax_rate: Annotated[float, q.SHARE, "Corporate tax"] = 0.0
    capital_share: Annotated[float, q.SHARE, "Capital held, over reserves, for the value in force"] = 0.04
    capital_cost: Annotated[float, q.SHARE, "Its yearly cost"] = 0.06

    decimal_mark: Annotated[str | None, _DECIMAL_MARK, "Settles numbers such as 1,234"] = None
    date_order: Annotated[
        Literal["day-first", "month-first"] | None, _DATE_ORDER, "Settles dates such as 03/04/1960"
    ] = None
    date_system: Annotated[int | None, Choice({1900: (), 1904: ()}), "The origin of date serials in text files"] = None

    rules: Rules = field(default=STATUTORY, repr=False)
    rule_changes: tuple[tuple[str, float], ...] = ()
    stated: frozenset[str] = field(default=frozenset(), repr=False)
    """The keys that the user gave."""

    @property
    def conventions(self) -> Conventions:
        return _conventions(vars(self), Conventions())

    @property
    def export_terms_in_years(self) -> list[float]:
        return sorted(
            {q.MATURITY.read(term, "settings, export_terms") for term in re.split(r"[ ,;]+", self.export_terms)}
        )

    def need(self, purpose: str, *keys: str) -> list[Any]:
        """The values of settings that have no default."""
        if missing := [key for key in keys if getattr(self, key) is None]:
            raise InputError(f"settings: {purpose} needs {', '.join(missing)}")
        return [getattr(self, key) for key in keys]

    @property
    def expenses(self) -> Expenses:
        inflation = (self.inflation or 0.0) if self.expense_inflation is None else self.expense_inflation
        return Expenses(self.expense_per_policy, self.expense_per_payment, self.expense_rate, inflation)


KEYS: dict[str, tuple[Kind, str]] = {
    entry.name: entry.type.__metadata__
    for entry in sorted(fields(Settings), key=lambda own: own.name not in Settings.__annotations__)
    if hasattr(entry.type, "__metadata__")
}
_FRENCH_KEYS = {
    "date d'évaluation": "valuation_date",
    "date de valorisation": "valuation_date",
    "date d'arrêté": "valuation_date",
    "devise": "currency",
    "table hommes": "male_table",
    "table femmes": "female_table",
    "graine": "seed",
    "taux technique": "technical_rate",
}
_KEY_BY_LABEL = {label(key): key for key in KEYS} | {
    label(word): key for word, key in _FRENCH_KEYS.items() if key in KEYS
}
_RULE_PREFIX = "rule."

SETTINGS_COLUMNS = (
    Column("key", TEXT, ("clé", "setting", "paramètre", "name", "nom"), required=True),
    Column("value", TEXT, ("valeur",), required=True),
)

Entries = dict[str, tuple[Cell, str]]
"""By key: the cell, and where it stands."""


def read_settings(grid: Grid | None, overrides: Mapping[str, Cell], findings: Findings) -> Settings:
    """Settings from a table of keys and values, then `overrides`. A blank value leaves the default.

    A bad one joins the findings, so that the tables can be checked in the same pass.
    """
    entries = _entries(grid, findings) if grid else {}
    for written, cell in overrides.items():
        if key := _known_key(written, f"setting {written}", findings):
            entries[key] = cell, f"setting {key}"
    entries = {key: entry for key, entry in entries.items() if not is_blank(entry[0])}
    source = Conventions(date_system=grid.date_system if grid else None)

    values: dict[str, Any] = {}
    for key in sorted(
        entries, key=lambda key: key not in ("format_version", "decimal_mark", "date_order", "date_system")
    ):
        (cell, place), conventions = entries[key], _conventions(values, source)
        try:
            if key in KEYS:
                values[key] = KEYS[key][0].read(cell, place, conventions)
            else:
                figure = q.ANY_NUMBER.read(cell, place, conventions)
                values["rules"] = _override(values.get("rules", STATUTORY), key, figure, place)
                values["rule_changes"] = (*values.get("rule_changes", ()), (key, figure))
        except InputError as error:
            findings.refuse("", None, None, str(error))
        if values.get("format_version", 1) > CASE_FORMAT_VERSION:
            raise InputError(f"{place}: the case is in format {values[key]}, which needs a later version of Bestimate")
    if "valuation_date" not in entries:
        findings.refuse("settings", None, None, "valuation_date is missing; add a row with that key and a date")
    if "valuation_date" not in values:
        findings.raise_problems()
    values.setdefault("regime", regime_in_force(values["valuation_date"]))
    return Settings(**values, stated=frozenset(entries))


def _override(rules: Rules, key: str, value: float, place: str) -> Rules:
    try:
        return rules.overridden(key.removeprefix(_RULE_PREFIX), value)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def _conventions(values: Mapping[str, Any], source: Conventions) -> Conventions:
    marks: dict[str | None, Literal[".", ","]] = {"point": ".", "comma": ","}
    date_system = values.get("date_system") or source.date_system
    return Conventions(marks.get(values.get("decimal_mark")), values.get("date_order"), date_system)


def _entries(grid: Grid, findings: Findings) -> Entries:
    # The header is optional, and a row of words is data here, so the one that the reader needs is supplied.
    rows: list[Row] = list(grid.rows())
    for at, row in enumerate(rows):
        texts = [as_text(cell) for cell in row if not is_blank(cell)]
        if texts and (label(texts[0]) in _KEY_BY_LABEL or texts[0].lower().startswith(_RULE_PREFIX)):
            break
        if len(texts) < 2 or {"value", "valeur"} & set(map(label, texts)):  # a title or the header
            rows[at] = []
    header = next((row for row in grid.rows() if {"value", "valeur"} & {label(as_text(cell)) for cell in row}), None)
    names = [label(as_text(cell)) for cell in header or ()]
    used = sorted({at for row in rows for at, cell in enumerate(row) if not is_blank(cell)}) or [0]
    value_at = next((at for at, name in enumerate(names) if name in ("value", "valeur")), used[0] + 1)
    key_at = next(
        (at for at, name in enumerate(names) if name in ("key", "cle")),
        next(at for at in (*used, value_at + 1) if at != value_at),
    )
    titles = [
        "key" if at == key_at else "value" if at == value_at else "note"
        for at in range(max(len(names), value_at + 1, key_at + 1))
    ]
    rows = [[] if row == header else row for row in rows]
    source = gather(
        Grid(grid.name, lambda: iter([titles, *rows]), grid.delimiter), SETTINGS_COLUMNS, findings, {}, positional=False
    )
    entries: Entries = {}
    for number, written, cell in zip(source.rows - 1, source.cells["key"], source.cells["value"], strict=True):
        place = f"{grid.name} row {number}"
        if is_blank(written) or error_reason(written):
            findings.refuse(place, None, "key", f"the value {quoted(cell)} has no key")
        elif key := _known_key(as_text(written), place, findings):
            if key in entries:
                findings.refuse(place, None, "key", f'"{key}" is already set in {entries[key][1].partition(",")[0]}')
            entries[key] = cell, f"{place}, {key}"
    return entries


def _known_key(written: str, place: str, findings: Findings) -> str | None:
    if written.lower().startswith(_RULE_PREFIX):
        return _RULE_PREFIX + written[len(_RULE_PREFIX) :]
    key = _KEY_BY_LABEL.get(label(written))
    if key is None:
        guess = nearest(written, KEYS, cutoff=0.0)
        findings.refuse(place, None, None, f"{quoted(written)} is not a setting; the nearest is {guess}")
    return key
