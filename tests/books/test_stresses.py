"""Every book answers for every stress."""

from dataclasses import replace

import numpy as np
import pytest

from bestimate.assembly.opening import open_case
from bestimate.balance_sheet.insurer import Insurer
from bestimate.balance_sheet.position import Position
from bestimate.books.one_year import FixedReceipts
from bestimate.books.stresses import PropertyFall, Stress, UnknownStressError
from bestimate.capital.aggregation import aggregate
from bestimate.catalogue import CASE
from bestimate.inputs.case import load_case
from bestimate.inputs.lines import LINES
from bestimate.liabilities.cash_flows import CashFlowBook
from bestimate.simulation.blocks import ALL_CORES
from tests.inputs.text_cases import load


class Pandemic(Stress):
    pass


@pytest.fixture(scope="module")
def example():
    return open_case(load_case(CASE.path, {"scenarios": 64}), ALL_CORES)


def test_a_stress_that_a_book_does_not_know_is_an_error(example, tmp_path):
    protection = load(tmp_path, protection="id,sex,age,product,sum_assured,premium,term\nT,M,40,term,1000,3,10").books
    books = [*example.insurer.books, *protection, CashFlowBook(np.ones(1), np.ones(1))]
    assert len({type(book) for book in books}) == len(LINES) + 1
    for book in books:
        with pytest.raises(UnknownStressError, match=f"{type(book).__name__} does not say what Pandemic does"):
            book.after(Pandemic())


def test_a_charge_that_no_matrix_knows_is_an_error():
    with pytest.raises(KeyError, match="no row for pandemic"):
        aggregate("life", {"pandemic": 100.0}, "2016")


def test_a_book_with_provisions_needs_a_line_of_business(example):
    class Unclassed(CashFlowBook):
        line = None

    with pytest.raises(ValueError, match="needs a line of business"):
        Position.of(Insurer((Unclassed(np.ones(1), np.ones(1)),)), example.market, ALL_CORES)


def test_books_of_one_name_add_up(example):
    books = (CashFlowBook(np.ones(1), np.ones(1)), CashFlowBook(np.array([2.0, 3.0]), np.array([5.0, 7.0])))
    flows = Position.of(Insurer(books), example.market, ALL_CORES).fixed_flows["cash_flows"]
    assert (flows.by_policy.size, flows.benefits[:4].tolist()) == (3, [1, 5, 7, 0])


def test_flows_that_do_not_add_up_cannot_be_nested(example):
    flows = CashFlowBook(np.ones(1), np.ones(1)).discounted(example.curves.basic, ALL_CORES)
    with pytest.raises(ValueError, match="must add up"):
        FixedReceipts.paying(replace(flows, present_values_by_month=np.zeros(13)))


def test_only_the_books_that_a_stress_touches_are_valued_again(example):
    base = Position.of(example.insurer, example.market, ALL_CORES)
    lines = example.insurer.holdings_and_units
    shocked = example.insurer.after(PropertyFall(lines.by_number(0.25, lines.ids == "Head office 1"), of_index=0.25))
    after = base.revalued(shocked, base.market, ALL_CORES)
    changed = [
        entry.book.name for entry, value in zip(base.entries, after.values, strict=True) if value is not entry.value
    ]
    assert changed == ["assets"]
    assert base.assets - after.assets == pytest.approx(0.25 * 25e6)
