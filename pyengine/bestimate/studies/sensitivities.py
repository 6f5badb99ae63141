"""The solvency ratio after moves of the market, and over past months' curves."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from bestimate.curves.curve import WHOLE_YEARS, Curve
from bestimate.curves.quotes import BASIS_POINT
from bestimate.inputs.case import Case
from bestimate.inputs.curves import RateTable
from bestimate.simulation.blocks import Runner
from bestimate.simulation.jackknife import central
from bestimate.studies.balance_sheet import Insurer
from bestimate.studies.bridge import with_va
from bestimate.studies.market import Market
from bestimate.studies.solvency import Solvency, assess
from bestimate.studies.term_structure import term_structure

SIDE_SCENARIOS = 1024
_MOST_MONTHS = 24


@dataclass(frozen=True)
class Outcome:
    own_funds: float
    scr: float

    @classmethod
    def of(cls, solvency: Solvency) -> "Outcome":
        return cls(central(solvency.own_funds), central(solvency.scr))

    @property
    def ratio(self) -> float | None:
        return self.own_funds / self.scr if self.scr > 0 else None


def side_runs(own: Solvency, start: Insurer, count: int, runner: Runner) -> Callable[[Insurer], Outcome]:
    """Each is run on fewer scenarios, and its difference from `start` on those is added to the main result."""

    def run(insurer: Insurer) -> Outcome:
        curves = term_structure(insurer.case)
        return Outcome.of(
            assess(
                replace(insurer, curves=curves), curves, own.position.economy, min(count, SIDE_SCENARIOS), runner.silent
            )
        )

    main, before = Outcome.of(own), run(start)

    def moved(insurer: Insurer) -> Outcome:
        after = run(insurer)
        return Outcome(main.own_funds + after.own_funds - before.own_funds, main.scr + after.scr - before.scr)

    return moved


def _from_quotes(insurer: Insurer) -> Insurer:
    """A published curve is fitted again from its liquid rates, so that they and the UFR can move."""
    market = Market(insurer.case)
    if market.method != "eiopa" and insurer.case.rates:
        return insurer
    years = WHOLE_YEARS[: int(market.llp)]
    case = replace(insurer.case, rates=RateTable(years, insurer.curves.basic.spot(years), 0 * years))
    case = case.with_settings(curve_method=None, instrument="zero", cra_bp=0.0, premium_bp=0.0)
    return replace(insurer, case=case).discounted_on(term_structure(case))


def sensitivities(own: Solvency, count: int, runner: Runner) -> dict[str, Outcome]:
    insurer = _from_quotes(own.position.insurer)
    case, market, holdings, rates = insurer.case, Market(insurer.case), insurer.case.holdings, insurer.case.rates
    assert holdings is not None
    assert rates is not None

    def under(changed: Case, market_moves: bool) -> Insurer:
        return (Insurer.on if market_moves else Insurer.discounted_on)(
            replace(insurer, case=changed), term_structure(changed)
        )

    moves = {
        f"Rates {shift:+} bp": under(replace(case, rates=replace(rates, rates=rates.rates + shift * BASIS_POINT)), True)
        for shift in (50, -50)
    }
    moves["Equity -25%"] = insurer.after_falls(0.25 * (holdings.kind == "equity"), 0.25)
    moves["Spreads +50 bp"] = insurer.with_books(holdings=holdings.on(insurer.curves.basic, 50 * BASIS_POINT))
    moves["No VA"] = under(with_va(case, 0.0), False)
    if market.method != "spot":
        moves["UFR -15 bp"] = under(case.with_settings(ufr=market.ufr - 15 * BASIS_POINT), False)
    run, outcomes = side_runs(own, insurer, count, runner), {}
    for done, (name, moved) in enumerate(moves.items()):
        runner.progress("Sensitivities", done / len(moves))
        outcomes[name] = run(moved)
    return outcomes


def monthly_ratios(own: Solvency, count: int, runner: Runner) -> dict[str, tuple[Outcome, Outcome]]:
    """Today's insurer on each month's curve: discounted on that curve, then on its mean over the last months."""
    insurer, history = own.position.insurer, own.position.insurer.case.curve_history
    if history is None:
        return {}
    run, months, va_bp = (
        side_runs(own, insurer, count, runner),
        insurer.case.settings.capital.smoothing_months,
        Market(insurer.case).va_bp,
    )

    def given(state: Insurer, curve: Curve) -> Insurer:
        case = with_va(
            replace(state.case, rates=RateTable(curve.maturities, curve.spots, 0 * curve.spots)),
            va_bp,
            curve_method="spot",
        )
        return replace(state, case=case)

    history.smoothed(months)  # refuses a history that is too short
    ratios = {}
    for at in range(months - 1, len(history.dates))[-_MOST_MONTHS:]:
        runner.progress("Monthly curves", at / len(history.dates))
        actual = given(insurer, history.curve(at))
        actual = actual.on(term_structure(actual.case))
        smoothed = given(actual, history.smoothed(months, at))
        ratios[str(history.dates[at])] = run(actual), run(smoothed.discounted_on(term_structure(smoothed.case)))
    return ratios
