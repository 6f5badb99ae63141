"""The counterparty default risk module (Articles 189 to 202)."""

from collections import defaultdict
from math import sqrt

import numpy as np

from tests.twins.standard_formula import figures
from tests.twins.standard_formula.balance_sheet import Charge
from tests.twins.standard_formula.market_risk import issuer_group, lines_of


def loss_given_default(line):
    """Article 192(2) and (6). No shock moves a recoverable, so reinsurance has no risk-mitigating effect to add."""
    return line.market_value * (0.5 if line.kind == "reinsurance" else 1)


def default_probability(line):
    """Article 199."""
    if line.counterparty_type == "state" or line.category == "government":
        return 0
    if line.rating is not None:
        return figures.DEFAULT_PROBABILITIES[line.rating]
    if line.solvency_ratio is not None:
        table = figures.PROBABILITY_BY_SOLVENCY_RATIO
        return float(np.interp(line.solvency_ratio, list(table), list(table.values())))
    at_a_bank = line.counterparty_type == "bank" or (line.counterparty_type is None and line.kind == "cash")
    return 0.005 if at_a_bank else 0.042


def single_name_exposures(lines):
    """Articles 190(1) and 199(1): each name's loss given default, and its mean probability weighted by that."""
    names = defaultdict(list)
    for line in lines:
        names[issuer_group(line)].append(line)
    exposures = []
    for group in names.values():
        losses = [loss_given_default(line) for line in group]
        exposures.append((sum(losses), np.average([default_probability(line) for line in group], weights=losses)))
    return exposures


def loss_variance(exposures):
    """Article 201, name by name: grouping the names by their probability gives the same sums."""
    at_risk = [(amount, p) for amount, p in exposures if p > 0]
    between = sum(
        p * (1 - p) * q * (1 - q) / (1.25 * (p + q) - p * q) * first * second
        for first, p in at_risk
        for second, q in at_risk
    )
    within = sum(1.5 * p * (1 - p) / (2.5 - p) * amount**2 for amount, p in at_risk)
    return between + within


def type_1_charge(lines):
    """Article 200."""
    deviation = sqrt(loss_variance(single_name_exposures(lines)))
    everything = sum(loss_given_default(line) for line in lines)
    if deviation <= 0.07 * everything:
        return 3 * deviation
    if deviation <= 0.20 * everything:
        return 5 * deviation
    return everything


def type_2_charge(sheet):
    """Article 202."""
    overdue = sum(line.market_value for line in lines_of(sheet, "overdue_receivable"))
    others = sum(line.market_value for line in lines_of(sheet, "receivable"))
    return 0.9 * overdue + 0.15 * others


def default_charge(type_1, type_2):
    """Article 189(1)."""
    return sqrt(type_1**2 + 1.5 * type_1 * type_2 + type_2**2)


def default_event(lines, charge):
    """What each line loses, so that they add up to the charge: `min(1, k x probability)` of its loss given default.

    The likeliest lines are lost in full, one after another, until one `k` serves for all that remain.
    """
    remaining = sorted((line for line in lines if default_probability(line) > 0), key=default_probability)
    falls = {}
    while remaining:
        expected_loss = sum(default_probability(line) * loss_given_default(line) for line in remaining)
        k = (charge - sum(falls.values())) / expected_loss
        line = remaining.pop()
        falls[line.id] = min(1, k * default_probability(line)) * loss_given_default(line)
    return falls


def default_module(sheet):
    """Article 189, gross; and net, with the default event of Article 206(2)(c) in place of the type 1 charge."""
    lines = lines_of(sheet, "cash", "reinsurance")
    gross = type_1_charge(lines)
    after = sheet.after_falls(default_event(lines, gross))
    absorbed = sheet.liabilities.best_estimate - after.liabilities.best_estimate
    net = max(0, gross - absorbed)
    type_2 = type_2_charge(sheet)
    return Charge(gross=default_charge(gross, type_2), net=default_charge(net, type_2))
