"""Charges combined through the correlation matrices."""

from collections.abc import Mapping

import numpy as np

from bestimate.arrays import Floats
from bestimate.rules.figures import STATUTORY, Rules
from bestimate.simulation.simulated import Amount, Simulated, total

MODULES = ("market", "life", "bscr")


def correlations(module: str, regime: str, direction: str = "up", rules: Rules = STATUTORY) -> tuple[list[str], Floats]:
    """The risks and the matrix of Article 164 (market), Article 136 (life) or the Directive's Annex IV (BSCR).

    When the interest charge comes from a fall in rates, it correlates 0.5 with equity, property and spread, and not 0
    (Article 164(3)). From 2027 its correlation with spread is then 0.25.
    """
    table = rules[f"correlation_{module}"]
    risks = table.keys
    matrix = np.array([row[1:] for row in table.rows], dtype=float)
    if module == "market" and direction == "down":
        with_interest = {
            "equity": rules.figure("interest_down_correlation"),
            "property": rules.figure("interest_down_correlation"),
            "spread": rules["by_regime"].cell(regime, "interest_spread"),
        }
        interest = risks.index("interest")
        for risk, correlation in with_interest.items():
            matrix[interest, risks.index(risk)] = matrix[risks.index(risk), interest] = correlation
    return risks, matrix


def aggregate(
    module: str, charges: Mapping[str, Amount], regime: str, direction: str = "up", rules: Rules = STATUTORY
) -> Simulated:
    """The root of the sum of correlation(i, j) x charge(i) x charge(j). An absent risk is 0."""
    risks, matrix = correlations(module, regime, direction, rules)
    if unknown := charges.keys() - set(risks):
        raise KeyError(f"the {module} matrix has no row for {', '.join(sorted(unknown))}")
    present = [(at, Simulated.of(charges[risk])) for at, risk in enumerate(risks) if risk in charges]
    return total(first * second * matrix[i, j] for i, first in present for j, second in present).root()


def contributions(
    module: str, charges: Mapping[str, float], regime: str, direction: str = "up", rules: Rules = STATUTORY
) -> dict[str, float]:
    """Euler's split of the aggregate: each charge times the aggregate's sensitivity to it."""
    risks, matrix = correlations(module, regime, direction, rules)
    amounts = np.array([charges.get(risk, 0.0) for risk in risks])
    parts = amounts * (matrix @ amounts)
    whole = np.sqrt(max(parts.sum(), 0.0))
    return dict(zip(risks, (parts / (whole or 1.0)).tolist(), strict=True))


def pair(first: Amount, second: Amount, correlation: float) -> Simulated:
    first = Simulated.of(first)
    second = Simulated.of(second)
    return (first * first + 2 * correlation * first * second + second * second).root()
