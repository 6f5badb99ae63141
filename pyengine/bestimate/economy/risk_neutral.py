"""The risk-neutral generator: Hull-White rates, equity, property and inflation, correlated."""

import math
from dataclasses import dataclass, field, replace
from functools import cache, cached_property

import numpy as np

from bestimate.arrays import Floats
from bestimate.curves.curve import Curve
from bestimate.economy import heston_kernel, indices_kernel, paths_kernel
from bestimate.economy.bond_option_kernel import option_prices
from bestimate.economy.equity_options import black_scholes_hull_white, heston_call, rate_covariance
from bestimate.economy.heston_kernel import Heston
from bestimate.economy.hull_white import HullWhite, decayed_time
from bestimate.economy.paths import exact_transitions
from bestimate.economy.paths_kernel import Transitions
from bestimate.economy.precision import Scheme, discretised
from bestimate.economy.scenario_options import OptionModel, YearlyOptions
from bestimate.errors import InputError
from bestimate.simulation import random_numbers as factors
from bestimate.simulation.compiled import LANES
from bestimate.simulation.sampling import Sampling

DRIVERS = ("rates", "equity", "property", "inflation")
_FACTORS = (factors.RATES, factors.RATE_INTEGRAL, factors.EQUITY, factors.PROPERTY, factors.INFLATION)
_HESTON_STEPS_A_YEAR = 12


def cholesky(correlations: Floats) -> Floats:
    """The lower factor, also of a singular matrix."""
    smallest = float(np.linalg.eigvalsh(correlations)[0])
    if smallest < -1e-10:
        raise InputError(
            "the correlations are impossible together: "
            f"their matrix is not positive semi-definite (its smallest eigenvalue is {smallest:.3g})"
        )
    lower = np.zeros_like(correlations)
    for at in range(len(lower)):
        rest = correlations[at:, at] - lower[at:, :at] @ lower[at, :at]
        lower[at:, at] = rest / math.sqrt(rest[0]) if rest[0] > 1e-12 else 0.0
    return lower


@dataclass(frozen=True, eq=False)
class Economy:
    """Equity and property earn the short rate. The price index is lognormal; `inflation` is its break-even rate."""

    rates: HullWhite
    equity_volatility: float = 0.0
    property_volatility: float = 0.0
    inflation: float = 0.0
    inflation_volatility: float = 0.0
    correlations: Floats = field(default_factory=lambda: np.eye(len(DRIVERS)))
    heston: Heston | None = None
    """In place of the lognormal equity. It is independent of the other drivers."""

    def scenarios_on(self, curve: Curve, times: Floats, sampling: Sampling) -> "RiskNeutral":
        """With the same parameters, fitted to another curve."""
        return RiskNeutral(replace(self, rates=replace(self.rates, curve=curve)), times, sampling)

    def swaption_prices(self, options: YearlyOptions) -> Floats:
        """Each is an option on a bond, struck at par."""
        bounds = np.append(0, (options.tenors + 1).cumsum())
        owners = np.arange(options.tenors.size).repeat(options.tenors + 1)
        terms = np.arange(owners.size) - bounds[owners]
        flows = np.where(terms == 0, -1.0, options.strikes[owners] + (terms == options.tenors[owners]))
        expiries = options.expiries[owners]
        deviations = decayed_time(self.rates.a, terms) * np.sqrt(self.rates.state_variance(expiries))
        prices: Floats = option_prices(
            flows * self.rates.curve.discount(expiries + terms), deviations, bounds, -options.signs
        )
        return prices

    def equity_prices(self, options: YearlyOptions) -> Floats:
        futures = 1 - options.strikes * self.rates.curve.discount(options.expiries)
        prices = futures.copy()
        call_at = cache(self._equity_call)
        for at in np.flatnonzero(options.signs):
            call = call_at(float(options.strikes[at]), float(options.expiries[at]))
            prices[at] = call if options.signs[at] > 0 else call - futures[at]
        return prices

    def _equity_call(self, strike: float, expiry: float) -> float:
        if self.heston is None:
            correlation = self.correlations[DRIVERS.index("rates"), DRIVERS.index("equity")]
            return black_scholes_hull_white(self.rates, 1.0, strike, expiry, self.equity_volatility, correlation)
        discount = float(self.rates.curve.discount(expiry))
        rate_variance = float(self.rates.integral_variance(expiry))
        return discount * heston_call(self.heston, 1 / discount, strike, expiry, rate_variance)


