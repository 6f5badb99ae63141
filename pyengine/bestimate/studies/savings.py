"""The euro funds of a case: their best estimate, and all that explains it."""

import math
from dataclasses import dataclass, replace

import numpy as np

from bestimate.arrays import Floats
from bestimate.assets.holdings import Holdings
from bestimate.curves.curve import Curve
from bestimate.economy.hull_white import HullWhite
from bestimate.economy.risk_neutral import Economy, RiskNeutral
from bestimate.economy.scenarios import Scenarios, yearly_times
from bestimate.errors import InputError
from bestimate.fund.model import Fund
from bestimate.fund.projection import with_opening_mix
from bestimate.fund.valuation import BLOCK, FundValues, trace, value_fund
from bestimate.inputs.case import Case
from bestimate.limits import MAX_SCENARIOS
from bestimate.simulation.blocks import Runner
from bestimate.simulation.estimates import Z_95, Estimate
from bestimate.simulation.sampling import Sampling
from bestimate.studies.checks import Check, agreement
from bestimate.studies.economy import CaseEconomy

_FEWEST_FOR_A_CONTROL = 200
_LARGEST_SOUND_LEAK = 5.0  # standard errors


@dataclass(frozen=True, eq=False)
class FundStudy:
    fund: Fund
    values: FundValues
    figures: dict[str, Estimate]
    convergence: dict[int, Estimate]
    traced: dict[str, Floats]
    notes: tuple[str, ...]


def priced_holdings(case: Case, basic: Curve) -> Holdings | None:
    """Also refuses a fund that could not be projected, before any time is spent on it."""
    holdings = case.holdings.priced(basic) if case.holdings else None
    for fund in case.funds if holdings else ():
        assert holdings is not None
        book, owed = (
            holdings.book_value[holdings.fund == fund.name].sum(),
            fund.points.reserve.sum() + fund.provisions.total,
        )
        if book < owed * (1 - 1e-9):
            raise InputError(
                f'assets: those of the fund "{fund.name}" have a book value of {book:,.2f}, which does not cover '
                f"its reserves and provisions of {owed:,.2f}; check the fund and book_value columns"
            )
    return holdings


def require_volatilities(economy: CaseEconomy, holdings: Holdings | None) -> None:
    case = economy.case
    equity, real_estate = bool(case.unit_linked and case.unit_linked.equity_share.any()), False
    for fund in case.funds if holdings else ():
        assert holdings is not None
        assets = holdings.take(holdings.fund == fund.name)
        rules = with_opening_mix(fund.rules, assets)
        equity |= bool(rules.equity_share or assets.total("equity"))
        real_estate |= bool(rules.property_share or assets.total("property"))
    economy.require_volatilities(equity, real_estate)


def controlled(sample: Floats, leak: Floats, sampling: Sampling, wanted: bool = True) -> Floats:
    """The sample less its regression on the leak, whose mean is known to be zero. A leak that is real is not used."""
    measured = sampling.estimate(leak)
    if (
        not wanted
        or sample.size < _FEWEST_FOR_A_CONTROL
        or not abs(measured.value) < _LARGEST_SOUND_LEAK * measured.standard_error
    ):
        return sample
    own, other = (
        (values[::2] + values[1::2] if sampling.method == "antithetic" else values) for values in (sample, leak)
    )
    other = other - other.mean()
    if other.std() <= 1e-12 * np.abs(own).max():
        return sample
    return sample - float((own * other).sum() / (other * other).sum()) * leak


def leak_check(key: str, title: str, leak: Floats, assets: float, sampling: Sampling) -> Check:
    found = sampling.estimate(assets - leak)
    return agreement(key, title, found, assets)


