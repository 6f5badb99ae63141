"""Inputs that are each possible, and that do not fit one another once the assets are priced."""

from collections.abc import Iterator

import numpy as np

from bestimate.arrays import Flags
from bestimate.assets import callables, equity_derivatives, pricing, rate_options
from bestimate.assets.holdings import Holdings
from bestimate.assets.kinds import RATE_OPTIONS
from bestimate.balance_sheet.insurer import Insurer
from bestimate.balance_sheet.position import Position
from bestimate.books.book import LineOfBusiness
from bestimate.inputs.portfolio.warnings import USUAL_SPREADS
from bestimate.inputs.settings import Settings

_SAME_PRICE = 0.01
_SAME_SPREAD = 0.001
_SHORTEST_TERM_FOR_A_SPREAD = 1.0
_FAR_APART = 50
_FAR_FROM_OUR_PRICE = 0.03
"""As a share of the nominal."""


def warnings_on_assets(as_read: Insurer, insurer: Insurer, settings: Settings) -> Iterator[str]:
    """`insurer` has the same lines, priced."""
    priced = insurer.holdings
    if len(priced):
        yield from _warnings_on_spreads(as_read.holdings, priced)
        yield from _warnings_on_derivatives(priced)
        yield from _warnings_on_groups(priced, settings.rules.figure("largest_grouped_share"))
    yield from warnings_on_any_line(as_read.holdings_and_units, insurer.holdings_and_units)


def warnings_on_any_line(given: Holdings, priced: Holdings) -> Iterator[str]:
    """Those that an investment fund's content can give too."""
    yield from _warnings_on_volatilities(given, priced)
    yield from _warnings_on_calls(given, priced)
    yield from _warnings_on_spreads_in_funds(given, priced)


def _warnings_on_calls(given: Holdings, priced: Holdings) -> Iterator[str]:
    is_set_aside = ~np.isnan(given.call) & np.isnan(priced.call)
    if is_set_aside.any():
        yield (
            f"assets, {_lines(given, is_set_aside)}: warning: its market_value is more than its call would pay, even "
            "without risk, so the call was set aside and the line runs to its end. That is right for a make-whole "
            "call. For any other, check its call and its call_price."
        )
    is_near = (priced.call < _SHORTEST_TERM_FOR_A_SPREAD) & (given.market_value * given.nominal > 0)
    if not is_near.any():
        return
    to_end = callables.spreads_to_end(priced, np.flatnonzero(is_near), priced.priced_on)
    rests_on_call = is_near & (to_end - priced.spread > callables.WIDE_GAP)
    if rests_on_call.any():
        at = int(rests_on_call.argmax())
        yield (
            f"assets, {_lines(given, rests_on_call)}: warning: its spread is {priced.spread[at]:.1%} to a call within "
            f"a year, and {to_end[at]:.1%} to its end. The first was used, which lowers its charges, and a small error "
            "in its price moves it far. If the line may not be called, clear its call."
        )


def _warnings_on_spreads_in_funds(given: Holdings, priced: Holdings) -> Iterator[str]:
    """A line whose price no spread gives has had its nominal replaced."""
    has_price = given.is_debt & ~given.is_direct & (given.market_value * given.nominal > 0)
    is_unsolved = has_price & (priced.nominal != given.nominal)
    is_odd = is_unsolved | (has_price & _has_an_unusual_spread(priced))
    is_odd &= given.maturity > _SHORTEST_TERM_FOR_A_SPREAD
    if is_odd.any():
        price = given.market_value[is_odd][0] / given.nominal[is_odd][0]
        yield (
            f"look_through, {_lines(given, is_odd)}: warning: its price of {price:.1%} implies a spread that is far "
            "from usual, which distorts its duration. Unless it is distressed, check its nominal, its coupon and its "
            "maturity with the fund's manager."
        )


def _has_an_unusual_spread(priced: Holdings) -> Flags:
    lowest, highest = USUAL_SPREADS
    return (priced.spread < 2 * lowest) | (priced.spread > highest)


def _warnings_on_volatilities(given: Holdings, priced: Holdings) -> Iterator[str]:
    highest = np.where(
        priced.of_kind(*RATE_OPTIONS), rate_options.HIGHEST_VOLATILITY, equity_derivatives.HIGHEST_VOLATILITY
    )
    is_capped = np.isnan(given.volatility) & (priced.volatility >= highest)
    if is_capped.any():
        at = int(is_capped.argmax())
        yield (
            f"assets, {_lines(priced, is_capped)}: warning: its market_value implies a volatility above "
            f"{highest[at]:.0%}, so it was priced at that limit, and the other {priced.basis[at]:,.2f} of its value "
            "does not move in any shock. Check its nominal, its strike and its side, or give its volatility."
        )


