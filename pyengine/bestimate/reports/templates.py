"""Sheets laid out like the quantitative reporting templates. They are for reading and copying, not for filing."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from bestimate.reports.pages import Book, Field
from bestimate.reports.solvency_pages import named, numbers
from bestimate.reports.styles import MONEY
from bestimate.simulation.jackknife import central
from bestimate.studies.solvency import Solvency

_MARKET = {
    **{
        "interest": 100,
        "interest_down": 110,
        "interest_up": 120,
        "equity": 200,
        "equity_type_1": 210,
        "equity_other": 250,
    },
    **{"property": 300, "spread": 400, "concentration": 500, "currency": 600},
}
_LIFE = {
    **{"mortality": 100, "longevity": 200, "disability": 300, "lapse": 400, "lapse_up": 410, "lapse_down": 420},
    **{"lapse_mass": 430, "expense": 500, "revision": 600, "catastrophe": 700},
}


def _sheet(book: Book, code: str, title: str, columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    """Each row is a number, a label and its amounts."""
    codes, labels, *amounts = zip(*rows, strict=True)
    fields = (
        Field(name, [None if value is None else central(value) for value in own], MONEY)
        for name, own in zip(columns, amounts, strict=True)
    )
    page = book.page(
        code, f"{code}: {title}", "Laid out like the template; rows that the case cannot fill are left out."
    )
    page.table([Field("Item", labels), Field("Row", [f"R{own:04}" for own in codes]), *fields], total_row=True)


def draw_templates(book: Book, own: Solvency) -> None:
    position = own.position
    estimates = np.array([central(position.savings), central(position.unit_linked), position.fixed_total])
    margins = own.risk_margin * np.abs(estimates) / (np.abs(estimates).sum() or 1.0)
    _balance_sheet(book, own, estimates, margins)
    provisions = (
        (30, "Gross best estimate", estimates),
        (100, "Risk margin, pro rata", margins),
        (200, "Technical provisions", estimates + margins),
    )
    lines = ("With profits, C0020", "Unit-linked, C0030", "Other life, C0060", "Total, C0150")
    _sheet(
        book,
        "S.12.01",
        "life technical provisions",
        lines,
        [(code, label, *row, row.sum()) for code, label, row in provisions],
    )

    trees = (own.net, own.gross)
    rows: list[Sequence[Any]] = [
        (10 * at, named(name), *(tree.modules[name] for tree in trees)) for at, name in enumerate(own.net.modules, 1)
    ]
    rows += [
        (60, "Diversification", *(tree.bscr - tree.intangible - sum(tree.modules.values()) for tree in trees)),
        (70, "Intangible asset risk", *(tree.intangible for tree in trees)),
        (100, "Basic SCR", *(tree.bscr for tree in trees)),
        (130, "Operational risk", None, own.operational),
        (140, "Loss-absorbing capacity of provisions", None, -own.absorbed_by_provisions),
        (150, "Loss-absorbing capacity of deferred taxes", None, -own.absorbed_by_tax),
        (220, "Solvency capital requirement", None, own.scr),
    ]
    _sheet(book, "S.25.01", "SCR, standard formula", ("Net, C0030", "Gross, C0040"), rows)
    for code, module, layout in (("S.26.01", "market", _MARKET), ("S.26.03", "life", _LIFE)):
        risks = [numbers(getattr(tree, module)) for tree in trees]
        known = [shocks | each for shocks, each in zip((own.losses.net, own.losses.gross), risks, strict=True)]
        totals, last = [central(tree.modules[module]) for tree in trees], max(layout.values())
        rows = [
            (row, "    " * bool(row % 100) + named(name), *(each[name] for each in known))
            for name, row in layout.items()
        ]
        rows.append(
            (
                last + 100,
                "Diversification",
                *(total - sum(each.values()) for total, each in zip(totals, risks, strict=True)),
            )
        )
        _sheet(
            book,
            code,
            f"{module} risk",
            ("Net, C0060", "Gross, C0080"),
            [*rows, (last + 200, f"Total {module} risk", *totals)],
        )


def _balance_sheet(book: Book, own: Solvency, estimates: Any, margins: Any) -> None:
    position, case = own.position, own.position.insurer.case
    held = case.holdings
    assert held is not None
    public = np.isin(held.category, ("government", "sovereign"))
    rows = [
        (30, "Intangible assets", held.total("intangible")),
        (80, "Property", held.total("property")),
        (100, "Equities", held.total("equity")),
        (140, "Government bonds", held.market_value[held.is_bond & public].sum()),
        (150, "Corporate bonds", held.market_value[held.is_bond & ~public].sum()),
        (220, "Assets held for unit-linked contracts", position.linked.assets if position.linked else 0.0),
        (270, "Reinsurance recoverables", held.total("reinsurance")),
        (360, "Receivables", held.total("receivable") + held.total("overdue_receivable")),
        (410, "Cash", held.total("cash")),
        (500, "Total assets", position.assets),
        (670, "Life: best estimate", estimates[0] + estimates[2]),
        (680, "Life: risk margin", margins[0] + margins[2]),
        (710, "Unit-linked: best estimate", estimates[1]),
        (720, "Unit-linked: risk margin", margins[1]),
        (780, "Deferred tax liabilities", own.deferred_tax),
        (880, "Other liabilities", case.settings.capital.other_liabilities),
        (900, "Total liabilities", position.assets - own.own_funds),
        (1000, "Excess of assets over liabilities", own.own_funds),
    ]
    _sheet(book, "S.02.01", "balance sheet", ("Solvency II value, C0010",), rows)
