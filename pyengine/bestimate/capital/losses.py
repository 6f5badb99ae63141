"""The loss of own funds in a shock, gross and net of what future bonuses absorb (Articles 83 and 206(2))."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.assets.labels import coded
from bestimate.balance_sheet.insurer import Insurer
from bestimate.balance_sheet.position import Position
from bestimate.books.book import LineOfBusiness
from bestimate.books.values import BookValue
from bestimate.economy.market import Market
from bestimate.simulation.blocks import Runner
from bestimate.simulation.checks import Check
from bestimate.simulation.simulated import ZERO, Simulated, larger, total


class Basis(Enum):
    GROSS = "gross"
    NET = "net"


@dataclass(frozen=True, eq=False)
class Shocked:
    """The insurer and its market just after one shock."""

    insurer: Insurer
    market: Market
    choice_of_provisions: Simulated = ZERO
    """Zero, with the sampling error that the choice of exposed policies adds to the provisions."""
    choice_of_discretionary: Simulated = ZERO
    """The same for the discretionary benefits."""
    of_lines_alone: bool = False
    """Only the values of lines have moved, so that they alone may show it to be a gain."""


class Moves(NamedTuple):
    """By book, in the insurer's order."""

    fall_in_assets: Floats
    rise_in_provisions: Floats
    """Net of reinsurance."""
    absorbed: Floats
    """The fall in discretionary benefits."""

    @classmethod
    def between(cls, before: Position, after: Position) -> "Moves":
        def sides(position: Position) -> Floats:
            return np.array(
                [
                    (-value.assets, value.best_estimate.value - value.recoverable, -value.discretionary.value)
                    for value in position.values
                ]
            )

        return cls(*(sides(after) - sides(before)).T)


@dataclass(frozen=True, eq=False)
class Loss:
    gross: Simulated
    net: Simulated
    leaks: tuple[Check, ...] = ()
    """Of each book that was projected again."""
    by_book: tuple["Loss", ...] = ()
    """What each book loses, in the insurer's order. A book that gains loses nothing."""
    signed_gross: float = 0.0
    """The gross loss, or less than zero for a gain. Where no derivative gains, it may count the holdings alone."""
    by_line: Floats | None = None
    """What each line of assets or units loses, at its number. None if none moves."""
    recovered: tuple[float, ...] = ()
    """What each treaty's recoverable gains, in the position's order (Article 83(4))."""
    moves: Moves | None = None
    """None if the lines alone show that it is a gain."""

    def of_lines(self, numbers: Integers) -> Floats:
        return np.zeros(numbers.size) if self.by_line is None else self.by_line[numbers]

    def on(self, basis: Basis) -> Simulated:
        return self.gross if basis is Basis.GROSS else self.net


Losses = Mapping[str, Loss]
"""By the shock's name in results.json."""


def loss_in(shocked: Shocked, base: Position, runner: Runner) -> Loss:
    """The fall in assets less best estimate, from a full revaluation on the same random numbers (Article 83).

    The risk margin and deferred tax do not move (paragraph 1(a) and (b)). Gross, neither do future discretionary
    benefits (1(c)); net, they do (Article 206(2)(b)). A gain counts as no loss (paragraph 5).
    """
    by_line = _loss_by_line(base.insurer, shocked.insurer)
    is_a_gain = shocked.of_lines_alone and (by_line is None or _is_a_gain(shocked, base, by_line, runner))
    if is_a_gain and (by_line is None or not _some_derivative_gains(base.insurer, by_line)):
        of_holdings = 0.0 if by_line is None else float(by_line[base.insurer.holdings.number].sum())
        return Loss(ZERO, ZERO, signed_gross=of_holdings, by_line=by_line)
    after = base.revalued(shocked.insurer, shocked.market, runner)
    net = base.surplus - after.surplus
    absorbed = base.discretionary - after.discretionary
    if is_a_gain:
        return Loss(ZERO, ZERO, leaks=new_leaks(after, base), signed_gross=(net + absorbed).value, by_line=by_line)
    return Loss(
        gross=larger(net + absorbed, 0.0) + shocked.choice_of_provisions - shocked.choice_of_discretionary,
        net=larger(net, 0.0) + shocked.choice_of_provisions,
        leaks=new_leaks(after, base),
        by_book=tuple(map(_loss_of_book, base.values, after.values)),
        signed_gross=(net + absorbed).value,
        by_line=by_line,
        recovered=tuple(new.value - old.value for old, new in zip(base.recoverables, after.recoverables, strict=True)),
        moves=Moves.between(base, after),
    )


