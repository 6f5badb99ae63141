"""The standard formula from end to end: each shock, then from the losses to the solvency ratio."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from bestimate.balance_sheet.position import Position
from bestimate.capital.basic_scr import Charges, basic_scr
from bestimate.capital.default import type_1_exposures, type_1_loss
from bestimate.capital.inputs import CapitalInputs
from bestimate.capital.life import life_shocks
from bestimate.capital.loss_absorption import absorbed_by_provisions, absorbed_by_tax
from bestimate.capital.losses import Basis, Loss, Losses, losses_in, new_leaks
from bestimate.capital.market import Scenario, by_shock, market_losses
from bestimate.capital.minimum import MinimumBases, minimum_requirement, solvency_1_margin
from bestimate.capital.operational import Volumes, operational_charge
from bestimate.capital.own_funds import AvailableFunds, available_funds
from bestimate.capital.risk_margin import Reference, reference_scrs, reference_undertaking, risk_margin
from bestimate.capital.tiers import Tiers, eligible_for_mcr, eligible_for_scr
from bestimate.curves.shocks import Direction
from bestimate.economy.market import Curves
from bestimate.simulation.blocks import Runner
from bestimate.simulation.checks import Check
from bestimate.simulation.simulated import Simulated, larger


@dataclass(frozen=True, eq=False, kw_only=True)
class Revaluations:
    """Every run that the standard formula needs. The rest is arithmetic."""

    base: Position
    market_scenarios: Mapping[Scenario, Loss]
    life: Losses
    default: Losses
    reference: Reference
    """For the risk margin."""

    @cached_property
    def market(self) -> Losses:
        return by_shock(self.market_scenarios)

    @property
    def losses(self) -> Losses:
        return {**self.market, **self.life, **self.default}

    @property
    def leaks(self) -> list[Check]:
        """Of every projection but the base."""
        losses = dict.fromkeys(
            loss
            for part in (self.market_scenarios, self.life, self.default, self.reference.life)
            for loss in part.values()
        )
        return [*new_leaks(self.reference.position, self.base), *(leak for loss in losses for leak in loss.leaks)]


def revalue(
    base: Position,
    shocked_curves: Mapping[Direction, Curves],
    inputs: CapitalInputs,
    runner: Runner,
    life: Losses | None = None,
) -> Revaluations:
    """`life` has the losses in the life shocks, if they are already known."""
    market = market_losses(base, shocked_curves, inputs, runner)
    life = life or losses_in(life_shocks(base, inputs, runner), base, runner, "Life shocks")
    if not base.insurer.has_assets:
        return Revaluations(base=base, market_scenarios=market, life=life, default={}, reference=Reference(base, life))
    return Revaluations(
        base=base,
        market_scenarios=market,
        life=life,
        default={"default_type_1": type_1_loss(base, type_1_exposures(base, market, life, inputs), inputs, runner)},
        reference=reference_undertaking(base, life, inputs, runner),
    )


@dataclass(frozen=True, eq=False, kw_only=True)
class Solvency:
    inputs: CapitalInputs
    revaluations: Revaluations
    gross: Charges
    net: Charges
    operational: Simulated
    absorbed_by_provisions: Simulated
    absorbed_by_tax: Simulated
    scr: Simulated
    future_scrs: Simulated
    risk_margin: Simulated
    mcr: Simulated
    available: AvailableFunds
    eligible_for_scr: Tiers
    eligible_for_mcr: Tiers
    solvency_1_margin: float

    @property
    def position(self) -> Position:
        return self.revaluations.base

    @property
    def deferred_tax(self) -> Simulated:
        return self.available.deferred_tax_liability

    @property
    def own_funds(self) -> Simulated:
        return self.eligible_for_scr.total

    @property
    def ratio(self) -> Simulated | None:
        return cover(self.own_funds, self.scr)

    @property
    def mcr_ratio(self) -> Simulated | None:
        return cover(self.eligible_for_mcr.total, self.mcr)


def cover(funds: Simulated, requirement: Simulated) -> Simulated | None:
    """A requirement that vanishes on part of the scenarios gives a huge error, and not an infinite one."""
    return funds / larger(requirement, 1e-6 * requirement.value) if requirement.value > 0 else None


def solvency(revaluations: Revaluations, inputs: CapitalInputs, margin_regime: str | None = None) -> Solvency:
    """Article 103 of the Directive: the SCR is the BSCR, plus operational risk, less what provisions and tax absorb."""
    position = revaluations.base
    rules = inputs.rules
    gross = basic_scr(revaluations.losses, position.insurer.holdings, Basis.GROSS, inputs)
    net = basic_scr(revaluations.losses, position.insurer.holdings, Basis.NET, inputs)

    future_scrs = reference_scrs(revaluations.reference, inputs)
    margin = risk_margin(future_scrs, position.market.curves.basic, margin_regime or inputs.regime, rules)
    available = available_funds(position, margin, inputs)
    deferred_tax = available.deferred_tax_liability

    operational = operational_charge(gross.bscr, Volumes.of(position, inputs), rules)
    by_provisions = absorbed_by_provisions(gross.bscr, net.bscr, position.discretionary)
    by_tax = absorbed_by_tax(
        bscr=gross.bscr, operational=operational, by_provisions=by_provisions, deferred_tax=deferred_tax, inputs=inputs
    )
    scr = gross.bscr + operational - by_provisions - by_tax
    mcr = minimum_requirement(scr, MinimumBases.of(position), rules)
    return Solvency(
        inputs=inputs,
        revaluations=revaluations,
        gross=gross,
        net=net,
        operational=operational,
        absorbed_by_provisions=by_provisions,
        absorbed_by_tax=by_tax,
        scr=scr,
        future_scrs=future_scrs,
        risk_margin=margin,
        mcr=mcr,
        available=available,
        eligible_for_scr=eligible_for_scr(available.basic + available.ancillary, scr, rules),
        eligible_for_mcr=eligible_for_mcr(available.basic, mcr, rules),
        solvency_1_margin=solvency_1_margin(position, rules),
    )
