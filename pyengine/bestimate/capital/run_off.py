"""How each risk runs off, for the risk margin (Article 58)."""

from dataclasses import dataclass

import numpy as np

from bestimate.arrays import Floats
from bestimate.balance_sheet.position import Position
from bestimate.limits import MAX_YEARS


@dataclass(frozen=True, eq=False, kw_only=True)
class Drivers:
    """What is left at 0, 1, 2, ... years, as a share of today's. One that starts at nothing follows the provisions."""

    annuities: Floats
    in_force: Floats
    expenses: Floats
    provisions: Floats

    @classmethod
    def of(cls, position: Position) -> "Drivers":
        run_offs = [entry.profile.run_off for entry in position.entries]
        annuities = np.sum([run_off.annuities for run_off in run_offs], axis=0)
        in_force = np.sum([run_off.in_force for run_off in run_offs], axis=0)
        expenses = np.sum([run_off.expenses for run_off in run_offs], axis=0)
        provisions = annuities + in_force
        discounts = position.market.curves.with_va.discount(np.arange(float(MAX_YEARS)))

        def shares(todays_values: Floats) -> Floats:
            left = todays_values if todays_values[0] > 0 else provisions
            return np.maximum(left, 0) / discounts / left[0] if left[0] > 0 else np.zeros(MAX_YEARS)

        return cls(
            annuities=shares(annuities),
            in_force=shares(in_force),
            expenses=shares(expenses),
            provisions=shares(provisions),
        )

    def of_risk(self, risk: str) -> Floats:
        return {
            "mortality": self.in_force,
            "longevity": self.annuities,
            "disability": self.provisions,
            "expense": self.expenses,
            "revision": self.annuities,
            "lapse": self.in_force,
            "catastrophe": self.in_force,
        }[risk]
