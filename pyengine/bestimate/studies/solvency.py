"""From the charges to the solvency ratio."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from bestimate.arrays import Floats
from bestimate.capital.aggregation import aggregate
from bestimate.capital.default import default_charge
from bestimate.capital.requirements import (
    absorbed_by_provisions,
    minimum_requirement,
    operational_charge,
    risk_margin,
    solvency_1_margin,
)
from bestimate.liabilities.annuity_profile import solvency_1_reserve
from bestimate.simulation.blocks import Runner
from bestimate.simulation.jackknife import central
from bestimate.studies.balance_sheet import Insurer, Position, value_position
from bestimate.studies.charges import Losses, Tree, revalue, tree
from bestimate.studies.economy import CaseEconomy
from bestimate.studies.run_off import drivers
from bestimate.studies.term_structure import TermStructure

_DRIVER_OF = {"longevity": "annuities", "revision": "annuities", "expense": "expenses", "disability": "all"}


@dataclass(frozen=True, eq=False)
class Solvency:
    """Figures typed Any are jackknife variants where scenarios were drawn."""

    position: Position
    losses: Losses
    gross: Tree
    net: Tree
    operational: Any
    absorbed_by_provisions: Any
    absorbed_by_tax: Any
    scr: Any
    future_scrs: Floats
    risk_margin: float
    deferred_tax: Any
    own_funds: Any
    mcr: float
    solvency_1_margin: float

    @property
    def ratio(self) -> Any:
        return self.own_funds / np.where(self.scr > 0, self.scr, np.nan)


def assess(insurer: Insurer, curves: TermStructure, economy: CaseEconomy, count: int, runner: Runner) -> Solvency:
    base = value_position(insurer, economy, count, runner)
    return solvency(base, revalue(base, curves, count, runner), runner)


def solvency(
    base: Position, losses: Losses, runner: Runner, correlation_regime: str = "", margin_regime: str = ""
) -> Solvency:
    case, settings = base.insurer.case, base.insurer.case.settings
    rules, holdings, units = settings.rules, case.holdings, case.unit_linked
    assert holdings is not None
    gross, net = (tree(base, losses, own, correlation_regime or settings.regime) for own in (losses.gross, losses.net))
    regular = sum(float(fund.points.premium @ fund.points.count) for fund in case.funds)
    premiums = regular if settings.capital.earned_premiums is None else settings.capital.earned_premiums
    previous = premiums if settings.capital.previous_premiums is None else settings.capital.previous_premiums
    volumes = (
        base.fixed_total + base.savings,
        premiums,
        previous,
        float(units.expenses[:, 0] @ units.policies) if units else 0.0,
    )
    operational = operational_charge(gross.bscr, *volumes, rules=rules)
    by_provisions = absorbed_by_provisions(gross.bscr, net.bscr, base.discretionary)

    future = _future_scrs(base, gross, net, [central(own) for own in volumes])
    margin = risk_margin(future, base.insurer.curves.basic, margin_regime or settings.regime, rules)
    reserves, units_value = _statutory_reserves(base, runner), base.linked.assets if base.linked else 0.0
    owed = reserves + sum(fund.provisions.total - fund.provisions.capitalisation for fund in case.funds)
    untaxed = base.surplus - margin - (holdings.book_value.sum() - owed)
    given = settings.capital.deferred_tax_liability
    deferred = settings.capital.tax_rate * np.maximum(untaxed, 0.0) if given is None else given
    loss = gross.bscr + operational - by_provisions
    by_tax = np.minimum(settings.capital.tax_rate * loss, deferred + settings.capital.justified_tax_relief)
    own_funds = base.surplus - margin - deferred - settings.capital.other_liabilities

    at_risk = _capital_at_risk(base)
    bases = {
        "guaranteed": base.savings - base.discretionary,
        "discretionary": base.discretionary,
        "linked": base.unit_linked,
    }
    bases = {name: central(own) for name, own in bases.items()} | {"other": base.fixed_total, "at_risk": at_risk}
    requirements = (
        minimum_requirement(central(loss - by_tax), bases, rules),
        solvency_1_margin({"reserves": reserves, "linked": units_value, "at_risk": at_risk}, rules),
    )
    return Solvency(
        base,
        losses,
        gross,
        net,
        operational,
        by_provisions,
        by_tax,
        loss - by_tax,
        future,
        margin,
        deferred,
        own_funds,
        *requirements,
    )


def _future_scrs(base: Position, gross: Tree, net: Tree, volumes: list[float]) -> Floats:
    """Of the reference undertaking, which has no market risk, no counterparty but reinsurers, and no tax relief."""
    case, left = base.insurer.case, drivers(base)
    regime, rules = case.settings.regime, case.settings.rules
    assert case.holdings is not None
    reinsurers = default_charge(case.holdings.take(case.holdings.kind == "reinsurance"), rules)

    def bscr(own: Tree) -> Any:
        life = {risk: central(charge) * left[_DRIVER_OF.get(risk, "savings")] for risk, charge in own.life.items()}
        others = {"default": reinsurers, "health": own.modules["health"], "nonlife": own.modules["nonlife"]}
        modules = {name: charge * left["all"] for name, charge in others.items()}
        return aggregate("bscr", modules | {"life": aggregate("life", life, regime, rules=rules)}, regime, rules=rules)

    before = bscr(gross)
    provisions, premiums, previous, expenses = (own * left["all"] for own in volumes)
    operational = operational_charge(before, provisions, premiums, previous, expenses, rules)
    scrs: Floats = (
        before + operational - absorbed_by_provisions(before, bscr(net), central(base.discretionary) * left["savings"])
    )
    return scrs


def _statutory_reserves(base: Position, runner: Runner) -> float:
    """Without a technical rate, annuities stand at their best estimate, as pensions and fixed flows always do."""
    case, reserves = base.insurer.case, base.fixed_total
    if case.annuities and case.settings.measures.technical_rate is not None:
        statutory = solvency_1_reserve(case.annuities.contracts, case.settings.measures.technical_rate, runner.silent)
        reserves += statutory - base.fixed.books["annuities"].best_estimate
    return reserves + sum(float(fund.points.reserve.sum()) for fund in case.funds)


def _capital_at_risk(base: Position) -> float:
    """What would be paid on death today, above the best estimate: by contract for units, and for the funds together."""
    case, units = base.insurer.case, base.insurer.case.unit_linked
    at_risk = max(sum(float(fund.points.reserve.sum()) for fund in case.funds) - central(base.savings), 0.0)
    if units and base.linked:
        at_risk += float(
            np.maximum(np.maximum(units.death_floor, units.value) * units.policies - base.linked.by_contract, 0).sum()
        )
    return at_risk
