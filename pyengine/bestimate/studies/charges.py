"""The charges of the standard formula: each is the fall in own funds from a full revaluation."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from bestimate.capital.aggregation import aggregate, pair
from bestimate.capital.default import default_charge
from bestimate.inputs.settings import Settings
from bestimate.simulation.blocks import Runner
from bestimate.simulation.jackknife import central
from bestimate.studies.balance_sheet import Position, value_position
from bestimate.studies.life_stresses import life_stresses
from bestimate.studies.market_stresses import market_stresses
from bestimate.studies.savings import leak_check
from bestimate.studies.term_structure import TermStructure

Charges = dict[str, Any]


@dataclass(frozen=True, eq=False)
class Losses:
    """By shock. A gross loss holds discretionary benefits at their base value; a net loss lets them move."""

    gross: Charges
    net: Charges
    leaks: list[float]
    """Of each further projection of a fund, in standard errors."""

    def worst(self, *shocks: str) -> str:
        return max(shocks, key=lambda shock: (central(self.net[shock]), central(self.gross[shock])))


def revalue(base: Position, curves: TermStructure, count: int, runner: Runner) -> Losses:
    stresses = market_stresses(base.insurer, curves) | life_stresses(base, runner)
    losses = Losses({}, {}, [])
    for done, (shock, insurer) in enumerate(stresses.items()):
        runner.progress("Revaluing under each shock", done / len(stresses))
        after = value_position(insurer, base.economy, count, runner.silent, base)
        fall = base.surplus - after.surplus
        losses.net[shock] = np.maximum(fall, 0.0)
        losses.gross[shock] = np.maximum(fall + base.discretionary - after.discretionary, 0.0)
        for own in (own for own in after.funds if own not in base.funds):
            losses.leaks.append(leak_check("", "", own.leak, own.assets, base.economy.sampling).figure)
    return losses


@dataclass(frozen=True, eq=False)
class Tree:
    """The charges of each module's risks, and of the modules, gross or net."""

    market: Charges
    life: Charges
    modules: Charges
    intangible: float
    bscr: Any


def tree(base: Position, losses: Losses, charges: Charges, regime: str) -> Tree:
    """The direction of rates and the kind of lapse are chosen on the net losses, whichever `charges` are."""
    settings: Settings = base.insurer.case.settings
    rules, holdings, rates = settings.rules, base.insurer.case.holdings, losses.worst("interest_down", "interest_up")
    assert holdings is not None
    market = {
        "interest": charges[rates],
        "equity": pair(charges["equity_type_1"], charges["equity_other"], rules.figure("equity_correlation")),
        **{risk: charges[risk] for risk in ("property", "spread", "concentration")},
        "currency": sum(own for shock, own in charges.items() if shock.startswith("currency_")),
    }
    life = {risk: charges.get(risk) for risk in rules["correlation_life"].keys}
    life |= {
        "disability": settings.capital.disability_charge,
        "lapse": charges[losses.worst("lapse_up", "lapse_down", "lapse_mass")],
    }
    modules = {
        "market": aggregate("market", market, regime, rates.removeprefix("interest_"), rules),
        "default": default_charge(holdings, rules),
        "life": aggregate("life", life, regime, rules=rules),
        "health": settings.capital.health_charge,
        "nonlife": settings.capital.nonlife_charge,
    }
    intangible = rules.figure("intangible_shock") * holdings.total("intangible")
    return Tree(market, life, modules, intangible, aggregate("bscr", modules, regime, rules=rules) + intangible)
