"""The one-year SCR of a case by nested simulation, beside the standard formula."""

from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from bestimate import __version__
from bestimate.capital.aggregation import aggregate
from bestimate.curves.curve import Curve
from bestimate.curves.fsp import fsp_of_spots
from bestimate.curves.quotes import Quotes
from bestimate.curves.smith_wilson import SmithWilson, fit_smith_wilson
from bestimate.errors import InputError
from bestimate.folders import user_folder
from bestimate.fund.projection import set_up
from bestimate.fund.valuation import value_fund
from bestimate.inputs.case import Case
from bestimate.inputs.settings import KEYS
from bestimate.liabilities.schedule_kernel import MONTHS
from bestimate.nested.checkpoint import Checkpoint, digest
from bestimate.nested.extrapolation import Extrapolation
from bestimate.nested.insurer import HeldStill, InsurerModel
from bestimate.nested.methods import LEVEL, Driver, Outcomes
from bestimate.simulation.blocks import ALL_CORES, Runner
from bestimate.simulation.estimates import Estimate, estimate_mean
from bestimate.simulation.jackknife import central
from bestimate.simulation.risk_measures import bounding_ranks
from bestimate.simulation.sampling import Sampling
from bestimate.studies.economy import CaseEconomy
from bestimate.studies.market import Market
from bestimate.studies.real_world import real_world
from bestimate.studies.solvency import Solvency, assess
from bestimate.studies.term_structure import Curves, TermStructure, fsp_alpha
from bestimate.studies.valuation import open_insurer

_EFFECT_OUTER, _EFFECT_INNER = 64, 64


@dataclass(frozen=True, eq=False)
class Nested:
    today: Estimate
    outcomes: Outcomes
    extrapolation_effect: Estimate | None
    """On the mean of own funds in one year."""
    standard: Solvency
    same_risks: float
    """The standard formula's net charge for interest, equity and property together."""
    notes: tuple[str, ...]


def regulatory_extrapolation(case: Case, curves: TermStructure) -> Extrapolation:
    market, settings = Market(case), case.settings
    if market.method == "fsp" or (market.method != "smith-wilson" and settings.regime != "2016"):
        return Extrapolation.of(
            curves.with_va,
            int(market.fsp),
            lambda liquid: fsp_of_spots(liquid, market.ufr, market.fsp, fsp_alpha(market)).curve(),
            True,
        )

    def fit(liquid: Curve, alpha: float | None) -> SmithWilson:
        quotes = Quotes(liquid.maturities, liquid.spots, "zero")
        return fit_smith_wilson(quotes, market.ufr, 0.0, 0.0, market.convergence_point, alpha, settings.rules)

    last = max(int(float(curves.parameters.get("llp", market.llp))), 1)
    alpha = fit(curves.with_va.at(np.arange(1.0, last + 1)), settings.curve.alpha).alpha
    return Extrapolation.of(curves.with_va, last, lambda liquid: fit(liquid, alpha).curve(), False)


def insurer_model(standard: Solvency, curves: TermStructure) -> InsurerModel:
    """Outer and inner scenarios both start from the curve with VA, on which the standard formula values the books."""
    base, case = standard.position, standard.position.insurer.case
    settings, holdings = case.settings, case.holdings
    assert holdings is not None
    economy = replace(
        base.economy,
        curves=Curves(curves.with_va, curves.with_va),
        case=case.with_settings(**base.economy.resolved, sampling="plain"),
    )
    world, owed = real_world(economy, 1), np.zeros(MONTHS)
    for book in base.fixed.books.values():
        owed += book.present_values_by_month
    units = base.linked.assets - central(base.unit_linked) if base.linked else 0.0
    outside = HeldStill.of(
        holdings.take(holdings.fund == ""), owed, units - central(base.surplus - standard.own_funds), world
    )
    funds = tuple(set_up(fund, holdings, world) for fund in case.funds)
    return InsurerModel(
        world,
        economy.on(curves.with_va),
        regulatory_extrapolation(case, curves) if settings.nested.reextrapolate else None,
        funds,
        outside,
        settings.simulation.horizon,
    )


