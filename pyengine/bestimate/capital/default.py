"""Counterparty default, Articles 189 to 202, without collateral."""

import numpy as np

from bestimate.arrays import Floats
from bestimate.assets.holdings import Holdings
from bestimate.capital.aggregation import pair
from bestimate.rules.figures import STATUTORY, Rules


def loss_given_default(holdings: Holdings, rules: Rules) -> Floats:
    """Article 192, by line of type 1: all of cash at a bank, and 50% of a reinsurance recoverable."""
    shares = (holdings.kind == "cash") + rules.figure("reinsurance_loss") * (holdings.kind == "reinsurance")
    losses: Floats = np.maximum(shares * holdings.market_value, 0.0)
    return losses


def default_probability(step: int, rules: Rules = STATUTORY) -> float:
    """Article 199: by credit quality step. An unrated name is as the worst."""
    table = rules["credit_quality"]
    return table.cell(min(step, max(table.keys)), "default_probability")


def loss_variance(losses: Floats, probabilities: Floats, rules: Rules) -> float:
    """Article 201, from each single name's loss given default and probability of default.

    between = sum over j, k of p(j) (1 - p(j)) p(k) (1 - p(k)) / (1.25 (p(j) + p(k)) - p(j) p(k)) x LGD(j) x LGD(k)
    within = sum over j of 1.5 p(j) (1 - p(j)) / (2.5 - p(j)) x the sum of its names' squared LGD
    """
    terms = rules["default_variance"]
    distinct, groups = np.unique(probabilities, return_inverse=True)
    spread = distinct * (1 - distinct)
    weighted = np.bincount(groups, losses) * spread
    denominators = terms.cell("between", "factor") * np.add.outer(distinct, distinct) - np.outer(distinct, distinct)
    between = weighted @ (1 / denominators) @ weighted
    weights = terms.cell("within", "factor") * spread / (terms.cell("within_denominator", "factor") - distinct)
    return float(between + weights @ np.bincount(groups, losses**2))


def type_1_charge(losses: Floats, probabilities: Floats, rules: Rules = STATUTORY) -> float:
    """Article 200: 3 standard deviations while one is within 7% of all the losses, 5 within 20%, and else them all."""
    deviation = loss_variance(losses, probabilities, rules) ** 0.5
    for _, share, deviations in rules["default_deviations"].rows:
        if deviation <= share * losses.sum():
            return float(deviations * deviation)
    return float(losses.sum())


def type_2_charge(receivables: float, overdue: float, rules: Rules = STATUTORY) -> float:
    """Article 202: 90% of what intermediaries are three months overdue with, and 15% of the rest."""
    return rules.figure("receivable_shock") * receivables + rules.figure("overdue_shock") * overdue


def both_types(type_1: float, type_2: float, rules: Rules = STATUTORY) -> float:
    """Article 189(1): they correlate 0.75."""
    return pair(type_1, type_2, rules.figure("default_correlation")).value


def default_charge(holdings: Holdings, rules: Rules = STATUTORY) -> float:
    """A single name's probability is the mean of its lines', weighted by their losses (Article 199(1))."""
    by_line = loss_given_default(holdings, rules)
    exposed = holdings.take(by_line > 0)
    by_line = by_line[by_line > 0]
    _, names = np.unique(exposed.issuer, return_inverse=True)
    probabilities = np.array([default_probability(step, rules) for step in exposed.quality])
    by_name = np.bincount(names, by_line).astype(float)
    type_1 = type_1_charge(by_name, np.bincount(names, by_line * probabilities) / by_name, rules)
    type_2 = type_2_charge(holdings.total("receivable"), holdings.total("overdue_receivable"), rules)
    return both_types(type_1, type_2, rules)
