"""How each risk runs off, for the risk margin (Article 58)."""

from dataclasses import dataclass

import numpy as np

from bestimate.balance_sheet.position import Position
from bestimate.books.flows import over_all_years
from bestimate.books.values import RunOff
from bestimate.limits import MAX_YEARS
from bestimate.simulation.simulated import Simulated, larger, total


def _largest_size_to_come(run_offs: list[RunOff]) -> Simulated:
    """For books that are worth nothing or less today, and still bear risk. With no size at all, a risk lasts a year."""
    amounts = (Simulated.of(driver).values for run_off in run_offs for driver in vars(run_off).values())
    sizes = np.maximum.accumulate(np.sum(list(map(np.abs, amounts)), axis=0)[::-1])[::-1]
    return Simulated.of(sizes if sizes.any() else over_all_years(np.ones(1)))


@dataclass(frozen=True, eq=False, kw_only=True)
class Drivers:
    """What is left at 0, 1, 2, ... years, as a share of today's."""

    annuities: Simulated
    in_force: Simulated
    expenses: Simulated
    provisions: Simulated

    @classmethod
    def of(cls, position: Position) -> "Drivers":
        run_offs = [entry.profile.run_off for entry in position.entries]
        annuities = total(run_off.annuities for run_off in run_offs)
        in_force = total(run_off.in_force for run_off in run_offs)
        expenses = total(run_off.expenses for run_off in run_offs)
        provisions = annuities + in_force + total(run_off.other for run_off in run_offs)
        discounts = position.market.curves.with_va.discount(np.arange(float(MAX_YEARS)))

        def shares(todays_values: Simulated) -> Simulated:
            """One that starts at nothing follows the provisions, and failing that the books' sizes."""
            candidates = (todays_values, provisions, _largest_size_to_come(run_offs))
            left = next(amounts for amounts in candidates if amounts[0].value > 0)
            return larger(left, 0.0) / discounts / left[0]

        return cls(
            annuities=shares(annuities),
            in_force=shares(in_force),
            expenses=shares(expenses),
            provisions=shares(provisions),
        )

    def of_risk(self, risk: str) -> Simulated:
        return {
            "mortality": self.in_force,
            "longevity": self.annuities,
            "disability": self.provisions,
            "expense": self.expenses,
            "revision": self.annuities,
            "lapse": self.in_force,
            "catastrophe": self.in_force,
        }[risk]
