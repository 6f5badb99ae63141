"""Protection and reinsurance."""

from dataclasses import replace
from datetime import date
from typing import Annotated, Any

import numpy as np

from bestimate.arrays import Floats
from bestimate.books.reinsurance import Recoverable, Treaty
from bestimate.capital.default import default_probability
from bestimate.curves.curve import Curve
from bestimate.errors import InputError
from bestimate.excel import ranges
from bestimate.excel.functions.annuities import SettingsArgument, ValuationDate, formula_settings
from bestimate.excel.functions.examples import SPOTS
from bestimate.excel.functions.mortality import Age, BirthYear, Deaths, TableArgument, covered
from bestimate.excel.ranges import CurveArgument
from bestimate.excel.registry import worksheet_function
from bestimate.inputs import quantities as q
from bestimate.inputs.lapses import read_lapse_laws
from bestimate.inputs.protection import PRODUCT, read_protection
from bestimate.inputs.ratings import QUALITY
from bestimate.inputs.reading.cells import Grid
from bestimate.inputs.reading.kinds import Choice
from bestimate.inputs.reading.numbers import FRACTIONS, Number
from bestimate.inputs.settings.lives import CLAIM_TIMING
from bestimate.inputs.table_library import table_by_name
from bestimate.liabilities.cash_flows import CashFlowBook
from bestimate.liabilities.protection.book import ProtectionBook
from bestimate.liabilities.protection.policies import PRODUCTS, policies_of
from bestimate.liabilities.protection.projection import (
    ClaimTiming,
    Protection,
    ProtectionFlows,
    by_year,
    value_protection,
)
from bestimate.liabilities.protection.protection_kernel import FLAT_RATE, Item
from bestimate.mortality.lives import selection_ages
from bestimate.rules.figures import STATUTORY
from bestimate.simulation.blocks import ALL_CORES

_POLICIES = [
    ["id", "sex", "age", "table", "product", "sum_assured", "premium", "term", "lapse_rate"],
    ["P1", "M", 45, "TH00-02", "term", 100_000, 900, 10, 0.05],
]
Policies = Annotated[Grid, ranges.as_given, "A table of protection policies with its header row, as in a case."]
Lapses = Annotated[Grid | None, ranges.as_given, "A table of lapse laws, as in a case."]


@worksheet_function("S2_ASSURANCE", "TH00-02", 45, 0.02)
def assurance(
    table: TableArgument,
    age: Age,
    curve: CurveArgument,
    birth_year: BirthYear = None,
    term: Annotated[float | None, q.MATURITY, "Years of cover. Default: for life."] = None,
    product: Annotated[
        str | None, PRODUCT, f"{', '.join(PRODUCTS)}. Default: term, or whole life without a term."
    ] = None,
    timing: Annotated[
        ClaimTiming, CLAIM_TIMING, "When a death is paid: year-end (default), month-end or mid-month."
    ] = "year-end",
    seniority: Annotated[float, q.TIME, "On a select table, the years since selection. Default 0."] = 0.0,
    loan_rate: Annotated[float, Number(0, 0.3, units=FRACTIONS), "For a borrower, the loan's rate. Default 0."] = 0.0,
    deaths: Deaths = "uniform",
) -> float:
    """The value of an assurance of 1, without premiums, lapses or expenses."""
    product = product or ("whole_life" if term is None else "term")
    if (term is None) != (product == "whole_life"):
        raise InputError("term: whole life has none, and every other product needs one")
    mortality, lives = covered(table, age, birth_year, deaths)
    lives = replace(lives, selected_at=selection_ages(lives.age, np.array([seniority])))
    policies = policies_of(
        mortality, lives, np.array([product], dtype=object), term=term or np.nan, loan_rate=loan_rate
    )
    book = Protection(
        mortality=mortality, lives=lives, policies=policies, lapse_laws=np.zeros((0, 0, 0)), claim_timing=timing
    )
    return value_protection(book, curve).best_estimate


