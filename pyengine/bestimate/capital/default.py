"""Counterparty default, Articles 189 to 202, without collateral."""

from dataclasses import dataclass

import numpy as np

from bestimate.arrays import Floats
from bestimate.assets.holdings import UNRATED, Holdings
from bestimate.balance_sheet.position import Position
from bestimate.books.stresses import DefaultLoss
from bestimate.capital.aggregation import pair
from bestimate.capital.losses import Loss, new_leaks
from bestimate.rules.figures import STATUTORY, Rules
from bestimate.simulation.blocks import Runner
from bestimate.simulation.simulated import Amount, Simulated, larger


def loss_given_default(holdings: Holdings, rules: Rules) -> Floats:
    """Article 192, by line of type 1: all of cash at a bank, and 50% of a reinsurance recoverable."""
    shares = (holdings.kind == "cash") + rules.figure("reinsurance_loss") * (holdings.kind == "reinsurance")
    losses: Floats = np.maximum(shares * holdings.market_value, 0.0)
    return losses


def default_probability(
    step: int, counterparty: str = "other", ratio: float = np.nan, rules: Rules = STATUTORY
) -> float:
    """Article 199: by credit quality step (paragraph 2), and 0% for a state or a central bank (8).

    Without a rating, an insurer has that of its solvency ratio (3), a regulated bank 0.5% (6), and any other 4.2% (9).
    """
    if counterparty == "state":
        return 0.0
    if step != UNRATED:
        return rules["credit_quality"].cell(step, "default_probability")
    if counterparty == "insurer" and not np.isnan(ratio):
        return float(rules["insurer_default"].interpolate("default_probability", np.array(ratio)))
    return rules.figure("unrated_bank_default" if counterparty == "bank" else "unrated_default")


def loss_variance(losses: Floats, probabilities: Floats, rules: Rules) -> float:
    """Article 201, from each single name's loss given default and probability of default.

    between = sum over j, k of p(j) (1 - p(j)) p(k) (1 - p(k)) / (1.25 (p(j) + p(k)) - p(j) p(k)) x LGD(j) x LGD(k)
    within = sum over j of 1.5 p(j) (1 - p(j)) / (2.5 - p(j)) x the sum of its names' squared LGD
    """
    terms = rules["default_variance"]
    losses = losses[probabilities > 0]
    distinct, groups = np.unique(probabilities[probabilities > 0], return_inverse=True)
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


def both_types(type_1: Amount, type_2: Amount, rules: Rules = STATUTORY) -> Simulated:
    """Article 189(1): they correlate 0.75."""
    return pair(type_1, type_2, rules.figure("default_correlation"))


def charge_on_receivables(holdings: Holdings, rules: Rules) -> float:
    return type_2_charge(holdings.total("receivable"), holdings.total("overdue_receivable"), rules)


@dataclass(frozen=True, eq=False)
class Type1Exposures:
    lines: Holdings
    losses: Floats
    probabilities: Floats

    @classmethod
    def of(cls, holdings: Holdings, rules: Rules) -> "Type1Exposures":
        lines = holdings.take(loss_given_default(holdings, rules) > 0)
        counterparties = zip(lines.quality, lines.counterparty, lines.solvency_ratio, strict=True)
        probabilities = [default_probability(step, kind, ratio, rules) for step, kind, ratio in counterparties]
        return cls(lines, loss_given_default(lines, rules), np.array(probabilities))

    def charge(self, rules: Rules) -> float:
        """Article 199(1): a single name's probability is the mean of its lines', weighted by their losses."""
        _, names = np.unique(self.lines.issuer, return_inverse=True)
        by_name = np.bincount(names, self.losses).astype(float)
        return type_1_charge(by_name, np.bincount(names, self.losses * self.probabilities) / by_name, rules)

    def defaults_worth(self, charge: float) -> DefaultLoss:
        """The charge spread over the lines by their expected losses. None loses more than its loss given default."""
        shares = np.zeros(self.losses.size)
        rest = self.probabilities > 0
        while rest.any():
            left = charge - self.losses[~rest] @ shares[~rest]
            shares[rest] = np.minimum(self.probabilities[rest] * left / (self.losses @ (self.probabilities * rest)), 1)
            if (shares[rest] < 1).all():
                break
            rest &= shares < 1
        return DefaultLoss(dict(zip(self.lines.ids, shares * self.losses / self.lines.market_value, strict=True)))


def type_1_loss(base: Position, rules: Rules, runner: Runner) -> Loss:
    """Article 206(2)(c): net, the type 1 charge is a sudden loss by default, which future bonuses may absorb."""
    exposures = Type1Exposures.of(base.insurer.holdings, rules)
    charge = exposures.charge(rules)
    after = base.revalued(base.insurer.after(exposures.defaults_worth(charge)), base.market, runner.silent)
    absorbed = base.best_estimate - after.best_estimate
    return Loss(gross=Simulated.of(charge), net=larger(charge - absorbed, 0.0), leaks=new_leaks(after, base))
