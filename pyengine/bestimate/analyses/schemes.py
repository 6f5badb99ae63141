"""What the older ways of simulating rates would cost in precision."""

from dataclasses import dataclass, replace

from bestimate.economy.precision import SCHEMES, Precision, rectangle_precision
from bestimate.economy.risk_neutral import Economy, RiskNeutral
from bestimate.economy.scenarios import yearly_times
from bestimate.liabilities.unit_linked.values import plain_contract, value_unit_linked
from bestimate.simulation.blocks import Runner
from bestimate.simulation.estimates import Estimate
from bestimate.simulation.sampling import Sampling

_YEARS = 10
_COUNTS = (1_000, 10_000)


@dataclass(frozen=True)
class SchemeTrial:
    """Both figures should be 1."""

    scheme: str
    steps_a_year: int
    scenarios: int
    zero_coupon: Estimate
    unit_linked: Estimate


def rectangle_errors(economy: Economy) -> dict[tuple[int, int], Precision]:
    """By steps a year and maturity."""
    return {
        (steps, years): rectangle_precision(economy.rates, steps * years, 1 / steps)
        for steps in (1, 12, 52)
        for years in (10, 20, 30)
    }


def compare_schemes(economy: Economy, seed: int, runner: Runner) -> list[SchemeTrial]:
    """A ten-year bond, and 1 invested for ten years, a fifth in equity, with lapses of 2%, or 7% below 0.8."""
    economy = replace(economy, equity_volatility=0.16, heston=None)
    sampling = Sampling(seed)
    bond = plain_contract(_YEARS, equity_share=0.0, lapse=0.0, stressed_lapse=0.0, threshold=0.0)
    units = plain_contract(_YEARS, equity_share=0.2, lapse=0.02, stressed_lapse=0.07, threshold=0.8)
    trials = []
    for done, scheme in enumerate(SCHEMES):
        runner.progress("Comparing the schemes", done / len(SCHEMES))
        for steps in (1, 12):
            scenarios = RiskNeutral(economy, yearly_times(_YEARS, steps), sampling, scheme)
            by_bond = value_unit_linked(bond, scenarios, max(_COUNTS), runner.silent).paid
            by_units = value_unit_linked(units, scenarios, max(_COUNTS), runner.silent).paid
            trials += [
                SchemeTrial(
                    scheme=scheme,
                    steps_a_year=steps,
                    scenarios=count,
                    zero_coupon=sampling.estimate(by_bond[:count]),
                    unit_linked=sampling.estimate(by_units[:count]),
                )
                for count in _COUNTS
            ]
    return trials
