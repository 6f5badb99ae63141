"""All that explains the best estimate of a euro fund."""

import math
from dataclasses import dataclass, replace

import numpy as np

from bestimate.arrays import Floats
from bestimate.assembly.memory import refuse_too_large
from bestimate.assembly.situation import Situation
from bestimate.curves.curve import Curve
from bestimate.economy.hull_white import HullWhite
from bestimate.economy.market import Market
from bestimate.economy.risk_neutral import Economy, RiskNeutral
from bestimate.economy.scenarios import yearly_times
from bestimate.errors import InputError
from bestimate.fund.book import FundBook
from bestimate.fund.model import Fund
from bestimate.fund.valuation import BLOCK, FundValues, trace, value_fund
from bestimate.inputs.settings import Settings
from bestimate.limits import MAX_SCENARIOS
from bestimate.simulation.blocks import Runner
from bestimate.simulation.estimates import Z_95, Estimate
from bestimate.simulation.sampling import Sampling
from bestimate.simulation.simulated import Simulated


@dataclass(frozen=True, eq=False, kw_only=True)
class FundStudy:
    fund: Fund
    values: FundValues
    figures: dict[str, Estimate]
    convergence: dict[int, Estimate]
    traced: dict[str, Floats]
    notes: tuple[str, ...]


def scenarios_for_precision(situation: Situation, runner: Runner) -> int:
    """How many scenarios bring the 95% interval of the funds' best estimate within the share that was asked for."""
    precision = situation.case.settings.simulation.precision
    funds = [book for book in situation.insurer.books if isinstance(book, FundBook)]
    count = situation.scenario_count
    while precision and funds and not situation.case.imported_scenarios:
        market = replace(situation.market, scenario_count=count)
        samples = []
        for book in funds:
            projected = book.value(market, runner).projected
            samples.append(book.narrowed(projected.liabilities, projected, market.sampling))
        found = Simulated.mean(np.sum(samples, axis=0), market.sampling)
        times_too_wide = Z_95 * found.standard_error / (precision * abs(found.value))
        if times_too_wide <= 1:
            break
        count = math.ceil(1.1 * count * times_too_wide**2 / BLOCK) * BLOCK
        if count > MAX_SCENARIOS:
            raise InputError(
                f"settings, precision: it would take about {count:,} scenarios, past the limit of {MAX_SCENARIOS:,}"
            )
        refuse_too_large(situation.case.with_settings(scenarios=count), "run")
    return count


def check_traced_scenario(settings: Settings, count: int) -> None:
    if settings.simulation.trace_scenario > count:
        raise InputError(f"settings, trace_scenario: there are only {count:,} scenarios")


def study_fund(book: FundBook, values: FundValues, market: Market, settings: Settings, runner: Runner) -> FundStudy:
    count = market.scenario_count
    traced_scenario = settings.simulation.trace_scenario
    check_traced_scenario(settings, count)
    sizes = [2**power for power in range(6, 24) if 2**power < count] + [count]
    return FundStudy(
        fund=book.fund,
        values=values,
        figures=_figures(book, values, market, settings, runner),
        convergence={size: Simulated.mean(values.liabilities[:size], market.sampling).estimate for size in sizes},
        traced=trace(book.fund, book.holdings, market.scenarios, traced_scenario - 1),
        notes=_notes(book, values, settings),
    )


def _certainty_equivalent(book: FundBook, curve: Curve, horizon: int, runner: Runner) -> float:
    """The best estimate if every asset earned the forward rates."""
    still = Economy(HullWhite(curve, a=0.0, sigma=0.0), inflation=book.inflation)
    scenario = RiskNeutral(still, yearly_times(horizon), Sampling(0))
    return float(value_fund(book.fund, book.holdings, scenario, 1, runner.silent).liabilities[0])


def _figures(
    book: FundBook, values: FundValues, market: Market, settings: Settings, runner: Runner
) -> dict[str, Estimate]:
    fund = book.fund
    sampling = market.sampling

    def estimate(sample: Floats) -> Estimate:
        return Simulated.mean(book.narrowed(sample, values, sampling), sampling).estimate

    best_estimate = estimate(values.liabilities)
    profits = estimate(values.flows["profit"])
    certain = _certainty_equivalent(book, market.curves.with_va, settings.simulation.horizon, runner)
    reserves_held = fund.reserve + values.deflated_accounts["reserve"].values[:-1].sum()
    cost_of_capital = float(settings.capital.capital_cost * settings.capital.capital_share * reserves_held)
    figures = {
        "best_estimate": best_estimate,
        "guaranteed": estimate(values.liabilities - values.discretionary),
        "discretionary": estimate(values.discretionary),
        "best_estimate_as_simulated": Simulated.mean(values.liabilities, sampling).estimate,
        "certainty_equivalent": Estimate(certain, 0.0),
        "time_value_of_options": replace(best_estimate, value=best_estimate.value - certain),
        "tax": estimate(values.flows["tax"]),
        "profits": profits,
        "value_in_force": replace(profits, value=profits.value - cost_of_capital),
        "leak": sampling.estimate(values.leak),
    }
    if fund.ungrouped:
        count = min(market.scenario_count, BLOCK)
        by_row = value_fund(replace(fund, points=fund.ungrouped), book.holdings, market.scenarios, count, runner)
        figures["grouping_error"] = sampling.estimate(values.liabilities[:count] - by_row.liabilities)
    return figures


def _notes(book: FundBook, values: FundValues, settings: Settings) -> tuple[str, ...]:
    fund = book.fund
    opening = fund.reserve
    reserves = values.mean_accounts["reserve"]
    left = values.deflated_accounts["reserve"].values[-1] / max(opening, 1e-300)
    empty_years = np.flatnonzero(reserves[:-1] <= 1e-9 * opening) + 1
    notes = []
    if left > 0.05:
        notes.append(
            f"warning: reserves worth {left:.0%} of today's are left at the horizon, and are paid out there. "
            "Raise horizon."
        )
    if book.estimates_exposure:
        was_chosen = settings.simulation.shock_each_point is not None
        notes.append(
            f"{'' if was_chosen else 'warning: '}it has many model points, so the exposed ones are estimated. "
            "In tests the SCR was then within 2%, and the risk margin up to 11% "
            "too low. For the exact choice, set shock_each_point to TRUE, with sensitivities FALSE to keep the run "
            f"short{'' if was_chosen else '; to accept the estimate, set it to FALSE'}."
        )
    if empty_years.size:
        notes.append(
            f"every policy has left by year {empty_years[0]}; what remains of the PPE is then paid out in cash."
        )
    if values.flows["profit"].mean() < 0:
        notes.append("its assets do not meet its promises, so on average the shareholder has to put capital in.")
    if not values.mean_accounts["bonds"].any():
        notes.append("it holds no bonds, and buys none.")
    return tuple(f"Fund {fund.name}: {note}" for note in notes)
