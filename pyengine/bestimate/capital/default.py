"""Counterparty default, Articles 189 to 202, without collateral."""

import numpy as np

from bestimate.arrays import Floats
from bestimate.assets.holdings import Holdings
from bestimate.capital.aggregation import pair
from bestimate.rules.figures import STATUTORY, Rules

_WORST_STEP = 6


def default_probability(step: int, rules: Rules = STATUTORY) -> float:
    return rules["credit_quality"].cell(min(step, _WORST_STEP), "default_probability")


def type_1(losses: Floats, probabilities: Floats, rules: Rules = STATUTORY) -> float:
    """From each single name's loss given default and probability of default."""
    probabilities, groups = np.unique(probabilities, return_inverse=True)
    losses, squares = (np.bincount(groups, own).astype(float) for own in (losses, losses**2))
    chances = probabilities * (1 - probabilities)
    weighted = losses * chances
    between = 1.25 * np.add.outer(probabilities, probabilities) - np.outer(probabilities, probabilities)
    variance = weighted @ (1 / between) @ weighted + (1.5 * chances * squares / (2.5 - probabilities)).sum()
    deviation, total = float(np.sqrt(variance)), float(losses.sum())
    return next(
        (times * deviation for _, share, times in rules["default_deviations"].rows if deviation <= share * total), total
    )


def both_types(first: float, receivables: float, overdue: float, rules: Rules = STATUTORY) -> float:
    second = rules.figure("receivable_shock") * receivables + rules.figure("overdue_shock") * overdue
    return float(pair(first, second, rules.figure("default_correlation")))


def default_charge(holdings: Holdings, rules: Rules = STATUTORY) -> float:
    at_risk = (holdings.kind == "cash") + rules.figure("reinsurance_loss") * (holdings.kind == "reinsurance")
    exposed = holdings.take(at_risk * holdings.market_value > 0)
    lines = (at_risk * holdings.market_value)[at_risk * holdings.market_value > 0]
    names = np.unique(exposed.issuer, return_inverse=True)[1]
    chances = np.array([default_probability(step, rules) for step in exposed.quality])
    losses = np.bincount(names, lines).astype(float)
    first = type_1(losses, np.bincount(names, lines * chances) / losses, rules)
    return both_types(first, holdings.total("receivable"), holdings.total("overdue_receivable"), rules)
