"""The risk margin, Articles 37 to 39."""

import numpy as np

from bestimate.arrays import Floats
from bestimate.balance_sheet.position import Position
from bestimate.capital.aggregation import aggregate
from bestimate.capital.basic_scr import Charges
from bestimate.capital.default import default_charge
from bestimate.capital.inputs import CapitalInputs
from bestimate.capital.loss_absorption import absorbed_by_provisions
from bestimate.capital.operational import Volumes, operational_charge
from bestimate.capital.run_off import Drivers
from bestimate.curves.curve import Curve
from bestimate.rules.figures import STATUTORY, Rules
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


def reference_scrs(position: Position, gross: Charges, net: Charges, inputs: CapitalInputs) -> Simulated:
    """Article 38(1): the SCR at 0, 1, 2, ... years of an empty undertaking that takes the liabilities over.

    It bears underwriting risk, the default of reinsurers and operational risk (point (i)), and no market risk, which
    it hedges (h). Its provisions absorb losses as ours do (j), and it has no tax relief (k).
    Each of today's charges runs off with its own driver, as Article 58 allows.
    """
    drivers = Drivers.of(position)
    holdings = position.insurer.holdings
    reinsurers = default_charge(holdings.take(holdings.kind == "reinsurance"), inputs.rules)

    def future_bscr(today: Charges) -> Simulated:
        life = {risk: charge * drivers.of_risk(risk) for risk, charge in today.risks["life"].items()}
        modules = {
            "life": aggregate("life", life, inputs.regime, rules=inputs.rules),
            "default": Simulated.of(reinsurers * drivers.provisions),
            "health": today.modules["health"] * drivers.provisions,
            "nonlife": today.modules["nonlife"] * drivers.provisions,
        }
        return aggregate("bscr", modules, inputs.regime, rules=inputs.rules)

    bscr = future_bscr(gross)
    operational = operational_charge(bscr, Volumes.of(position, inputs).scaled(drivers.provisions), inputs.rules)
    absorbed = absorbed_by_provisions(bscr, future_bscr(net), position.discretionary * drivers.in_force)
    return bscr + operational - absorbed
