"""S.02.01, the balance sheet."""

import numpy as np

from bestimate.analyses.templates.by_line import Provisions
from bestimate.analyses.templates.forms import Part, Row, Template, row
from bestimate.assets.holdings import Holdings
from bestimate.assets.kinds import OF_STATES
from bestimate.assets.labels import among, coded
from bestimate.books.book import LineOfBusiness
from bestimate.capital.standard_formula import Solvency
from bestimate.inputs.cic import Cic

_VALUE = 10
_ONLY_IN_THE_ACCOUNTS = 730
_BONDS = ("bond", "indexed_bond", "floating_rate_note")
_NOT_LINKED = (LineOfBusiness.WITH_PROFITS, LineOfBusiness.OTHER_LIFE)
_ROWS_OF_KINDS = {
    30: ("intangible",),
    80: ("property",),
    120: ("equity",),
    150: _BONDS,
    170: ("securitisation",),
    200: ("term_deposit",),
    210: ("other",),
    250: ("mortgage",),
    260: ("loan",),
    360: ("receivable", "overdue_receivable"),
    410: ("cash",),
}
_ROWS_OF_CIC_CODES = {
    **{"0": 210, "1": 140, "2": 150, "4": 180, "5": 160, "6": 170},
    **{"73": 200, "74": 200, "75": 350, "79": 200},
    **{"81": 260, "82": 260, "85": 260, "86": 240, "87": 250, "88": 250, "89": 260},
    **{"93": 60, "95": 60, "96": 60},
}
"""By sub-category, or else by category."""

# A row's number, its depth and its label. A row with deeper ones under it is their sum.
_ASSETS = (
    (30, 0, "Intangible assets"),
    (40, 0, "Deferred tax assets"),
    (50, 0, "Pension benefit surplus"),
    (60, 0, "Property and equipment for own use"),
    (70, 0, "Investments, other than for unit-linked contracts"),
    (80, 1, "Property"),
    (90, 1, "Participations"),
    (100, 1, "Equities"),
    (110, 2, "Listed"),
    (120, 2, "Unlisted"),
    (130, 1, "Bonds"),
    (140, 2, "Government bonds"),
    (150, 2, "Corporate bonds"),
    (160, 2, "Structured notes"),
    (170, 2, "Collateralised securities"),
    (180, 1, "Collective investment undertakings"),
    (190, 1, "Derivatives"),
    (200, 1, "Deposits other than cash equivalents"),
    (210, 1, "Other investments"),
    (220, 0, "Assets held for unit-linked contracts"),
    (230, 0, "Loans and mortgages"),
    (240, 1, "Loans on policies"),
    (250, 1, "Loans and mortgages to individuals"),
    (260, 1, "Other loans and mortgages"),
    (270, 0, "Reinsurance recoverables"),
    (280, 1, "Non-life, and health like it"),
    (290, 2, "Non-life"),
    (300, 2, "Health like non-life"),
    (310, 1, "Life, and health like it"),
    (320, 2, "Health like life"),
    (330, 2, "Life, without units"),
    (340, 1, "Unit-linked"),
    (350, 0, "Deposits to cedants"),
    (360, 0, "Receivables"),
    (370, 0, "Reinsurance receivables"),
    (380, 0, "Trade receivables"),
    (390, 0, "Own shares"),
    (400, 0, "Own funds called up and not yet paid in"),
    (410, 0, "Cash"),
    (420, 0, "Other assets"),
)
_LIABILITIES = (
    (510, 0, "Technical provisions: non-life"),
    (520, 1, "Non-life"),
    (530, 2, "Calculated as a whole"),
    (540, 2, "Best estimate"),
    (550, 2, "Risk margin"),
    (560, 1, "Health like non-life"),
    (570, 2, "Calculated as a whole"),
    (580, 2, "Best estimate"),
    (590, 2, "Risk margin"),
    (600, 0, "Technical provisions: life"),
    (610, 1, "Health like life"),
    (620, 2, "Calculated as a whole"),
    (630, 2, "Best estimate"),
    (640, 2, "Risk margin"),
    (650, 1, "Life, without units"),
    (660, 2, "Calculated as a whole"),
    (670, 2, "Best estimate"),
    (680, 2, "Risk margin"),
    (690, 0, "Technical provisions: unit-linked"),
    (700, 1, "Calculated as a whole"),
    (710, 1, "Best estimate"),
    (720, 1, "Risk margin"),
    (_ONLY_IN_THE_ACCOUNTS, 0, "Other technical provisions"),
    (740, 0, "Contingent liabilities"),
    (750, 0, "Other provisions"),
    (760, 0, "Pension benefit obligations"),
    (770, 0, "Deposits from reinsurers"),
    (780, 0, "Deferred tax liabilities"),
    (790, 0, "Derivatives"),
    (800, 0, "Debts to credit institutions"),
    (810, 0, "Other financial liabilities"),
    (820, 0, "Insurance payables"),
    (830, 0, "Reinsurance payables"),
    (840, 0, "Trade payables"),
    (850, 0, "Subordinated liabilities"),
    (860, 1, "Not in basic own funds"),
    (870, 1, "In basic own funds"),
    (880, 0, "Other liabilities"),
)