def _loss_by_line(before: Insurer, after: Insurer) -> Floats | None:
    moved = [
        (old, new)
        for book, shocked in zip(before.books, after.books, strict=True)
        for old, new in ((book.holdings, shocked.holdings), (book.units, shocked.units))
        if new is not old
    ]
    if not moved:
        return None
    losses = np.zeros(before.line_count)
    for old, new in moved:
        losses[old.number] = old.market_value - new.market_value
    return losses


def _is_a_gain(shocked: Shocked, base: Position, by_line: Floats, runner: Runner) -> bool:
    """Found without projecting a euro fund, which cannot lose by the gain of its lines.

    Units follow their own investment fund as a whole, and one fund does not make good another's fees and floors.
    """
    books = base.insurer.books
    if any(by_line[book.holdings.number].sum() > 0 for book in books):
        return False
    falls_of_units = (np.bincount(coded(book.units.held_through).codes, by_line[book.units.number]) for book in books)
    if not any((falls > 0).any() for falls in falls_of_units):
        return True
    but_for_funds = tuple(
        before if before.line is LineOfBusiness.WITH_PROFITS else after
        for before, after in zip(books, shocked.insurer.books, strict=True)
    )
    return base.revalued(Insurer(but_for_funds), shocked.market, runner).surplus.value >= base.surplus.value


def _some_derivative_gains(insurer: Insurer, by_line: Floats) -> bool:
    """Only then can the scenario be a loss without a derivative, so that Article 196 needs the size of the gain."""
    lines = insurer.holdings
    return bool((lines.by_contract(by_line[lines.number] * lines.is_derivative) < 0).any())


def sum_of(losses: Sequence[Loss]) -> Loss:
    """Of scenarios that each count on their own."""
    if len(losses) == 1:
        return losses[0]
    by_line = [loss.by_line for loss in losses if loss.by_line is not None]
    return Loss(
        gross=total(loss.gross for loss in losses),
        net=total(loss.net for loss in losses),
        by_line=np.sum(by_line, axis=0) if by_line else None,
    )


def _loss_of_book(before: BookValue, after: BookValue) -> Loss:
    fall_in_assets = before.assets + before.recoverable - after.assets - after.recoverable
    net = fall_in_assets + after.best_estimate - before.best_estimate
    gross = net + before.discretionary - after.discretionary
    return Loss(gross=larger(gross, 0.0), net=larger(net, 0.0), signed_gross=gross.value)


def new_leaks(after: Position, base: Position) -> tuple[Check, ...]:
    return tuple(leak.check(base.market.sampling) for leak in after.leaks if leak not in base.leaks)


def losses_in(shocks: Mapping[str, Shocked], base: Position, runner: Runner, task: str) -> dict[str, Loss]:
    losses = {}
    for done, (name, shocked) in enumerate(shocks.items()):
        runner.progress(task, done / len(shocks))
        losses[name] = loss_in(shocked, base, runner.silent)
    return losses


def worst(losses: Losses, *shocks: str) -> str:
    """The shock with the largest net loss, which also gives the gross charge (Articles 142(7) and 165(2))."""
    return max(shocks, key=lambda shock: (losses[shock].net.value, losses[shock].gross.value))
