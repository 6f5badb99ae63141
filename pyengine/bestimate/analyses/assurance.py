"""What a valuation says of itself: its checks on leaks, and its notes and warnings on the SCR."""

from collections.abc import Iterator
from dataclasses import replace
from statistics import NormalDist

from bestimate.assembly.curve_source import CurveSource
from bestimate.balance_sheet.surplus_funds import surplus_funds_of
from bestimate.books.book import LineOfBusiness
from bestimate.capital import standard_formula
from bestimate.capital.life import LAPSE_SHOCKS
from bestimate.capital.losses import worst
from bestimate.capital.market import Scenario
from bestimate.capital.standard_formula import Revaluations, Solvency
from bestimate.fund.book import FundBook
from bestimate.inputs.case import Case
from bestimate.inputs.settings import Settings
from bestimate.simulation.checks import STANDARD_ERRORS_ALLOWED, Check

_NEAR_TIE = 0.05
_MATERIAL_SHARE_OF_SCR = 0.02
_PEGGED_MEMBER_STATES = ("DKK", "BGN")
"""The currencies whose curve is the euro's, adjusted for currency risk (Article 48)."""


def leak_checks(revaluations: Revaluations) -> list[Check]:
    base = revaluations.base
    checks = [leak.check(base.market.sampling) for leak in base.leaks]
    if shocked := [leak.figure for leak in revaluations.leaks]:
        # Together they raise a false alarm no more often than one check does.
        limit = -NormalDist().inv_cdf(NormalDist().cdf(-STANDARD_ERRORS_ALLOWED) / len(shocked))
        title = f"Largest leak of {len(shocked)} shocked runs, in standard errors"
        checks.append(Check("largest_shocked_leak", title, max(shocked, key=abs), limit))
    return checks


def solvency_notes(solvency: Solvency | None, case: Case) -> list[str]:
    if solvency is None:
        return [
            "Without an assets table there are only the interest and life charges of the liabilities, and no SCR.",
            *_warnings_on_unused_funds(case),
        ]
    settings = case.settings
    notes = [*_warnings_on_charges(solvency, settings), *_warnings_on_scope(solvency, settings)]
    notes += _warnings_on_tax(solvency, settings)
    notes += _notes_on_own_funds(solvency, settings)
    notes += _notes_on_premiums(solvency, settings)
    if settings.capital.sensitivities and settings.measures.rcs_bp is None and CurveSource(case).va_bp:
        notes.append("settings: rcs_bp is blank, so the bridge to 2027 keeps the same VA.")
    if solvency.mcr.value > solvency.scr.value:
        notes.append("The MCR is its floor, which is in euros. For amounts in another unit, set rule.mcr_floor.")
    if not solvency.scr.value:
        notes.append("The SCR is zero, so there is no solvency ratio.")
    return notes


def _warnings_on_charges(solvency: Solvency, settings: Settings) -> Iterator[str]:
    losses = solvency.revaluations.losses
    if solvency.gross.risks["market"]["equity"].value and "symmetric_adjustment" not in settings.stated:
        yield (
            "settings: warning: symmetric_adjustment is blank, so the equity shock takes it as 0. Give the figure that "
            "EIOPA publishes each month."
        )
    has_costs = any(entry.profile.has_costs_per_policy for entry in solvency.position.entries)
    if has_costs and "fixed_expense_share" not in settings.stated:
        yield (
            "settings: warning: fixed_expense_share is blank, so in the mass lapse all costs fall with the policies, "
            "which EIOPA calls often too optimistic. Give the share that would stay, or 0."
        )
    gap = losses["interest_up"].net - losses["interest_down"].net
    if abs(gap.value) < 2 * gap.standard_error and solvency.net.risks["market"]["interest"].value:
        yield (
            "warning: a rise and a fall in rates lose nearly the same, within their sampling error. The direction sets "
            "the market correlations, so the SCR may jump on other random numbers. Raise scenarios."
        )
    if _lapse_kinds_nearly_tie(solvency):
        yield (
            "warning: two kinds of lapse lose nearly the same after profit sharing, and very different amounts before "
            "it. The larger net loss sets the gross charge (Article 142(7)), so the SCR may jump on other random "
            "numbers or a small change in the data. Raise scenarios, and try another seed."
        )


def _lapse_kinds_nearly_tie(main: Solvency) -> bool:
    """And the SCR would be materially different if the other kind had the larger net loss."""
    life = main.revaluations.life
    chosen = life[worst(life, *LAPSE_SHOCKS)]
    for rival in (life[name] for name in LAPSE_SHOCKS):
        gap = chosen.net - rival.net
        if rival is chosen or gap.value >= max(2 * gap.standard_error, _NEAR_TIE * chosen.net.value):
            continue
        if_it_won = replace(main.revaluations, life={**life, **dict.fromkeys(LAPSE_SHOCKS, rival)})
        jump = standard_formula.solvency(if_it_won, main.inputs).scr.value - main.scr.value
        if abs(jump) > _MATERIAL_SHARE_OF_SCR * main.scr.value:
            return True
    return False


def _warnings_on_unused_funds(case: Case) -> Iterator[str]:
    if case.capital_items or case.settings.own_funds.transitional_deduction:
        yield (
            "warning: capital_items and transitional_deduction are not used, since a case without an assets table has "
            "no own funds. Add that table."
        )


