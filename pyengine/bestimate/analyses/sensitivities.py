"""The solvency ratio after moves of the market, and over past months' curves."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bestimate.analyses.side_runs import Outcome, SideRuns
from bestimate.arrays import Floats
from bestimate.assembly.curve_source import CurveSource
from bestimate.assembly.situation import Situation, with_va
from bestimate.assets.kinds import FOLLOWING_EQUITY
from bestimate.books.stresses import EquityFall, SpreadWidening
from bestimate.capital.standard_formula import Solvency
from bestimate.curves.curve import WHOLE_YEARS, Curve
from bestimate.curves.quotes import BASIS_POINT
from bestimate.inputs.case import Case
from bestimate.inputs.rate_table import RateTable
from bestimate.simulation.blocks import Runner

_MOST_MONTHS = 24


def _with_rates(case: Case, maturities: Floats, rates: Floats) -> Case:
    return replace(case, rates=RateTable(maturities, rates, np.zeros(maturities.size)))


def _from_quotes(situation: Situation) -> Situation:
    """A published curve is fitted again from its liquid rates, so that they and the UFR can move."""
    source = CurveSource(situation.case)
    if source.method != "eiopa" and situation.case.rates:
        return situation
    years = WHOLE_YEARS[: int(source.llp)]
    case = _with_rates(situation.case, years, situation.curves.basic.spot(years))
    return situation.discounted_as(case.with_settings(curve_method=None, instrument="zero", cra_bp=0.0, premium_bp=0.0))


def _moves(start: Situation) -> dict[str, Situation]:
    case = start.case
    quotes = case.rates
    assert quotes is not None
    lines = start.insurer.holdings_and_units
    moves = {}
    for shift_bp in (50, -50):
        shifted = replace(quotes, rates=quotes.rates + shift_bp * BASIS_POINT)
        foreign = {code: curve.shifted(shift_bp * BASIS_POINT) for code, curve in case.foreign_curves.items()}
        moves[f"Rates {shift_bp:+} bp"] = start.after_rates_move(replace(case, rates=shifted, foreign_curves=foreign))
    moves["Equity -25%"] = start.after(
        EquityFall(lines.by_number(0.25, lines.of_kind(*FOLLOWING_EQUITY)), of_index=0.25)
    )
    moves["Spreads +50 bp"] = start.after(SpreadWidening(50 * BASIS_POINT))
    moves["No VA"] = start.discounted_as(with_va(case, 0.0))
    source = CurveSource(case)
    if source.method != "spot":
        moves["UFR -15 bp"] = start.discounted_as(case.with_settings(ufr=source.ufr - 15 * BASIS_POINT))
    return moves


def sensitivities(situation: Situation, main: Solvency, runner: Runner) -> dict[str, Outcome]:
    start = _from_quotes(situation)
    moves = _moves(start)
    side_runs = SideRuns(main, start, runner)
    outcomes = {}
    for done, (name, moved) in enumerate(moves.items()):
        runner.progress("Sensitivities", done / len(moves))
        outcomes[name] = side_runs.outcome(moved)
    return outcomes


class Month(NamedTuple):
    actual: Outcome
    smoothed: Outcome


def monthly_ratios(situation: Situation, main: Solvency, runner: Runner) -> dict[str, Month]:
    """Today's insurer on each month's curve: discounted on that curve, then on its mean over the last months."""
    case = situation.case
    history = case.curve_history
    if history is None:
        return {}
    months = case.settings.capital.smoothing_months
    history.smoothed(months)  # refuses a history that is too short
    side_runs = SideRuns(main, situation, runner)

    def case_on(curve: Curve) -> Case:
        return with_va(_with_rates(case, curve.maturities, curve.spots), CurveSource(case).va_bp, curve_method="spot")

    ratios = {}
    for at in range(months - 1, len(history.dates))[-_MOST_MONTHS:]:
        runner.progress("Monthly curves", at / len(history.dates))
        actual = situation.after_rates_move(case_on(history.curve(at)))
        smoothed = actual.discounted_as(case_on(history.smoothed(months, at)))
        ratios[str(history.dates[at])] = Month(side_runs.outcome(actual), side_runs.outcome(smoothed))
    return ratios
