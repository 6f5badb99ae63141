"""How each risk runs off, for the risk margin (Article 58)."""

from dataclasses import dataclass

import numpy as np

from bestimate.balance_sheet.position import Position
from bestimate.limits import MAX_YEARS
from bestimate.simulation.simulated import Simulated, larger, total


@dataclass(frozen=True, eq=False, kw_only=True)
class Drivers:
    """What is left at 0, 1, 2, ... years, as a share of today's. One that starts at nothing follows the provisions."""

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
        provisions = annuities + in_force
        discounts = position.market.curves.with_va.discount(np.arange(float(MAX_YEARS)))

        def shares(todays_values: Simulated) -> Simulated:
            left = todays_values if todays_values[0].value > 0 else provisions
            return larger(left, 0.0) / discounts / left[0] if left[0].value > 0 else 0.0 * left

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
