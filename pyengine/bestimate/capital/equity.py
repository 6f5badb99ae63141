"""Equity risk, Articles 168 to 172."""

import numpy as np

from bestimate.assets.holdings import Holdings
from bestimate.assets.kinds import FOLLOWING_EQUITY
from bestimate.assets.labels import among
from bestimate.books.stresses import EquityFall
from bestimate.capital.aggregation import pair
from bestimate.capital.inputs import CapitalInputs
from bestimate.rules.figures import STATUTORY, Rules
from bestimate.simulation.simulated import Amount, Simulated

_WITH_TYPE_1 = ("type1", "long_term")


def within_corridor(adjustment: float, regime: str, rules: Rules = STATUTORY) -> float:
    """Article 172(4): within 10 points either way, and from 2027 within 13."""
    corridor = rules["by_regime"].cell(regime, "corridor")
    return min(max(adjustment, -corridor), corridor)


def symmetric_adjustment(index: float, mean: float, regime: str, rules: Rules = STATUTORY) -> float:
    """Article 172(2): half of the index's rise over its 36-month mean, beyond a normal 8%."""
    excess = index / mean - 1 - rules.figure("symmetric_trend")
    return within_corridor(rules.figure("symmetric_share") * excess, regime, rules)


def equity_shock(category: str, adjustment: float, rules: Rules = STATUTORY) -> float:
    """Article 169: 39% for type 1 and 49% for type 2, plus the symmetric adjustment.

    Infrastructure falls by 30% and its corporates by 36%, plus 77% and 92% of the adjustment. Strategic and long-term
    equity falls by 22%.
    """
    table = rules["equity_shock"]
    return table.cell(category, "shock") + table.cell(category, "weight") * adjustment


def equity_shocks(holdings: Holdings, inputs: CapitalInputs) -> dict[str, EquityFall]:
    """Article 168: type 1 equity falls in one scenario, and all other equity in a second.

    A strategic or long-term holding has its own shock, in the scenario of its own type (Article 169).
    Shares that are sold short offset nothing (EIOPA's Q&A 1568).
    """
    adjustment = within_corridor(inputs.symmetric_adjustment, inputs.regime, inputs.rules)
    shocks = np.zeros(len(holdings))
    for column in (holdings.category, holdings.holding):
        for category in inputs.rules["equity_shock"].keys:
            shocks[among(column, category)] = equity_shock(category, adjustment, inputs.rules)
    shocks *= holdings.of_kind(*FOLLOWING_EQUITY) & ~holdings.is_sold_short
    is_type_1 = among(holdings.category, *_WITH_TYPE_1)
    of_index = equity_shock("type1", adjustment, inputs.rules)
    return {
        "equity_type_1": EquityFall(holdings.by_number(shocks, is_type_1), of_index, shock="equity_type_1"),
        "equity_other": EquityFall(holdings.by_number(shocks, ~is_type_1), 0.0, shock="equity_other"),
    }


def equity_charge(type_1: Amount, others: Amount, rules: Rules = STATUTORY) -> Simulated:
    """Article 168(4): the two correlate 0.75."""
    return pair(type_1, others, rules.figure("equity_correlation"))
