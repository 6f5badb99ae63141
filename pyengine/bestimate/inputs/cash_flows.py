"""A table of liability cash flows that were projected elsewhere, by book and by shock."""

from dataclasses import replace

import numpy as np

from bestimate.arrays import Flags
from bestimate.books.book import LineOfBusiness
from bestimate.inputs import quantities as q
from bestimate.inputs.case_tables import CaseTables, Line, TableFormat
from bestimate.inputs.reading.cells import Grid, code_of
from bestimate.inputs.reading.columns import Column
from bestimate.inputs.reading.kinds import TEXT, Choice
from bestimate.inputs.reading.tables import Reader, Table
from bestimate.liabilities.cash_flows import SHOCKS, UNNAMED, CashFlowBook, Flows
from bestimate.rules.figures import STATUTORY, Rules

_UNCHANGED = 0.0123456789012345  # what the word is read as
_OTHER_NAMES = {
    "base": ("central", "best estimate", "none"),
    "mortality": ("mortalité",),
    "longevity": ("longévité",),
    "disability": ("morbidity", "incapacité", "invalidité"),
    "expense": ("expenses", "frais"),
    "lapse_mass": ("mass lapse", "rachat massif"),
    "lapse_up": ("hausse des rachats",),
    "lapse_down": ("baisse des rachats",),
    "catastrophe": ("cat",),
}
_LINES = Choice(
    {
        LineOfBusiness.OTHER_LIFE.value: ("other", "32", "autre"),
        LineOfBusiness.WITH_PROFITS.value: ("with profit", "30", "participation"),
        LineOfBusiness.UNIT_LINKED.value: ("31", "UC", "index-linked"),
    }
)

CASH_FLOW_COLUMNS = (
    Column("time", q.TIME, ("year", "année", "maturity", "durée"), required=True, help="Years from the valuation date"),
    Column(
        "amount",
        replace(q.AMOUNT, words={"unchanged": _UNCHANGED, "inchange": _UNCHANGED}),
        ("cash flow", "flux", "montant"),
        required=True,
        help="Paid by the insurer; negative if received. Under a shock that does not touch the book, the word "
        "unchanged",
    ),
    Column(
        "unit",
        TEXT,
        help="The unit of the time or of the amount, if it has a column",
        trade_words=("unité",),
        unit_of=("time", "amount"),
    ),
    Column("book", TEXT, default=UNNAMED, help="The product's name. A life shock hits or spares each book whole"),
    Column(
        "line_of_business",
        _LINES,
        help="other life, which is the default, with profits or unit-linked",
        is_lenient=True,
    ),
    Column(
        "stress",
        Choice({shock: _OTHER_NAMES.get(shock, ()) for shock in ("base", *SHOCKS)}),
        ("shock", "choc"),
        default="base",
        help=f"base, or the shock under which all the book's flows were projected: {', '.join(SHOCKS)}",
    ),
)


def read_cash_flows(grid: Grid, reader: Reader, rules: Rules = STATUTORY) -> list[CashFlowBook]:
    table = reader.read(grid, CASH_FLOW_COLUMNS)
    table.refuse(
        (table["amount"] == _UNCHANGED) & (table["stress"] == "base"), "amount", "is for a shock, not for the base"
    )
    spellings: dict[str, str] = {}
    first_spelt = {name: spellings.setdefault(code_of(name), name) for name in dict.fromkeys(table["book"])}
    names = np.array([first_spelt[name] for name in table["book"]], dtype=object)
    books = [_book(table, name, names == name, rules) for name in spellings.values()] if table.sound.all() else []
    return books if table.sound.all() else []


def _book(table: Table, name: str, in_book: Flags, rules: Rules) -> CashFlowBook:
    lines = table["line_of_business"][in_book & table.given("line_of_business")]
    line = lines[0] if lines.size else LineOfBusiness.OTHER_LIFE.value
    differs = in_book & table.given("line_of_business") & (table["line_of_business"] != line)
    table.refuse(differs, "line_of_business", f"differs from {line}, in another row of the book {name}")

    def flows(stress: str) -> Flows:
        rows = in_book & (table["stress"] == stress)
        return Flows(table["time"][rows], table["amount"][rows])

    base = flows("base")
    if not base.times.size:
        table.refuse_row(int(in_book.argmax()), "stress", f"is a shock of the book {name}, which has no base flows")
    shocked = {}
    for shock in dict.fromkeys(table["stress"][in_book & (table["stress"] != "base")]):
        given = flows(shock)
        is_unchanged = in_book & (table["stress"] == shock) & (table["amount"] == _UNCHANGED)
        table.refuse(is_unchanged & (given.times.size > 1), "amount", f"stands beside other flows under {shock}")
        shocked[shock] = base if is_unchanged.any() else given
        if base.times.size and not is_unchanged.any() and np.abs(given.amounts).sum() < np.abs(base.amounts).sum() / 4:
            table.findings.warn(
                f"{table.name}, {name}",
                f"its flows under {shock} are under a quarter of the base ones, and were taken as all its flows. If "
                f"they are differences, add the base flows to them.",
            )
    return CashFlowBook(*base, name, LineOfBusiness(line), shocked, rules.figure("catastrophe_shock"))


def _books(tables: CaseTables) -> list[CashFlowBook]:
    return tables.read("cash_flows", lambda grid, reader: read_cash_flows(grid, reader, tables.settings.rules)) or []


_TABLE = TableFormat(("flux",), CASH_FLOW_COLUMNS, "Other liabilities, as another system projected them.")
CASH_FLOWS = Line({"cash_flows": _TABLE}, _books)