def scenarios_for_precision(case: Case, economy: CaseEconomy, holdings: Holdings | None, runner: Runner) -> int:
    """How many scenarios bring the 95% interval of the funds' best estimate within the share that was asked for."""
    precision, count = case.settings.simulation.precision, economy.count
    while precision and holdings and case.funds and not case.imported_scenarios:
        values = [
            value_fund(fund, holdings, economy.scenarios(economy.curves.with_va), count, runner) for fund in case.funds
        ]
        total = np.sum(
            [
                controlled(own.liabilities, own.leak, economy.sampling, case.settings.simulation.control_variate)
                for own in values
            ],
            axis=0,
        )
        found = economy.sampling.estimate(total)
        shortfall = Z_95 * found.standard_error / (precision * abs(found.value))
        if shortfall <= 1:
            break
        count = math.ceil(1.1 * count * shortfall**2 / BLOCK) * BLOCK
        if count > MAX_SCENARIOS:
            raise InputError(
                f"settings, precision: it would take about {count:,} scenarios, past the limit of {MAX_SCENARIOS:,}"
            )
    return count


def study_fund(
    case: Case, fund: Fund, holdings: Holdings, scenarios: Scenarios, values: FundValues, runner: Runner
) -> FundStudy:
    settings, sampling, count = case.settings, scenarios.sampling, values.leak.size

    def estimate(sample: Floats) -> Estimate:
        return sampling.estimate(controlled(sample, values.leak, sampling, settings.simulation.control_variate))

    certain = RiskNeutral(
        Economy(HullWhite(scenarios.curve, 0.0, 0.0), inflation=settings.expected_inflation),
        yearly_times(settings.simulation.horizon),
        Sampling(0),
    )
    central = float(value_fund(fund, holdings, certain, 1, runner.silent).liabilities[0])
    best, profits = estimate(values.liabilities), estimate(values.flows["profit"])
    held = fund.points.reserve.sum() + values.deflated_accounts["reserve"][:-1].sum()
    capital_cost = float(settings.capital.capital_cost * settings.capital.capital_share * held)
    figures = {
        "best_estimate": best,
        "guaranteed": estimate(values.liabilities - values.discretionary),
        "discretionary": estimate(values.discretionary),
        "best_estimate_as_simulated": sampling.estimate(values.liabilities),
        "certainty_equivalent": Estimate(central, 0.0),
        "time_value_of_options": replace(best, value=best.value - central),
        "tax": estimate(values.flows["tax"]),
        "profits": profits,
        "value_in_force": replace(profits, value=profits.value - capital_cost),
        "leak": sampling.estimate(values.leak),
    }
    if fund.ungrouped:
        whole = value_fund(
            replace(fund, points=fund.ungrouped), holdings, scenarios, min(count, BLOCK), runner
        ).liabilities
        figures["grouping_error"] = sampling.estimate(values.liabilities[: whole.size] - whole)
    if settings.simulation.trace_scenario > count:
        raise InputError(f"settings, trace_scenario: there are only {count:,} scenarios")
    sizes = [size for size in 2 ** np.arange(6, 24) if size < count] + [count]
    convergence = {int(size): sampling.estimate(values.liabilities[:size]) for size in sizes}
    return FundStudy(
        fund,
        values,
        figures,
        convergence,
        trace(fund, holdings, scenarios, settings.simulation.trace_scenario - 1),
        _notes(fund, values),
    )


def _notes(fund: Fund, values: FundValues) -> tuple[str, ...]:
    notes, opening, accounts = [], float(fund.points.reserve.sum()), values.mean_accounts
    if (left := values.deflated_accounts["reserve"][-1] / max(opening, 1e-300)) > 0.05:
        notes.append(f"warning: reserves worth {left:.0%} of today's are left at the horizon, and are paid out there.")
    if (empty := np.flatnonzero(accounts["reserve"] <= 1e-9 * opening)).size and empty[0] + 1 < accounts[
        "reserve"
    ].size:
        notes.append(f"every policy has left by year {empty[0] + 1}; what remains of the PPE is then paid out in cash.")
    if values.flows["profit"].mean() < 0:
        notes.append("its assets do not meet its promises, so on average the shareholder has to put capital in.")
    if not accounts["bonds"].any():
        notes.append("it holds no bonds, and buys none.")
    return tuple(f"Fund {fund.name}: {note}" for note in notes)
