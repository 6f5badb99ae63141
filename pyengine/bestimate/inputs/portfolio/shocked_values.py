"""The table shocked_values: what the user says that a line of the kind `other` is worth after each shock."""

from dataclasses import dataclass, field, replace

import numpy as np

from bestimate.assets.holdings import Holdings
from bestimate.assets.kinds import STATED_SHOCKS
from bestimate.inputs import quantities as q
from bestimate.inputs.reading.cells import Grid
from bestimate.inputs.reading.columns import Column
from bestimate.inputs.reading.kinds import TEXT, Choice
from bestimate.inputs.reading.tables import Reader, Table

_ALIASES = {
    "interest_up": ("hausse des taux", "rates up"),
    "interest_down": ("baisse des taux", "rates down"),
    "equity_type_1": ("equity",),
    "equity_other": ("equity_type_2",),
    "property": ("immobilier",),
    "spread": ("spread_bonds",),
    "currency_down": ("currency",),
}
_ALWAYS_ASKED = tuple(shock for shock in STATED_SHOCKS if not shock.startswith("currency"))

SHOCKED_VALUE_COLUMNS = (
    Column("id", TEXT, required=True, help="That of a line of the kind other, in assets or components"),
    Column(
        "stress",
        Choice({shock: _ALIASES.get(shock, ()) for shock in STATED_SHOCKS}),
        ("shock", "choc"),
        required=True,
        help=f"{', '.join(STATED_SHOCKS)}. Without the last two, a foreign line moves with its currency",
    ),
    Column("value", q.AMOUNT, ("valeur",), required=True, help="Its market value after that shock"),
)


@dataclass(frozen=True, eq=False)
class ShockedValues:
    table: Table | None = None
    rows: dict[str, dict[str, int]] = field(default_factory=dict)
    """By id and stress."""
    used: set[str] = field(default_factory=set)

    def given_to(self, lines: Holdings, table: Table) -> Holdings:
        """`table` is that of the lines. A line that is not covered is never left without a charge."""
        losses = lines.stated_losses.copy()
        for at in np.flatnonzero(lines.of_kind("other")).tolist():
            stated = self.rows.get(lines.ids[at], {})
            if not stated or self.table is None:
                column = "kind" if table.given("kind")[at] else "cic"
                table.refuse_row(
                    at, column, "is not priced by Bestimate; give its value under each shock in shocked_values"
                )
                continue
            self.used.add(lines.ids[at])
            for shock, row in stated.items():
                losses[at, STATED_SHOCKS.index(shock)] = lines.market_value[at] - self.table["value"][row]
            if missing := [shock for shock in _ALWAYS_ASKED if shock not in stated]:
                table.findings.warn(
                    f"shocked_values, {lines.ids[at]}",
                    f"it has no value under {', '.join(missing)}, so it loses nothing there. Give each one, even if "
                    "it is today's value.",
                )
        return replace(lines, stated_losses=losses)

    def refuse_unused(self) -> None:
        for line, stated in self.rows.items():
            if self.table and line not in self.used:
                self.table.refuse_row(min(stated.values()), "id", "is not that of a line of the kind other")


def read_shocked_values(grid: Grid, reader: Reader) -> ShockedValues:
    table = reader.read(grid, SHOCKED_VALUE_COLUMNS)
    rows: dict[str, dict[str, int]] = {}
    for at in np.flatnonzero(table.sound).tolist():
        if (first := rows.setdefault(table["id"][at], {}).setdefault(table["stress"][at], at)) != at:
            table.refuse_duplicate(at, "stress", first)
    return ShockedValues(table, rows)
