"""The counterparty default risk module (Articles 189 to 202)."""

from collections import defaultdict
from math import sqrt
from typing import NamedTuple

import numpy as np

from tests.twins.standard_formula import figures
from tests.twins.standard_formula.balance_sheet import Charge
from tests.twins.standard_formula.derivatives import DERIVATIVES
from tests.twins.standard_formula.look_through import Line
from tests.twins.standard_formula.market_risk import Run, issuer_group, lines_of, market_module


class Exposure(NamedTuple):
    """A line and its loss given default."""

    line: Line
    loss: float


def lines_at_risk(sheet, *kinds):
    return [line for line in lines_of(sheet, *kinds) if not line.in_units]


def plain_exposures(sheet, *kinds):
    """Article 192(2) and (6). No shock moves a recoverable among the assets, so it mitigates no risk."""
    lines = lines_at_risk(sheet, *kinds)
    return [Exposure(line, line.market_value * (0.5 if line.kind == "reinsurance" else 1)) for line in lines]


def treaty_exposures(sheet, life):
    """Article 192(2), once for each reinsurer."""
    by_reinsurer = defaultdict(list)
    for treaty, value in zip(sheet.insurer.treaties, sheet.recoverables(sheet.liabilities), strict=True):
        by_reinsurer[treaty.reinsurer].append((treaty, value))
    exposures = []
    for name, treaties in by_reinsurer.items():
        at_stake = sum(value - treaty.collateral for treaty, value in treaties) + 0.5 * life.mitigation[name]
        first, _ = treaties[0]
        line = Line(id=name, issuer=name, kind="reinsurance", rating=first.rating, solvency_ratio=first.solvency_ratio)
        exposures.append(Exposure(line, max(0, 0.5 * at_stake)))
    return exposures


def mitigation(contracts, runs, regime):
    """Article 196: how much higher the gross market charge would be without these contracts, on gross losses alone."""

    def market_charge(left_out):
        losses = {
            name: scenario.loss.gross - sum(scenario.falls.get(line.id, 0) for line in left_out)
            for name, scenario in runs.items()
        }
        charges, _ = market_module({name: Run({}, Charge(loss, loss)) for name, loss in losses.items()}, regime)
        return charges.gross["total"]

    return max(0, market_charge(contracts) - market_charge([]))


def derivative_exposures(sheet, runs, regime):
    """Article 192(1) and (3) to (3c)."""
    sets = defaultdict(list)
    for line in lines_at_risk(sheet, *DERIVATIVES):
        agreement = (issuer_group(line), line.margining, line.netting_set, line.through)
        sets[agreement if line.netting_set else line.id].append(line)
    exposures = []
    for contracts in sets.values():
        lost, of_mitigation, of_collateral = figures.DERIVATIVE_LOSSES[contracts[0].margining]
        at_stake = sum(line.market_value - of_collateral * line.collateral for line in contracts)
        loss = max(0, lost * (at_stake + of_mitigation * mitigation(contracts, runs, regime)))
        exposures += [Exposure(line, loss / len(contracts)) for line in contracts]
    return exposures


def default_probability(line):
    """Article 199."""
    if line.margining == "cleared":
        return 0.00002
    if line.counterparty_type == "state" or line.category == "government":
        return 0
    if line.rating is not None:
        return figures.DEFAULT_PROBABILITIES[line.rating]
    if line.solvency_ratio is not None:
        table = figures.PROBABILITY_BY_SOLVENCY_RATIO
        return float(np.interp(line.solvency_ratio, list(table), list(table.values())))
    at_a_bank = line.counterparty_type == "bank" or (line.counterparty_type is None and line.kind != "reinsurance")
    return 0.005 if at_a_bank else 0.042


def single_name_exposures(exposures):
    """Articles 190(1) and 199(1): each name's loss given default, and its mean probability weighted by that."""
    names = defaultdict(list)
    for line, loss in exposures:
        if loss > 0:
            names[issuer_group(line)].append((loss, default_probability(line)))
    by_name = [zip(*group, strict=True) for group in names.values()]
    return [(sum(losses), np.average(probabilities, weights=losses)) for losses, probabilities in by_name]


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


def type_1_charge(exposures):
    """Article 200."""
    deviation = sqrt(loss_variance(single_name_exposures(exposures)))
    everything = sum(exposure.loss for exposure in exposures)
    if deviation <= 0.07 * everything:
        return 3 * deviation
    if deviation <= 0.20 * everything:
        return 5 * deviation
    return everything


def receivables_charge(sheet):
    """Article 202."""
    overdue = sum(line.market_value for line in lines_of(sheet, "overdue_receivable"))
    others = sum(line.market_value for line in lines_of(sheet, "receivable"))
    return 0.9 * overdue + 0.15 * others


def mortgages_charge(sheet, regime):
    """Articles 192(4) and 202."""
    losses = []
    for line in lines_at_risk(sheet, "mortgage"):
        not_guaranteed = max(0, line.market_value - line.guarantee)
        losses.append(max(not_guaranteed - 0.8 * line.property_value, regime.mortgage_floor * not_guaranteed))
    return 0.15 * sum(losses)


def default_charge(type_1, type_2):
    """Article 189(1)."""
    return sqrt(type_1**2 + 1.5 * type_1 * type_2 + type_2**2)


def default_event(exposures, charge):
    """What each line loses, so that they add up to the charge: `min(1, k x probability)` of its loss given default.

    The likeliest lines are lost in full, one after another, until one `k` serves for all that remain.
    """
    at_risk = [(default_probability(line), loss, line.id) for line, loss in exposures]
    remaining = sorted((probability, loss, name) for probability, loss, name in at_risk if probability * loss > 0)
    falls = {}
    while remaining:
        k = (charge - sum(falls.values())) / sum(probability * loss for probability, loss, _ in remaining)
        probability, loss, name = remaining.pop()
        falls[name] = min(1, k * probability) * loss
    return falls


def default_module(sheet, runs, life, regime):
    """Article 189, gross; and net, with the default event of Article 206(2)(c) in place of the type 1 charge."""
    exposures = plain_exposures(sheet, "cash", "reinsurance") + derivative_exposures(sheet, runs, regime)
    exposures += treaty_exposures(sheet, life)
    gross = type_1_charge(exposures)
    after = sheet.after_falls(default_event(exposures, gross))
    absorbed = sheet.liabilities.best_estimate - after.liabilities.best_estimate
    net = max(0, gross - absorbed)
    type_2 = receivables_charge(sheet) + mortgages_charge(sheet, regime)
    return Charge(gross=default_charge(gross, type_2), net=default_charge(net, type_2))
