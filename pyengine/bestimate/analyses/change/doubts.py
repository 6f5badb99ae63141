"""Warnings on what two cases leave unsaid, and that may put a move in the wrong step."""

from collections.abc import Iterator

from bestimate.analyses.change import cash
from bestimate.analyses.change.inputs import TwoCases
from bestimate.analyses.change.steps import Step
from bestimate.fund.book import FundBook

_LARGE_MOVE_IN_A_DEBT = 0.1


def warnings_on(cases: TwoCases) -> Iterator[str]:
    yield from cases.policies.warnings
    yield from _on_renamed_funds(cases)
    yield from _on_exchange_rates(cases)
    if cases.years:
        yield from _on_unchanged_inputs(cases)
    else:
        yield from _on_one_date(cases)
    if cases.assets_age:
        yield from _on_dividends(cases)
        yield from _on_debts(cases)


def _on_renamed_funds(cases: TwoCases) -> Iterator[str]:
    before, after = (
        {book.fund.name for book in case.books if isinstance(book, FundBook)} for case in (cases.opening, cases.closing)
    )
    if before - after and after - before:
        yield (
            f"funds: warning: {min(before - after)} is only at the opening, and {min(after - before)} only at the "
            "closing. If they are one fund, give it one name, or part of its experience shows as asset trades."
        )


def _on_exchange_rates(cases: TwoCases) -> Iterator[str]:
    if count := cases.positions.foreign_of_unknown_size:
        yield (
            f"assets: warning: for foreign lines that are cash or have no book_value, {count:,} in all, a move in the "
            "exchange rate cannot be told from a trade. It shows in the asset trades."
        )


def _on_unchanged_inputs(cases: TwoCases) -> Iterator[str]:
    if not cases.settings.curve_differs:
        yield (
            "curve: warning: it is the same on both dates, so the step Time ends on it, and not on the forward "
            "curve. Check that this case has the closing's rates."
        )
    if not cases.policies_age:
        yield (
            "opening_case: warning: it has the same policies as this case, so the step Time values them on the "
            "later date, and pays none of their flows. Check that this case has the closing's extracts."
        )
    if cases.has_assets and not cases.assets_age:
        yield (
            "assets: warning: they are the same on both dates, so they earn nothing and pay no benefit in the "
            "step Time. Check that this case has the closing's assets."
        )


def _on_one_date(cases: TwoCases) -> Iterator[str]:
    steps = {difference.step for difference in cases.differences}
    may_move_cash = steps & {Step.EXPERIENCE, Step.NEW_BUSINESS} or cash.capital_raised(cases.opening, cases.closing)
    if Step.ASSET_TRADES in steps and may_move_cash:
        yield (
            "opening_case: warning: it has this case's date, so each change counts as a correction, and moves no "
            "cash. Any premium, benefit, new debt or dividend that the assets reflect shows in the asset trades."
        )


def _on_dividends(cases: TwoCases) -> Iterator[str]:
    before, after = (case.settings.own_funds.foreseeable_dividends for case in (cases.opening, cases.closing))
    if after < before and "dividends_paid" not in cases.closing.settings.stated:
        yield (
            "settings, dividends_paid: warning: it is blank, though the foreseeable dividends have fallen. A "
            "dividend that was paid shows as a loss on asset trades until you give it."
        )


def _on_debts(cases: TwoCases) -> Iterator[str]:
    before, after = cash.debts(cases.opening), cash.debts(cases.closing)
    for name, value in before.items():
        if abs(after.get(name, value) - value) > _LARGE_MOVE_IN_A_DEBT * value:
            yield (
                f"capital_items: warning: {name} goes from {value:,.0f} to {after[name]:,.0f}, which is taken as a "
                "move in its price. If part of it was repaid or added, give it a new id, or that cash shows in the "
                "asset trades."
            )
