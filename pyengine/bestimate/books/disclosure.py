"""What the reporting templates ask of a book, beyond its value. It is worked out once, and never under a shock."""

from dataclasses import dataclass, field, replace

import numpy as np

from bestimate.arrays import Flags, Floats
from bestimate.books.flows import DiscountedFlows
from bestimate.curves.curve import WHOLE_YEARS, Curve
from bestimate.limits import MAX_YEARS


@dataclass(frozen=True, eq=False, kw_only=True)
class Disclosure:
    """Yearly amounts are expected and undiscounted, for each of 150 years."""

    benefits: Floats
    expenses: Floats
    premiums: Floats = field(default_factory=lambda: np.zeros(MAX_YEARS))
    value_of_expenses: float
    value_of_premiums: float = 0.0
    """The rest of the best estimate is the value of the benefits."""
    has_options: Flags | bool = False
    """By policy, or for them all: whether it has a financial guarantee or an option."""
    value_with_surrender: float = 0.0
    """The best estimate of the policies that can be surrendered."""
    surrender_value: float = 0.0

    @classmethod
    def of_fixed_flows(cls, flows: DiscountedFlows, curve: Curve) -> "Disclosure":
        """Each year's expenses are discounted as its benefits are, or else from its end."""
        paid = flows.benefits + flows.expenses
        discounts = np.divide(flows.present_values, paid, out=curve.discount(WHOLE_YEARS), where=flows.benefits > 0)
        return cls(
            benefits=flows.benefits, expenses=flows.expenses, value_of_expenses=float(flows.expenses @ discounts)
        )

    def tied_to(self, best_estimate: float, curve: Curve) -> "Disclosure":
        """For yearly flows that are means over scenarios. A best estimate has less sampling error than they have, so
        the benefits are scaled by the little that makes the flows discount to it.
        """
        as_simulated = curve.present_value(WHOLE_YEARS, self.benefits)
        wanted = best_estimate - self.value_of_expenses + self.value_of_premiums
        return replace(self, benefits=self.benefits * wanted / as_simulated) if as_simulated else self


def undiscounted(present_values: Floats, curve: Curve) -> Floats:
    """The amounts at each year end that have these values on the curve."""
    amounts = np.zeros(MAX_YEARS)
    amounts[: present_values.size] = present_values / curve.discount(WHOLE_YEARS[: present_values.size])
    return amounts
