"""Holdings at the end of a period in which rates follow the forwards, spreads stay, and nothing is traded."""

from dataclasses import replace

import numpy as np

from bestimate.arrays import Flags, Floats
from bestimate.assets import pricing
from bestimate.assets.floaters import AFTER_TODAY
from bestimate.assets.holdings import Holdings
from bestimate.assets.kinds import AT_FACE_VALUE
from bestimate.assets.loans import is_amortising, outstanding
from bestimate.assets.rates import Rates

_SLACK = 1e-9


def aged(lines: Holdings, years: float, forwards: Rates) -> tuple[Holdings, Floats]:
    """The lines that are left; and by line of the start, what it has paid, with interest.

    Debt that is held directly draws nearer to its end. Everything else keeps its terms.
    """
    growth = float(1 / lines.priced_on.home.discount(years))
    is_debt = lines.is_debt & lines.is_direct & (lines.market_value != 0)
    keeps_its_value = lines.is_direct & (lines.is_debt | lines.is_derivative | lines.of_kind(*AT_FACE_VALUE))
    grown = replace(lines.times(np.where(keeps_its_value, 1.0, growth)), book_value=lines.book_value)
    is_left = ~is_debt | (lines.maturity > years + _SLACK)
    left = pricing.priced(_nearer_their_end(grown, is_debt & is_left, years).take(is_left), forwards)

    spreads = np.where(is_debt, np.nan_to_num(lines.spread), 0.0)
    paid: Floats = lines.market_value * (growth ** (1 / years) + spreads) ** years
    paid[is_left] -= left.market_value
    return left, paid


def _nearer_their_end(lines: Holdings, chosen: Flags, years: float) -> Holdings:
    """Without a market value, so that their spread prices them. Book values move towards the nominal in a line."""
    rows = np.flatnonzero(chosen)
    maturity = lines.maturity[rows]
    still_owed = np.ones(rows.size)
    loans = is_amortising(lines)[rows]
    still_owed[loans] = outstanding(lines, rows[loans], maturity[loans] - years)
    to_amortise = np.where(lines.of_kind("indexed_bond"), 0.0, lines.nominal - lines.book_value)[rows]
    call = lines.call[rows] - years
    return lines.with_rows(
        rows,
        market_value=np.nan,
        nominal=still_owed * lines.nominal[rows],
        book_value=still_owed * (lines.book_value[rows] + to_amortise * years / maturity),
        maturity=maturity - years,
        call=np.where(call > _SLACK, call, np.nan),
        fixed_until=np.maximum(lines.fixed_until[rows] - years, AFTER_TODAY),
        index_ratio=lines.index_ratio[rows] * (1 + lines.inflation[rows]) ** years,
    )