def balance_sheet(solvency: Solvency, provisions: Provisions) -> Template:
    """The totals come from the valuation and the other rows from its lines, so that their sum is a check."""
    position = solvency.position
    available = solvency.available
    held = position.insurer.holdings
    on_contracts = held.by_contract(held.market_value * (held.is_derivative & held.is_direct))
    owed_on_derivatives = -float(on_contracts[on_contracts < 0].sum())
    linked = provisions[LineOfBusiness.UNIT_LINKED]
    others = [provisions[line] for line in _NOT_LINKED]
    amounts = _investments(held) | {
        40: available.deferred_tax_asset.value,
        190: float(on_contracts[on_contracts > 0].sum()),
        220: sum(entry.value.assets for entry in position.entries_of(LineOfBusiness.UNIT_LINKED)),
        330: sum(line.recoverable for line in others),
        340: linked.recoverable,
        670: sum(line.best_estimate - line.off_best_estimate for line in others),
        680: sum(line.risk_margin - line.off_risk_margin for line in others),
        710: linked.best_estimate - linked.off_best_estimate,
        720: linked.risk_margin - linked.off_risk_margin,
        780: available.deferred_tax_liability.value,
        790: owed_on_derivatives,
        870: available.subordinated.total.value,
        880: solvency.inputs.other_liabilities,
    }
    assets = position.assets + owed_on_derivatives + available.deferred_tax_asset
    rows = [
        *_rows(_ASSETS, amounts),
        row(500, "Total assets", {_VALUE: assets}, total=True),
        *_rows(_LIABILITIES, amounts),
        row(900, "Total liabilities", {_VALUE: assets - available.excess}, total=True),
        row(1000, "Excess of assets over liabilities", {_VALUE: available.excess}, total=True),
    ]
    remark = "Without a CIC code, type 1 equity is shown as listed. All other_liabilities are in R0880."
    return Template("S.02.01", "balance sheet", [Part({_VALUE: "Solvency II value"}, rows)], remark)


def _investments(held: Holdings) -> dict[int, float]:
    """A line's CIC code places it where its kind is too broad, since the kind only says how it is charged."""
    rows = np.zeros(held.ids.size, dtype=np.int64)
    for number, kinds in _ROWS_OF_KINDS.items():
        rows[held.of_kind(*kinds)] = number
    is_equity = held.of_kind("equity")
    rows[held.of_kind(*_BONDS) & among(held.category, *OF_STATES)] = 140
    rows[is_equity & among(held.category, "type1", "long_term")] = 110
    codes, places = coded(held.cic)
    by_code = np.array([_row_of_code(Cic.of(code)) for code in codes], dtype=np.int64)[places]
    rows = np.where((by_code > 0) & (rows > 0), by_code, rows)
    rows[is_equity & (among(held.category, "strategic") | among(held.holding, "strategic"))] = 90
    rows[~held.is_direct] = 180
    return {number: float(held.market_value[rows == number].sum()) for number in np.unique(rows[rows > 0]).tolist()}


def _row_of_code(cic: Cic | None) -> int:
    """0 where the line's kind tells as much."""
    if cic is None:
        return 0
    if cic.code[0] == "3" and cic.place:
        return 110 if cic.is_listed else 120
    return _ROWS_OF_CIC_CODES.get(cic.code) or _ROWS_OF_CIC_CODES.get(cic.code[0], 0)


def _rows(layout: tuple[tuple[int, int, str], ...], amounts: dict[int, float]) -> list[Row]:
    rows = []
    for at, (number, depth, label) in enumerate(layout):
        amount = amounts.get(number, 0.0)
        for later, later_depth, _ in layout[at + 1 :]:
            if later_depth <= depth:
                break
            amount += amounts.get(later, 0.0)
        rows.append(row(number, label, {} if number == _ONLY_IN_THE_ACCOUNTS else {_VALUE: amount}, depth))
    return rows
