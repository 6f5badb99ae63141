"""Contracts with a part in several books, such as a euro part and units. A life shock hits or spares them whole."""

from collections.abc import Sequence

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.assets.labels import Labels, coded
from bestimate.books.values import PolicyEffects
from bestimate.simulation.simulated import Simulated, total


def pooled(contracts: Sequence[Labels | None], effects: Sequence[PolicyEffects | None]) -> list[PolicyEffects | None]:
    """By book. Each row of a contract gets an equal part of the whole contract's effect, so that all choose alike.

    A book's `contracts` are blank for the policies that stand alone, and None if they all do.
    """
    linked = {
        at: (labels, found)
        for at, (labels, found) in enumerate(zip(contracts, effects, strict=True))
        if labels is not None and found
    }
    if not linked:
        return list(effects)
    names, numbers = coded(np.concatenate([labels for labels, _ in linked.values()]))
    rows_of_contract = np.bincount(numbers)
    by_book = dict(
        zip(linked, np.split(numbers, np.cumsum([labels.size for labels, _ in linked.values()])), strict=False)
    )

    def shared_out(parts: dict[int, Simulated], book: int) -> Simulated:
        sums = total(_by_contract(part, by_book[at], len(names)) for at, part in parts.items())
        is_linked: Floats = (linked[book][0] != "").astype(float)
        shares: Floats = is_linked / rows_of_contract[by_book[book]]
        return sums[by_book[book]] * shares + parts[book] * (1 - is_linked)

    def by_row(part: Simulated, at: int) -> Simulated:
        return part + np.zeros(by_book[at].size)

    provisions = {at: by_row(found.provisions, at) for at, (_, found) in linked.items()}
    discretionary = {at: by_row(found.discretionary, at) for at, (_, found) in linked.items()}
    return [
        PolicyEffects(shared_out(provisions, at), shared_out(discretionary, at)) if at in linked else found
        for at, found in enumerate(effects)
    ]


def _by_contract(effects: Simulated, numbers: Integers, count: int) -> Simulated:
    def summed(by_row: Floats) -> Floats:
        sums = np.zeros((count, *by_row.shape[1:]))
        np.add.at(sums, numbers, by_row)
        return sums

    return effects.mapped(summed)
