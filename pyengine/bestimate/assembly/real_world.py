"""The real-world scenarios that a case chooses."""

import numpy as np

from bestimate.assembly.economy import CaseEconomy, heston_of
from bestimate.curves.curve import Curve
from bestimate.economy.scenarios import yearly_times
from bestimate.errors import InputError
from bestimate.inputs.settings import Settings
from bestimate.real_world.black_karasinski import BlackKarasinski
from bestimate.real_world.gaussian import HullWhiteWithPremium, Rates, TwoFactorVasicek, Vasicek
from bestimate.real_world.rate_grid import Factors
from bestimate.real_world.scenarios import Indices, MonthlyInflation, RealWorld, RevertingReturn


def _rates(economy: CaseEconomy, curve: Curve, years: int, longest: int) -> Rates:
    settings = economy.case.settings
    model = settings.real_world
    if model.rate_model == "vasicek":
        return Vasicek(
            **settings.by_field(
                "the Vasicek model",
                rate="vasicek_rate",
                speed="vasicek_speed",
                mean="vasicek_mean",
                volatility="vasicek_volatility",
            )
        )
    if model.rate_model == "hull-white":
        return HullWhiteWithPremium(economy.on(curve).rates, model.rate_premium)
    factors = Factors(
        speed=model.bk_speed,
        level_speed=model.bk_level_speed,
        volatility=model.bk_volatility,
        level_volatility=model.bk_level_volatility,
        displacement=model.bk_displacement,
    )
    return BlackKarasinski(factors, curve, model.rate_target, model.rate_target_weight, years, longest)


def _inflation(settings: Settings) -> MonthlyInflation | TwoFactorVasicek | None:
    if settings.real_world.inflation_model == "lognormal":
        return None
    if settings.real_world.inflation_model == "real-rates":
        return TwoFactorVasicek(
            **settings.by_field(
                "the model of real rates",
                rate="real_rate",
                level="real_level",
                mean="real_mean",
                speed="real_speed",
                level_speed="real_level_speed",
                volatility="real_volatility",
                level_volatility="real_level_volatility",
            )
        )
    keys = {"mean": "wilkie_mean", "persistence": "wilkie_persistence", "deviation": "wilkie_deviation"}
    if settings.real_world.inflation_model == "garch":
        keys |= {"alpha": "garch_alpha", "beta": "garch_beta", "omega": "garch_omega"}
    model = MonthlyInflation(**settings.by_field("that model of inflation", **keys))
    if model.alpha + model.beta > 1 + 1e-9:
        raise InputError("settings: garch_alpha and garch_beta add up to more than 1, so the variance would explode")
    return model


def real_world(economy: CaseEconomy, years: int, longest_term: int = 40) -> RealWorld:
    """On the basic curve. They are always generated, whatever scenario_file holds."""
    case = economy.case
    settings = case.settings
    real_estate: RevertingReturn | float = settings.real_world.property_premium
    if settings.real_world.property_return is not None:
        real_estate = RevertingReturn(
            **settings.by_field("a reverting return on property", mean="property_return", speed="property_speed")
        )
    one_index = Indices(
        weight=np.ones(1),
        premium=np.array([settings.real_world.equity_premium]),
        loading=np.ones(1),
        volatility=np.zeros(1),
    )
    holds_derivatives = any(book.holdings.is_derivative.any() for book in case.books)
    scenarios = RealWorld(
        rates=_rates(economy, economy.curves.basic, years, longest_term),
        times=yearly_times(years),
        sampling=economy.sampling,
        correlations=economy.correlations,
        indices=case.indices or one_index,
        equity_volatility=settings.economy.equity_volatility or 0.0,
        heston=heston_of(settings),
        property_volatility=settings.economy.property_volatility or 0.0,
        property_model=real_estate,
        break_even=settings.expected_inflation,
        inflation_volatility=settings.economy.inflation_volatility,
        inflation_model=_inflation(settings),
        pricing=economy.on(economy.curves.basic) if holds_derivatives and economy.rates else None,
    )
    scenarios.block(0)  # solves any grid once, here, and not in every thread
    return scenarios


def premium_notes(economy: CaseEconomy) -> list[str]:
    if economy.case.indices or "equity_premium" in economy.case.settings.stated:
        return []
    return [
        "settings: warning: equity_premium is blank, so equity is expected to earn no more than cash. Give it, or 0."
    ]
