"""The risk margin, Articles 37 to 39."""

from dataclasses import dataclass

import numpy as np

from bestimate.arrays import Floats
from bestimate.balance_sheet.position import Position
from bestimate.books.flows import over_all_years
from bestimate.capital.aggregation import aggregate
from bestimate.capital.default import Type1Exposures, both_types, charge_on_receivables, loss_given_default
from bestimate.capital.inputs import CapitalInputs
from bestimate.capital.life import life_losses, life_shocks
from bestimate.capital.loss_absorption import absorbed_by_provisions
from bestimate.capital.losses import Basis, Losses, losses_in
from bestimate.capital.operational import Volumes, operational_charge
from bestimate.capital.reinsurers import reinsurers
from bestimate.capital.run_off import Drivers
from bestimate.curves.curve import Curve
from bestimate.rules.figures import STATUTORY, Rules
from bestimate.simulation.blocks import Runner
from bestimate.simulation.simulated import Simulated


def cost_of_capital(regime: str, rules: Rules) -> float:
    """Article 39: 6%, and from 2027 4.75%."""
    return rules["by_regime"].cell(regime, "cost_of_capital")


def risk_margin(scrs: Simulated, basic: Curve, regime: str, rules: Rules = STATUTORY) -> Simulated:
    """Article 37(1): the cost of capital x the sum over t = 0, 1, 2, ... of SCR(t) / (1 + r(t + 1)) ^ (t + 1).

    r is the basic risk-free rate. From 2027, SCR(t) is weighted by max(0.96 ^ t, 50%).
    """
    years = np.arange(float(scrs.values.size))
    taper = rules["risk_margin_taper"]
    weights: Floats = np.maximum(taper.cell(regime, "taper") ** years, taper.cell(regime, "floor"))
    return cost_of_capital(regime, rules) * (scrs * weights * basic.discount(years + 1)).sum()


@dataclass(frozen=True, eq=False)
class Reference:
    """The books as the reference undertaking values them, and their losses in the life shocks."""

    position: Position
    life: Losses


def reference_undertaking(base: Position, life: Losses, inputs: CapitalInputs, runner: Runner) -> Reference:
    """Article 38(1): it applies no VA, matching adjustment or transitional measure (EIOPA's Q&A 2350).

    So if the insurer does, the books are valued and shocked again on the basic curve.
    """
    if not base.market.is_adjusted:
        return Reference(base, life)
    position = Position.of(base.insurer, base.market.without_adjustments(), runner.silent)
    shocks = life_shocks(position, inputs, runner)
    return Reference(position, losses_in(shocks, position, runner, "Life shocks for the risk margin"))


def reference_default(reference: Reference, drivers: Drivers, inputs: CapitalInputs) -> Simulated:
    """Article 38(1)(i): the default of reinsurers, intermediaries and policyholders. Receivables last one year."""
    rules = inputs.rules
    holdings = reference.position.insurer.holdings
    given = holdings.take(holdings.of_kind("reinsurance"))
    by_treaty = reinsurers(reference.position, reference.life, inputs)
    on_reinsurers = Type1Exposures.of(rules, (given, loss_given_default(given, rules)), by_treaty).charge(rules)
    receivables = over_all_years(np.array([charge_on_receivables(holdings, rules)]))
    return both_types(on_reinsurers * drivers.provisions, receivables, rules)


def reference_scrs(reference: Reference, inputs: CapitalInputs) -> Simulated:
    """Article 38(1): the SCR at 0, 1, 2, ... years of an empty undertaking that takes the liabilities over.

    It bears underwriting, default and operational risk (point (i)), and no market risk, which it hedges (h). Its
    provisions absorb losses as ours do (j), and it has no tax relief (k).
    Each book's part of today's charges runs off with a driver of its own, as Article 58 allows.
    """
    position = reference.position
    rules = inputs.rules
    drivers = Drivers.of(position)
    default = reference_default(reference, drivers, inputs)

    def future_bscr(basis: Basis) -> Simulated:
        life = {
            risk: loss.on(basis) * drivers.of_risk(risk, [part.on(basis) for part in loss.by_book])
            for risk, loss in life_losses(reference.life).items()
        }
        life["disability"] += inputs.disability_charge * drivers.provisions
        modules = {
            "life": aggregate("life", life, inputs.regime, rules=rules),
            "default": default,
            "health": inputs.health_charge * drivers.provisions,
            "nonlife": inputs.nonlife_charge * drivers.provisions,
        }
        return aggregate("bscr", modules, inputs.regime, rules=rules)

    bscr = future_bscr(Basis.GROSS)
    operational = operational_charge(bscr, Volumes.of(position, inputs).scaled(drivers.provisions), rules)
    by_book = [value.discretionary for value in position.values]
    discretionary = position.discretionary * drivers.of_risk("discretionary", by_book)
    absorbed = absorbed_by_provisions(bscr, future_bscr(Basis.NET), discretionary)
    return bscr + operational - absorbed
