"""Random books, and the same policies as the twins take them."""

import numpy as np

from bestimate.liabilities.annuities.contracts import Annuities
from bestimate.mortality.french import built_in_table
from bestimate.mortality.lives import Lives, Mortality
from tests.twins.annuities import Life, Policy

TABLES = tuple(map(built_in_table, ("TGH05", "TGF05", "TV88-90")))


def random_book(size, seed, constant_force=False):
    draw = np.random.default_rng(seed)

    def lives():
        ages = np.where(draw.random(size) < 0.3, draw.integers(30, 105, size), draw.uniform(30, 105, size))
        return Lives(draw.integers(0, 3, size), ages, 2025 - ages.astype(int))

    return Annuities.of(
        Mortality(TABLES, constant_force),
        lives(),
        lives(),
        amount=draw.uniform(100, 1e4, size),
        count=draw.choice([1, 1, 0.4, 2.5], size),
        frequency=draw.choice([1, 2, 4, 12, 13, 52], size),
        in_advance=draw.random(size) < 0.5,
        deferral=draw.choice([0, 0, 5, 2.37, 21.013], size),
        term=draw.choice([np.inf, np.inf, 20, 12.6], size),
        guarantee=draw.choice([0, 0, 10, 3.3], size),
        growth=draw.choice([0, 0.02, -0.01], size),
        reversion=draw.choice([0, 0.6, 1], size),
    )


def twin_policies(book):
    def life(lives, at):
        table = book.mortality.tables[lives.table[at]]
        return Life(table.survivors[table.rows(lives.birth_year[at])], lives.age[at])

    terms = ("amount", "count", "frequency", "in_advance", "deferral", "term", "guarantee", "growth", "reversion")
    return [
        Policy(
            life(book.annuitants, at),
            spouse=life(book.spouses, at),
            **{name: getattr(book, name)[at] for name in terms},
        )
        for at in range(len(book))
    ]
