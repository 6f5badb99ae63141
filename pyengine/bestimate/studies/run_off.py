"""How each risk runs off, for the risk margin."""

import numpy as np

from bestimate.arrays import Floats
from bestimate.limits import MAX_YEARS
from bestimate.studies.balance_sheet import Position

_YEARS = np.arange(float(MAX_YEARS))


def _padded(yearly: Floats) -> Floats:
    return np.pad(yearly[:MAX_YEARS], (0, max(MAX_YEARS - yearly.size, 0)))


def drivers(position: Position) -> dict[str, Floats]:
    """At 0, 1, 2, ... years, as a share of today's: annuities, savings, expenses, and all provisions."""
    case, curve = position.insurer.case, position.insurer.curves.with_va
    prices, later_prices = curve.discount(_YEARS), curve.discount(_YEARS + 1)
    annuities, savings, expenses = np.zeros((3, MAX_YEARS))
    for book in position.fixed.books.values():
        annuities += _padded(book.present_values)
        expenses += _padded(book.expenses) * later_prices
    for fund, values in zip(case.funds, position.funds, strict=True):
        deflated = values.deflated_accounts
        savings += _padded(np.append(fund.points.reserve.sum(), deflated["reserve"][:-1]))
        expenses += _padded(deflated["expenses"] + deflated["investment_costs"])
    if units := case.unit_linked:
        years = np.arange(units.deaths.shape[1])
        staying = ((1 - units.deaths) * (1 - units.lapses)).cumprod(axis=1)
        in_force = units.policies[:, None] * np.insert(staying[:, :-1], 0, 1.0, axis=1) * (years < units.term[:, None])
        savings += _padded(units.value @ (in_force * (1 - units.fee[:, None]) ** years))
        expenses += (
            _padded((in_force * units.expenses).sum(axis=0) * (1 + (case.settings.expected_inflation)) ** (years + 1))
            * later_prices
        )
    annuities, expenses = (own[::-1].cumsum()[::-1] for own in (annuities, expenses))
    amounts = {"annuities": annuities, "savings": savings, "expenses": expenses, "all": annuities + savings}
    usable = {name: own if own[0] > 0 else amounts["all"] for name, own in amounts.items()}
    return {name: np.maximum(own, 0) / prices / (own[0] if own[0] > 0 else np.inf) for name, own in usable.items()}
