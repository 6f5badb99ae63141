"""Unit-linked contracts at the end of a period in which their units earn the forward rate, and no floor is called."""

import numpy as np

from bestimate.arrays import Floats
from bestimate.books.period import Period
from bestimate.liabilities.unit_linked.unit_linked_kernel import Contracts


def _after_fees(contracts: Contracts, period: Period) -> Floats:
    values: Floats = contracts.value * period.growth * (1 - contracts.fee) ** period.years
    return values


def aged(contracts: Contracts, period: Period) -> Contracts:
    """Terms are whole years, so only whole years come off them."""
    term = contracts.term - period.whole_years
    staying = period.staying((1 - contracts.deaths) * (1 - contracts.lapses)) * (term > 0)
    net_premiums = contracts.premium * (1 - contracts.loading) * period.years
    return contracts._replace(
        value=contracts.value if period.prices_are_closing else _after_fees(contracts, period) + net_premiums,
        policies=contracts.policies * staying,
        term=np.maximum(term, 1),
        deaths=np.ascontiguousarray(period.after(contracts.deaths)),
        lapses=np.ascontiguousarray(period.after(contracts.lapses)),
        stressed_lapses=np.ascontiguousarray(period.after(contracts.stressed_lapses)),
    )


def paid_over(contracts: Contracts, period: Period) -> float:
    """Expenses and commissions, less fees and loadings. Leavers are paid from their own units."""
    fees = contracts.value * period.growth - _after_fees(contracts, period)
    yearly = contracts.commission * contracts.value - contracts.premium * contracts.loading
    return float((period.total(contracts.expenses) + yearly * period.years - fees) @ contracts.policies)
