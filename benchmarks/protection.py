"""Protection."""

import tempfile
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.measure import TWO_THREADS, Row, once, same_answer, seconds, shown, within_memory
from bestimate.curves.curve import Curve
from bestimate.inputs.case import load_case
from bestimate.liabilities.protection.book import ProtectionBook
from bestimate.liabilities.protection.projection import Protection, value_protection
from bestimate.liabilities.protection.protection_kernel import Item, Policies

POLICIES = 1_000_000
MONTHS = 120


def _peers_book(model: Any) -> Protection:
    from tests.products import basic_term

    tables = {
        "settings": "".join(
            f"{key},{value}\n" for key, value in (basic_term.SETTINGS | {"valuation_date": "2025-12-31"}).items()
        ),
        "protection": basic_term.policies(model).to_csv(index=False, float_format="%.17g"),
        "lapses": basic_term.LAPSES,
        "select": basic_term.select_table(model),
    }
    with tempfile.TemporaryDirectory() as folder:
        for name, text in tables.items():
            Path(folder, f"{name}.csv").write_text(text)
        (book,) = load_case(Path(folder)).books_of(ProtectionBook)
    return book.contracts


def million() -> list[Row]:
    """lifelib's 10,000 model points, each with 120 months left. We value a hundred copies of them, shuffled."""
    from tests.products import basic_term

    warnings.simplefilter("ignore")
    model = basic_term.projection()
    model.model_point_table = model.model_point_table.assign(policy_term=15, duration_mth=180 - MONTHS)
    small = _peers_book(model)
    points = small.lives.age.size
    rows = np.random.default_rng(1).permutation(POLICIES) % points
    book = replace(
        small, lives=small.lives.take(rows), policies=Policies._make(column[rows] for column in small.policies)
    )
    curve = Curve.flat(0.02)

    def ours() -> Any:
        return value_protection(book, curve, TWO_THREADS)

    def peer() -> Any:
        model.clear_all()
        return model.pv_net_cf()

    claims = ours().by_month[Item.CLAIMS, :MONTHS] * points / POLICIES
    memory = within_memory("A million term policies over 120 months", 1000, f", {shown(once(ours))}")
    same_answer(claims, [model.claims(month).sum() for month in range(MONTHS)], rtol=1e-9)
    our_time, other = seconds(ours, peer, rounds=3)
    ratio = (other / points) / (our_time / POLICIES)
    detail = f"{shown(our_time)} for a million, against {shown(other)} for {points:,}"
    return [Row("Term policies over 120 months, by policy, against lifelib's BasicTerm_ME", ratio, 100, detail), memory]
