"""What bonds, loans and the legs of swaps promise to pay, whatever the curve."""

from dataclasses import dataclass

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.assets.floaters import floating_periods
from bestimate.assets.holdings import Holdings
from bestimate.assets.loans import is_amortising, outstanding
from bestimate.assets.periods import Periods, periods_until, periods_until_call


@dataclass(frozen=True, eq=False, kw_only=True)
class Promises:
    """End to end, for a nominal of 1."""

    lines: Integers
    times: Floats
    known_amounts: Floats
    """Of a floating coupon, only the margin."""
    floating: Integers
    """The payments that hold a floating coupon."""
    fixings: Floats
    """When each of those is set."""
    floating_capital: Floats
    """On which each of those is paid."""


def promises_of(lines: Holdings, rows: Integers, to_call: bool) -> Promises:
    """A leg that starts later is bought then. A call pays the interest that has accrued."""
    if to_call:
        periods = periods_until_call(rows, lines.call[rows], lines.maturity[rows], lines.coupons[rows])
    else:
        periods = periods_until(rows, lines.start[rows], lines.maturity[rows], lines.coupons[rows])
    floating = floating_periods(lines, periods)
    known_rates = lines.coupon.take(periods.lines)
    known_rates[floating] = lines.margin.take(periods.lines[floating])
    capital, repaid = _capital_and_repayments(lines, periods, to_call)
    _follow_prices(lines, periods, capital, repaid)
    amounts = capital * known_rates * periods.lengths + repaid

    starting_later = rows[lines.start[rows] > 0]
    return Promises(
        lines=np.concatenate([periods.lines, starting_later]),
        times=np.concatenate([periods.ends, lines.start[starting_later]]),
        known_amounts=np.concatenate([amounts, -np.ones(starting_later.size)]),
        floating=floating,
        fixings=periods.starts[floating],
        floating_capital=capital[floating],
    )


def _capital_and_repayments(lines: Holdings, periods: Periods, to_call: bool) -> tuple[Floats, Floats]:
    """What is owed during each period, and what is repaid at its end."""
    capital = np.ones(periods.lines.size)
    repaid = (periods.later == 0) * (lines.call_price[periods.lines] if to_call else 1.0)
    amortising = np.flatnonzero(is_amortising(lines).take(periods.lines))
    loans = periods.lines[amortising]
    lengths = periods.ends[amortising] - periods.starts[amortising]
    years_after = periods.later[amortising] / lines.coupons[loans]
    capital[amortising] = outstanding(lines, loans, years_after + lengths)
    repaid[amortising] = capital[amortising] - outstanding(lines, loans, years_after)
    return capital, repaid


def _follow_prices(lines: Holdings, periods: Periods, capital: Floats, repaid: Floats) -> None:
    """Indexed bonds grow at break-even inflation, and repay at least par."""
    indexed = np.flatnonzero(lines.of_kind("indexed_bond").take(periods.lines))
    bonds = periods.lines[indexed]
    index = lines.index_ratio[bonds] * (1 + lines.inflation[bonds]) ** periods.ends[indexed]
    capital[indexed] *= index
    repaid[indexed] *= np.maximum(index, 1)