def _valued(
    policies: Grid, curve: Curve, day: date, settings: Grid | None, lapses: Grid | None
) -> tuple[ProtectionBook, ProtectionFlows]:
    chosen, reader = formula_settings(settings, day)
    laws = read_lapse_laws(lapses, reader) if lapses else {}
    book = read_protection(policies, chosen, laws, reader, lambda name: table_by_name(name, reader))
    reader.findings.raise_problems()
    assert book is not None
    if laws and (book.contracts.policies.lapse_law == FLAT_RATE).all():
        raise InputError(f"lapses: no policy uses it; write {' or '.join(laws)} in the column lapse_law, or omit it")
    return book, value_protection(book.contracts, curve)


@worksheet_function("S2_PROTECTION_BE", _POLICIES, SPOTS, "2025-12-31", memoised=True)
def protection_best_estimate(
    policies: Policies,
    curve: CurveArgument,
    valuation_date: ValuationDate,
    settings: SettingsArgument = None,
    lapses: Lapses = None,
) -> float:
    """The best estimate of a table of protection policies, valued month by month. It may be negative."""
    return _valued(policies, curve, valuation_date, settings, lapses)[1].best_estimate


@worksheet_function("S2_PROTECTION_VALUES", _POLICIES, SPOTS, "2025-12-31", memoised=True)
def protection_values(
    policies: Policies,
    curve: CurveArgument,
    valuation_date: ValuationDate,
    settings: SettingsArgument = None,
    lapses: Lapses = None,
) -> list[list[Any]]:
    """The best estimate of each protection policy, beside its id."""
    book, flows = _valued(policies, curve, valuation_date, settings, lapses)
    return list(map(list, zip(book.ids, flows.by_policy, strict=True)))


@worksheet_function("S2_PROTECTION_CASH_FLOWS", _POLICIES, SPOTS, "2025-12-31", memoised=True)
def protection_cash_flows(
    policies: Policies,
    curve: CurveArgument,
    valuation_date: ValuationDate,
    settings: SettingsArgument = None,
    lapses: Lapses = None,
    period: Annotated[str, Choice({"year": ("yearly",), "month": ("monthly",)}), "year (default) or month."] = "year",
) -> Floats:
    """For each period: its number, the policies in force at its start, deaths, lapses, premiums, commissions, expenses,
    claims, surrenders and maturities.
    """
    book, flows = _valued(policies, curve, valuation_date, settings, lapses)
    months = max(int(book.contracts.policies.months.max()), 1)
    if period == "month":
        return np.column_stack([np.arange(1, months + 1), *flows.by_month[:, :months]])
    years = -(-months // 12)
    yearly = [flows.by_month[item, ::12] if item is Item.IN_FORCE else by_year(flows.by_month[item]) for item in Item]
    return np.column_stack([np.arange(1, years + 1), *np.array(yearly)[:, :years]])


@worksheet_function("S2_RECOVERABLE", [[1], [2], [3]], [[100], [100], [100]], SPOTS, "A")
def recoverable(
    times: Annotated[Floats, ranges.Vector(q.TIME), "Years from today."],
    amounts: Annotated[Floats, ranges.Vector(q.AMOUNT), "What the reinsurer pays then, less what it is paid."],
    curve: CurveArgument,
    cqs: Annotated[int, QUALITY, "The reinsurer's credit quality step or rating, or unrated."],
) -> list[list[Any]]:
    """A reinsurance recoverable from ceded flows, as rows of label and value: before default, default, and after."""
    ranges.same_length(times=times, amounts=amounts)
    treaty = Treaty(
        reinsurer="",
        single_name="",
        shares=np.ones(1),
        commission=0.0,
        collateral=0.0,
        quality=cqs,
        solvency_ratio=np.nan,
        default_probability=default_probability(cqs),
        lost_in_default=STATUTORY.figure("expected_reinsurance_loss"),
    )
    found = Recoverable.of(treaty, CashFlowBook(times, amounts).discounted(curve, ALL_CORES), curve)
    return [
        ["ceded_flows", found.flows.best_estimate],
        ["expected_default", found.expected_default],
        ["recoverable", found.value],
    ]
