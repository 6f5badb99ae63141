"""Charges combined through the correlation matrices. A charge may be one number, or an array of variants."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from bestimate.arrays import Floats
from bestimate.rules.figures import STATUTORY, Rules

MODULES = ("market", "life", "bscr")


def correlations(module: str, regime: str, direction: str = "up", rules: Rules = STATUTORY) -> tuple[list[str], Floats]:
    table = rules[f"correlation_{module}"]
    risks, matrix = table.keys, np.array([row[1:] for row in table.rows], dtype=float)
    if module == "market" and direction == "down":
        linked = dict.fromkeys(("equity", "property"), rules.figure("interest_down_correlation"))
        for risk, value in (linked | {"spread": rules["by_regime"].cell(regime, "interest_spread")}).items():
            matrix[0, risks.index(risk)] = matrix[risks.index(risk), 0] = value
    return risks, matrix


def contributions(
    module: str, charges: Mapping[str, Any], regime: str, direction: str = "up", rules: Rules = STATUTORY
) -> dict[str, Any]:
    """Euler's split of the total: each charge times the total's sensitivity to it. An absent risk is 0."""
    risks, matrix = correlations(module, regime, direction, rules)
    vector = np.array(np.broadcast_arrays(*(charges.get(risk, 0.0) for risk in risks)), dtype=float)
    parts = vector * np.tensordot(matrix, vector, 1)
    total = np.sqrt(np.maximum(parts.sum(axis=0), 0.0))
    return dict(zip(risks, parts / np.where(total > 0, total, 1.0), strict=True))


def aggregate(
    module: str, charges: Mapping[str, Any], regime: str, direction: str = "up", rules: Rules = STATUTORY
) -> Any:
    return sum(contributions(module, charges, regime, direction, rules).values())


def pair(first: Any, second: Any, correlation: float) -> Any:
    return np.sqrt(first**2 + 2 * correlation * first * second + second**2)
