"""Whether a set of scenarios is consistent with its curve and with option prices."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from bestimate.arrays import Floats
from bestimate.economy.equity_options import black_scholes_hull_white, heston_call
from bestimate.economy.hull_white import decayed_time
from bestimate.economy.risk_neutral import DRIVERS, Economy
from bestimate.economy.scenarios import Block, Scenarios
from bestimate.economy.swaptions import Swaption, swaption_price
from bestimate.simulation.blocks import Runner
from bestimate.simulation.compiled import LANES
from bestimate.simulation.estimates import Estimate, critical_value
from bestimate.simulation.sampling import Tally

FALSE_ALARM_RATE = 0.01
"""The chance that a sound set fails any of its tests, shared among them by Bonferroni's rule."""
SWAPTION_EXPIRIES, SWAPTION_TENORS, BOND_TERM = (1, 5, 10, 20), (5, 10), 10
_TERMS = np.arange(1.0, 11)
_ROUNDING = 1e-8


@dataclass(frozen=True)
class Test:
    family: str
    name: str
    year: int
    expected: float
    found: Estimate

    @property
    def score(self) -> float:
        """The gap, in standard errors."""
        return (self.found.value - self.expected) / max(
            self.found.standard_error, _ROUNDING * abs(self.expected), 1e-14
        )


@dataclass(frozen=True)
class Validation:
    tests: tuple[Test, ...]
    limit: float

    @property
    def passed(self) -> bool:
        return all(abs(test.score) <= self.limit for test in self.tests)


_Measure = Callable[[Block, Floats], Floats]
"""From a block and its bond prices to one figure for each scenario."""
_Plan = list[tuple[str, str, int, float, _Measure]]


def validate(scenarios: Scenarios, count: int, economy: Economy | None, runner: Runner) -> Validation:
    """Without the economy that made them, as for an imported table, only the martingale tests apply."""
    dates = {
        round(time): at for at, time in enumerate(scenarios.times.tolist()) if time and abs(time - round(time)) < 1e-6
    }
    plan = _martingales(scenarios, dates) + (_model_tests(scenarios, economy, dates) if economy else [])

    def measure(start: int, stop: int) -> Floats:
        block = scenarios.block(start)
        bonds = block.zero_coupons(_TERMS)
        return np.array([planned[-1](block, bonds) for planned in plan])[:, : stop - start]

    tally = Tally(scenarios.sampling.method)
    for values in runner.map("Validating the scenarios", measure, count, LANES):
        tally.add(values)
    tests = tuple(Test(*planned[:4], found) for planned, found in zip(plan, tally.estimates(), strict=True))
    return Validation(tests, critical_value(FALSE_ALARM_RATE / len(tests), tests[0].found.degrees_of_freedom))


def _martingales(scenarios: Scenarios, dates: dict[int, int]) -> _Plan:
    """Each is scaled to have a mean of 1."""

    def at_year(year: int, at: int) -> _Plan:
        now, later = scenarios.curve.discount([year, year + BOND_TERM])
        measures: dict[str, _Measure] = {
            "Deflator": lambda block, bonds: block.deflator[at] / now,
            "Ten-year bond": lambda block, bonds: block.deflator[at] * bonds[at, BOND_TERM - 1] / later,
            "Equity": lambda block, bonds: block.deflator[at] * block.equity[at],
            "Property": lambda block, bonds: block.deflator[at] * block.real_estate[at],
        }
        return [("martingale", name, year, 1.0, measure) for name, measure in measures.items()]

    return [test for year, at in dates.items() for test in at_year(year, at)]


def _model_tests(scenarios: Scenarios, economy: Economy, dates: dict[int, int]) -> _Plan:
    rates, curve = economy.rates, economy.rates.curve

    def indexed(year: int, at: int) -> _Plan:
        price = float(curve.discount(year)) * (1 + economy.inflation) ** year
        return [
            (
                "martingale",
                "Indexed bond",
                year,
                1.0,
                lambda block, _: block.deflator[at] * block.price_index[at] / price,
            )
        ]

    def payer(year: int, tenor: int) -> _Plan:
        option, at = Swaption(year, tenor), dates[year]
        flows = option.receiver_flows(curve)[1:]

        def measure(block: Block, bonds: Floats) -> Floats:
            payoff: Floats = block.deflator[at] * np.maximum(1 - flows @ bonds[at, :tenor], 0)
            return payoff

        return [("swaption", f"{year}y x {tenor}y", year, swaption_price(rates, option), measure)]

    def put(year: int) -> _Plan:
        """At the money forward. A put's payoff is bounded, so its error is well measured."""
        discount, at = float(curve.discount(year)), dates[year]
        price = black_scholes_hull_white(
            rates, 1, 1 / discount, year, economy.equity_volatility, economy.correlations[0, 1]
        )
        if economy.heston:
            price = heston_call(economy.heston, 1, 1, year, float(rates.integral_variance(year)))
        return [
            (
                "equity option",
                f"{year}y put",
                year,
                price,
                lambda block, _: block.deflator[at] * np.maximum(1 / discount - block.equity[at], 0),
            )
        ]

    expiries = [year for year in SWAPTION_EXPIRIES if year in dates]
    plans = [indexed(*dated) for dated in dates.items()] + [
        payer(year, tenor) for year in expiries for tenor in SWAPTION_TENORS
    ]
    return [test for plan in (*plans, *map(put, expiries), _correlations(scenarios, economy)) for test in plan]


def _correlations(scenarios: Scenarios, economy: Economy) -> _Plan:
    """The mean product of two drivers' standardised steps, read back from the scenarios."""
    rates, times = economy.rates, scenarios.times
    volatilities = (
        rates.sigma,
        0 if economy.heston else economy.equity_volatility,
        economy.property_volatility,
        economy.inflation_volatility,
    )
    length, decay, phi = times[1], math.exp(-rates.a * times[1]), rates.mean_short_rate(times)[:, None]
    rate_deviation = math.sqrt(decayed_time(2 * rates.a, length))

    def steps(block: Block, driver: int) -> Floats:
        if driver == 0:
            state = block.short_rate - phi
            moved: Floats = (state[1:] - decay * state[:-1]) / (rates.sigma * rate_deviation)
            return moved
        real_prices = block.price_index / (1 + economy.inflation) ** times[:, None]
        index = (block.deflator * block.equity, block.deflator * block.real_estate, real_prices)[driver - 1]
        centred: Floats = (np.diff(np.log(index), axis=0) + volatilities[driver] ** 2 * length / 2) / (
            volatilities[driver] * length**0.5
        )
        return centred

    def pair(first: int, second: int) -> tuple[str, str, int, float, _Measure]:
        damping = float(decayed_time(rates.a, length)) / (rate_deviation * length**0.5) if first == 0 else 1.0
        name, expected = f"{DRIVERS[first]} and {DRIVERS[second]}", economy.correlations[first, second]
        return (
            "correlation",
            name,
            0,
            expected,
            lambda block, _: (steps(block, first) * steps(block, second)).mean(axis=0) / damping,
        )

    return [
        pair(*both) for both in combinations(range(len(DRIVERS)), 2) if all(volatilities[driver] for driver in both)
    ]