def _notes_on_own_funds(solvency: Solvency, settings: Settings) -> Iterator[str]:
    given = settings.own_funds
    deduction = solvency.inputs.transitional_deduction
    if given.transitional_deduction:
        yield (
            f"settings: transitional_deduction is the amount in full. Of those {given.transitional_deduction:,.0f}, "
            f"{deduction:,.0f} is left on the valuation date."
        )
    provisions = solvency.position.best_estimate.value + solvency.risk_margin.value
    if deduction > max(provisions, 0.0):
        yield (
            f"settings, transitional_deduction: warning: it is above the provisions of {provisions:,.0f} from which "
            "it is deducted, so own funds are overstated. Check the amount and its unit."
        )
    elif deduction > solvency.risk_margin.value:
        yield (
            "settings, transitional_deduction: warning: it is above the risk margin, yet operational risk and the MCR "
            "take the best estimate before it. EIOPA's guidelines take the excess off, which would lower both slightly."
        )
    holdings = solvency.position.insurer.holdings
    shares_held = holdings.market_value[holdings.of_kind("equity")].sum()
    if given.own_shares > shares_held:
        yield (
            f"settings, own_shares: warning: they are above all the equity among the assets, {shares_held:,.0f}. "
            "Own shares must also be a line of that table, or own funds are understated."
        )
    netted = given.deferred_tax_asset - solvency.available.deferred_tax_asset.value
    if netted > 0:
        yield (
            f"settings, deferred_tax_asset: warning: {netted:,.0f} of it was set against the deferred tax liability, "
            "and so counts in tier 1. If your figure is already net, set deferred_tax_liability to 0."
        )
    surplus_funds = surplus_funds_of(solvency.position)
    if given.surplus_funds and not surplus_funds:
        yield "settings, surplus_funds: warning: no euro fund has a PPE that could count. Give its ppe, or an amount."
    ppe = sum(book.fund.provisions.ppe.sum() for book in solvency.position.insurer.books if isinstance(book, FundBook))
    if given.surplus_funds is not True and surplus_funds > ppe:
        yield (
            f"settings, surplus_funds: warning: they are above the PPE of {ppe:,.0f}, of which French surplus funds "
            "are a part. Check the amount, and each fund's ppe."
        )
    if given.surplus_funds == 1 and given.surplus_funds is not True:
        yield "settings, surplus_funds: warning: 1 is read as an amount. Write TRUE to have it worked out from the PPE."
    if surplus_funds and solvency.position.discretionary.value <= 0:
        yield (
            "settings, surplus_funds: warning: they are above the future discretionary benefits, so the rest comes off "
            "the guaranteed ones, and the provisions absorb no loss. Check the amount."
        )


def _notes_on_premiums(solvency: Solvency, settings: Settings) -> Iterator[str]:
    """Savings are mostly bought with single premiums, which no table shows."""
    if settings.capital.earned_premiums is not None:
        return
    text = (
        "earned_premiums is blank, so operational risk counts the regular premiums alone. Give the last twelve "
        "months' premiums outside units, single ones included, or 0."
    )
    if solvency.position.entries_of(LineOfBusiness.WITH_PROFITS):
        yield f"settings: warning: {text}"
    elif solvency.position.entries_of(LineOfBusiness.OTHER_LIFE):
        yield f"settings: {text}"


def _warnings_on_scope(solvency: Solvency, settings: Settings) -> Iterator[str]:
    if settings.measures.matching_adjustment_bp:
        yield (
            "settings: warning: the matching adjustment does not widen in the spread shock (Article 181), and its "
            "portfolio is not ring-fenced. Value that portfolio as a case of its own, and adjust its spread charge."
        )
    if sum(bool(entry.value.assets) for entry in solvency.position.entries_of(LineOfBusiness.WITH_PROFITS)) > 1:
        yield (
            "savings: warning: the funds diversify in full, since none is ring-fenced (Article 217). Value a "
            "ring-fenced fund as a case of its own, and add its SCR."
        )
    may_shock_with_the_euro = settings.regime == "2027" and settings.currency.upper() in _PEGGED_MEMBER_STATES
    if may_shock_with_the_euro and Scenario("interest_up", "EUR") in solvency.revaluations.market_scenarios:
        yield (
            f"settings, currency: warning: the rates of {settings.currency} and of the euro are shocked apart, so a "
            "gain in one offsets nothing. From 2027 Article 165(1) lets you shock them together, which may cost less."
        )
    if settings.capital.health_charge or settings.capital.nonlife_charge:
        yield (
            "settings: warning: health_charge and nonlife_charge enter the BSCR and the risk margin, but operational "
            "risk and the MCR count life business only. Add their parts for those lines."
        )


def _warnings_on_tax(solvency: Solvency, settings: Settings) -> Iterator[str]:
    if not settings.capital.tax_rate or settings.capital.deferred_tax_liability is not None:
        return
    if not solvency.deferred_tax.value and not settings.own_funds.deferred_tax_asset:
        yield (
            "settings: warning: economic net assets are below book net assets, and no deferred tax asset is "
            "recognised. Check the book_value column; justified_tax_relief allows for relief on a loss."
        )
    lacking = [
        entry.book.name
        for entry in solvency.position.entries_of(LineOfBusiness.OTHER_LIFE)
        if entry.profile.statutory_reserve == entry.value.best_estimate.value
    ]
    if lacking:
        yield (
            f"settings: warning: deferred tax takes the statutory reserve of {' and '.join(lacking)} to be their best "
            "estimate. Give technical_rate for annuities, reserve for protection and pension_reserve for pensions, or "
            "deferred_tax_liability."
        )
