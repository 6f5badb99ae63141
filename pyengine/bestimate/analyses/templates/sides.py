"""The assets and the liabilities that a shock moves, before and after it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from bestimate.arrays import Flags, Floats
from bestimate.balance_sheet.position import Position
from bestimate.capital.losses import Loss, Moves

_ROUNDING = 1e-12


@dataclass(frozen=True, eq=False, kw_only=True)
class Sides:
    """Liabilities are best estimates less recoverables. Assets that are not lines, as plain units are, come last."""

    assets: Floats
    """By line of the insurer's holdings and units: its value if it moves, and otherwise 0."""
    falls: Floats
    liabilities: float
    net_rise: float
    gross_rise: float
    net: float
    gross: float
    """The charges."""

    @classmethod
    def of(cls, base: Position, losses: Sequence[Loss]) -> "Sides":
        """Of one shock, which may have a scenario for each currency. One that gains then offsets no other."""
        losing = [loss for loss in losses if loss.net.value > 0 or loss.gross.value > 0]
        lines = base.insurer.holdings_and_units
        falls = np.zeros(len(lines) + 1)
        is_moved = np.zeros(len(lines), dtype=bool)
        owes_more = np.zeros(len(base.values), dtype=bool)
        beyond_lines = np.zeros(len(base.values), dtype=bool)
        net_rise = gross_rise = 0.0
        for loss in losing or losses:
            by_line = loss.of_lines(lines.number)
            moves = loss.moves or Moves(
                _of_books(base, by_line), np.zeros(len(base.values)), np.zeros(len(base.values))
            )
            unexplained = moves.fall_in_assets - _of_books(base, by_line)
            falls += np.append(by_line, unexplained.sum())
            is_moved |= by_line != 0
            beyond_lines |= np.abs(unexplained) > _ROUNDING * abs(base.assets)
            owes_more |= (moves.rise_in_provisions != 0) | (moves.absorbed != 0)
            least_rise = -float(moves.fall_in_assets.sum()) if len(losing) > 1 else -np.inf
            net_rise += max(float(moves.rise_in_provisions.sum()), least_rise)
            gross_rise += max(float((moves.rise_in_provisions + moves.absorbed).sum()), least_rise)
        moved = lines.market_value * is_moved
        others = np.array([value.assets for value in base.values]) - _of_books(base, moved)
        provisions = np.array([value.best_estimate.value - value.recoverable for value in base.values])
        return cls(
            assets=np.append(moved, others[beyond_lines].sum()),
            falls=falls,
            liabilities=float(provisions[owes_more].sum()),
            net_rise=net_rise,
            gross_rise=gross_rise,
            net=sum(loss.net.value for loss in losses),
            gross=sum(loss.gross.value for loss in losses),
        )

    def split(self, groups: Sequence[Flags]) -> list["Sides"]:
        """Among groups of lines that fell in one scenario, by what each lost. The first takes all that no other has."""
        chosen = [np.append(group, False) for group in groups[1:]]
        chosen.insert(0, ~np.any(chosen, axis=0))
        weights = np.array([max(float(self.falls[group].sum()), 0.0) for group in chosen])
        weights[0] += not weights.any()
        return [self._part(group, share) for group, share in zip(chosen, weights / weights.sum(), strict=True)]

    def _part(self, group: Flags, share: float) -> "Sides":
        fall = float(self.falls[group].sum())
        whole_fall = float(self.falls.sum())
        return replace(
            self,
            assets=self.assets * group,
            falls=self.falls * group,
            liabilities=self.liabilities if share or fall else 0.0,
            net_rise=share * (whole_fall + self.net_rise) - fall,
            gross_rise=share * (whole_fall + self.gross_rise) - fall,
            net=share * self.net,
            gross=share * self.gross,
        )

    @property
    def assets_alone(self) -> dict[int, float]:
        return {20: float(self.assets.sum()), 40: float((self.assets - self.falls).sum())}

    @property
    def cells(self) -> dict[int, float]:
        """By the columns of S.26.01 and S.26.03."""
        return self.assets_alone | {
            30: self.liabilities,
            50: self.liabilities + self.net_rise,
            60: self.net,
            70: self.liabilities + self.gross_rise,
            80: self.gross,
        }


def _of_books(base: Position, by_line: Floats) -> Floats:
    """From an amount for each line of the holdings and the units, the sum of each book's."""
    insurer = base.insurer
    by_number = np.zeros(insurer.line_count)
    by_number[insurer.holdings_and_units.number] = by_line
    return np.array([by_number[np.append(book.holdings.number, book.units.number)].sum() for book in insurer.books])
