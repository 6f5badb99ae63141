"""Counterparty default, Articles 189 to 202."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.assets.holdings import UNRATED, Holdings
from bestimate.assets.labels import among, coded, groups_of
from bestimate.balance_sheet.position import Position
from bestimate.books.stresses import DefaultLoss
from bestimate.capital.aggregation import pair
from bestimate.capital.inputs import CapitalInputs
from bestimate.capital.losses import Loss, Losses, new_leaks
from bestimate.capital.market import Scenario
from bestimate.capital.mitigation import mitigation
from bestimate.capital.reinsurers import reinsurers
from bestimate.rules.figures import STATUTORY, Rules
from bestimate.simulation.blocks import Runner
from bestimate.simulation.simulated import Amount, Simulated, larger


def loss_given_default(holdings: Holdings, rules: Rules) -> Floats:
    """Article 192, by line: all of cash at a bank, and 50% of a reinsurance recoverable."""
    shares = holdings.of_kind("cash") + rules.figure("reinsurance_loss") * holdings.of_kind("reinsurance")
    losses: Floats = np.maximum(shares * holdings.market_value, 0.0)
    return losses


def derivative_loss(value: Floats, mitigated: Floats, collateral: Floats, margining: str, rules: Rules) -> Floats:
    """Article 192(3) to (3c): k x (value + w x mitigation) - c x k x collateral, and at least 0."""
    share, of_mitigation, of_collateral = (
        rules["derivative_loss"].cell(margining, column) for column in ("share", "mitigation", "collateral")
    )
    return np.maximum(share * (value + of_mitigation * mitigated - of_collateral * collateral), 0.0)


def netting_sets(derivatives: Holdings) -> Integers:
    """Article 192(1): contracts net only under one agreement, with one counterparty. Any other stands alone."""
    alone = np.where(among(derivatives.netting_set, ""), derivatives.contracts + 1, 0)
    agreement = (derivatives.netting_set, derivatives.issuer, derivatives.margining, derivatives.held_through)
    return groups_of(alone, *(coded(column).codes for column in agreement))


def losses_on_derivatives(holdings: Holdings, scenarios: Mapping[Scenario, Loss], inputs: CapitalInputs) -> Floats:
    """By line. A netting set's loss given default is shared evenly among its contracts."""
    losses = np.zeros(len(holdings))
    derivatives = holdings.take(holdings.is_derivative)
    if not len(derivatives):
        return losses
    sets = netting_sets(derivatives)
    values = np.bincount(sets, derivatives.market_value).astype(float)
    collateral = np.bincount(sets, derivatives.collateral).astype(float)
    mitigated = mitigation(derivatives.number, sets, scenarios, inputs)
    margining, codes = coded(derivatives.margining)
    by_set = np.array([derivative_loss(values, mitigated, collateral, word, inputs.rules) for word in margining])
    is_contract = ~derivatives.is_later_leg
    losses[holdings.is_derivative] = is_contract * by_set[codes, sets] / np.bincount(sets, is_contract)[sets]
    return losses


def mortgage_losses(loans: Floats, properties: Floats, guarantees: Floats, regime: str, rules: Rules) -> Floats:
    """Article 192(4): what 80% of the property and the guarantee leave; from 2027 at least 5% of the unguaranteed."""
    unguaranteed = np.maximum(loans - guarantees, 0.0)
    floor = rules.figure("mortgage_floor_2027") if regime == "2027" else 0.0
    return np.maximum(unguaranteed - rules.figure("mortgage_cover") * properties, floor * unguaranteed)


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


def charge_of_type_2(holdings: Holdings, regime: str, rules: Rules) -> float:
    """Article 189(3): receivables, and the residential mortgages that meet Article 191."""
    losses = mortgage_losses(holdings.market_value, holdings.property_value, holdings.guarantee, regime, rules)
    on_mortgages = float(losses[holdings.of_kind("mortgage")].sum())
    return charge_on_receivables(holdings, rules) + type_2_charge(on_mortgages, 0.0, rules)


@dataclass(frozen=True, eq=False)
class Type1Exposures:
    lines: Holdings
    losses: Floats
    probabilities: Floats

    @classmethod
    def of(cls, rules: Rules, *parts: tuple[Holdings, Floats]) -> "Type1Exposures":
        """From lines and their losses given default. A cleared derivative has a probability of its own (199(12))."""
        lines = Holdings.joined([holdings.take(losses > 0) for holdings, losses in parts])
        losses = np.concatenate([losses for _, losses in parts])
        counterparties = zip(lines.quality, lines.counterparty, lines.solvency_ratio, strict=True)
        probabilities = [default_probability(step, kind, ratio, rules) for step, kind, ratio in counterparties]
        is_cleared = among(lines.margining, "cleared")
        return cls(lines, losses[losses > 0], np.where(is_cleared, rules.figure("cleared_default"), probabilities))

    def by_name(self) -> tuple[Floats, Floats]:
        """Article 199(1): a single name's probability is the mean of its lines', weighted by their losses."""
        names = coded(self.lines.issuer).codes
        losses = np.bincount(names, self.losses).astype(float)
        return losses, np.bincount(names, self.losses * self.probabilities) / losses

    def charge(self, rules: Rules) -> float:
        return type_1_charge(*self.by_name(), rules)

    def defaults_worth(self, charge: float, line_count: int) -> DefaultLoss:
        """The charge spread over the lines by their expected losses. None loses more than its loss given default."""
        shares = np.zeros(self.losses.size)
        rest = self.probabilities > 0
        while rest.any():
            left = charge - self.losses[~rest] @ shares[~rest]
            shares[rest] = np.minimum(self.probabilities[rest] * left / (self.losses @ (self.probabilities * rest)), 1)
            if (shares[rest] < 1).all():
                break
            rest &= shares < 1
        return DefaultLoss(np.bincount(self.lines.number, shares * self.losses, line_count).astype(float))


def type_1_exposures(
    base: Position, market: Mapping[Scenario, Loss], life: Losses, inputs: CapitalInputs
) -> Type1Exposures:
    """Article 189(2): cash at banks, reinsurance and derivatives. The modules' losses tell what each mitigates."""
    holdings = base.insurer.holdings
    losses = loss_given_default(holdings, inputs.rules) + losses_on_derivatives(holdings, market, inputs)
    return Type1Exposures.of(inputs.rules, (holdings, losses), reinsurers(base, life, inputs))


def type_1_loss(base: Position, exposures: Type1Exposures, inputs: CapitalInputs, runner: Runner) -> Loss:
    """Article 206(2)(c): net, the type 1 charge is a sudden loss by default, which future bonuses may absorb."""
    charge = exposures.charge(inputs.rules)
    defaults = exposures.defaults_worth(charge, base.insurer.line_count)
    after = base.revalued(base.insurer.after(defaults), base.market, runner.silent)
    absorbed = base.best_estimate - after.best_estimate
    return Loss(gross=Simulated.of(charge), net=larger(charge - absorbed, 0.0), leaks=new_leaks(after, base))
