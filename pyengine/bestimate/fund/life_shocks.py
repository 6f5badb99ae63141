"""A euro fund after each shock of the life module."""

from dataclasses import replace

import numpy as np

from bestimate.books.stresses import (
    DeathRateChange,
    ExpenseRise,
    LapseRateChange,
    MassLapse,
    MassPaidUp,
    PolicyStress,
    UnknownStressError,
)
from bestimate.fund.model import Fund


def with_policies_shocked(fund: Fund, shock: PolicyStress) -> Fund:
    points = fund.points
    match shock:
        case DeathRateChange():
            return fund.with_points(deaths=shock.applied_to(points.deaths))
        case LapseRateChange():
            # Total lapses have a dynamic part, so the kernel shocks them, scenario by scenario.
            factors = shock.select(np.full(points.lapse_factor.size, shock.factor), points.lapse_factor)
            shocked = fund.with_points(lapse_factor=factors, partial_lapses=shock.applied_to(points.partial_lapses))
            return replace(shocked, rules=fund.rules._replace(largest_lapse_fall=shock.largest_fall))
        case MassLapse():
            leaving = shock.leaving(points.reserve.size, fund.is_group_pension)
            return fund.after_surrenders(leaving).with_points(expense=points.expense * shock.expense_factors(leaving))
        case MassPaidUp():
            stopping = shock.leaving(points.reserve.size, fund.is_group_pension)
            return fund.with_points(premium=points.premium * (1 - stopping))
    raise UnknownStressError(fund, shock)


def with_higher_expenses(fund: Fund, shock: ExpenseRise, inflation: float) -> Fund:
    """Commissions and investment costs are shares of an amount, so they rise but do not inflate (EIOPA's Q&A 1995)."""
    rules = fund.rules._replace(
        investment_cost=shock.factor * fund.rules.investment_cost,
        # The scenarios' price index is multiplied, so this adds the points to expected inflation.
        extra_inflation=shock.extra_inflation / (1 + inflation),
    )
    points = fund.points
    dearer = fund.with_points(expense=shock.factor * points.expense, commission=shock.factor * points.commission)
    return replace(dearer, rules=rules)
