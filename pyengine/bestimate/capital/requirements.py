"""From the BSCR to the requirements: operational risk, loss absorption, the risk margin and the MCR."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from bestimate.arrays import Floats
from bestimate.curves.curve import Curve
from bestimate.rules.figures import STATUTORY, Rule, Rules


def _weighted(table: Rule, amounts: Mapping[str, float]) -> float:
    return sum(table.cell(basis, "share") * max(amount, 0.0) for basis, amount in amounts.items())


def operational_charge(
    bscr: Any,
    provisions: Any,
    premiums: Any = 0.0,
    previous_premiums: Any = 0.0,
    linked_expenses: Any = 0.0,
    rules: Rules = STATUTORY,
) -> Any:
    """Provisions and premiums leave out unit-linked business."""
    share = dict(rules["operational"].rows)
    growth = np.maximum(premiums - (1 + share["growth"]) * previous_premiums, 0.0)
    basic = np.maximum(share["premiums"] * (premiums + growth), share["provisions"] * np.maximum(provisions, 0.0))
    return np.minimum(share["bscr"] * bscr, basic) + share["linked_expenses"] * linked_expenses


def absorbed_by_provisions(bscr: Any, net_bscr: Any, discretionary: Any) -> Any:
    return np.maximum(np.minimum(bscr - net_bscr, discretionary), 0.0)


def risk_margin(scrs: Floats, basic: Curve, regime: str, rules: Rules = STATUTORY) -> float:
    """From the SCRs at 0, 1, 2, ... years."""
    years, taper = np.arange(float(scrs.size)), rules["risk_margin_taper"]
    weights = np.maximum(taper.cell(regime, "taper") ** years, taper.cell(regime, "floor"))
    return rules["by_regime"].cell(regime, "cost_of_capital") * float((weights * scrs) @ basic.discount(years + 1))


def minimum_requirement(scr: float, bases: Mapping[str, float], rules: Rules = STATUTORY) -> float:
    """`bases` are the guaranteed, discretionary, linked and other provisions, and the capital at risk."""
    table = rules["mcr"]
    least, most = (table.cell(bound, "share") * scr for bound in ("least", "most"))
    return max(min(max(_weighted(table, bases), least), most), rules.figure("mcr_floor"))


def solvency_1_margin(bases: Mapping[str, float], rules: Rules = STATUTORY) -> float:
    return _weighted(rules["solvency_1_margin"], bases)
