"""The settings of the real-world scenarios, and of the studies that run on them."""

from dataclasses import dataclass
from typing import Annotated

from bestimate.inputs import quantities as q
from bestimate.inputs.reading.kinds import TEXT, Choice
from bestimate.inputs.reading.numbers import FRACTIONS, Number

_RATES = Choice({"hull-white": (), "vasicek": (), "black-karasinski": ("bk",)})
_INFLATION = Choice({"lognormal": (), "wilkie": (), "garch": (), "real-rates": ()})
_SPEED, _LOG_VOLATILITY = Number(0.001, 5, units=FRACTIONS), Number(0.01, 1.5, units=FRACTIONS)


@dataclass(frozen=True, kw_only=True)
class RealWorldSettings:
    world: Annotated[
        str, Choice({"risk-neutral": (), "real": ("real-world",)}), "What the Scenarios study generates"
    ] = "risk-neutral"
    rate_model: Annotated[str, _RATES, "The real-world model of nominal rates"] = "hull-white"
    rate_premium: Annotated[
        float, Number(-2, 2, units=FRACTIONS), "Hull-White: yearly drift of rates, in units of hw_sigma"
    ] = 0.0
    vasicek_rate: Annotated[float | None, q.RATE, "Vasicek: the short rate today"] = None
    vasicek_speed: Annotated[float | None, _SPEED, "Vasicek: its speed of reversion"] = None
    vasicek_mean: Annotated[float | None, q.RATE, "Vasicek: its mean"] = None
    vasicek_volatility: Annotated[float | None, q.RATE_VOLATILITY, "Vasicek: its volatility"] = None
    bk_speed: Annotated[float, _SPEED, "Black-Karasinski: speed of the log rate towards its level"] = 0.231
    bk_level_speed: Annotated[float, _SPEED, "Black-Karasinski: speed of that level"] = 0.0628
    bk_volatility: Annotated[float, _LOG_VOLATILITY, "Black-Karasinski: volatility of the log rate"] = 0.1889
    bk_level_volatility: Annotated[float, _LOG_VOLATILITY, "Black-Karasinski: that of its level"] = 0.1156
    bk_displacement: Annotated[float, q.FEE, "Black-Karasinski: how far below zero rates can go"] = 0.0329
    rate_target: Annotated[float, q.RATE, "Black-Karasinski: the mean short rate in the long run"] = 0.042
    rate_target_weight: Annotated[float, q.SHARE, "The share of the gap to it that is left after each year"] = 0.9
    inflation_model: Annotated[str, _INFLATION, "The real-world model of prices"] = "lognormal"
    wilkie_mean: Annotated[float | None, Number(-0.02, 0.02, units=FRACTIONS), "Mean monthly change in log prices"] = (
        None
    )
    wilkie_persistence: Annotated[float | None, Number(-0.9999, 0.9999), "Its monthly autocorrelation"] = None
    wilkie_deviation: Annotated[
        float | None, Number(0, 0.05, units=FRACTIONS), "The deviation of its errors; for GARCH, of the first"
    ] = None
    garch_alpha: Annotated[float | None, q.SHARE, "GARCH: the weight of the last squared error"] = None
    garch_beta: Annotated[float | None, q.SHARE, "GARCH: the weight of the last variance"] = None
    garch_omega: Annotated[float | None, Number(0, 0.01), "GARCH: the constant of the variance"] = None
    real_rate: Annotated[float | None, q.RATE, "Two-factor real rates: the short rate today"] = None
    real_level: Annotated[float | None, q.RATE, "The level that it reverts to, today"] = None
    real_mean: Annotated[float | None, q.RATE, "The mean of that level"] = None
    real_speed: Annotated[float | None, _SPEED, "The real rate's speed"] = None
    real_level_speed: Annotated[float | None, _SPEED, "The level's speed"] = None
    real_volatility: Annotated[float | None, q.RATE_VOLATILITY, "The real rate's volatility"] = None
    real_level_volatility: Annotated[float | None, q.RATE_VOLATILITY, "The level's volatility"] = None
    equity_premium: Annotated[float, q.GROWTH, "Expected yearly return of equity over cash"] = 0.0
    property_premium: Annotated[float, q.GROWTH, "The same for property, without property_return"] = 0.0
    property_return: Annotated[float | None, q.GROWTH, "The mean that property's yearly log return reverts to"] = None
    property_speed: Annotated[float | None, _SPEED, "Its speed of reversion"] = None

    ruin_bond_share: Annotated[float, q.SHARE, "Ruin: the share of bonds; equity is the rest"] = 0.85
    ruin_own_funds: Annotated[float, Number(0, 5, units=FRACTIONS), "Ruin: own funds, over the reserves"] = 0.04
    ruin_level: Annotated[float, Number(1e-4, 0.5, units=FRACTIONS), "Ruin: the probability that is accepted"] = 0.01
    ruin_bonds: Annotated[str, Choice({"fixed": (), "indexed": ("inflation-linked",)}), "Ruin: the kind of bonds"] = (
        "fixed"
    )
    ruin_bond_term: Annotated[
        int, Number(1, 40, whole=True), "Ruin: their term, which is kept by rolling them yearly"
    ] = 10

    allocation_fund: Annotated[str | None, TEXT, "Allocation: the fund, if the case has several"] = None
    allocation_years: Annotated[int, q.WHOLE_YEARS, "Allocation: years of projection, at most the horizon"] = 30
    first_equity_share: Annotated[float, q.SHARE, "Allocation: the first mix's share of equity"] = 0.01
    equity_step: Annotated[
        float, Number(0.001, 1, units=FRACTIONS), "Allocation: the step to the next, taken from bonds"
    ] = 0.01
    mixes: Annotated[int, Number(1, 101, whole=True), "Allocation: how many mixes"] = 18
    profit_premium: Annotated[float, q.FEE, "Allocation: added to the curve to discount profits"] = 0.045
    shortfall_level: Annotated[
        float, Number(0.001, 0.5, units=FRACTIONS), "Allocation: the quantile of shortfall and VaR"
    ] = 0.1
    max_shortfall: Annotated[float | None, q.MONEY, "Allocation: the largest shortfall that is accepted"] = None
    min_solvency_ratio: Annotated[float, q.MULTIPLIER, "Allocation: the lowest ratio that is accepted"] = 1.0
