"""What must hold within the templates and between them. Only their cells are read, as a supervisor would."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from bestimate.analyses.templates.forms import Cell, column_code, row_code
from bestimate.capital.aggregation import aggregate, pair
from bestimate.capital.inputs import CapitalInputs


class Identity(NamedTuple):
    cell: Cell
    expected: float

    @property
    def place(self) -> str:
        code, row, column = self.cell
        return f"{code} {row_code(row)} {column_code(column)}"


@dataclass(frozen=True)
class _Sheet:
    code: str
    cells: Mapping[Cell, float]

    def __call__(self, row: int, column: int) -> float:
        return self.cells.get((self.code, row, column), 0.0)

    def down(self, column: int, *rows: int) -> float:
        return sum(self(row, column) for row in rows)

    def across(self, row: int, *columns: int) -> float:
        return sum(self(row, column) for column in columns)

    def has(self, row: int, column: int) -> bool:
        return (self.code, row, column) in self.cells

    def must(self, row: int, column: int, expected: float) -> Identity:
        return Identity((self.code, row, column), expected)

    def sums(self, column: int, parts: Mapping[int, tuple[int, ...]]) -> Iterator[Identity]:
        return (self.must(row, column, self.down(column, *rows)) for row, rows in parts.items())


def identities(cells: Mapping[Cell, float], inputs: CapitalInputs) -> dict[str, list[Identity]]:
    """By template, and last those between them. `inputs` gives the rules and the regime."""
    sheets = {code: _Sheet(code, cells) for code, _, _ in cells}
    direction = _interest_direction(sheets["S.26.01"])
    found = {
        "S.02.01": _balance_sheet(sheets["S.02.01"]),
        "S.12.01": _provisions(sheets["S.12.01"]),
        "S.22.01": _measures(sheets["S.22.01"]),
        "S.23.01": _own_funds(sheets["S.23.01"], inputs),
        "S.25.01": _scr(sheets["S.25.01"], inputs),
        "S.26.01": _market(sheets["S.26.01"], direction, inputs),
        "S.26.02": _default(sheets["S.26.02"], inputs),
        "S.26.03": _life(sheets["S.26.03"], inputs),
        "S.28.01": _mcr(sheets["S.28.01"], inputs),
        "between": _between(sheets),
    }
    return {name: list(each) for name, each in found.items()}


_BALANCE_SHEET_SUMS = {
    70: (80, 90, 100, 130, 180, 190, 200, 210),
    100: (110, 120),
    130: (140, 150, 160, 170),
    230: (240, 250, 260),
    270: (280, 310, 340),
    280: (290, 300),
    310: (320, 330),
    500: (30, 40, 50, 60, 70, 220, 230, 270, 350, 360, 370, 380, 390, 400, 410, 420),
    510: (520, 560),
    600: (610, 650),
    650: (660, 670, 680),
    690: (700, 710, 720),
    850: (860, 870),
    900: (510, 600, 690, 740, 750, 760, 770, 780, 790, 800, 810, 820, 830, 840, 850, 880),
}


def _balance_sheet(sheet: _Sheet) -> Iterator[Identity]:
    yield from sheet.sums(10, _BALANCE_SHEET_SUMS)
    yield sheet.must(1000, 10, sheet(500, 10) - sheet(900, 10))


_LINES = {20: (20,), 30: (30, 40, 50), 60: (60, 70, 80), 150: (150,)}
"""The column of each line, and with it those of its contracts without and with options."""


def _provisions(sheet: _Sheet) -> Iterator[Identity]:
    for row in (*range(10, 140, 10), 200, 210, 220, 230, 260, 270, 280, *range(300, 370, 10)):
        yield sheet.must(row, 150, sheet.across(row, 20, 30, 40, 50, 60, 70, 80))
    for column in (20, 40, 50, 70, 80):
        yield sheet.must(40, column, sheet.down(column, 50, 60, 70))
        yield sheet.must(90, column, sheet(30, column) - sheet(80, column))
    for line, columns in _LINES.items():
        yield sheet.must(200, line, sum(sheet.across(row, *columns) for row in (10, 30, 100, 110, 120, 130)))
        yield sheet.must(210, line, sheet(200, line) - sheet.across(20, *columns) - sheet.across(80, *columns))
        inflows = sheet.down(line, 270, 280)
        yield sheet.must(230, line, sheet.across(30, *columns) - sheet(260, line) + inflows)
    yield sheet.must(230, 20, sheet.down(20, 240, 250))


def _measures(sheet: _Sheet) -> Iterator[Identity]:
    for row in range(10, 120, 10):
        for before, after in ((10, 20), (20, 40), (40, 60), (60, 80)):
            yield sheet.must(row, after + 10, sheet(row, after) - sheet(row, before))
        yield sheet.must(row, 100, sheet.across(row, 30, 50, 70, 90))
    for column in range(10, 110, 10):
        yield sheet.must(50, column, sheet.down(column, 60, 70, 80))


def _own_funds(sheet: _Sheet, inputs: CapitalInputs) -> Iterator[Identity]:
    for row in (10, 30, 70, 130, 140, 160, 290, 390, 400, 500, 510, 540, 550):
        yield sheet.must(row, 10, sheet.across(row, 20, 30, 40, 50))
    for column in (10, 20, 30, 40, 50):
        items = sheet.down(column, 10, 30, 40, 50, 70, 90, 110, 130, 140, 160, 180)
        yield sheet.must(290, column, items - sheet.down(column, 220, 230))
        yield from sheet.sums(column, {400: (300, 310, 320, 330, 340, 350, 360, 370, 390), 500: (290, 400)})
    yield from (sheet.must(510, column, sheet(290, column)) for column in (20, 30, 40))
    yield sheet.must(730, 60, sheet.down(10, 10, 30, 40, 70, 90, 110, 160, 180))
    yield sheet.must(760, 60, sheet(700, 60) - sheet.down(60, 710, 720, 730, 740))
    yield sheet.must(130, 10, sheet(760, 60))
    yield from _limits(sheet, inputs)
    for ratio, funds, requirement in ((620, 540, 580), (640, 550, 600)):
        if sheet.has(ratio, 10):
            yield sheet.must(funds, 10, sheet(ratio, 10) * sheet(requirement, 10))


def _limits(sheet: _Sheet, inputs: CapitalInputs) -> Iterator[Identity]:
    limits = {
        name: inputs.rules["own_funds_limits"].cell(name, "share") for name in inputs.rules["own_funds_limits"].keys
    }
    scr = sheet(580, 10)
    most_restricted = max(sheet(500, 20), 0.0) * limits["restricted"] / max(1 - limits["restricted"], 1e-300)
    left_over = sheet(500, 30) - sheet(540, 30)
    for row in (540, 550):
        yield sheet.must(row, 20, sheet(500, 20))
        yield sheet.must(row, 30, min(sheet(500, 30), most_restricted if limits["restricted"] < 1 else math.inf))
    yield sheet.must(540, 40, min(sheet(500, 40) + left_over, limits["tiers_2_and_3"] * scr))
    room = limits["tiers_2_and_3"] * scr - sheet(540, 40)
    yield sheet.must(540, 50, min(sheet(500, 50), limits["tier_3"] * scr, room))
    yield sheet.must(550, 40, min(sheet(510, 40) + left_over, limits["tier_2_of_mcr"] * sheet(600, 10)))


def _aggregated(
    sheet: _Sheet, column: int, module: str, rows: Mapping[str, int], inputs: CapitalInputs, direction: str = "up"
) -> float:
    charges = {risk: sheet(row, column) for risk, row in rows.items()}
    return aggregate(module, charges, inputs.regime, direction, inputs.rules).value


def _scr(sheet: _Sheet, inputs: CapitalInputs) -> Iterator[Identity]:
    modules = {"market": 10, "default": 20, "life": 30, "health": 40, "nonlife": 50}
    for column in (30, 40):
        yield sheet.must(100, column, sheet.down(column, *modules.values(), 60, 70))
        yield sheet.must(100, column, _aggregated(sheet, column, "bscr", modules, inputs) + sheet(70, column))
    yield sheet.must(140, 100, -max(min(sheet(100, 40) - sheet(100, 30), sheet(460, 100)), 0.0))
    yield sheet.must(200, 100, sheet(100, 40) + sheet.down(100, 120, 130, 140, 150, 160))
    yield sheet.must(220, 100, sheet.down(100, 200, 210))
    yield sheet.must(640, 130, sheet(150, 100))
    yield sheet.must(640, 130, sheet.down(130, 650, 660, 670, 680))
    yield sheet.must(640, 130, sheet(600, 110) - sheet(630, 110) - sheet(600, 120) + sheet(630, 120))


def _losses(sheet: _Sheet, *rows: int) -> Iterator[Identity]:
    """A charge is the fall in assets less liabilities, if they fall."""
    for row in rows:
        before = sheet(row, 20) - sheet(row, 30)
        yield sheet.must(row, 60, max(before - sheet(row, 40) + sheet(row, 50), 0.0))
        yield sheet.must(row, 80, max(before - sheet(row, 40) + sheet(row, 70), 0.0))


def _worst(sheet: _Sheet, *rows: int) -> int:
    return max(rows, key=lambda row: (sheet(row, 60), sheet(row, 80)))


def _interest_direction(sheet: _Sheet) -> str:
    return "down" if _worst(sheet, 110, 120) == 110 else "up"


def _market(sheet: _Sheet, direction: str, inputs: CapitalInputs) -> Iterator[Identity]:
    risks = {"interest": 100, "equity": 200, "property": 300, "spread": 400, "concentration": 500, "currency": 600}
    of_debt = {410: (412, 413, 414), 450: (461, 462, 480, 481, 482, 483)}
    of_equity = {210: (221, 230, 231, 240), 250: (261, 270, 271, 280), 291: (293, 294, 295), 292: (296, 297, 298)}
    yield from _losses(sheet, 110, 120, *of_equity, 300, *of_debt, *of_debt[410], *of_debt[450], 430, 440, 610, 620)
    for column in (20, 40):
        yield from sheet.sums(column, of_debt | of_equity)
    for column in (60, 80):
        yield from sheet.sums(column, of_debt | {400: (410, 420, 450), 600: (610, 620), 800: (*risks.values(), 700)})
        yield sheet.must(100, column, sheet(_worst(sheet, 110, 120), column))
        yield sheet.must(420, column, sheet(_worst(sheet, 440, 430), column))
        equity = pair(sheet(210, column), sheet.down(column, 250, 291, 292), inputs.rules.figure("equity_correlation"))
        yield sheet.must(200, column, equity.value)
        yield sheet.must(800, column, _aggregated(sheet, column, "market", risks, inputs, direction))


def _default(sheet: _Sheet, inputs: CapitalInputs) -> Iterator[Identity]:
    figure = inputs.rules.figure
    yield sheet.must(300, 80, figure("overdue_shock") * sheet(310, 50) + figure("receivable_shock") * sheet(320, 50))
    yield sheet.must(400, 80, sheet.down(80, 100, 300, 330))
    yield sheet.must(400, 80, pair(sheet(100, 80), sheet(300, 80), figure("default_correlation")).value)


def _life(sheet: _Sheet, inputs: CapitalInputs) -> Iterator[Identity]:
    risks = {
        "mortality": 100,
        "longevity": 200,
        "disability": 300,
        "lapse": 400,
        "expense": 500,
        "revision": 600,
        "catastrophe": 700,
    }
    yield from _losses(sheet, 100, 200, 300, 410, 420, 430, 500, 600, 700)
    for column in (60, 80):
        yield sheet.must(400, column, sheet(_worst(sheet, 410, 420, 430), column))
        yield sheet.must(900, column, sheet.down(column, *risks.values(), 800))
        yield sheet.must(900, column, _aggregated(sheet, column, "life", risks, inputs))


def _mcr(sheet: _Sheet, inputs: CapitalInputs) -> Iterator[Identity]:
    factors = inputs.rules["mcr"]
    bases = {"guaranteed": 210, "discretionary": 220, "linked": 230, "other": 240, "at_risk": 250}
    linear = sum(factors.cell(name, "share") * sheet.across(row, 50, 60) for name, row in bases.items())
    yield sheet.must(200, 40, linear)
    yield sheet.must(300, 70, sheet(10, 10) + sheet(200, 40))
    yield sheet.must(320, 70, factors.cell("most", "share") * sheet(310, 70))
    yield sheet.must(330, 70, factors.cell("least", "share") * sheet(310, 70))
    yield sheet.must(340, 70, min(max(sheet(300, 70), sheet(330, 70)), sheet(320, 70)))
    yield sheet.must(350, 70, inputs.rules.figure("mcr_floor"))
    yield sheet.must(400, 70, max(sheet(340, 70), sheet(350, 70)))


def _between(sheets: Mapping[str, _Sheet]) -> Iterator[Identity]:
    balance, provisions, measures, funds, scr, mcr = (
        sheets[code] for code in ("S.02.01", "S.12.01", "S.22.01", "S.23.01", "S.25.01", "S.28.01")
    )
    for columns, recoverable, estimate, margin in (((20, 60, 70, 80), 330, 670, 680), ((30, 40, 50), 340, 710, 720)):
        yield balance.must(recoverable, 10, provisions.across(80, *columns))
        yield balance.must(estimate, 10, provisions.across(30, *columns) + provisions.across(120, *columns))
        yield balance.must(margin, 10, provisions.across(100, *columns) + provisions.across(130, *columns))

    yield funds.must(700, 60, balance(1000, 10))
    yield funds.must(140, 10, balance(870, 10))
    yield funds.must(160, 10, max(balance(40, 10) - balance(780, 10), 0.0))
    yield funds.must(580, 10, scr(220, 100))
    yield funds.must(600, 10, mcr(400, 70))

    yield measures.must(10, 10, balance.down(10, 510, 600, 690))
    yield measures.must(10, 30, -provisions.down(150, 110, 120, 130))
    yield from (measures.must(10, column, provisions(row, 150)) for column, row in ((40, 320), (60, 340), (80, 360)))
    yield measures.must(30, 10, balance(1000, 10))
    for row, of_funds in ((20, 290), (50, 540), (90, 580), (100, 550), (110, 600)):
        yield measures.must(row, 10, funds(of_funds, 10))

    for row, code, of_module, net in ((10, "S.26.01", 800, 60), (20, "S.26.02", 400, 70), (30, "S.26.03", 900, 60)):
        yield scr.must(row, 30, sheets[code](of_module, net))
        yield scr.must(row, 40, sheets[code](of_module, 80))
    yield scr.must(460, 100, provisions(250, 20))
    yield scr.must(600, 110, balance(40, 10))
    yield scr.must(630, 110, balance(780, 10))

    yield mcr.must(310, 70, scr(220, 100))
    yield mcr.must(210, 50, max(provisions(90, 20) - provisions(250, 20), 0.0))
    yield mcr.must(220, 50, max(provisions(250, 20), 0.0))
    yield mcr.must(230, 50, max(provisions.across(90, 40, 50), 0.0))
    yield mcr.must(240, 50, max(provisions.across(90, 70, 80), 0.0))