def heston_index(
    model: Heston,
    sampling: Sampling,
    first_scenario: int,
    times: Floats,
    width: int,
    first_factor: int = factors.HESTON,
) -> Floats:
    """An index with no drift at the given dates, simulated monthly."""
    within = math.ceil(times[1] * _HESTON_STEPS_A_YEAR - 1e-9)
    noises = [
        sampling.normals(first_scenario, within * (times.size - 1), first_factor + at, width)
        for at in range(4 if model.jump_intensity else 2)
    ]
    logs = heston_kernel.martingale_logs(model, times[1] / within, noises[0], noises[1], noises[-2], noises[-1])[
        ::within
    ]
    if not np.isfinite(logs).all():
        raise InputError("the Heston parameters explode; lower the volatility of variance, or its correlation")
    return np.exp(logs)


@dataclass(frozen=True, eq=False)
class RiskNeutral:
    """The joint law of all drivers is exact at each of the evenly spaced dates."""

    economy: Economy
    times: Floats
    sampling: Sampling
    scheme: Scheme = "exact"
    _bond_terms: dict[bytes, tuple[Floats, Floats]] = field(default_factory=dict, init=False, repr=False)

    @property
    def curve(self) -> Curve:
        return self.economy.rates.curve

    @property
    def inflation_volatility(self) -> float:
        return self.economy.inflation_volatility

    @property
    def options(self) -> OptionModel:
        return self.economy

    @cached_property
    def moves(self) -> tuple[Transitions, Floats]:
        return discretised(self.economy.rates, self.times, self.scheme)

    def inflation_drift(self, times: Floats) -> Floats:
        """With the correction that makes an indexed bond worth the curve times the break-even growth."""
        economy = self.economy
        correction = economy.correlations[0, 3] * economy.inflation_volatility * rate_covariance(economy.rates, times)
        drift: Floats = math.log1p(economy.inflation) * times + correction
        return drift

    @cached_property
    def index_terms(self) -> tuple[Floats, Floats]:
        """The drifts of the three indices, and their loadings on the five normals of a step."""
        economy, length = self.economy, self.times[1]
        unit = exact_transitions(HullWhite(self.curve, economy.rates.a, 1.0), self.times[:2])
        # The rates' own Brownian step is the change in x plus a times its integral.
        brownian = [
            unit.state_noise[0] + economy.rates.a * unit.shared_noise[0],
            economy.rates.a * unit.independent_noise[0],
        ]
        lower = cholesky(economy.correlations)[1:]
        volatilities = np.array(
            [[economy.equity_volatility], [economy.property_volatility], [economy.inflation_volatility]]
        )
        drifts = -0.5 * volatilities**2 * self.times
        drifts[2] += self.inflation_drift(self.times)
        return drifts, volatilities * np.hstack([lower[:, :1] * brownian, lower[:, 1:] * math.sqrt(length)])

    def bond_terms(self, terms: Floats) -> tuple[Floats, Floats]:
        if terms.tobytes() not in self._bond_terms:
            offsets, loadings = self.economy.rates.bond_terms(self.times[:, None], terms)
            self._bond_terms[terms.tobytes()] = offsets, loadings[0].copy()
        return self._bond_terms[terms.tobytes()]

    def block(self, first_scenario: int, width: int = LANES) -> "GeneratedBlock":
        return GeneratedBlock(self, first_scenario, width)


class GeneratedBlock:
    def __init__(self, source: RiskNeutral, first_scenario: int, width: int) -> None:
        self._source = source
        normals = np.array(
            [source.sampling.normals(first_scenario, source.times.size - 1, factor, width) for factor in _FACTORS]
        )
        self.state, self.deflator = paths_kernel.states_and_deflators(*source.moves, normals[0], normals[1])
        equity, real_estate, self.price_index = indices_kernel.lognormal_indices(*source.index_terms, normals)
        if source.economy.heston:
            equity = heston_index(source.economy.heston, source.sampling, first_scenario, source.times, width)
        self.equity, self.real_estate = equity / self.deflator, real_estate / self.deflator

    @property
    def short_rate(self) -> Floats:
        return self.state + self._source.economy.rates.mean_short_rate(self._source.times)[:, None]

    def affine_bonds(self, terms: Floats) -> tuple[Floats, Floats, Floats]:
        return self.state, *self._source.bond_terms(terms)

    def zero_coupons(self, terms: Floats, dates: int | None = None) -> Floats:
        return indices_kernel.affine_prices(*self._source.bond_terms(terms), self.state[:dates])

    def index_forwards(self, terms: Floats) -> Floats:
        drift, times = self._source.inflation_drift, self._source.times[:, None]
        break_even = math.log1p(self._source.economy.inflation) * terms
        return np.exp(drift(times + terms) - drift(times) - drift(terms) + break_even)[:, :, None]
