"""The loss of own funds in a shock, gross and net of what future bonuses absorb (Articles 83 and 206(2))."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum

from bestimate.balance_sheet.insurer import Insurer
from bestimate.balance_sheet.position import Position
from bestimate.books.values import BookValue
from bestimate.economy.market import Market
from bestimate.simulation.blocks import Runner
from bestimate.simulation.checks import Check
from bestimate.simulation.simulated import ZERO, Simulated, larger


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


@dataclass(frozen=True, eq=False)
class Loss:
    gross: Simulated
    net: Simulated
    leaks: tuple[Check, ...] = ()
    """Of each book that was projected again."""
    by_book: tuple["Loss", ...] = ()
    """What each book loses, in the insurer's order. A book that gains loses nothing."""

    def on(self, basis: Basis) -> Simulated:
        return self.gross if basis is Basis.GROSS else self.net


Losses = Mapping[str, Loss]
"""By the shock's name in results.json."""


def loss_in(shocked: Shocked, base: Position, runner: Runner) -> Loss:
    """The fall in assets less best estimate, from a full revaluation on the same random numbers (Article 83).

    The risk margin and deferred tax do not move (paragraph 1(a) and (b)). Gross, neither do future discretionary
    benefits (1(c)); net, they do (Article 206(2)(b)). A gain counts as no loss (paragraph 5).
    """
    after = base.revalued(shocked.insurer, shocked.market, runner)
    net = base.surplus - after.surplus
    absorbed = base.discretionary - after.discretionary
    return Loss(
        gross=larger(net + absorbed, 0.0) + shocked.choice_of_provisions - shocked.choice_of_discretionary,
        net=larger(net, 0.0) + shocked.choice_of_provisions,
        leaks=new_leaks(after, base),
        by_book=tuple(map(_loss_of_book, base.values, after.values)),
    )


def _loss_of_book(before: BookValue, after: BookValue) -> Loss:
    net = before.assets - after.assets + after.best_estimate - before.best_estimate
    return Loss(gross=larger(net + before.discretionary - after.discretionary, 0.0), net=larger(net, 0.0))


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
