"""The valuation of a case: best estimate, its distribution, and the charges."""

from dataclasses import dataclass, replace

from bestimate.capital.charges import loss, loss_on_exposed_policies
from bestimate.curves.curve import Curve
from bestimate.errors import InputError
from bestimate.fund.valuation import value_fund
from bestimate.inputs.case import Case
from bestimate.liabilities.annuity_distribution import AnnuityDistribution, simulate_annuities
from bestimate.liabilities.unit_linked import value_unit_linked
from bestimate.simulation.blocks import ALL_CORES, Runner
from bestimate.simulation.estimates import Estimate
from bestimate.studies.checks import Check, agreement
from bestimate.studies.economy import CaseEconomy
from bestimate.studies.fixed_books import FixedValues, LifeProfile, discount_curve, life_profile, value_fixed_books
from bestimate.studies.savings import (
    FundStudy,
    leak_check,
    priced_holdings,
    require_volatilities,
    scenarios_for_precision,
    study_fund,
)
from bestimate.studies.term_structure import TermStructure, term_structure


@dataclass(frozen=True, eq=False)
class Valuation:
    curves: TermStructure
    fixed: FixedValues
    unit_linked: Estimate
    funds: tuple[FundStudy, ...]
    distribution: AnnuityDistribution | None
    profile: LifeProfile
    market_charges: dict[str, float]
    life_charges: dict[str, float]
    checks: tuple[Check, ...]
    notes: tuple[str, ...]


def value_case(case: Case, runner: Runner = ALL_CORES) -> Valuation:
    settings, curves = case.settings, term_structure(case)
    base = value_fixed_books(case, curves.with_va, runner)
    if not (base.books or case.unit_linked or case.funds):
        raise InputError(
            "the case has no annuities, members, savings, unit_linked or cash_flows table, so there is nothing to value"
        )
    economy = CaseEconomy(case, curves)

    holdings, funds = priced_holdings(case, curves.basic), []
    if case.funds and holdings:
        require_volatilities(economy, holdings)
        count, scenarios = scenarios_for_precision(case, economy, holdings, runner), economy.scenarios(curves.with_va)
        for fund in case.funds:
            values = value_fund(fund, holdings, scenarios, count, runner, yearly=True)
            funds.append(study_fund(case, fund, holdings, scenarios, values, runner))

    def linked(curve: Curve) -> Estimate:
        if case.unit_linked is None:
            return Estimate(0.0, 0.0)
        economy.require_volatilities(bool(case.unit_linked.equity_share.any()), False)
        return economy.sampling.estimate(
            value_unit_linked(case.unit_linked, economy.scenarios(curve), economy.count, runner).best_estimate
        )

    units = linked(curves.with_va)
    market = {
        f"interest_{way}": loss(
            base.best_estimate + units.value,
            value_fixed_books(case, shocked.with_va, runner).best_estimate + linked(shocked.with_va).value,
        )
        for way, shocked in curves.shocked.items()
    }
    longer = value_fixed_books(case, curves.with_va, runner, 1 - settings.rules.figure("longevity_shock"))
    longevity = sum(
        loss_on_exposed_policies(own.by_policy, longer.books[name].by_policy) for name, own in base.books.items()
    )

    checks, notes = list(curves.checks), list(curves.notes)
    notes.append(
        "The charges leave out the assets and the euro funds. The other modules and the total SCR are not computed."
    )
    for own in funds:
        title = f"Leak of the fund {own.fund.name}"
        checks.append(
            leak_check(f"leak_gap_{own.fund.name}", title, own.values.leak, own.values.assets, economy.sampling)
        )
        notes += own.notes
    model, distribution = economy.rates and replace(economy.rates, curve=discount_curve(case, curves.with_va)), None
    if model is None:
        notes.append("Without hw_a and hw_sigma the book is valued deterministically, and has no distribution.")
    elif case.annuities:
        contracts, exact = case.annuities.contracts, base.books["annuities"].best_estimate
        distribution = simulate_annuities(
            contracts, model, settings.scenarios, settings.seed, settings.expenses, runner
        )
        title = "Simulated mean of the annuities less their best estimate"
        checks.append(agreement("annuity_simulation_gap", title, distribution.mean, exact))
    return Valuation(
        curves,
        base,
        units,
        tuple(funds),
        distribution,
        life_profile(case, curves.with_va, runner),
        market,
        {"longevity": longevity},
        tuple(checks),
        tuple(notes),
    )
