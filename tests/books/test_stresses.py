"""Every book answers for every stress."""

import numpy as np
import pytest

from bestimate.assembly.opening import open_case
from bestimate.balance_sheet.position import Position
from bestimate.books import stresses
from bestimate.books.stresses import LIFE_STRESSES, MARKET_STRESSES, PropertyFall, Stress, UnknownStressError
from bestimate.catalogue import CASE
from bestimate.inputs.case import load_case
from bestimate.inputs.lines import LINES
from bestimate.liabilities.cash_flows import CashFlowBook
from bestimate.simulation.blocks import ALL_CORES


class Pandemic(Stress):
    pass


@pytest.fixture(scope="module")
def example():
    return open_case(load_case(CASE.path, {"scenarios": 64}), ALL_CORES)


def test_a_stress_that_a_book_does_not_know_is_an_error(example):
    books = [*example.insurer.books, CashFlowBook(np.ones(1), np.ones(1))]
    assert len({type(book) for book in books}) == len(LINES) + 1
    for book in books:
        with pytest.raises(UnknownStressError, match=f"{type(book).__name__} does not say what Pandemic does"):
            book.after(Pandemic())


def test_each_stress_is_of_the_market_or_of_lives():
    kinds = [kind for kind in vars(stresses).values() if isinstance(kind, type) and issubclass(kind, Stress)]
    leaves = {kind for kind in kinds if not any(other is not kind and issubclass(other, kind) for other in kinds)}
    assert leaves == {*MARKET_STRESSES, *LIFE_STRESSES}


def test_only_the_books_that_a_stress_touches_are_valued_again(example):
    base = Position.of(example.insurer, example.market, ALL_CORES)
    shocked = example.insurer.after(PropertyFall({"Head office 1": 0.25}))
    after = base.revalued(shocked, base.market, ALL_CORES)
    changed = [
        entry.book.name for entry, value in zip(base.entries, after.values, strict=True) if value is not entry.value
    ]
    assert changed == ["assets"]
    assert base.assets - after.assets == pytest.approx(0.25 * 25e6)
