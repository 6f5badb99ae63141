"""The basic SCR, Articles 87 and 203."""

from dataclasses import dataclass

from bestimate.assets.holdings import Holdings
from bestimate.capital.aggregation import aggregate, contributions
from bestimate.capital.default import both_types, charge_of_type_2
from bestimate.capital.inputs import CapitalInputs
from bestimate.capital.life import life_charges
from bestimate.capital.losses import Basis, Losses
from bestimate.capital.market import interest_direction, market_charges
from bestimate.rules.figures import Rules
from bestimate.simulation.simulated import Simulated, total


@dataclass(frozen=True, eq=False, kw_only=True)
class Charges:
    """The tree of charges, gross or net."""

    risks: dict[str, dict[str, Simulated]]
    """Within the market module, and within the life module."""
    modules: dict[str, Simulated]
    direction: str
    """That of the interest charge."""
    intangible: float
    bscr: Simulated

    def diversification(self, module: str | None = None) -> Simulated:
        """Within a module, or between them. It is negative."""
        if module:
            return self.modules[module] - total(self.risks[module].values())
        return self.bscr - self.intangible - total(self.modules.values())


def intangible_charge(holdings: Holdings, rules: Rules) -> float:
    """Article 203: 80% of intangible assets."""
    return rules.figure("intangible_shock") * holdings.total("intangible")


def basic_scr(losses: Losses, holdings: Holdings, basis: Basis, inputs: CapitalInputs) -> Charges:
    """Article 87: the modules through their matrix, plus the charge on intangible assets."""
    regime = inputs.regime
    rules = inputs.rules
    direction = interest_direction(losses)
    market = market_charges(losses, basis, rules)
    life = life_charges(losses, basis, inputs)
    modules = {
        "market": aggregate("market", market, regime, direction, rules),
        "default": both_types(losses["default_type_1"].on(basis), charge_of_type_2(holdings, regime, rules), rules),
        "life": aggregate("life", life, regime, rules=rules),
        "health": Simulated.of(inputs.health_charge),
        "nonlife": Simulated.of(inputs.nonlife_charge),
    }
    intangible = intangible_charge(holdings, rules)
    return Charges(
        risks={"market": market, "life": life},
        modules=modules,
        direction=direction,
        intangible=intangible,
        bscr=aggregate("bscr", modules, regime, rules=rules) + intangible,
    )


def contributions_to_bscr(charges: Charges, inputs: CapitalInputs) -> dict[str, float]:
    """Euler's split: each module's part of the BSCR, and each risk's part of its module's."""

    def split(module: str, parts: dict[str, Simulated]) -> dict[str, float]:
        values = {name: charge.value for name, charge in parts.items()}
        return contributions(module, values, inputs.regime, charges.direction, inputs.rules)

    parts = {}
    for module, share in split("bscr", charges.modules).items():
        parts[module] = share
        if module in charges.risks:
            within = split(module, charges.risks[module])
            parts |= {risk: share * part / (sum(within.values()) or 1.0) for risk, part in within.items()}
    return parts | {"intangible": charges.intangible}