def _warnings_on_derivatives(priced: Holdings) -> Iterator[str]:
    is_far = priced.is_direct & (np.abs(priced.basis) > _FAR_FROM_OUR_PRICE * np.abs(priced.nominal))
    if is_far.any():
        at = int(is_far.argmax())
        value = priced.by_contract(priced.market_value)[priced.contracts[at]]
        yield (
            f"assets, {_lines(priced, is_far)}: warning: its market_value is {value:,.2f}, and its terms give "
            f"{value - priced.basis[at]:,.2f}. The gap is kept in every shock; check its side, its sign and its terms."
        )


def _warnings_on_groups(priced: Holdings, largest_share: float) -> Iterator[str]:
    grouped = priced.market_value[priced.is_group].sum()
    if grouped > largest_share * priced.market_value.sum():
        yield (
            f"components: warning: {grouped / priced.market_value.sum():.0%} of the assets are looked through by a "
            f"target mix, and Article 84(3) allows {largest_share:.0%}. Give the largest funds their own lines."
        )


def _warnings_on_spreads(given: Holdings, priced: Holdings) -> Iterator[str]:
    has_price = given.is_debt & given.is_direct & (given.market_value > 0) & np.isnan(given.stated_duration)
    has_both = has_price & ~np.isnan(given.spread)
    at_spread = pricing.at_spreads(priced, given.spread, has_both).market_value
    disagrees = (
        has_both
        & (np.abs(at_spread - given.market_value) > _SAME_PRICE * given.market_value)
        & (np.abs(given.spread - priced.spread) > _SAME_SPREAD)
    )
    if disagrees.any():
        at = int(disagrees.argmax())
        yield (
            f"assets, {_lines(given, disagrees)}: warning: its market_value of {given.market_value[at]:,.2f} implies a "
            f"spread of {priced.spread[at]:.2%}, and its spread of {given.spread[at]:.2%} a value of "
            f"{at_spread[at]:,.2f}. The market value is used; check that it has its accrued interest, or give only one."
        )
    is_unusual = has_price & ~disagrees & (given.maturity > _SHORTEST_TERM_FOR_A_SPREAD)
    is_unusual &= _has_an_unusual_spread(priced)
    if is_unusual.any():
        at = int(is_unusual.argmax())
        yield (
            f"assets, {_lines(given, is_unusual)}: warning: its market_value implies a spread of "
            f"{priced.spread[at]:.1%}, which is far from usual. Check its nominal, its coupon and its maturity."
        )


def _lines(lines: Holdings, chosen: Flags) -> str:
    others = int(chosen.sum()) - 1
    return str(lines.ids[chosen.argmax()]) + (f" and {others:,} more" if others else "")


def warnings_on_size(position: Position) -> Iterator[str]:
    """Assets and liabilities that are far apart are likely to be in different units."""
    funds = position.entries_of(LineOfBusiness.WITH_PROFITS)
    for fund in (entry for entry in funds if entry.value.assets):
        yield from _far_apart(fund.book.name, "reserves", fund.profile.statutory_reserve, fund.value.assets)
    backed = position.entries_of(LineOfBusiness.OTHER_LIFE)
    owed = sum(entry.value.best_estimate.value - entry.value.recoverable for entry in backed)
    assets = sum(entry.value.assets for entry in position.entries if entry.book.line is None)
    # Protection may be worth next to nothing, whatever its size.
    if owed > 0 and assets > 0 and not any(entry.profile.premiums for entry in backed):
        yield from _far_apart(" and ".join(entry.book.name for entry in backed), "liabilities", owed, assets)
    for recoverable in position.recoverables:
        last_month = np.flatnonzero(recoverable.flows.present_values_by_month).max(initial=0)
        if recoverable.expected_default and 12 * recoverable.flows.duration > last_month + 1:
            yield (
                f"treaties: warning: the flows ceded to {recoverable.treaty.reinsurer} nearly cancel, so their mean "
                f"date is {recoverable.flows.duration:,.0f} years. Article 61 then gives an expected default of "
                f"{recoverable.expected_default:,.0f}, which may be too high. Check it against your own estimate."
            )


def _far_apart(name: str, what: str, owed: float, assets: float) -> Iterator[str]:
    if owed > _FAR_APART * assets or assets > _FAR_APART * owed:
        yield (
            f"{name}: warning: {what} of {owed:,.0f} stand against assets of {assets:,.0f}, which is far from usual. "
            "Check that both are in one unit, and that no file is missing."
        )
