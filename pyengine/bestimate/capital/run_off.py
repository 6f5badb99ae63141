"""How each risk runs off, for the risk margin (Article 58)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bestimate.arrays import Floats
from bestimate.balance_sheet.position import Position
from bestimate.books.flows import over_all_years
from bestimate.books.values import RunOff
from bestimate.limits import MAX_YEARS
from bestimate.simulation.simulated import Amount, Simulated, larger, total

_ONE_YEAR = Simulated.of(over_all_years(np.ones(1)))
_TINY = 1e-300


def _size(left: Amount) -> Simulated:
    """By year, the largest size that is yet to be reached. So what starts small, or negative, inflates no charge."""

    def largest_to_come(amounts: Floats) -> Floats:
        return np.maximum.accumulate(np.abs(amounts)[::-1])[::-1]

    return Simulated.of(left).mapped(largest_to_come)


def _whole_size(run_off: RunOff) -> Simulated:
    return _size(run_off.annuities) + _size(run_off.in_force) + _size(run_off.other)


@dataclass(frozen=True, eq=False)
class Drivers:
    """Each gives what is left at 0, 1, 2, ... years, as a share of today's."""

    run_offs: Sequence[RunOff]
    """One for each book."""
    discounts: Floats

    @classmethod
    def of(cls, position: Position) -> "Drivers":
        discounts = position.market.curves.with_va.discount(np.arange(float(MAX_YEARS)))
        return cls([entry.profile.run_off for entry in position.entries], discounts)

    def _shares(self, *sizes: Simulated) -> Simulated:
        """Of the first that is not nothing. With no size at all, a risk lasts a year."""
        left = next(size for size in (*sizes, _ONE_YEAR) if size[0].value > 0)
        return left / self.discounts / larger(left[0], _TINY)

    @property
    def provisions(self) -> Simulated:
        """Of the whole insurer."""
        expenses = total(_size(run_off.expenses) for run_off in self.run_offs)
        return self._shares(total(map(_whole_size, self.run_offs)), expenses)

    def _of_book(self, run_off: RunOff, risk: str) -> Simulated:
        usual = {
            "mortality": run_off.in_force,
            "longevity": run_off.annuities,
            "disability": run_off.in_force,
            "expense": run_off.expenses,
            "revision": run_off.annuities,
            "lapse": run_off.in_force,
            "catastrophe": run_off.in_force,
            "discretionary": run_off.in_force,
        }[risk]
        return self._shares(_size(usual), _whole_size(run_off), _size(run_off.expenses))

    def of_risk(self, risk: str, parts: Sequence[Simulated]) -> Simulated:
        """The books' own drivers, weighted by their parts of today's amount."""
        weights = [larger(part, 0.0) + _TINY for part in parts]
        whole = total(weights)
        return total(
            weight / whole * self._of_book(run_off, risk)
            for weight, run_off in zip(weights, self.run_offs, strict=True)
        )