def own_funds_today(standard: Solvency, runner: Runner) -> Estimate:
    """With the funds valued again, as the inner scenarios value them, on a hundredth as many paths."""
    base, case = standard.position, standard.position.insurer.case
    settings = case.settings
    assert case.holdings is not None
    economy = CaseEconomy(
        case.with_settings(**base.economy.resolved, sampling="antithetic", scenarios=4), base.economy.curves
    )
    count, total = (
        min(max(settings.nested.outer_scenarios * settings.nested.inner_scenarios // 200 * 2, 1024), 1_000_000),
        np.zeros(4),
    )
    for at, fund in enumerate(case.funds):
        values = value_fund(fund, case.holdings, economy.scenarios(base.insurer.curves.with_va), count, runner)
        total = values.flows["tax"] + values.flows["profit"] - values.assets + (total if at else 0.0)
    found = Sampling(settings.simulation.seed, "antithetic").estimate(total)
    return replace(found, value=found.value + central(standard.own_funds + base.savings))


def _checkpoint(case: Case) -> Checkpoint:
    settings = case.settings
    used = [settings.value_of(key) for key in KEYS if key not in ("checkpoint", "scheduler")]
    inputs = digest(repr((__version__, [own for _, own in case.hashes], used, settings.rule_changes)).encode())
    if settings.nested.checkpoint:
        return Checkpoint(Path(settings.nested.checkpoint), inputs)
    with suppress(OSError):
        user_folder("checkpoints").mkdir(parents=True, exist_ok=True)
        return Checkpoint(user_folder("checkpoints") / f"{inputs}.txt", inputs)
    return Checkpoint()


def _refuse_what_cannot_be_nested(case: Case) -> None:
    settings = case.settings
    bounding_ranks(settings.nested.outer_scenarios, LEVEL)
    faults = {
        "it needs an assets table": case.holdings is None,
        "it generates its own scenarios; clear scenario_file": settings.simulation.scenario_file,
        "Vasicek does not start from the case's curve; choose another rate_model": settings.real_world.rate_model
        == "vasicek",
        "horizon must be at least 2": settings.simulation.horizon < 2,
        "inner_scenarios must be even, since they come in antithetic pairs": settings.nested.inner_scenarios % 2,
    }
    for fault in (fault for fault, found in faults.items() if found):
        raise InputError(f"nested simulation: {fault}")


def study_nested(given: Case, runner: Runner = ALL_CORES) -> Nested:
    _refuse_what_cannot_be_nested(given)
    insurer, curves, economy = open_insurer(given, runner)
    settings, holdings, checkpoint = given.settings, insurer.case.holdings, _checkpoint(given)
    assert holdings is not None
    economy.require_volatilities(bool(holdings.total("equity")), bool(holdings.total("property")))
    standard = assess(insurer, curves, economy, economy.count, runner)
    model, today = insurer_model(standard, curves), own_funds_today(standard, runner)
    driver = Driver(model, settings.nested.outer_scenarios, settings.nested.inner_scenarios, runner, checkpoint)
    outcomes = getattr(driver, settings.nested.nested_method.replace("-", "_"))()
    effect = None
    if model.extrapolation:
        rebuilt, free = (
            own.outer(_EFFECT_OUTER)[1] + own.inner(np.arange(_EFFECT_OUTER), _EFFECT_INNER).mean(axis=1)
            for own in (model, replace(model, extrapolation=None))
        )
        effect = estimate_mean(rebuilt - free)
    if checkpoint.path and not settings.nested.checkpoint:
        with suppress(OSError):
            checkpoint.path.unlink()

    risks = {risk: central(standard.net.market[risk]) for risk in ("interest", "equity", "property")}
    way = standard.losses.worst("interest_down", "interest_up").removeprefix("interest_")
    notes = [
        "The year moves rates, equity, property and prices. Spreads, currencies, lives and tax relief are left out."
    ]
    notes += ["Unit-linked contracts keep today's value, with interest."] * bool(given.unit_linked)
    return Nested(
        today,
        outcomes,
        effect,
        standard,
        float(aggregate("market", risks, settings.regime, way, settings.rules)),
        tuple(notes),
    )
