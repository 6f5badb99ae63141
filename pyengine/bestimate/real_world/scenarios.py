"""Real-world scenarios in steps of a year, on the lanes and the random numbers of the risk-neutral ones."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bestimate.arrays import Floats
from bestimate.curves.curve import Curve
from bestimate.economy.heston_kernel import Heston
from bestimate.economy.risk_neutral import cholesky, heston_index
from bestimate.economy.scenario_options import OptionModel
from bestimate.errors import InputError
from bestimate.real_world.gaussian import Rates, TwoFactorVasicek, reverting_paths
from bestimate.real_world.paths_kernel import garch_logs
from bestimate.simulation import random_numbers as factors
from bestimate.simulation.compiled import LANES
from bestimate.simulation.sampling import Sampling

_MONTHS = 12


class MonthlyInflation(NamedTuple):
    """An AR(1) of the monthly change in log prices. Its variance is constant in Wilkie's model, the default."""

    mean: float
    persistence: float
    deviation: float
    alpha: float = 0.0
    beta: float = 1.0
    omega: float = 0.0


class RevertingReturn(NamedTuple):
    """The yearly log return reverts to its mean, from which it starts."""

    mean: float
    speed: float


class Indices(NamedTuple):
    """Each index has its `loading` times the common factor's excess return, and lognormal noise of its own."""

    weight: Floats
    premium: Floats
    loading: Floats
    volatility: Floats


@dataclass(frozen=True, eq=False)
class RealWorld:
    """The deflator is the inverse of cash rolled in one-year bonds. Premiums are yearly, over that cash."""

    rates: Rates
    times: Floats
    sampling: Sampling
    correlations: Floats
    indices: Indices
    equity_volatility: float = 0.0
    heston: Heston | None = None
    property_volatility: float = 0.0
    property_model: RevertingReturn | float = 0.0
    """Or the premium of a lognormal index."""
    break_even: float = 0.0
    inflation_volatility: float = 0.0
    inflation_model: MonthlyInflation | TwoFactorVasicek | None = None
    pricing: OptionModel | None = None
    """The risk-neutral model, for the options that a fund holds today."""

    @property
    def options(self) -> OptionModel:
        if self.pricing is None:
            raise InputError("a euro fund's options need Hull-White: set hw_a and hw_sigma, or add a swaptions table")
        return self.pricing

    @property
    def curve(self) -> Curve:
        return self.rates.curve

    @cached_property
    def mixing(self) -> Floats:
        return cholesky(self.correlations)

    def block(self, first_scenario: int, width: int = LANES) -> "RealBlock":
        with np.errstate(all="ignore"):
            block = RealBlock(self, first_scenario, width)
            for name in ("deflator", "equity", "real_estate", "price_index"):
                if not np.isfinite(np.log(getattr(block, name))).all():
                    raise InputError(
                        f"the real-world parameters explode: the {name.replace('_', ' ')} overflows in some scenario"
                    )
        return block


def _compounded(growth: Floats) -> Floats:
    return np.vstack([np.ones((1, growth.shape[1])), growth.cumprod(axis=0)])


def _lognormal(volatility: float, normals: Floats) -> Floats:
    return np.exp(volatility * normals - volatility**2 / 2)


class RealBlock:
    def __init__(self, source: RealWorld, first: int, width: int) -> None:
        self._source, years = source, source.times.size - 1

        def drawn(factor: int, steps: int = years) -> Floats:
            return source.sampling.normals(first, steps, factor, width)

        independent = np.array(
            [drawn(factor) for factor in (factors.RATES, factors.EQUITY, factors.PROPERTY, factors.INFLATION)]
        )
        rates, equity, real_estate, prices = np.einsum("ij,jys->iys", source.mixing, independent)
        self.states = source.rates.states(np.array([rates, drawn(factors.RATE_LEVEL)]))
        cash = 1 / self.zero_coupons(np.ones(1))[:-1, 0]
        self.deflator = 1 / _compounded(cash)

        common = _lognormal(source.equity_volatility, equity)
        if source.heston:
            index = heston_index(source.heston, source.sampling, first, source.times, width)
            common = index[1:] / index[:-1]
        mix = sum(
            weight
            * (1 + premium)
            * (1 + loading * (common - 1))
            * (_lognormal(specific_volatility, drawn(factors.INDICES + at)) if specific_volatility else 1)
            for at, (weight, premium, loading, specific_volatility) in enumerate(zip(*source.indices, strict=True))
        )
        self.equity = _compounded(cash * mix)

        if isinstance(model := source.property_model, RevertingReturn):
            returns = reverting_paths(
                np.full(years + 1, model.mean), model.speed, source.property_volatility, real_estate[None]
            )
            self.real_estate = _compounded(np.exp(returns[0, 1:]))
        else:
            self.real_estate = _compounded(cash * (1 + model) * _lognormal(source.property_volatility, real_estate))

        if isinstance(inflation := source.inflation_model, MonthlyInflation):
            # Twelve independent months, whose sum is the year's correlated normal.
            months = drawn(factors.MONTHLY_INFLATION, _MONTHS * years).reshape(years, _MONTHS, width)
            months += prices[:, None] / _MONTHS**0.5 - months.mean(axis=1, keepdims=True)
            self.price_index = np.exp(garch_logs(*inflation, months.reshape(-1, width))[::_MONTHS])
        elif inflation:
            self._real_states = inflation.states(np.array([prices, drawn(factors.REAL_LEVEL)]))
            self.price_index = _compounded(self.index_forwards(np.ones(1))[:-1, 0])
        else:
            self.price_index = _compounded((1 + source.break_even) * _lognormal(source.inflation_volatility, prices))

    @property
    def short_rate(self) -> Floats:
        return self._source.rates.short_rate(self.states)

    def affine_bonds(self, terms: Floats) -> None:
        return None

    def zero_coupons(self, terms: Floats, dates: int | None = None) -> Floats:
        return self._source.rates.zero_coupons(self.states, terms)

    def index_forwards(self, terms: Floats) -> Floats:
        if isinstance(real := self._source.inflation_model, TwoFactorVasicek):
            return real.zero_coupons(self._real_states, terms) / self.zero_coupons(terms)
        return np.ones((self._source.times.size, 1, 1)) * (1 + self._source.break_even) ** terms[:, None]
