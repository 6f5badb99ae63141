"""What can be recovered from reinsurers, treaty by treaty."""

from typing import Any

from bestimate.balance_sheet.position import Position
from bestimate.reports.pages import Field, Workbook
from bestimate.reports.styles import DECIMAL, GENERAL, MONEY, RATE

_FORMATS = {"book": GENERAL, "reinsurer": GENERAL, "duration": DECIMAL, "default_probability": RATE}


def treaty_results(position: Position) -> list[dict[str, Any]]:
    return [
        {
            "book": book.label,
            "reinsurer": recoverable.treaty.reinsurer,
            "ceded_best_estimate": recoverable.flows.best_estimate,
            "duration": recoverable.flows.duration,
            "default_probability": recoverable.treaty.default_probability,
            "expected_default": recoverable.expected_default,
            "recoverable": recoverable.value,
            "collateral": recoverable.treaty.collateral,
        }
        for book, value in position.entries
        for recoverable in value.recoverables
    ]


def draw_treaties(workbook: Workbook, position: Position) -> None:
    rows = treaty_results(position)
    page = workbook.page("Reinsurance", "Reinsurance recoverables", "A negative one is owed to the reinsurer.")
    page.table(
        [
            Field(
                key.replace("_", " ").capitalize(),
                [row[key] for row in rows],
                _FORMATS.get(key, MONEY),
                verbatim=key in ("book", "reinsurer"),
            )
            for key in rows[0]
        ]
    )
